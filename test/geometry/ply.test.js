import assert from "node:assert/strict";
import { test } from "node:test";
import { readMesh } from "#dist/geometry/meshFile.js";
import { refusal } from "../support/urdf.js";
import { plyOf } from "./meshWriters.js";

const vertices = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 2, 4],
];
const TRIANGLE = { vertices, faces: [[0, 1, 2]] };
const TEXT = plyOf(TRIANGLE).toString();

const read = (content) => readMesh(Buffer.from(content), "a.ply");
const cornersOf = async (content) => Array.from((await read(content)).verticesM);

test("reads text and both byte orders, with any types and line ends", async () => {
  for (const format of ["ascii", "binary_little_endian", "binary_big_endian"]) {
    for (const more of [{}, { type: "double", indexType: "uint32", end: "\r\n" }, { type: "short", end: "\r" }]) {
      assert.deepEqual(await cornersOf(plyOf(TRIANGLE, { format, ...more })), vertices.flat(), format);
    }
  }
  assert.deepEqual(await cornersOf(Buffer.from(`\uFEFF${TEXT}`, "utf16le")), vertices.flat());
});

test("passes over values at the end of a line that the header does not list", async () => {
  assert.deepEqual(await cornersOf(TEXT.replace("1 200 0 0", "1 200 0 0 9 1 1")), vertices.flat());
});

test("a binary body may start with the byte of a line feed", async () => {
  const file = plyOf(
    { ...TRIANGLE, vertices: vertices.with(0, [10, 0, 0]) },
    { format: "binary_little_endian", type: "short", end: "\r" },
  );
  assert.equal((await cornersOf(file))[0], 10);
});

test("a face of six corners is covered, and its notch is not", async () => {
  const outline = ["3 1", "1 1", "1 3", "0 3", "0 0", "3 0"].map((point) => [...point.split(" ").map(Number), 0]);
  const corners = await cornersOf(plyOf({ vertices: outline, faces: [[0, 1, 2, 3, 4, 5]] }));
  let area = 0;
  for (let at = 0; at < corners.length; at += 9) {
    const [ax, ay, , bx, by, , cx, cy] = corners.slice(at);
    area += Math.abs((bx - ax) * (cy - ay) - (cx - ax) * (by - ay)) / 2;
  }
  assert.equal(area, 5);
});

test("reads strips, passes over other elements, and tells of lines", async () => {
  const strips = TEXT.replace("element face", "element tristrips").replace("3 0 1 2", "8 0 1 2 0 -1 2 1 0");
  const expected = [0, 1, 2, 2, 1, 0, 2, 1, 0].flatMap((vertex) => vertices[vertex]);
  assert.deepEqual(await cornersOf(strips), expected);
  const edges = TEXT.replace("element face", "element edge 1\nproperty int a\nproperty int b\nelement face");
  const mesh = await read(edges.replace("3 0 1 2", "0 1\n3 0 1 2"));
  assert.deepEqual(Array.from(mesh.verticesM), vertices.flat());
  assert.match(mesh.notes.join(), /lines and points/);
});

test("a damaged file or a point cloud is refused, and never read in part", async () => {
  const binary = plyOf(TRIANGLE, { format: "binary_big_endian" });
  const faults = [
    [plyOf({ vertices, faces: [] }), /point cloud/],
    [TEXT.slice(0, -3), /cut short/],
    [binary.subarray(0, -1), /cut short/],
    [`${TEXT}3 2 1 0\n`, /more than its header counts/],
    [Buffer.concat([binary, binary.subarray(-13)]), /more than its header counts/],
    [TEXT.replace("3 0 1 2", "3 0 1 3"), /vertex in it is missing/],
    [TEXT.replace("3 0 1 2", "-3 0 1 2"), /does not match its header/],
    [TEXT.replace("float z", "float w"), /no property z/],
    [TEXT.replace("float z", "real z"), /"property real z" is malformed/],
    [TEXT.replace("ascii", "zipped"), /"zipped"/],
    [TEXT.slice(0, 80), /no end_header/],
    ["", /does not start with "ply"/],
  ];
  for (const [content, cause] of faults) await assert.rejects(read(content), refusal("MISSING_MESH", cause));
  await assert.rejects(read(TEXT.replace("face 1", "face 9000000")), refusal("TOO_LARGE", /2000000 triangles/));
});
