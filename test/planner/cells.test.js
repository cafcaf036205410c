// Singularities and tool contacts, in cells small enough to work out by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { fixed, joint, refusal, urdf } from "../support/urdf.js";
import { checkedPlan, gantry } from "./support.js";

const at = (...positionM) => ({ positionM, orientation: [0, 0, 0, 1] });
const block = (name, positionM, sizeM) => ({
  name,
  shapes: [{ pose: at(...positionM), shape: { kind: "box", sizeM } }],
});
const ball = (radius) => `<collision><geometry><sphere radius="${radius}"/></geometry></collision>`;

/** A turning base, a slide outwards and a wrist. To pass the base's axis, it must swing half a turn. */
function polarArm() {
  const turning = (half) => ({ xyz: "0 0 0", axis: "0 0 1", limit: { lower: -half, upper: half } });
  const sliding = { type: "prismatic", xyz: "0 0 0", axis: "1 0 0", limit: { lower: 0, upper: 0.5 } };
  const joints = [
    joint("swing", "base", "boom", turning(2)),
    joint("slide", "boom", "carriage", sliding),
    joint("wrist", "carriage", "tool", turning(4)),
  ];
  return { urdf: urdf(joints) };
}

test("an untimed line that narrowly misses a singularity needs no break, whatever the tolerance", async () => {
  for (const positionToleranceM of [1e-3, 2e-4, 5e-5]) {
    for (const misses of [0.75, 0.85, 1, 1.3, 2, 4]) {
      const waypoints = [-0.0187, 0.02].map((y) => at(misses * positionToleranceM, y, 0));
      const options = { ignoreCollisions: true, positionToleranceM };
      const plan = await checkedPlan({ robot: polarArm(), path: { waypoints }, options });
      assert.equal(plan.reconfigurations, 0, `${misses} times ${positionToleranceM} m away`);
    }
  }
});

test("an arm that stands just clear of the work is led in to a first pose that touches it", async () => {
  const scene = { objects: [block("work", [0, 0, 0.069], [1, 1, 0.1])] };
  const armPositions = { x: 0, y: 0, z: -0.005, spindle: 0 };
  const { leadIn, segments } = await checkedPlan({
    robot: gantry(1),
    path: { waypoints: [at(0, 0, 0), at(0.1, 0, 0)] },
    scene,
    options: { armPositions, allowedContacts: [["tool", "work"]] },
  });
  assert.deepEqual(leadIn.trajectory.positions[0], Object.values(armPositions));
  assert.equal(leadIn.approachM, 0.05);
  assert.ok(Math.abs(segments[0].waypointPositions[0][2]) < 1e-3);
});

test("where the tool is in an obstacle, the refusal names the tool and not another link", async () => {
  const slide = (name, parent, child, axis) =>
    joint(name, parent, child, { type: "prismatic", xyz: "0 0 0", axis, limit: { lower: -1, upper: 1 } });
  const joints = [slide("x", "base", "arm", "1 0 0"), slide("y", "arm", "hand", "0 1 0")];
  const robot = {
    urdf: urdf([...joints, fixed("hand", "tool", { xyz: "0 0 0" })], { arm: ball(0.02), tool: ball(0.02) }),
  };
  const scene = { objects: [block("wall", [0.5, 0, 0], [0.1, 1, 1])] };
  await assert.rejects(
    runPlanner({ robot, path: { waypoints: [at(0.5, 0.3, 0)] }, scene }),
    refusal("UNREACHABLE", /"tool" collides with "wall"/),
  );
});
