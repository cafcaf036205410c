import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { timeTrack } from "#dist/motion/timing/timeTrack.js";
import { timeWithRounding, timeWithStops } from "#dist/motion/transitions/timeRoute.js";
import { verifyTrajectory } from "#dist/motion/verify.js";
import { phasesOf } from "#dist/plan/timeline.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { UR5, zigzag } from "../dynamics/support.js";
import { between, randomChain, randomPosture, smoothTrack } from "../support/chains.js";
import { TOLERANCES, assertTimed, limitsOf, pick, quinticAt, wander, workspaceOf } from "../support/motion.js";
import { joint, urdf } from "../support/urdf.js";

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);
const SEEDS = Number(process.env.SEEDS ?? 16);

/** Each joint's greatest jerk, from differences of its acceleration. Asserts that this is zero at both ends. */
function peakJerks(trajectory) {
  const { times, accelerations } = trajectory;
  assert.ok([...accelerations[0], ...accelerations.at(-1)].every((value) => value === 0));
  const peaks = accelerations[0].map(() => 0);
  for (let point = 0; point + 1 < times.length; point++) {
    for (let step = 0; step <= 40; step++) {
      const [early, late] = [-1e-4, 1e-4].map((shift) => quinticAt(trajectory, point, step / 40 + shift)[2]);
      const spanS = 2e-4 * (times[point + 1] - times[point]);
      peaks.forEach((peak, j) => (peaks[j] = Math.max(peak, Math.abs(late[j] - early[j]) / spanS)));
    }
  }
  return peaks;
}

const assertKept = (trajectory, maxJerk) =>
  peakJerks(trajectory).forEach((peak, j) => assert.ok(peak <= 1.001 * maxJerk[j], `joint ${j} has a jerk of ${peak}`));

for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
  test(`a random robot keeps its jerk limits along a track and a route (seed ${seed})`, () => {
    const random = seededRandom(seed);
    const kinematics = new Kinematics(randomChain(random, 1 + (seed % 8)), pick(random, TOLERANCES));
    const { chain, dof } = kinematics;
    const smooth = smoothTrack(random, kinematics, 50);
    const shape = random() < 0.6 ? wander(smooth, dof, random) : smooth;
    const stretch = pick(random, [0.05, 1, 1, 1000]);
    const track = { ...shape, timesS: shape.timesS.map((timeS) => timeS * stretch) };
    const jerk = 10 ** between(random, -1, 4);
    const maxJerk = chain.joints.map((_, j) => (j > 0 && random() < 0.2 ? Infinity : jerk * between(random, 0.5, 2)));
    const limits = { ...limitsOf(chain, 10 ** between(random, -1, 2)), maxJerk };
    const timed = timeTrack(track, workspaceOf(kinematics), limits);
    assertTimed(timed, track, kinematics, limits);
    const route = [0, 1, 2, 3].map(() => Array.from(randomPosture(random, chain)));
    for (const trajectory of [timed.trajectory, timeWithStops(route, limits), timeWithRounding(route, limits)]) {
      assertKept(trajectory, maxJerk);
      assert.equal(verifyTrajectory(trajectory, { chain, limits }), undefined);
    }
  });
}

/** The least time for a distance from rest to rest, by the double S-curve. */
function leastSeconds(distance, speed, acceleration, jerk) {
  const rampS = (v) =>
    v * jerk > acceleration ** 2 ? v / acceleration + acceleration / jerk : 2 * Math.sqrt(v / jerk);
  while (speed * rampS(speed) > distance) speed *= 0.9999;
  return distance / speed + rampS(speed);
}

test("a straight move takes little longer than the S-curve that is fastest", async () => {
  const robot = { urdf: urdf([joint("x", "base", "tip", { type: "prismatic", axis: "1 0 0", xyz: "0 0 0" })]) };
  for (const [distance, speedMps, maxAcceleration, maxJerk] of [
    [1, 0.5, 5, 100],
    [1, 0.9, 2, 10],
    [1, 0.9, 5, 1],
    [0.05, 0.9, 5, 20],
    [0.3, 0.1, 5, 0.5],
  ]) {
    const path = { waypoints: [0, distance].map((x) => ({ positionM: [x, 0, 0], orientation: [0, 0, 0, 1] })) };
    const options = { speedMps, maxAcceleration, maxJerk, ignoreCollisions: true };
    const { summary } = await runPlanner({ robot, path, options });
    const limits = { maxVelocity: [speedMps], maxAcceleration: [maxAcceleration], maxJerk: [maxJerk] };
    const leastS = leastSeconds(distance, speedMps, maxAcceleration, maxJerk);
    const freeS = timeWithStops([[0], [distance]], limits).times.at(-1);
    assert.ok(
      summary.cycleSeconds > 0.999 * leastS && summary.cycleSeconds < 1.035 * leastS + 0.012,
      `${summary.cycleSeconds} s for ${leastS} s`,
    );
    assert.ok(freeS > 0.999 * leastS && freeS < 1.02 * leastS + 0.04, `${freeS} s for ${leastS} s`);
  }
});

test("a whole plan keeps the lower of the file's and the option's limit, scaled, and reports its use", async () => {
  const robot = { ...UR5, jointLimits: "joint_limits: {elbow_joint: {has_jerk_limits: true, max_jerk: 20}}" };
  for (const speedScale of [1, 0.5]) {
    const request = zigzag({ maxJerk: 50, speedScale }, robot);
    request.path.waypoints[2].rapid = true;
    const plan = await runPlanner(request);
    const limits = [50, 50, 20, 50, 50, 50];
    const peaks = phasesOf(plan).map(({ trajectory }) => peakJerks(trajectory));
    assert.equal(peaks.length, 4);
    plan.summary.limitUse.forEach(({ jerk }, j) => {
      const share = Math.max(...peaks.map((peak) => peak[j])) / limits[j];
      assert.ok(share <= 1.001 * speedScale ** 3 && Math.abs(share - jerk) < 0.002);
    });
    assert.equal(plan.segments[0].slowdowns[0].limit, "jerk");
    assert.ok(!plan.warnings.some((warning) => /jerk/.test(warning)));
  }
});

test("the check finds a jerk past its limit, and an acceleration that is left at an end", () => {
  const chain = { joints: [{ name: "j", lower: -9, upper: 9 }] };
  const bounds = (jerk) => ({ chain, limits: { maxVelocity: [9], maxAcceleration: [9], maxJerk: [jerk] } });
  const move = { times: [0, 1], positions: [[0], [1]], velocities: [[0], [0]], accelerations: [[0], [0]] };
  assert.equal(verifyTrajectory(move, bounds(60)), undefined);
  assert.match(verifyTrajectory(move, bounds(59)), /j reaches a jerk of 60.00/);
  assert.match(verifyTrajectory({ ...move, accelerations: [[0], [0.1]] }, bounds(99)), /does not end at rest/);
});
