// The costs of smoothing that depend on a whole posture: use of the tool's freedom, and nearness to a singularity, to
// the floor or the work, and to obstacles. Each is linearised along the posture's null space.
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import { ARM_RADIUS_M } from "../preferences.js";
import type { SmoothingJob } from "./job.js";
import { checkersOn } from "../checkersOn.js";

// Weights have the unit of those in `../wasm/jointCosts.ts`: raising one buys less of its term with more joint travel.

/**
 * For an axis of the tool that has a bounded freedom. `weight` applies to the share of that freedom in use, which keeps
 * the tool near its nominal pose. `wallWeight` applies beyond the share `wall`, which keeps it inside the bound.
 */
const FREEDOM = { weight: 200, wall: 0.95, wallWeight: 1000 };

/** This cost starts where the Jacobian's least singular value falls below `zone`. */
const SINGULARITY = { zone: 0.1, weight: 0.3 };

/** A soft cost starts `zoneM` from an obstacle, and a stiff one `wallM` from it. A wider zone needs more distance queries. */
const OBSTACLE = { zoneM: 0.02, weight: 1, wallM: 2 * SEARCH_MARGIN_M, wallWeight: 100 };

/** The weight of how deep the arm reaches below its mount or into the work, as a share of `ARM_RADIUS_M`. */
const INTRUSION_WEIGHT = 1;

/** The step of the finite differences. It must be long enough to rise above the rounding of the distance queries. */
const PROBE_RAD = 0.002;

/**
 * A quadratic cost on one posture. It is in force while `value + slope . step` is above zero, for a step in the null
 * space.
 */
export interface Penalty {
  value: number;
  slope: Float64Array;
  weight: number;
}

/** One node of smoothing: its posture, the directions in which that may move, and the penalties on it. */
export class SmoothingNode {
  penalties: Penalty[] = [];

  /** `basis` is filled with `nullity` directions in joint space. Slopes and steps are given along them. */
  constructor(
    readonly row: number,
    readonly posture: Float64Array,
    readonly basis: Float64Array,
  ) {}

  /** Finds the null space and the penalties. The kinematics must last have measured this posture against this row. */
  linearise(job: SmoothingJob): void {
    const { kinematics, checkers, track, preferences } = job;
    const leastSingular = kinematics.measureConstraints(this.basis).leastSingularValue;
    this.penalties = [];
    this.#addFreedom(job);
    if (leastSingular < SINGULARITY.zone) {
      const depth = 1 - leastSingular / SINGULARITY.zone;
      const slope = this.#slopeOf(job, depth, (probe) => {
        kinematics.misfit(probe, track.poses, this.row);
        return 1 - kinematics.measureConstraints().leastSingularValue / SINGULARITY.zone;
      });
      this.penalties.push({ value: depth, slope, weight: SINGULARITY.weight });
    }
    if (preferences) {
      const intrusionAt = (posture: Float64Array): number => 1 + preferences.intrusion.depthM(posture) / ARM_RADIUS_M;
      const value = intrusionAt(this.posture);
      if (value > 0)
        this.penalties.push({ value, slope: this.#slopeOf(job, value, intrusionAt), weight: INTRUSION_WEIGHT });
    }
    if (!checkers) return;
    const { working } = checkersOn(checkers, track, this.row);
    const depthAt = (posture: Float64Array): number => 1 - working.clearanceM(posture, OBSTACLE.zoneM) / OBSTACLE.zoneM;
    const depth = depthAt(this.posture);
    if (depth <= 0) return;
    const slope = this.#slopeOf(job, depth, depthAt);
    const pastWall = depth - 1 + OBSTACLE.wallM / OBSTACLE.zoneM;
    this.penalties.push(
      { value: depth, slope, weight: OBSTACLE.weight },
      { value: pastWall, slope, weight: OBSTACLE.wallWeight },
    );
  }

  /** Adds the penalties for each side of each axis that has a bounded freedom. */
  #addFreedom({ kinematics: { dof, tolerance, error, jacobian }, nullity }: SmoothingJob): void {
    for (let axis = 0; axis < 6; axis++) {
      const freedom = tolerance.freedom[axis];
      if (freedom === 0 || freedom === Infinity) continue;
      const up = new Float64Array(nullity);
      for (let at = 0; at < this.basis.length; at++) {
        up[Math.floor(at / dof)] += (this.basis[at] * jacobian[6 * (at % dof) + axis]) / freedom;
      }
      for (const [side, slope] of [
        [1, up],
        [-1, up.map((value) => -value)],
      ] as const) {
        const value = (side * error[axis]) / freedom;
        this.penalties.push(
          { value, slope, weight: FREEDOM.weight },
          { value: value - FREEDOM.wall, slope, weight: FREEDOM.wallWeight },
        );
      }
    }
  }

  /** The derivative of `valueAt` along each direction of the null space, by forward differences from `value`. */
  #slopeOf({ nullity }: SmoothingJob, value: number, valueAt: (probe: Float64Array) => number): Float64Array {
    const { posture, basis } = this;
    const probe = posture.slice();
    const slope = new Float64Array(nullity);
    for (let direction = 0; direction < nullity; direction++) {
      for (let j = 0; j < probe.length; j++) probe[j] = posture[j] + PROBE_RAD * basis[direction * probe.length + j];
      slope[direction] = (valueAt(probe) - value) / PROBE_RAD;
    }
    return slope;
  }
}
