import type { Quintic } from "../motion/spline.js";
import type { MotionLimits } from "../motion/trajectory.js";

/** The highest share of its jerk limit, and of its effort limit, that any joint uses at an instant. 0 without such limits. */
export interface LimitShares {
  jerkShare: number;
  effortShare: number;
}

export function limitSharesAt(quintic: Quintic, fraction: number, { maxJerk, dynamics }: MotionLimits): LimitShares {
  const valuesOf = (order: 0 | 1 | 2 | 3): Float64Array => {
    const values = new Float64Array(quintic.dof);
    quintic.evaluate(order, fraction, values);
    return values;
  };
  const highest = (values: Float64Array, limitOf: (index: number) => number): number =>
    values.reduce((most, value, index) => Math.max(most, Math.abs(value) / limitOf(index)), 0);
  const jerkShare = maxJerk ? highest(valuesOf(3), (j) => maxJerk[j]) : 0;
  if (!dynamics) return { jerkShare, effortShare: 0 };
  const efforts = new Float64Array(dynamics.joints.length);
  dynamics.moving(valuesOf(0), valuesOf(1), valuesOf(2), efforts);
  return { jerkShare, effortShare: highest(efforts, (k) => dynamics.joints[k].maxEffort) };
}
