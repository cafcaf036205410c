// Checks that the tool is where the plan says it is: on each waypoint at its time, near the path between them, and at
// rest for each dwell.
import { POSE_SIZE, interpolatePose } from "../../base/pose.js";
import { PathErrorMeter } from "../../motion/pathError.js";
import { intervalAt } from "../../motion/spline.js";
import type { Trajectory } from "../../motion/trajectory.js";
import { stepLengthM } from "../../program/stepLength.js";
import type { Pass } from "./coverage.js";
import { SAME_TIME_S, isAtRest, spanOf } from "./moves.js";
import { Playback, sampleTimes } from "./playback.js";
import { fillPoseTimes } from "./poseTimes.js";
import type { Route } from "./route.js";
import type { Subject } from "./subject.js";

/** While the tool should stand still, each interval of the trajectory is sampled this often. More samples cost time. */
const SAMPLES_AT_REST = 8;

/**
 * How far a joint of a listed posture may be from the trajectory, in radians or metres. Timing rounds the motion within
 * the tolerance, which near a singularity moves the joints by much more than the tool.
 */
const MAX_POSTURE_OFFSET = 0.2;

/** A time for which the tool holds a row's pose, on the clock of the pass's own trajectory. */
export interface Dwell {
  pass: Pass;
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

  of(pass: Pass, row: number): Dwell | undefined {
    return this.#byRow.get(row)?.find((dwell) => dwell.pass === pass);
  }
}

export class Following {
  readonly dwells = new Dwells();
  /** It has the largest errors of all the passes so far. */
  readonly meter: PathErrorMeter;
  readonly #playback: Playback;
  readonly #target = new Float64Array(POSE_SIZE);

  constructor(
    private readonly subject: Subject,
    private readonly route: Route,
  ) {
    this.meter = new PathErrorMeter(subject.kinematics);
    this.#playback = new Playback(subject.kinematics.dof);
  }

