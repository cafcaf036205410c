// Measures how far the work may be off a place before that costs a reconfiguration, and moves it to where that is farther.
import type { Shift } from "../plan/plan.js";
import { SCORES } from "./estimator.js";
import type { PlaceJudge } from "./placeJudge.js";
import { UNMOVED } from "./region.js";

/** The errors that a place is tried with, from the largest down. More room than the first counts as no better. */
const ROOMS_M = [0.05, 0.02, 0.01, 0.005, 0.002];

/** For each of those errors, the place may move this often, and by this share of the error each time. */
const MOVES = { most: 2, shareOfRoom: 0.7 };

/** The directions of the errors: both ways along x, y and z and about the vertical, and then to the corners of a cube. */
const AXES = [0, 1, 2, 3].flatMap((axis) => [1, -1].map((sign) => UNMOVED.with(axis, sign))) as Shift[];
const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [
  ...[1, 2, 4].map((bit) => (bits & bit ? 1 : -1) / Math.sqrt(3)),
  0,
]) as Shift[];

export class RoomFinder {
  /** `count` is the number of reconfigurations that must hold within the room. */
  constructor(
    private readonly judge: PlaceJudge,
    private readonly count: number,
  ) {}

  /**
   * A place at or near `start` that has more room than `knownM`, with that room. While it `mayMove`, this steps away
   * from the directions in which the room runs out. Where it finds no such place, `roomM` is absent.
   */
  async improve(start: Shift, knownM: number, mayMove: () => boolean): Promise<{ shift: Shift; roomM?: number }> {
    let shift = start;
    // Where the estimate cannot find the place's own count, it finds none around it either.
    if (!(await this.#keepsCount(start, true))) return { shift };
    for (const roomM of ROOMS_M.filter((one) => one > knownM)) {
      let failed = await this.#failedDirections(shift, roomM, !mayMove());
      for (let moves = 0; failed.length > 0 && moves < MOVES.most && mayMove(); moves++) {
        const next = this.#awayFrom(failed, shift, MOVES.shareOfRoom * roomM);
        if (!next || !(await this.judge.seemsTrackable(next, { maxBreaks: this.count }))) break;
        const nextFailed = await this.#failedDirections(next, roomM, false);
        if (nextFailed.length > failed.length) break;
        [shift, failed] = [next, nextFailed];
      }
      if (failed.length === 0) return { shift, roomM };
    }
    return { shift };
  }

  /** There is no way out if the failed directions cancel each other. */
  #awayFrom(failed: Shift[], shift: Shift, distanceM: number): Shift | undefined {
    const away = failed.reduce((sum, direction) => sum.map((part, axis) => part - direction[axis]) as Shift, UNMOVED);
    const length = Math.hypot(...away);
    return length < 0.1 ? undefined : this.judge.region.clamped(this.#moved(shift, away, distanceM / length));
  }

  /** The directions in which an error of `roomM` costs a reconfiguration. The corners are tried only if no axis does. */
  async #failedDirections(shift: Shift, roomM: number, isOneEnough: boolean): Promise<Shift[]> {
    const failed: Shift[] = [];
    for (const directions of [AXES, CORNERS]) {
      for (const direction of directions) {
        // The first failure decides, so it gets a second look. The others only show which way to move.
        if (await this.#keepsCount(this.#moved(shift, direction, roomM), failed.length === 0)) continue;
        failed.push(direction);
        if (isOneEnough) break;
      }
      if (failed.length > 0) break;
    }
    return failed;
  }

  /** A small search often misses the way of a redundant arm, so `mayLookTwice` lets a larger one follow it. */
  async #keepsCount(shift: Shift, mayLookTwice: boolean): Promise<boolean> {
    const options = { maxBreaks: this.count, isExact: true };
    const { reconfigurations, score } = await this.judge.estimate(shift, options);
    if (reconfigurations !== undefined) return true;
    if (!mayLookTwice || !this.judge.estimator.isRedundant || score >= SCORES.outOfReach) return false;
    return this.judge.seemsTrackable(shift, { ...options, isThorough: true });
  }

  /** A turn counts by how far it moves the rim of the path. */
  #moved(shift: Shift, direction: Shift, distanceM: number): Shift {
    const { radiusM } = this.judge.region;
    return shift.map((part, axis) => part + (direction[axis] * distanceM) / (axis === 3 ? radiusM : 1)) as Shift;
  }
}
