// What a cell refuses or warns of, and the solids that it makes of meshes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BoxGeometry, PlaneGeometry } from "three";
import { prepareBodies } from "#dist/collision/bodies.js";
import { overlapWarning } from "#dist/collision/warnings.js";
import { toSolids } from "#dist/collision/solids.js";
import { staticContacts } from "#dist/collision/staticContacts.js";
import { MAX_SCENE_SHAPES } from "#dist/geometry/limits.js";
import { readRobot } from "#dist/robot/readRobot.js";
import { refusal } from "../support/urdf.js";
import { at, ball, box, cellOf, collision, gantry, meshOf, object } from "./support.js";

test("a scene object that is no solid is refused by name, for each way of being none", async () => {
  const mesh = (triangles, verticesM = [0, 0, 0, 1, 0, 0, 0, 1, 0]) => ({ kind: "mesh", verticesM, triangles });
  const turned = (...orientation) => ({ ...at(0, 0, 0), orientation });
  for (const [message, shape, pose] of [
    [/a position/, ball(1), at(0, -1e9, 0)],
    [/an orientation/, ball(1), turned(0, 0, 0, 0)],
    [/an orientation/, ball(1), turned(0, 0, 0, Infinity)],
    [/a sphere whose sizes/, ball(1e9)],
    [/a box whose sizes/, box(1, 1, -1)],
    [/a cylinder whose sizes/, { kind: "cylinder", radiusM: 1 }],
    [/not a box/, { kind: "cone" }],
    [/in threes/, mesh([0, 1])],
    [/in threes/, mesh([0, 0, 0], [0, 0, 0, 1])],
    [/a mesh vertex/, mesh([0, 0, 0], [0, 0, NaN])],
    ...[3, -1, 0.5].map((vertex) => [new RegExp(`vertex ${vertex} of a mesh with 3`), mesh([0, 1, vertex])]),
  ]) {
    const objects = [object("thing", shape, pose)];
    await assert.rejects(cellOf(gantry(), { objects }), refusal("INVALID_SCENE", RegExp(`"thing".*${message.source}`)));
  }
  const many = { name: "many", shapes: Array(MAX_SCENE_SHAPES + 1).fill(object("", ball(1)).shapes[0]) };
  const fine = object("fine", mesh({ length: 3e9 }));
  for (const large of [many, fine]) await assert.rejects(cellOf(gantry(), { objects: [large] }), { code: "TOO_LARGE" });
});

test("five presumed overlaps are named, and the rest counted", () => {
  const pairs = [..."bcdefgh"].map((name) => ["a", name]);
  assert.match(overlapWarning(pairs)[0].message, /"a" with "f", and 2 more\. To say/);
  assert.match(overlapWarning(pairs.slice(0, 5))[0].message, /"a" with "f"\. To say/);
});

test("a link's own padding counts against obstacles only, and never below zero", async () => {
  const gapOf = async (linkPaddingM, more) => {
    const objects = [object("thing", ball(0.1), at(1, 0, 0), more)];
    const { working } = await cellOf(gantry(), { objects, paddingM: 0.02, scene: { linkPaddingM } });
    return Number(working.clearanceM([0, 0, 0], 2).toFixed(3));
  };
  assert.deepEqual(
    [await gapOf({ tip: 0.1 }), await gapOf({ tip: -0.1 }), await gapOf({ thing: 0.1 })],
    [0.77, 0.87, 0.87],
  );
  assert.equal(await gapOf({ tip: 0.1 }, { attachedTo: "a" }), 0.89);
});

test("the things that stand still and touch the named objects are listed", async () => {
  const { model, chain } = await cellOf(gantry(undefined, [], { base: collision("sphere", { radius: 0.1 }, "1 0 0") }));
  const bodies = await prepareBodies(model);
  const places = { part: 0, clamp: 0.1, post: -0.19, wall: -0.21, far: 0.85 };
  const objects = Object.entries(places).map(([name, x]) => object(name, ball(0.1), at(x, 0, 0)));
  const touching = (...names) => staticContacts(bodies, chain, { objects }, names);
  assert.deepEqual([touching("part", "clamp"), touching("far"), touching("base")], [["post"], ["base"], []]);
});

