// Estimates what transitions cost, in seconds, so that the search can compare thousands of them without planning any.
// A transition is taken to be a retract, a straight joint motion, and an approach.
import { POSE_SIZE, compose, readPose, writePose, type Pose, type Vector3 } from "../../base/pose.js";
import type { Checkers } from "../../collision/checker.js";
import type { TransitionPrices, Kernel } from "../../kinematics/kernel.js";
import { TURN_RAD } from "../../kinematics/jointSpace.js";
import type { Course } from "../../program/course.js";
import { gather, indicesUpTo } from "../postures.js";
import { freeMembers } from "./sampling.js";
import { checkersOn } from "../checkersOn.js";

/** What the search is told about transitions. */
export interface TransitionModel extends TransitionPrices {
  /** The retract from a pose, in the tool's frame. */
  retractM(baseFromTool: Pose): Vector3;
  /** Up to 16 transitions that could not be planned. None is chosen whose ends are both within `radius` of such a one's. */
  avoided: { from: readonly number[]; to: readonly number[]; radius: number }[];
  /** Postures from which the tool was found unable to retract. Those near them are taken to be no better. */
  cramped?: readonly (readonly number[])[];
}

/** Some postures on one row, as the places where a transition could start or end. */
export interface TransitionEnds {
  postures: Float32Array;
  /** Each posture after its retract. */
  retracted: Float32Array;
  /** For each posture, the time of its retract plus the penalties below. */
  seconds: Float64Array;
}

// The penalties steer the choice between places for a break. Each is the cycle time that we would give up to avoid it.

/** For a posture that cannot retract, because of a joint limit, an obstacle or the edge of the arm's reach. */
const NO_RETRACT_S = 12;
/** The same penalty applies within this distance of a posture that is known to be cramped, in every joint. */
const CRAMPED_RADIUS_RAD = 0.3;
/** For a posture on a joint limit. The penalty falls to nothing at `LIMIT_MARGIN_RAD` from the limit. */
const AT_LIMIT_S = 1.5;
const LIMIT_MARGIN_RAD = 0.15;
/** For a start with a joint at the end of its range. It only settles ties, as between postures a whole turn apart. */
const OFF_CENTRE_S = 0.02;
/** For a break between two input waypoints, which is taken only where no other will do. */
const BETWEEN_WAYPOINTS_S = 1000;

/** Transitions are tried from only this many of the cheapest postures, which keeps the time linear in the samples. */
const MAX_SOURCES = 512;

/** A retract is short, so the inverse kinematics needs few iterations where it can be done at all. */
const RETRACT_ITERATIONS = 8;

export class TransitionCosts {
  constructor(
    private readonly kernel: Kernel,
    private readonly course: Course,
    private readonly checkers: Checkers | undefined,
    private readonly model: TransitionModel,
  ) {}