  check(passes: readonly Pass[]): void {
    for (const pass of passes) {
      this.subject.checkpoint();
      this.#findDwells(pass);
      this.#checkPauses(pass);
      if (this.#checkWaypoints(pass)) this.#checkBetweenWaypoints(pass);
      this.#checkListedPostures(pass);
    }
    // A dwell at the end of one move may be kept by the next, so none is missed until all have been seen.
    for (const pass of passes) this.#checkDwells(pass);
  }

  /** Whether a posture holds the route's pose at a row, which may be a fraction. */
  #holds(posture: ArrayLike<number>, row: number): boolean {
    const { kinematics } = this.subject;
    if (Number.isInteger(row)) return kinematics.misfit(posture, this.route.poses, row) <= 1;
    interpolatePose(this.route.poses, Math.floor(row), row % 1, this.#target);
    return kinematics.misfit(posture, this.#target, 0) <= 1;
  }

  /** The first time between two others at which the tool does not hold a row's pose, if there is one. */
  #leavesAt({ move }: Pass, row: number, startS: number, endS: number): number | undefined {
    const { trajectory } = move.phase;
    for (const timeS of sampleTimes(trajectory, startS, endS, SAMPLES_AT_REST)) {
      if (!this.#holds(this.#playback.postureAt(trajectory, timeS), row)) return timeS;
    }
    return undefined;
  }

  /** A waypoint's time is the start of its dwell, except on the last waypoint of a move, where it is the end. */
  #findDwells(pass: Pass): void {
    const { rows, timesS } = pass;
    let freeFromS = timesS[0];
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const wantedS = Number.isInteger(row) ? this.route.restsS[row] / this.subject.cell.settings.speedScale : 0;
      freeFromS = Math.max(freeFromS, timesS[Math.max(0, index - 1)]);
      if (wantedS === 0) continue;
      const startS = index > 0 && index === rows.length - 1 ? timesS[index] - wantedS : timesS[index];
      const endS = startS + wantedS;
      const hasTime =
        startS >= freeFromS - SAME_TIME_S && endS <= (timesS[index + 1] ?? spanOf(pass.move)[1]) + SAME_TIME_S;
      if (!hasTime || this.#leavesAt(pass, row, startS, endS) !== undefined) continue;
      this.dwells.add(row, { pass, startS, endS, leavesS: this.#endOfRest(pass, row, endS) });
      freeFromS = endS;
    }
  }

  /** A rest goes on to the next point at which the arm stands still, if the tool holds the pose until then. */
  #endOfRest(pass: Pass, row: number, dwellEndS: number): number {
    const { trajectory } = pass.move.phase;
    const { times } = trajectory;
    let point = intervalAt(times, dwellEndS - SAME_TIME_S) + 1;
    while (point < pass.move.lastPoint && !isAtRest(trajectory, point) && this.#holds(trajectory.positions[point], row))
      point++;
    const stays = isAtRest(trajectory, point) && this.#leavesAt(pass, row, dwellEndS, times[point]) === undefined;
    return stays ? Math.max(dwellEndS, times[point]) : dwellEndS;
  }

  #checkDwells({ move, rows, timesS }: Pass): void {
    const { route, subject } = this;
    rows.forEach((row, index) => {
      if (!(route.restsS[row] > 0) || this.dwells.has(row)) return;
      const wantedS = route.restsS[row] / subject.cell.settings.speedScale;
      const cause = `the tool does not rest for ${Number(wantedS.toPrecision(4))} s, as the path asks`;
      subject.findings.inPhase("dwell", move.phase, timesS[index], cause, route.waypointAt(row));
    });
  }

  /** A timed path makes the tool rest by repeating a pose at a later time. */
  #checkPauses(pass: Pass): void {
    const { route, subject } = this;
    const { move, rows, timesS } = pass;
    if (subject.path.waypoints[0].timeS === undefined) return;
    for (let index = 1; index < rows.length; index++) {
      const row = rows[index];
      if (!Number.isInteger(row) || row !== rows[index - 1] + 1 || stepLengthM(route.poses, row - 1) > 0) continue;
      const [startS, endS] = [timesS[index - 1], timesS[index]];
      const wantedS = route.stepsS[row] / subject.cell.settings.speedScale;
      if (endS - startS >= wantedS - SAME_TIME_S && this.#leavesAt(pass, row, startS, endS) === undefined) continue;
      const cause = `the tool does not rest for ${Number(wantedS.toPrecision(4))} s, as the path asks`;
      subject.findings.inPhase("dwell", move.phase, startS, cause, route.waypointAt(row));
    }
  }

  /** Tells whether the tool is on each waypoint at its time. Events and a resumed job rely on those times. */
  #checkWaypoints(pass: Pass): boolean {
    const { phase } = pass.move;
    const { rows, timesS } = pass;
    for (let index = 0; index < rows.length; index++) {
      if (index % 1024 === 1023) this.subject.checkpoint();
      if (this.#holds(this.#playback.postureAt(phase.trajectory, timesS[index]), rows[index])) continue;
      const cause = `the tool is ${this.#lastError()} off the path`;
      this.subject.findings.inPhase("path", phase, timesS[index], cause, this.route.waypointAt(rows[index]));
      return false;
    }
    return true;
  }

  /** The error that was last measured, beyond the freedom of the tool's axes, in words. */
  #lastError(): string {
    const [x, y, z, aboutX, aboutY, aboutZ] = this.subject.kinematics.excess;
    return `${(1000 * Math.hypot(x, y, z)).toFixed(3)} mm and ${Math.hypot(aboutX, aboutY, aboutZ).toFixed(4)} rad`;
  }

  #checkBetweenWaypoints(pass: Pass): void {
    const { route, subject } = this;
    const { move } = pass;
    const { trajectory } = move.phase;
    const [startS, endS] = spanOf(move);
    const { rows, timesS } = this.#everyRowOf(pass);
    const poses = new Float64Array(rows.length * POSE_SIZE);
    rows.forEach((row, index) => interpolatePose(route.poses, Math.floor(row), row % 1, poses, index));
    fillPoseTimes(timesS, poses, trajectory, subject.kinematics, this.#playback);
    const rowTimesS = timesS.map((timeS) => timeS - startS);
    const missed = this.meter.measure(trajectory, [move.firstPoint, move.lastPoint], { poses, rowTimesS });
    // The meter looks between poses, so it does not watch a move that has only one.
    const standingS = pass.rows.length === 1 ? this.#leavesAt(pass, rows[0], startS, endS) : undefined;
    const timeS = missed === undefined ? standingS : timesS[missed];
    if (timeS === undefined) return;
    subject.findings.inPhase(
      "path",
      move.phase,
      timeS,
      "the tool leaves the path",
      route.waypointAt(rows[missed ?? 0]),
    );
  }

  /** All rows of a pass, with NaN for the times that the plan does not give. The row of a dwell comes twice. */
  #everyRowOf(pass: Pass): { rows: number[]; timesS: Float64Array } {
    const rows: number[] = [];
    const timesS: number[] = [];
    pass.rows.forEach((listed, index) => {
      for (let row = Math.floor(rows.at(-1) ?? listed) + 1; row < listed; row++) {
        rows.push(row);
        timesS.push(NaN);
      }
      const dwell = this.dwells.of(pass, listed);
      for (const timeS of dwell ? [dwell.startS, dwell.endS] : [pass.timesS[index]]) {
        rows.push(listed);
        timesS.push(timeS);
      }
    });
    return { rows, timesS: Float64Array.from(timesS) };
  }

  /** A segment's `waypointPositions` are written out for analysis, and must be postures of the motion that runs. */
  #checkListedPostures({ move: { phase }, rows, timesS }: Pass): void {
    const { route, subject } = this;
    const postures = phase.segment?.waypointPositions;
    if (!postures) return;
    for (let index = 0; index < Math.max(rows.length, postures.length); index++) {
      const at = Math.min(index, rows.length - 1);
      if (index === at && postures[at] && this.#agrees(postures[at], phase.trajectory, timesS[at], rows[at])) continue;
      const cause = "the posture that is listed for the waypoint is not the one in which the arm passes it";
      subject.findings.inPhase("claim", phase, timesS[at], cause, route.waypointAt(rows[at]));
      return;
    }
  }

  #agrees(listed: readonly number[], trajectory: Trajectory, timeS: number, row: number): boolean {
    const passing = this.#playback.postureAt(trajectory, timeS);
    if (listed.length !== passing.length) return false;
    for (let j = 0; j < listed.length; j++) if (!(Math.abs(listed[j] - passing[j]) <= MAX_POSTURE_OFFSET)) return false;
    return this.#holds(listed, row);
  }
}
