// Checks that the tool is where the plan says it is: on each waypoint at its time, near the path between them, and at
// rest for each dwell.
import { intervalAt } from "../../base/intervals.js";
import { POSE_SIZE, interpolatePose } from "../../base/pose.js";
import type { Kinematics } from "../../kinematics/kinematics.js";
import { kinematicsAt } from "../../kinematics/ownFreedom.js";
import { PathErrorMeter, checkRows } from "../../motion/pathError.js";
import { standstillsAt } from "../../program/eventSequence.js";
import { stepLengthM } from "../../program/stepLength.js";
import type { PathMove } from "./coverage.js";
import { SAME_TIME_S, isAtRest, spanOf } from "./moves.js";
import { Playback, sampleTimes } from "./playback.js";
import { fillPoseTimes } from "./poseTimes.js";
import type { RequiredPath } from "./requiredPath.js";
import type { Subject } from "./subject.js";

/** While the tool should stand still, each interval of the trajectory is sampled this often. More samples cost time. */
const SAMPLES_AT_REST = 8;

/**
 * How far a joint of a listed posture may be from the trajectory, in radians or metres. Timing rounds the motion within
 * the tolerance, which near a singularity moves the joints by much more than the tool.
 */
const MAX_POSTURE_OFFSET = 0.2;

/** A time for which the tool holds a row's pose, on the clock of the move's own trajectory. */
export interface Dwell {
  pathMove: PathMove;
  startS: number;
  endS: number;
  /** The tool may rest longer than it must. It is sure to be still on the pose until this time. */
  leavesS: number;
}

/** The dwells that a plan keeps. Where two moves meet on a short one, the tool may be near its pose long enough in both. */
export class Dwells {
  readonly #byRow = new Map<number, Dwell[]>();

  add(row: number, dwell: Dwell): void {
    this.#byRow.set(row, [...(this.#byRow.get(row) ?? []), dwell]);
  }

  has(row: number): boolean {
    return this.#byRow.has(row);
  }

  of(pathMove: PathMove, row: number): Dwell | undefined {
    return this.#byRow.get(row)?.find((dwell) => dwell.pathMove === pathMove);
  }
}

export class Following {
  readonly dwells = new Dwells();
  /** It has the largest errors of all the moves so far. */
  readonly meter: PathErrorMeter;
  readonly #playback: Playback;
  readonly #target = new Float64Array(POSE_SIZE);

  constructor(
    private readonly subject: Subject,
    private readonly required: RequiredPath,
  ) {
    this.meter = new PathErrorMeter(subject.kinematics);
    this.#playback = new Playback(subject.kinematics.dof);
  }

  /** Returns whether the tool is on every waypoint at its time. If it is not, the rest is not checked. */
  check(pathMoves: readonly PathMove[]): boolean {
    const verdicts = pathMoves.map((pathMove) => this.#checkWaypoints(pathMove));
    if (verdicts.some(({ isOnWaypoints }) => !isOnWaypoints)) return false;
    for (const [index, pathMove] of pathMoves.entries()) {
      this.subject.checkpoint();
      this.#findDwells(pathMove);
      this.#checkPauses(pathMove);
      this.#checkBetweenWaypoints(pathMove);
      const { wrongPosture } = verdicts[index];
      if (wrongPosture !== undefined) this.#reportListedPosture(pathMove, wrongPosture);
    }
    // A dwell at the end of one move may be kept by the next, so none is missed until all have been seen.
    for (const pathMove of pathMoves) this.#checkDwells(pathMove);
    return true;
  }

  #kinematicsAt(row: number): Kinematics {
    return kinematicsAt(this.subject, this.required.waypointAt(row));
  }

