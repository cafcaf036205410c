import assert from "node:assert/strict";
import { test } from "node:test";
import { IDENTITY } from "#dist/base/pose.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { CollisionMatrix } from "#dist/ros/moveit/collisionMatrix.js";
import { sceneDiff } from "#dist/ros/moveit/sceneDiff.js";
import { OPTIONS, URDF, line } from "../scara.js";

const LIVE = {
  robot_state: { attached_collision_objects: [{ link_name: "quill", object: { id: "hose" } }] },
  link_padding: ["upper", "tool"].map((link_name) => ({ link_name, padding: link_name === "tool" ? 0.03 : 0 })),
  allowed_collision_matrix: {
    entry_names: ["upper", "fore"],
    entry_values: [{ enabled: [false, true] }, { enabled: [true, false] }],
    default_entry_names: ["mist"],
    default_entry_values: [true],
  },
};

const thing = (name, shape, attachedTo) => ({
  name,
  attachedTo,
  shapes: [{ pose: { ...IDENTITY, positionM: [0.1, 0, 0] }, shape }],
});
const BALL = { kind: "sphere", radiusM: 0.05 };

function diffOf(objects, options = {}, clearanceM = 0, tool = undefined) {
  const job = checkRequest({ robot: { urdf: URDF }, path: line(), options: { ...OPTIONS, ...options } });
  return sceneDiff(job, LIVE, { objects, clearanceM, touching: [], tool });
}

test("what a still link carries goes into the world, where that link is held", () => {
  const objects = [thing("work", BALL, "base"), thing("hood", BALL, "camera"), thing("crate", BALL)];
  const { world, robot_state } = diffOf(objects, { lockedJoints: { pan: 1 } });
  const places = world.collision_objects.map(({ header, primitive_poses: [{ position }] }) => [
    header.frame_id,
    ...Object.values(position).map((value) => Number(value.toFixed(4))),
  ]);
  assert.deepEqual(places, [
    ["floor", 1.1, 0, 0.5],
    ["floor", 0.754, 0.0841, 0.5],
    ["floor", 0.1, 0, 0],
  ]);
  assert.deepEqual(robot_state, { is_diff: true, attached_collision_objects: [] });
});

test("what a moving link carries is attached to it, and may touch only what is rigid with it", () => {
  const [held] = diffOf([thing("work", BALL, "fore")]).robot_state.attached_collision_objects;
  assert.deepEqual([held.link_name, held.object.header.frame_id, held.touch_links], ["fore", "fore", ["fore"]]);
});

test("the tool's bodies may touch each other, and its line is that of the numbered tool and keeps off the part", () => {
  const objects = [
    { ...thing("holder", BALL, "tool"), role: "tool" },
    { ...thing("cutter", BALL, "tool"), role: "tool", toolNumber: 3 },
    { ...thing("part", BALL, "upper"), role: "part" },
  ];
  const options = {
    tools: { 3: { toolOffset: [0, 0, 0.3, 0, 0, 0], toolRadiusM: 0.005 } },
    allowedContacts: [["cutter", "part"]],
  };
  const { robot_state, allowed_collision_matrix } = diffOf(objects, options, 0.02, 3);
  const [holder, , part, toolLine] = robot_state.attached_collision_objects;
  assert.deepEqual([holder.touch_links, part.touch_links], [["tool", "iklink 1: cutter"], ["upper"]]);
  assert.deepEqual(toolLine.object.primitives, [{ type: 3, dimensions: [0.3, 0.005] }]);
  assert.ok(toolLine.touch_links.includes(holder.object.id) && !toolLine.touch_links.includes(part.object.id));
  assert.ok(
    !allowed_collision_matrix.entry_names.includes(part.object.id),
    "The tool touches the work on the path only.",
  );
});

test("shapes have the layout of shape_msgs, and a sheet gets a thickness", () => {
  const [cylinder, sheet, mesh] = diffOf([
    thing("pipe", { kind: "cylinder", radiusM: 0.1, lengthM: 2 }),
    thing("sheet", { kind: "box", sizeM: [1, 2, 0] }),
    thing("fin", { kind: "mesh", verticesM: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 2, 0), triangles: [0, 2, 1] }),
  ]).world.collision_objects;
  assert.deepEqual(cylinder.primitives, [{ type: 3, dimensions: [2, 0.1] }]);
  assert.deepEqual(sheet.primitives, [{ type: 1, dimensions: [1, 2, 0.001] }]);
  const [{ vertices, triangles }] = mesh.meshes;
  assert.deepEqual([vertices[2], triangles], [{ x: 0, y: 2, z: 0 }, [{ vertex_indices: [0, 2, 1] }]]);
  assert.deepEqual([mesh.mesh_poses.length, mesh.primitive_poses.length], [1, 0]);
});

test("clearance adds to move_group's own padding, and brings the tool's line with it", () => {
  const options = { toolOffset: [0, 0, 0.2, 0, 0, 0] };
  const { link_padding, robot_state } = diffOf([], options, 0.02);
  const paddings = Object.fromEntries(link_padding.map(({ link_name, padding }) => [link_name, padding]));
  assert.deepEqual(paddings, { upper: 0.02, tool: 0.05, quill: 0.02 });
  const [{ link_name, object, touch_links }] = robot_state.attached_collision_objects;
  assert.deepEqual(
    [link_name, object.primitives[0].dimensions[2], object.primitive_poses[0].position.z],
    ["tool", 0.2, 0.1],
  );
  assert.ok(touch_links.includes("hose"));
  const bare = diffOf([], options);
  assert.deepEqual([bare.link_padding, bare.robot_state.attached_collision_objects], [[], []]);
});

test("the matrix keeps move_group's entries and defaults, and gains the contacts that hold in free motion", () => {
  const allowedContacts = [
    ["fore", "crate"],
    ["tool", "crate"],
    ["camera", "mist"],
  ];
  const diff = diffOf([thing("crate", BALL)], { allowedContacts });
  const [{ id }] = diff.world.collision_objects;
  const matrix = new CollisionMatrix(diff.allowed_collision_matrix);
  for (const [a, b, allowed] of [
    ["upper", "fore", true],
    ["upper", "mist", true],
    ["fore", id, true],
    ["upper", id, false],
    ["tool", id, false],
  ]) {
    assert.equal(matrix.allows(a, b) ?? false, allowed, `${a} and ${b}`);
  }
});
