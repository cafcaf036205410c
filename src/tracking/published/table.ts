// The dynamic programme. It sees postures and which steps are allowed, and knows nothing of poses or obstacles.
import type { JointSpace } from "../../kinematics/jointSpace.js";
import { joinPostures, postureAt } from "../postures.js";
import { PostureTree } from "./postureTree.js";

/** The parent of a cell on which a segment starts. */
const NO_PARENT = 0xffff;

/** Which steps lead from the last column to a new one. */
export interface Steps {
  /** What a reconfiguration on the new column counts for. */
  breakCost: number;
  /** Cells that are this close, joint by joint, are candidates. */
  reach: readonly number[];
  /** So is the cell of the last column that each of the first new cells was carried forward from. */
  origins: readonly number[];
  /** The last word on a candidate. It may be costly, and is asked in order of merit until it agrees. */
  allows(from: Float32Array, to: Float32Array): boolean;
}

/** One segment of the answer: a posture for each row from `firstRow` on. */
export interface LinkedSegment {
  firstRow: number;
  postures: Float32Array[];
}

interface Column {
  postures: Float32Array;
  parents: Uint16Array;
  /** The best cell to arrive on, and so the one from which any reconfiguration on this row starts. */
  best: number;
}

/** The best way to each cell of the last column. */
interface Scores {
  breaks: number[];
  travel: number[];
}

/** A column of postures for each row, linked for the fewest reconfigurations and then the least joint travel. */
export class LinkTable {
  readonly #space: JointSpace;
  readonly #dof: number;
  readonly #columns: Column[];
  #scores: Scores;

  constructor(space: JointSpace, postures: Float32Array) {
    this.#space = space;
    this.#dof = space.wraps.length;
    const count = postures.length / this.#dof;
    this.#columns = [{ postures, parents: new Uint16Array(count).fill(NO_PARENT), best: 0 }];
    this.#scores = { breaks: Array<number>(count).fill(0), travel: Array<number>(count).fill(0) };
  }

  get lastPostures(): Float32Array {
    return this.#last.postures;
  }

  /** The cells of the last column, from the best to the worst. */
  ranking(): number[] {
    const { breaks, travel } = this.#scores;
    return breaks.map((_, cell) => cell).sort((a, b) => breaks[a] - breaks[b] || travel[a] - travel[b]);
  }

  /** Adds a column. If no step leads to any of its cells, it adds nothing and returns false. */
  extend(postures: Float32Array, steps: Steps): boolean {
    const tree = new PostureTree(this.lastPostures, this.#space);
    const parents = new Uint16Array(postures.length / this.#dof);
    const breaks: number[] = [];
    const travel: number[] = [];
    let best = 0;
    for (let cell = 0; cell < parents.length; cell++) {
      const posture = postureAt(postures, cell, this.#dof);
      const candidates = tree.within(posture, steps.reach);
      if (cell < steps.origins.length && !candidates.includes(steps.origins[cell]))
        candidates.push(steps.origins[cell]);
      const parent = (parents[cell] = this.#bestParent(posture, candidates, steps));
      breaks.push(parent === NO_PARENT ? Infinity : this.#scores.breaks[parent]);
      travel.push(parent === NO_PARENT ? Infinity : this.#travelVia(parent, posture));
      if (precedes(breaks[cell], travel[cell], breaks[best], travel[best])) best = cell;
    }
    if (parents.length === 0 || parents[best] === NO_PARENT) return false;
    // A reconfiguration stays on its row, so the next segment resumes on the very pose where the last one stopped.
    for (let cell = 0; cell < parents.length; cell++) {
      if (!precedes(breaks[best] + steps.breakCost, travel[best], breaks[cell], travel[cell])) continue;
      parents[cell] = NO_PARENT;
      breaks[cell] = breaks[best] + steps.breakCost;
      travel[cell] = travel[best];
    }
    this.#columns.push({ postures, parents, best });
    this.#scores = { breaks, travel };
    return true;
  }

  /** Adds a cell to the last column, on which a segment may start. Returns its index. */
  addStart(posture: Float32Array): number {
    const last = this.#last;
    const { breaks, travel } = this.#scores;
    last.postures = joinPostures(last.postures, posture);
    last.parents = Uint16Array.from([...last.parents, NO_PARENT]);
    breaks.push(this.#columns.length === 1 ? 0 : breaks[last.best] + 1);
    return travel.push(travel[last.best]) - 1;
  }

  /** The best motion through all the columns. */
  traceBack(): LinkedSegment[] {
    const segments: LinkedSegment[] = [];
    let row = this.#columns.length - 1;
    do {
      const postures: Float32Array[] = [];
      for (let cell = this.#columns[row].best; ; row--) {
        postures.push(postureAt(this.#columns[row].postures, cell, this.#dof));
        cell = this.#columns[row].parents[cell];
        if (cell === NO_PARENT) break;
      }
      segments.push({ firstRow: row, postures: postures.reverse() });
    } while (row > 0);
    return segments.reverse();
  }

  get #last(): Column {
    return this.#columns[this.#columns.length - 1];
  }

  /** Uses up `candidates`. */
  #bestParent(posture: Float32Array, candidates: number[], steps: Steps): number {
    const { breaks } = this.#scores;
    const travels = candidates.map((candidate) => this.#travelVia(candidate, posture));
    while (candidates.length > 0) {
      let best = 0;
      for (let i = 1; i < candidates.length; i++) {
        if (precedes(breaks[candidates[i]], travels[i], breaks[candidates[best]], travels[best])) best = i;
      }
      if (steps.allows(postureAt(this.lastPostures, candidates[best], this.#dof), posture)) return candidates[best];
      candidates.splice(best, 1);
      travels.splice(best, 1);
    }
    return NO_PARENT;
  }

  #travelVia(parent: number, posture: Float32Array): number {
    const { postures } = this.#last;
    let squared = 0;
    for (let j = 0; j < this.#dof; j++)
      squared += this.#space.difference(j, postures[parent * this.#dof + j], posture[j]) ** 2;
    return this.#scores.travel[parent] + Math.sqrt(squared);
  }
}

function precedes(breaks: number, travel: number, otherBreaks: number, otherTravel: number): boolean {
  return breaks < otherBreaks || (breaks === otherBreaks && travel < otherTravel);
}
