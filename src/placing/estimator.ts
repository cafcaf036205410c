// Estimates the reconfigurations at a place in a few milliseconds, by a small search of only some of the path's rows.
import { POSE_SIZE, compose, readPose, unit, writePose, type Pose } from "../base/pose.js";
import { seededRandom } from "../base/random.js";
import type { Checkers } from "../collision/checker.js";
import type { Job } from "../job/job.js";
import { Kernel } from "../kinematics/kernel.js";
import { Kinematics } from "../kinematics/kinematics.js";
import { kinematicsAt } from "../kinematics/ownFreedom.js";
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

interface Probe {
  pose: Pose;
  waypoint: number;
}

export class Estimator {
  /** The courses with only their sparse rows. */
  readonly courses: Course[];
  /** The arm with the loose tolerance, for each of `WIDENINGS_RAD`. */
  readonly #widened: Kinematics[];
  /** Each arm that has been used so far. Courses with tolerances of their own have arms of their own. */
  readonly #arms = new Map<Kinematics, Arm>();
  /** The rules for each course. */
  readonly #rules: SearchRules[];
  readonly #probes: Probe[];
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
    this.#widened = WIDENINGS_RAD.map((wideningRad) => {
      const margins = chain.joints.map((joint) => -marginOf(joint, wideningRad));
      return withMargins(loose, margins);
    });

    this.courses = courses.map((course) => resample(course, sparseRows(course, SPARSE_STEP)));
    const { noBreak = [], retractDirection } = job.settings;
    const rulesByKernel = new Map<Kernel, SearchRules>();
    this.#rules = courses.map(({ waypoints }) => {
      const { kernel } = this.#armAt(this.#widened[0], waypoints[0]);
      const exact = this.#armAt(job.withRequiredMargin, waypoints[0]).kinematics;
      const rules = rulesByKernel.get(kernel) ?? {
        size: chooseSize(kernel, exact),
        noBreak,
        away: unit(retractDirection),
      };
      rulesByKernel.set(kernel, rules);
      return rules;
    });
    const rows = this.courses.flatMap(({ poses, waypoints }) =>
      Array.from(waypoints, (waypoint, row) => ({ poses, row, waypoint })),
    );
    const count = Math.min(PROBES.spread, rows.length);
    this.#probes = Array.from({ length: count }, (_, probe) => {
      const { poses, row, waypoint } = rows[Math.round((probe * (rows.length - 1)) / Math.max(1, count - 1))];
      return { pose: readPose(poses, row), waypoint };
    });
    const { space } = this.#armAt(this.#widened[0], courses[0].waypoints[0]).kernel;
    this.#probeSeeds = space.randomPostures(PROBES.seeds, seededRandom(job.seed));
  }

  /** An arm within the freedom that the tool has at a waypoint. */
  #armAt(given: Kinematics, waypoint: number): Arm {
    const kinematics = kinematicsAt({ kinematics: given, freedomAt: this.job.freedomAt }, waypoint);
    const arm = this.#arms.get(kinematics) ?? { kinematics, kernel: new Kernel(kinematics, this.job) };
    this.#arms.set(kinematics, arm);
    return arm;
  }

  /** The iterations of inverse kinematics so far. They measure the work done alike on every machine. */
  get iterations(): number {
    return [...this.#arms.values()].reduce((sum, { kernel }) => sum + kernel.iterations, 0);
  }

  get isRedundant(): boolean {
    return this.#rules.some(({ size }) => size.isRedundant);
  }

  /** The sum of the distances by which the arm misses the probes, once they are moved. It is 0 if it reaches them all. */
  missM(move: Pose, stopsAtFirstMiss: boolean): number {
    const seeds = this.#probeSeeds;
    const batchLength = PROBES.seedsAtOnce * this.job.kinematics.dof;
    let sumM = 0;
    for (const [index, { pose, waypoint }] of this.#probes.entries()) {
      const { kernel, kinematics } = this.#armAt(this.#widened[0], waypoint);
      writePose(this.#target, 0, compose(move, pose));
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
    const arm = isExact ? this.job.withRequiredMargin : this.#widened[widening];
    let [reconfigurations, lastTrackShare, travel] = [0, 0, 0];
    for (const [index, given] of this.courses.entries()) {
      const [waypoint] = given.waypoints;
      const { kinematics, kernel } = this.#armAt(arm, waypoint);
      const workspace = { ...this.job, kinematics, checkers, checkpoint: this.checkpoint };
      const usual = this.#rules[index];
      const rules = isThorough ? { ...usual, size: scaleSize(usual.size, THOROUGH_SIZE_FACTOR) } : usual;
      const course = { ...given, poses: movePoses(move, given.poses, new Float64Array(given.poses.length)) };
      const outcome = new AutoSearch(kernel, course, workspace, rules).estimate(
        maxBreaks - reconfigurations,
        withTravel,
      );
      const lastRow = Math.max(1, course.timesS.length - 1);
      if ("row" in outcome) {
        const missed = readPose(given.poses, Math.min(course.timesS.length - 1, outcome.row + 1));
        if (maxBreaks === Infinity && this.#probes.length < PROBES.spread + PROBES.mostAdded)
          this.#probes.push({ pose: missed, waypoint });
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