  /** Whether a posture holds the required path's pose at a row, which may be a fraction. */
  #holds(posture: ArrayLike<number>, row: number): boolean {
    const kinematics = this.#kinematicsAt(row);
    if (Number.isInteger(row)) return kinematics.misfit(posture, this.required.poses, row) <= 1;
    interpolatePose(this.required.poses, Math.floor(row), row % 1, this.#target);
    return kinematics.misfit(posture, this.#target, 0) <= 1;
  }

  /** The first time between two others at which the tool does not hold a row's pose, if there is one. */
  #leavesAt({ move }: PathMove, row: number, startS: number, endS: number): number | undefined {
    const { trajectory } = move.phase;
    for (const timeS of sampleTimes(trajectory, startS, endS, SAMPLES_AT_REST)) {
      if (!this.#holds(this.#playback.postureAt(trajectory, timeS), row)) return timeS;
    }
    return undefined;
  }

  /** A waypoint's time is the start of its dwell, except on the last waypoint of a move, where it is the end. */
  #findDwells(pathMove: PathMove): void {
    const { rows, timesS } = pathMove;
    let freeFromS = timesS[0];
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const wantedS = Number.isInteger(row) ? this.required.restsS[row] / this.subject.cell.settings.speedScale : 0;
      freeFromS = Math.max(freeFromS, timesS[Math.max(0, index - 1)]);
      if (wantedS === 0) continue;
      const startS = index > 0 && index === rows.length - 1 ? timesS[index] - wantedS : timesS[index];
      const endS = startS + wantedS;
      const hasTime =
        startS >= freeFromS - SAME_TIME_S && endS <= (timesS[index + 1] ?? spanOf(pathMove.move)[1]) + SAME_TIME_S;
      if (!hasTime || this.#leavesAt(pathMove, row, startS, endS) !== undefined) continue;
      // Waits cut a dwell into parts that each end at rest. Timing may stretch them, so several may end after `endS`.
      const parts = standstillsAt(this.subject.path.waypoints[this.required.waypointAt(row)]).length;
      let leavesS = this.#endOfRest(pathMove, row, endS);
      for (let part = 1; part < parts; part++) {
        const laterS = this.#endOfRest(pathMove, row, leavesS + 2 * SAME_TIME_S);
        if (laterS <= leavesS + 2 * SAME_TIME_S || laterS > (timesS[index + 1] ?? -Infinity)) break;
        leavesS = laterS;
      }
      this.dwells.add(row, { pathMove, startS, endS, leavesS });
      freeFromS = endS;
    }
  }

