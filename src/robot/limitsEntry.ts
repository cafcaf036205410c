// One joint's entry in a `joint_limits.yaml`. Each key means what it means to MoveIt's robot_model_loader.cpp.
import { IkLinkError } from "../base/errors.js";
import { parseDecimal, quote } from "../base/text.js";
import { isRecord } from "../base/yaml.js";
import { faultOf } from "./elements.js";
import { RATES, RATE_NAMES, type Joint, type JointLimits } from "./model.js";

/** The keys of MoveIt, Pilz and ros2_control. */
const KNOWN_KEY =
  /^(has_(position|velocity|acceleration|deceleration|jerk|effort|soft)_limits|max_(position|velocity|acceleration|deceleration|jerk|effort)|min_position|angle_wraparound|k_(position|velocity)|soft_(lower|upper)_limit)$/;

/**
 * A limit gets a warning if it exceeds the URDF's by more than this share. A smaller share would also warn of 3.15
 * beside 3.14.
 */
const ROUNDING = 0.01;

class Entry {
  readonly remarks: string[] = [];
  readonly #values: Record<string, unknown>;

  constructor(
    readonly joint: Joint,
    values: unknown,
  ) {
    if (!isRecord(values)) throw this.refuse("it needs keys such as max_velocity under it.");
    this.#values = values;
    for (const key of Object.keys(values).filter((key) => !KNOWN_KEY.test(key))) {
      this.remark(`has the unknown key ${quote(key)}, which is left out. If it is meant as a limit, correct its name.`);
    }
  }

  refuse(cause: string): IkLinkError {
    return new IkLinkError("INVALID_ROBOT", `The joint limits file, joint ${quote(this.joint.name)}: ${cause}`);
  }

  remark(clause: string): void {
    this.remarks.push(`the joint limits file ${clause}`);
  }

  has(key: string): boolean {
    return this.#values[key] !== undefined;
  }

  flag(kind: string): boolean | undefined {
    const key = `has_${kind}_limits`;
    if (!this.has(key)) return undefined;
    const text = JSON.stringify(this.#values[key]);
    if (/^"?(true|yes|on|1)"?$/i.test(text)) return true;
    if (/^"?(false|no|off|0)"?$/i.test(text)) return false;
    throw this.refuse(`${key} must be true or false.`);
  }

  number(key: string): number | undefined {
    const value = this.#values[key];
    if (value === undefined) return undefined;
    const number = typeof value === "string" ? parseDecimal(value) : value;
    if (typeof number !== "number" || !Number.isFinite(number)) throw this.refuse(`${key} must be a finite number.`);
    return number;
  }
}

/** The joint, with the entry's limits in place of its own. */
export function applyEntry(joint: Joint, values: unknown): Joint {
  const entry = new Entry(joint, values);
  const limits = readRange(entry);
  for (const rate of RATES) {
    const value = readRate(entry, RATE_NAMES[rate]);
    if (value === undefined) continue;
    if (value > (1 + ROUNDING) * (joint[rate] ?? Infinity)) {
      entry.remark(`has a higher ${RATE_NAMES[rate]} limit than the URDF. The plan uses the higher one.`);
    }
    limits[rate] = value;
  }
  const effort = readEffort(entry);
  const soft = (key: string) => (entry.flag("soft") === false ? undefined : entry.number(key));
  if ((soft("soft_lower_limit") ?? -Infinity) > limits.lower || (soft("soft_upper_limit") ?? Infinity) < limits.upper) {
    entry.remark("has soft limits, which are left out, as in MoveIt. Give them as min_position and max_position.");
  }
  return { ...joint, ...limits, ...effort, ...(entry.remarks.length > 0 && { remarks: entry.remarks }) };
}

/**
 * The position limits. MoveIt never reads `has_position_limits`, and gives a continuous joint no range. Here it may
 * have one, since a cable often needs that.
 */
function readRange(entry: Entry): JointLimits {
  const { type, lower, upper } = entry.joint;
  if (!entry.has("min_position") && !entry.has("max_position")) return { lower, upper };
  const isOff = entry.flag("position") === false;
  if (type === "continuous" && isOff) return { lower, upper };
  const range = { lower: entry.number("min_position") ?? lower, upper: entry.number("max_position") ?? upper };
  if (type === "continuous") {
    entry.remark("gives a continuous joint a range. The plan keeps it, but MoveIt's own motions do not.");
  } else if (isOff) {
    entry.remark("has a range beside has_position_limits: false. The range counts, as in MoveIt, until you remove it.");
  }
  if (lower < upper && Math.max(lower - range.lower, range.upper - upper) > (ROUNDING * (upper - lower)) / 2) {
    entry.remark("has a range that reaches past the URDF's. The plan uses it, as MoveIt does.");
  }
  return range;
}

/** The effort limit matters only with a payload, so a fault in it is recorded and not thrown. */
function readEffort(entry: Entry): Partial<Joint> {
  const effort: Partial<Joint> = {};
  const effortFault = faultOf(() => {
    const maxEffort = readRate(entry, "effort");
    if (maxEffort === undefined) return;
    if (maxEffort > (1 + ROUNDING) * (entry.joint.maxEffort ?? Infinity)) {
      entry.remark("has a higher effort limit than the URDF. With a payload, the plan uses the higher one.");
    }
    Object.assign(effort, { maxEffort, isEffortAsked: true });
  });
  return effortFault ? { effortFault, isEffortAsked: true } : effort;
}

/**
 * A limit such as `max_velocity` counts only if `has_velocity_limits` is true. If that is false the URDF's limit stays,
 * so that the flag never makes a joint faster.
 */
function readRate(entry: Entry, kind: string): number | undefined {
  const [key, flag, isOn] = [`max_${kind}`, `has_${kind}_limits`, entry.flag(kind)];
  if (isOn === undefined && entry.has(key)) {
    entry.remark(`has ${key} without its flag, so it is left out, as in MoveIt. Add "${flag}: true".`);
  }
  if (!isOn) return undefined;
  const value = entry.number(key);
  if (value === undefined) {
    entry.remark(`has "${flag}: true" but no ${key}. Add it.`);
    return undefined;
  }
  // Pilz writes a deceleration as a negative number, and ros2_control as a positive one.
  const size = kind === "deceleration" ? Math.abs(value) : value;
  if (size <= 0) throw entry.refuse(`${key} is ${value}. Make it positive, or set ${flag}: false.`);
  return size;
}
