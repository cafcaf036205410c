// Errors and warnings carry their places and remedies as data.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { checkedPlan, gantry } from "./support.js";

const at = (x, stroke, more) => ({ positionM: [x, 0, 0], orientation: [0, 0, 0, 1], stroke, ...more });

/** Two named strokes, from a file with a header and a blank line. The second ends at `lastX`. */
const requestFor = (lastX) => ({
  robot: gantry(1),
  path: { waypoints: [at(0, "root"), at(0.1, "root"), at(0.99, "cap", { travel: true }), at(lastX, "cap")] },
  pathLines: [2, 3, 5, 6],
  options: { maxAcceleration: 5, retractDirection: [0, 0, 1] },
});

test("segments have their strokes' names, and a warning has its stroke, waypoint, line and remedy", async () => {
  const { segments, notices, warnings } = await checkedPlan(requestFor(0.9995));
  assert.deepEqual(
    segments.map(({ stroke }) => stroke),
    ["root", "cap"],
  );
  const { places, remedies } = notices[warnings.findIndex((warning) => /of its limit/.test(warning))];
  assert.deepEqual([places, remedies], [[{ stroke: "cap", waypoint: 3, line: 6 }], [{ option: "limitMarginRad" }]]);
});

test("a refusal has the stroke and the line of the waypoint that is out of reach", async () => {
  const { code, places } = await runPlanner(requestFor(1.005)).catch((error) => error);
  assert.equal(code, "UNREACHABLE");
  assert.deepEqual(places.at(-1), { stroke: "cap", waypoint: 3, line: 6 });
});
