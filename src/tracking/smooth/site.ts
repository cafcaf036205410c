import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import { ARM_RADIUS_M } from "../preferences.js";
import type { SmoothingJob } from "./job.js";
import type { SelfMotion } from "./selfMotion.js";

// Weights are as in ../wasm/jointCosts.ts: w x^2 / 2 radians of travel for every second.

/** For the error on an axis with bounded freedom as a share of that freedom, and for the part past a wall. */
const FREEDOM = { weight: 200, wall: 0.95, wallWeight: 1000 };

/** For the depth, as a share, below a least singular value and below a clearance. */
const SINGULARITY = { zone: 0.1, weight: 0.3 };
const OBSTACLE = { zoneM: 0.02, weight: 1, wallM: 2 * SEARCH_MARGIN_M, wallWeight: 100 };

/** For how far a bone, with its thickness, is below the mount or in the work, as a share of that thickness. */
const INTRUSION_WEIGHT = 1;

/** The self-motion over which slopes are measured. */
const PROBE_RAD = 0.002;

/** A cost on one posture that is in force while `value`, plus `slope` times the self-motion, is above zero. */
export interface Hazard {
  value: number;
  slope: Float64Array;
  weight: number;
}

/**
 * The surroundings of one node's posture: the directions in which it may move, and what it had better keep away from.
 */
export class Site {
  hazards: Hazard[] = [];

  /** `basis` is filled with `nullity` directions in joint space. Slopes and steps are given along them. */
  constructor(
    readonly row: number,
    readonly posture: Float64Array,
    readonly basis: Float64Array,
  ) {}

  /** The kinematics must last have measured this posture against this row. */
  examine(job: SmoothingJob, selfMotion: SelfMotion): void {
    const { kinematics, checkers, track, preferences } = job;
    const leastSingular = selfMotion.measure();
    selfMotion.writeBasis(this.basis);
    this.hazards = [];
    this.#addFreedom(job);
    if (leastSingular < SINGULARITY.zone) {
      const depth = 1 - leastSingular / SINGULARITY.zone;
      const slope = this.#slopeOf(job, depth, (probe) => {
        kinematics.misfit(probe, track.poses, this.row);
        return 1 - selfMotion.measure() / SINGULARITY.zone;
      });
      this.hazards.push({ value: depth, slope, weight: SINGULARITY.weight });
    }
    if (preferences) {
      const intrusionAt = (posture: Float64Array): number => 1 + preferences.intrusion.depthM(posture) / ARM_RADIUS_M;
      const value = intrusionAt(this.posture);
      if (value > 0)
        this.hazards.push({ value, slope: this.#slopeOf(job, value, intrusionAt), weight: INTRUSION_WEIGHT });
    }
    if (!checkers) return;
    const depthAt = (posture: Float64Array): number =>
      1 - checkers.working.clearanceM(posture, OBSTACLE.zoneM) / OBSTACLE.zoneM;
    const depth = depthAt(this.posture);
    if (depth <= 0) return;
    const slope = this.#slopeOf(job, depth, depthAt);
    const pastWall = depth - 1 + OBSTACLE.wallM / OBSTACLE.zoneM;
    this.hazards.push(
      { value: depth, slope, weight: OBSTACLE.weight },
      { value: pastWall, slope, weight: OBSTACLE.wallWeight },
    );
  }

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
        this.hazards.push(
          { value, slope, weight: FREEDOM.weight },
          { value: value - FREEDOM.wall, slope, weight: FREEDOM.wallWeight },
        );
      }
    }
  }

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
