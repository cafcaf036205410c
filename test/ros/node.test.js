// The real node against rclpy, for goals that only plan.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { ERROR_CODES } from "#dist/base/errors.js";
import { plan, readPath } from "#dist/index.js";
import { toGoalMessage } from "#dist/ros/goalMessage.js";
import { eventually, needsRos, RosSandbox } from "../support/ros.js";
import { needsShared, shared } from "../support/shared.js";
import { boxScene, goalFor, JOINTS, line, OPTIONS, toolOf, URDF } from "./scara.js";

const SEGMENTS = ["trajectory_msgs/msg/JointTrajectory", "/iklink/segments"];
const straight = line({ turns: 0.25, poses: 5, seconds: 1 });

function assertSameMotion({ joint_names, points }, trajectory) {
  assert.deepEqual(joint_names, JOINTS);
  for (const field of ["positions", "velocities", "accelerations"]) {
    assert.equal(JSON.stringify(points.map((point) => point[field])), JSON.stringify(trajectory[field]));
  }
  points.forEach(({ time_from_start: { sec, nanosec } }, index) =>
    assert.ok(Math.abs(sec + nanosec / 1e9 - trajectory.times[index]) < 1e-9),
  );
}

describe("the node, planning", needsRos, () => {
  const folder = mkdtempSync(join(tmpdir(), "iklink-node-"));
  let ros, node, client;
  const succeeds = async (goal) => {
    const result = await client.run(goal);
    assert.deepEqual([result.status, result.code], ["succeeded", 1], result.message);
    return result;
  };
  const firstTool = ({ segments }) => toolOf(segments[0].trajectory.points[0].positions).positionM;
  const assertNear = (actual, expected) =>
    assert.ok(
      Math.hypot(...actual.map((value, axis) => value - expected[axis])) < 0.001,
      `${actual} is not ${expected}`,
    );

  before(async () => {
    ros = await RosSandbox.open();
    client = ros.client();
    node = await ros.serve({ input_timeout_s: 0.5 });
  });
  after(async () => {
    await ros.close();
    rmSync(folder, { recursive: true });
  });

  test("gives the library's motion in the result and on the topic, and moves nothing", async () => {
    const early = await client.call("listen", ...SEGMENTS, true);
    const result = await succeeds(goalFor(line()));
    const expected = await plan({ robot: { urdf: URDF }, path: line(), options: OPTIONS });
    assert.equal(result.summary.reconfigurations, 1);
    assert.equal(result.segments.length, 2);
    result.segments.forEach(({ trajectory }, k) => assertSameMotion(trajectory, expected.segments[k].trajectory));
    assertSameMotion(result.transitions[0].trajectory, expected.transitions[0].trajectory);
    assert.equal(result.transitions[0].forced_by.joint, "wrist");
    assert.deepEqual([result.moved, result.last_waypoint_reached, result.lead_in.kind], [false, -1, ""]);
    assert.deepEqual(
      await client.call("messages", early, 2, true),
      result.segments.map(({ trajectory }) => trajectory),
    );
    assert.ok(result.feedback.length > 0);
    assert.ok(result.feedback.every(({ phase, progress }) => phase === "planning" && progress >= 0 && progress <= 1));
  });

  test("a late subscriber gets the last plan's segments and only those, and an early one every plan's", async () => {
    const volatile = await client.call("listen", ...SEGMENTS, false);
    // Once it has heard one plan, it is surely connected.
    await eventually("a segment", async () => {
      await succeeds(goalFor(straight));
      return (await client.call("messages", volatile)).length > 0;
    });
    const many = await succeeds(goalFor(line({ turns: 3.5, seconds: 8 })));
    const few = await succeeds(goalFor(line()));
    const trajectories = (result) => result.segments.map(({ trajectory }) => trajectory);
    assert.deepEqual([many.segments.length, few.segments.length], [4, 2]);
    const late = await client.call("listen", ...SEGMENTS, true);
    await client.call("messages", late, 2);
    assert.equal((await client.run({})).status, "aborted");
    assert.deepEqual(await client.call("messages", late, 2, true), trajectories(few));
    const heard = await client.call("messages", volatile, 7, true);
    assert.deepEqual(heard.slice(-6), [...trajectories(many), ...trajectories(few)]);
  });

  test("every segment of a job of 6,000 strokes comes in order, to an early subscriber and to a late one", async () => {
    const path = line({ turns: 0, poses: 12_000, seconds: 0 });
    path.waypoints.forEach((waypoint, index) => (waypoint.rapid = index > 0 && index % 2 === 0));
    const early = await client.call("listen", ...SEGMENTS, false);
    await eventually("the publisher", () => client.call("is_matched", early));
    const goal = await client.call("send", goalFor(path, { ignore_collisions: true }));
    assert.match((await client.call("result", goal, false)).message, /^Planned 6000 segments/);
    for (const topic of [early, await client.call("listen", ...SEGMENTS, true)]) {
      const heard = await client.call("messages", topic, 6000, true);
      assert.equal(heard.length, 6000);
      heard.forEach(({ points }, k) => {
        const offM = toolOf(points[0].positions).positionM[1] - path.waypoints[2 * k].positionM[1];
        assert.ok(Math.abs(offM) < 0.00001, `segment ${k} starts ${offM} m off`);
      });
    }
  });

  test("aborts each bad goal with its code and cause, and serves the next", async () => {
    const edited = (edit) => {
      const goal = structuredClone(goalFor(straight));
      edit(goal.path.poses, goal);
      return goal;
    };
    const meshRobot = URDF.replace(/<box [^>]*>/, '<mesh filename="package://nowhere/upper.stl"/>');
    const cases = [
      [{}, "INVALID_PATH", /no waypoints/],
      [goalFor(straight, { robot_description: "" }), "INVALID_ROBOT", /robot_description/],
      [goalFor(straight, { robot_description: URDF.slice(0, 400) }), "INVALID_ROBOT", /URDF/],
      [goalFor(straight, { tip_link: "töol\u001b[2J" }), "INVALID_CHAIN", /töol/],
      [goalFor(straight, { method: "fastest" }), "INVALID_OPTION", /fastest/],
      [goalFor(straight, { speed_scale: 2 }), "INVALID_OPTION", /speed_scale/],
      [goalFor(straight, { padding_m: "nan" }), "INVALID_OPTION", /NaN/],
      [goalFor(straight, { tool_offset: [0, 0, 0.1] }), "INVALID_OPTION", /6 finite numbers/],
      [goalFor(straight, { locked_joints: { name: ["pan"] } }), "INVALID_OPTION", /1 names and 0 positions/],
      [goalFor(straight, { scene: "cell\n* box\nnonsense" }), "INVALID_SCENE", /line/i],
      [goalFor(straight, { robot_description: meshRobot }), "MISSING_MESH", /upper\.stl.*ignore_collisions/s],
      [edited((poses) => (poses[2].pose.position.x = "nan")), "INVALID_PATH", /Waypoint 2/],
      [edited((poses) => (poses[3].pose.orientation = { w: 0 })), "INVALID_PATH", /Waypoint 3.*length 0/],
      [edited((poses) => (poses[3].header = poses[1].header)), "INVALID_PATH", /Waypoint 3.*no later/],
      [edited((_, goal) => (goal.path.header = { frame_id: "moon" })), "UNKNOWN_FRAME", /moon/],
    ];
    for (const [goal, code, cause] of cases) {
      const result = await client.run(goal);
      assert.deepEqual([result.status, result.code], ["aborted", ERROR_CODES[code].number], result.message);
      assert.match(result.message, cause);
      assert.deepEqual(result.segments, []);
    }
    await succeeds(goalFor(straight));
  });

  test("lists each unreachable stretch with its cause", async () => {
    const path = line({ turns: 0, seconds: 0 });
    const scene = boxScene("clamp", [1.55, 0, 0.95], [0.02, 0.02, 0.02]);
    const { code, stretches, message, remedies, places } = await client.run(goalFor(path, { scene }));
    assert.equal(code, ERROR_CODES.UNREACHABLE.number);
    const [{ first_waypoint, last_waypoint, cause }] = stretches;
    assert.ok(first_waypoint > 10 && first_waypoint < 20 && last_waypoint > 20 && last_waypoint < 30);
    assert.deepEqual([cause.kind, cause.bodies.toSorted()], ["collision", ["clamp", "tool"]]);
    assert.match(message, /with allowed_contacts\./);
    assert.doesNotMatch(message, /--/);
    assert.ok(remedies.some(({ option }) => option === "allowed_contacts"));
    assert.equal(places[0].waypoint, first_waypoint);
    await succeeds(goalFor(path, { scene, ignore_collisions: true }));
  });

  test("takes the path in a link fixed to the base, and places it there", async () => {
    const placement = [1, 0.05, 0.5, 0, 0, 0];
    const result = await succeeds(goalFor({ ...straight, frame: "floor" }, { placement }));
    assertNear(firstTool(result), [0.55, -0.05, 0.45]);
  });

  test("reads stamps that are dates, and runs a path with equal stamps at the parameter's speed", async () => {
    const stamped = (stampOf) => {
      const goal = goalFor(line({ turns: 0, poses: 5 }));
      goal.path.poses.forEach((pose, index) => (pose.header = { stamp: stampOf(index) }));
      return goal;
    };
    const seconds = async (goal) => (await succeeds(goal)).summary.cycle_seconds;
    const setSpeed = (speedMps) => client.setParameter("speed_mps", speedMps);
    assert.ok(Math.abs((await seconds(stamped((index) => ({ sec: 1_800_000_000 + 2 * index })))) - 8) < 0.5);
    const untimed = stamped(() => ({ sec: 1_800_000_000, nanosec: 5 }));
    assert.ok(Math.abs((await seconds(untimed)) - 4) < 0.5);
    assert.equal((await setSpeed(0.02)).successful, true);
    assert.match((await setSpeed(-1)).reason, /speed_mps/);
    assert.ok(Math.abs((await seconds(untimed)) - 10) < 0.5);
    assert.ok(Math.abs((await seconds({ ...untimed, speed_mps: 0.1 })) - 2) < 0.5);
  });

  test("finds meshes by the goal's packages, and notices when one is edited", async () => {
    const tetrahedron = (size) =>
      `v 0 0 0\nv ${size} 0 0\nv 0 ${size} 0\nv 0 0 ${size}\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n`;
    mkdirSync(join(folder, "tools"));
    const goal = goalFor(line({ turns: 0, poses: 5 }), {
      robot_description: URDF.replace(
        /(?<=name="tool">.*?)<sphere [^>]*>/,
        '<mesh filename="package://tools/tip.obj"/>',
      ),
      packages: [`tools=${join(folder, "tools")}`],
      scene: boxScene("ceiling", [1.5, 0, 1.05], [1, 1, 0.02]),
    });
    writeFileSync(join(folder, "tools/tip.obj"), tetrahedron(0.02));
    await succeeds(goal);
    writeFileSync(join(folder, "tools/tip.obj"), tetrahedron(0.2));
    assert.match((await client.run(goal)).message, /ceiling/);
  });

  test("under a time budget, feeds back each plan, and a cancel keeps the best", async () => {
    const goal = await client.call(
      "send",
      goalFor(line({ poses: 2000, seconds: 20 }), { time_budget_s: 600, threads: 1 }),
    );
    assert.equal(await client.call("until_feedback", goal, { stage: "improving" }), true);
    const answers = await Promise.all([client.call("cancel", goal), client.call("cancel", goal)]);
    const result = await client.call("result", goal);
    assert.deepEqual(answers.toSorted(), [false, true]);
    assert.deepEqual([result.status, result.code], ["canceled", ERROR_CODES.CANCELLED.number]);
    assert.equal(result.segments.length, 2);
    assert.equal(result.feedback.find(({ segments }) => segments.length > 0).summary.reconfigurations, 1);
  });

  test("a goal that only plans waits its turn, and can be cancelled meanwhile", async () => {
    const first = await client.call("send", goalFor(line(), { time_budget_s: 600, threads: 1 }));
    const second = await client.call("send", goalFor(straight));
    const third = await client.call("send", goalFor(straight));
    const moving = await client.run(goalFor(straight, { execute: true }));
    assert.equal(moving.code, ERROR_CODES.BUSY.number);
    await client.call("cancel", second);
    assert.equal((await client.call("result", second)).status, "canceled");
    await client.call("cancel", first);
    assert.equal((await client.call("result", first)).status, "canceled");
    assert.equal((await client.call("result", third)).status, "succeeded");
  });

  test("a result can be asked for late, and says so when its plan is no longer kept", async () => {
    const [old, recent] = [
      await client.call("send", goalFor(straight), false),
      await client.call("send", goalFor(straight), false),
    ];
    for (let count = 0; count < 3; count++) await succeeds(goalFor(straight));
    assert.equal((await client.call("result", recent)).segments.length, 1);
    assert.match((await client.call("result", old)).message, /is gone/);
  });

  test("plans the authors' example in at most 3 segments, the same on the topic", needsShared, async () => {
    const { path } = await readPath(readFileSync(shared("paths/panda_authors_example.csv")));
    const urdf = readFileSync(shared("robots/panda.urdf"), "utf8");
    const options = { baseLink: "world", tipLink: "panda_hand", ignoreCollisions: true };
    const { segments } = await succeeds(toGoalMessage({ path, urdf, options }));
    assert.ok(segments.length <= 3);
    assert.deepEqual([segments[0].first_waypoint, segments.at(-1).last_waypoint], [0, path.waypoints.length - 1]);
    assert.deepEqual(
      await client.call("messages", await client.call("listen", ...SEGMENTS, true), segments.length, true),
      segments.map(({ trajectory }) => trajectory),
    );
  });

  test("takes the robot from the latched topic, also one that was published before it started", async () => {
    await client.call("publish", "std_msgs/msg/String", "/robot_description", { data: URDF }, true);
    assert.equal(await node.stop("SIGTERM"), 0);
    node = await ros.serve();
    assertNear(firstTool(await succeeds(goalFor(straight, { robot_description: "" }))), [0.55, -0.1, 0.45]);
  });

  test("no timer uses ROS once the node has shut it down", async () => {
    const serve = JSON.stringify(new URL("../../dist/ros/serve.js", import.meta.url));
    const lingers = `await (await import(${serve})).serve(["--ros-args", "-r", "__node:=lingering"]);
      setTimeout(() => process.exit(0), 500);`;
    const lingering = ros.start(process.execPath, ["--input-type=module", "-e", lingers]);
    await lingering.logs(/Ready for goals/);
    assert.equal(await lingering.stop(), 0);
    assert.doesNotMatch(lingering.stderr, /Error|\n +at /);
  });

  test("a signal during planning ends the goal with a result", async () => {
    const goal = await client.call("send", goalFor(line(), { time_budget_s: 600, threads: 1 }));
    await client.call("until_feedback", goal, { phase: "planning" });
    assert.equal(await node.stop("SIGINT"), 0);
    const { status, code, message } = await client.call("result", goal);
    assert.deepEqual([status, code], ["aborted", ERROR_CODES.CANCELLED.number]);
    assert.match(message, /SIGINT/);
  });
});
