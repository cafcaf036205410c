// One pass of the search along a course.
//
// Making each track as long as possible gives the fewest breaks. So only the postures that the arm can reach without a
// new break decide the count. The pass carries that set forward until nothing is left of it, and then starts the next
// track from a fresh sample of that row.
//
// That puts each break as late as it can be, with the arm against a limit. When linking, the pass therefore carries a
// second set: the postures that can be reached with one break more. Every few rows, each of those is offered a transition
// from the first set, and takes it if that is cheaper than its way so far. When the first set dies out, the second takes
// its place, and its postures know their best breaks. This is the paper's dynamic programme, on two small sets.
import type { Random } from "../../base/random.js";
import type { Kernel } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import { RapidMark, isInRapid } from "../../program/rapids.js";
import { postureAt } from "../postures.js";
import { POSTURE_COST_EXTRA_S, postureCosts } from "../preferences.js";
import type { Workspace } from "../problem.js";
import type { DeadEnd } from "./deadEnd.js";
import { Propagator, type PropagatorSettings } from "./propagator.js";
import { indexOfCheapest, onlyCheapest, type ReachableSet, type SearchNode } from "./reachableSet.js";
import { Break, Scrutiny } from "./rowRules.js";
import { BLOCK_ROWS, SKIPS_PER_BLOCK } from "./rowSkipping.js";
import { Sampler } from "./sampling.js";
import { Staying } from "./staying.js";
import { TrackStarts, type Arrival } from "./trackStarts.js";
import type { TransitionCosts, TransitionEnds } from "./transitionCosts.js";

export interface PassSettings extends PropagatorSettings {
  /** A `Break` for each row. */
  breaks: Uint8Array;
  /** A `Scrutiny` for each row. */
  scrutiny: Uint8Array;
  /** The pass gives up when it needs more breaks than this. */
  maxBreaks: number;
  /** The posture that the first track must start in. */
  start?: readonly number[];
  /** With this, the breaks are placed for the least cost. Without it, they fall as late as they can. */
  linking?: Linking;
  /** Where the tool stays in one region, only the cheapest posture is carried on. That may lead to a needless dead end. */
  mayNarrow?: boolean;
  /** Reports a dead end without first trying a larger sample. */
  givesUpEarly?: boolean;
  /** A `RapidMark` for each row. With these, the arm changes posture in a rapid where that helps, which is not counted. */
  rapidMarks?: Uint8Array;
}

export interface Linking extends Arrival {
  transitions: TransitionCosts;
  /** Transitions are offered this many rows apart. */
  offerEveryRows: number;
  /** None is offered once there have been this many breaks, since the track is then expected to reach the end. */
  expectedBreaks: number;
  /** The postures in which the next course could start, with what each costs from there on. */
  nextStarts?: TransitionEnds;
}

/** The random seeds of a sample, as multiples of the usual number. */
const SEED_FACTORS = {
  /** For an offer of a break. Each of the many along a track adds to the second set, and so does the track's end. */
  offer: 1 / 8,
  /** For a last try before a row is called a dead end. */
  lastResort: 8,
};

/** The cost of being in a posture is added at most this many rows apart. More often is more exact, and slower. */
const POSTURE_COST_ROWS = 18;

/** If a block raises the least cost by more than this, the cheapest way has died out. A lower value makes more offers. */
const LOST_WAY_S = 3;

const leastCost = ({ costs }: ReachableSet): number => costs[indexOfCheapest(costs)];

/** What can be reached on one row. */
interface Sets {
  /** The postures that need the fewest breaks so far. */
  fewest: ReachableSet;
  /** While linking, the postures that are reached with one break more. */
  oneMore?: ReachableSet;
}

/** How far one track got. */
interface Progress {
  reachesEnd: boolean;
  /** The set on the last row that it reached. It is absent if no posture was found to start in. */
  last?: ReachableSet;
  /** The sets on the last row after its start on which it may end. */
  lastBreakable?: Sets;
  /** The marked rows of the last rapid that it passed, each with the set on that row or just before it. */
  inLastRapid: { row: number; set: ReachableSet }[];
}

