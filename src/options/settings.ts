import { IkLinkError } from "../base/errors.js";
import { option, say, type Text } from "../base/notice.js";
import { quote } from "../base/text.js";
import type { PlanOptions } from "./options.js";
import { OPTIONS, OPTION_DEFAULTS, type OptionType } from "./optionTable.js";

/** Checked options, with the defaults filled in. */
export type Settings = PlanOptions & Required<Pick<PlanOptions, keyof typeof OPTION_DEFAULTS>>;

/** The most entries of an option that is a list. */
const MAX_ENTRIES = 10_000;

const MAX_REACH_M = 20;

/** What the published method and the baselines cannot honour. */
const AUTO_ONLY = [
  "timeBudgetS",
  "noBreak",
  "allowReverse",
  "startAnywhere",
  "jointWeights",
  "preferredPositions",
  "preferredState",
  "maxTiltRad",
  "findPlace",
] as const;

/** Refuses an option, naming it as both a program and the command line would. */
export function invalidOption(key: keyof PlanOptions, complaint: Text): IkLinkError {
  return new IkLinkError("INVALID_OPTION", say`The option ${key} (${option(key)}) ${complaint}`);
}

export function resolveOptions(options: PlanOptions = {}): Settings {
  if (!isPlainObject(options)) throw new IkLinkError("INVALID_OPTION", "The options must be an object.");
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    if (!isOptionKey(key)) {
      const known = Object.keys(OPTIONS).join(", ");
      throw new IkLinkError("INVALID_OPTION", `There is no option ${quote(key)}. The options are ${known}.`);
    }
    const wanted = unmetNeed(OPTIONS[key].type, value);
    if (wanted) throw invalidOption(key, `is ${show(value)}. Give ${wanted}.`);
  }
  const settings: Settings = { ...OPTION_DEFAULTS, ...Object.fromEntries(given) };
  checkTogether(settings);
  return settings;
}

function isOptionKey(key: string): key is keyof PlanOptions {
  return Object.hasOwn(OPTIONS, key);
}

function isPlainObject(value: unknown): value is object {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function show(value: unknown): string {
  if (typeof value === "number") return String(value);
  if (Array.isArray(value)) return quote(value.slice(0, 20).map(String).join(","));
  return isPlainObject(value) ? quote(Object.entries(value).join(" ")) : quote(String(value));
}

function isList(value: unknown, isEntry: (entry: unknown) => boolean, length?: number): value is unknown[] {
  if (!Array.isArray(value) || value.length > MAX_ENTRIES) return false;
  return value.length === (length ?? value.length) && [...(value as unknown[])].every(isEntry);
}

const isName = (value: unknown): boolean => typeof value === "string" && value !== "";
const isIndex = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= 0;
const isRange = (value: unknown): boolean => isList(value, isIndex, 2) && Number(value[0]) < Number(value[1]);

/** What the value should have been, in words, unless it is that. */
function unmetNeed(type: OptionType, value: unknown): string | false {
  switch (type.kind) {
    case "flag":
      return typeof value !== "boolean" && "true or false";
    case "name":
      return !isName(value) && "a name";
    case "choice":
      return !type.choices.some((choice) => choice === value) && `one of ${type.choices.join(", ")}`;
    case "number": {
      const fits = typeof value === "number" && value >= type.min && value <= type.max;
      const kind = type.whole ? "a whole number" : "a number";
      return !(fits && (!type.whole || Number.isInteger(value))) && `${kind} from ${type.min} to ${type.max}`;
    }
    case "numbers":
      return !isList(value, Number.isFinite, type.length) && `${type.length} finite numbers`;
    case "joint-values":
      return (
        !(isPlainObject(value) && isList(Object.values(value), Number.isFinite)) && "a finite number for each joint"
      );
    case "names":
      return !isList(value, isName) && `up to ${MAX_ENTRIES} names`;
    case "name-pairs":
      return !isList(value, (pair) => isList(pair, isName, 2)) && `up to ${MAX_ENTRIES} pairs of names`;
    case "ranges":
      return !isList(value, isRange) && `up to ${MAX_ENTRIES} pairs of waypoint numbers, the lower first`;
  }
}

function checkTogether(settings: Settings): void {
  if (settings.axisTolerance?.some((tolerance) => tolerance < 0)) {
    throw invalidOption("axisTolerance", "has a negative number. Give each axis's half-width, or 0.");
  }
  if (settings.findPlace?.some((reach, axis) => reach < 0 || reach > (axis < 3 ? MAX_REACH_M : 7))) {
    throw invalidOption(
      "findPlace",
      `is out of range. Give 0 to ${MAX_REACH_M} metres each way, and 0 to 3.1416 radians.`,
    );
  }
  if (Math.hypot(...settings.retractDirection) < 1e-9) {
    throw invalidOption("retractDirection", "has no length. Give a direction, or set the retract to 0.");
  }
  if (settings.startPositions && settings.armPositions) {
    throw invalidOption("startPositions", "and armPositions (--arm-at) both say where the plan begins. Give one.");
  }
  if (settings.resumeAt && (settings.allowReverse || settings.startAnywhere)) {
    throw invalidOption("resumeAt", "needs the path in its own order. Leave out --allow-reverse and --start-anywhere.");
  }
  for (const key of settings.method === "auto" ? [] : AUTO_ONLY) {
    const value = settings[key];
    if (typeof value === "object" ? Object.keys(value).length > 0 : value) {
      throw invalidOption(key, `is not part of the method ${settings.method}. Leave it out, or use the method auto.`);
    }
  }
}
