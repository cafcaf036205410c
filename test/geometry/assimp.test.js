// The PLY and glTF readers against assimp, on seeded random files. `collision/coal.test.js` has the other formats.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { readMesh } from "#dist/geometry/meshFile.js";
import { diceOf, randomPrism } from "../collision/oracle/randomMeshes.js";
import { ROUNDS, askOracle, scratchFolder } from "../collision/oracle/run.js";
import { needsRos } from "../support/ros.js";
import { glbOf, gltfOf, gltfPartsOf, plyOf } from "./meshWriters.js";
import { isSameSurface } from "./moments.js";

function randomPly(dice) {
  const format = dice.pick("ascii", "binary_little_endian", "binary_big_endian");
  const types = { type: dice.pick("float", "double"), indexType: dice.pick("int", "uint32", "short") };
  return ["ply", plyOf(randomPrism(dice), { format, ...types })];
}

function randomGltf(dice) {
  const { vertices, triangles } = randomPrism(dice);
  const transform = () =>
    dice.pick(
      { translation: dice.numbers(3, -0.1), rotation: dice.unit(4), scale: dice.numbers(3, 0.5, 1.5) },
      { matrix: [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, -2, 0, ...dice.numbers(3, -0.1), 1] },
      {},
    );
  // MoveIt drops the transform of an only root, so that root has none here.
  const [top, roots] = dice.pick([{ children: [1, 2] }, [0]], [{ mesh: 0, ...transform(), children: [1] }, [0, 2]]);
  const nodes = [top, { ...transform(), children: [3] }, { mesh: 0, ...transform() }, { mesh: 0, ...transform() }];
  const primitive = dice.pick(
    { vertices, indices: triangles.flat() },
    { vertices: triangles.flat().map((at) => vertices[at]) },
    { vertices, indices: [...vertices.keys()], mode: dice.pick(5, 6) },
  );
  const parts = gltfPartsOf({ ...primitive, stride: dice.pick(3, 6), nodes, roots });
  return dice.pick(["glb", glbOf(parts)], ["gltf", gltfOf(parts)]);
}

test("random PLY and glTF files give the surfaces that assimp gives MoveIt", needsRos, async (t) => {
  const folder = scratchFolder(t);
  const files = Array.from({ length: 120 * ROUNDS }, (_, seed) => {
    const [format, content] = (seed % 2 === 0 ? randomPly : randomGltf)(diceOf(seededRandom(seed)));
    writeFileSync(join(folder, `${seed}.${format}`), content);
    return join(folder, `${seed}.${format}`);
  });
  const expected = await askOracle("assimp_mesh.py", files);
  for (const [index, file] of files.entries()) {
    assert.ok(isSameSurface((await readMesh(readFileSync(file), file)).verticesM, expected[index]), file);
  }
});

test("MoveIt does drop the transform of a glTF's only root, as the warning says", needsRos, async (t) => {
  const vertices = [0, 1, 2].map((axis) => [0, 0, 0].with(axis, 1));
  const file = join(scratchFolder(t), "a.glb");
  writeFileSync(file, glbOf(gltfPartsOf({ vertices, nodes: [{ mesh: 0, translation: [1, 2, 3] }] })));
  assert.deepEqual(await askOracle("assimp_mesh.py", [file]), [vertices.flat()]);
});
