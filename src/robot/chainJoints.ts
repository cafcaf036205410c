import { option, say, type Text } from "../base/notice.js";
import { quote } from "../base/text.js";
import type { ChainJoint } from "./chain.js";
import { RATES, type Joint, type JointLimits, type RobotModel } from "./model.js";

/** Some exporters write a continuous joint as a revolute one with huge limits. Limits beyond this mean no limits. */
const ENDLESS_RAD = 1e6;

/**
 * Combines a joint's limits with those of its mimics. `onChain` has those among it and its mimics that lie on the
 * chain. Each of the `faults` is a message that says why the joint cannot be driven.
 */
export function drivenJoint(model: RobotModel, leader: Joint, onChain: Joint[]): { joint: ChainJoint; faults: Text[] } {
  const mimics = model.joints.filter(({ mimic }) => mimic?.joint === leader.name && mimic.multiplier !== 0);
  const all = [leader, ...mimics].map(limitsOnLeader);
  const least = (limit: (limits: JointLimits) => number | undefined) =>
    Math.min(...all.map((each) => limit(each) ?? Infinity));
  const [lower, upper] = [-least((each) => -each.lower), least((each) => each.upper)];
  const endless = leader.type !== "prismatic" && lower < -ENDLESS_RAD && upper > ENDLESS_RAD;
  const joint: ChainJoint = {
    name: leader.name,
    type: endless ? "continuous" : leader.type === "prismatic" ? "prismatic" : "revolute",
    lower: endless ? -Infinity : lower,
    upper: endless ? Infinity : upper,
    maxVelocity: Infinity,
  };
  for (const rate of RATES) {
    const limit = least((each) => each[rate]);
    if (limit < Infinity) joint[rate] = limit;
  }
  const unread = [leader, ...mimics].flatMap(({ fault }) => fault ?? []);
  if (unread.length > 0) return { joint, faults: unread };

  const causes: Text[] = [];
  const limitsFile = say`in a joint limits file (${option("jointLimits")})`;
  if (!(lower < upper)) {
    const narrowed = mimics.length > 0 ? ", those of its mimics included," : "";
    causes.push(
      say`cannot move: its position limits${narrowed} are ${lower} to ${upper}. Correct its <limit> and
        <safety_controller>, or its min_position and max_position ${limitsFile}, or lock it.`,
    );
  } else if (endless ? !onChain.every(repeatsEachTurn) : !(upper - lower <= 2 * ENDLESS_RAD)) {
    const cause = endless
      ? "has no stops, and a mimic that does not repeat with each of its turns"
      : "needs a stop at each end";
    causes.push(say`${cause}. Give min_position and max_position ${limitsFile}.`);
  }
  if (joint.maxVelocity === Infinity && !(endless && leader.type === "continuous")) {
    causes.push(
      say`has no positive velocity limit. Give a velocity in its <limit>, or max_velocity and "has_velocity_limits:
        true" ${limitsFile}.`,
    );
  }
  return { joint, faults: causes.map((cause) => say`Joint ${quote(leader.name)} ${cause}`) };
}

/** A joint's limits, as limits on the joint that leads it. */
function limitsOnLeader(joint: Joint): JointLimits {
  const { multiplier = 1, offset = 0 } = joint.mimic ?? {};
  const ends = [(joint.lower - offset) / multiplier, (joint.upper - offset) / multiplier];
  const limits: JointLimits = { lower: ends[multiplier > 0 ? 0 : 1], upper: ends[multiplier > 0 ? 1 : 0] };
  for (const rate of RATES) limits[rate] = (joint[rate] ?? Infinity) / Math.abs(multiplier);
  return limits;
}

/**
 * Whether a whole turn of its leader brings the joint back to the same pose. The planner assumes that of every
 * continuous joint.
 */
function repeatsEachTurn({ type, mimic }: Joint): boolean {
  return !mimic || (type !== "prismatic" && Number.isInteger(mimic.multiplier));
}
