// Estimates the reconfigurations at a place in a few milliseconds, by a small search of only some of the path's rows.
import { POSE_SIZE, compose, readPose, unit, writePose, type Pose } from "../base/pose.js";
import { seededRandom } from "../base/random.js";
import type { Checkers } from "../collision/checker.js";
import type { Job } from "../job/job.js";
import { Kernel } from "../kinematics/kernel.js";
import { Kinematics } from "../kinematics/kinematics.js";
import { resample, type Course } from "../program/course.js";
import { AutoSearch, type SearchRules } from "../tracking/auto/autoSearch.js";
import { chooseSize, scaleSize } from "../tracking/auto/searchSize.js";
import { marginOf, withMargins } from "../tracking/margin.js";
import { movePoses } from "./region.js";
import { sparseRows } from "./sparseRows.js";

export interface Estimate {
  /** Absent where the path cannot be tracked. */
  reconfigurations?: number;
  /**
   * Lower is better. Where the path can be tracked, its whole part is the count, and its fraction falls as the place gets
   * nearer to needing one break fewer. Elsewhere it is one of `SCORES`, plus a measure of how badly the place fails.
   */
  score: number;
  /** The joints' weighted travel. */
  travel?: number;
}

export interface EstimateOptions {
  /** Past this many breaks, the path counts as stuck. */
  maxBreaks?: number;
  /** Seeks the motion with the least joint travel, and reports that. */
  withTravel?: boolean;
  /** Keeps the job's own tolerance, and no looser one. */
  isExact?: boolean;
  /** Makes the search of a redundant arm several times as large. */
  isThorough?: boolean;
  /** Widens the joint limits by the entry of `WIDENINGS_RAD` that has this index. */
  widening?: number;
}

/** The scores from which a path has a pose out of reach, or is stuck between poses. */
export const SCORES = { outOfReach: 2e6, stuck: 1e6 };

/**
 * A count alone gives a search no slope to follow. So a place is also tried with the joint limits widened by these
 * amounts. The less widening it takes to save a break, the nearer the place is to one that really does.
 */
export const WIDENINGS_RAD = [0, 0.02, 0.045, 0.08, 0.12, 0.18, 0.25, 0.35, 0.5];

/** The longest step between the rows that are kept. Longer ones are quicker, and hide more breaks. */
const SPARSE_STEP = { distanceM: 0.024, turnRad: 0.1 };

/** Such long steps take few iterations only under a tolerance that is at least this loose. */
const LOOSE_TOLERANCE = { positionM: 0.002, rotationRad: 0.02 };

const THOROUGH_SIZE_FACTOR = 3;

/**
 * Most places are out of reach, and a few poses of the path, the probes, show that far sooner than a search. They are
 * spread evenly at first, and a pose at which a search gets stuck is added. Each is tried from up to `seeds` postures.
 */
const PROBES = { spread: 16, mostAdded: 24, seeds: 32, seedsAtOnce: 4 };

interface Arm {
  kinematics: Kinematics;
  kernel: Kernel;
}

export class Estimator {
  /** The courses with only their sparse rows. */
  readonly courses: Course[];
  /** The arm with the loose tolerance, for each of `WIDENINGS_RAD`. */
  readonly #widenedArms: Arm[];
  readonly #exactArm: Arm;
  readonly #rules: SearchRules;
  readonly #probes: Pose[];
  readonly #probeSeeds: Float32Array;
  readonly #target = new Float64Array(POSE_SIZE);

