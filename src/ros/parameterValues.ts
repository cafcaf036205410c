// Checks parameter values against their declaration. Nothing here needs ROS.
import { IkLinkError } from "../base/errors.js";
import { parseDecimal, quote, quoteAll } from "../base/text.js";
import type { SceneInputs } from "../cellFile/keys.js";
import type { PlanOptions } from "../options/options.js";
import { OPTION_DEFAULTS, OPTIONS } from "../options/optionTable.js";
import { optionComplaint, resolveOptions } from "../options/settings.js";
import { readAssignments } from "./goalMessage.js";
import { fieldOf, isGiven } from "./messages/goalOptions.js";
import type { CellExtras } from "./parameterCell.js";
import {
  type NodeSettings,
  OPTION_PARAMETERS,
  type ParameterDeclaration,
  PARAMETERS,
  type ParameterValue,
} from "./parameterTable.js";

/** The parameters as they stand when a goal starts. */
export interface Parameters extends NodeSettings {
  /** The planner's options for goals that give none. */
  options: PlanOptions;
  /** What the cell file adds to every goal's scene, beside `scene_file`. */
  cellScene?: SceneInputs;
}

const isNumber = (value: unknown): boolean => typeof value === "number";
const isText = (value: unknown): boolean => typeof value === "string";

const FITS: Record<ParameterDeclaration["type"], (value: unknown) => boolean> = {
  bool: (value) => typeof value === "boolean",
  integer: Number.isInteger,
  double: isNumber,
  string: isText,
  "double[]": (value) => Array.isArray(value) && value.every(isNumber),
  "string[]": (value) => Array.isArray(value) && value.every(isText),
};

function checkValue(name: string, { type, range, choices }: ParameterDeclaration, value: unknown): void {
  const refuse = (wanted: string): IkLinkError =>
    new IkLinkError("INVALID_OPTION", `The parameter ${name} is ${quote(String(value))}. It must be ${wanted}.`);
  if (!FITS[type](value)) throw refuse(`of type ${type}`);
  if (range && !(Number(value) >= range[0] && Number(value) <= range[1])) throw refuse(`from ${range.join(" to ")}`);
  if (choices && !choices.includes(String(value))) throw refuse(`one of ${quoteAll(choices)}`);
}

function readOption(key: keyof PlanOptions, value: ParameterValue): unknown {
  const { kind } = OPTIONS[key].type;
  if (kind === "name-pairs") return (value as string[]).map((pair) => pair.split(",").map((name) => name.trim()));
  if (kind !== "joint-values" && kind !== "posture") return value;
  const entries = value as string[];
  if (kind === "posture" && entries.length === 1 && !entries[0].includes("=")) return entries[0];
  const locks = readAssignments(entries, `The parameter ${fieldOf(key)}`, "JOINT=VALUE");
  return Object.fromEntries(locks.map(([joint, position]) => [joint, parseDecimal(position)]));
}

function readOptions(values: Record<string, ParameterValue>): PlanOptions {
  const options: PlanOptions = {};
  for (const key of OPTION_PARAMETERS) {
    const value = values[fieldOf(key)];
    if (!isGiven(value) && !(key in OPTION_DEFAULTS)) continue;
    const given = readOption(key, value);
    const complaint = optionComplaint(key, given);
    if (complaint) throw new IkLinkError("INVALID_OPTION", `The parameter ${fieldOf(key)} ${complaint}`);
    Object.assign(options, { [key]: given });
  }
  return options;
}

/** Checks the values that are given, by name, and fills in the rest. An integer may stand for a double. */
export function readParameters(given: ReadonlyMap<string, unknown>, extras?: CellExtras): Parameters {
  const values: Record<string, ParameterValue> = {};
  for (const [name, declaration] of PARAMETERS) {
    const value = given.get(name) ?? declaration.default;
    checkValue(name, declaration, value);
    // A parameter file cannot hold an empty list, so [""] stands for one.
    values[name] = Array.isArray(value) ? value.filter((item) => item !== "") : (value as ParameterValue);
  }
  const settings = values as unknown as NodeSettings;
  readAssignments(settings.packages, "The parameter packages", "NAME=DIR");
  if (!/^\/?([A-Za-z_]\w*\/)*[A-Za-z_]\w*$/.test(settings.controller)) {
    throw new IkLinkError("INVALID_OPTION", `The parameter controller is ${quote(settings.controller)}: no ROS name.`);
  }
  return {
    ...settings,
    options: { ...extras?.options, ...readOptions(values) },
    ...(extras && { cellScene: extras.scene }),
  };
}

/**
 * A goal's options override the node's. Locked joints, tools and allowed contacts add up, and a goal can lower the speed
 * scale but not raise it.
 */
export function mergeOptions(node: PlanOptions, goal: PlanOptions): PlanOptions {
  // Checked alone first, so that the node's lower scale cannot hide one that is out of range.
  resolveOptions({ speedScale: goal.speedScale });
  return {
    ...node,
    ...goal,
    lockedJoints: { ...node.lockedJoints, ...goal.lockedJoints },
    ...(node.tools && { tools: { ...node.tools, ...goal.tools } }),
    allowedContacts: [...(node.allowedContacts ?? []), ...(goal.allowedContacts ?? [])],
    speedScale: Math.min(node.speedScale ?? 1, goal.speedScale ?? 1),
  };
}

/** Whether a key of a parameter file, such as `/**`, `iklink` or `/cell/iklink`, is meant for the node. */
export function namesNode(key: string, fullName: string): boolean {
  const pattern = key
    .split("/")
    .filter((part) => part !== "")
    .map((part) => (part === "**" ? "(/\\w+)*" : part === "*" ? "/\\w+" : `/${part.replace(/\W/g, "\\$&")}`));
  return new RegExp(`^${pattern.join("")}$`).test(fullName) || fullName.endsWith(`/${key}`);
}
