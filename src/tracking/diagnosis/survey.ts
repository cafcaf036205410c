// Finds the rows that no posture holds, and the steps that no posture makes.
import { SEARCH_MARGIN_M, type Contact, type NearMiss } from "../../collision/checker.js";
import type { PostureFinder, Solutions } from "../postureFinder.js";
import { postureAt } from "../postures.js";
import { beyondBallM, reachBall, type ReachBall } from "./reach.js";
import { checkersOn } from "../checkersOn.js";

/**
 * How many random starts IK gets on a row, in rounds that end at the first success. More starts make it rarer that a
 * reachable row is called unreachable, and take longer. The `first` row of a run gets the most, and the rows `inside`
 * it fewer. After `MANY_FAILURES` the path is plainly wrong, and every `late` row gets fewer still.
 */
const SEED_ROUNDS = { first: [16, 240, 768], inside: [16, 240], late: [16, 48] };
const MANY_FAILURES = 400;

/**
 * Inside a run of failures, rows are skipped to save time, at the risk of overlooking a few good ones. A skip is at
 * most this share of the run so far, and this share of the course.
 */
const RUN_SHARE = 1 / 8;
const COURSE_SHARE = 1 / 500;

/** Steps this close to a row that cannot be held are not examined. They would fail for the same reason as the row. */
const EDGE_ROWS = 3;

/** The most postures of a row that are examined for their contacts, or for what stops them. */
const MAX_EXAMINED = 12;

/**
 * What was found at a row that fails. With "no-solution" no posture holds the pose, which is `proved` if the pose lies
 * outside the ball of reach. With "colliding" every posture that holds it collides. With "stuck" there are valid
 * postures, but none can make the step to the next row.
 */
export type Failure = { row: number } & (
  | { kind: "no-solution"; misfit: number; proved: boolean }
  /** `nearMiss` belongs to the posture with the widest gap among those in which nothing touches, if there is one. */
  | { kind: "colliding"; contacts: Contact[]; nearMiss?: NearMiss }
  | { kind: "stuck"; postures: Float32Array }
);

/** Consecutive rows or steps that fail. `failures` has an entry for each row that was probed, in order. */
export interface Run {
  firstRow: number;
  lastRow: number;
  failures: Failure[];
}

/** One pass over a course. A "probe" is a search for a valid posture on one row, or for a valid step from it. */
export class Survey {
  readonly #finder: PostureFinder;
  readonly #ball: ReachBall;
  /** The last valid posture that was found, on any row. */
  #posture: Float32Array | undefined;
  #failures = 0;

  constructor(finder: PostureFinder) {
    this.#finder = finder;
    this.#ball = reachBall(finder.workspace.kinematics);
  }

  /**
   * Every run of failures, in order. One posture follows the course for as long as it can, so good rows cost little.
   */
  findRuns(): Run[] {
    const { lastRow } = this.#finder;
    const runs: Run[] = [];
    // The steps at which the following posture stopped. Another posture may be able to make them.
    const doubtfulSteps = new Uint8Array(lastRow + 1);
    for (let row = 0; row <= lastRow; row++) {
      const run = this.#measureRun(row, lastRow, (at, rounds) => this.#probeRow(at, rounds));
      if (run) {
        runs.push(run);
        doubtfulSteps.fill(0, Math.max(0, row - EDGE_ROWS), row);
        row = run.lastRow;
      } else {
        row = this.#walkOn(row);
        const nextToRun = row <= (runs.at(-1)?.lastRow ?? -Infinity) + EDGE_ROWS;
        if (row < lastRow && !nextToRun) doubtfulSteps[row] = 1;
      }
    }
    return [...runs, ...this.#findStuckRuns(doubtfulSteps)].sort((a, b) => a.firstRow - b.firstRow);
  }

  #findStuckRuns(doubtfulSteps: Uint8Array): Run[] {
    const runs: Run[] = [];
    for (let row = doubtfulSteps.indexOf(1), end = 0; row >= 0; row = doubtfulSteps.indexOf(1, row)) {
      if (end <= row) end = doubtfulSteps.indexOf(0, row);
      const run = this.#measureRun(row, end - 1, (at, rounds) => this.#probeStep(at, rounds));
      if (run) runs.push(run);
      row = run ? run.lastRow + 1 : this.#walkOn(row + 1);
    }
    return runs;
  }

