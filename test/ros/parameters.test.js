import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { parse } from "yaml";
import { ERROR_CODES } from "#dist/base/errors.js";
import { OPTION_DEFAULTS } from "#dist/options/optionTable.js";
import { resolveOptions } from "#dist/options/settings.js";
import { mergeOptions, namesNode, readParameters } from "#dist/ros/parameterValues.js";
import { parameterFiles } from "../../scripts/parameterReference.js";
import { needsRos, RosSandbox } from "../support/ros.js";
import { refusal } from "../support/urdf.js";
import { boxScene, goalFor, line, toolOf } from "./scara.js";

const CONFIG = fileURLToPath(new URL("../../config/iklink.yaml", import.meta.url));
const read = (values) => readParameters(new Map(Object.entries(values)));

test("config/iklink.yaml and docs/ros.md are as scripts/parameterReference.js writes them", async () => {
  for (const [file, text] of await parameterFiles()) assert.equal(readFileSync(file, "utf8"), text);
});

test("the parameter file changes nothing, and the defaults are the planner's", () => {
  assert.deepEqual(read(parse(readFileSync(CONFIG, "utf8"))["/**"].ros__parameters), read({}));
  assert.deepEqual(resolveOptions(read({}).options), OPTION_DEFAULTS);
});

test("reads lists of locks and contacts, and a retract of zero", () => {
  const { options } = read({ locked_joints: ["pan = 0.5"], allowed_contacts: ["a, b", ""], retract_m: 0 });
  assert.deepEqual([options.lockedJoints, options.allowedContacts, options.retractM], [{ pan: 0.5 }, [["a", "b"]], 0]);
});

test("reads a home as joint values or as a state's name, and a goal's home replaces it", () => {
  assert.deepEqual(read({ home: ["a=1", "b=-2"] }).options.home, { a: 1, b: -2 });
  assert.equal(read({ home: ["ready"] }).options.home, "ready");
  assert.throws(() => read({ home: ["ready", "a=1"] }), refusal("INVALID_OPTION", /parameter home has "ready"/));
  assert.deepEqual(mergeOptions({ home: "ready" }, { home: { a: 1 } }).home, { a: 1 });
});

test("refuses an unusable value by the parameter's name", () => {
  for (const [name, value] of [
    ["settle_time_s", "1"],
    ["start_tolerance_rad", 0.5],
    ["controller_timeout_s", NaN],
    ["transition_planner", "ompl"],
    ["controller", "arm controller"],
    ["packages", ["arm"]],
    ["speed_scale", 0],
    ["seed", 1.5],
    ["tool_offset", [0, 0]],
    ["locked_joints", ["pan=far"]],
    ["allowed_contacts", ["a"]],
  ]) {
    assert.throws(() => read({ [name]: value }), refusal("INVALID_OPTION", new RegExp(`parameter ${name}`)));
  }
});

test("a goal's options come before the node's, but cannot raise the speed scale or drop a lock", () => {
  const node = { speedMps: 0.1, speedScale: 0.2, lockedJoints: { a: 1, b: 1 }, allowedContacts: [["a", "b"]] };
  const goal = { speedMps: 0.3, speedScale: 0.9, lockedJoints: { b: 2 }, allowedContacts: [["c", "d"]] };
  assert.deepEqual(mergeOptions(node, goal), {
    speedMps: 0.3,
    speedScale: 0.2,
    lockedJoints: { a: 1, b: 2 },
    allowedContacts: [...node.allowedContacts, ...goal.allowedContacts],
  });
  assert.equal(mergeOptions(node, { speedScale: 0.1 }).speedScale, 0.1);
});

test("tells which keys of a parameter file are meant for the node", () => {
  const meant = (key) => namesNode(key, "/cell/iklink");
  const [ours, others] = [
    ["/**", "iklink", "/cell/iklink", "cell/iklink", "/*/iklink", "/**/iklink", "/cell/*"],
    ["/iklink", "/other/iklink", "move_group", "/*", "link", "/cell/ik.ink"],
  ];
  assert.deepEqual([...ours, ...others].filter(meant), ours);
});

