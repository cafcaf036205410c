// The tuned search of one course. It runs passes (`searchPass.ts`) and checks the motion that each chooses.
//
// A pass skips rows and checks collisions only now and then, as most of its candidates are thrown away. So its motion is
// solved on every row and checked all the way afterwards. Where that shows a fault, the rows around it are marked for
// closer scrutiny, and the pass runs again. The marks are kept for every later search of the course.
import { IkLinkError } from "../../base/errors.js";
import type { Vector3 } from "../../base/pose.js";
import { seededRandom, type Random } from "../../base/random.js";
import type { Kernel } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import { isInRapid, markRapids } from "../../program/rapids.js";
import { reversedCourse } from "../../program/visits.js";
import { blockedSteps } from "../blockedSteps.js";
import { polishWithSkippedRows } from "../polish.js";
import { countStrokeBreaks, type Track, type Workspace } from "../problem.js";
import { unwoundFrom } from "../trackBuilder.js";
import type { DeadEnd } from "./deadEnd.js";
import { breakRowsOf, replay, type Replayed } from "./replay.js";
import { Break, Scrutiny, allowedBreaks } from "./rowRules.js";
import { RowSkipping } from "./rowSkipping.js";
import { Sampler } from "./sampling.js";
import { SearchPass, type Linking, type PassSettings } from "./searchPass.js";
import { estimatingSize, quickSize, scaleSize, type SearchSize } from "./searchSize.js";
import type { Arrival } from "./trackStarts.js";
import { TransitionCosts, type TransitionEnds, type TransitionModel } from "./transitionCosts.js";

export interface SearchRules {
  size: SearchSize;
  /** Pairs of waypoints between which no track may end. */
  noBreak: readonly (readonly [number, number])[];
  /** The tool's direction away from the work, in its own frame. */
  away: Vector3;
  /** The posture that the motion must start in. It holds the first pose. */
  start?: readonly number[];
}

export interface LinkRequest extends Omit<Arrival, "comesFrom"> {
  transitionModel: TransitionModel;
  /** The breaks of the best motion so far, which linking should match or beat. */
  knownBreaks: number;
  /** The postures in which the next course could start, with what each costs from there on. */
  nextStarts?: TransitionEnds;
  /** Each value draws other random numbers. */
  randomStream: number;
  /** A multiple of the usual search size. */
  sizeFactor: number;
}

/** While linking, a break is offered about this many times along each track. More offers place it better, and cost samples. */
const OFFERS_PER_TRACK = 10;

/**
 * The shares of the usual size with which a course is linked. Counting has shown that there is a way, and linking only
 * looks for a cheaper one. The full size would save about 1% more of the joints' motion, and no cycle time. An easy course
 * is one on which the quick search found a motion without a break.
 */
const LINKING_SHARES = { usual: 0.75, easy: 0.5 };

/** A fault raises the scrutiny of this many rows on either side. With fewer, the next motion often fails just beside it. */
const SCRUTINY_REACH_ROWS = 18;

/** The same for the slow check of whole steps. What fits between two rows is small, so it lies near the fault. */
const CHECKED_STEPS_REACH_ROWS = 3;

/**
 * After this many passes whose motions had faults, no row of the course is skipped any more. After the second number,
 * every step is checked for collisions too. That is slow, but its motion cannot fail.
 */
const FAILED_PASSES = { beforeSolvingAll: 3, beforeCheckingAll: 7 };

export class AutoSearch {
  /** A `Break` for each row: all that the rules allow, and only those on input waypoints. */
  readonly #breaksAnywhere: Uint8Array;
  readonly #breaksOnWaypoints: Uint8Array;
  /** Set once breaking between waypoints has been found to save a break. */
  #breaksBetweenWaypoints = false;
  /** A `Scrutiny` for each row. */
  readonly #scrutiny: Uint8Array;
  #skippingIfKnown?: RowSkipping;
  #passes = 0;
  /** The quick search has found a motion without a break. */
  #isEasy = false;
  /** Set once a pass that had narrowed to one posture has got stuck. */
  #needsAllPostures = false;

