import assert from "node:assert/strict";
import { test } from "node:test";
import { build } from "esbuild";
import { parse } from "yaml";
import { cellText } from "#dist/cellFile/cellText.js";
import { ROOT } from "../cli/support.js";

const cellOf = (plan, inputs = {}, path = {}) => ({ inputs, plan, path });

test("a cell is short, and has only what was given", () => {
  const plan = { toolOffset: [0, 0, 0.12, 0, 0, 0], lockedJoints: { rail: 0.5 }, noBreak: [[1, 5]], seed: undefined };
  assert.equal(
    cellText(cellOf(plan, { robot: "arm.urdf" }, { format: "gcode" })),
    `# Metres, radians and seconds. File names are relative to this file.

format: iklink-cell/1
robot_file: arm.urdf
locked_joints:
  rail: 0.5
tool_offset: [0, 0, 0.12, 0, 0, 0]
no_break:
  - [1, 5]
path_format: gcode
`,
  );
});

test("users' names stay text, in YAML 1.1 as in 1.2", () => {
  const names = ["y", "off", "007", "1e3", "null", "a: b", "x #y", "*z", "a,b]", "one\nexecute: true", "<<", "é"];
  const text = cellText(cellOf({ workObjects: names, lockedJoints: Object.fromEntries(names.map((n) => [n, 1])) }));
  for (const version of ["1.1", "1.2"]) {
    const { work_objects: objects, locked_joints: joints, ...rest } = parse(text, { version });
    assert.deepEqual([objects, Object.keys(joints), rest], [names, names, { format: "iklink-cell/1" }]);
  }
});

test("saving over a cell file keeps its comments and order, and over anything else starts afresh", () => {
  const earlier =
    "# Bay 2\nformat: iklink-cell/1\n# Tried on steel\nspeed_mps: 0.01 # slow\nseed: 3\ntip_link: a # b\n";
  const cell = cellOf({ tipLink: "a", speedMps: 0.02, freeRoll: true });
  assert.equal(
    cellText(cell, earlier),
    "# Bay 2\nformat: iklink-cell/1\n# Tried on steel\nspeed_mps: 0.02 # slow\ntip_link: a # b\nfree_roll: true\n",
  );
  for (const other of ["a: 1", "[", "text"]) assert.equal(cellText(cell, other), cellText(cell));
});

test("an object takes one line, and a change inside the tools or objects keeps the comments there", () => {
  const objects = { table: { box: [1, 1, 0.1], at: [0, 0, -1] } };
  const cell = cellOf({ tools: { 3: { startUpS: 2 } } }, { objects, toolFiles: { 3: "a.stl", 4: "b.stl" } });
  const head = "format: iklink-cell/1\nobjects:\n  table: {box: [1, 1, 0.1], at: [0, 0, -1]}";
  assert.ok(cellText(cell).includes(`${head}\ntools:\n  3:\n    start_up_s: 2\n    tool_file: a.stl\n  4:\n`));
  const written = (file) => `${head} # oak\ntools:\n  # 6 mm\n  3: {tool_file: ${file}, start_up_s: 2} # new\n`;
  assert.equal(cellText(cell, `${written("./a.stl")}  5: {}\n`), `${written("a.stl")}  4:\n    tool_file: b.stl\n`);
});

test("the writer bundles for a browser", async () => {
  const entryPoints = [`${ROOT}/dist/cellFile/cellText.js`];
  const { outputFiles } = await build({ entryPoints, bundle: true, platform: "browser", write: false });
  assert.doesNotMatch(outputFiles[0].text, /["']node:/);
});
