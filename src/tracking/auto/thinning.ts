import type { Kernel } from "../../kinematics/kernel.js";
import { Role, gather, subset, type Batch, type Front } from "./front.js";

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
  visit: (members: number[], centres: Int32Array, owners: Int32Array) => void,
): void {
  const { dof } = kernel;
  if (members.length <= MAX_CELL) {
    const { centres, owners } = kernel.thin(gather(postures, members, dof), Math.max(1, wanted), SPACING_RAD);
    visit(members, centres, owners);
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
  if (all.length === 0) return postures;
  spread(kernel, postures, all, wanted, (members, centres) => centres.forEach((centre) => kept.push(members[centre])));
  return gather(postures, kept, kernel.dof);
}

/** Keeps up to `scouts` of the members, and with `withKeepers` also the cheapest one around each of those. */
export function select(kernel: Kernel, batch: Batch, members: number[], scouts: number, withKeepers: boolean): Front {
  const { costs } = batch;
  const roles = new Uint8Array(costs.length);
  spread(kernel, batch.postures, members, scouts, (cell, centres, owners) => {
    const keepers = centres.map((centre) => cell[centre]);
    for (const centre of keepers) roles[centre] = Role.SCOUT;
    if (!withKeepers) return;
    for (let i = 0; i < cell.length; i++) if (costs[cell[i]] < costs[keepers[owners[i]]]) keepers[owners[i]] = cell[i];
    for (const keeper of keepers) roles[keeper] |= Role.KEEPER;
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
