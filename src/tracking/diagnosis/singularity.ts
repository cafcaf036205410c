// Tells whether a posture is near a singularity, from the singular values of its Jacobian.
import { createRequire } from "node:module";
import type { Kinematics } from "../../kinematics/kinematics.js";

/** Below this ratio of the least singular value to the greatest, some direction costs 50 times the joint motion. */
const SINGULAR_RATIO = 0.02;

/** Whether the Jacobian, over the axes that are not wholly free, is close to losing rank. */
export function isNearSingularity(
  kinematics: Kinematics,
  posture: ArrayLike<number>,
  poses: Float64Array,
  row: number,
): boolean {
  // Loaded on first use: most plans never come here, and the import would add to every start-up.
  const { SingularValueDecomposition } = createRequire(import.meta.url)("ml-matrix") as typeof import("ml-matrix");
  kinematics.misfit(posture, poses, row);
  const { jacobian, chain, tolerance } = kinematics;
  // Dividing shifts by the longest lever makes the ratio independent of the arm's size.
  const leversM = chain.joints.map(({ type }, j) =>
    type === "prismatic" ? 0 : Math.hypot(...jacobian.subarray(6 * j, 6 * j + 3)),
  );
  const leverM = Math.max(0.01, ...leversM);
  const rows = [0, 1, 2, 3, 4, 5]
    .filter((axis) => tolerance.freedom[axis] < Infinity)
    .map((axis) =>
      chain.joints.map(({ type }, j) => jacobian[6 * j + axis] / (axis < 3 && type !== "prismatic" ? leverM : 1)),
    );
  if (rows.length === 0) return false;
  const { diagonal } = new SingularValueDecomposition(rows, {
    autoTranspose: true,
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
  });
  return Math.min(...diagonal) < SINGULAR_RATIO * Math.max(...diagonal);
}
