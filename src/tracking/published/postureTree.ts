import type { JointSpace } from "../../kinematics/jointSpace.js";

const LEAF_SIZE = 8;

/** A k-d tree over packed postures, for finding those within a box. Joints that wrap must be within half a turn of zero. */
export class PostureTree {
  readonly #postures: Float32Array;
  readonly #space: JointSpace;
  readonly #dof: number;
  /** Posture indices. Each node owns a range of them, split at its middle. */
  readonly #order: Uint32Array;
  /** Each node's joint and dividing value, stored at its middle. */
  readonly #joints: Uint8Array;
  readonly #splits: Float32Array;

  constructor(postures: Float32Array, space: JointSpace) {
    this.#postures = postures;
    this.#space = space;
    this.#dof = space.wraps.length;
    const count = postures.length / this.#dof;
    this.#order = new Uint32Array(count).map((_, index) => index);
    this.#joints = new Uint8Array(count);
    this.#splits = new Float32Array(count);
    this.#build(0, count);
  }

  /** The postures from which no joint is farther than its `reach` from `posture`. */
  within(posture: ArrayLike<number>, reach: readonly number[]): number[] {
    const found: number[] = [];
    this.#search(0, this.#order.length, posture, reach, found);
    return found;
  }

  #search(start: number, end: number, posture: ArrayLike<number>, reach: readonly number[], found: number[]): void {
    const space = this.#space;
    const dof = this.#dof;
    if (end - start <= LEAF_SIZE) {
      for (let at = start; at < end; at++) {
        const index = this.#order[at];
        let j = 0;
        while (j < dof && Math.abs(space.difference(j, this.#postures[index * dof + j], posture[j])) <= reach[j]) j++;
        if (j === dof) found.push(index);
      }
      return;
    }
    const middle = (start + end) >> 1;
    const j = this.#joints[middle];
    const crossesSeam = space.wraps[j] && Math.abs(posture[j]) + reach[j] > 3.14;
    if (crossesSeam || posture[j] - reach[j] <= this.#splits[middle])
      this.#search(start, middle, posture, reach, found);
    if (crossesSeam || posture[j] + reach[j] >= this.#splits[middle]) this.#search(middle, end, posture, reach, found);
  }

  #build(start: number, end: number): void {
    if (end - start <= LEAF_SIZE) return;
    const middle = (start + end) >> 1;
    const j = this.#widestJoint(start, end);
    this.#select(start, end - 1, middle, j);
    this.#joints[middle] = j;
    this.#splits[middle] = this.#valueAt(middle, j);
    this.#build(start, middle);
    this.#build(middle, end);
  }

  #valueAt(at: number, j: number): number {
    return this.#postures[this.#order[at] * this.#dof + j];
  }

  #widestJoint(start: number, end: number): number {
    let widest = 0;
    let greatestSpread = 0;
    for (let j = 0; j < this.#dof; j++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = start; at < end; at++) {
        const value = this.#valueAt(at, j);
        if (value < low) low = value;
        if (value > high) high = value;
      }
      if (high - low <= greatestSpread) continue;
      widest = j;
      greatestSpread = high - low;
    }
    return widest;
  }

  /** Hoare's selection: afterwards no value before `rank` is above the one there, and none after it is below. */
  #select(first: number, last: number, rank: number, j: number): void {
    const order = this.#order;
    while (first < last) {
      const pivot = this.#valueAt(rank, j);
      let [low, high] = [first, last];
      while (low <= high) {
        while (this.#valueAt(low, j) < pivot) low++;
        while (this.#valueAt(high, j) > pivot) high--;
        if (low > high) break;
        const held = order[low];
        order[low++] = order[high];
        order[high--] = held;
      }
      if (high < rank) first = low;
      if (rank < low) last = high;
    }
  }
}