const cube = (sizeM, ...centreM) => meshOf(new BoxGeometry(sizeM, sizeM, sizeM).translate(...centreM)).verticesM;
const insideOut = (verticesM) => verticesM.map((_, k) => verticesM[k + [3, 0, -3][Math.floor(k / 3) % 3] * 2]);
function surfacesOf(...parts) {
  const verticesM = parts.flat();
  const triangles = Array.from({ length: verticesM.length / 3 }, (_, k) => k);
  return toSolids(at(0, 0, 0), { kind: "mesh", verticesM, triangles }).map(
    ({ shape }) =>
      `${shape.verticesM.length / 3} ${shape.triangles.length / 3} ${shape.closed ? shape.facing : "open"}`,
  );
}

test("a mesh falls into surfaces, each open or facing out or in, at any size and place", () => {
  for (const size of [1e-3, 1, 1e3]) {
    const block = cube(size, 3 * size, -2 * size, size);
    const sheet = meshOf(new PlaneGeometry(size, size).rotateX(0.7).rotateZ(0.3).translate(0, 0, size)).verticesM;
    assert.deepEqual(surfacesOf(block, sheet), ["8 12 1", "4 2 open"]);
    assert.deepEqual(surfacesOf(insideOut(block)), ["8 12 -1"]);
    assert.deepEqual(surfacesOf(insideOut(block.slice(0, 9)), block.slice(9)), ["8 12 0"]);
    assert.deepEqual(surfacesOf(sheet, insideOut(sheet)), ["4 2 open"]);
    assert.deepEqual(
      surfacesOf(
        block,
        [0, 0, 3].flatMap((k) => block.slice(k, k + 3)),
      ),
      ["8 13 1"],
    );
  }
});

test("a surface is a cavity only inside another that faces the other way", () => {
  const [outer, hole] = [cube(4, 5, 6, 7), insideOut(cube(2, 5, 6, 7))];
  assert.deepEqual(surfacesOf(hole, outer), ["16 24 1"]);
  assert.deepEqual(surfacesOf(insideOut(hole), insideOut(outer)), ["16 24 -1"]);
  assert.deepEqual(surfacesOf(outer, hole, cube(1, 5, 6, 7)), ["16 24 1", "8 12 1"]);
  for (const axis of [0, 1, 2]) {
    for (const by of [-1.5, 1.5]) {
      const poking = insideOut(cube(2, ...[5, 6, 7].with(axis, 5 + axis + by)));
      assert.deepEqual(surfacesOf(outer, poking), ["8 12 1", "8 12 -1"]);
    }
  }
});

test("a closed mesh round the mount is a room only if it is at least half as large as the robot", async () => {
  const robot = gantry(undefined, [], {}).replace(
    '<origin xyz="0 0 0" rpy="0 0 0"/><axis xyz="0 0 1"/>',
    '<origin xyz="0 0 2"/><axis xyz="0 0 1"/>',
  );
  const isSolid = async (sizeM) => {
    const objects = [object("shell", meshOf(new BoxGeometry(sizeM, sizeM, sizeM)))];
    return (await cellOf(robot, { objects })).working.contactAt([0, 0, -2], 0) !== undefined;
  };
  assert.deepEqual([await isSolid(0.9), await isSolid(1.1)], [true, false]);
});

test("what several meshes have in common is said once, and missing ones are listed", async () => {
  const robot = gantry(["a.stl", "b.stl"].map((filename) => collision("mesh", { filename })).join(""));
  const model = readRobot({ urdf: robot });
  const empty = new TextEncoder().encode("solid none\nendsolid none\n");
  const { warnings } = await prepareBodies(model, { "a.stl": empty, "b.stl": empty });
  assert.match(warnings.join("|"), /^Each of the collision meshes "a.stl", "b.stl": [^|]+$/);
  await assert.rejects(
    prepareBodies(model),
    refusal("MISSING_MESH", /"a.stl" was not found, nor "b.stl"\. .*NAME=DIR/),
  );
});