  constructor(
    private readonly kernel: Kernel,
    readonly course: Course,
    private readonly workspace: Workspace,
    readonly rules: SearchRules,
  ) {
    this.#breaksAnywhere = allowedBreaks(course, rules.noBreak);
    this.#breaksOnWaypoints = this.#breaksAnywhere.map((kind) => (kind === Break.ON_WAYPOINT ? kind : Break.FORBIDDEN));
    this.#scrutiny = new Uint8Array(course.waypoints.length).fill(Scrutiny.MAY_SKIP);
  }

  get #skipping(): RowSkipping {
    return (this.#skippingIfKnown ??= new RowSkipping(this.course));
  }

  /** A motion without a break, if a small search finds one. With `keepsCheapest`, it is the one that moves the joints least. */
  quickSearch(keepsCheapest: boolean): Track[] | undefined {
    const outcome = this.#search({ size: quickSize(this.rules.size), keepsCheapest, maxBreaks: 0 }, 0);
    return Array.isArray(outcome) ? outcome : undefined;
  }

  /**
   * A motion with the fewest breaks inside strokes. They fall on input waypoints, unless that costs a break. The arm also
   * changes posture in rapids, where that takes it farther.
   */
  fewestBreaks(): Track[] | DeadEnd {
    const { course, rules } = this;
    const unbroken = this.quickSearch(false);
    this.#isEasy = unbroken !== undefined;
    if (unbroken) return unbroken;

    const counting = {
      size: rules.size,
      keepsCheapest: false,
      rapidMarks: course.rapids && markRapids(course, rules.away),
    };
    const onWaypoints = this.#search({ ...counting, maxBreaks: Infinity }, 0);
    const breaks = Array.isArray(onWaypoints) ? countStrokeBreaks(onWaypoints) : Infinity;
    if (breaks === 0 || !this.#breaksAnywhere.includes(Break.BETWEEN_WAYPOINTS)) return onWaypoints;

    this.#breaksBetweenWaypoints = true;
    const anywhere = this.#search({ ...counting, maxBreaks: breaks - 1 }, 0);
    if (Array.isArray(anywhere) || !Array.isArray(onWaypoints)) return anywhere;
    this.#breaksBetweenWaypoints = false;
    return onWaypoints;
  }

  /**
   * A motion whose breaks and postures are chosen for the least cost. It has no more breaks than are known to be enough,
   * unless there are transitions to avoid, which may cost more.
   */
  link(request: LinkRequest): Track[] | undefined {
    const { transitionModel, knownBreaks, arm, goodStarts, mayStartIn, nextStarts } = request;
    const maxBreaks = transitionModel.avoided.length > 0 ? Infinity : knownBreaks;
    const linking = { ...this.#linking(this.course, request, maxBreaks), arm, goodStarts, mayStartIn, nextStarts };
    const settings = { size: this.#linkingSize(request), keepsCheapest: true, pushesOneWay: true, maxBreaks, linking };
    const outcome = this.#search(settings, request.randomStream);
    return Array.isArray(outcome) ? outcome : undefined;
  }

  /**
   * The postures in which the course could start, each with the cost of the best way from there to its end and on to
   * `nextStarts`. One pass runs the course backwards for that. Its motions are not checked, so the costs are estimates.
   */
  costedStarts(request: LinkRequest): TransitionEnds {
    const { kernel, workspace, rules } = this;
    const course = reversedCourse(this.course);
    const size = this.#linkingSize(request);
    const settings = {
      size,
      keepsCheapest: true,
      pushesOneWay: true,
      maxBreaks: request.knownBreaks,
      linking: { ...this.#linking(course, request, request.knownBreaks), comesFrom: request.nextStarts },
      breaks: (this.#breaksBetweenWaypoints ? this.#breaksAnywhere : this.#breaksOnWaypoints).toReversed(),
      scrutiny: new Uint8Array(course.waypoints.length).fill(Scrutiny.MAY_SKIP),
      skipping: new RowSkipping(course),
    };
    const random = seededRandom(workspace.seed, request.randomStream);
    const outcome = this.#runPass(course, settings, random);
    const transitions = new TransitionCosts(kernel, this.course, workspace.checkers, request.transitionModel);
    // Where the pass finds no way, nothing is known of the costs, and any start may be as good as another.
    if ("row" in outcome) {
      return transitions.ends(
        new Sampler(kernel, this.course, workspace.checkers).sample(0, rules.size.sample, random),
        0,
      );
    }
    const { postures, costs } = outcome.set;
    const starts = transitions.ends(postures, 0);
    return { ...starts, seconds: starts.seconds.map((seconds, index) => seconds + costs[index]) };
  }

  #linking(course: Course, { transitionModel, knownBreaks }: LinkRequest, expectedBreaks: number): Linking {
    return {
      transitions: new TransitionCosts(this.kernel, course, this.workspace.checkers, transitionModel),
      offerEveryRows: course.waypoints.length / (knownBreaks + 1) / OFFERS_PER_TRACK,
      expectedBreaks,
    };
  }

  #linkingSize({ sizeFactor }: LinkRequest): SearchSize {
    return scaleSize(this.rules.size, sizeFactor * (this.#isEasy ? LINKING_SHARES.easy : LINKING_SHARES.usual));
  }

  /**
   * For placing, which compares many places: the rows on which one small pass breaks strokes. Its motion is not checked.
   * With `withTravel`, this also gives the least weighted travel of the joints that the pass finds.
   */
  estimate(maxBreaks: number, withTravel: boolean): { breakRows: number[]; travel: number } | DeadEnd {
    const { kernel, course, workspace, rules } = this;
    const settings = {
      size: estimatingSize(rules.size),
      givesUpEarly: true,
      keepsCheapest: withTravel,
      maxBreaks,
      rapidMarks: course.rapids && markRapids(course, rules.away),
      breaks: this.#breaksAnywhere,
      scrutiny: this.#scrutiny,
      skipping: this.#skipping,
    };
    const outcome = this.#runPass(course, settings, seededRandom(workspace.seed));
    if ("row" in outcome) return outcome;
    const weights = workspace.preferences?.weights ?? kernel.space.metric;
    const tracks = withTravel ? replay(kernel, course, this.#skipping, outcome).map(({ track }) => track) : [];
    let travel = 0;
    for (const { positions } of tracks) {
      for (let at = kernel.dof; at < positions.length; at++)
        travel += weights[at % kernel.dof] * Math.abs(positions[at] - positions[at - kernel.dof]);
    }
    return { breakRows: breakRowsOf(outcome).filter((row) => !isInRapid(course, row)), travel };
  }

  /** A search of a part of the course, which `tracks` are known to cover. */
  ofPart(part: Course, tracks: readonly Track[], isFirst: boolean): AutoSearch {
    const { kernel, workspace, rules } = this;
    const search = new AutoSearch(kernel, part, workspace, { ...rules, start: isFirst ? rules.start : undefined });
    search.#breaksBetweenWaypoints = tracks.slice(1).some(({ waypoints }) => !Number.isInteger(waypoints[0]));
    return search;
  }

  /** The same search, with all that it has learnt, for the arm within other joint limits. */
  withArm(kernel: Kernel, workspace: Workspace): AutoSearch {
    const search = new AutoSearch(kernel, this.course, workspace, this.rules);
    search.#breaksBetweenWaypoints = this.#breaksBetweenWaypoints;
    search.#isEasy = this.#isEasy;
    search.#needsAllPostures = this.#needsAllPostures;
    search.#skippingIfKnown = this.#skippingIfKnown;
    search.#scrutiny.set(this.#scrutiny);
    return search;
  }

  /** Polished and collision-free tracks that cover the course, or else the place that a pass did not get past. */
  #search(
    wanted: Omit<PassSettings, "breaks" | "scrutiny" | "skipping" | "start">,
    randomStream: number,
  ): Track[] | DeadEnd {
    const { kernel, course, workspace } = this;
    const settings = {
      ...wanted,
      breaks: this.#breaksBetweenWaypoints ? this.#breaksAnywhere : this.#breaksOnWaypoints,
      scrutiny: this.#scrutiny,
      skipping: this.#skipping,
      start: this.rules.start,
    };
    for (let failed = 0; failed <= FAILED_PASSES.beforeCheckingAll; failed++) {
      if (failed === FAILED_PASSES.beforeSolvingAll) this.#raiseScrutiny(Scrutiny.SOLVE, 0, Infinity);
      if (failed === FAILED_PASSES.beforeCheckingAll) this.#raiseScrutiny(Scrutiny.CHECK_STEP, 0, Infinity);
      const random = seededRandom(workspace.seed, randomStream, this.#passes++);
      const outcome = this.#runPass(course, settings, random);
      if ("row" in outcome) return outcome;
      const tracks = replay(kernel, course, this.#skipping, outcome).map((replayed, index) =>
        this.#polishAndCheck(replayed, index === 0 ? this.rules.start : undefined),
      );
      if (tracks.every((track) => track !== undefined)) return tracks;
    }
    throw new IkLinkError("INTERNAL_ERROR", "The search's motion collides although every step of it was checked.");
  }

  /** A pass that is to make no break may narrow to one posture. If that posture gets stuck, the pass runs again with all. */
  #runPass(course: Course, settings: PassSettings, random: Random): ReturnType<SearchPass["run"]> {
    const mayNarrow = settings.maxBreaks === 0 && !this.#needsAllPostures;
    const pass = new SearchPass(this.kernel, course, this.workspace, { ...settings, mayNarrow }, random);
    const outcome = pass.run();
    if (!("row" in outcome && pass.hasNarrowed)) return outcome;
    this.#needsAllPostures = true;
    return this.#runPass(course, settings, random);
  }

  /** The finished track. If it has faults there is none, and the scrutiny around them is raised. */
  #polishAndCheck({ track, rows, skipped }: Replayed, start: readonly number[] | undefined): Track | undefined {
    const { workspace } = this;
    const raiseAround = (steps: number[], level: number, reachRows = SCRUTINY_REACH_ROWS): void => {
      for (const step of steps) this.#raiseScrutiny(level, rows[step] - reachRows, rows[step] + reachRows);
    };
    const unpolished = start ? startingIn(track, start, this.kernel) : track;
    const { polished, faults } = polishWithSkippedRows(unpolished, workspace, start !== undefined, skipped);
    raiseAround(faults, Scrutiny.SOLVE);
    const blocked = blockedSteps(polished, workspace);
    if (blocked.length === 0) return faults.length === 0 ? polished : undefined;

    // Polishing may have pushed a motion that skirts an obstacle into it. If no row was skipped, it can stay unpolished.
    const isSolvedThroughout = rows.every((row) => this.#scrutiny[Math.ceil(row)] > Scrutiny.MAY_SKIP);
    const stillBlocked = isSolvedThroughout ? blockedSteps(unpolished, workspace) : blocked;
    // To check every candidate's steps is slow, so it is done only where checking the rows has not been enough.
    raiseAround(
      stillBlocked.filter((step) => this.#scrutiny[Math.ceil(rows[step])] >= Scrutiny.CHECK_ROW),
      Scrutiny.CHECK_STEP,
      CHECKED_STEPS_REACH_ROWS,
    );
    raiseAround(stillBlocked, Scrutiny.CHECK_ROW);
    return faults.length === 0 && stillBlocked.length === 0 ? unpolished : undefined;
  }

  #raiseScrutiny(level: number, fromRow: number, toRow: number): void {
    const scrutiny = this.#scrutiny;
    for (let row = Math.max(0, Math.floor(fromRow)); row < Math.min(toRow, scrutiny.length); row++)
      scrutiny[row] = Math.max(scrutiny[row], level);
  }
}

/** The search rounds a given start to single precision, and wraps its continuous joints. This puts it back as it was given. */
function startingIn(track: Track, start: readonly number[], kernel: Kernel): Track {
  const { positions } = unwoundFrom(track, start, kernel.space);
  positions.set(start);
  return { ...track, positions };
}
