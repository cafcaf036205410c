import clustering from "density-clustering";
import type { JointSpace } from "../../kinematics/jointSpace.js";

/** Postures closer than this, in radians over all joints, are one solution. */
export const MERGE_DISTANCE = 0.05;

/**
 * Merges postures by DBSCAN, and returns the indices of those that remain, rising: the first of each cluster, and all
 * that are in none. DBSCAN is quadratic, so it runs on each of the groups that no cluster can span.
 */
export function mergePostures(postures: Float32Array, space: JointSpace): number[] {
  const dof = space.wraps.length;
  const all = Array.from({ length: postures.length / dof }, (_, index) => index);
  const distance = ([a]: number[], [b]: number[]): number => {
    let squared = 0;
    for (let j = 0; j < dof; j++) {
      squared += (space.metric[j] * space.difference(j, postures[a * dof + j], postures[b * dof + j])) ** 2;
    }
    return Math.sqrt(squared);
  };
  const kept: number[] = [];
  const dbscan = new clustering.DBSCAN();
  for (const group of splitAtGaps(all, postures, space)) {
    if (group.length === 1) {
      kept.push(group[0]);
      continue;
    }
    const points = group.map((index) => [index]);
    for (const cluster of dbscan.run(points, MERGE_DISTANCE, 2, distance)) {
      kept.push(cluster.reduce((first, member) => Math.min(first, group[member]), Infinity));
    }
    for (const member of dbscan.noise) kept.push(group[member]);
  }
  return kept.sort((a, b) => a - b);
}

/** Sorts by each joint in turn, and cuts wherever that joint alone puts neighbours too far apart to merge. */
function splitAtGaps(indices: number[], postures: Float32Array, { wraps, metric }: JointSpace): number[][] {
  const dof = wraps.length;
  let groups = indices.length > 0 ? [indices] : [];
  for (let j = 0; j < dof; j++) {
    // Folding at zero keeps the two sides of a wrapping joint's seam together, and moves no two postures apart.
    const valueOf = (index: number): number =>
      metric[j] * (wraps[j] ? Math.abs(postures[index * dof + j]) : postures[index * dof + j]);
    const parts: number[][] = [];
    for (const group of groups) {
      if (group.length <= 2) {
        parts.push(group);
        continue;
      }
      group.sort((a, b) => valueOf(a) - valueOf(b));
      for (let start = 0, end = 1; end <= group.length; end++) {
        if (end < group.length && valueOf(group[end]) - valueOf(group[end - 1]) < 1.001 * MERGE_DISTANCE) continue;
        parts.push(group.slice(start, end));
        start = end;
      }
    }
    groups = parts;
  }
  return groups;
}