export class SearchPass {
  /** Whether the pass has dropped all postures but the cheapest somewhere. */
  hasNarrowed = false;
  readonly #propagator: Propagator;
  readonly #starts: TrackStarts;
  readonly #lastRow: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly course: Course,
    private readonly workspace: Workspace,
    private readonly settings: PassSettings,
    random: Random,
  ) {
    const { checkers } = workspace;
    this.#lastRow = course.timesS.length - 1;
    this.#propagator = new Propagator(kernel, course, checkers, settings, random);
    this.#starts = new TrackStarts(
      kernel,
      new Sampler(kernel, course, checkers),
      this.#propagator,
      { sample: settings.size.sample, lastRow: this.#lastRow, transitions: settings.linking?.transitions },
      random,
    );
  }

  /**
   * The last posture of the cheapest motion along the whole course, with the set that it is one of. Or else the place that
   * the pass did not get past.
   */
  run(): (SearchNode & { set: ReachableSet }) | DeadEnd {
    const { course, settings } = this;
    // The sets in which the track before ended. The first track has none.
    let before: Sets | undefined;
    for (let breaks = 0; ;) {
      const mayBreak = breaks < settings.maxBreaks;
      let progress = this.#followTrack(before, breaks, before?.oneMore ? SEED_FACTORS.offer : 1);
      const isStuckAtOnce = !progress.reachesEnd && !progress.lastBreakable;
      if (isStuckAtOnce && mayBreak && !settings.givesUpEarly)
        progress = this.#followTrack(before, breaks, SEED_FACTORS.lastResort);
      for (let better = this.#restartInRapid(progress); better; better = this.#restartInRapid(progress))
        ({ before, progress } = better);

      const { reachesEnd, last, lastBreakable } = progress;
      if (reachesEnd && last) return { history: last.history, index: this.#bestLastPosture(last), set: last };
      const isUncounted = settings.rapidMarks && lastBreakable && isInRapid(course, lastBreakable.fewest.history.row);
      if (!lastBreakable || !(mayBreak || isUncounted)) {
        const firstRow = before?.fewest.history.row ?? 0;
        const posture = last && postureAt(last.postures, 0, this.kernel.dof);
        return { course, firstRow, row: last?.history.row ?? firstRow, posture };
      }
      before = lastBreakable;
      if (!isUncounted) breaks++;
    }
  }

  /** For a track that is stuck, looks for one that starts afresh in the last rapid and gets farther. */
  #restartInRapid(stuck: Progress): { before: Sets; progress: Progress } | undefined {
    if (stuck.reachesEnd) return undefined;
    const lastRowOf = ({ last }: Progress): number => last?.history.row ?? 0;
    for (const { row, set } of stuck.inLastRapid) {
      const fewest = set.history.row === row ? set : this.#advance(set, row);
      if (!fewest) continue;
      const progress = this.#followTrack({ fewest }, 0, 1);
      if (lastRowOf(progress) > lastRowOf(stuck)) return { before: { fewest }, progress };
    }
    return undefined;
  }

  /** Starts a track on the row of `before`, or on the first row, and takes it as far as it goes, block by block. */
  #followTrack(before: Sets | undefined, breaks: number, seedFactor: number): Progress {
    const { breaks: breakable, linking, start } = this.settings;
    const first = before
      ? this.#starts.afterBreak(before.fewest, before.oneMore, seedFactor)
      : start
        ? this.#starts.given(start)
        : this.#starts.first(seedFactor, linking ?? {});
    const progress: Progress = { reachesEnd: false, last: first, inLastRapid: [] };
    if (!first) return progress;

    let sets: Sets = { fewest: first };
    let row = first.history.row;
    let [lastOfferRow, lastCostedRow] = [row, row];
    // A block that fails is taken again in smaller steps: first without skipping rows, and then one row at a time.
    let [noSkippingUntil, singleRowsUntil] = [0, 0];
    const staying = this.settings.mayNarrow ? new Staying(this.course, row) : undefined;
    let isNarrow = false;
    while (row < this.#lastRow) {
      this.workspace.checkpoint("tracking", row / this.#lastRow);
      const toRow =
        row < singleRowsUntil
          ? row + 1
          : this.#blockEnd(row, row < noSkippingUntil ? 0 : isNarrow ? SKIPS_PER_BLOCK.narrow : SKIPS_PER_BLOCK.usual);
      const fewest = this.#advance(sets.fewest, toRow);
      const hasSkipped = toRow - row > BLOCK_ROWS;
      if (hasSkipped && (!fewest || this.#propagator.wasNearSingularity)) {
        noSkippingUntil = toRow;
        continue;
      }
      if (!fewest) {
        if (toRow === row + 1) return progress;
        singleRowsUntil = toRow;
        continue;
      }

      // The cheapest way may die out long before the others do. Its last chance for a break is on the row before that.
      const mayOffer = linking && breaks < linking.expectedBreaks && breakable[row] !== Break.FORBIDDEN;
      if (mayOffer && leastCost(fewest) > leastCost(sets.fewest) + LOST_WAY_S && row > first.history.row) {
        if (toRow > row + 1) {
          if (hasSkipped) noSkippingUntil = toRow;
          else singleRowsUntil = toRow;
          continue;
        }
        sets.oneMore = this.#starts.afterBreak(sets.fewest, sets.oneMore, SEED_FACTORS.offer);
      }

      this.#noteRapidMarks(progress, sets.fewest, fewest);
      sets = { fewest, oneMore: sets.oneMore && this.#advance(sets.oneMore, toRow) };
      progress.last = fewest;
      row = toRow;
      if (linking && (row - lastCostedRow >= Math.min(POSTURE_COST_ROWS, this.#lastRow / 8) || row === this.#lastRow)) {
        this.#addPostureCosts(sets, row - lastCostedRow);
        lastCostedRow = row;
      }
      isNarrow = staying?.hasStayedUpTo(row) ?? false;
      if (isNarrow) {
        sets = { fewest: onlyCheapest(fewest, this.kernel.dof) };
        this.hasNarrowed = true;
      }
      if (breakable[row] === Break.FORBIDDEN || row === this.#lastRow) continue;
      if (linking && breaks < linking.expectedBreaks && row - lastOfferRow >= this.#offerSpacing(row, linking)) {
        sets.oneMore = this.#starts.afterBreak(fewest, sets.oneMore, SEED_FACTORS.offer);
        lastOfferRow = row;
      }
      progress.lastBreakable = sets;
    }
    return { ...progress, reachesEnd: true };
  }

  #advance(set: ReachableSet, toRow: number): ReachableSet | undefined {
    const checksEveryStep = this.settings.scrutiny
      .subarray(set.history.row + 1, toRow + 1)
      .includes(Scrutiny.CHECK_STEP);
    return this.#propagator.advance(set, toRow, checksEveryStep);
  }

  /** The end of the block that starts on a row. If possible, it is a row on which a track may end. */
  #blockEnd(row: number, skips: number): number {
    const { skipping, scrutiny, breaks } = this.settings;
    let skippedTo = row;
    const skipEnd = skipping.blockEnd(row, skips);
    while (skippedTo < skipEnd && scrutiny[skippedTo + 1] === Scrutiny.MAY_SKIP) skippedTo++;
    let latest = Math.min(this.#lastRow, Math.max(skippedTo, row + BLOCK_ROWS));
    for (let end = latest; end > row; end--) if (scrutiny[end] >= Scrutiny.CHECK_ROW) latest = end;
    for (let end = latest; end > row; end--) if (breaks[end] === Break.ON_WAYPOINT) return end;
    for (let end = latest; end > row; end--) if (breaks[end] === Break.BETWEEN_WAYPOINTS) return end;
    return latest;
  }

  /** Where waypoints are far apart, they are the only cheap places for a break, so offers on them come closer together. */
  #offerSpacing(row: number, { offerEveryRows }: Linking): number {
    const { breaks } = this.settings;
    const isBeforeLongStep = breaks[row] === Break.ON_WAYPOINT && breaks[row + 1] === Break.BETWEEN_WAYPOINTS;
    return isBeforeLongStep ? offerEveryRows / 4 : offerEveryRows;
  }

  /** Remembers the marked rows that the block from one set to the next has passed. */
  #noteRapidMarks(progress: Progress, from: ReachableSet, to: ReachableSet): void {
    const { rapidMarks } = this.settings;
    for (let row = from.history.row + 1; rapidMarks && row <= to.history.row; row++) {
      if (rapidMarks[row] === RapidMark.TOP) progress.inLastRapid = [];
      if (rapidMarks[row]) progress.inLastRapid.push({ row, set: row === to.history.row ? to : from });
    }
  }

  /** Adds the cost of having been in each posture for the last `rows` rows. `preferences.ts` says what is costly. */
  #addPostureCosts({ fewest, oneMore }: Sets, rows: number): void {
    const { preferences } = this.workspace;
    if (!preferences) return;
    const { timesS } = this.course;
    const seconds = ((timesS[this.#lastRow] - timesS[0] + POSTURE_COST_EXTRA_S) * rows) / this.#lastRow;
    for (const { postures, costs } of oneMore ? [fewest, oneMore] : [fewest]) {
      const costsPerS = postureCosts(preferences, this.kernel.space, postures);
      for (let i = 0; i < costs.length; i++) costs[i] += seconds * costsPerS[i];
    }
  }

  /** The index of the cheapest posture, counting the travel to the next course if there is one. */
  #bestLastPosture({ postures, costs }: ReachableSet): number {
    const { transitions, nextStarts } = this.settings.linking ?? {};
    if (!transitions || !nextStarts) return indexOfCheapest(costs);
    const travelS = transitions.toNearest(transitions.ends(postures, this.#lastRow), nextStarts);
    return indexOfCheapest(travelS.map((seconds, i) => seconds + costs[i]));
  }
}
