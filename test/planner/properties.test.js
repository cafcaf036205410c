import assert from "node:assert/strict";
import { test } from "node:test";
import { POSE_SIZE, writePose } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { Kernel } from "#dist/kinematics/kernel.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { Sampler } from "#dist/tracking/auto/sampling.js";
import { EXACT, between, randomChain, randomPosture } from "../support/chains.js";
import { checkedPlan, ownPath, randomRobot, withoutStats } from "./support.js";

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);
const SEEDS = Number(process.env.SEEDS ?? 24);

function randomRequest(seed) {
  const random = seededRandom(seed);
  const dof = 1 + (seed % 12);
  const robot = randomRobot(random, dof);
  const options = { ignoreCollisions: true, maxAcceleration: between(random, 1, 10), freeRoll: random() < 0.3, seed };
  return { robot, options, path: ownPath(random, robot, options, 200) };
}

for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
  test(`a random robot tracks a motion of its own without a break (seed ${seed})`, async () => {
    assert.equal((await checkedPlan(randomRequest(seed))).reconfigurations, 0);
  });
}

test("the same seed gives the same plan, and another seed another", async () => {
  const request = randomRequest(7);
  const plan = withoutStats(await runPlanner(request));
  assert.deepEqual(withoutStats(await runPlanner(request)), plan);
  assert.notDeepEqual(withoutStats(await runPlanner({ ...request, options: { ...request.options, seed: 8 } })), plan);
});

test("samples hold the pose within the limits, also those turned from a posture on a limit", () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 20; trial++) {
    const chain = randomChain(random, 8);
    const kinematics = new Kinematics(chain, EXACT);
    const poses = new Float64Array(POSE_SIZE);
    writePose(poses, 0, kinematics.toolPose(randomPosture(random, chain)));
    const size = { seeds: 200, solutions: 100, postures: 400 };
    const postures = new Sampler(new Kernel(kinematics), { poses, waypoints: Float64Array.of(0) }).sample(
      0,
      size,
      random,
    );
    assert.ok(postures.length > 0);
    for (let at = 0; at < postures.length; at += 8) {
      assert.ok(kinematics.misfit(postures.subarray(at, at + 8), poses, 0) < 0.75);
      chain.joints.forEach(({ lower, upper }, j) => assert.ok(postures[at + j] >= lower && postures[at + j] <= upper));
    }
  }
});
