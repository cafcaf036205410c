import assert from "node:assert/strict";
import { test } from "node:test";
import { IDENTITY } from "#dist/base/pose.js";
import { prepareBodies } from "#dist/collision/bodies.js";
import { createCheckers } from "#dist/collision/createCheckers.js";
import { joint, urdf } from "../support/urdf.js";
import { at, ball, box, cellOf, collision, gantry, object, slide } from "./support.js";

const SHEET = object("sheet", box(0.002, 4, 4), at(1, 0, 0));
const TOUCH = ["sheet", "the tool's line"];
const tipFromTool = at(0.3, 0.4, 0);

test("the tool's point and the line to it stay out of the scene, and out of the work in free motion", async () => {
  const { moving, working } = await cellOf(gantry(), { objects: [SHEET], tipFromTool, work: ["sheet"] });
  assert.deepEqual(
    (await cellOf(gantry(), { objects: [SHEET], tipFromTool })).working.contactAt([0.85, 0, 0], 0),
    TOUCH,
  );
  assert.equal(moving.contactAt([0.697, 0, 0], 0), undefined);
  for (const x of [0.7, 0.85, 0.95]) {
    assert.deepEqual(moving.contactAt([x, 0, 0], 0), TOUCH);
    assert.equal(working.contactAt([x, 0, 0], 0), undefined);
  }
});

test("the line is straight, and is swept as it turns", async () => {
  const arm = urdf([joint("turn", "base", "tip", { axis: "0 0 1", xyz: "0 0 0" })]);
  const { moving } = await cellOf(arm, { objects: [object("wire", ball(0.001), at(0, 0.45, 0))], tipFromTool });
  const meetsRad = Math.atan2(0.3, 0.4);
  assert.ok(moving.contactBetween([-1], [1], 0));
  assert.ok(moving.contactAt([meetsRad], 0));
  assert.equal(moving.contactBetween([-1], [meetsRad - 0.01], 0), undefined);
});

test("without an offset or a body, the tip's point is kept out", async () => {
  const { moving } = await cellOf(gantry(""), { objects: [SHEET] });
  assert.deepEqual(moving.contactBetween([0, 0, 0], [2, 0, 0], 0), TOUCH);
  assert.equal(moving.contactAt([0.997, 0, 0], 0), undefined);
});

test("an allowed contact does not free the line, and a scene that exempts the whole tool does", async () => {
  const contactWith = async (options) =>
    (await cellOf(gantry(), { objects: [SHEET], tipFromTool, ...options })).moving.contactAt([0.85, 0, 0], 0);
  assert.deepEqual(await contactWith({ allowedContacts: [["tip", "sheet"]] }), TOUCH);
  assert.equal(await contactWith({ scene: { exemptPairs: [["tip", "sheet"]] } }), undefined);
});

test("the line keeps its own padding, stays out of links, and passes through what the tool holds", async () => {
  const robot = gantry(undefined, [], { base: collision("sphere", { radius: 0.05 }, "0.3 0.4 0") });
  const objects = [SHEET, object("held", ball(0.05), tipFromTool, { attachedTo: "tip" })];
  assert.deepEqual((await cellOf(robot, { tipFromTool })).working.contactAt([0, 0, 0], 0), ["base", TOUCH[1]]);
  assert.equal((await cellOf(gantry(), { objects, tipFromTool })).moving.contactAt([0, 0, 0], 0), undefined);
  const { moving } = await cellOf(gantry(), { objects: [SHEET], tipFromTool, paddingM: 0.1, linePaddingM: 0.02 });
  assert.deepEqual([moving.contactAt([0.68, 0, 0], 0), moving.contactAt([0.677, 0, 0], 0)], [TOUCH, undefined]);
});

test("the line of a fixed tool stays out of the work that the robot carries", async () => {
  const robot = urdf([slide("x", "tip", "hand", "1 0 0")]);
  const objects = [object("work", ball(0.01), at(0, 0.4, 0), { attachedTo: "hand" })];
  const { moving } = await cellOf(robot, { baseLink: "hand", objects, tipFromTool });
  assert.ok(moving.contactBetween([0], [1], 0));
  assert.equal(moving.contactBetween([-1], [0.25], 0), undefined);
});

test("the line keeps its whole padding from carried work that is always near it", async () => {
  const robot = urdf([joint("turn", "tip", "hand", { axis: "0 0 1", xyz: "0 0 0" })]);
  const objects = [object("work", ball(0.01), at(0, 0, -0.02), { attachedTo: "hand" })];
  const { moving } = await cellOf(robot, { baseLink: "hand", objects, linePaddingM: 0.015 });
  assert.ok(moving.contactAt([0], 0));
});

test("where the tool's point grazes a panel above it, the clearance is the arm's, and the line is still kept out", async () => {
  const { model, chain } = await cellOf(gantry(), { tipFromTool: at(0, 0, 0.1) });
  const scene = { objects: [object("panel", box(2, 2, 0.2), at(0, 0, 0.1))] };
  const path = { waypoints: [0, 0.1].map((x) => at(x, 0, 0)) };
  const along = { path, baseFromPath: IDENTITY, range: [0, 1], toolAt: () => ({}) };
  const { working } = createCheckers(await prepareBodies(model), chain, { scene }, along);
  assert.equal(working.contactAt([0, 0, -0.1], 0), undefined);
  // The tip's ball, with its radius of 10 mm, is 100 mm below the panel.
  assert.ok(Math.abs(working.clearanceM([0, 0, -0.1], 1) - 0.09) < 0.005);
  assert.deepEqual(working.contactAt([0, 0, -0.09], 0), ["the tool's line", "panel"]);
});
