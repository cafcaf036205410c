// Tells a near miss from a collision, by measuring pairs of bodies without their padding and margins.
import type { NearMiss, ProximityQueries } from "./checker.js";
import type { CollisionKernel } from "./kernel.js";
import { KernelChecker, type KernelPair } from "./kernelChecker.js";

/** A pair as the planner checks it, with its padding. */
export interface PaddedPair extends KernelPair {
  paddingM: number;
  /** The same two bodies, which count as a contact only if they touch. */
  unpadded: KernelPair;
}

/** The distance on a motion is sampled in this many steps. It only goes into a message, so a rough value will do. */
const STEPS = 8;

/** Distances are measured up to this, which is far more than any padding. */
const MAX_DISTANCE_M = 10;

/** The result gives the queries for the time at which so many beads of a print have been laid. */
export function createProximityQueries(
  kernel: CollisionKernel,
  pairs: readonly PaddedPair[],
  { names, dof, clearanceM }: { names: readonly string[]; dof: number; clearanceM: number },
): (beads: number) => ProximityQueries {
  const checkerOf = (some: KernelPair[]) => new KernelChecker(kernel, some, names, dof);
  const allUnpadded = checkerOf(pairs.map(({ unpadded }) => unpadded));
  // Only a failed plan needs a checker for each pair, so these are made on first use.
  let singlePairs: { padded: KernelChecker; unpadded: KernelChecker; paddingM: number }[] | undefined;

  const nearMiss = (from: ArrayLike<number>, to: ArrayLike<number>, marginM: number, beads: number) => {
    singlePairs ??= pairs.map((pair) => ({
      padded: checkerOf([pair]),
      unpadded: checkerOf([pair.unpadded]),
      paddingM: pair.paddingM,
    }));
    const steps = from === to ? 0 : STEPS;
    const postures = Array.from({ length: steps + 1 }, (_, step) =>
      Array.from(from, (value, j) => value + (step / STEPS) * (to[j] - value)),
    );
    let nearest: NearMiss | undefined;
    for (const { padded, unpadded, paddingM } of singlePairs) {
      const bodies = padded.withBeads(beads).contactBetween(from, to, marginM);
      if (!bodies) continue;
      const distanceM = Math.min(
        ...postures.map((posture) => unpadded.withBeads(beads).clearanceM(posture, MAX_DISTANCE_M)),
      );
      const beyondPaddingM = distanceM - paddingM;
      if (beyondPaddingM < (nearest?.beyondPaddingM ?? Infinity)) nearest = { bodies, distanceM, beyondPaddingM };
    }
    return nearest;
  };
  return (beads) => ({
    clearanceM,
    nearMiss: (from, to, marginM) => nearMiss(from, to, marginM, beads),
    touches: (from, to) => allUnpadded.withBeads(beads).contactBetween(from, to, 0),
  });
}
