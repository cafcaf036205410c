// Judges a place in a few milliseconds, on a thinned path and with a small effort.
import { POSE_SIZE, compose, readPose, unit, writePose, type Pose } from "../base/pose.js";
import { seededRandom } from "../base/random.js";
import type { Checkers } from "../collision/checker.js";
import { Kernel } from "../kinematics/kernel.js";
import { Kinematics } from "../kinematics/kinematics.js";
import { resample, type Course } from "../program/course.js";
import { AutoSearch, type SearchRules } from "../tracking/auto/autoSearch.js";
import { chooseSize, scaleSize } from "../tracking/auto/searchSize.js";
import { marginOf, withMargins } from "../tracking/margin.js";
import type { Job } from "../job/job.js";
import { movePoses } from "./region.js";
import { thinnedRows } from "./thinning.js";

export interface Estimate {
  /** Absent where the path cannot be tracked. */
  reconfigurations?: number;
  /** Lower is better. It falls as a place gets nearer to being in reach, and then to needing one break fewer. */
  score: number;
  /** The joints' weighted travel. */
  travel?: number;
}

export interface Question {
  /** Past this many breaks, the path counts as stuck. */
  maxBreaks?: number;
  /** Seeks the least motion. */
  withTravel?: boolean;
  /** Keeps the job's own tolerance, and no looser one. */
  isExact?: boolean;
  /** Takes several times the effort, where the arm is redundant. */
  isThorough?: boolean;
  /** An index into `SLACKS_RAD`. */
  slack?: number;
}

/** The scores from which a path has a pose out of reach, or is stuck between poses. */
export const SCORES = { outOfReach: 2e6, stuck: 1e6 };

/** How far the stops are moved out, in radians, to see how near a place is to needing one break fewer. */
export const SLACKS_RAD = [0, 0.02, 0.045, 0.08, 0.12, 0.18, 0.25, 0.35, 0.5];

/** Long steps take few iterations only under a loose tolerance. */
const LOOSE = { positionM: 0.002, rotationRad: 0.02 };
const THIN_STEP = { distanceM: 0.024, turnRad: 0.1 };
const THOROUGH_TIMES = 3;
const PROBES = 16;
const MAX_LEARNT_PROBES = 24;
const PROBE_SEEDS = 32;
const SEEDS_AT_ONCE = 4;

export class Estimator {
  /** The thinned courses. */
  readonly courses: Course[];
  readonly #kinematics: Kinematics;
  readonly #kernel: Kernel;
  /** For each of `SLACKS_RAD`, and then the job's own. */
  readonly #arms: { kinematics: Kinematics; kernel: Kernel }[];
  readonly #rules: SearchRules;
  /** The poses that are tried first. One that rules a place out moves to the front. */
  readonly #probes: Pose[];
  readonly #seeds: Float32Array;
  readonly #target = new Float64Array(POSE_SIZE);

  constructor(
    courses: Course[],
    private readonly job: Job,
    private readonly checkpoint: () => void,
  ) {
    const { chain, tolerance } = job.withRequiredMargin;
    const loose = {
      positionM: Math.max(tolerance.positionM, LOOSE.positionM),
      rotationRad: Math.max(tolerance.rotationRad, LOOSE.rotationRad),
    };
    this.#kinematics = new Kinematics(chain, { ...tolerance, ...loose });
    this.#kernel = new Kernel(this.#kinematics, job);
    this.#arms = SLACKS_RAD.map((slackRad) => {
      const kinematics = withMargins(
        this.#kinematics,
        chain.joints.map((joint) => -marginOf(joint, slackRad)),
      );
      return { kinematics, kernel: new Kernel(kinematics, job) };
    });
    this.#arms.push({ kinematics: job.withRequiredMargin, kernel: new Kernel(job.withRequiredMargin, job) });
    this.courses = courses.map((course) => resample(course, thinnedRows(course, THIN_STEP)));
    const { noBreak = [], retractDirection } = job.settings;
    this.#rules = { size: chooseSize(this.#kernel, job.withRequiredMargin), noBreak, away: unit(retractDirection) };
    const rows = this.courses.flatMap(({ poses, timesS }) => Array.from(timesS, (_, row) => ({ poses, row })));
    const count = Math.min(PROBES, rows.length);
    this.#probes = Array.from({ length: count }, (_, probe) => {
      const { poses, row } = rows[Math.round((probe * (rows.length - 1)) / Math.max(1, count - 1))];
      return readPose(poses, row);
    });
    this.#seeds = this.#kernel.space.randomPostures(PROBE_SEEDS, seededRandom(job.seed));
  }

  /** A measure of the work done that is the same on every machine. */
  get effort(): number {
    return this.#arms.reduce((sum, { kernel }) => sum + kernel.iterations, this.#kernel.iterations);
  }

  get isRedundant(): boolean {
    return this.#rules.size.isRedundant;
  }

  /** How far, in metres, the probes are missed in sum. With `isQuick`, the first miss is enough. */
  missM(move: Pose, isQuick: boolean): number {
    const kernel = this.#kernel;
    let sumM = 0;
    for (const [index, probe] of this.#probes.entries()) {
      writePose(this.#target, 0, compose(move, probe));
      let misfit = Infinity;
      for (
        let at = 0, size = SEEDS_AT_ONCE * kernel.dof;
        at < this.#seeds.length && misfit > kernel.acceptedMisfit;
        at += size
      )
        misfit = Math.min(misfit, ...kernel.solve(this.#seeds.slice(at, at + size), this.#target, 0));
      if (misfit <= kernel.acceptedMisfit) continue;
      sumM += misfit * this.#kinematics.tolerance.positionM;
      if (!isQuick) continue;
      this.#probes.unshift(...this.#probes.splice(index, 1));
      break;
    }
    return sumM;
  }

  /** For a place whose probes are in reach. */
  estimate(
    move: Pose,
    checkers: Checkers | undefined,
    { maxBreaks = Infinity, withTravel = false, slack = 0, isExact, isThorough }: Question,
  ): Estimate {
    const { kinematics, kernel } = this.#arms[isExact ? SLACKS_RAD.length : slack];
    const workspace = { ...this.job, kinematics, checkers, checkpoint: this.checkpoint };
    const rules = isThorough ? { ...this.#rules, size: scaleSize(this.#rules.size, THOROUGH_TIMES) } : this.#rules;
    let [reconfigurations, remainder, travel] = [0, 0, 0];
    for (const [index, given] of this.courses.entries()) {
      const course = { ...given, poses: movePoses(move, given.poses, new Float64Array(given.poses.length)) };
      const search = new AutoSearch(kernel, course, workspace, rules);
      const outcome = search.estimate(maxBreaks - reconfigurations, withTravel);
      const lastRow = Math.max(1, course.timesS.length - 1);
      if ("row" in outcome) {
        const next = readPose(given.poses, Math.min(course.timesS.length - 1, outcome.row + 1));
        if (maxBreaks === Infinity && this.#probes.length < PROBES + MAX_LEARNT_PROBES) this.#probes.push(next);
        return { score: SCORES.stuck + this.courses.length - index - outcome.row / lastRow };
      }
      reconfigurations += outcome.breakRows.length;
      travel += outcome.travel;
      // The shorter the last segment, the nearer it is to vanishing.
      if (outcome.breakRows.length > 0) remainder = 1 - outcome.breakRows[outcome.breakRows.length - 1] / lastRow;
    }
    return { reconfigurations, score: reconfigurations + 0.9 * remainder, travel };
  }
}
