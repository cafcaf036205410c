import assert from "node:assert/strict";
import { test } from "node:test";
import { BoxGeometry, RingGeometry, TorusGeometry } from "three";
import { CHECK_SLACK_M, SEARCH_MARGIN_M } from "#dist/collision/checker.js";
import { fixed, joint, refusal, tag, urdf } from "../support/urdf.js";
import { at, ball, binaryStl, box, cellOf, collision, gantry, meshOf, object, slide } from "./support.js";

const sphere = (radius, xyz) => collision("sphere", { radius }, xyz);
const sorted = (contact) => contact?.toSorted();
const WALL = object("wall", box(0.01, 4, 4), at(1.005, 0, 0));

/** Asserts that the gap which the checker keeps at `posture` runs out at a margin of `gapM`. */
function assertGap(checker, posture, gapM) {
  assert.ok(checker.contactAt(posture, gapM + 1e-6), `a contact at ${gapM}`);
  assert.equal(checker.contactAt(posture, gapM - CHECK_SLACK_M), undefined);
}

test("names a 1 cm plate that lies between two distant postures", async () => {
  const { moving } = await cellOf(gantry(), { objects: [WALL] });
  assert.equal(moving.contactAt([-4, 0, 0], 0) ?? moving.contactAt([4.3, 0, 0], 0), undefined);
  assert.deepEqual(moving.contactBetween([-4, 0, 0], [4.3, 0, 0], 0), ["tip", "wall"]);
  assert.equal(moving.contactBetween([-4, 2.012, 0], [4.3, 2.012, 0], 0), undefined);
});

test("a motion includes both of its ends", async () => {
  const { moving } = await cellOf(gantry(), { objects: [WALL] });
  const touching = [0.99001, 0, 0];
  assert.ok(moving.contactBetween([-4, 0, 0], touching, 0));
  assert.ok(moving.contactBetween(touching, [-4, 0, 0], 0));
  assert.ok(moving.contactBetween(touching, touching, 0));
});

test("a motion of whole turns meets what its ends do not", async () => {
  const arm = urdf([joint("turn", "base", "tip", { type: "continuous", axis: "0 0 1", xyz: "0 0 0" })], {
    tip: sphere(0.001, "1 0 0"),
  });
  const { moving } = await cellOf(arm, { objects: [object("wire", ball(0.001), at(0, 1, 0))] });
  assert.ok(moving.contactBetween([0], [4 * Math.PI], 0));
  assert.equal(moving.contactBetween([1.6 + 200 * Math.PI], [1.5 + 202 * Math.PI], 0), undefined);
});

test("padding and a link's own padding add up, and count against the clearance", async () => {
  const scene = { linkPaddingM: { tip: 0.02 } };
  const { working } = await cellOf(gantry(), { objects: [WALL], paddingM: 0.05, scene });
  assertGap(working, [0.9, 0, 0], 0.02);
  assert.ok(Math.abs(working.clearanceM([0.9, 0, 0], 0.1) - 0.02) < 1e-4);
  assert.ok(Math.abs(working.clearanceM([0.95, 0, 0], 0.1) + 0.03) < 1e-4);
  assert.equal(working.clearanceM([0, 0, 0], 0.1), 0.1);
});

test("the search's margin comes to the clearance, and a margin from the levers still covers its motion", async () => {
  for (const clearanceM of [0.0002, 0.02]) {
    const { working } = await cellOf(gantry(), { objects: [WALL], paddingM: 0.01, clearanceM });
    assert.ok(working.contactAt([0.98 - clearanceM, 0, 0], SEARCH_MARGIN_M));
    assert.equal(working.contactAt([0.98 - 1.4 * clearanceM, 0, 0], SEARCH_MARGIN_M), undefined);
    assert.ok(working.contactAt([0.93, 0, 0], 0.05 * working.motionBoundsM[0]));
  }
});

test("padding is kept from links that stand still, but not between two that move", async () => {
  const robot = gantry(undefined, [], { base: sphere(0.01, "1 0 0"), a: sphere(0.01, "0 1 0") });
  const { working } = await cellOf(robot, { exempt: [], paddingM: 0.05 });
  assertGap(working, [0.9, 0, 0], 0.03);
  assertGap(working, [0, 0.9, 0], 0.08);
});

