import assert from "node:assert/strict";
import { test } from "node:test";
import { IDENTITY } from "#dist/base/pose.js";
import { prepareJob } from "#dist/job/prepareJob.js";
import { prepareCheckers } from "#dist/job/surroundings.js";
import { at, box, collision, gantry, object } from "../collision/support.js";

async function prepare({ robot = { urdf: gantry() }, scene, ...options }) {
  const chosen = { baseLink: "base", tipLink: "tip", maxAcceleration: 1, ...options };
  const request = { robot, scene, path: { waypoints: [IDENTITY, at(0.1, 0, 0)] }, options: chosen };
  const job = prepareJob(request);
  return { ...(await prepareCheckers(request, job)), warnings: job.warnings };
}

const WALL = { objects: [object("wall", box(1, 4, 4), at(1.5, 0, 0))] };

test("a scene's warnings become the job's", async () => {
  assert.deepEqual((await prepare({ scene: { ...WALL, warnings: ["Mind the gap."] } })).warnings, ["Mind the gap."]);
});

test("an empty mesh or object draws a warning, also when the robot's shapes are not read again", async () => {
  const robot = { urdf: gantry(collision("mesh", { filename: "a.stl" })), meshes: { "a.stl": new Uint8Array(84) } };
  const scene = { objects: [{ name: "ghost", shapes: [] }] };
  for (const { warnings } of [await prepare({ robot, scene }), await prepare({ robot, scene })]) {
    assert.match(warnings.join(), /"a.stl".*no triangles.*Nothing is checked for "ghost"/);
  }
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
