import assert from "node:assert/strict";
import { test } from "node:test";
import { POSE_SIZE, writePose } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { EXACT, FREE_ROLL, randomChain, randomPosture } from "../support/chains.js";
import { READY, arm } from "../motion/transitionCell.js";

const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);

/** Puts the tool on its own pose, and gives that pose packed. */
function standIn(kinematics, posture) {
  const poses = new Float64Array(POSE_SIZE);
  writePose(poses, 0, kinematics.toolPose(posture));
  kinematics.misfit(posture, poses, 0);
  return poses;
}

test("the null space is orthonormal, has the expected size, and leaves the tool on its pose", () => {
  const random = seededRandom(5);
  for (const [tolerance, constraints] of [
    [EXACT, 6],
    [FREE_ROLL, 5],
  ]) {
    for (let dof = 8; dof <= 12; dof++) {
      const kinematics = new Kinematics(randomChain(random, dof), tolerance);
      const posture = randomPosture(random, kinematics.chain);
      const poses = standIn(kinematics, posture);
      const nullSpace = new Float64Array((dof - constraints) * dof);
      assert.equal(kinematics.measureConstraints(nullSpace).rank, constraints);
      const directions = Array.from({ length: dof - constraints }, (_, i) => nullSpace.slice(i * dof, (i + 1) * dof));
      directions.forEach((direction, i) => {
        directions.forEach((other, k) => assert.ok(Math.abs(dot(direction, other) - Number(i === k)) < 1e-9));
        // A step of this size in any other direction gives a misfit of about 0.01.
        const moved = Array.from(posture, (value, j) => value + 1e-5 * direction[j]);
        assert.ok(kinematics.misfit(moved, poses, 0) < 1e-5, `${dof} joints, direction ${i}`);
      });
    }
  }
});

test("the least singular value falls in proportion as the wrist straightens", () => {
  const kinematics = arm();
  const [wide, narrow] = [0.01, 0.001].map((wristRad) => {
    standIn(kinematics, READY.with(4, wristRad));
    return kinematics.measureConstraints().leastSingularValue;
  });
  assert.ok(Math.abs(wide / narrow - 10) < 0.1, `${wide} and ${narrow}`);
});