test("screens batches of any size, and takes no posture with a NaN for free", async () => {
  const { working } = await cellOf(gantry(), { objects: [WALL] });
  const expected = Uint8Array.from({ length: 700 }, (_, row) => row % 3 !== 0 && row !== 500);
  const postures = Float32Array.from([...expected].flatMap((free, row) => [row === 500 ? NaN : free ? 0 : 1, 0, 0]));
  const free = new Uint8Array(700).fill(9);
  working.screen(postures, 700, 0, free);
  assert.deepEqual(free, expected);
  assert.throws(() => working.contactBetween([0, 0, 0], [NaN, 0, 0], 0), refusal("INTERNAL_ERROR", /NaN/));
});

test("a link off the chain stands at zero unless its joint is locked", async () => {
  const robot = gantry(undefined, [slide("lift", "base", "head", "0 0 1")], { head: sphere(0.1, "1 0 0") });
  assertGap((await cellOf(robot)).working, [1, 0, 0.2], 0.09);
  assertGap((await cellOf(robot, { lockedJoints: { lift: 0.5 } })).working, [1, 0, 0.2], 0.19);
});

test("a mimic off the chain follows its master", async () => {
  const extra = tag("mimic", { joint: "x", multiplier: -3, offset: 1 });
  const robot = gantry(
    undefined,
    [slide("twin", "base", "weight", "1 0 0", { extra, limit: { lower: -20, upper: 20 } })],
    {
      weight: sphere(0.01),
    },
  );
  const { working } = await cellOf(robot);
  assertGap(working, [0.2, 0, 0], 0.18);
  assert.deepEqual(sorted(working.contactBetween([-1, 0, 0], [1, 0, 0], 0)), ["tip", "weight"]);
  assert.deepEqual(working.motionBoundsM, [4, 1, 1]);
});

test("on a chain that climbs the tree, the scene stays in the root's frame", async () => {
  const robot = urdf([slide("carry", "world", "work", "0 1 0"), slide("x", "world", "tip", "1 0 0")], {
    work: sphere(0.1, "0 0 1"),
    tip: sphere(0.01),
  });
  const { working } = await cellOf(robot, {
    baseLink: "work",
    objects: [WALL, object("post", ball(0.1), at(0, 2, 1))],
  });
  assertGap(working, [1.7, 0], 0.1);
  assertGap(working, [-1, 0.9], 0.09);
});

test("an attached object moves with its link, and is exempt only where the scene says so", async () => {
  const objects = [WALL, object("rod", box(0.4, 0.01, 0.01), at(0.2, 0, 0), { attachedTo: "tip" })];
  assert.deepEqual(sorted((await cellOf(gantry(), { objects })).working.contactAt([0.61, 0, 0], 0)), ["rod", "wall"]);
  const { working } = await cellOf(gantry(), { objects, scene: { exemptPairs: [["wall", "rod"]] } });
  assertGap(working, [0.9, 0, 0], 0.09);
});

test("a tool's allowed contact holds while working only, and another link's always", async () => {
  const robot = gantry(undefined, [fixed("tip", "torch", { xyz: "0.5 0 0" })], {
    torch: sphere(0.01),
    a: sphere(0.01, "3 0 0"),
  });
  const objects = [WALL, object("post", ball(0.1), at(1, 3, 0))];
  const allowedContacts = [
    ["wall", "torch"],
    ["a", "wall"],
  ];
  const { working, moving } = await cellOf(robot, { objects, allowedContacts });
  assert.equal(working.contactAt([0.5, 0, 0], 0), undefined);
  assert.deepEqual(sorted(moving.contactAt([0.5, 0, 0], 0)), ["torch", "wall"]);
  assert.deepEqual(sorted(working.contactAt([0.5, 3, 0], 0)), ["post", "torch"]);
  assert.deepEqual(sorted(working.contactAt([1, 0, 0], 0)), ["tip", "wall"]);
  assert.equal(moving.contactAt([-2, 0, 0], 0), undefined);
});

test("where the robot brings the work to a fixed tool, the work makes the tool's contact", async () => {
  const robot = gantry(undefined, [], { base: sphere(0.1, "0 3 0"), a: sphere(0.01, "3 0 0") });
  const allowedContacts = [
    ["tip", "base"],
    ["a", "wall"],
  ];
  const options = { baseLink: "tip", tipLink: "base", exempt: [], objects: [WALL], allowedContacts };
  const { working, moving, chain } = await cellOf(robot, options);
  const posture = (values) => chain.joints.map(({ name }) => values[name] ?? 0);
  assert.equal(working.contactAt(posture({ y: 3 }), 0), undefined);
  assert.ok(moving.contactAt(posture({ y: 3 }), 0));
  assert.equal(moving.contactAt(posture({ x: -2 }), 0), undefined);
});

