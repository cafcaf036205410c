import { IkLinkError } from "../base/errors.js";
import { quote } from "../base/text.js";
import type { ChainJoint } from "./chain.js";
import type { Joint, JointLimits, RobotModel } from "./model.js";

/** Some exporters write a joint without stops as a revolute one with huge limits, in radians. */
const ENDLESS_RAD = 1e6;

/** A joint as the plan drives it: within its own limits and those of its mimics. `onChain` are the joints that it moves there. */
export function drivenJoint(model: RobotModel, leader: Joint, onChain: Joint[]): ChainJoint {
  const refuse = (cause: string) => new IkLinkError("INVALID_ROBOT", `Joint ${quote(leader.name)} ${cause}`);
  const mimics = model.joints.filter(({ mimic }) => mimic?.joint === leader.name && mimic.multiplier !== 0);
  for (const { fault } of [leader, ...mimics]) if (fault) throw new IkLinkError("INVALID_ROBOT", fault);
  const all = [leader, ...mimics].map(limitsOnLeader);
  const least = (limit: (limits: JointLimits) => number | undefined) =>
    Math.min(...all.map((each) => limit(each) ?? Infinity));
  const [lower, upper] = [-least((each) => -each.lower), least((each) => each.upper)];
  const [maxVelocity, maxAcceleration] = [least((each) => each.maxVelocity), least((each) => each.maxAcceleration)];
  const limitsFile = "in a joint limits file (--joint-limits)";
  if (!(lower < upper)) {
    const narrowed = mimics.length > 0 ? ", those of its mimics included," : "";
    throw refuse(
      `cannot move: its position limits${narrowed} are ${lower} to ${upper}. Correct its <limit> and <safety_controller>, ` +
        `give min_position and max_position ${limitsFile}, or lock it.`,
    );
  }
  const endless = leader.type !== "prismatic" && lower < -ENDLESS_RAD && upper > ENDLESS_RAD;
  if (endless ? !onChain.every(repeatsEachTurn) : !(upper - lower <= 2 * ENDLESS_RAD)) {
    const cause = endless
      ? "has no stops, and a mimic that does not repeat with each of its turns"
      : "needs a stop at each end";
    throw refuse(`${cause}. Give min_position and max_position ${limitsFile}.`);
  }
  if (maxVelocity === Infinity && !(endless && leader.type === "continuous")) {
    throw refuse(`has no positive velocity limit. Give its max_velocity ${limitsFile}, or a velocity in its <limit>.`);
  }
  return {
    name: leader.name,
    type: endless ? "continuous" : leader.type === "prismatic" ? "prismatic" : "revolute",
    lower: endless ? -Infinity : lower,
    upper: endless ? Infinity : upper,
    maxVelocity,
    ...(maxAcceleration < Infinity && { maxAcceleration }),
  };
}

/** A joint's limits, as limits on the joint that leads it. */
function limitsOnLeader({ lower, upper, maxVelocity, maxAcceleration, mimic }: Joint): JointLimits {
  const { multiplier = 1, offset = 0 } = mimic ?? {};
  const ends = [(lower - offset) / multiplier, (upper - offset) / multiplier];
  return {
    lower: ends[multiplier > 0 ? 0 : 1],
    upper: ends[multiplier > 0 ? 1 : 0],
    maxVelocity: maxVelocity && maxVelocity / Math.abs(multiplier),
    maxAcceleration: maxAcceleration && maxAcceleration / Math.abs(multiplier),
  };
}

/** The planner takes postures a whole turn apart for the same. */
function repeatsEachTurn({ type, mimic }: Joint): boolean {
  return !mimic || (type !== "prismatic" && Number.isInteger(mimic.multiplier));
}
