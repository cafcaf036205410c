// The arm with its joint ranges narrowed, so that a plan keeps away from the joint limits.
import { quote } from "../base/text.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import { invalidOption, type Settings } from "../options/settings.js";
import { marginOf, softMarginOf, withMargins } from "../tracking/margin.js";

export interface MarginKinematics {
  /** Narrowed by the option `limitMarginRad`, which the plan keeps even at the price of a reconfiguration. */
  readonly withRequiredMargin: Kinematics;
  /** Narrowed also by a small margin of our own, which the plan keeps wherever that costs no reconfiguration. */
  readonly withPreferredMargin: Kinematics;
}

export function marginKinematics(kinematics: Kinematics, { limitMarginRad = 0 }: Settings): MarginKinematics {
  const { joints } = kinematics.chain;
  const required = joints.map((joint) => marginOf(joint, limitMarginRad));
  const tooNarrow = joints.find(({ lower, upper }, j) => required[j] > 0 && 2 * required[j] >= upper - lower);
  if (tooNarrow) {
    throw invalidOption("limitMarginRad", `leaves ${quote(tooNarrow.name)} no range. Give less, or lock that joint.`);
  }
  const preferred = joints.map((joint, j) => Math.max(required[j], softMarginOf(joint)));
  return {
    withRequiredMargin: limitMarginRad > 0 ? withMargins(kinematics, required) : kinematics,
    withPreferredMargin: withMargins(kinematics, preferred),
  };
}
