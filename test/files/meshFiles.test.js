import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { toSolids } from "#dist/collision/solids.js";
import { isMeshFile, loadMeshObject } from "#dist/files/meshFiles.js";
import { loadRobot } from "#dist/files/robotFiles.js";
import { readMesh } from "#dist/geometry/meshFile.js";
import { readScene } from "#dist/geometry/sceneFile.js";
import { scratchFolder } from "../collision/oracle/run.js";
import { binaryStl } from "../collision/support.js";
import { glbOf, gltfOf, gltfPartsOf, plyOf, stepBallOf } from "../geometry/meshWriters.js";
import { refusal } from "../support/urdf.js";

const DIST = fileURLToPath(new URL("../../dist", import.meta.url));

const triangleOf = (height) => [
  [0, 0, 0],
  [height / 10, 0, 0],
  [0, height / 5, height],
];
const stlOf = (height) => binaryStl({ verticesM: triangleOf(height).flat() });
const partsOf = (height) => gltfPartsOf({ vertices: triangleOf(height) });
const heightOf = ({ object }) => Number(object.shapes[0].shape.verticesM[8].toPrecision(5));

/** Gives a function that writes a file into a scratch folder, and returns its path. */
function writerFor(t) {
  const folder = scratchFolder(t);
  return (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

test("tells a mesh by its ending, and names the object after its role or its file", async (t) => {
  assert.ok(["a.STL", "a.b.ply", "a.glb", "a.gltf", "a.obj", "a.dae", "a.step", "a.stp"].every(isMeshFile));
  assert.ok(!["a.scene", "stl", "a.stl/b", "a.constructor"].some(isMeshFile));
  const file = writerFor(t)("clamp.v2.stl", stlOf(1));
  for (const role of ["tool", "part", undefined]) {
    const { object } = await loadMeshObject(file, role);
    assert.deepEqual([object.name, object.role], [role ?? "clamp.v2", role]);
  }
});

test("guesses the unit by the role, and says so unless the unit is given", async (t) => {
  const write = writerFor(t);
  const cases = [
    ["tool", 0.3, 0.3],
    ["tool", 8, 0.008],
    ["part", 8, 8],
    ["part", 12, 0.012],
    [undefined, 12, 12],
    [undefined, 4000, 4],
  ];
  for (const [role, height, heightM] of cases) {
    const loaded = await loadMeshObject(write("a.stl", stlOf(height)), role);
    assert.equal(heightOf(loaded), heightM);
    const unit = height === heightM ? "metres" : "millimetres";
    assert.match(loaded.warnings[0], new RegExp(`a.stl".* so ${unit} are assumed.* x ${heightM} m\\..*--mesh-unit`));
  }
  const given = await loadMeshObject(write("a.stl", stlOf(10)), "tool", "in");
  assert.deepEqual([heightOf(given), given.warnings], [0.254, []]);
});

test("a stated unit stands, unless it is the metre, gives no believable size, and another is given", async (t) => {
  const write = writerFor(t);
  assert.equal(heightOf(await loadMeshObject(write("a.glb", glbOf(partsOf(0.3))), "tool", "mm")), 0.3);
  const large = write("b.glb", glbOf(partsOf(300)));
  const asStated = await loadMeshObject(large, "tool");
  assert.equal(heightOf(asStated), 300);
  assert.match(asStated.warnings[0], /as the file states.*--mesh-unit mm/);
  assert.equal(heightOf(await loadMeshObject(large, "tool", "mm")), 0.3);
});

test("an error names the file, with a remedy that is not the URDF's", async (t) => {
  const write = writerFor(t);
  const faults = [
    [write("a.stl", stlOf(1).subarray(0, 100)), /a.stl" cannot be read: .*\. Export its surfaces again[^-]*$/],
    [write("b.stl", binaryStl({ verticesM: [] })), /b.stl" cannot be read: it holds no triangles/],
    [write("c.stl", stlOf(5e6)), /c.stl" reaches 5000 m.*--mesh-unit/],
    [write("d.step", stepBallOf(1, "$").slice(0, 900)), /d.step" cannot be read: it is cut short/],
    [write("e.step", "ISO-10303-21; nonsense END-ISO-10303-21;"), /e.step" cannot be read: Open CASCADE/],
  ];
  for (const [file, message] of faults) {
    await assert.rejects(loadMeshObject(file, "part"), refusal("INVALID_SCENE", message));
  }
});

test("a .gltf gets its buffer from a file in or below its folder, also for a link", async (t) => {
  const write = writerFor(t);
  const parts = partsOf(0.5);
  const bin = write("meshes/data/a b.bin", parts.data);
  for (const uri of ["data/a%20b.bin", "./data/a b.bin"]) {
    assert.equal(heightOf(await loadMeshObject(write("meshes/a.gltf", gltfOf(parts, uri)), "part")), 0.5);
  }
  const shape = '<collision><geometry><mesh filename="meshes/a.gltf"/></geometry></collision>';
  const { meshes } = await loadRobot({ urdfFile: write("r.urdf", `<robot><link name="a">${shape}</link></robot>`) });
  assert.equal((await readMesh(meshes["meshes/a.gltf"], "a.gltf")).verticesM[8], 0.5);
  for (const uri of ["lost.bin", "../meshes/data/a b.bin", bin, pathToFileURL(bin).href, "data"]) {
    const loading = loadMeshObject(write("meshes/b.gltf", gltfOf(parts, uri)), "part");
    await assert.rejects(loading, refusal("INVALID_SCENE", /its data is in ".*", which did not come with it/));
  }
});

test("a STEP file is read in its own unit, as a closed surface near the true one", async (t) => {
  const write = writerFor(t);
  for (const content of [stepBallOf(50, ".MILLI."), stepBallOf(0.05, "$")]) {
    const { object, warnings } = await loadMeshObject(write("ball.STEP", content), "part", "in");
    const [{ pose, shape }] = object.shapes;
    assert.deepEqual([warnings, toSolids(pose, shape).map((solid) => solid.shape.closed)], [[], [true]]);
    const corners = shape.verticesM;
    for (let at = 0; at < corners.length; at += 9) {
      const middle = [0, 1, 2].map((k) => (corners[at + k] + corners[at + k + 3] + corners[at + k + 6]) / 3);
      assert.ok(Math.abs(Math.hypot(...middle) - 0.05) < 0.0003, `${middle}`);
    }
  }
});

test("without the optional package, a STEP file is refused with both ways on", (t) => {
  const write = writerFor(t);
  const root = dirname(write("package.json", '{"type": "module"}'));
  for (const folder of ["base", "files", "geometry"])
    cpSync(join(DIST, folder), join(root, folder), { recursive: true });
  write("a.step", stepBallOf(1, "$"));
  const script = write(
    "main.js",
    `import { loadMeshObject } from "./files/meshFiles.js";
     await loadMeshObject("a.step", "tool").catch((error) => console.log(error.code, error.message));`,
  );
  const { stdout } = spawnSync(process.execPath, [script], { cwd: root, encoding: "utf8", env: {} });
  assert.match(stdout, /^INVALID_SCENE .*"npm install occt-import-js".*convert the file to STL/);
  for (const bundle of ["bundle/command", "threads/worker", "studio/browser", "studio/worker/browser"]) {
    assert.doesNotMatch(readFileSync(join(DIST, `${bundle}.inputs`), "utf8"), /occt/);
  }
});

test("a mesh that is given as a scene is called a mesh, and its bytes are not shown", () => {
  const ply = { vertices: triangleOf(1), faces: [[0, 1, 2]] };
  const files = [
    [stlOf(1), "an STL mesh"],
    ["solid a\n facet normal 0 0 1\n", "an STL mesh"],
    [plyOf(ply), "a PLY mesh"],
    [plyOf(ply, { format: "binary_big_endian" }), "a PLY mesh"],
    [glbOf(partsOf(1)), "a glTF mesh"],
    [gltfOf(partsOf(1)), "a glTF mesh"],
    ["# a\nv 0 1e-3 -1\n", "an OBJ mesh"],
    ["<?xml version='1.0'?>\n<COLLADA>", "a DAE mesh"],
    [stepBallOf(1, "$"), "a STEP mesh"],
    [stlOf(1).subarray(0, 100), "a binary file"],
  ];
  for (const [content, kind] of files) {
    const message = new RegExp(`^The scene "a" is ${kind}, and not the text of a MoveIt .scene file[ -~]*$`);
    assert.throws(() => readScene(content, "a"), refusal("INVALID_SCENE", message));
  }
  assert.deepEqual(readScene("solid things\n.\n").objects, []);
});
