import assert from "node:assert/strict";
import { realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CELL_KEYS } from "#dist/cellFile/keys.js";
import { fieldOf, OPTION_KEYS } from "#dist/ros/messages/goalOptions.js";
import { gatherScene } from "#dist/ros/node/goalScene.js";
import { overCellFile } from "#dist/ros/parameterCell.js";
import { PARAMETER_SECTIONS, PARAMETERS } from "#dist/ros/parameterTable.js";
import { mergeOptions, readParameters } from "#dist/ros/parameterValues.js";
import { boxObj } from "../cellFile/meshes.js";
import { scratch } from "../cli/support.js";
import { boxScene } from "./scara.js";

async function start(t, lines, parameters = {}) {
  const folder = realpathSync(scratch(t, { "c.yaml": `format: iklink-cell/1\n${lines.join("\n")}\n` }).folder);
  const warnings = [];
  const given = new Map(Object.entries({ cell_file: join(folder, "c.yaml"), ...parameters }));
  const { values, extras } = await overCellFile(given, (warning) => warnings.push(warning));
  return { folder, warnings, ...readParameters(values, extras) };
}

test("a cell file's keys have the names of the goal's fields, and set no parameter of execution", () => {
  const names = new Map(CELL_KEYS.map(({ part, key, name }) => [`${part}.${key}`, name]));
  for (const key of OPTION_KEYS) assert.equal(names.get(`plan.${key}`), fieldOf(key));
  assert.deepEqual(
    [...names.values()].filter((name) => PARAMETERS.has(name) && !(name in PARAMETER_SECTIONS.Planner)),
    ["srdf_file", "joint_limits_file", "scene_file", "packages"],
  );
  assert.ok(PARAMETERS.get("cell_file").readOnly);
});

test("the node starts with a cell file's values, and finds its files from the cell file's folder", async (t) => {
  const { folder, warnings, options, ...settings } = await start(t, [
    "scene_file: bay.scene",
    "packages: {torch: parts}",
    "locked_joints: {rail: -1.0e-7}",
    "allowed_contacts: [[torch, part]]",
    "tool_offset: [0, 0, 1, 0, 0, 0]",
    "retract_m: 0",
  ]);
  assert.deepEqual([settings.scene_file, settings.packages], [join(folder, "bay.scene"), [`torch=${folder}/parts`]]);
  const expected = { lockedJoints: { rail: -1e-7 }, allowedContacts: [["torch", "part"]], retractM: 0 };
  assert.deepEqual(options, { ...options, ...expected, toolOffset: [0, 0, 1, 0, 0, 0] });
  assert.deepEqual(warnings, []);
});

test("a parameter goes over the file, even with its default value, and the log says so", async (t) => {
  const lines = ["free_roll: true", "scene_file: bay.scene", "seed: 4"];
  const { options, scene_file: scene, warnings } = await start(t, lines, { free_roll: false, scene_file: "" });
  assert.deepEqual([options.freeRoll, scene, options.seed], [false, "", 4]);
  assert.match(warnings.join(), /go over the cell file .*: scene_file, free_roll\./);
});

test("what belongs to one job is left to the goals, and named", async (t) => {
  const { options, warnings } = await start(t, [
    "ignore_collisions: true",
    "placement: [1, 0, 0, 0, 0, 0]",
    "find_place: [1, 1, 0, 0]",
    "work_objects: [part]",
  ]);
  assert.deepEqual([options.ignoreCollisions, options.placement, options.findPlace], [undefined, undefined, undefined]);
  assert.match(warnings[0], /does not take placement, find_place, work_objects, ignore_collisions\./);
  assert.match(warnings[1], /only for goals that give its placement/);
});

test("a faulty or missing cell file stops the start", async (t) => {
  await assert.rejects(start(t, ["padding: 0.1"]), /line 2: .* Did you mean padding_m\?/);
  await assert.rejects(start(t, [], { cell_file: "none.yaml" }), { code: "FILE_ERROR" });
  await assert.rejects(start(t, [], { cell_file: 3 }), /cell_file .* must be of type string/);
});

test("the node takes a cell file's tools and objects, and a goal's tool replaces its namesake", async (t) => {
  const { folder, warnings, ...parameters } = await start(t, [
    "scene_file: [a.scene, b.obj]",
    "mesh_unit: cm",
    "tool_file: missing.obj",
    "objects: {table: {box: [1, 1, 1]}}",
    "start_up_s: 0",
    "tools: {3: {tool_file: b.obj, start_up_s: 2}, 4: {start_up_s: 1}}",
  ]);
  writeFileSync(join(folder, "a.scene"), boxScene("wall", [0, 0, 0], [1, 1, 1]));
  writeFileSync(join(folder, "b.obj"), boxObj([0, 0, 0], [50, 50, 50]));
  assert.deepEqual(warnings, []);
  const { tools, startUpS } = mergeOptions(parameters.options, { tools: { 4: { toolRadiusM: 0.01 } } });
  assert.deepEqual([tools, startUpS], [{ 3: { startUpS: 2 }, 4: { toolRadiusM: 0.01 } }, 0]);
  const objects = [
    { name: "tool", role: "tool", shapes: [] },
    { name: "table", shapes: [] },
  ];
  const scene = await gatherScene({ objects }, {}, parameters);
  assert.deepEqual(
    scene.objects.map(({ name }) => name),
    ["tool 3", "table", "wall", "b", "tool", "table"],
  );
  assert.equal(Math.max(...scene.objects[0].shapes[0].shape.verticesM), 0.5);
  const again = await gatherScene({ objects: [objects[0], scene.objects[1]] }, {}, parameters);
  assert.equal(again.objects.filter(({ name }) => name === "table").length, 1);
  await assert.rejects(gatherScene({}, {}, parameters), /missing.obj" does not exist/);
});
