import assert from "node:assert/strict";
import { test } from "node:test";
import { buildJob } from "#dist/job/job.js";
import { at, ball, object } from "../collision/support.js";
import { gantry } from "../planner/support.js";

test("a scene is trusted to hold a path's work only if it is checked and has an obstacle, and never a program's", async () => {
  const post = object("post", ball(0.01), at(0.5, 0.5, 0));
  for (const [objects, ignoreCollisions, rapid, hasRules] of [
    [[post], false, false, false],
    [[post], true, false, true],
    [[post], false, true, true],
    [[{ ...post, attachedTo: "tool" }], false, false, true],
  ]) {
    const path = { waypoints: [{ ...at(0, 0, 0.1), rapid }, at(0, 0, 0)] };
    const request = { robot: gantry(1), path, scene: { objects }, options: { ignoreCollisions } };
    const job = await buildJob(request);
    const rules = await job.workRules();
    assert.equal(rules !== undefined, hasRules, JSON.stringify({ objects, ignoreCollisions, rapid }));
  }
});