  /** Skips forwards from `firstRow` until a probe passes, then goes back row by row to the run's exact end. */
  #measureRun(
    firstRow: number,
    endRow: number,
    probe: (row: number, rounds: number[]) => Failure | undefined,
  ): Run | undefined {
    const failures: Failure[] = [];
    const failsAt = (row: number): Failure | undefined => {
      const rounds = SEED_ROUNDS[this.#failures > MANY_FAILURES ? "late" : row === firstRow ? "first" : "inside"];
      return probe(row, rounds);
    };
    let row = firstRow;
    for (let failure = failsAt(row); failure; failure = failsAt(row)) {
      failures.push(failure);
      if (row === endRow) return { firstRow, lastRow: row, failures };
      const stride = Math.min(RUN_SHARE * (row - firstRow), COURSE_SHARE * this.#finder.lastRow);
      row = Math.min(
        endRow,
        row + (failure.kind === "no-solution" && failure.proved ? 1 : Math.max(1, Math.floor(stride))),
      );
    }
    for (let lastRow = row - 1; lastRow >= firstRow; lastRow--) {
      if (failures.at(-1)?.row === lastRow) failures.pop();
      const failure = failsAt(lastRow);
      if (failure) return { firstRow, lastRow, failures: [...failures, failure] };
    }
    // The posture found at the end of the run turned out to hold all of its rows.
    return undefined;
  }

  #probeRow(row: number, rounds: number[]): Failure | undefined {
    const finder = this.#finder;
    const beyondM = beyondBallM(this.#ball, finder.course.poses, row);
    if (beyondM > 0) {
      if (row % 1024 === 0) finder.reportProgress(row);
      return {
        row,
        kind: "no-solution",
        misfit: beyondM / finder.workspace.kinematics.tolerance.positionM,
        proved: true,
      };
    }
    const contacts: Contact[] = [];
    const nearMisses: NearMiss[] = [];
    let misfit = Infinity;
    for (const { valid, colliding, leastMisfit } of this.#solutions(row, rounds)) {
      if (valid.length > 0) {
        this.#posture = postureAt(valid, 0, finder.dof);
        return undefined;
      }
      misfit = Math.min(misfit, leastMisfit);
      for (let i = 0; i < Math.min(MAX_EXAMINED, colliding.length / finder.dof); i++) {
        const contact = finder.checkerOn(row)?.contactAt(postureAt(colliding, i, finder.dof), SEARCH_MARGIN_M);
        if (contact) contacts.push(contact);
      }
      nearMisses.push(...this.#nearMisses(colliding, row));
    }
    this.#failures++;
    if (contacts.length === 0) return { row, kind: "no-solution", misfit, proved: false };
    return {
      row,
      kind: "colliding",
      contacts,
      nearMiss: nearMisses.sort((a, b) => b.beyondPaddingM - a.beyondPaddingM).at(0),
    };
  }

  #nearMisses(colliding: Float32Array, row: number): NearMiss[] {
    const { dof, workspace, course } = this.#finder;
    const proximity = checkersOn(workspace.checkers, course, row)?.proximity;
    const found: NearMiss[] = [];
    for (let i = 0; proximity && i < colliding.length / dof && found.length < MAX_EXAMINED; i++) {
      const posture = postureAt(colliding, i, dof);
      const nearMiss = !proximity.touches(posture, posture) && proximity.nearMiss(posture, posture, SEARCH_MARGIN_M);
      if (nearMiss) found.push(nearMiss);
    }
    return found;
  }

  #probeStep(row: number, rounds: number[]): Failure | undefined {
    const finder = this.#finder;
    const { dof } = finder;
    const stuck: number[] = [];
    for (const { valid } of this.#solutions(row, rounds)) {
      const reached = finder.kernel.follow(valid.slice(), finder.course, [row, row + 1]).rows;
      for (let i = 0; i < reached.length; i++) {
        const walk = reached[i] > row ? finder.walk(postureAt(valid, i, dof), row, row + 1) : undefined;
        if (walk && walk.lastRow > row) {
          this.#posture = walk.end;
          return undefined;
        }
      }
      stuck.push(...valid.subarray(0, MAX_EXAMINED * dof - stuck.length));
    }
    this.#failures++;
    return stuck.length > 0 ? { row, kind: "stuck", postures: Float32Array.from(stuck) } : undefined;
  }

  /** Solutions from the last posture found, then from each round of random seeds. */
  *#solutions(row: number, rounds: number[]): Generator<Solutions> {
    if (this.#posture) yield this.#finder.solve(row, this.#posture.slice());
    for (const seeds of rounds) yield this.#finder.sample(row, seeds);
  }

  /** Carries the last posture on from `row`, and returns the row on which it stops. */
  #walkOn(row: number): number {
    const finder = this.#finder;
    const start = this.#posture && finder.solve(row, this.#posture.slice()).valid;
    if (!start?.length) return row;
    const { end, lastRow } = finder.walk(start, row, finder.lastRow);
    this.#posture = end;
    return lastRow;
  }
}
