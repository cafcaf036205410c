import clustering from "density-clustering";
import type { JointSpace } from "../../kinematics/jointSpace.js";
import { gather, postureAt } from "../postures.js";
import { PostureTree } from "./postureTree.js";

/** Postures closer than this, in radians over all joints, are one solution. */
export const MERGE_DISTANCE = 0.05;

/** DBSCAN takes the cube of a dense group's size, so groups above this are merged by a k-d tree, to the same result. */
const MAX_DBSCAN_GROUP = 64;

/** Postures that round to the same multiple of this, in every joint, are one solution found twice. */
const REPEAT_GRID = 0.01;

type Distance = (a: number, b: number) => number;

/**
 * Merges postures by DBSCAN, and returns the indices of those that remain, rising: the first of each cluster, and all
 * that are in none. It works on each of the groups that no cluster can span.
 */
export function mergePostures(postures: Float32Array, space: JointSpace): number[] {
  const dof = space.wraps.length;
  const all = Array.from({ length: postures.length / dof }, (_, index) => index);
  const distance: Distance = (a, b) => {
    let squared = 0;
    for (let j = 0; j < dof; j++) {
      squared += (space.metric[j] * space.difference(j, postures[a * dof + j], postures[b * dof + j])) ** 2;
    }
    return Math.sqrt(squared);
  };
  const kept: number[] = [];
  for (const group of splitAtGaps(all, postures, space)) {
    if (group.length === 1) kept.push(group[0]);
    else if (group.length <= MAX_DBSCAN_GROUP) kept.push(...mergeByDbscan(group, distance));
    else kept.push(...mergeByTree(group, distance, postures, space));
  }
  return kept.sort((a, b) => a - b);
}

/**
 * The postures that are no mere repeat of an earlier one, or of the first `keptCount`. An arm without redundancy finds
 * its few solutions over and over, and linking each repeat to each would be quadratic.
 */
export function withoutRepeats(postures: Float32Array, keptCount: number, { metric }: JointSpace): Float32Array {
  const dof = metric.length;
  const seen = new Set<number>();
  const kept: number[] = [];
  for (let index = 0; index * dof < postures.length; index++) {
    let cell = 0;
    for (let j = 0; j < dof; j++) {
      cell = (Math.imul(cell, 0x9e3779b1) + Math.round((metric[j] * postures[index * dof + j]) / REPEAT_GRID)) | 0;
    }
    if (index < keptCount || !seen.has(cell)) kept.push(index);
    seen.add(cell);
  }
  return gather(postures, kept, dof);
}

function mergeByDbscan(group: number[], distance: Distance): number[] {
  const dbscan = new clustering.DBSCAN();
  const points = group.map((index) => [index]);
  const clusters = dbscan.run(points, MERGE_DISTANCE, 2, (a, b) => distance(a[0], b[0]));
  const firsts = clusters.map((cluster) => Math.min(...cluster.map((member) => group[member])));
  return [...firsts, ...dbscan.noise.map((member) => group[member])];
}

/** With two points enough for a cluster, DBSCAN's clusters are the connected sets of neighbours. */
function mergeByTree(group: number[], distance: Distance, postures: Float32Array, space: JointSpace): number[] {
  const dof = space.metric.length;
  const members = group.toSorted((a, b) => a - b);
  const tree = new PostureTree(gather(postures, members, dof), space);
  const reach = space.metric.map((metric) => MERGE_DISTANCE / metric);
  const joined = new Set<number>();
  return members.filter((first) => {
    if (joined.has(first)) return false;
    joined.add(first);
    const cluster = [first];
    for (const member of cluster) {
      for (const near of tree.within(postureAt(postures, member, dof), reach)) {
        if (joined.has(members[near]) || distance(member, members[near]) >= MERGE_DISTANCE) continue;
        joined.add(members[near]);
        cluster.push(members[near]);
      }
    }
    return true;
  });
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
