// The postures that the arm can have reached at one row, and the record of how it got to each.
import { gather } from "../postures.js";

/** What makes a posture worth keeping, as bits. */
export const Role = {
  /** It marks out the reachable set, and is pushed along the self-motion both ways to widen it. */
  SCOUT: 1,
  /** It is the cheapest of its neighbourhood, and is carried on by the least motion. */
  KEEPER: 2,
} as const;

/** How each posture of a front came about. Postures are not kept: the kernel replays them exactly. */
export interface Lineage {
  row: number;
  /** An index into the front before or, as `~index`, into `entries`. */
  parents: Int32Array;
  pushSeeds: Int32Array;
  pushStrengths: Float32Array;
  before?: Lineage;
  entries?: Entry[];
}

/** One posture of a front, by its lineage. */
export interface Descent {
  lineage: Lineage;
  index: number;
}

/** The first posture of a segment. */
export interface Entry {
  posture: Float32Array;
  /** Where the segment before it ends, on the same row. */
  from?: Descent;
}

/** Postures at one row that all have the same number of reconfigurations behind them. */
export interface Batch {
  postures: Float32Array;
  /** Seconds, as the kernel and the gap model count them. */
  costs: Float64Array;
  lineage: Lineage;
}

export interface Front extends Batch {
  roles: Uint8Array;
}

export function subset({ postures, costs, lineage }: Batch, indices: ArrayLike<number>, dof: number): Batch {
  const kept = allocate(indices.length);
  const keptCosts = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) {
    keptCosts[i] = costs[indices[i]];
    kept.parents[i] = lineage.parents[indices[i]];
    kept.pushSeeds[i] = lineage.pushSeeds[indices[i]];
    kept.pushStrengths[i] = lineage.pushStrengths[indices[i]];
  }
  return { postures: gather(postures, indices, dof), costs: keptCosts, lineage: { ...lineage, ...kept } };
}

/** A lineage's lists, zeroed, in one allocation. */
export function allocate(count: number): Pick<Lineage, "parents" | "pushSeeds" | "pushStrengths"> {
  const buffer = new ArrayBuffer(12 * count);
  return {
    parents: new Int32Array(buffer, 0, count),
    pushSeeds: new Int32Array(buffer, 4 * count, count),
    pushStrengths: new Float32Array(buffer, 8 * count, count),
  };
}

export function cheapest(costs: Float64Array): number {
  let best = 0;
  for (let i = 1; i < costs.length; i++) if (costs[i] < costs[best]) best = i;
  return best;
}
