// Robots and reference values written by other people.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { angleBetween } from "#dist/base/pose.js";
import { loadRobot } from "#dist/files/robotFiles.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { buildChain } from "#dist/robot/buildChain.js";
import { readRobot } from "#dist/robot/readRobot.js";
import { EXACT } from "../support/chains.js";
import { needsShared, sharedFile } from "../support/shared.js";
import { needsXacro } from "../support/xacro.js";

/** The rows of a little-endian float64 `.npy` file. */
function readRows(name) {
  const bytes = readFileSync(sharedFile(`ground_truth_fk_data/${name}.npy`));
  const start = 10 + bytes.readUInt16LE(8);
  const [, rows, columns] = /'fortran_order': False, 'shape': \((\d+), (\d+)\)/
    .exec(bytes.toString("latin1", 10, start))
    .map(Number);
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns }, (_, column) => bytes.readDoubleLE(start + 8 * (row * columns + column))),
  );
}

for (const [name, file, baseLink, tipLink] of [
  ["panda", "robots/panda.urdf", "panda_link0", "panda_hand"],
  ["ur5", "expanded/ur5.urdf", "base_link", "wrist_3_link"],
  ["fetch", "robots/fetch.urdf", "base_link", "gripper_link"],
]) {
  test(`forward kinematics of ${name} agree with jrl's to 1e-9`, needsShared, async () => {
    const model = readRobot(await loadRobot({ urdfFile: sharedFile(file), meshes: "none" }));
    const kinematics = new Kinematics(buildChain(model, { baseLink, tipLink }), EXACT);
    const [postures, poses] = [readRows(`${name}__joint_angles`), readRows(`${name}__poses`)];
    assert.equal(postures.length, 10);
    postures.forEach((posture, row) => {
      const [x, y, z, qw, qx, qy, qz] = poses[row];
      const { positionM, orientation } = kinematics.toolPose(posture);
      const errors = [
        Math.hypot(positionM[0] - x, positionM[1] - y, positionM[2] - z),
        angleBetween(orientation, [qx, qy, qz, qw]),
      ];
      assert.ok(Math.max(...errors) < 1e-9, `row ${row}: ${errors}`);
    });
  });
}

const ROBOTS = [
  // URDF, SRDF, choice, then the tip, joints and collision meshes to expect.
  ["robots/ur5.urdf", undefined, {}, "tool0", 6, 0],
  ["robots/iiwa.urdf", undefined, {}, "iiwa_link_ee", 7, 0],
  ["robots/sawyer.urdf", undefined, {}, "right_hand", 7, 0],
  ["expanded/ur5e.urdf", "expanded/ur.srdf", {}, "tool0", 6, 7],
  ["expanded/sawyer.urdf", "expanded/sawyer.srdf", {}, "right_hand", 7, 0],
  ["panda_description/urdf/panda.urdf", "panda.srdf", {}, "panda_link8", 7, 10],
  ["fanuc.urdf", "fanuc.srdf", { group: "manipulator" }, "tool0", 6, 7],
  ["puzzle_piece_workcell.urdf", "puzzle_piece_workcell.srdf", {}, "part", 7, 11],
  ["abb_irb2400.urdf", "abb_irb2400.srdf", {}, "tool0", 6, 7],
  ["abb_irb2400_on_positioner.urdf", "abb_irb2400_on_positioner.srdf", { group: "full_manipulator" }, "tool0", 7, 7],
  [
    "abb_irb2400_external_positioner.urdf",
    "abb_irb2400_external_positioner.srdf",
    { group: "full_manipulator" },
    "tool0",
    8,
    7,
  ],
  ["GEN3-7DOF-VISION_ARM_URDF_V12.urdf", undefined, { tipLink: "end_effector_link" }, "end_effector_link", 7, 0],
  ["GEN3-LITE.urdf", undefined, {}, "DUMMY", 6, 0],
  ["expanded/sda10f.urdf", undefined, { tipLink: "arm_left_link_tool0" }, "arm_left_link_tool0", 8, 0],
  ["comau_nj290_robot.urdf", undefined, { tipLink: "printing_coupling_frame" }, "printing_coupling_frame", 6, 0],
];
for (const [urdf, srdf, choice, ...expected] of ROBOTS) {
  test(`loads ${urdf}`, needsShared, async () => {
    const source = await loadRobot({ urdfFile: sharedFile(urdf), srdfFile: srdf && sharedFile(srdf) });
    const { tipLink, joints } = buildChain(readRobot(source), choice);
    assert.deepEqual([tipLink, joints.length, Object.keys(source.meshes).length], expected);
  });
}

for (const [xacro, expanded, xacroArgs] of [
  ["ur.urdf.xacro", "expanded/ur5.urdf", { ur_type: "ur5" }],
  ["sawyer.urdf.xacro", "expanded/sawyer.urdf", {}],
  ["sda10f.xacro", "expanded/sda10f.urdf", {}],
]) {
  test(`${xacro} gives the robot of its expanded twin`, { skip: needsShared.skip || needsXacro.skip }, async () => {
    const [ours, theirs] = [
      await loadRobot({ urdfFile: sharedFile(xacro), xacroArgs }),
      await loadRobot({ urdfFile: sharedFile(expanded) }),
    ];
    assert.deepEqual(readRobot(ours).joints, readRobot(theirs).joints);
    assert.deepEqual(Object.keys(ours.meshes), Object.keys(theirs.meshes));
  });
}
