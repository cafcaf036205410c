import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { angleBetween } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { prepareBodies } from "#dist/collision/bodies.js";
import { createCheckers } from "#dist/collision/createCheckers.js";
import { loadRobot } from "#dist/files/robotFiles.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { buildChain } from "#dist/robot/buildChain.js";
import { readRobot } from "#dist/robot/readRobot.js";
import { ROBOTS } from "../../scripts/demo/job.js";
import { ROOT } from "../cli/support.js";
import { EXACT, randomPosture } from "../support/chains.js";
import { needsShared, shared } from "../support/shared.js";

for (const [name, { baseLink, tipLink }] of Object.entries(ROBOTS)) {
  const file = join(ROOT, "config/robots", name);
  const files = { urdfFile: `${file}.urdf`, srdfFile: `${file}.srdf`, jointLimitsFile: `${file}_joint_limits.yaml` };
  const model = readRobot(await loadRobot(files));
  const chain = buildChain(model, {});

  test(`the ${name}'s files name its chain and accelerations, and its ready state is free`, async () => {
    assert.deepEqual([chain.baseLink, chain.tipLink], [baseLink, tipLink]);
    assert.ok(chain.joints.every(({ maxAcceleration }) => maxAcceleration > 0));
    const ready = Array.from(readFileSync(files.srdfFile, "utf8").matchAll(/value="(.*?)"/g), ([, q]) => Number(q));
    assert.equal(ready.length, chain.joints.length);
    assert.equal(createCheckers(await prepareBodies(model), chain).moving.contactAt(ready, 0.003), undefined);
  });

  test(`the ${name} has the joints and tool poses of its maker's description`, needsShared, () => {
    const urdf = readFileSync(shared("outside/expanded", `${name}.urdf`), "utf8");
    const makers = buildChain(readRobot({ urdf }), { baseLink, tipLink });
    const limits = ({ joints }) =>
      joints.map(({ name, lower, upper, maxVelocity }) => [name, lower, upper, maxVelocity]);
    assert.deepEqual(limits(chain), limits(makers));
    const random = seededRandom(1);
    for (let trial = 0; trial < 100; trial++) {
      const posture = randomPosture(random, chain);
      const [ours, theirs] = [chain, makers].map((either) => new Kinematics(either, EXACT).toolPose(posture));
      assert.ok(Math.hypot(...ours.positionM.map((value, axis) => value - theirs.positionM[axis])) < 1e-9);
      // Rethink rounds a right angle to 1.570796.
      assert.ok(angleBetween(ours.orientation, theirs.orientation) < 1e-6);
    }
  });
}
