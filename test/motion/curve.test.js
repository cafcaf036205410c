// The parts of timing whose faults the later stages would mend, at the price of a slower or a refused motion.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { MotionKernel } from "#dist/motion/motionKernel.js";
import { Curve } from "#dist/motion/timing/curve.js";
import { Dice } from "../support/combinations/dice.js";

/** The curve on some knots, of a polyline through postures at the places 0, 1, 2 and so on. */
function curveOf(postures, knots, maxAcceleration = [1]) {
  const identity = { positionM: [0, 0, 0], orientation: [0, 0, 0, 1] };
  // No step moves the tool, so that the polyline has no other vertices.
  const joints = maxAcceleration.map(() => ({ type: "revolute", lower: -99, upper: 99, maxVelocity: 99 }));
  const steps = [{ previousFromJoint: identity, joint: 0, multiplier: 0, offset: 0, slides: false }];
  const tolerance = { positionM: 1, rotationRad: 1, freedom: [0, 0, 0, 0, 0, 0] };
  const kernel = MotionKernel.of(new Kinematics({ joints, steps, lastFromTool: identity }, tolerance));
  kernel.host = { checkpoint() {} };
  kernel.put(
    "maxVelocity",
    joints.map(({ maxVelocity }) => maxVelocity),
  );
  kernel.put("maxAcceleration", maxAcceleration);
  kernel.put(
    "rowPoses",
    postures.flatMap(() => [0, 0, 0, 0, 0, 0, 1]),
  );
  kernel.put("rowPostures", postures.flat());
  kernel.put("rowTimesS", [...postures.keys()]);
  kernel.wasm.buildPolyline();
  kernel.put("knots", knots);
  kernel.wasm.buildCurve();
  return { curve: new Curve(kernel), grid: kernel.wasm };
}

test("a straight polyline is its own curve, wherever the knots lie", () => {
  const { curve } = curveOf(
    [0, 1, 2, 3, 4, 5].map((along) => [2 * along + 1]),
    [0, 0.3, 1.7, 1.9, 3.4, 5],
  );
  for (let along = 0; along <= 5; along += 0.125) {
    curve.evaluate(along);
    assert.ok(
      Math.hypot(curve.position[0] - 2 * along - 1, curve.firstDerivative[0] - 2, curve.secondDerivative[0]) < 1e-9,
      `at ${along}`,
    );
  }
});

test("from the highest rate that a step allows at its start, its highest end keeps the acceleration limits", () => {
  for (let seed = 0; seed < 300; seed++) {
    const dice = new Dice(seed);
    const postures = Array.from({ length: 4 }, () => dice.triple(3));
    const limits = [0, 1, 2].map(() => dice.between(0.1, 2));
    const [start, end] = [dice.between(1, 1.4), dice.between(1.45, 1.99)];
    const { curve, grid } = curveOf(postures, [0, 1, 2, 3], limits);
    grid.loadStep(start, end);
    // These are the squares of the rates, which change evenly along the step.
    const first = grid.highestAtStart(1);
    const last = grid.highestAtEnd(first, 1);
    assert.ok(first > 0 && last > 0);
    for (let share = 0; share <= 1; share += 0.125) {
      curve.evaluate(start + share * (end - start));
      limits.forEach((limit, j) => {
        const pushed = (curve.firstDerivative[j] * (last - first)) / (2 * (end - start));
        const acceleration = curve.secondDerivative[j] * (first + share * (last - first)) + pushed;
        assert.ok(Math.abs(acceleration) <= limit * (1 + 1e-9), `seed ${seed}: ${acceleration}, past ${limit}`);
      });
    }
  }
});
