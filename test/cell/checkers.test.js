import assert from "node:assert/strict";
import { test } from "node:test";
import { messageOf } from "#dist/base/notice.js";
import { prepareCell } from "#dist/cell/cell.js";
import { at, box, collision, gantry, object } from "../collision/support.js";

async function prepare({ robot = { urdf: gantry() }, scene, ...options }) {
  const chosen = { baseLink: "base", tipLink: "tip", maxAcceleration: 1, ...options };
  const { checkers, warnings } = await prepareCell({ robot, scene, options: chosen });
  return { ...checkers, warnings: warnings.map(messageOf) };
}

const WALL = { objects: [object("wall", box(1, 4, 4), at(1.5, 0, 0))] };

test("a scene's warnings become the cell's", async () => {
  assert.deepEqual((await prepare({ scene: { ...WALL, warnings: ["Mind the gap."] } })).warnings, ["Mind the gap."]);
});

test("an empty mesh or object draws a warning, also when the robot's shapes are not read again", async () => {
  const robot = { urdf: gantry(collision("mesh", { filename: "a.stl" })), meshes: { "a.stl": new Uint8Array(84) } };
  const scene = { objects: [{ name: "ghost", shapes: [] }] };
  for (const { warnings } of [await prepare({ robot, scene }), await prepare({ robot, scene })]) {
    assert.match(warnings.join(), /"a.stl".*no triangles.*Nothing is checked for "ghost"/);
  }
});

/** A binary STL file of a tetrahedron that reaches this far along each axis. */
function tetrahedron(sizeM) {
  const [origin, x, y, z] = [
    [0, 0, 0],
    [sizeM, 0, 0],
    [0, sizeM, 0],
    [0, 0, sizeM],
  ];
  const faces = [
    [origin, y, x],
    [origin, x, z],
    [origin, z, y],
    [x, y, z],
  ];
  const file = Buffer.alloc(84 + 50 * faces.length);
  file.writeUInt32LE(faces.length, 80);
  faces.forEach((face, index) => face.flat().forEach((value, k) => file.writeFloatLE(value, 96 + 50 * index + 4 * k)));
  return new Uint8Array(file);
}

test("a change to any of the robot's files is noticed, also where names and lengths stay the same", async () => {
  const urdf = gantry(collision("mesh", { filename: "a.stl" }));
  const touchesWall = async (robot) =>
    Boolean((await prepare({ robot, scene: WALL })).moving.contactAt([0.7, 0, 0], 0));
  const mesh = tetrahedron(0.1);
  assert.equal(await touchesWall({ urdf, meshes: { "a.stl": mesh } }), false);
  mesh.set(tetrahedron(0.5));
  assert.equal(await touchesWall({ urdf, meshes: { "a.stl": mesh } }), true);

  assert.equal(await touchesWall({ urdf, meshes: { "a.stl": tetrahedron(0.1), "b.stl": mesh } }), false);
  assert.equal(await touchesWall({ urdf, meshes: { "b.stl": tetrahedron(0.1), "a.stl": mesh } }), true);

  const withBall = (radius) => ({ urdf: gantry(collision("sphere", { radius })) });
  assert.deepEqual([await touchesWall(withBall(0.1)), await touchesWall(withBall(0.5))], [false, true]);
});

test("the tool's line keeps the padding, up to half of the retract", async () => {
  for (const [paddingM, keptM] of [
    [0.01, 0.01],
    [0.1, 0.03],
  ]) {
    const { moving } = await prepare({ scene: WALL, toolOffset: [0.5, 0, 0, 0, 0, 0], paddingM, retractM: 0.06 });
    assert.ok(moving.contactAt([0.5 - keptM, 0, 0], 0));
    assert.equal(moving.contactAt([0.499 - keptM, 0, 0], 0), undefined);
  }
});
