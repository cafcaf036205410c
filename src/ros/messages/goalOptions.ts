// The planner's options as fields of a goal. Each field is its option's name in snake case, and zero means "not given".
import { IkLinkError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { TOOL_KEYS, type PlanOptions, type ToolOptions } from "../../options/options.js";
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

/** For these options zero differs from "not given", so a field of its own says that the value is zero. */
export const ZERO_FIELDS: Partial<Record<string, string>> = { retractM: "no_retract", startUpS: "no_start_up" };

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

/** A posture has two fields, such as `home` for its joint values and `home_state` for the name of a group state. */
const stateFieldOf = (field: string): string => `${field}_state`;

function readPosture(message: Fields, field: string): Record<string, number> | string | undefined {
  const values = isGiven(message[field]) ? readJointValues(message[field] as JointStateMessage, field) : undefined;
  const state = message[stateFieldOf(field)] as string | undefined;
  if (!values || !state) return values ?? (state || undefined);
  throw new IkLinkError("INVALID_OPTION", `The goal has both ${field} and ${stateFieldOf(field)}. Give one of them.`);
}

function readTools(messages: Fields[]): Record<number, ToolOptions> {
  const tools: Record<number, ToolOptions> = {};
  for (const message of messages) {
    const number = Number(message.number);
    if (number in tools) throw new IkLinkError("INVALID_OPTION", `tools has tool ${number} twice. Give each once.`);
    tools[number] = readFields(message, TOOL_KEYS, `Tool ${number} of the goal`);
  }
  return tools;
}

function toToolMessages(tools: Record<number, ToolOptions>): Fields[] {
  return Object.entries(tools).map(([number, tool]) => ({ number: Number(number), ...toFields(tool, TOOL_KEYS) }));
}

function fromField({ kind }: OptionType, message: Fields, field: string): unknown {
  if (kind === "posture") return readPosture(message, field);
  const value = message[field];
  if (!isGiven(value)) return undefined;
  if (kind === "joint-values") return readJointValues(value as JointStateMessage, field);
  if (kind === "name-pairs") return (value as Fields[]).map((contact) => [contact.first, contact.second]);
  if (kind === "ranges") return (value as Fields[]).map((range) => [range.first_waypoint, range.last_waypoint]);
  if (kind === "tools") return readTools(value as Fields[]);
  return value;
}

function toField({ kind }: OptionType, value: unknown): unknown {
  if (kind === "joint-values" || kind === "posture") return toJointStateMessage(value as Record<string, number>);
  if (kind === "name-pairs") return (value as string[][]).map(([first, second]) => ({ first, second }));
  if (kind === "ranges") return (value as number[][]).map(([a, b]) => ({ first_waypoint: a, last_waypoint: b }));
  if (kind === "tools") return toToolMessages(value as Record<number, ToolOptions>);
  return value;
}

/** `owner` names the message in errors. */
function readFields(message: Fields, keys: readonly (keyof PlanOptions)[], owner: string): PlanOptions {
  const options: Fields = {};
  for (const key of keys) {
    const [field, zeroField] = [fieldOf(key), ZERO_FIELDS[key]];
    const value = fromField(OPTIONS[key].type, message, field);
    if (value !== undefined) options[key] = value;
    if (!zeroField || !message[zeroField]) continue;
    if (value !== undefined) {
      throw new IkLinkError("INVALID_OPTION", `${owner} has both ${zeroField} and a ${field}. Give one of them.`);
    }
    options[key] = 0;
  }
  return options;
}

function toFields(options: PlanOptions, keys: readonly (keyof PlanOptions)[]): Fields {
  const fields: Fields = {};
  for (const key of keys) {
    const [value, zeroField] = [options[key], ZERO_FIELDS[key]];
    if (OPTIONS[key].type.kind === "posture" && typeof value === "string") fields[stateFieldOf(fieldOf(key))] = value;
    else if (isGiven(value)) fields[fieldOf(key)] = toField(OPTIONS[key].type, value);
    else if (value === 0 && zeroField) fields[zeroField] = true;
  }
  return fields;
}

/** The options that a goal gives. The planner checks their values. */
export function readGoalOptions(goal: Fields): PlanOptions {
  const options = readFields(goal, OPTION_KEYS, "The goal");
  if (options.resumeAt === -1) delete options.resumeAt;
  return options;
}

export function toGoalFields(options: PlanOptions): Fields {
  if (options.seed === 0) {
    throw new IkLinkError("INVALID_OPTION", "In a goal, a seed of 0 stands for the node's own. Choose another seed.");
  }
  return toFields(options, OPTION_KEYS);
}
