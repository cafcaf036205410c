// The UR5 and Sawyer that come with iklink, from the latched description to the controller stand-in's joint states.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { angleBetween, compose, fromAxisAngle } from "#dist/base/pose.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { toGoalMessage } from "#dist/ros/goalMessage.js";
import { needsRos, RosSandbox } from "../support/ros.js";

const robotFile = (name) => fileURLToPath(new URL(`../../config/robots/${name}`, import.meta.url));

/** The posture named "ready" in an SRDF. */
function readyPosture(srdf) {
  const [state] = /<group_state[^>]*name="ready"[^]*?<\/group_state>/.exec(srdf);
  const joints = state.matchAll(/<joint name="(\w+)" value="([^"]+)"/g);
  return Object.fromEntries(Array.from(joints, ([, name, value]) => [name, Number(value)]));
}

/** A screw that is driven 3 cm in four and a half turns, more than any wrist has. */
function screw(start) {
  const waypoints = Array.from({ length: 91 }, (_, index) => ({
    ...compose(start, {
      positionM: [0, 0, index / 3000],
      orientation: fromAxisAngle([0, 0, 1], (index * Math.PI) / 10),
    }),
    timeS: index / 5,
  }));
  return { waypoints };
}

/** How many waypoints the tool passes in order, within tolerance, on the straight lines between the states. */
function countPassed(states, waypoints, kinematics) {
  let passed = 0;
  for (let row = 1; row < states.length; row++) {
    for (let share = 0; share <= 1 && passed < waypoints.length; share += 0.25) {
      const tool = kinematics.toolPose(
        states[row].map((to, j) => states[row - 1][j] + share * (to - states[row - 1][j])),
      );
      const { positionM, orientation } = waypoints[passed];
      const offM = Math.hypot(...positionM.map((value, axis) => value - tool.positionM[axis]));
      if (offM <= 0.001 && angleBetween(orientation, tool.orientation) <= 0.01) passed++;
    }
  }
  return passed;
}

for (const [name, group, others] of [
  ["ur5", "ur_manipulator", {}],
  ["sawyer", "right_arm", { head_pan: -0.4 }],
]) {
  describe(`${name}, with the node alone`, needsRos, () => {
    let ros;
    before(async () => (ros = await RosSandbox.open()));
    after(() => ros.close());

    test("runs a path with a reconfiguration, and the tool passes every waypoint in order", async () => {
      const [urdf, srdf] = [".urdf", ".srdf"].map((ending) => readFileSync(robotFile(name + ending), "utf8"));
      const anywhere = { waypoints: [{ positionM: [0, 0, 0], orientation: [0, 0, 0, 1] }] };
      const { chain, kinematics } = checkRequest({ robot: { urdf, srdf }, path: anywhere, options: { group } });
      const joints = chain.joints.map((joint) => joint.name);
      const ready = readyPosture(srdf);
      const path = screw(kinematics.toolPose(joints.map((joint) => ready[joint])));

      const client = ros.client();
      const files = { srdf_file: robotFile(`${name}.srdf`), joint_limits_file: robotFile(`${name}_joint_limits.yaml`) };
      const [controller] = await Promise.all([
        ros.controller({ name: "arm", joints: joints.toReversed(), positions: { ...ready, ...others }, warp: 20 }),
        ros.serve({ ...files, group, controller: "arm" }),
        client.call("publish", "std_msgs/msg/String", "/robot_description", { data: urdf }, true),
      ]);
      const result = await client.run(toGoalMessage({ path, execute: true }));
      assert.deepEqual([result.status, result.last_waypoint_reached], ["succeeded", 90], result.message);
      assert.ok(result.summary.reconfigurations >= 1 && result.summary.collisions_checked);

      const states = (await controller.call("history")).states.map((state) => state.toReversed());
      assert.equal(countPassed(states, path.waypoints, kinematics), path.waypoints.length);
      // The stand-in records every 10 ms, so a jump would show as a step past the speed limit.
      states
        .slice(1)
        .forEach((state, row) =>
          chain.joints.forEach(({ maxVelocity }, j) =>
            assert.ok(Math.abs(state[j] - states[row][j]) <= 0.0101 * maxVelocity),
          ),
        );
    });
  });
}
