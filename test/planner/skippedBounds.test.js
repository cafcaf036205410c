// A stretch that is left out for a bound on slope names that bound.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { gantry } from "./support.js";

const at = (x, z, travel) => ({ positionM: [x, 0, z], orientation: [0, 0, 0, 1], travel });

test("a vertical seam is left out because of its slope", async () => {
  const waypoints = [at(0, 0), at(0.1, 0), at(0.3, 0, true), at(0.3, 0.05), at(0.3, 0.1), at(0.3, 0.15)];
  const options = { maxSlopeRad: 0.2, skipUnreachable: true, retractDirection: [0, 0, 1] };
  const { skipped } = await runPlanner({ robot: gantry(1), path: { waypoints }, options });
  assert.match(skipped.map(({ message }) => message).join(), /would slope more/);
});