describe("the node's start", needsRos, () => {
  const folder = mkdtempSync(join(tmpdir(), "iklink-parameters-"));
  const file = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
  let ros;
  before(async () => (ros = await RosSandbox.open()));
  after(async () => {
    await ros.close();
    rmSync(folder, { recursive: true });
  });

  test("takes parameters as a launch file writes them, with integers for doubles", async () => {
    const limits = "joint_limits:\n  wrist: {has_velocity_limits: true, max_velocity: 0.1}\n";
    const inline = `/cell/planner:
  ros__parameters:
    tool_offset: [0, 0, 0, 0, 0, 0]
    speed_mps: 1
    speed_scal: 0.1
    scene_file: ${file("cell.scene", boxScene("clamp", [1.55, 0.3, 0.95], [0.05, 0.05, 0.05]))}
    joint_limits_file: ${file("limits.yaml", limits)}
other_node:
  ros__parameters:
    sizes: [1, 2]
    speed_mps: 0.001
`;
    const client = ros.client({ node: "/cell/planner" });
    const files = ["--params-file", CONFIG, "--params-file", file("inline.yaml", inline)];
    const node = await ros.serve({}, ["-r", "__node:=planner", "-r", "__ns:=/cell", ...files]);
    assert.match(node.stderr, /no parameter "speed_scal"/);
    const path = line({ turns: 0, seconds: 0, poses: 5 });
    const { segments, summary, message } = await client.run(goalFor(path));
    const wrist = segments[0].trajectory.points.map(({ velocities }) => Math.abs(velocities[3]));
    assert.ok(Math.max(...wrist) <= 0.1001 && Math.max(...wrist) > 0.09, message);
    assert.ok(summary.cycle_seconds < 10);
    assert.ok(Math.abs(toolOf(segments[0].trajectory.points[0].positions).positionM[0] - 0.55) < 0.001);
    const far = boxScene("far", [9, 9, 9], [0.1, 0.1, 0.1]);
    assert.match((await client.run(goalFor(path, { placement: [0, 0.3, 0, 0, 0, 0], scene: far }))).message, /clamp/);
  });

  test("exits with the cause on a bad parameter, a bad argument, or without ROS", async () => {
    for (const [args, env, status, cause] of [
      [["-p", "speed_scale:=2"], {}, 2, /parameter speed_scale/],
      [["--params-file", join(folder, "absent.yaml")], {}, 2, /absent\.yaml/],
      [[], { ROS_DISTRO: "" }, 1, /No ROS 2 is sourced/],
      [[], { LD_LIBRARY_PATH: "" }, 1, /rclnodejs does not load/],
    ]) {
      const node = ros.iklink(["serve", "--ros-args", ...args], env);
      assert.equal(await node.exited, status, node.stderr);
      assert.match(node.stderr, cause);
    }
  });

  test("starts without control_msgs, says so, plans, and refuses to execute", async (t) => {
    const prefixes = ros.env.AMENT_PREFIX_PATH.split(":");
    const holds = (name) => (prefix) => existsSync(join(prefix, "share", name));
    const without = prefixes.filter((prefix) => !holds("control_msgs")(prefix));
    if (!without.some(holds("nav_msgs"))) return t.skip("this ROS has control_msgs in its own prefix");
    const client = ros.client();
    const node = await ros.serve({}, [], { AMENT_PREFIX_PATH: without.join(":") });
    assert.match(node.stderr, /control_msgs is not installed/);
    assert.equal((await client.run(goalFor(line()))).status, "succeeded");
    const { code, message } = await client.run(goalFor(line(), { execute: true }));
    assert.equal(code, ERROR_CODES.ROS_UNAVAILABLE.number);
    assert.match(message, /control_msgs/);
  });
});
