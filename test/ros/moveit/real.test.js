// The launch files on the real ros2_control and move_group. Each test skips where those are not sourced.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { fromRollPitchYaw } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { toGoalMessage } from "#dist/ros/goalMessage.js";
import { eventually } from "../../support/ros.js";
import { boxScene } from "../scara.js";
import { box, object, pose } from "./messages.js";
import { passedInOrder } from "./passedInOrder.js";
import { launch, needsControl, needsMoveIt } from "./realPrograms.js";
import { assertEnds } from "./scaraCell.js";

/** How many transitions each robot is asked for. More give a measurement, which the test prints. */
const TRANSITIONS = Number(process.env.IKLINK_MOVEIT_TRANSITIONS ?? 10);

const down = (x, y, z) => ({ positionM: [x, y, z], orientation: fromRollPitchYaw(Math.PI, 0, 0) });
const goalOf = (waypoints, fields) => ({ ...toGoalMessage({ path: { waypoints } }), ...fields });
const LINE = [down(0.5, -0.3, 0.3), down(0.5, -0.28, 0.3)];

/** Six beads on each side of a wall, with rapids between them and free travel across it. */
const beads = (x) =>
  [-0.35, 0.25].flatMap((side) =>
    Array.from({ length: 6 }, (_, bead) => side + 0.02 * bead).flatMap((y, bead) => [
      { ...down(x, y, 0.18), ...(bead === 0 && side > 0 ? { travel: true } : { rapid: true }) },
      { ...down(x, y, 0.15), rapid: true, events: [{ name: "M3", offBy: "M5" }] },
      { ...down(x + 0.04, y, 0.15), events: [{ name: "M5" }] },
      { ...down(x + 0.04, y, 0.18), rapid: true },
    ]),
  );

for (const { robot, root, base, tip, x } of [
  { robot: "ur5", root: "world", base: "base_link", tip: "tool0", x: 0.5 },
  { robot: "sawyer", root: "base", base: "base", tip: "right_hand", x: 0.62 },
]) {
  describe(`${robot} on the real programs`, needsMoveIt, () => {
    let real;
    const table = box("table", root, [x + 0.25, 0, -0.03], [1, 1.6, 0.04]);
    before(async () => {
      real = await launch(robot, { start_move_group: true });
      await real.addToScene(table);
    });
    after(() => real?.ros.close());

    test("MoveIt solves nine in ten transitions past a wall that only the goal has (seed 1)", async (t) => {
      const random = seededRandom(1);
      const between = (low, high) => low + (high - low) * random();
      let solved = 0;
      for (let asked = 0; asked < TRANSITIONS;) {
        const [widthM, heightM] = [between(0.3, 0.5), between(0.3, 0.5)];
        const [a, b] = [-1, 1].map((side) => [x + between(-0.1, 0.1), side * between(0.2, 0.4), between(0.1, 0.25)]);
        const beside = ([x, y, z]) => down(x - 0.03, y, z);
        const scene = boxScene("wall", [x + 0.05, 0, heightM / 2], [widthM, 0.03, heightM]);
        const goal = goalOf([beside(a), down(...a), { ...down(...b), travel: true }, beside(b)], { scene });
        // Only a transition that has a route, and no straight one, counts.
        await real.client.setParameter("transition_planner", "embedded");
        const { transitions } = await real.client.run(goal);
        await real.client.setParameter("transition_planner", "auto");
        if (transitions[0]?.planner !== "embedded/RRTstar") continue;
        asked++;
        if ((await real.client.run(goal)).transitions[0]?.planner === "moveit/RRTstar") solved++;
      }
      t.diagnostic(`MoveIt solved ${solved} of ${TRANSITIONS}`);
      assert.ok(solved >= 0.9 * TRANSITIONS, `${solved} of ${TRANSITIONS}`);
      assert.deepEqual(await real.witness.call("scene"), { ids: ["table"], padding: 0 });
    });

    test("executes a job of many strokes past a wall, with a cancel and a resume", async () => {
      const { client, witness } = real;
      const wall = box("wall", root, [x + 0.15, 0, 0.15], [0.4, 0.03, 0.3]);
      await real.addToScene(wall);
      const waypoints = beads(x);
      const events = await client.call("listen", "iklink/msg/Event", "/iklink/events");
      // Slowly, since a busy machine drops joint states, and the record then cuts corners.
      const goal = goalOf(waypoints, { execute: true, speed_mps: 0.05, rapid_speed_mps: 0.08 });
      const sent = await client.call("send", goal);
      const isUnderWay = await client.call("until_feedback", sent, { phase: "segment", segment: 3 });
      await client.call("cancel", sent);
      const stopped = await client.call("result", sent);
      assert.ok(isUnderWay, stopped.message);
      assert.deepEqual([stopped.status, stopped.moved, stopped.stop_unconfirmed], ["canceled", true, false]);
      const reached = stopped.last_waypoint_reached;
      assert.ok(reached >= 12 && reached < 24, `stopped at waypoint ${reached}`);
      assert.equal((await client.call("messages", events)).at(-1).name, "M5");

      const resumed = await client.run({ ...goal, resume_at: reached });
      assertEnds(resumed, "SUCCESS");
      assert.equal(resumed.last_waypoint_reached, waypoints.length - 1);
      const planners = resumed.transitions.map(({ planner }) => planner);
      assert.ok(planners.includes("moveit/RRTstar"), `${planners} ${resumed.summary.warnings}`);
      await eventually("each bead's events", async () => {
        const ends = (await client.call("messages", events)).filter(({ name, added }) => name === "M5" && !added);
        return new Set(ends.map(({ waypoint }) => waypoint)).size === 12;
      });
      // Pinocchio, and not the node, says where the recorded states put the tool and what they touch.
      assert.equal(passedInOrder(await witness.call("tool_poses", base, tip), waypoints), waypoints.length);
      assert.deepEqual(await witness.call("contacts", [table, wall]), []);
    });
  });
}

