import { intervalAt } from "../../base/intervals.js";
import { sampleTrajectory } from "../../motion/spline.js";
import type { Trajectory } from "../../motion/trajectory.js";
import { type Arm, offset } from "./arm.js";
import type { ControllerTime } from "./controllerClock.js";

/**
 * Postures that differ by less than this, in radians or metres, count as the same, since sensor noise can explain the
 * difference.
 */
const NOISE = 0.0005;

const ROUNDING = 1e-9;
const STEP_S = 0.01;

/**
 * How many seconds of the trajectory one update searches for the arm's posture. The search is short if the controller's
 * feedback gives no bound, so that it cannot jump to a later pass through the same posture.
 */
const SEARCH_S = { bounded: 20, unbounded: 0.5 };

/** A simulation may run this many times as fast as the steady clock. */
const FASTEST_RATE = 10;

const RANGE_SAMPLES = 100;

/** A short piece of the trajectory, taken as straight, or a whole rest. Its ends are given as offsets from the arm. */
interface Piece {
  fromS: number;
  toS: number;
  from: number[];
  to: number[];
  rests: boolean;
}

/** What is known of the arm and the controller at one update. */
export interface Observation {
  measured: readonly number[];
  /** Whether it has stood still for a moment. */
  stands: boolean;
  controller: ControllerTime;
  /** The time since the last update, on the steady clock. */
  elapsedS: number;
}

const lengthOf = (vector: number[]): number => Math.hypot(...vector);

function nearestIn({ fromS, toS, from, to }: Piece): { timeS: number; distance: number } {
  const along = to.map((value, j) => value - from[j]);
  const reach = -along.reduce((sum, value, j) => sum + value * from[j], 0) / lengthOf(along) ** 2;
  const share = Math.max(0, Math.min(1, reach || 0));
  const distance = lengthOf(from.map((value, j) => value + share * along[j]));
  return { timeS: fromS + share * (toS - fromS), distance };
}

/**
 * Estimates how far along a trajectory the arm is. The controller's time is only an upper bound, because an arm may lag
 * behind it or be stuck. So the estimate is the time whose posture is nearest to the measured one. A clock decides only
 * where the postures are alike, as in a dwell.
 */
export class MoveProgress {
  /** Time on the trajectory. It never falls. */
  timeS: number;
  readonly #trajectory: Trajectory;
  readonly #arm: Pick<Arm, "joints" | "departure">;
  readonly #endS: number;

  /** `startS` may lie before the trajectory's first point. */
  constructor(trajectory: Trajectory, arm: Pick<Arm, "joints" | "departure">, startS: number) {
    this.#trajectory = trajectory;
    this.#arm = arm;
    this.#endS = trajectory.times[trajectory.times.length - 1];
    this.timeS = startS;
  }

  update({ measured, stands, controller, elapsedS }: Observation): void {
    const { latestS, exact } = controller;
    const clockS = exact ? latestS : Math.min(latestS, this.timeS + elapsedS);
    const searchS = latestS < Infinity ? SEARCH_S.bounded : SEARCH_S.unbounded + FASTEST_RATE * elapsedS;
    this.#goToNearest(measured, latestS, searchS);
    if (stands) this.#goToRest(measured, latestS);
    this.#goByClock(measured, clockS);
  }

  /**
   * Describes a joint that is outside the whole range of positions commanded within `lagS` of the controller's time, if
   * there is one. An arm that only lags cuts corners, but keeps each joint within that range.
   */
  straying(measured: readonly number[], { earliestS, latestS }: ControllerTime, lagS: number): string | undefined {
    const [fromS, toS] = earliestS > -Infinity ? [earliestS - lagS, latestS] : [this.timeS - lagS, this.timeS];
    const samples = Array.from({ length: RANGE_SAMPLES + 1 }, (_, step) =>
      this.#offsetsAt(fromS + ((toS + lagS - fromS) * step) / RANGE_SAMPLES, measured),
    );
    const nearest = measured.map((position, j) => {
      const offsets = samples.map((sample) => sample[j]);
      return position + Math.max(Math.min(...offsets), Math.min(Math.max(...offsets), 0));
    });
    return this.#arm.departure(measured, nearest);
  }

  /**
   * Advances to the time of the nearest posture. If the trajectory passes it twice, as into a hole and out again, the
   * later pass is chosen only if it is clearly nearer.
   */
  #goToNearest(measured: readonly number[], latestS: number, searchS: number): void {
    let least = lengthOf(this.#offsetsAt(this.timeS, measured));
    let nearing = true;
    for (const piece of this.#pieces(measured, latestS, searchS)) {
      const { timeS, distance } = nearestIn(piece);
      nearing = distance < least - (nearing ? ROUNDING : 2 * NOISE);
      if (nearing) [this.timeS, least] = [timeS, distance];
      else if (least <= 2 * NOISE) return;
    }
  }

  /** Advances to the next dwell if the arm has come to rest within its tolerance of it. */
  #goToRest(measured: readonly number[], latestS: number): void {
    for (const { fromS, from, rests } of this.#pieces(measured, latestS, SEARCH_S.unbounded)) {
      const posture = measured.map((position, j) => position + from[j]);
      if (this.#arm.departure(measured, posture)) return;
      if (!rests) continue;
      this.timeS = fromS;
      return;
    }
  }

  #goByClock(measured: readonly number[], clockS: number): void {
    const limit = Math.max(NOISE, lengthOf(this.#offsetsAt(this.timeS, measured)));
    for (const { fromS, toS, from, to, rests } of this.#pieces(measured, clockS, SEARCH_S.bounded)) {
      const [before, after] = [lengthOf(from), lengthOf(to)];
      if (!rests && after > limit + ROUNDING) {
        this.timeS = fromS + ((toS - fromS) * Math.max(0, limit - before)) / (after - before);
        return;
      }
      this.timeS = toS;
    }
  }

  /** The pieces of the trajectory from the arm's time to `latestS`, but no more than `searchS` of motion. */
  *#pieces(measured: readonly number[], latestS: number, searchS: number): Generator<Piece> {
    const endS = Math.min(latestS, this.#endS);
    let fromS = this.timeS;
    let from = this.#offsetsAt(fromS, measured);
    for (let leftS = searchS; fromS < endS && leftS > 0;) {
      const restEndS = this.#restEndS(fromS);
      const toS = Math.min(endS, restEndS ?? fromS + STEP_S);
      const to = this.#offsetsAt(toS, measured);
      yield { fromS, toS, from, to, rests: restEndS !== undefined };
      if (restEndS === undefined) leftS -= STEP_S;
      [fromS, from] = [toS, to];
    }
  }

  /** The time of the trajectory's next point, if the trajectory stands still until then. */
  #restEndS(timeS: number): number | undefined {
    const { times, positions, velocities } = this.#trajectory;
    if (timeS < times[0]) return times[0];
    const point = intervalAt(times, timeS);
    const changes = positions[point].map((position, j) => positions[point + 1][j] - position);
    return lengthOf([...changes, ...velocities[point], ...velocities[point + 1]]) < ROUNDING
      ? times[point + 1]
      : undefined;
  }

  #offsetsAt(timeS: number, measured: readonly number[]): number[] {
    const { positions } = sampleTrajectory(this.#trajectory, timeS);
    return this.#arm.joints.map((joint, j) => offset(joint, positions[j], measured[j]));
  }
}
