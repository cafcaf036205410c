import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { loadRobot } from "#dist/files/robotFiles.js";
import { sampleTrajectory } from "#dist/motion/spline.js";
import { planTransition } from "#dist/motion/transitions/planTransition.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { prepareCheckers } from "#dist/cell/checkers.js";
import { linkPoses } from "#dist/robot/tree.js";
import { armUrdf, boxScene } from "../report/fixtures.js";
import { between } from "../support/chains.js";
import { needsShared, shared } from "../support/shared.js";
import { statesOf } from "./transitionCell.js";

test("a whole plan takes its travel move around a thin plate", async () => {
  const at = (y, travel) => ({ positionM: [0.5, y, 0.2], orientation: [0, 1, 0, 0], travel });
  const path = { waypoints: [at(-0.4), at(-0.3), at(0.3, true), at(0.4)] };
  // With a base that turns no farther, the arm cannot get there by leaning over backwards.
  const request = { robot: { urdf: armUrdf().replace('lower="-3" upper="3"', 'lower="-1.5" upper="1.5"') }, path };
  const [centreM, sizeM] = [
    [0.6, 0, 0.1],
    [0.7, 0.01, 0.7],
  ];
  const { model } = checkRequest(request);
  // Every link of this arm is a ball of 4 cm at its origin.
  const clearanceOf = ({ jointNames, transitions }) => {
    const gaps = Array.from(statesOf(transitions[0].trajectory), ({ posture }) => {
      const poses = linkPoses(model, Object.fromEntries(jointNames.map((name, j) => [name, posture[j]])));
      const outside = (point) => point.map((value, i) => Math.max(0, Math.abs(value - centreM[i]) - sizeM[i] / 2));
      return Math.min(...Array.from(poses.values(), ({ positionM }) => Math.hypot(...outside(positionM)) - 0.04));
    });
    return Math.min(...gaps);
  };
  assert.ok(clearanceOf(await runPlanner(request)) < 0);
  const plan = await runPlanner({ ...request, scene: boxScene("plate", centreM, sizeM) });
  assert.equal(plan.transitions[0].planner, "embedded/RRTstar");
  assert.ok(clearanceOf(plan) > 0);
});

const outside = (name) => shared("outside", name);
const ROBOTS = {
  Panda: {
    urdfFile: outside("moveit_resources/panda_description/urdf/panda.urdf"),
    srdfFile: outside("moveit_resources/panda_moveit_config/config/panda.srdf"),
    packages: { moveit_resources_panda_description: outside("moveit_resources/panda_description") },
    options: { baseLink: "panda_link0", tipLink: "panda_hand" },
    posture: [0, 0.2, 0, -1.8, 0, 2, 0.8],
  },
  UR5: {
    urdfFile: outside("expanded/ur5.urdf"),
    srdfFile: outside("expanded/ur.srdf"),
    packages: { ur_description: outside("ur_description") },
    options: { baseLink: "base_link", tipLink: "tool0" },
    posture: [0, -1.1, 1.4, -1.9, -1.6, 0],
  },
  Sawyer: {
    urdfFile: outside("expanded/sawyer.urdf"),
    srdfFile: outside("expanded/sawyer.srdf"),
    options: { baseLink: "base", tipLink: "right_hand" },
    posture: [0, -0.6, 0, 1.2, 0, 1, 0],
  },
};

for (const [name, { options, posture, ...files }] of Object.entries(ROBOTS)) {
  test(`the ${name} avoids a box across its direct motion (seeds 0 to 4)`, needsShared, async () => {
    const robot = await loadRobot({ ...files, meshes: "collision" });
    const request = { robot, path: { waypoints: [{ positionM: [0, 0, 0], orientation: [0, 0, 0, 1] }] }, options };
    const job = checkRequest(request);
    const { kinematics, limits } = job;
    const settings = { limits, retractM: 0.05, retractDirection: [0, 0, -1], speedScale: 1 };
    for (let seed = 0; seed < 5; seed++) {
      const random = seededRandom(seed);
      const turned = (angle) => posture.map((value) => value + between(random, -0.1, 0.1)).with(0, angle);
      const gap = { from: turned(-1), to: turned(1), retract: true, approach: true };
      const workspace = { kinematics, seed, checkpoint: () => {} };
      const { trajectory: direct } = await planTransition(gap, workspace, settings);
      const { positionM } = kinematics.toolPose(sampleTrajectory(direct, direct.times.at(-1) / 2).positions);
      const { checkers } = await prepareCheckers(job, boxScene("box", positionM, [0.2, 0.2, 0.3]));
      const collides = (trajectory) =>
        [...statesOf(trajectory)].some((state) => checkers.moving.contactAt(state.posture, 0));
      const { planner, trajectory } = await planTransition(gap, { ...workspace, checkers }, settings);
      assert.deepEqual([collides(direct), collides(trajectory)], [true, false]);
      assert.match(planner, /^embedded\/(RRTstar|back-off)$/);
    }
  });
}
