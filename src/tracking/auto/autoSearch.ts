import { IkLinkError } from "../../base/errors.js";
import type { Vector3 } from "../../base/pose.js";
import { seededRandom } from "../../base/random.js";
import type { Kernel } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import { isInRapid, markRapids } from "../../program/rapids.js";
import { blockedSteps } from "../blockedSteps.js";
import { polishLeaps } from "../polish.js";
import { countStrokeBreaks, postureOf, type Track, type Workspace } from "../problem.js";
import { unwoundFrom } from "../trackBuilder.js";
import { glanceAt, hasty, scaleEffort, type Effort } from "./effort.js";
import type { Descent } from "./front.js";
import { Gaps, type GapModel } from "./gaps.js";
import type { Impasse } from "./impasse.js";
import { Leaps } from "./leaps.js";
import { breakRowsOf, replay } from "./replay.js";
import { Sampler } from "./sampling.js";
import { Break, Care, Sweep, type SweepSettings } from "./sweep.js";

export interface SearchRules {
  effort: Effort;
  /** Pairs of waypoints between which no segment may end. */
  noBreak: readonly (readonly [number, number])[];
  /** The tool's direction away from the work, in its own frame. */
  away: Vector3;
  /** The posture, holding the first pose, that the motion must start in. */
  start?: readonly number[];
  /** The motions that only count are not checked between the rows that their sweep solved, for linking will replace them. */
  isProvisional?: boolean;
}

export interface LinkRequest {
  gapModel: GapModel;
  /** A motion whose count is to be matched or beaten. */
  known: readonly Track[];
  /** Where the arm comes from. */
  arm?: readonly number[];
  /** The course that the arm travels on to. */
  next?: Course;
  /** Each round draws other random numbers. */
  round: number;
  /** A multiple of the standard effort. */
  effortFactor: number;
}

/** Counting takes less than the full effort, since linking follows and may still find a lower count. */
const COUNT_FACTOR = 2 / 3;

/** So does linking's first try, which mostly matches the count. */
const FIRST_LINK_FACTOR = 0.6;

/** The count of a redundant arm may well be one too high if its last segment has less than this share of the rows. Then there is no such try. */
const CLOSE_SHARE = 0.1;

/** Breaks offered per segment while linking. */
const OFFERS_PER_SEGMENT = 10;

/** Rows on either side of a fault that a sweep has missed, on which the next ones take more care. */
const CARE_REACH_ROWS = 18;
/** After this many motions that fail between the checked rows no row is leapt over, and then each is checked all the way. */
const MAX_LEAPING_SWEEPS = 3;
const MAX_LAZY_SWEEPS = 5;

/** The tuned search of one course. It remembers, from one sweep to the next, where faults hide between rows. */
export class AutoSearch {
  readonly #anywhere: Uint8Array;
  readonly #onWaypoints: Uint8Array;
  readonly #care: Uint8Array;
  #leapsOfCourse?: Leaps;
  #breakable: Uint8Array;
  #sweeps = 0;

