import type { Random } from "../../base/random.js";
import type { Kernel } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import { RapidMark, isInRapid } from "../../program/rapids.js";
import { gather, indicesUpTo, joinPostures, postureAt } from "../postures.js";
import { postureCosts } from "../preferences.js";
import type { Workspace } from "../problem.js";
import { allocate, cheapest, type Batch, type Descent, type Entry, type Front, type Lineage } from "./front.js";
import type { GapEnds, Gaps } from "./gaps.js";
import { Growth, type GrowthSettings } from "./growth.js";
import type { Impasse } from "./impasse.js";
import { BLOCK_ROWS } from "./leaps.js";
import { Sampler, type SampleSize } from "./sampling.js";

/** Whether a segment may end on a row. */
export const Break = { FORBIDDEN: 0, INSIDE_STEP: 1, ON_WAYPOINT: 2 } as const;

/** A row may be leapt over, or must be solved, or is also checked for collisions, which else are checked once a block. */
export const Care = { NONE: 0, SOLVED: 1, SWEPT: 2 } as const;

export interface SweepSettings extends GrowthSettings {
  sample: SampleSize;
  /** A `Break` per row. */
  breakable: Uint8Array;
  /** A `Care` per row. */
  care: Uint8Array;
  /** The sweep gives up when it needs more reconfigurations than this. */
  maxBreaks: number;
  /** The posture that the first segment must start in. */
  start?: readonly number[];
  /** With this, breaks are placed for the least time. Without, they fall as late as they can. */
  linking?: Linking;
  /** It calls a course impassable without a last, larger sample. */
  isHasty?: boolean;
  /** A `RapidMark` per row. With these, a break goes into a rapid wherever that helps, and is not counted. */
  rapidMarks?: Uint8Array;
}

interface Linking {
  gaps: Gaps;
  /** Breaks are offered this many rows apart, in every segment but the one expected to be the last. */
  everyRows: number;
  expectedBreaks: number;
  /** Where the arm comes from, and the postures of which it must travel on to one. */
  arm?: readonly number[];
  onward?: GapEnds;
  /**
   * Where each segment of a known motion starts. With these, an arm without redundancy is offered only the likeliest of
   * the postures that lie whole turns apart.
   */
  knownStarts?: number[][];
}

const MIN_SEEDS = 32;

/** So many postures are offered a break that only unwinds a joint, which a sample would seldom hit. */
const UNWOUND_POSTURES = 8;

/** And so many have each solution offered on the turns nearest to theirs. */
const GUIDING_POSTURES = 3;

/** Postures are held against the preferences at most this many rows apart, and even a brief course counts for some time. */
const UNEASE_ROWS = 18;
const LEAST_UNEASE_S = 5;

/** A full sample is taken this many times larger before the course is called impassable. */
const LAST_RESORT = 8;

/** The reachable postures with the fewest reconfigurations so far and, while linking, those with one more. */
interface State {
  leading: Front;
  trailing?: Front;
}

/** How far a segment got. */
interface Reach {
  end?: Front;
  farthest?: Front;
  lastBreakable?: State;
  /** The marked rows of the last rapid that it passed, each with a front at or just before it. */
  marked: { row: number; front: Front }[];
}

/**
 * One pass along a course. The longest possible segment first gives the fewest, so only the postures that can be reached
 * without a new break decide the count: they are carried on until none is left, and a full sample starts the next
 * segment. To place the breaks well, a second front trails with one more break behind it, and is offered a transition
 * from the first every few rows. That is the paper's dynamic programme, on two small sets instead of a table.
 */
