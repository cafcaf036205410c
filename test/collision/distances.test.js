// The distances that pairs keep, and the motion bounds that bound how fast those change.
import assert from "node:assert/strict";
import { test } from "node:test";
import { reduceForCloseBodies } from "#dist/collision/requiredDistance.js";
import { joint, tag, urdf } from "../support/urdf.js";
import { at, ball, box, cellOf, collision, gantry, object, slide } from "./support.js";

const rounded = (numbers, digits = 4) => numbers.map((number) => Number(number.toFixed(digits)));

test("close bodies keep half their usual distance: the padding gives way first, and only by design", () => {
  const usual = (distanceM) => (capM) => (distanceM > capM ? Infinity : distanceM);
  const kept = (...distancesM) =>
    rounded(Object.values(reduceForCloseBodies({ paddingM: 0.02, clearanceM: 0.004 }, ...distancesM.map(usual))));
  assert.deepEqual(kept(0.05), [0.02, 0.004]);
  assert.deepEqual(kept(0.044), [0.018, 0.004]);
  assert.deepEqual(kept(0.006), [0, 0.003]);
  assert.deepEqual(kept(0.006, 0.02), [0.006, 0.003]);
  assert.deepEqual(kept(0.05, 0.02), [0.02, 0.004]);
});

test("a motion bound is the farthest that a body gets from an axis, through slides and mimics", async () => {
  const turn = (name, parent, child, xyz, more) => joint(name, parent, child, { axis: "0 0 1", xyz, ...more });
  const mimic = (multiplier, offset) => tag("mimic", { joint: "reach", multiplier, offset });
  const boundsOf = async (joints, tip, options) => {
    const objects = [object("far", ball(0.1), at(50, 0, 0))];
    return rounded((await cellOf(urdf(joints, { tip }), { objects, ...options })).working.motionBoundsM, 3);
  };
  const first = turn("first", "base", "a", "0 0 0");
  const two = [first, turn("second", "a", "tip", "0.5 0 0")];
  assert.deepEqual(await boundsOf(two, collision("sphere", { radius: 0.1 }, "0.3 0.4 2")), [1.1, 0.6]);
  assert.deepEqual(await boundsOf(two, collision("box", { size: "0.6 0.8 0" }, "0 0 -1")), [1, 0.5]);
  assert.deepEqual(await boundsOf(two, collision("cylinder", { radius: 0.1, length: 0.4 }, "0 0 1")), [0.8, 0.1]);
  const shapes = { a: collision("sphere", { radius: 0.1 }, "2 0 0"), tip: collision("sphere", { radius: 0.1 }) };
  const { working } = await cellOf(urdf(two, shapes), { objects: [object("far", ball(0.1), at(50, 0, 0))] });
  assert.deepEqual(rounded(working.motionBoundsM, 3), [2.1, 0.1]);
  const dot = collision("sphere", { radius: 0.1 });
  const reach = (child) => slide("reach", "a", child, "1 0 0", { limit: { lower: 1, upper: 3 } });
  assert.deepEqual(await boundsOf([first, reach("tip")], dot), [3.1, 1]);
  const twin = slide("twin", "b", "tip", "1 0 0", { limit: { lower: -9, upper: 9 }, extra: mimic(-0.5, 2) });
  assert.deepEqual(await boundsOf([first, reach("b"), twin], dot), [4.6, 1.5]);
  // Where a margin counts for a third, a motion bound counts three times.
  assert.deepEqual(await boundsOf([first, reach("tip")], dot, { clearanceM: 0.001 }), [9.3, 3]);
});

test("a near miss names the pair that is least far beyond its padding, at its least distance on a motion", async () => {
  const objects = [object("wall", box(2, 2, 2), at(0, 1.06, 0)), object("pin", ball(0.01), at(0.25, -0.045, 0))];
  const finger = { a: collision("sphere", { radius: 0.005 }) };
  const scene = { linkPaddingM: { a: 0.02 } };
  const { proximity } = await cellOf(gantry(undefined, [], finger), {
    objects,
    paddingM: 0.03,
    scene,
    exempt: [["a", "tip"]],
  });
  const { bodies, distanceM, beyondPaddingM } = proximity.nearMiss([-0.5, 0, 0], [0.5, 0, 0], 0.003);
  assert.deepEqual(
    [bodies.toSorted(), rounded([distanceM, beyondPaddingM], 3)],
    [
      ["a", "pin"],
      [0.03, -0.02],
    ],
  );
  assert.equal(proximity.touches([-0.5, 0, 0], [0.5, 0, 0]), undefined);
  assert.deepEqual(proximity.touches([0, 0, 0], [0, 0.051, 0]), ["tip", "wall"]);
});