  constructor(
    private readonly kernel: Kernel,
    readonly course: Course,
    private readonly workspace: Workspace,
    readonly rules: SearchRules,
  ) {
    this.#anywhere = new Uint8Array(course.waypoints.length).map((_, row) => {
      const waypoint = course.waypoints[row];
      const isKeptWhole = rules.noBreak.some(([first, last]) => first < waypoint && waypoint < last);
      if (isKeptWhole && !isInRapid(course, row)) return Break.FORBIDDEN;
      return Number.isInteger(waypoint) ? Break.ON_WAYPOINT : Break.INSIDE_STEP;
    });
    this.#onWaypoints = this.#anywhere.map((kind) => (kind === Break.ON_WAYPOINT ? kind : Break.FORBIDDEN));
    this.#breakable = this.#onWaypoints;
    this.#care = new Uint8Array(course.waypoints.length);
  }

  get #leaps(): Leaps {
    return (this.#leapsOfCourse ??= new Leaps(this.course));
  }

  /** A motion without a break, if a small effort finds one. With `withKeepers`, it moves the joints least. */
  quickSearch(withKeepers: boolean): Track[] | undefined {
    const outcome = this.#search({ ...glanceAt(this.rules.effort), withKeepers, maxBreaks: 0 }, 0);
    return Array.isArray(outcome) ? outcome : undefined;
  }

  /**
   * A motion with the fewest breaks of strokes, which fall on input waypoints unless that costs one.
   * It changes posture in rapids where that takes it farther.
   */
  fewest(): Track[] | Impasse {
    const { course, rules } = this;
    const glance = this.quickSearch(false);
    if (glance) return glance;
    const rapidMarks = course.rapids && markRapids(course, rules.away);
    const counting = { ...scaleEffort(rules.effort, COUNT_FACTOR), withKeepers: false, rapidMarks };
    const onWaypoints = this.#search({ ...counting, maxBreaks: Infinity }, 0);
    const breaks = Array.isArray(onWaypoints) ? countStrokeBreaks(onWaypoints) : Infinity;
    if (breaks === 0 || !this.#anywhere.includes(Break.INSIDE_STEP)) return onWaypoints;
    this.#breakable = this.#anywhere;
    const anywhere = this.#search({ ...counting, maxBreaks: breaks - 1 }, 0);
    if (Array.isArray(anywhere) || !Array.isArray(onWaypoints)) return anywhere;
    this.#breakable = this.#onWaypoints;
    return onWaypoints;
  }

  /**
   * The rows at which a small effort breaks strokes, with nothing checked between the rows. With `withTravel`, it also
   * gives the least weighted travel of the joints that it finds.
   */
  estimate(maxBreaks: number, withTravel: boolean): { breakRows: number[]; travel: number } | Impasse {
    const { kernel, course, workspace, rules } = this;
    const rapidMarks = course.rapids && markRapids(course, rules.away);
    const effort = hasty(rules.effort);
    const settings = {
      ...effort,
      isHasty: true,
      withKeepers: withTravel,
      maxBreaks,
      rapidMarks,
      breakable: this.#anywhere,
      care: this.#care,
      leaps: this.#leaps,
    };
    const outcome = new Sweep(kernel, course, workspace, settings, seededRandom(workspace.seed)).run();
    if ("row" in outcome) return outcome;
    const weights = workspace.preferences?.weights ?? kernel.space.metric;
    let travel = 0;
    for (const {
      track: { positions },
    } of withTravel ? replay(kernel, course, this.#leaps, outcome) : []) {
      for (let at = kernel.dof; at < positions.length; at++)
        travel += weights[at % kernel.dof] * Math.abs(positions[at] - positions[at - kernel.dof]);
    }
    return { breakRows: breakRowsOf(outcome).filter((row) => !isInRapid(course, row)), travel };
  }

  /** The search of a part of the course, which is known to be covered by `tracks`. */
  ofPart(part: Course, tracks: readonly Track[], isFirst: boolean): AutoSearch {
    const { kernel, workspace, rules } = this;
    const search = new AutoSearch(kernel, part, workspace, { ...rules, start: isFirst ? rules.start : undefined });
    if (tracks.slice(1).some(({ waypoints }) => !Number.isInteger(waypoints[0]))) search.#breakable = search.#anywhere;
    return search;
  }

  /** The same search for an arm with other limits. */
  on(kernel: Kernel, workspace: Workspace): AutoSearch {
    const search = new AutoSearch(kernel, this.course, workspace, this.rules);
    search.#breakable = this.#breakable;
    search.#leapsOfCourse = this.#leapsOfCourse;
    search.#care.set(this.#care);
    return search;
  }

  /** A motion whose breaks and postures are chosen for the least time. It may have more or fewer breaks than expected. */
  link({ gapModel, known, arm, next, round, effortFactor }: LinkRequest): Track[] | undefined {
    const { kernel, workspace } = this;
    const expectedBreaks = known.length - 1;
    const gapsOf = (course: Course): Gaps => new Gaps(kernel, course, workspace.checkers?.moving, gapModel);
    const startsOf = ({ poses }: Course): Float32Array =>
      new Sampler(kernel, poses, workspace.checkers?.working).sample(
        0,
        this.rules.effort.sample,
        seededRandom(workspace.seed, round),
      );
    const onward = next && gapsOf(next).ends(startsOf(next), 0);
    const everyRows = this.course.waypoints.length / (expectedBreaks + 1) / OFFERS_PER_SEGMENT;
    const barred = gapModel.barred.length > 0;
    // A barred gap may cost a break, and then every break needs its choice of places.
    const linking = {
      gaps: gapsOf(this.course),
      everyRows,
      expectedBreaks: barred ? Infinity : expectedBreaks,
      arm,
      onward,
    };
    const maxBreaks = barred ? Infinity : expectedBreaks;
    const linkWith = (factor: number, knownStarts?: number[][]): Track[] | undefined => {
      const effort = scaleEffort(this.rules.effort, factor);
      const outcome = this.#search(
        { ...effort, withKeepers: true, maxBreaks, linking: { ...linking, knownStarts } },
        round,
      );
      return Array.isArray(outcome) ? outcome : undefined;
    };
    const starts = known.map((track) => postureOf(track, 0));
    const isClose =
      this.rules.effort.redundant &&
      expectedBreaks > 0 &&
      known[expectedBreaks].timesS.length < CLOSE_SHARE * this.course.timesS.length;
    return (!barred && !isClose && effortFactor === 1 && linkWith(FIRST_LINK_FACTOR, starts)) || linkWith(effortFactor);
  }

  /** Polished, collision-free tracks that cover the course, or else the place past which the sweep did not get. */
  #search(settings: Omit<SweepSettings, "breakable" | "care" | "leaps" | "start">, round: number): Track[] | Impasse {
    const { kernel, course, workspace } = this;
    const rules = { breakable: this.#breakable, care: this.#care, leaps: this.#leaps, start: this.rules.start };
    for (let attempt = 1; attempt <= MAX_LAZY_SWEEPS + 1; attempt++) {
      const random = seededRandom(workspace.seed, round, this.#sweeps++);
      const outcome = new Sweep(kernel, course, workspace, { ...settings, ...rules }, random).run();
      if (!("lineage" in outcome)) return outcome;
      const isRaw = this.rules.isProvisional && !settings.withKeepers;
      const tracks = isRaw
        ? replay(kernel, course, this.#leaps, outcome).map(({ track }) => track)
        : this.#finish(outcome);
      if (tracks) return tracks;
      if (attempt === MAX_LEAPING_SWEEPS) this.#takeCare(Care.SOLVED, 0, Infinity);
      if (attempt === MAX_LAZY_SWEEPS) this.#takeCare(Care.SWEPT, 0, Infinity);
    }
    throw new IkLinkError("INTERNAL_ERROR", "The search's motion collides although every step of it was checked.");
  }

  /** Retraces and polishes a sweep's motion. If it fails between the checked rows, marks those rows instead. */
  #finish(outcome: Descent): Track[] | undefined {
    const { kernel, course, workspace } = this;
    const { start } = this.rules;
    let isSound = true;
    const tracks = replay(kernel, course, this.#leaps, outcome).map(({ track, rows, leapt }, index) => {
      const mark = (care: number, steps: number[]): void => {
        for (const step of steps) this.#takeCare(care, rows[step] - CARE_REACH_ROWS, rows[step] + CARE_REACH_ROWS);
        isSound &&= steps.length === 0;
      };
      const isGiven = index === 0 && start !== undefined;
      const raw = isGiven ? startingIn(track, start, kernel) : track;
      const { polished, faults } = polishLeaps(raw, workspace, isGiven, leapt);
      mark(Care.SOLVED, faults);
      const blocked = blockedSteps(polished, workspace);
      if (blocked.length === 0) return polished;
      // Polishing alone may have spoilt a motion that skirts an obstacle. It can stay as it was if each row was solved.
      const isSolved = rows.every((row) => this.#care[Math.ceil(row)] > Care.NONE);
      mark(Care.SWEPT, isSolved ? blockedSteps(raw, workspace) : blocked);
      return raw;
    });
    return isSound ? tracks : undefined;
  }

  #takeCare(care: number, fromRow: number, toRow: number): void {
    const cares = this.#care;
    for (let row = Math.max(0, Math.floor(fromRow)); row < Math.min(toRow, cares.length); row++)
      cares[row] = Math.max(cares[row], care);
  }
}

/** The track with its rounded, wrapped first posture put back to the one that was given. */
function startingIn(track: Track, start: readonly number[], kernel: Kernel): Track {
  const { positions } = unwoundFrom(track, start, kernel.space);
  positions.set(start);
  return { ...track, positions };
}
