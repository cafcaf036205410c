// The beads of a print. Queries see only those that have been laid so far.
import { query } from "./distance";
import { Node, boundPoints, packPoints } from "./node";
import { hullPiece } from "./pieces";
import { VECTOR_BYTES, vectorAt } from "./vector";

/** For each bead, the lowest and the highest corner of the box around it and all the beads before it. */
let boxes: usize = 0;
const CORNERS = memory.data(8 * VECTOR_BYTES, 16);

/** The box around the beads that have been laid. The arm is mostly clear of it, which one test then shows. */
export let laidBox = changetype<Node>(0);

/** Marks a new surface as the beads of a print, in the order in which they are laid. A kernel has one print at most. */
export function keepInOrder(piece: Node): void {
  piece.mesh.beads = piece.items;
  boxes = heap.alloc(2 * piece.count * VECTOR_BYTES);
  let low = piece.corner(0, 0);
  let high = low;
  for (let bead = 0; bead < piece.count; bead++) {
    low = f32x4.pmin(low, f32x4.pmin(piece.corner(bead, 0), piece.corner(bead, 1)));
    high = f32x4.pmax(high, f32x4.pmax(piece.corner(bead, 0), piece.corner(bead, 1)));
    v128.store(boxes + 2 * bead * VECTOR_BYTES, low);
    v128.store(boxes + (2 * bead + 1) * VECTOR_BYTES, high);
  }
  laidBox = hullPiece(CORNERS, 8, 0, piece.owner);
}

export function setBeadCount(count: i32): void {
  if (count === query.beadCount) return;
  query.beadCount = count;
  if (count === 0) return;
  const low = vectorAt(boxes, 2 * count - 2);
  const high = vectorAt(boxes, 2 * count - 1);
  for (let corner = 0; corner < 8; corner++) {
    const takesHigh = i32x4(-(corner & 1), -((corner >> 1) & 1), -((corner >> 2) & 1), 0);
    v128.store(CORNERS + corner * VECTOR_BYTES, v128.bitselect(high, low, takesHigh));
  }
  packPoints(laidBox, CORNERS, 8);
  boundPoints(laidBox, CORNERS, 8);
}
