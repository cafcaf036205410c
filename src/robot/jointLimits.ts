import { IkLinkError } from "../base/errors.js";
import { parseDecimal, quote, quoteAll } from "../base/text.js";
import { isRecord, parseYamlDocuments } from "../base/yaml.js";
import { faultOf } from "./elements.js";
import type { Joint } from "./model.js";
import { isMoving } from "./tree.js";

const WHAT = "The joint limits file";
const MAX_CHARACTERS = 2 ** 20;

/** The keys of MoveIt, Pilz and ros2_control. Any other is taken for a misspelling, which would leave a limit out. */
const KNOWN_KEY =
  /^((has_(position|velocity|acceleration|deceleration|jerk|effort|soft)_limits)|(min|max)_(position|velocity|acceleration|deceleration|jerk|effort)|angle_wraparound|k_(position|velocity)|soft_(lower|upper)_limit)$/;

/** The joints, with their limits overridden by the text of a `joint_limits.yaml`. */
export function overrideLimits(joints: Joint[], text: string): Joint[] {
  if (text.length > MAX_CHARACTERS) throw new IkLinkError("TOO_LARGE", `${WHAT} is past the limit of 1 MB.`);
  const tables = parseYamlDocuments(text, WHAT, "INVALID_ROBOT").flatMap(findTables);
  if (tables.length !== 1) {
    const cause = tables.length === 0 ? "no" : "more than one";
    throw new IkLinkError("INVALID_ROBOT", `${WHAT} has ${cause} "joint_limits:" with an entry per joint under it.`);
  }
  const entries = new Map(Object.entries(tables[0]));
  checkNames([...entries.keys()], joints);
  return joints.map((joint) => {
    const entry = entries.get(joint.name) ?? undefined;
    if (entry === undefined || !isMoving(joint)) return joint;
    let overridden = joint;
    const fault = faultOf(() => (overridden = override(joint, entry)));
    return fault ? { ...joint, fault } : overridden;
  });
}

/** The table stands at the top, or under a node's `ros__parameters` and `robot_description_planning`. */
function findTables(value: unknown): Record<string, unknown>[] {
  if (!isRecord(value)) return [];
  return isRecord(value.joint_limits) ? [value.joint_limits] : Object.values(value).flatMap(findTables);
}

/** Entries for absent joints are common, such as a gripper's. One that resembles a joint left without an entry is a slip. */
function checkNames(listed: string[], joints: Joint[]): void {
  const names = new Set(joints.map(({ name }) => name));
  const unknown = listed.filter((name) => !names.has(name));
  const unlisted = joints
    .filter((joint) => isMoving(joint) && !joint.mimic && !listed.includes(joint.name))
    .map(({ name }) => name);
  if (unknown.length === 0 || unlisted.length === 0) return;
  const slip =
    unknown.length === listed.length
      ? unknown[0]
      : unknown.find((name) => unlisted.some((other) => resemble(name, other)));
  if (slip === undefined) return;
  throw new IkLinkError(
    "INVALID_ROBOT",
    `${WHAT} has limits for ${quote(slip)}, which the URDF lacks, and none for ${quoteAll(unlisted)}. Correct the name, or remove the entry.`,
  );
}

/** True when two names differ only in case and in one stretch of at most two characters, or by a prefix or suffix. */
function resemble(first: string, second: string): boolean {
  const [a, b] = [first.toLowerCase(), second.toLowerCase()].sort((x, y) => x.length - y.length);
  let [head, tail] = [0, 0];
  while (head < a.length && a[head] === b[head]) head++;
  while (head + tail < a.length && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return b.length - head - tail <= 2 || b.startsWith(a) || b.endsWith(a);
}

function override(joint: Joint, entry: unknown): Joint {
  const refuse = (cause: string) => new IkLinkError("INVALID_ROBOT", `${WHAT}, joint ${quote(joint.name)}: ${cause}`);
  if (!isRecord(entry)) throw refuse("it needs keys such as max_velocity under it.");
  const stray = Object.keys(entry).find((key) => !KNOWN_KEY.test(key));
  if (stray !== undefined) {
    throw refuse(
      `${quote(stray)} is unknown. The limits are min_position, max_position, max_velocity and max_acceleration.`,
    );
  }
  const isOn = (kind: string) => {
    const flag = JSON.stringify(entry[`has_${kind}_limits`] ?? true);
    if (/^"?(true|yes|on|1)"?$/i.test(flag)) return true;
    if (/^"?(false|no|off|0)"?$/i.test(flag)) return false;
    throw refuse(`has_${kind}_limits must be true or false.`);
  };
  const read = (key: string) => {
    const value = entry[key];
    if (value === undefined || !isOn(key.slice(4))) return undefined;
    const number = typeof value === "string" ? parseDecimal(value) : value;
    if (typeof number !== "number" || !Number.isFinite(number)) throw refuse(`${key} must be a finite number.`);
    return number;
  };
  // Where the file switches a limit off, the URDF's stays: no joint is faster for being unlisted.
  const rate = (key: string) => {
    const value = read(key);
    if (value !== undefined && value <= 0)
      throw refuse(`${key} is ${value}. Make it positive, or set has_${key.slice(4)}_limits: false.`);
    return value;
  };
  const [maxVelocity, maxAcceleration] = [rate("max_velocity"), rate("max_acceleration")];
  const [lower, upper] = [read("min_position") ?? joint.lower, read("max_position") ?? joint.upper];
  return { ...joint, lower, upper, ...(maxVelocity && { maxVelocity }), ...(maxAcceleration && { maxAcceleration }) };
}