describe("move_group with a limits file of whole numbers, in which one joint has none", needsMoveIt, () => {
  let real, folder;
  const shipped = () => readFileSync(new URL("../../../config/robots/ur5_joint_limits.yaml", import.meta.url), "utf8");
  before(async () => {
    folder = mkdtempSync(join(tmpdir(), "iklink-real-"));
    const joint_limits_file = join(folder, "limits.yaml");
    writeFileSync(joint_limits_file, shipped().replaceAll("5.0", "5").split("  wrist_3_joint")[0]);
    real = await launch("ur5", { start_move_group: true, joint_limits_file });
  });
  after(() => (rmSync(folder, { recursive: true }), real?.ros.close()));

  test("starts, and the warning names that joint", async () => {
    const result = await real.client.run(goalOf(LINE, { execute: true, joint_limits: shipped() }));
    assertEnds(result, "SUCCESS");
    assert.match(result.summary.warnings.join(), /acceleration limits: add "wrist_3_joint" to move_group's/);
  });

  test("has a plane where iklink has it", async () => {
    await real.addToScene(object("deck", "world", pose(), { planes: [{ coef: [0, 0, 1, 0.35] }] }));
    assertEnds(await real.client.run(goalOf(LINE)), "UNREACHABLE", /"deck"/);
    const request = { group_name: "ur_manipulator", robot_state: { is_diff: true } };
    const service = ["moveit_msgs/srv/GetStateValidity", "/check_state_validity"];
    assert.equal((await real.client.call("call_service", ...service, request)).valid, false);
  });
});

test("mock hardware alone executes, and Ctrl-C ends it without a stack", needsControl, async (t) => {
  const { ros, client, launched } = await launch("sawyer");
  t.after(() => ros.close());
  assertEnds(await client.run(goalOf(LINE, { execute: true })), "SUCCESS");
  await launched.stop();
  assert.doesNotMatch(launched.stdout, /\[iklink-\d+\]\s+at /);
  assert.match(launched.stdout, /\[iklink-\d+\]: process has finished cleanly/);
});
