import assert from "node:assert/strict";
import { mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { boxObj } from "../cellFile/meshes.js";
import { URDF, boxScene } from "../ros/scara.js";
import { scratch } from "./support.js";

/** The tool points up, so the part hangs above the line. The torch and the part are in millimetres. */
const FILES = {
  "arm.urdf": URDF,
  "line.csv": "x,y,z,qx,qy,qz,qw\n0.55,-0.1,0.55,0,0,0,1\n0.55,0.1,0.55,0,0,0,1\n",
  "torch.obj": boxObj([-10, -10, 0], [10, 10, 90]),
  "plate.obj": boxObj([500, -150, 550], [600, 150, 560]),
  "wall.obj": boxObj([-1, -1, 0], [-0.9, 1, 1]),
  "clamp.obj": boxObj([1.5, -0.01, 0.9], [1.6, 0.01, 1.02]),
  "bay.scene": boxScene("wall", [-2, 0, 0], [0.1, 1, 1]),
};
const JOB = "--robot arm.urdf --path line.csv --base base --tip tool --tcp 0,0,0.1,0,0,0";
const cellOf = (lines) => `format: iklink-cell/1\n${lines}\n`;
const outline = ({ stdout }) =>
  parse(stdout).objects.map(({ name, role, tool_number: number }) => [name, role, number].join(" ").trim());

test("a tool, a part and mesh obstacles are planned with and checked, and each assumed unit is told once", async (t) => {
  const { iklink, read } = scratch(t, FILES);
  const flags = `${JOB} --tool torch.obj --part plate.obj --scene wall.obj`;
  const { status, stderr } = await iklink(`plan ${flags} --out plan.json`);
  assert.equal(status, 0, stderr);
  const sentence = /"torch.obj" states no unit, so millimetres are assumed/g;
  assert.equal(stderr.match(sentence).length, 1);
  assert.match(JSON.parse(read("plan.json")).warnings.join(), sentence);
  const [same, changed, blocked] = await Promise.all([
    iklink(`check plan.json ${flags}`),
    iklink(`check plan.json ${flags} --scene bay.scene`),
    iklink(`plan ${flags} --scene clamp.obj`),
  ]);
  assert.match(same.stdout, /made for these very inputs/);
  assert.match(changed.stdout, /have changed: scene\./);
  assert.equal(blocked.status, 1);
  assert.match(blocked.stderr, /millimetres are assumed[^]*error: [^]*"clamp"/);
});

test("inspect gives the size and the place of the tool and the part, in the unit that is given", async (t) => {
  const { iklink } = scratch(t, FILES);
  const [assumed, given, bare] = await Promise.all([
    iklink("inspect line.csv --tool torch.obj --part plate.obj --tcp 0,0,0.1,0,0,0"),
    iklink("inspect line.csv --part plate.obj --mesh-unit cm"),
    iklink("inspect wall.obj clamp.obj"),
  ]);
  const tool = `0.02 x 0.02 x 0.09 m, from (-0.01, -0.01, 0) to (0.01, 0.01, 0.09) in the tip link's frame`;
  assert.ok(
    assumed.stdout.includes(`"tool" is the tool's body: ${tool}. The tool offset is 0.01 m from`),
    assumed.stdout,
  );
  assert.match(assumed.stdout, /"part" is the work: 0.1 x 0.3 x 0.01 m, .* The path reaches that box/);
  assert.match(given.stdout, /"part" is the work: 1 x 3 x 0.1 m, .* The path is 6.6\d* m from that box/);
  assert.doesNotMatch(given.stderr, /assumed/);
  assert.match(bare.stdout, /Scene: 2 objects: "wall", "clamp"/);
});

test("of two objects with one name both are kept, and the later one is renamed", async (t) => {
  const { iklink } = scratch(t, { ...FILES, "part.obj": FILES["wall.obj"] });
  const sent = await iklink(
    "goal --path line.csv --scene part.obj --scene wall.obj --scene bay.scene --part plate.obj",
  );
  assert.deepEqual(outline(sent), ["part part", "part (2)", "wall", "wall (2)"]);
  assert.match(sent.stderr, /named "wall"\. The one from "wall.obj" keeps .* from "bay.scene" is called "wall \(2\)"/);
  assert.match(parse(sent.stdout).object_warnings.join(), /millimetres are assumed.*Two objects/);
});

const CELL = cellOf(`path_file: line.csv
scene_file: [wall.obj, clamp.obj]
tool_file: torch.obj
objects:
  # Oak
  table: {box: [1.2, 0.8, 0.05], at: [0.6, 0, -0.03]}
  blank: {mesh_file: ./plate.obj, mesh_unit: cm, at: [0, 0, 1, 0, 0, !degrees 180], role: part} # rough
tools:
  3: {tool_file: torch.obj, start_up_s: 2} # new`);

test("flags replace a cell file's files, and --unset leaves out its tools or objects", async (t) => {
  const { iklink } = scratch(t, { ...FILES, "c.yaml": CELL });
  const [whole, replaced, unset] = await Promise.all(
    ["", "--scene bay.scene --unset tool", "--unset tools,objects,scene"].map((flags) =>
      iklink(`goal --cell c.yaml ${flags}`),
    ),
  );
  assert.deepEqual(outline(whole), ["tool tool", "tool 3 tool 3", "table", "blank part", "wall", "clamp"]);
  assert.deepEqual(outline(replaced), ["tool 3 tool 3", "table", "blank part", "wall"]);
  assert.deepEqual([outline(unset), parse(unset.stdout).tools], [["tool tool"], undefined]);
  const { tools, objects } = parse(whole.stdout);
  const [[table], [blank]] = [objects[2].shapes, objects[3].shapes];
  assert.deepEqual(tools, [{ number: 3, start_up_s: 2 }]);
  assert.deepEqual([table.sizes_m, table.pose.position], [[1.2, 0.8, 0.05], { x: 0.6, y: 0, z: -0.03 }]);
  assert.deepEqual([Math.max(...blank.vertices_m), blank.pose.position.z, blank.pose.orientation.z], [6, 1, 1]);
});

test("a saved cell keeps its tools, objects and comments, and finds every mesh after a move", async (t) => {
  const { iklink, folder, read } = scratch(t, { ...FILES, "c.yaml": CELL });
  const before = await iklink("goal --cell c.yaml --mesh-unit mm --save-cell c.yaml");
  assert.match(
    read("c.yaml"),
    /# Oak\n {2}table: {box[^]*{mesh_file: plate.obj, .*# rough\n[^]*# new\nmesh_unit: mm\n$/,
  );
  mkdirSync(join(folder, "job/cells"), { recursive: true });
  await iklink("goal --cell c.yaml --save-cell job/cells/c.yaml");
  mkdirSync(join(folder, "moved"));
  for (const name of [...Object.keys(FILES), "job"]) renameSync(join(folder, name), join(folder, "moved", name));
  const after = await iklink("goal --cell moved/job/cells/c.yaml");
  assert.deepEqual([after.status, after.stdout], [0, before.stdout]);
});

test("no mesh is written over, and a cell with a missing one is not saved", async (t) => {
  const { iklink } = scratch(t, { ...FILES, "c.yaml": CELL, "d.yaml": cellOf("tools: {4: {tool_file: none.stl}}") });
  const refusals = {
    "--cell c.yaml --out clamp.obj": /which is also --scene/,
    "--cell c.yaml --out plate.obj": /which is also the object "blank"/,
    "--cell d.yaml --save-cell e.yaml": /none.stl" of tool 4 does not exist/,
    "--part none.stl": /The part file "none.stl" does not exist/,
    "--mesh-unit ft": /takes one of m, cm, mm, in/,
  };
  for (const [flags, message] of Object.entries(refusals)) {
    const { status, stderr } = await iklink(`plan ${JOB} ${flags}`);
    assert.equal(status, 2);
    assert.match(stderr, message);
  }
});