test("an allowed contact with an unknown name is refused, with the real names", async () => {
  const allow = (name) => cellOf(gantry(), { objects: [WALL], allowedContacts: [[name, "wall"]] });
  await assert.rejects(allow("__proto__"), refusal("INVALID_OPTION", /"__proto__".*"tip".*"wall"/));
  await assert.rejects(allow("a"), refusal("INVALID_OPTION", /without collision geometry/));
});

test("without an SRDF, adjacent links are exempt, also across links without geometry but not across several joints", async () => {
  const spaced = [fixed("base", "spacer", { xyz: "0 0 0" }), slide("x", "spacer", "tip", "1 0 0")];
  const robot = urdf(spaced, { base: sphere(0.1), tip: sphere(0.1) });
  assert.ok((await cellOf(gantry(undefined, [], { base: sphere(0.1) }))).working.contactAt([0, 0, 0], 0));
  assert.equal((await cellOf(robot)).working.contactAt([0, 0, 0], 0), undefined);
  assert.ok((await cellOf(robot, { exempt: [] })).working.contactAt([0, 0, 0], 0));
  assert.equal((await cellOf(robot, { exempt: [["tip", "base"]] })).working.contactAt([0, 0, 0], 0), undefined);
});

test("an obstacle gains no exemption by sharing a link's name", async () => {
  const { working } = await cellOf(gantry(), { exempt: [["tip", "base"]], objects: [object("base", ball(0.1))] });
  assert.deepEqual(working.contactAt([0, 0, 0], 0), ["tip", "base"]);
});

/** The tip's ball circles a ball on the base, about `gapM` from it, and a peg on the base stands in its way. */
function wrist(gapM) {
  const turn = (name, parent, child, axis) => joint(name, parent, child, { xyz: "0 0 0", axis });
  return urdf([turn("pan", "base", "yoke", "0 0 1"), turn("tilt", "yoke", "tip", "0 1 0")], {
    base: sphere(0.1) + sphere(0.01, "0 0.11 0"),
    yoke: sphere(0.001, "0 0 1"),
    tip: sphere(0.01, `${0.11 + gapM} 0 0`),
  });
}

test("without an SRDF, links that always touch are exempt", async () => {
  assert.equal((await cellOf(wrist(-0.001))).working.contactAt([0, 0], 0), undefined);
  assert.ok((await cellOf(wrist(-0.001), { exempt: [] })).working.contactAt([0, 0], 0));
});

for (const gapM of [0.0004, 0.002]) {
  test(`links that sit ${gapM * 1000} mm apart by design keep the search's margin, and still may not touch`, async () => {
    const { working } = await cellOf(wrist(gapM), { paddingM: 0.02 });
    assert.equal(working.contactBetween([-1, 0], [1, 0], SEARCH_MARGIN_M + CHECK_SLACK_M), undefined);
    assert.deepEqual(working.contactBetween([1, 0], [2, 0], 0), ["base", "tip"]);
    // A margin worked out from the levers must cover the motion that it stands for.
    assert.ok(working.contactAt([1.3, 0], working.motionBoundsM[0] * 0.1) && working.contactAt([1.4, 0], 0));
  });
}

const cube = (sizeM) => meshOf(new BoxGeometry(sizeM, sizeM, sizeM));
const joined = (a, b) => ({
  ...a,
  verticesM: [...a.verticesM, ...b.verticesM],
  triangles: [...a.triangles, ...b.triangles.map((vertex) => vertex + a.triangles.length)],
});
const insideOut = (mesh) => ({ ...mesh, triangles: mesh.triangles.toReversed() });
const RING = meshOf(new TorusGeometry(0.5, 0.2, 16, 32));
const contactWith = async (shape, posture, pose = at(3, 0, 0)) =>
  (await cellOf(gantry(), { objects: [object("it", shape, pose)] })).working.contactAt(posture, 0);

