// Robots, paths and the promises of a whole plan.
import assert from "node:assert/strict";
import { messageOf } from "#dist/base/notice.js";
import { readPose } from "#dist/base/pose.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { between, smoothTrack } from "../support/chains.js";
import { judge } from "../support/judge.js";
import { fixed, joint, urdf } from "../support/urdf.js";

const ball = (radius, xyz = "0 0 0") =>
  `<collision><origin xyz="${xyz}"/><geometry><sphere radius="${radius}"/></geometry></collision>`;

/** One joint that turns a tool on an arm of 0.3 m about z, so that every count can be worked out by hand. */
export function turntable(halfRangeRad, options = {}) {
  const limit = { lower: -halfRangeRad, upper: halfRangeRad, velocity: 2 };
  const turn = joint("turn", "base", "arm", { xyz: "0 0 0", axis: "0 0 1", limit, ...options });
  return { urdf: urdf([turn, fixed("arm", "tool", { xyz: "0.3 0 0" })], { tool: ball(0.02) }) };
}

/** The turntable's tool at each angle, passed at `speedRadS` or untimed. */
export function arc(fromRad, toRad, poses, speedRadS = 1) {
  const waypoints = Array.from({ length: poses }, (_, index) => {
    const turned = ((toRad - fromRad) * index) / (poses - 1);
    const angle = fromRad + turned;
    const positionM = [0.3 * Math.cos(angle), 0.3 * Math.sin(angle), 0];
    const pose = { positionM, orientation: [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)] };
    return speedRadS ? { ...pose, timeS: Math.abs(turned) / speedRadS } : pose;
  });
  return { waypoints };
}

/** Three slides and a spindle with the given half range: any straight line at any turn about z is exactly in reach. */
export function gantry(halfRangeRad) {
  const slide = (name, parent, axis) =>
    joint(name, parent, `on_${name}`, { type: "prismatic", xyz: "0 0 0", axis, limit: { lower: -1, upper: 1 } });
  const limit = { lower: -halfRangeRad, upper: halfRangeRad, velocity: 3 };
  const spindle = joint("spindle", "on_z", "tool", { xyz: "0 0 0", axis: "0 0 1", limit });
  const slides = [slide("x", "base", "1 0 0"), slide("y", "on_x", "0 1 0"), slide("z", "on_y", "0 0 1")];
  return { urdf: urdf([...slides, spindle], { tool: ball(0.02) }) };
}

export function randomRobot(random, dof) {
  const triple = (size) => [0, 1, 2].map(() => between(random, -size, size)).join(" ");
  const joints = Array.from({ length: dof }, (_, k) => {
    const draw = random();
    const type = draw < 0.15 ? "prismatic" : draw < 0.3 ? "continuous" : "revolute";
    const half = type === "prismatic" ? 0.3 : between(random, 1.5, 4);
    const limit = { lower: -half, upper: half, velocity: between(random, 1, 4) / (type === "prismatic" ? 5 : 1) };
    return joint(`j${k}`, `l${k}`, `l${k + 1}`, { type, xyz: triple(0.2), rpy: triple(3), axis: triple(1), limit });
  });
  return { urdf: urdf([...joints, fixed(`l${dof}`, "tool", { xyz: triple(0.1) })]) };
}

/** The path that a smooth motion of the robot's own joints draws. */
export function ownPath(random, robot, options, rows) {
  const { kinematics } = checkRequest({ robot, path: arc(0, 1, 2), options });
  const { poses, timesS } = smoothTrack(random, kinematics, rows);
  return { waypoints: Array.from(timesS, (timeS, row) => ({ ...readPose(poses, row), timeS })) };
}

/** Plans, has the judge assert what every plan promises, and returns it. */
export async function checkedPlan(request, hooks) {
  // The planner tries again when a plan fails its final check, but such a failure is always a bug.
  const onFailure = (failure) => {
    assert.notEqual(failure.kind, "final-check", failure.text && messageOf(failure.text));
    hooks?.onFailure?.(failure);
  };
  const plan = await runPlanner(structuredClone(request), { ...hooks, onFailure });
  judge(request, plan);
  return plan;
}

export const withoutStats = (plan) => ({ ...plan, stats: undefined });
export const spans = ({ segments }) => segments.map(({ firstWaypoint, lastWaypoint }) => [firstWaypoint, lastWaypoint]);