  constructor(
    courses: Course[],
    private readonly job: Job,
    private readonly checkpoint: () => void,
  ) {
    const { chain, tolerance } = job.withRequiredMargin;
    const loose = new Kinematics(chain, {
      ...tolerance,
      positionM: Math.max(tolerance.positionM, LOOSE_TOLERANCE.positionM),
      rotationRad: Math.max(tolerance.rotationRad, LOOSE_TOLERANCE.rotationRad),
    });
    const armOf = (kinematics: Kinematics): Arm => ({ kinematics, kernel: new Kernel(kinematics, job) });
    this.#widenedArms = WIDENINGS_RAD.map((wideningRad) => {
      const margins = chain.joints.map((joint) => -marginOf(joint, wideningRad));
      return armOf(withMargins(loose, margins));
    });
    this.#exactArm = armOf(job.withRequiredMargin);
    const [{ kernel }] = this.#widenedArms;

    this.courses = courses.map((course) => resample(course, sparseRows(course, SPARSE_STEP)));
    const { noBreak = [], retractDirection } = job.settings;
    this.#rules = { size: chooseSize(kernel, job.withRequiredMargin), noBreak, away: unit(retractDirection) };
    const rows = this.courses.flatMap(({ poses, timesS }) => Array.from(timesS, (_, row) => ({ poses, row })));
    const count = Math.min(PROBES.spread, rows.length);
    this.#probes = Array.from({ length: count }, (_, probe) => {
      const { poses, row } = rows[Math.round((probe * (rows.length - 1)) / Math.max(1, count - 1))];
      return readPose(poses, row);
    });
    this.#probeSeeds = kernel.space.randomPostures(PROBES.seeds, seededRandom(job.seed));
  }

  /** The iterations of inverse kinematics so far. They measure the work done alike on every machine. */
  get iterations(): number {
    return [...this.#widenedArms, this.#exactArm].reduce((sum, { kernel }) => sum + kernel.iterations, 0);
  }

  get isRedundant(): boolean {
    return this.#rules.size.isRedundant;
  }

  /** The sum of the distances by which the arm misses the probes, once they are moved. It is 0 if it reaches them all. */
  missM(move: Pose, stopsAtFirstMiss: boolean): number {
    const [{ kernel, kinematics }] = this.#widenedArms;
    const seeds = this.#probeSeeds;
    const batchLength = PROBES.seedsAtOnce * kernel.dof;
    let sumM = 0;
    for (const [index, probe] of this.#probes.entries()) {
      writePose(this.#target, 0, compose(move, probe));
      let misfit = Infinity;
      for (let at = 0; at < seeds.length && misfit > kernel.acceptedMisfit; at += batchLength)
        misfit = Math.min(misfit, ...kernel.solve(seeds.slice(at, at + batchLength), this.#target, 0));
      if (misfit <= kernel.acceptedMisfit) continue;
      sumM += misfit * kinematics.tolerance.positionM;
      if (!stopsAtFirstMiss) continue;
      // A probe that has ruled out one place is likely to rule out the next, so it goes first.
      this.#probes.unshift(...this.#probes.splice(index, 1));
      break;
    }
    return sumM;
  }

  /** Searches the moved path. It is meant for a place whose probes are in reach. */
  estimate(move: Pose, checkers: Checkers | undefined, options: EstimateOptions): Estimate {
    const { maxBreaks = Infinity, withTravel = false, widening = 0, isExact, isThorough } = options;
    const { kinematics, kernel } = isExact ? this.#exactArm : this.#widenedArms[widening];
    const workspace = { ...this.job, kinematics, checkers, checkpoint: this.checkpoint };
    const rules = isThorough
      ? { ...this.#rules, size: scaleSize(this.#rules.size, THOROUGH_SIZE_FACTOR) }
      : this.#rules;
    let [reconfigurations, lastTrackShare, travel] = [0, 0, 0];
    for (const [index, given] of this.courses.entries()) {
      const course = { ...given, poses: movePoses(move, given.poses, new Float64Array(given.poses.length)) };
      const outcome = new AutoSearch(kernel, course, workspace, rules).estimate(
        maxBreaks - reconfigurations,
        withTravel,
      );
      const lastRow = Math.max(1, course.timesS.length - 1);
      if ("row" in outcome) {
        const missed = readPose(given.poses, Math.min(course.timesS.length - 1, outcome.row + 1));
        if (maxBreaks === Infinity && this.#probes.length < PROBES.spread + PROBES.mostAdded) this.#probes.push(missed);
        const coursesLeft = this.courses.length - index - outcome.row / lastRow;
        return { score: SCORES.stuck + coursesLeft };
      }
      reconfigurations += outcome.breakRows.length;
      travel += outcome.travel;
      if (outcome.breakRows.length > 0) lastTrackShare = 1 - outcome.breakRows[outcome.breakRows.length - 1] / lastRow;
    }
    // The shorter the last track is, the nearer it is to vanishing.
    return { reconfigurations, score: reconfigurations + 0.9 * lastTrackShare, travel };
  }
}
