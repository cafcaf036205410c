import type { Kernel, Clusters } from "../../kinematics/kernel.js";
import { gather } from "../postures.js";
import { Role, subset, type Batch, type Front } from "./front.js";

/** Postures nearer than this, in radians, are taken for one. */
const SPACING_RAD = 0.004;

/** Farthest-point sampling is quadratic, so larger sets are halved first. */
const MAX_CELL = 400;

/** Calls `visit` with each of up to `wanted` centres that spread over `members`, and with the members nearest to it. */
function spread(
  kernel: Kernel,
  postures: Float32Array,
  members: number[],
  wanted: number,
  visit: (members: number[], thinned: Clusters) => void,
): void {
  const { dof } = kernel;
  if (members.length === 0) return;
  if (members.length <= MAX_CELL) {
    visit(members, kernel.cluster(gather(postures, members, dof), Math.max(1, wanted), SPACING_RAD));
    return;
  }
  const j = widestJoint(kernel, postures, members);
  const sorted = members.toSorted((a, b) => postures[a * dof + j] - postures[b * dof + j]);
  const half = sorted.length >> 1;
  spread(kernel, postures, sorted.slice(0, half), wanted >> 1, visit);
  spread(kernel, postures, sorted.slice(half), wanted - (wanted >> 1), visit);
}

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

/** Up to `wanted` distinct postures that spread over the batch. */
export function distinct(kernel: Kernel, postures: Float32Array, wanted: number): Float32Array {
  const all = Array.from({ length: postures.length / kernel.dof }, (_, index) => index);
  const kept: number[] = [];
  spread(kernel, postures, all, wanted, (members, { centres }) =>
    centres.forEach((centre) => kept.push(members[centre])),
  );
  return gather(postures, kept, kernel.dof);
}

/**
 * Divides the members into up to `scouts` neighbourhoods. Each keeps the member farthest from all the others, which at an
 * edge of the set is the very edge, and with `withKeepers` its cheapest too.
 */
export function select(kernel: Kernel, batch: Batch, members: number[], scouts: number, withKeepers: boolean): Front {
  const { costs } = batch;
  const roles = new Uint8Array(costs.length);
  spread(kernel, batch.postures, members, scouts, (cell, { centres, clusterOf, toOtherCentre }) => {
    const outermost = centres.slice();
    const cheapest = centres.slice();
    for (let i = 0; i < cell.length; i++) {
      const owner = clusterOf[i];
      if (toOtherCentre[i] > toOtherCentre[outermost[owner]]) outermost[owner] = i;
      if (costs[cell[i]] < costs[cell[cheapest[owner]]]) cheapest[owner] = i;
    }
    for (let owner = 0; owner < centres.length; owner++) {
      roles[cell[outermost[owner]]] |= Role.SCOUT;
      if (withKeepers) roles[cell[cheapest[owner]]] |= Role.KEEPER;
    }
  });
  const kept = members.filter((member) => roles[member] !== 0);
  return { ...subset(batch, kept, kernel.dof), roles: new Uint8Array(kept.map((member) => roles[member])) };
}

/** Without self-motion a posture stands for nothing but itself, so only twins are merged, into the cheaper. */
export function mergeTwins(kernel: Kernel, batch: Batch, members: number[]): Front {
  const front = select(kernel, batch, members, members.length, true);
  const keepers = [...front.roles.keys()].filter((index) => front.roles[index] & Role.KEEPER);
  return { ...subset(front, keepers, kernel.dof), roles: new Uint8Array(keepers.length).fill(Role.KEEPER) };
}
