// The planner's options as fields of a goal. Each field is its option's name in snake case, and zero means "not given".
import { IkLinkError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { PlanOptions } from "../../options/options.js";
import { OPTIONS, type OptionType } from "../../options/optionTable.js";
import { type JointStateMessage, toJointStateMessage, toJointValues } from "./standard.js";

type Fields = Record<string, unknown>;

export const OPTION_KEYS = Object.keys(OPTIONS) as (keyof PlanOptions)[];

/** An option's name as a goal field and as a parameter. */
export const fieldOf = (key: keyof PlanOptions): string =>
  key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Whether a field or parameter holds something other than its type's zero value. */
export const isGiven = (value: unknown): boolean =>
  Array.isArray(value) ? value.length > 0 : value !== undefined && value !== 0 && value !== "" && value !== false;

function readJointValues(message: JointStateMessage, field: string): Record<string, number> | undefined {
  const { name, position } = message;
  if (name.length !== position.length) {
    throw new IkLinkError(
      "INVALID_OPTION",
      `${field} has ${name.length} names and ${position.length} positions. Give one position for each name.`,
    );
  }
  const seen = new Set<string>();
  const twice = name.find((joint) => seen.size === seen.add(joint).size);
  if (twice !== undefined) throw new IkLinkError("INVALID_OPTION", `${field} names ${quote(twice)} twice.`);
  return name.length > 0 ? toJointValues(message) : undefined;
}

function fromField({ kind }: OptionType, value: unknown, field: string): unknown {
  if (!isGiven(value)) return undefined;
  if (kind === "joint-values") return readJointValues(value as JointStateMessage, field);
  if (kind === "name-pairs") return (value as Fields[]).map((contact) => [contact.first, contact.second]);
  if (kind === "ranges") return (value as Fields[]).map((range) => [range.first_waypoint, range.last_waypoint]);
  return value;
}

function toField({ kind }: OptionType, value: unknown): unknown {
  if (kind === "joint-values") return toJointStateMessage(value as Record<string, number>);
  if (kind === "name-pairs") return (value as string[][]).map(([first, second]) => ({ first, second }));
  if (kind === "ranges") return (value as number[][]).map(([a, b]) => ({ first_waypoint: a, last_waypoint: b }));
  return value;
}

/** The options that a goal gives. The planner checks their values. */
export function readGoalOptions(goal: Fields): PlanOptions {
  const options: PlanOptions = Object.fromEntries(
    OPTION_KEYS.map((key) => [key, fromField(OPTIONS[key].type, goal[fieldOf(key)], fieldOf(key))] as const).filter(
      ([, value]) => value !== undefined,
    ),
  );
  if (options.resumeAt === -1) delete options.resumeAt;
  if (!goal.no_retract) return options;
  if (options.retractM === undefined) return { ...options, retractM: 0 };
  throw new IkLinkError("INVALID_OPTION", "The goal has both no_retract and a retract_m. Give one of them.");
}

export function toGoalFields(options: PlanOptions): Fields {
  if (options.seed === 0) {
    throw new IkLinkError("INVALID_OPTION", "In a goal, a seed of 0 stands for the node's own. Choose another seed.");
  }
  const given = OPTION_KEYS.filter((key) => isGiven(options[key]));
  const fields = Object.fromEntries(given.map((key) => [fieldOf(key), toField(OPTIONS[key].type, options[key])]));
  return options.retractM === 0 ? { ...fields, no_retract: true } : fields;
}
