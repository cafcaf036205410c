// The bound on a stroke's slope in the room, which a positioner keeps by turning the work.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { checkPlan } from "iklink";
import { multiplyQuaternions, rotate } from "#dist/base/pose.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { linkPoses } from "#dist/robot/tree.js";
import { samplesOf } from "../support/motion.js";
import { refusal } from "../support/urdf.js";
import { checkedPlan } from "./support.js";

const table = `<link name="cradle"/><link name="work"/>
  <joint name="tilt" type="revolute"><parent link="base_link"/><child link="cradle"/><origin xyz="0.55 0 0.25"/>
    <axis xyz="1 0 0"/><limit lower="-2" upper="2" velocity="2" effort="1"/></joint>
  <joint name="spin" type="continuous"><parent link="cradle"/><child link="work"/><origin xyz="0 0 0.05"/>
    <axis xyz="0 0 1"/><limit velocity="2" effort="1"/></joint>`;
const ur5 = readFileSync(new URL("../../config/robots/ur5.urdf", import.meta.url), "utf8");
const robot = { urdf: ur5.replace("</robot>", `${table}</robot>`) };
const OPTIONS = { baseLink: "work", tipLink: "tool0", freeRoll: true, ignoreCollisions: true, maxAcceleration: 5 };
const DOWN = [1, 0, 0, 0];

const requestOf = (waypoints, options) => ({
  robot,
  path: { waypoints },
  options: { ...OPTIONS, preferredPositions: { tilt: 0 }, ...options },
});
const stroke = (...points) => points.map((positionM, at) => ({ positionM, orientation: DOWN, travel: at === 0 }));

/** The steepest that the tool's point moves on the work, as seen in the room. It is measured on the trajectories alone. */
function steepestOf(plan, request) {
  const { model, kinematics } = checkRequest(request);
  let steepest = 0;
  for (const { trajectory } of plan.segments) {
    const postures = Array.from(samplesOf(trajectory, 4), ([, positions]) => positions);
    let from = kinematics.toolPose(postures[0]).positionM;
    for (const posture of postures) {
      const to = kinematics.toolPose(posture).positionM;
      const step = to.map((part, axis) => part - from[axis]);
      if (Math.hypot(...step) < 0.003) continue;
      const values = Object.fromEntries(plan.jointNames.map((name, j) => [name, posture[j]]));
      const inRoom = rotate(linkPoses(model, values).get("work").orientation, step);
      steepest = Math.max(steepest, Math.asin(Math.abs(inRoom[2]) / Math.hypot(...step)));
      from = to;
    }
  }
  return steepest;
}

const RAMPS = [...stroke([0, 0, 0], [0, 0.08, 0.06]), ...stroke([0.05, 0, 0.06], [0.05, 0.08, 0])];
/** A saddle, such as the seam where two pipes meet. */
const SADDLE = Array.from({ length: 121 }, (_, step) => {
  const angle = (2 * Math.PI * step) / 120;
  const orientation = multiplyQuaternions(
    [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)],
    [0, -Math.sin(0.375 * Math.PI), 0, Math.cos(0.375 * Math.PI)],
  );
  return { positionM: [0.08 * Math.cos(angle), 0.08 * Math.sin(angle), 0.02 * Math.cos(2 * angle)], orientation };
});

for (const [name, waypoints, options] of [
  ["two ramps", RAMPS, {}],
  ["two ramps that may be reversed", RAMPS, { allowReverse: true }],
  ["a corner", stroke([0, 0, 0], [0, 0.08, 0.05], [0.08, 0.08, 0.05]), {}],
  ["a saddle", SADDLE, {}],
  ["a saddle under a bound on tilt", SADDLE, { maxTiltRad: 0.5 }],
]) {
  test(`a positioner keeps ${name} within the bound on slope`, async () => {
    const request = requestOf(waypoints, { ...options, maxSlopeRad: 0.15 });
    const plan = await checkedPlan(request);
    assert.equal(plan.reconfigurations, 0);
    assert.ok(steepestOf(plan, request) < 0.17, `${steepestOf(plan, request)}`);
  });
}

test("the check finds a plan that slopes too much", async () => {
  const plan = await checkedPlan(requestOf(RAMPS));
  assert.ok(steepestOf(plan, requestOf(RAMPS)) > 0.4);
  const { faults } = await checkPlan(plan, requestOf(RAMPS, { maxSlopeRad: 0.15 }));
  assert.ok(faults.some(({ kind }) => kind === "slope"));
});

test("a bound on slope that cannot be kept is named in the error", async () => {
  const locked = { maxSlopeRad: 0.15, preferredPositions: {}, lockedJoints: { tilt: 0 } };
  await assert.rejects(runPlanner(requestOf(RAMPS, locked)), refusal("UNREACHABLE", /--max-slope of 0\.15/));
  const anywhere = { maxSlopeRad: 0.15, startAnywhere: true };
  await assert.rejects(runPlanner(requestOf(SADDLE, anywhere)), refusal("INVALID_OPTION", /--start-anywhere/));
});
