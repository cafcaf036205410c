// The collision kernel, in AssemblyScript. Each set of checkers has an instance of its own, so nothing is ever freed.
// `../kernel.ts` declares these exports for TypeScript.
export { keepInOrder, setBeadCount } from "./beads";
export { addDistanceCache, clearDistanceCaches } from "./distanceCache";
export { cylinderPiece, hullPiece, solidPiece, surfacePiece, surroundsPoint } from "./pieces";
export { FROM, TO, addPair, clearanceAt, contactOwner, screen } from "./queries";
export { setClearance, touchesAt, touchesBetween } from "./queries";
export { addBody, addFrame, rootFrame } from "./robot";

/** Zeroed memory, aligned for vectors. */
export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}
