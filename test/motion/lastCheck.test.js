import assert from "node:assert/strict";
import { test } from "node:test";
import { checkRequest } from "#dist/job/checkRequest.js";
import { PathErrorMeter } from "#dist/motion/pathError.js";
import { verifyTrajectory } from "#dist/motion/verify.js";
import { arc, gantry } from "../planner/support.js";

const { chain, limits, kinematics } = checkRequest({
  robot: gantry(2),
  path: arc(0, 1, 2),
  options: { maxAcceleration: 1 },
});

function stoppingAt(positions) {
  const rest = positions.map(() => [0, 0, 0, 0]);
  return { times: [...positions.keys()], positions, velocities: rest, accelerations: rest };
}

test("a jump is found in any interval and any joint", () => {
  for (const point of [1, 2, 3]) {
    chain.joints.forEach(({ name }, j) => {
      const positions = [0, 1, 2, 3].map((k) => [0, 0, 0, 0].with(j, k < point ? 0 : 0.5));
      assert.match(
        verifyTrajectory(stoppingAt(positions), { chain, limits }),
        new RegExp(`^after ${point - 1}.* ${name} `),
      );
    });
  }
});

test("being early or late along a shift or a turn is no error", () => {
  for (const [joint, end] of [
    [0, [0.5, 0, 0, 0, 0, 0, 1]],
    [3, [0, 0, 0, 0, 0, Math.sin(0.25), Math.cos(0.25)]],
  ]) {
    const trajectory = stoppingAt([0, 0.3, 0.4, 0.5].map((value) => [0, 0, 0, 0].with(joint, value)));
    const passage = { poses: Float64Array.of(0, 0, 0, 0, 0, 0, 1, ...end), rowTimesS: Float64Array.of(0, 3) };
    const meter = new PathErrorMeter(kinematics);
    assert.equal(meter.measure(trajectory, [0, 3], passage), undefined);
    assert.ok(meter.positionM < 1e-5 && meter.rotationRad < 1e-4, `${meter.positionM}, ${meter.rotationRad}`);
  }
});
