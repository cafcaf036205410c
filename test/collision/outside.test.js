// Real robots, against what Pinocchio and Coal find for them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { prepareBodies } from "#dist/collision/bodies.js";
import { createCheckers } from "#dist/collision/createCheckers.js";
import { SEARCH_MARGIN_M } from "#dist/collision/checker.js";
import { loadRobot } from "#dist/files/robotFiles.js";
import { buildChain } from "#dist/robot/buildChain.js";
import { readRobot } from "#dist/robot/readRobot.js";
import { needsShared, shared } from "../support/shared.js";

const outside = (path) => shared("outside", path);
const packages = {
  moveit_resources_panda_description: outside("moveit_resources/panda_description"),
  ur_description: outside("ur_description"),
  tesseract: outside("tesseract"),
};

const ROBOTS = {
  panda: {
    urdf: "moveit_resources/panda_description/urdf/panda.urdf",
    srdf: "moveit_resources/panda_moveit_config/config/panda.srdf",
    ends: { baseLink: "panda_link0", tipLink: "panda_link8" },
  },
  ur5: { urdf: "expanded/ur5.urdf", srdf: "expanded/ur.srdf", ends: { baseLink: "base_link", tipLink: "tool0" } },
  sawyer: {
    urdf: "expanded/sawyer.urdf",
    srdf: "expanded/sawyer.srdf",
    ends: { baseLink: "base", tipLink: "right_hand" },
  },
  puzzle: {
    urdf: "tesseract/support/urdf/puzzle_piece_workcell.urdf",
    srdf: "tesseract/support/urdf/puzzle_piece_workcell.srdf",
    ends: { baseLink: "base_link", tipLink: "part" },
  },
};

async function checkerOf({ urdf, srdf, ends }) {
  const source = await loadRobot({ urdfFile: outside(urdf), srdfFile: srdf && outside(srdf), packages });
  const model = readRobot(source);
  return createCheckers(await prepareBodies(model, source.meshes), buildChain(model, ends)).moving;
}

// The robot, a posture, its two nearest bodies and the gap between them.
const GAPS = [
  ["panda", [-0.24, 1.56, -0.59, -0.7, 2.49, 0.21, -1.59], ["panda_link5", "panda_link7"], 0.00621],
  ["ur5", [-6.2, 1.76, 0.34, 5.09, 1.02, 2.12], ["base_link_inertia", "upper_arm_link"], 0.00534],
  ["sawyer", [-1.42, 1.3, -0.49, 0.39, 1.31, -1.05, 0.47], ["pedestal", "right_l4_2"], 0.00564],
  ["puzzle", [-2.25, 0.94, -0.0, -1.89, -2.25, 0.09, -2.47], ["part", "table"], 0.00253],
];

for (const [name, posture, bodies, gapM] of GAPS) {
  test(`${name}: finds ${bodies.join(" and ")} ${gapM} m apart`, needsShared, async () => {
    const checker = await checkerOf(ROBOTS[name]);
    assert.deepEqual(checker.contactAt(posture, gapM + 1e-5)?.toSorted(), bodies);
    assert.equal(checker.contactAt(posture, gapM - 0.001), undefined);
  });
}

test(
  "without their SRDFs, the Panda and the UR5 are free at rest and hit themselves when folded",
  needsShared,
  async () => {
    const cases = [
      [ROBOTS.panda, [0, -0.785, 0, -2.356, 0, 1.571, 0.785], [0, 0.8, 0, -3, 0, 1.571, 0.785]],
      [ROBOTS.ur5, [0, -1.57, 1.57, -1.57, -1.57, 0], [0, -1.57, 3.1, -1.57, -1.57, 0]],
    ];
    for (const [robot, rest, folded] of cases) {
      const checker = await checkerOf({ ...robot, srdf: undefined });
      assert.equal(checker.contactAt(rest, SEARCH_MARGIN_M), undefined);
      assert.ok(checker.contactAt(folded, 0));
    }
  },
);