  /** A rest goes on to the next point at which the arm stands still, if the tool holds the pose until then. */
  #endOfRest(pathMove: PathMove, row: number, dwellEndS: number): number {
    const { trajectory } = pathMove.move.phase;
    const { times } = trajectory;
    let point = intervalAt(times, dwellEndS - SAME_TIME_S) + 1;
    while (
      point < pathMove.move.lastPoint &&
      !isAtRest(trajectory, point) &&
      this.#holds(trajectory.positions[point], row)
    )
      point++;
    const stays = isAtRest(trajectory, point) && this.#leavesAt(pathMove, row, dwellEndS, times[point]) === undefined;
    return stays ? Math.max(dwellEndS, times[point]) : dwellEndS;
  }

  #checkDwells({ move, rows, timesS }: PathMove): void {
    const { required, subject } = this;
    rows.forEach((row, index) => {
      if (!(required.restsS[row] > 0) || this.dwells.has(row)) return;
      const wantedS = required.restsS[row] / subject.cell.settings.speedScale;
      const cause = `the tool does not rest for ${Number(wantedS.toPrecision(4))} s, as the path asks`;
      subject.findings.inPhase("dwell", move.phase, timesS[index], cause, required.waypointAt(row));
    });
  }

  /** A timed path makes the tool rest by repeating a pose at a later time. */
  #checkPauses(pathMove: PathMove): void {
    const { required, subject } = this;
    const { move, rows, timesS } = pathMove;
    if (subject.path.waypoints[0].timeS === undefined) return;
    for (let index = 1; index < rows.length; index++) {
      const row = rows[index];
      if (!Number.isInteger(row) || row !== rows[index - 1] + 1 || stepLengthM(required.poses, row - 1) > 0) continue;
      const [startS, endS] = [timesS[index - 1], timesS[index]];
      const wantedS = required.stepsS[row] / subject.cell.settings.speedScale;
      if (endS - startS >= wantedS - SAME_TIME_S && this.#leavesAt(pathMove, row, startS, endS) === undefined) continue;
      const cause = `the tool does not rest for ${Number(wantedS.toPrecision(4))} s, as the path asks`;
      subject.findings.inPhase("dwell", move.phase, startS, cause, required.waypointAt(row));
    }
  }

  /**
   * Tells whether the tool is on each waypoint at its time. Events and a resumed job rely on those times. It also finds the
   * first of a segment's `waypointPositions` that is wrong or missing. They are written out for analysis, and must be
   * postures of the motion that runs.
   */
  #checkWaypoints({ move, rows, timesS }: PathMove): { isOnWaypoints: boolean; wrongPosture?: number } {
    const { required, subject } = this;
    const { trajectory, segment } = move.phase;
    subject.checkpoint();
    const kinematics = this.#kinematicsAt(rows[0]);
    const listed = segment?.waypointPositions;
    const misshapen = listed?.findIndex((posture, index) => index >= rows.length || posture.length !== kinematics.dof);
    const postures = listed?.slice(0, misshapen === -1 ? undefined : misshapen) ?? [];
    const startS = trajectory.times[move.firstPoint];
    const { offPose, wrongPosture } = checkRows(
      trajectory,
      [move.firstPoint, move.lastPoint],
      { poses: required.posesAt(rows), rowTimesS: timesS.map((timeS) => timeS - startS) },
      { postures, maxOffset: MAX_POSTURE_OFFSET },
      kinematics,
    );
    if (offPose === undefined) {
      const isComplete = !listed || (listed.length === rows.length && postures.length === rows.length);
      return { isOnWaypoints: true, wrongPosture: wrongPosture ?? (isComplete ? undefined : postures.length) };
    }
    // The kernel says only which row is off its pose. This measures that row again, for `#lastError` to put into words.
    this.#holds(this.#playback.postureAt(trajectory, timesS[offPose]), rows[offPose]);
    const cause = `the tool is ${this.#lastError(rows[offPose])} off the path`;
    subject.findings.inPhase("path", move.phase, timesS[offPose], cause, required.waypointAt(rows[offPose]));
    return { isOnWaypoints: false };
  }

  /** The error that was last measured on a row, beyond the freedom of the tool's axes, in words. */
  #lastError(row: number): string {
    const [x, y, z, aboutX, aboutY, aboutZ] = this.#kinematicsAt(row).excess;
    return `${(1000 * Math.hypot(x, y, z)).toFixed(3)} mm and ${Math.hypot(aboutX, aboutY, aboutZ).toFixed(4)} rad`;
  }

  #largestError(): string {
    const { positionM, rotationRad } = this.meter;
    const isPosition = positionM > this.subject.kinematics.tolerance.positionM;
    return isPosition ? `${(1000 * positionM).toFixed(3)} mm` : `${rotationRad.toFixed(4)} rad`;
  }

  #checkBetweenWaypoints(pathMove: PathMove): void {
    const { required, subject } = this;
    const { move } = pathMove;
    const { trajectory } = move.phase;
    const [startS, endS] = spanOf(move);
    const { rows, timesS } = this.#everyRowOf(pathMove);
    const poses = required.posesAt(rows);
    // No move crosses free travel, so it has one tolerance throughout.
    const kinematics = this.#kinematicsAt(rows[0]);
    fillPoseTimes(timesS, poses, trajectory, kinematics, this.#playback);
    const rowTimesS = timesS.map((timeS) => timeS - startS);
    const missed = this.meter.measure(trajectory, [move.firstPoint, move.lastPoint], { poses, rowTimesS }, kinematics);
    // The meter looks between poses, so it does not watch a move that has only one.
    const standingS = pathMove.rows.length === 1 ? this.#leavesAt(pathMove, rows[0], startS, endS) : undefined;
    const timeS = missed === undefined ? standingS : timesS[missed];
    if (timeS === undefined) return;
    subject.findings.inPhase(
      "path",
      move.phase,
      timeS,
      `the tool leaves the path${standingS === undefined ? `, by at least ${this.#largestError()}` : ""}`,
      required.waypointAt(rows[missed ?? 0]),
    );
  }

  /** All rows of a move, with NaN for the times that the plan does not give. The row of a dwell comes twice. */
  #everyRowOf(pathMove: PathMove): { rows: number[]; timesS: Float64Array } {
    const rows: number[] = [];
    const timesS: number[] = [];
    pathMove.rows.forEach((listed, index) => {
      for (let row = Math.floor(rows.at(-1) ?? listed) + 1; row < listed; row++) {
        rows.push(row);
        timesS.push(NaN);
      }
      const dwell = this.dwells.of(pathMove, listed);
      rows.push(listed);
      timesS.push(dwell ? dwell.startS : pathMove.timesS[index]);
      if (!dwell) return;
      rows.push(listed);
      timesS.push(dwell.endS);
    });
    return { rows, timesS: new Float64Array(timesS) };
  }

  #reportListedPosture({ move, rows, timesS }: PathMove, index: number): void {
    const at = Math.min(index, rows.length - 1);
    const cause = "the posture that is listed for the waypoint is not the one in which the arm passes it";
    this.subject.findings.inPhase("claim", move.phase, timesS[at], cause, this.required.waypointAt(rows[at]));
  }
}
