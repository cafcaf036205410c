// The one step of forward kinematics in doubles: from a frame to the next one, across a joint.
// `measure.ts` repeats it along the chain, and `skeleton.ts` over the robot's tree.
import { ExactStep, Matrix } from "./memory";
import { cosineAndSine } from "./trigonometry";

/** Writes the frame that follows `parent` across a step which has turned or slid by `position`. */
export function moveAcross(parent: Matrix, step: ExactStep, position: f64, child: Matrix): void {
  const slide = step.slides ? position : 0;
  const angle = position - slide;
  const turn = angle == 0 ? f64x2(1, 0) : inline.always(cosineAndSine(angle));
  const cosine = f64x2.extract_lane(turn, 0);
  const sine = f64x2.extract_lane(turn, 1);
  for (let row = 0; row < 3; row++) {
    const parentX = parent.element(row, 0);
    const parentY = parent.element(row, 1);
    const parentZ = parent.element(row, 2);
    const xAndY = step.transform.leftProduct(0, parentX, parentY, parentZ);
    const zAndShift = step.transform.leftProduct(2, parentX, parentY, parentZ);
    const x = f64x2.extract_lane(xAndY, 0);
    const y = f64x2.extract_lane(xAndY, 1);
    const z = f64x2.extract_lane(zAndShift, 0);
    const shift = f64x2.extract_lane(zAndShift, 1) + z * slide;
    child.setRow(row, x * cosine + y * sine, y * cosine - x * sine, z, parent.origin(row) + shift);
  }
}
