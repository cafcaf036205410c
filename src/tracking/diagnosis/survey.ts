// Finds the rows that no posture holds, and the steps that no posture makes.
import { SEARCH_MARGIN_M, type Contact, type NearMiss } from "../../collision/checker.js";
import type { PostureFinder, Solutions } from "../postureFinder.js";
import { postureAt } from "../postures.js";
import { beyondBallM, reachBall, type ReachBall } from "./reach.js";

/** Random seeds for a row, in rounds that end at the first success. A long survey makes do with fewer. */
const SEED_ROUNDS = { opening: [16, 240, 768], inside: [16, 240], thrifty: [16, 48] };
const FAILURES_BEFORE_THRIFT = 400;

/** Inside a run of failures, probes are at most this share of the run so far, and of the course, apart. */
const RUN_SHARE = 1 / 8;
const COURSE_SHARE = 1 / 500;

/** The arm is at its limits this close to rows that it cannot hold, so the steps there would only say the same again. */
const EDGE_ROWS = 3;

/** The most postures that are looked at one by one, for their contacts or for why they stop. */
const WITNESSES = 12;

/** What a probe found at one row, or on the step from it. */
export type Failure = { row: number } & (
  | { kind: "unheld"; misfit: number; proved: boolean }
  /** `nearMiss` is that of the roomiest posture in which nothing touches, if there is one. */
  | { kind: "colliding"; contacts: Contact[]; nearMiss?: NearMiss }
  | { kind: "stuck"; postures: Float32Array }
);

/** Consecutive rows or steps that fail, with the probes among them in order. */
export interface Run {
  firstRow: number;
  lastRow: number;
  failures: Failure[];
}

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

  /** Every run of failures, in order. One posture walks the course for as long as it can, so sound rows cost little. */
  findRuns(): Run[] {
    const { lastRow } = this.#finder;
    const runs: Run[] = [];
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

  /** Strides forwards from `firstRow` until a probe passes, then goes back row by row to the run's exact end. */
  #measureRun(
    firstRow: number,
    endRow: number,
    probe: (row: number, rounds: number[]) => Failure | undefined,
  ): Run | undefined {
    const failures: Failure[] = [];
    const failsAt = (row: number): Failure | undefined => {
      const rounds =
        SEED_ROUNDS[this.#failures > FAILURES_BEFORE_THRIFT ? "thrifty" : row === firstRow ? "opening" : "inside"];
      return probe(row, rounds);
    };
    let row = firstRow;
    for (let failure = failsAt(row); failure; failure = failsAt(row)) {
      failures.push(failure);
      if (row === endRow) return { firstRow, lastRow: row, failures };
      const stride = Math.min(RUN_SHARE * (row - firstRow), COURSE_SHARE * this.#finder.lastRow);
      row = Math.min(endRow, row + (failure.kind === "unheld" && failure.proved ? 1 : Math.max(1, Math.floor(stride))));
    }
    for (let lastRow = row - 1; lastRow >= firstRow; lastRow--) {
      if (failures.at(-1)?.row === lastRow) failures.pop();
      const failure = failsAt(lastRow);
      if (failure) return { firstRow, lastRow, failures: [...failures, failure] };
    }
    // A posture that was found late may have held the whole run after all.
    return undefined;
  }

  #probeRow(row: number, rounds: number[]): Failure | undefined {
    const finder = this.#finder;
    const beyondM = beyondBallM(this.#ball, finder.course.poses, row);
    if (beyondM > 0) {
      if (row % 1024 === 0) finder.reportProgress(row);
      return { row, kind: "unheld", misfit: beyondM / finder.workspace.kinematics.tolerance.positionM, proved: true };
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
      for (let i = 0; i < Math.min(WITNESSES, colliding.length / finder.dof); i++) {
        const contact = finder.checker?.contactAt(postureAt(colliding, i, finder.dof), SEARCH_MARGIN_M);
        if (contact) contacts.push(contact);
      }
      nearMisses.push(...this.#nearMisses(colliding));
    }
    this.#failures++;
    if (contacts.length === 0) return { row, kind: "unheld", misfit, proved: false };
    return { row, kind: "colliding", contacts, nearMiss: nearMisses.sort((a, b) => b.spareM - a.spareM).at(0) };
  }

  #nearMisses(colliding: Float32Array): NearMiss[] {
    const { dof, workspace } = this.#finder;
    const gauge = workspace.checkers?.gauge;
    const found: NearMiss[] = [];
    for (let i = 0; gauge && i < colliding.length / dof && found.length < WITNESSES; i++) {
      const posture = postureAt(colliding, i, dof);
      const nearMiss = !gauge.touches(posture, posture) && gauge.nearMiss(posture, posture, SEARCH_MARGIN_M);
      if (nearMiss) found.push(nearMiss);
    }
    return found;
  }

  #probeStep(row: number, rounds: number[]): Failure | undefined {
    const finder = this.#finder;
    const { dof } = finder;
    const witnesses: number[] = [];
    for (const { valid } of this.#solutions(row, rounds)) {
      const reached = finder.kernel.follow(valid.slice(), finder.course, [row, row + 1]).rows;
      for (let i = 0; i < reached.length; i++) {
        const walk = reached[i] > row ? finder.walk(postureAt(valid, i, dof), row, row + 1) : undefined;
        if (walk && walk.lastRow > row) {
          this.#posture = walk.end;
          return undefined;
        }
      }
      witnesses.push(...valid.subarray(0, WITNESSES * dof - witnesses.length));
    }
    this.#failures++;
    return witnesses.length > 0 ? { row, kind: "stuck", postures: Float32Array.from(witnesses) } : undefined;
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
