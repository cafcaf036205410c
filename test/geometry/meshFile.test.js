import assert from "node:assert/strict";
import { test } from "node:test";
import { readMesh } from "#dist/geometry/meshFile.js";
import { refusal } from "../support/urdf.js";
import { binaryStl } from "../collision/support.js";

const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 2, 4];
const TEXT_STL = `solid facet\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1e0 0 0\nvertex 0 2 4\nendloop\nendfacet\nendsolid facet\n`;
const OBJ = "mtllib none.mtl\nv 0 0 0\nv 1 0 0\nv 0 2 4\nf 1 2 3 # the only face\nl 1 2\n";

const vertices = async (content, name, scale) =>
  Array.from((await readMesh(Buffer.from(content), name, scale)).verticesM);

test("reads one triangle alike from every format", async () => {
  const binary = binaryStl({ verticesM: TRIANGLE }, "solid made by a CAD program");
  const files = [
    [binary, "a.stl"],
    [Buffer.concat([binary, Buffer.from("\r\n")]), "a.STL"],
    [TEXT_STL, "a.stl"],
    [Buffer.from(`\uFEFF${TEXT_STL.toUpperCase().replaceAll("\n", "\r\n")}`, "utf16le"), "a.stl"],
    [OBJ, "a.obj"],
  ];
  for (const [content, name] of files) assert.deepEqual(await vertices(content, name), TRIANGLE, name);
  assert.deepEqual(await vertices(OBJ, "a.obj", [2, 1, 0.5]), [0, 0, 0, 2, 0, 0, 0, 2, 2]);
});

test("reads an OBJ's relative numbers, weights, colours, continued lines and decimal commas", async () => {
  const text = "v 0 0 0 1 0.5 0\nv 2 0 0 2\nv 0 2,0 \\\n 4\nf -3/1/1 -2//1 -1\nv 9 9 9\n";
  assert.deepEqual(await vertices(text, "a.obj"), TRIANGLE);
  assert.deepEqual(await vertices(TEXT_STL.replace("2 4", "2 4,0"), "a.stl"), TRIANGLE);
});

test("a concave face is covered, and its notch is not, whichever way it faces", async () => {
  const outline = ["3 1", "1 1", "1 3", "0 3", "0 0", "3 0"].map((point) => `v ${point} 0\n`).join("");
  for (const [face, sign] of [
    ["1 2 3 4 5 6", 1],
    ["1 6 5 4 3 2", -1],
  ]) {
    const corners = await vertices(`${outline}f ${face}`, "a.obj");
    const areas = Array.from({ length: corners.length / 9 }, (_, at) => {
      const [ax, ay, , bx, by, , cx, cy] = corners.slice(9 * at);
      return (sign * ((bx - ax) * (cy - ay) - (cx - ax) * (by - ay))) / 2;
    });
    assert.ok(areas.every((area) => area >= 0));
    assert.equal(
      areas.reduce((sum, area) => sum + area),
      5,
    );
  }
});

test("an empty mesh, and whatever is left out of one, draws a note", async () => {
  const cases = [
    [binaryStl({ verticesM: [] }), "a.stl", /no triangles/],
    ["solid none\nendsolid none\n", "a.stl", /no triangles/],
    ["# Nothing was selected.\nmtllib a.mtl\n", "a.obj", /no triangles/],
    [OBJ, "a.obj", /lines and points/],
    [`${OBJ}surf 0 1 0 1 1 2 3`, "a.obj", /"surf"/],
  ];
  for (const [content, name, note] of cases)
    assert.match((await readMesh(Buffer.from(content), name)).notes.join(), note);
});

test("a damaged mesh is refused by name, with both ways on", async () => {
  const faults = [
    [binaryStl({ verticesM: TRIANGLE }).subarray(0, 120), "a.stl", /length that its header states/],
    [binaryStl({ verticesM: TRIANGLE.with(4, NaN) }), "a.stl", /not a number/],
    [TEXT_STL + TEXT_STL.slice(0, 60), "a.stl", /cut short/],
    [TEXT_STL.replace("2 4", "2 four"), "a.stl", /not a number/],
    ["", "a.stl", /neither a text STL/],
    [TEXT_STL.replace("vertex 0 0 0", ""), "a.stl", /three vertices/],
    ["version https://git-lfs.github.com/spec/v1\n", "a.stl", /git lfs pull/],
    [OBJ.replace("f 1 2 3", "f 1 2 9"), "a.obj", /missing/],
    [OBJ.replace("2 4", "2 4000"), "a.obj", /millimetres/],
    ["404: Not Found", "a.obj", /not an OBJ/],
    ["", "a.fbx", /should end in .stl/],
    ["ISO-10303-21;", "a.step", /converts it to STL/],
  ];
  for (const [content, name, cause] of faults) {
    const message = new RegExp(`"${name}".*${cause.source}.*--package.*--no-collision`);
    await assert.rejects(vertices(content, name), refusal("MISSING_MESH", message));
  }
});
