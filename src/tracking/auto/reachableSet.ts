// The postures that the arm can have reached on one row of a course, and the record of how it got to each.
import { gather } from "../postures.js";

/** Postures on one row, all of which the arm reaches with the same number of breaks. */
export interface Candidates {
  postures: Float32Array;
  /** For each posture, the cost in seconds of the cheapest known way to it, transitions included. */
  costs: Float64Array;
  history: History;
}

/** The candidates that are kept to stand for all the postures that can be reached. */
export interface ReachableSet extends Candidates {
  /** For each posture, the `Role` bits that say why it was kept. */
  roles: Uint8Array;
}

export const Role = {
  /** It is the outermost posture of its cluster. It is pushed through the null space, to widen the set. */
  OUTERMOST: 1,
  /** It is the cheapest posture of its cluster. It is carried on without a push, which is the least motion. */
  CHEAPEST: 2,
} as const;

/**
 * The back pointers of the dynamic programme. For each posture of a set they say which posture of the set before it came
 * from, and how that was pushed. Old postures are not kept, because the kernel can repeat any motion exactly from these.
 */
export interface History {
  row: number;
  /** For each posture, its parent's index in `before`. For one that starts a track, it is `~index` into `starts`. */
  parents: Int32Array;
  pushSeeds: Int32Array;
  pushStrengths: Float32Array;
  before?: History;
  starts?: TrackStart[];
}

/** One posture of a set, from which its whole motion can be traced back. */
export interface SearchNode {
  history: History;
  index: number;
}

/** The first posture of a track. */
export interface TrackStart {
  posture: Float32Array;
  /** The last posture of the track before, on the same row. The first track has none. */
  from?: SearchNode;
}

export function subset({ postures, costs, history }: Candidates, indices: ArrayLike<number>, dof: number): Candidates {
  const kept = backPointers(indices.length);
  const keptCosts = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) {
    keptCosts[i] = costs[indices[i]];
    kept.parents[i] = history.parents[indices[i]];
    kept.pushSeeds[i] = history.pushSeeds[indices[i]];
    kept.pushStrengths[i] = history.pushStrengths[indices[i]];
  }
  return { postures: gather(postures, indices, dof), costs: keptCosts, history: { ...history, ...kept } };
}

/** The set with nothing but its cheapest posture, which is carried on without a push. */
export function onlyCheapest(set: ReachableSet, dof: number): ReachableSet {
  const kept = set.costs.length > 1 ? subset(set, [indexOfCheapest(set.costs)], dof) : set;
  return { ...kept, roles: Uint8Array.of(Role.CHEAPEST) };
}

/** The lists of a history for `count` postures, filled with zeros. They share one buffer, as a long path has very many. */
export function backPointers(count: number): Pick<History, "parents" | "pushSeeds" | "pushStrengths"> {
  const buffer = new ArrayBuffer(12 * count);
  return {
    parents: new Int32Array(buffer, 0, count),
    pushSeeds: new Int32Array(buffer, 4 * count, count),
    pushStrengths: new Float32Array(buffer, 8 * count, count),
  };
}

export function indexOfCheapest(costs: Float64Array): number {
  let best = 0;
  for (let i = 1; i < costs.length; i++) if (costs[i] < costs[best]) best = i;
  return best;
}
