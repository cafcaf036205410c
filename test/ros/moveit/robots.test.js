// The shipped UR5 and Sawyer settings, from a goal to recorded joint states, through both stand-ins.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { fromRollPitchYaw } from "#dist/base/pose.js";
import { toGoalMessage } from "#dist/ros/goalMessage.js";
import { RosSandbox, needsRos } from "../../support/ros.js";
import { box } from "./messages.js";
import { passedInOrder } from "./passedInOrder.js";
import { PATIENT, startMoveGroup } from "./standIn.js";

const config = (name) => fileURLToPath(new URL(`../../../config/${name}`, import.meta.url));

/** Two and a half turns of a hand wheel, which is more than either wrist has. */
const VALVE = Array.from({ length: 151 }, (_, index) => {
  const angle = (-2.5 * 2 * Math.PI * index) / 150;
  return {
    positionM: [0.55 + 0.1 * Math.cos(angle), 0.1 * Math.sin(angle), 0.2],
    orientation: fromRollPitchYaw(Math.PI, 0, angle),
  };
});

for (const { robot, root, base, tip, name, others } of [
  {
    robot: "ur5",
    root: "world",
    base: "base_link",
    tip: "tool0",
    name: "scaled_joint_trajectory_controller",
    others: {},
  },
  {
    robot: "sawyer",
    root: "base",
    base: "base",
    tip: "right_hand",
    name: "joint_trajectory_controller",
    others: { head_pan: 0 },
  },
]) {
  test(`${robot} turns a valve over a table, with MoveIt's RRT* for the transitions`, needsRos, async (t) => {
    const [urdf, srdf] = ["urdf", "srdf"].map((kind) => readFileSync(config(`robots/${robot}.${kind}`), "utf8"));
    const ready = Array.from(srdf.matchAll(/<joint name="(\w+)" value="(.+?)"/g), ([, joint, value]) => [
      joint,
      Number(value),
    ]);
    const joints = ready.map(([joint]) => joint);
    const ros = await RosSandbox.open();
    t.after(() => ros.close());
    const client = ros.client();
    const [moveGroup, controller] = await Promise.all([
      startMoveGroup(ros, {
        urdf,
        srdf,
        limits: config(`robots/${robot}_joint_limits.yaml`),
        ompl: config("ompl_planning.yaml"),
      }),
      ros.controller({ name, joints, positions: { ...Object.fromEntries(ready), ...others }, warp: 4 }),
      ros.serve({ ...PATIENT, planning_time_s: 3, transition_planner: "moveit" }, [
        "--params-file",
        config(`${robot}/iklink.yaml`),
      ]),
      client.call("publish", "std_msgs/msg/String", "/robot_description", { data: urdf }, true),
    ]);
    await moveGroup.call("set_scene", {
      world: { collision_objects: [box("table", root, [0.7, 0, 0.1], [0.6, 1, 0.05])] },
    });

    const result = await client.run(
      toGoalMessage({ path: { waypoints: VALVE }, execute: true, options: { speedMps: 0.15 } }),
    );
    assert.equal(result.code, 1, result.message);
    assert.ok(result.summary.reconfigurations >= 1);
    assert.equal(result.last_waypoint_reached, VALVE.length - 1);
    assert.deepEqual(
      [...new Set([result.lead_in, ...result.transitions].map(({ planner }) => planner))],
      ["moveit/RRTstar"],
    );
    const requests = await moveGroup.call("history");
    assert.deepEqual([...new Set(requests.map(({ planner_id, ran }) => `${planner_id} ${ran}`))], ["RRTstar RRTstar"]);

    // Pinocchio, and not the node, says where the recorded states put the tool and what they touch.
    const { states, trajectories } = await controller.call("history");
    assert.equal(trajectories.length, 1);
    assert.equal(passedInOrder(await moveGroup.call("tool_poses", joints, states, base, tip), VALVE), VALVE.length);
    assert.deepEqual(await moveGroup.call("contacts", joints, states), []);
  });
}
