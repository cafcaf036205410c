// Bodies that come near without touching.
import assert from "node:assert/strict";
import { test } from "node:test";
import { fixed, joint, urdf } from "../support/urdf.js";
import { at, ball, cellOf, collision, gantry, object } from "./support.js";

test("a near miss gives the least distance along the motion, to the body with the least to spare", async () => {
  const objects = [object("far", ball(0.1), at(0, 0.1165, 0)), object("near", ball(0.1), at(0, -0.116, 0))];
  for (const listed of [objects, objects.toReversed()]) {
    const { proximity } = await cellOf(gantry(), { objects: listed, paddingM: 0.005 });
    const { bodies, distanceM, beyondPaddingM } = proximity.nearMiss([-0.1, 0, 0], [0.1, 0, 0], 0.003);
    assert.ok(
      bodies.includes("near") && Math.abs(distanceM - 0.006) < 2e-4 && Math.abs(beyondPaddingM - 0.001) < 2e-4,
      `${distanceM}`,
    );
    assert.equal(proximity.nearMiss([0.1, 0, 0], [0.2, 0, 0], 0.003), undefined);
  }
});

test("links that only come within 2 mm at rest are checked", async () => {
  const sphere = (xyz) => collision("sphere", { radius: 0.1 }, xyz);
  const joints = [fixed("base", "cover", { xyz: "0 0 0" }), joint("j", "base", "tip", { xyz: "0 0 0", axis: "0 0 1" })];
  const bodies = { base: sphere("0 0 -1"), cover: sphere("0.3 0.202 0"), tip: sphere("0.3 0 0") };
  const { working, warnings } = await cellOf(urdf(joints, bodies));
  assert.deepEqual(
    [working.contactAt([0], 0), working.contactAt([0.3], 0)?.sort(), warnings],
    [undefined, ["cover", "tip"], []],
  );
});
