// How far apart a pair of bodies must stay.
import { SEARCH_MARGIN_M } from "./checker.js";
import type { CollisionKernel } from "./kernel.js";
import type { KernelPair } from "./kernelChecker.js";

/**
 * Bodies that are up to this much farther apart than required may be reported as a contact. It sets the least step with
 * which a motion is checked, so a smaller value is more exact and slower.
 */
export const CONTACT_TOLERANCE_M = 0.00025;

/** What the search keeps between a surface and a tool that grazes it, once that is backed off (`CellParts.backedOff`). */
export const GRAZING_CLEARANCE_M = 0.0002;

export interface RequiredDistance {
  paddingM: number;
  /** What the pair keeps beyond its padding when a query's margin is `SEARCH_MARGIN_M`. */
  clearanceM: number;
}

/** Returns a pair's median distance over random postures, or Infinity if that is more than `capM`. */
type MedianDistance = (capM: number) => number;

/**
 * Two bodies of the robot may be so close by design that they could never keep the wanted distance. They keep half of
 * their median distance instead. The padding is reduced first, and then the clearance.
 *
 * `onChain` measures them as the planned joints move, and `byDesign` as all the robot's joints move. Only the latter
 * reduces the padding, so that locking a joint near an obstacle does not remove it.
 */
export function reduceForCloseBodies(
  wanted: RequiredDistance,
  onChain: MedianDistance,
  byDesign = onChain,
): RequiredDistance {
  const capM = 2 * (wanted.paddingM + wanted.clearanceM);
  const roomM = onChain(capM) / 2;
  const designRoomM = wanted.paddingM > 0 && roomM < Infinity ? byDesign(capM) / 2 : Infinity;
  return {
    paddingM: Math.min(wanted.paddingM, Math.max(0, designRoomM - wanted.clearanceM)),
    clearanceM: Math.min(wanted.clearanceM, roomM),
  };
}

/**
 * Makes the kernel keep a pair that far apart. The pair scales each margin down by some factor, so its motion bounds are
 * scaled up by the same factor: a margin that a caller computes from them then still proves a motion free.
 */
export function requireDistance(
  kernel: CollisionKernel,
  pair: KernelPair,
  { paddingM, clearanceM }: RequiredDistance,
  roundingM: number,
): KernelPair {
  const marginShare = clearanceM / SEARCH_MARGIN_M;
  const toleranceM = Math.max(roundingM, Math.min(CONTACT_TOLERANCE_M, clearanceM / 4));
  kernel.wasm.setClearance(pair.address, paddingM + roundingM, marginShare, toleranceM);
  return { address: pair.address, motionBoundsM: pair.motionBoundsM.map((boundM) => boundM / marginShare) };
}
