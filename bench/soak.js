// The node under load, against rclpy: how soon a cancel takes effect, its memory over many goals, and a very long path.
// Usage: npm run -s ros -- node bench/soak.js [GOALS]. It exits with 1 if a goal ends otherwise than it should.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { toGoalMessage } from "#dist/ros/goalMessage.js";
import { RosSandbox } from "../test/support/ros.js";

const GOALS = Number(process.argv[2] ?? 200);
const READY = [0, -1.57, 1.57, -1.57, -1.57, 0];
const JOINTS = ["shoulder_pan", "shoulder_lift", "elbow", "wrist_1", "wrist_2", "wrist_3"].map(
  (name) => `${name}_joint`,
);

const robotFile = (/** @type {string} */ name) => fileURLToPath(new URL(`../config/robots/${name}`, import.meta.url));
const urdf = readFileSync(robotFile("ur5.urdf"), "utf8");

/**
 * A UR5's tool points down and goes round a circle, at 30 poses a second and 300 a lap.
 * @param {number} poses @param {object} [fields]
 */
function circle(poses, fields) {
  /** @type {import("#dist/path/toolPath.js").Waypoint[]} */
  const waypoints = Array.from({ length: poses }, (_, index) => {
    const angle = (2 * Math.PI * index) / 300;
    const [x, y] = [0.45 + 0.1 * Math.cos(angle), 0.1 + 0.1 * Math.sin(angle)];
    return { positionM: [x, y, 0.3], orientation: [1, 0, 0, 0], timeS: index / 30 };
  });
  return { ...toGoalMessage({ path: { waypoints }, urdf }), ...fields };
}

const ros = await RosSandbox.open();
const client = ros.client();
const node = await ros.serve({
  group: "ur_manipulator",
  srdf_file: robotFile("ur5.srdf"),
  joint_limits_file: robotFile("ur5_joint_limits.yaml"),
});

/** @param {"VmRSS" | "VmHWM"} field Now, or at its peak. */
function memoryMb(field) {
  const status = readFileSync(`/proc/${node.child.pid}/status`, "utf8");
  return Math.round(parseInt(status.split(`${field}:`)[1]) / 1024);
}

/** @param {object} goal @param {string[]} statuses Those that it may end with. @param {number} [cancelAfterMs] */
async function run(goal, statuses, cancelAfterMs) {
  const sent = await client.call("send", goal);
  if (cancelAfterMs !== undefined) await sleep(cancelAfterMs).then(() => client.call("cancel", sent));
  const result = await client.call("result", sent, false);
  assert.ok(statuses.includes(result.status), `${result.status}: ${result.message}`);
  return result;
}

async function measureCancels() {
  const latenciesMs = [];
  for (const afterMs of [0, 0, 5, 10, 20, 40, 80, 160]) {
    const { status, cancel_seconds } = await run(circle(2000), ["canceled", "succeeded"], afterMs);
    if (status === "canceled") latenciesMs.push(Math.round(1000 * cancel_seconds));
  }
  console.log(`Cancel to result on 2,000 poses, the node's first goal first: ${latenciesMs.join(", ")} ms`);
}

async function measureMemory() {
  const positions = Object.fromEntries(JOINTS.map((joint, index) => [joint, READY[index]]));
  const controller = await ros.controller({ joints: JOINTS, positions, warp: 20 });
  const kinds = [
    () => run(circle(300), ["succeeded"]),
    () => run(circle(2000, { time_budget_s: 60, threads: 1 }), ["canceled"], 20),
    () => run(circle(300, { tip_link: "no_such_link" }), ["aborted"]),
    () => run(circle(300, { placement: [0.5, 0, 0, 0, 0, 0] }), ["aborted"]),
    () => run(circle(60, { execute: true }), ["succeeded"]).then(() => controller.call("reset")),
  ];
  const samples = [];
  for (let count = 1; count <= GOALS; count++) {
    await kinds[count % kinds.length]();
    if (count % Math.ceil(GOALS / 10) === 0) samples.push(memoryMb("VmRSS"));
  }
  await controller.stop();
  console.log(`Resident memory after each tenth of ${GOALS} goals: ${samples.join(", ")} MB`);
}

async function measureLongGoal() {
  const { seconds, message } = await run(circle(20_000), ["succeeded"]);
  console.log(`20,000 poses: ${seconds.toFixed(1)} s from goal to result, peak ${memoryMb("VmHWM")} MB. ${message}`);
}

try {
  await measureCancels();
  await measureMemory();
  await measureLongGoal();
} finally {
  await ros.close();
}
