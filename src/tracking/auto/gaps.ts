import { POSE_SIZE, compose, readPose, writePose, type Pose, type Vector3 } from "../../base/pose.js";
import type { CollisionChecker } from "../../collision/checker.js";
import type { TransitionPrices, Kernel } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import { gather, indicesUpTo } from "../postures.js";
import { freeMembers } from "./sampling.js";

/** What the search knows of transitions. */
export interface GapModel extends TransitionPrices {
  /** The retract from a pose, in the tool's frame. */
  retractM(baseFromTool: Pose): Vector3;
  /** Gaps that could not be planned. One whose ends are both within `radius` of such a gap's is not chosen. At most 16. */
  barred: { from: readonly number[]; to: readonly number[]; radius: number }[];
}

/** One end of a gap for each posture of a batch. */
export interface GapEnds {
  postures: Float32Array;
  retracted: Float32Array;
  /** The time to retract, and a price for breaking where there is no room. */
  seconds: Float64Array;
}

/** The price of an end that cannot retract, being against a limit, an obstacle or the edge of the workspace. */
const NO_RETRACT_S = 12;
/** The price of an end on a joint limit. It falls to nothing at `LIMIT_MARGIN_RAD` from there. */
const AT_LIMIT_S = 1.5;
const LIMIT_MARGIN_RAD = 0.15;
/** Settles ties, as between postures a whole turn apart, for the middle of the joints' ranges. */
const OFF_CENTRE_S = 0.02;
/** Only this many of the cheapest postures are offered a gap, which keeps linking linear in the samples. */
const MAX_SOURCES = 512;
/** A break falls inside a step only where it must. */
const BETWEEN_WAYPOINTS_S = 1000;

/** Estimates the seconds that transitions take, from the direct motion between the retracted postures. */
export class Gaps {
  constructor(
    private readonly kernel: Kernel,
    private readonly course: Course,
    private readonly checker: CollisionChecker | undefined,
    private readonly model: GapModel,
  ) {}

  ends(postures: Float32Array, row: number): GapEnds {
    const { dof, space, acceptedMisfit } = this.kernel;
    const target = new Float64Array(POSE_SIZE);
    const pose = readPose(this.course.poses, row);
    writePose(target, 0, compose(pose, { positionM: this.model.retractM(pose), orientation: [0, 0, 0, 1] }));
    const retracted = postures.slice();
    const misfits = this.kernel.solve(retracted, target, 0, 12);
    const seconds = new Float64Array(misfits.length).fill(NO_RETRACT_S);
    const solved = indicesUpTo(misfits, acceptedMisfit);
    for (const i of freeMembers(this.checker, retracted, solved, dof)) seconds[i] = 0;
    const retractsS = this.kernel.transitionSeconds(postures, retracted, this.model);
    const extraS = Number.isInteger(this.course.waypoints[row]) ? 0 : BETWEEN_WAYPOINTS_S;
    for (let i = 0; i < misfits.length; i++) {
      let margin = LIMIT_MARGIN_RAD;
      for (let j = 0; j < dof; j++) {
        const value = postures[i * dof + j];
        margin = Math.min(margin, space.metric[j] * Math.min(value - space.lower[j], space.upper[j] - value));
      }
      seconds[i] += retractsS[i] + extraS + AT_LIMIT_S * (1 - margin / LIMIT_MARGIN_RAD);
    }
    return { postures, retracted, seconds };
  }

  /**
   * For each posture of `to`, the cheapest way there through a gap from one of `from`, which cost `fromCosts` to reach.
   * `costs` comes in with what to beat and is lowered in place. Returns the index in `from`, or -1 where none beats it.
   */
  link(from: GapEnds, fromCosts: Float64Array, to: GapEnds, costs: Float64Array): Int32Array {
    const leaving = fromCosts.map((cost, index) => cost + from.seconds[index]);
    const order = [...leaving.keys()].sort((a, b) => leaving[a] - leaving[b]).slice(0, MAX_SOURCES);
    // The kernel's f32 has the precision only for what lies above the cheapest.
    const least = leaving[order[0]];
    const sources = {
      postures: gather(from.retracted, order, this.kernel.dof),
      costs: new Float32Array(order.map((source) => leaving[source] - least)),
      barredBits: this.#nearBarred(gather(from.postures, order, this.kernel.dof), ["from", "to"]),
    };
    const targets = {
      postures: to.retracted,
      costs: new Float32Array(costs.map((cost, target) => cost - to.seconds[target] - least)),
      barredBits: this.#nearBarred(to.postures, ["to", "from"]),
    };
    return this.kernel.cheapestSources(sources, targets, this.model).map((rank, target) => {
      if (rank < 0) return -1;
      costs[target] = targets.costs[target] + to.seconds[target] + least;
      return order[rank];
    });
  }

  /** For each of `ends`, the time to or from the nearest of `others`, or Infinity where every such gap is barred. */
  nearest(ends: GapEnds, others: GapEnds): Float64Array {
    const costs = new Float64Array(ends.seconds.length).fill(Infinity);
    this.link(others, new Float64Array(others.seconds.length), ends, costs);
    return costs;
  }

  /** What it costs to start in each posture of the first row, coming from where the arm stands if that is known. */
  startCosts(postures: Float32Array, arm: readonly number[] | undefined): Float64Array {
    const { dof, space } = this.kernel;
    const standing = arm && Float32Array.from(arm);
    const costs = standing
      ? this.nearest(this.ends(postures, 0), { postures: standing, retracted: standing, seconds: Float64Array.of(0) })
      : new Float64Array(postures.length / dof);
    postures.forEach((value, at) => {
      const [lower, upper] = [space.lower[at % dof], space.upper[at % dof]];
      const offCentre = upper > lower && upper - lower < Infinity ? (2 * value - lower - upper) / (upper - lower) : 0;
      costs[Math.floor(at / dof)] += OFF_CENTRE_S * offCentre ** 2;
    });
    return costs;
  }

  /** For each posture, two bits for each barred gap: whether it is near each of these two ends. */
  #nearBarred(postures: Float32Array, ends: ("from" | "to")[]): Int32Array {
    const { dof, space } = this.kernel;
    const bits = new Int32Array(postures.length / dof);
    const places = this.model.barred.flatMap((gap) => ends.map((end) => ({ posture: gap[end], radius: gap.radius })));
    for (const [bit, { posture, radius }] of places.entries()) {
      for (let i = 0; i < bits.length; i++) {
        const isNear = (value: number, j: number): boolean =>
          space.metric[j] * Math.abs(space.difference(j, value, postures[i * dof + j])) <= radius;
        if (posture.every(isNear)) bits[i] |= 1 << bit;
      }
    }
    return bits;
  }
}