test("a body wholly inside a closed mesh collides, and one in its hole does not", async () => {
  for (const ring of [RING, insideOut(RING)]) {
    assert.ok(await contactWith(ring, [3.5, 0, 0]));
    assert.equal(await contactWith(ring, [3, 0, 0]), undefined);
  }
  assert.ok(await contactWith(cube(1), [3, 0, 0]));
  const unevenlyWound = { ...cube(1), triangles: [1, 0, ...cube(1).triangles.slice(2)] };
  assert.ok(await contactWith(unevenlyWound, [3, 0, 0]));
});

test("a mesh with every face written twice is what it would be with each written once", async () => {
  const twoSided = (mesh) => joined(mesh, insideOut(mesh));
  assert.ok(await contactWith(twoSided(cube(1)), [3, 0, 0]));
  const washer = twoSided(meshOf(new RingGeometry(0.2, 0.4).rotateX(0.7)));
  assert.equal(await contactWith(washer, [3, 0, 0]), undefined);
  assert.ok(await contactWith(washer, [3.3, 0, 0]));
});

test("an obstacle wholly inside a link's mesh collides", async () => {
  const robot = gantry(collision("mesh", { filename: "ring.stl" }));
  const { working } = await cellOf(robot, {
    meshes: { "ring.stl": binaryStl(RING) },
    objects: [object("chip", cube(0.01))],
  });
  assert.deepEqual(working.contactAt([0, 0.5, 0], 0), ["tip", "chip"]);
  assert.equal(working.contactAt([0, 0, 0], 0), undefined);
});

test("a cavity, an open bin and a room around the robot are free inside, up to their walls", async () => {
  const bin = { ...cube(1), triangles: cube(1).triangles.slice(6) };
  for (const hollow of [joined(cube(2), insideOut(cube(1))), bin]) {
    assert.equal(await contactWith(hollow, [3, 0, 0]), undefined);
    assert.ok(await contactWith(hollow, [3, 0.495, 0]));
  }
  assert.ok(await contactWith(joined(cube(2), insideOut(cube(1))), [3, 0.75, 0]));
  assert.equal(await contactWith(cube(8), [3, 0, 0], at(0, 0, 0)), undefined);
  assert.ok(await contactWith(cube(8), [3.995, 0, 0], at(0, 0, 0)));
});

test("finds the one way through a wall of 40,000 boxes", async () => {
  const shapes = Array.from({ length: 40_000 }, (_, index) => ({
    pose: at(1, 0.025 * Math.floor(index / 200), 0.025 * (index % 200)),
    shape: box(0.025, 0.025, 0.025),
  })).toSpliced(200 * 40 + 80, 1);
  const { moving } = await cellOf(gantry(), { objects: [{ name: "octomap", shapes }] });
  assert.equal(moving.contactBetween([0, 1, 2], [2, 1, 2], 0), undefined);
  assert.deepEqual(moving.contactBetween([0, 1.003, 2], [2, 1.003, 2], 0), ["tip", "octomap"]);
});

test("a missing mesh is named, with both ways on", async () => {
  const robot = gantry(collision("mesh", { filename: "package://arm/tip.stl" }));
  const message = /"package:\/\/arm\/tip.stl".*--package arm=DIR.*--no-collision/;
  await assert.rejects(cellOf(robot), refusal("MISSING_MESH", message));
  await assert.rejects(
    cellOf(gantry(collision("mesh", { filename: "constructor" }))),
    refusal("MISSING_MESH", /not found/),
  );
});

test("a malformed collision element is refused, not skipped", async () => {
  await assert.rejects(cellOf(gantry(collision("box", { size: "1 1" }))), refusal("INVALID_ROBOT", /--no-collision/));
});

test("a scene given as data is checked like a file", async () => {
  const faults = [
    [object("it", box(1, NaN, 1)), /"it".*sizes/],
    [object("it", ball(1), at(0, Infinity, 0)), /position/],
    [object("it", ball(1), { positionM: [0, 0, 0], orientation: [0, 0, 0, 0] }), /orientation/],
    [object("it", { kind: "mesh", verticesM: [0, 0, 0], triangles: [0, 0, 1] }), /vertex 1/],
    [object("it", { kind: "blob" }), /not a box/],
    [object("it", ball(1), at(0, 0, 0), { attachedTo: "hand" }), /"hand".*"tip"/],
  ];
  for (const [faulty, message] of faults) {
    await assert.rejects(cellOf(gantry(), { objects: [faulty] }), refusal("INVALID_SCENE", message));
  }
});
