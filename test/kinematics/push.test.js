import assert from "node:assert/strict";
import { test } from "node:test";
import { Kernel } from "#dist/kinematics/kernel.js";
import { POSITION_ONLY, courseOf, planarArm } from "../tracking/arms.js";

/** Pushes one posture both ways while its tool should stand still. */
function pushed(lengthsM) {
  const kinematics = planarArm(
    lengthsM.map((lengthM) => ({ lengthM })),
    POSITION_ONLY,
  );
  const start = lengthsM.map(() => 0.8);
  const course = courseOf(2, () => kinematics.toolPose(start));
  const both = Float32Array.from([...start, ...start]);
  const pushes = { pushSeeds: Int32Array.of(12345, 12345), pushStrengths: Float32Array.of(1, -1) };
  const { rows, nullSpaceShares } = new Kernel(kinematics).follow(both, course, [0, 1], pushes);
  assert.deepEqual([...rows], [1, 1]);
  const postures = [both.subarray(0, start.length), both.subarray(start.length)];
  for (const posture of postures) assert.ok(kinematics.misfit(posture, course.poses, 1) <= 1);
  return { share: nullSpaceShares[0], moves: postures.map((posture) => Array.from(posture, (value) => value - 0.8)) };
}

test("a push moves a redundant arm through its null space, either way, and leaves any other arm where it is", () => {
  const { share, moves } = pushed([0.4, 0.3, 0.2]);
  assert.ok(share > 1e-3 && Math.hypot(...moves[0]) > 0.01, `${share}, ${moves}`);
  assert.ok(moves[0].reduce((sum, move, j) => sum + move * moves[1][j], 0) < 0);
  const fixed = pushed([0.4, 0.3]);
  assert.ok(fixed.share < 1e-4 && Math.hypot(...fixed.moves[0]) < 1e-4);
});
