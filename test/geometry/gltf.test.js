import assert from "node:assert/strict";
import { test } from "node:test";
import { readMesh } from "#dist/geometry/meshFile.js";
import { refusal } from "../support/urdf.js";
import { glbOf, gltfOf, gltfPartsOf } from "./meshWriters.js";

const vertices = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 2, 4],
];

/** A GLB file of one triangle, after `change` has had its JSON. */
function triangle(more = {}, change = () => {}) {
  const parts = gltfPartsOf({ vertices, indices: [0, 1, 2], ...more });
  change(parts.json);
  return glbOf(parts);
}

const read = (content) => readMesh(Buffer.from(content), "a.glb");
const cornersOf = async (content) => Array.from((await read(content)).verticesM, (x) => Number(x.toFixed(5)) + 0);

test("reads both containers, also with chunks that are not aligned, and leaves y where it is", async () => {
  const withImage = triangle({}, (json) => (json.images = [{ uri: "paint.png" }]));
  const text = gltfOf(gltfPartsOf({ vertices, stride: 5 }));
  for (const file of [triangle(), glbOf(gltfPartsOf({ vertices }), 2), withImage, text, `\uFEFF${text}`]) {
    assert.deepEqual(await cornersOf(file), vertices.flat());
  }
  assert.match(
    (await read(triangle())).notes.join(),
    /^Its axes are taken as they are[^,]*,[^,]*y up, so export[^,]*$/,
  );
});

test("applies the transforms of nodes, once for each instance", async () => {
  const nodes = [
    { translation: [1, 0, 0], rotation: [0, 0, Math.SQRT1_2, Math.SQRT1_2], children: [1, 2] },
    { mesh: 0, scale: [2, 1, 0.5] },
    { mesh: 0, matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 3, 1] },
  ];
  assert.deepEqual(await cornersOf(triangle({ nodes })), [1, 0, 0, 1, 2, 0, -1, 0, 2, 1, 0, 3, 1, 1, 3, -1, 0, 7]);
  assert.match((await read(triangle({ nodes }))).notes[0], /root node is applied. MoveIt ignores it/);
});

test("reads quantized and sparse positions", async () => {
  const quantized = gltfPartsOf({ vertices });
  quantized.data = Buffer.from([0, 0, 0, 0, 255, 0, 0, 0, 0, 51, 255, 0]);
  quantized.json.bufferViews = [{ buffer: 0, byteLength: 12, byteStride: 4 }];
  Object.assign(quantized.json.accessors[0], { componentType: 5121, normalized: true });
  quantized.json.extensionsRequired = ["KHR_mesh_quantization", "KHR_texture_basisu"];
  assert.deepEqual(await cornersOf(glbOf(quantized)), [0, 0, 0, 1, 0, 0, 0, 0.2, 1]);
  const sparse = triangle({}, (json) => {
    const values = { bufferView: json.bufferViews.push({ buffer: 0, byteOffset: 24, byteLength: 12 }) - 1 };
    json.accessors[0].sparse = { count: 1, indices: { bufferView: 1, componentType: 5125 }, values };
  });
  assert.deepEqual(await cornersOf(sparse), vertices.with(0, vertices[2]).flat());
});

test("whatever is left out draws a note", async () => {
  const cases = [
    [(json) => json.meshes[0].primitives.push({ attributes: { POSITION: 0 }, mode: 1 }), /lines and points/],
    [(json) => json.meshes.push({ primitives: [] }), /does not place/],
    [(json) => (json.nodes[0].skin = 0), /skins/],
  ];
  for (const [change, note] of cases) assert.match((await read(triangle({}, change))).notes.join(), note);
});

test("compression, point clouds and damage are refused in words", async () => {
  const needing = (name) => triangle({}, (json) => (json.extensionsUsed = json.extensionsRequired = [name]));
  const faults = [
    [needing("KHR_draco_mesh_compression"), /compressed with Draco/],
    [needing("EXT_meshopt_compression"), /compressed with meshopt/],
    [triangle({}, (json) => (json.extensionsUsed = ["EXT_mesh_gpu_instancing"])), /"EXT_mesh_gpu_instancing"/],
    [triangle({ mode: 0 }), /point cloud/],
    [triangle({ indices: [0, 1, 3] }), /vertex in it is missing/],
    [triangle({ indices: [0, 1, 2, 0] }), /lacks its three vertices/],
    [triangle({ nodes: [{ children: [0] }] }), /its own ancestor/],
    [triangle({ nodes: [{ mesh: 4 }] }), /mesh 4, which it does not have/],
    [triangle({ nodes: [{ children: 4 }] }), /does not follow the glTF specification/],
    [triangle({}, (json) => (json.accessors[0].count = 4)), /data is cut short/],
    [triangle({}, (json) => (json.asset.version = "1.0")), /only version 2/],
    [gltfOf(gltfPartsOf({ vertices }), "a.bin"), /data is in "a.bin"/],
    [triangle().subarray(0, -4), /cut short/],
    [Buffer.from([1, 2, 200, 3]), /cannot be read: it is not a glTF file, or it is cut short\. /],
  ];
  for (const [content, cause] of faults) await assert.rejects(read(content), refusal("MISSING_MESH", cause));
  const doubling = Array.from({ length: 30 }, (_, at) => (at < 29 ? { children: [at + 1, at + 1] } : { mesh: 0 }));
  await assert.rejects(read(triangle({ nodes: doubling })), refusal("TOO_LARGE", /nodes in its scene/));
});