  ends(postures: Float32Array, row: number): TransitionEnds {
    const { dof, space, acceptedMisfit } = this.kernel;
    const target = new Float64Array(POSE_SIZE);
    const pose = readPose(this.course.poses, row);
    writePose(target, 0, compose(pose, { positionM: this.model.retractM(pose), orientation: [0, 0, 0, 1] }));
    const retracted = postures.slice();
    const misfits = this.kernel.solve(retracted, target, 0, RETRACT_ITERATIONS);
    const seconds = new Float64Array(misfits.length).fill(NO_RETRACT_S);
    const checker = checkersOn(this.checkers, this.course, row)?.moving;
    for (const i of freeMembers(checker, retracted, indicesUpTo(misfits, acceptedMisfit), dof)) {
      if (!this.#isCramped(postures, i)) seconds[i] = 0;
    }
    const retractsS = this.kernel.transitionSeconds(postures, retracted, this.model);
    const placeS = Number.isInteger(this.course.waypoints[row]) ? 0 : BETWEEN_WAYPOINTS_S;
    for (let i = 0; i < misfits.length; i++) {
      let marginRad = LIMIT_MARGIN_RAD;
      for (let j = 0; j < dof; j++) {
        const value = postures[i * dof + j];
        marginRad = Math.min(marginRad, space.metric[j] * Math.min(value - space.lower[j], space.upper[j] - value));
      }
      seconds[i] += retractsS[i] + placeS + AT_LIMIT_S * (1 - marginRad / LIMIT_MARGIN_RAD);
    }
    return { postures, retracted, seconds };
  }

  /**
   * For each posture of `to`, finds the cheapest way there by a transition from one of `from`, which cost `fromCosts` to
   * reach. `costs` holds what each must beat, and is lowered in place. Returns the index in `from`, or -1 where none beats it.
   */
  cheapestSources(from: TransitionEnds, fromCosts: Float64Array, to: TransitionEnds, costs: Float64Array): Int32Array {
    const { dof } = this.kernel;
    const retractedCosts = fromCosts.map((cost, index) => cost + from.seconds[index]);
    const order = [...retractedCosts.keys()]
      .sort((a, b) => retractedCosts[a] - retractedCosts[b])
      .slice(0, MAX_SOURCES);
    // The kernel works in single precision, so it is given each cost as the amount by which it exceeds the least.
    const least = retractedCosts[order[0]];
    const sources = {
      postures: gather(from.retracted, order, dof),
      costs: new Float32Array(order.map((source) => retractedCosts[source] - least)),
      barredBits: this.#nearAvoided(gather(from.postures, order, dof), ["from", "to"]),
    };
    const targets = {
      postures: to.retracted,
      costs: new Float32Array(costs.map((cost, target) => cost - to.seconds[target] - least)),
      barredBits: this.#nearAvoided(to.postures, ["to", "from"]),
    };
    return this.kernel.cheapestSources(sources, targets, this.model).map((rank, target) => {
      if (rank < 0) return -1;
      costs[target] = targets.costs[target] + to.seconds[target] + least;
      return order[rank];
    });
  }

  /** For each of `ends`, the cost of the cheapest transition to or from any of `others`. It is Infinity if all are avoided. */
  toNearest(ends: TransitionEnds, others: TransitionEnds): Float64Array {
    const costs = new Float64Array(ends.seconds.length).fill(Infinity);
    this.cheapestSources(others, new Float64Array(others.seconds.length), ends, costs);
    return costs;
  }

  /** What it costs to start in each of some postures of the first row, coming from the cheapest of some others if those are known. */
  startCosts(postures: Float32Array, from: TransitionEnds | undefined): Float64Array {
    const { dof, space } = this.kernel;
    const costs = from ? this.toNearest(this.ends(postures, 0), from) : new Float64Array(postures.length / dof);
    postures.forEach((value, at) => {
      const [lower, upper] = [space.lower[at % dof], space.upper[at % dof]];
      const offCentre = upper > lower && upper - lower < Infinity ? (2 * value - lower - upper) / (upper - lower) : 0;
      costs[Math.floor(at / dof)] += OFF_CENTRE_S * offCentre ** 2;
    });
    return costs;
  }

  /** Postures that differ by whole turns are equally cramped. */
  #isCramped(postures: Float32Array, index: number): boolean {
    const { dof, space } = this.kernel;
    const isNear = (value: number, j: number): boolean => {
      const apart = postures[index * dof + j] - value;
      const turns = space.repeats[j] ? Math.round(apart / TURN_RAD) : 0;
      return space.metric[j] * Math.abs(apart - turns * TURN_RAD) <= CRAMPED_RADIUS_RAD;
    };
    return this.model.cramped?.some((posture) => posture.every(isNear)) ?? false;
  }

  /**
   * For each posture, two bits for each avoided transition, which say whether it is near each of that one's two ends.
   * Sources and targets list the ends in opposite orders. So they share a bit just if they are near opposite ends.
   */
  #nearAvoided(postures: Float32Array, ends: ("from" | "to")[]): Int32Array {
    const { dof, space } = this.kernel;
    const bits = new Int32Array(postures.length / dof);
    const places = this.model.avoided.flatMap((one) => ends.map((end) => ({ posture: one[end], radius: one.radius })));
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
