// Cuts a large set of postures down to a few that spread over it, by farthest-point sampling.
import type { Kernel, Clusters } from "../../kinematics/kernel.js";
import { gather } from "../postures.js";
import { Role, subset, type Candidates, type ReachableSet } from "./reachableSet.js";

/** Postures that are nearer to each other than this count as the same. */
const SAME_POSTURE_RAD = 0.004;

/** Farthest-point sampling takes quadratic time, so a larger set is split in two first. The split costs some evenness. */
const MAX_CLUSTERED_AT_ONCE = 400;

/** Up to `wanted` different postures that spread over the given ones. */
export function distinct(kernel: Kernel, postures: Float32Array, wanted: number): Float32Array {
  const all = Array.from({ length: postures.length / kernel.dof }, (_, index) => index);
  const kept: number[] = [];
  clusterInParts(kernel, postures, all, wanted, (part, { centres }) =>
    centres.forEach((centre) => kept.push(part[centre])),
  );
  return gather(postures, kept, kernel.dof);
}

/**
 * Divides the candidates with the indices `members` into up to `clusters` clusters. Of each it keeps the posture that is
 * farthest from the other clusters, which at an edge of the set is the very edge. With `keepsCheapest`, it also keeps
 * the cheapest posture of each.
 */
export function representatives(
  kernel: Kernel,
  candidates: Candidates,
  members: number[],
  clusters: number,
  keepsCheapest: boolean,
): ReachableSet {
  const { postures, costs } = candidates;
  const roles = new Uint8Array(costs.length);
  clusterInParts(kernel, postures, members, clusters, (part, { centres, clusterOf, toOtherCentre }) => {
    const outermost = centres.slice();
    const cheapest = centres.slice();
    for (let i = 0; i < part.length; i++) {
      const cluster = clusterOf[i];
      if (toOtherCentre[i] > toOtherCentre[outermost[cluster]]) outermost[cluster] = i;
      if (costs[part[i]] < costs[part[cheapest[cluster]]]) cheapest[cluster] = i;
    }
    for (let cluster = 0; cluster < centres.length; cluster++) {
      roles[part[outermost[cluster]]] |= Role.OUTERMOST;
      if (keepsCheapest) roles[part[cheapest[cluster]]] |= Role.CHEAPEST;
    }
  });
  const kept = members.filter((member) => roles[member] !== 0);
  return { ...subset(candidates, kept, kernel.dof), roles: new Uint8Array(kept.map((member) => roles[member])) };
}

/**
 * For an arm without redundancy. It cannot get from one solution to another, so none can stand for another. Only postures
 * that are the same are merged, into the cheapest of them.
 */
export function withoutDuplicates(kernel: Kernel, candidates: Candidates, members: number[]): ReachableSet {
  const set = representatives(kernel, candidates, members, members.length, true);
  const cheapest = [...set.roles.keys()].filter((index) => set.roles[index] & Role.CHEAPEST);
  return { ...subset(set, cheapest, kernel.dof), roles: new Uint8Array(cheapest.length).fill(Role.CHEAPEST) };
}

/** Splits `members` into parts that are small enough, and calls `visit` with each part and its share of the clusters. */
function clusterInParts(
  kernel: Kernel,
  postures: Float32Array,
  members: number[],
  wanted: number,
  visit: (part: number[], clusters: Clusters) => void,
): void {
  const { dof } = kernel;
  if (members.length === 0) return;
  if (members.length <= MAX_CLUSTERED_AT_ONCE) {
    visit(members, kernel.cluster(gather(postures, members, dof), Math.max(1, wanted), SAME_POSTURE_RAD));
    return;
  }
  const j = widestJoint(kernel, postures, members);
  const sorted = members.toSorted((a, b) => postures[a * dof + j] - postures[b * dof + j]);
  const half = Math.floor(sorted.length / 2);
  const wantedOfFirst = Math.floor(wanted / 2);
  clusterInParts(kernel, postures, sorted.slice(0, half), wantedOfFirst, visit);
  clusterInParts(kernel, postures, sorted.slice(half), wanted - wantedOfFirst, visit);
}

/** The joint in which the members differ most. */
function widestJoint({ dof, space }: Kernel, postures: Float32Array, members: number[]): number {
  const ranges = space.metric.map((scale, j) => {
    let [low, high] = [Infinity, -Infinity];
    for (const member of members) {
      low = Math.min(low, postures[member * dof + j]);
      high = Math.max(high, postures[member * dof + j]);
    }
    return scale * (high - low);
  });
  return ranges.indexOf(Math.max(...ranges));
}
