import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { sampleTrajectory } from "#dist/motion/spline.js";
import { peakUse, verifyTrajectory } from "#dist/motion/verify.js";
import { between } from "../support/chains.js";
import { samplesOf, stateAt } from "../support/motion.js";
import { LIMITS, READY, arm, ball, workspaceOf } from "./transitionCell.js";

const DOF = READY.length;
const { chain } = arm();

/** From rest to rest through a few random states around `READY`. */
function randomTrajectory(random, points = 5) {
  const rows = (size, atEnds) =>
    Array.from({ length: points }, (_, point) =>
      READY.map(() => (atEnds || point % (points - 1) ? between(random, -size, size) : 0)),
    );
  return {
    times: Array.from({ length: points }, (_, point) => point && point + between(random, -0.3, 0.3)),
    positions: rows(0.2, true).map((row) => row.map((value, j) => value + READY[j])),
    velocities: rows(0.4, false),
    accelerations: rows(1, false),
  };
}

const greatestOf = (samples, order, j, map) => Math.max(...samples.map((sample) => map(sample[1 + order][j])));

test("sampling gives the controller's quintic, and rest outside the trajectory", () => {
  const random = seededRandom(1);
  const trajectory = randomTrajectory(random);
  for (let trial = 0; trial < 50; trial++) {
    const timeS = random() * trajectory.times.at(-1);
    const expected = stateAt(trajectory, timeS).flat();
    const actual = Object.values(sampleTrajectory(trajectory, timeS)).flat();
    actual.forEach((value, at) => assert.ok(Math.abs(value - expected[at]) < 1e-11));
  }
  assert.deepEqual(sampleTrajectory(trajectory, -1).positions, trajectory.positions[0]);
  assert.deepEqual(sampleTrajectory(trajectory, 99).positions, trajectory.positions.at(-1));
});

test("peaks are never below those of dense samples, and hardly above", () => {
  for (let seed = 0; seed < 10; seed++) {
    const trajectory = randomTrajectory(seededRandom(seed));
    const samples = [...samplesOf(trajectory, 1000)];
    const { lowest, highest, velocity, acceleration } = peakUse(trajectory);
    for (let j = 0; j < DOF; j++) {
      const excesses = [
        -lowest[j] - greatestOf(samples, 0, j, (value) => -value),
        highest[j] - greatestOf(samples, 0, j, (value) => value),
        velocity[j] - greatestOf(samples, 1, j, Math.abs),
        acceleration[j] - greatestOf(samples, 2, j, Math.abs),
      ];
      assert.ok(
        excesses.every((excess) => excess > -1e-10 && excess < 1e-4),
        `seed ${seed}: ${excesses}`,
      );
    }
  }
});

test("each limit is refused just below the peak between the points, and passed at it", () => {
  for (let seed = 0; seed < 2 * DOF; seed++) {
    const trajectory = randomTrajectory(seededRandom(seed));
    const peaks = peakUse(trajectory);
    const j = seed % DOF;
    const check = ({ lower = 0, upper = 0, velocity = 1, acceleration = 1 }) =>
      verifyTrajectory(trajectory, {
        chain: arm({ [j]: { lower: peaks.lowest[j] + lower, upper: peaks.highest[j] - upper } }).chain,
        limits: {
          maxVelocity: peaks.velocity.with(j, peaks.velocity[j] * velocity),
          maxAcceleration: peaks.acceleration.with(j, peaks.acceleration[j] * acceleration),
        },
      });
    assert.equal(check({}), undefined);
    assert.match(check({ lower: 1e-7 }), new RegExp(`joint${j} reaches a position`));
    assert.match(check({ upper: 1e-7 }), new RegExp(`joint${j} reaches a position`));
    assert.match(check({ velocity: 0.999 }), new RegExp(`joint${j} reaches a speed`));
    assert.match(check({ acceleration: 0.999 }), new RegExp(`joint${j} reaches an acceleration`));
  }
});

test("whatever a controller would reject or misread is refused", () => {
  const faults = [
    [/fewer than two/, (t) => Object.values(t).forEach((rows) => rows.splice(1))],
    [/4 rows of velocities/, (t) => t.velocities.pop()],
    [/positions of point 2/, (t) => (t.positions[2][1] = NaN)],
    [/accelerations of point 1/, (t) => t.accelerations[1].pop()],
    [/do not start at 0/, (t) => (t.times[0] = 0.1)],
    [/point 2 does not rise/, (t) => t.times.splice(1, 2, 1, 1 + 2e-10)],
    [/point 4 does not rise/, (t) => (t.times[4] = Infinity)],
    [/start at rest/, (t) => (t.velocities[0][0] = 1e-6)],
    [/end at rest/, (t) => (t.velocities[4][5] = 2e-7)],
  ];
  for (const [message, spoil] of faults) {
    const trajectory = randomTrajectory(seededRandom(0));
    spoil(trajectory);
    assert.match(verifyTrajectory(trajectory, { chain, limits: LIMITS }), message);
  }
});

test("a speck anywhere on the curve is hit, and a ball 3 mm from it is not", () => {
  const kinematics = arm();
  const limits = { maxVelocity: READY.map(() => 99), maxAcceleration: READY.map(() => 99) };
  for (let seed = 0; seed < 8; seed++) {
    const random = seededRandom(seed);
    const trajectory = randomTrajectory(random, 3);
    const check = (obstacle) =>
      verifyTrajectory(trajectory, { chain, limits, checker: workspaceOf(kinematics, [obstacle]).checkers.working });
    const toolAt = (posture) => kinematics.toolPose(posture).positionM;
    const speck = toolAt(stateAt(trajectory, random() * trajectory.times.at(-1))[0]);
    assert.match(check(ball(speck, 0)), /tool comes too close to obstacle/);
    const fromCentre = ball([speck[0], speck[1], speck[2] + 0.2], 0);
    const nearestM = Math.min(...[...samplesOf(trajectory, 500)].map(([, posture]) => fromCentre(toolAt(posture))));
    assert.equal(
      check((point) => fromCentre(point) - nearestM + 0.003),
      undefined,
    );
  }
});