export class Sweep {
  readonly #growth: Growth;
  /** The trailing front decides no count, for a full sample joins it before it leads. Half the scouts do. */
  readonly #trailingGrowth: Growth;
  readonly #sampler: Sampler;
  readonly #lastRow: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly course: Course,
    private readonly workspace: Workspace,
    private readonly settings: SweepSettings,
    private readonly random: Random,
  ) {
    this.#growth = new Growth(kernel, course, workspace.checkers?.working, settings, random);
    this.#trailingGrowth = new Growth(
      kernel,
      course,
      workspace.checkers?.working,
      { ...settings, scouts: Math.ceil(settings.scouts / 2) },
      random,
    );
    this.#sampler = new Sampler(kernel, course.poses, workspace.checkers?.working);
    this.#lastRow = course.timesS.length - 1;
  }

  /** The cheapest posture on the last row. */
  run(): Descent | Impasse {
    const { course, settings } = this;
    let before: State | undefined;
    for (let breaks = 0; ;) {
      const mayBreak = breaks < settings.maxBreaks;
      let reach = this.#segment(before, breaks, 1);
      if (!reach.end && !reach.lastBreakable && mayBreak && !settings.isHasty)
        reach = this.#segment(before, breaks, LAST_RESORT);
      for (let better = this.#fromRapid(reach); better; better = this.#fromRapid(reach)) [before, reach] = better;
      if (reach.end) return { lineage: reach.end.lineage, index: this.#bestEnd(reach.end) };
      const { lastBreakable, farthest } = reach;
      const isFree = settings.rapidMarks && lastBreakable && isInRapid(course, lastBreakable.leading.lineage.row);
      if (!lastBreakable || !(mayBreak || isFree)) {
        const firstRow = before?.leading.lineage.row ?? 0;
        const posture = farthest && postureAt(farthest.postures, 0, this.kernel.dof);
        return { course, firstRow, row: farthest?.lineage.row ?? firstRow, posture };
      }
      before = lastBreakable;
      if (!isFree) breaks++;
    }
  }

  /** For a segment that is stuck, one that starts afresh in the last rapid and gets farther, if there is one. */
  #fromRapid(stuck: Reach): [before: State, reach: Reach] | undefined {
    for (const { row, front } of stuck.end ? [] : stuck.marked) {
      const leading = front.lineage.row === row ? front : this.#growth.advance(front, row, this.#isSwept(front, row));
      const reach = leading && this.#segment({ leading }, 0, 1);
      const isFarther = reach && (reach.end || (reach.farthest?.lineage.row ?? 0) > (stuck.farthest?.lineage.row ?? 0));
      if (isFarther) return [{ leading }, reach];
    }
    return undefined;
  }

  #isSwept({ lineage }: Front, toRow: number): boolean {
    return this.settings.care.subarray(lineage.row + 1, toRow + 1).includes(Care.SWEPT);
  }

  /** Starts a segment where `before` stands, or on the first row, and takes it as far as it goes. */
  #segment(before: State | undefined, breaks: number, effort: number): Reach {
    const { breakable, rapidMarks, linking } = this.settings;
    const firstRow = before?.leading.lineage.row ?? 0;
    const first = before
      ? this.#offerBreak(before, this.#sample(firstRow, effort, breaks, before.leading), this.#growth)
      : this.#firstFront(effort);
    let marked: Reach["marked"] = [];
    if (!first) return { marked };
    let state: State = { leading: first };
    let lastBreakable: State | undefined;
    for (let row = firstRow, offeredAt = row, weighedAt = row, plainUntil = 0, carefulUntil = 0; row < this.#lastRow;) {
      this.workspace.checkpoint("tracking", row / this.#lastRow);
      const toRow = row < carefulUntil ? row + 1 : this.#blockEnd(row, row >= plainUntil);
      const isSwept = this.#isSwept(state.leading, toRow);
      const leading = this.#growth.advance(state.leading, toRow, isSwept);
      if (toRow - row > BLOCK_ROWS && (!leading || this.#growth.hasBranched)) {
        plainUntil = toRow;
        continue;
      }
      if (!leading && toRow === row + 1) return { farthest: state.leading, lastBreakable, marked };
      if (!leading) {
        // Row by row, the front is thinned and widened more often, and the very last row is found.
        carefulUntil = toRow;
        continue;
      }
      for (let passed = row + 1; rapidMarks && passed <= toRow; passed++) {
        if (rapidMarks[passed] === RapidMark.TOP) marked = [];
        if (rapidMarks[passed]) marked.push({ row: passed, front: passed === toRow ? leading : state.leading });
      }
      state = { leading, trailing: state.trailing && this.#trailingGrowth.advance(state.trailing, toRow, isSwept) };
      row = toRow;
      if (linking && (row - weighedAt >= Math.min(UNEASE_ROWS, this.#lastRow / 8) || row === this.#lastRow)) {
        this.#addUnease(state, weighedAt);
        weighedAt = row;
      }
      if (!breakable[row] || row === this.#lastRow) continue;
      const isLoneWaypoint = breakable[row] === Break.ON_WAYPOINT && breakable[row + 1] === Break.INSIDE_STEP;
      const isDue = linking && row - offeredAt >= linking.everyRows * (isLoneWaypoint ? 0.25 : 1);
      if (isDue && breaks < linking.expectedBreaks) {
        state.trailing = this.#offerBreak(
          state,
          this.#sample(row, state.trailing ? 1 / 8 : 1 / 2, breaks + 1, state.leading),
          this.#trailingGrowth,
        );
        offeredAt = row;
      }
      lastBreakable = state;
    }
    return { end: state.leading, marked };
  }

  #bestEnd({ postures, costs }: Front): number {
    const { gaps, onward } = this.settings.linking ?? {};
    if (!gaps || !onward) return cheapest(costs);
    return cheapest(gaps.nearest(gaps.ends(postures, this.#lastRow), onward).map((seconds, i) => seconds + costs[i]));
  }

  /** The end of the block that starts at a row: if it can be, a row where a segment may end. */
  #blockEnd(row: number, mayLeap: boolean): number {
    const { leaps, care } = this.settings;
    let farthest = row;
    for (const landing = mayLeap ? leaps.blockEnd(row) : row; farthest < landing && !care[farthest + 1];) farthest++;
    const end = Math.min(this.#lastRow, Math.max(farthest, row + BLOCK_ROWS));
    for (let candidate = end; candidate > row; candidate--)
      if (this.settings.breakable[candidate] === Break.ON_WAYPOINT) return candidate;
    for (let candidate = end; candidate > row; candidate--) if (this.settings.breakable[candidate]) return candidate;
    return end;
  }

  /** Postures in which the segment after so many breaks might start, coming from a front. */
  #sample(row: number, effort: number, breaks: number, from?: Front): Float32Array {
    const { sample, linking, redundant } = this.settings;
    const size = { ...sample, seeds: Math.max(MIN_SEEDS, Math.ceil(effort * sample.seeds)) };
    const known = !redundant && effort <= 1 && linking?.knownStarts?.at(breaks);
    if (known) {
      const guides = joinPostures(
        Float32Array.from(known),
        from ? this.#cheapest(from, GUIDING_POSTURES) : new Float32Array(),
      );
      const solutions = this.#sampler.sample(row, { ...size, postures: 0 }, this.random);
      return joinPostures(this.#sampler.nearest(known, row), this.#sampler.withLikelyTurns(solutions, guides));
    }
    // Solutions of the next row make good seeds where this row's are hard to find.
    const hints = effort > 1 && row < this.#lastRow ? this.#sampler.sample(row + 1, size, this.random) : undefined;
    return this.#sampler.sample(row, size, this.random, hints);
  }

  #firstFront(effort: number): Front | undefined {
    const { start, linking } = this.settings;
    const { dof, space } = this.kernel;
    // A sample holds only some of the postures that are whole turns apart, and may lack the one that the arm is in.
    const near = linking?.arm ? this.#sampler.nearest(linking.arm, 0) : new Float32Array();
    const postures = start
      ? Float32Array.from(start, (value, j) => space.difference(j, 0, value))
      : joinPostures(near, this.#sample(0, effort, 0));
    const costs =
      linking && !start ? linking.gaps.startCosts(postures, linking.arm) : new Float64Array(postures.length / dof);
    const lineage: Lineage = { row: 0, ...allocate(costs.length) };
    return this.#enter({ postures, costs, lineage }, this.#growth, () => ({}));
  }

  /** The trailing front and some fresh postures, each by the cheaper of its own way and a break on this row. */
  #offerBreak({ leading, trailing }: State, fresh: Float32Array, growth: Growth): Front | undefined {
    const { row } = leading.lineage;
    const gaps = this.settings.linking?.gaps;
    const offered = gaps
      ? joinPostures(fresh, this.#sampler.unwound(this.#cheapest(leading, UNWOUND_POSTURES)))
      : fresh;
    const postures = trailing ? joinPostures(trailing.postures, offered) : offered;
    const costs = new Float64Array(postures.length / this.kernel.dof).fill(Infinity);
    const lineage: Lineage = { row, ...allocate(costs.length) };
    if (trailing) {
      const { before, entries, parents, pushSeeds, pushStrengths } = trailing.lineage;
      Object.assign(lineage, { before, entries: entries?.slice() });
      costs.set(trailing.costs);
      lineage.parents.set(parents);
      lineage.pushSeeds.set(pushSeeds);
      lineage.pushStrengths.set(pushStrengths);
    }
    const best = cheapest(leading.costs);
    const sources = gaps
      ? gaps.link(gaps.ends(leading.postures, row), leading.costs, gaps.ends(postures, row), costs)
      : new Int32Array(costs.fill(leading.costs[best]).length).fill(best);
    return this.#enter({ postures, costs, lineage }, growth, (index) =>
      sources[index] < 0 ? undefined : { from: { lineage: leading.lineage, index: sources[index] } },
    );
  }

  #cheapest({ postures, costs }: Front, count: number): Float32Array {
    const best = [...costs.keys()].sort((a, b) => costs[a] - costs[b]).slice(0, count);
    return gather(postures, best, this.kernel.dof);
  }

  /** Adds what it is worth to have been in each posture of a state since an earlier row. */
  #addUnease({ leading, trailing }: State, fromRow: number): void {
    const { kernel, course, workspace } = this;
    const { timesS } = course;
    const rows = leading.lineage.row - fromRow;
    const seconds = ((timesS[this.#lastRow] - timesS[0] + LEAST_UNEASE_S) * rows) / this.#lastRow;
    for (const { postures, costs } of trailing ? [leading, trailing] : [leading]) {
      const unease = workspace.preferences ? postureCosts(workspace.preferences, kernel.space, postures) : [];
      for (let i = 0; i < unease.length; i++) costs[i] += seconds * unease[i];
    }
  }

  /** Thins postures into a front. Those for which `entryOf` gives something start a segment on this row. */
  #enter(
    { postures, costs, lineage }: Batch,
    growth: Growth,
    entryOf: (index: number) => Omit<Entry, "posture"> | undefined,
  ): Front | undefined {
    const members = indicesUpTo(costs, Number.MAX_VALUE);
    if (members.length === 0) return undefined;
    // Thinning gives the front lists of its own, in which a parent now tells where each posture stood in these.
    const { parents } = lineage;
    const marked = { ...lineage, parents: parents.map((_, index) => index) };
    const front = growth.thin({ postures, costs, lineage: marked }, members);
    const entries = (front.lineage.entries ??= []);
    front.lineage.parents.forEach((index, kept, own) => {
      const entry = entryOf(index);
      own[kept] = entry ? ~entries.length : parents[index];
      if (entry) entries.push({ from: entry.from, posture: postureAt(postures, index, this.kernel.dof) });
    });
    return front;
  }
}
