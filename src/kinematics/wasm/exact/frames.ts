// The one step of forward kinematics in doubles: from a frame to the next one, across a joint.
// `measure.ts` repeats it along the chain, and `skeleton.ts` over the robot's tree.
import { ExactStep, Matrix } from "./memory";
import { cosineAndSine, turnedBack } from "./trigonometry";

/** Writes the frame that follows `parent` across a step which has turned or slid by `position`. */
export function moveAcross(parent: Matrix, step: ExactStep, position: f64, child: Matrix): void {
  const turn = inline.always(cosineAndSine(step.slides ? 0 : position));
  // A loop over the three rows would cost a fifth of the time of forward kinematics.
  inline.always(writeRow(0, parent, step.transform, turn, child));
  inline.always(writeRow(1, parent, step.transform, turn, child));
  inline.always(writeRow(2, parent, step.transform, turn, child));
  if (!step.slides) return;
  for (let row = 0; row < 3; row++) child.setOrigin(row, child.origin(row) + position * child.element(row, 2));
}

/** Writes one row of the product of `parent`, `transform` and a turn about z, which is given as its cosine and sine. */
function writeRow(row: i32, parent: Matrix, transform: Matrix, turn: v128, child: Matrix): void {
  const x = parent.twice(row, 0);
  const y = parent.twice(row, 1);
  const z = parent.twice(row, 2);
  const zeroAndOrigin = v128.and(parent.pair(row, 2), i64x2(0, -1));
  child.setPair(row, 0, inline.always(turnedBack(transform.leftProduct(0, x, y, z), turn)));
  child.setPair(row, 2, f64x2.add(transform.leftProduct(2, x, y, z), zeroAndOrigin));
}
