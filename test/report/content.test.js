import assert from "node:assert/strict";
import { test } from "node:test";
import { IkLinkError } from "#dist/base/errors.js";
import { renderReport } from "#dist/report/render.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { zigzag } from "../dynamics/support.js";
import { MARKUP, armUrdf, contentOf, overreachingPath, reportOn, shapeTag, rollingPath, unpack } from "./fixtures.js";

const planned = await reportOn();
const largest = (packed) => unpack(packed).reduce((most, value) => (value > most ? value : most), 0);
const motionOf = async (input) => contentOf(await renderReport(input)).motion;
const near = (actual, expected, within) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not within ${within} of ${expected}`);

test("holds every segment and transition, in order, over the plan's cycle time", () => {
  const { phases, timesS, joints } = contentOf(planned.html).motion;
  const { segments, transitions, summary } = planned.plan;
  assert.deepEqual(
    phases.map(({ kind }) => kind),
    ["segment", "reconfiguration", "segment"],
  );
  assert.deepEqual(phases[1].free.from, segments[0].trajectory.positions.at(-1));
  assert.deepEqual(phases[1].free.to, segments[1].trajectory.positions[0]);
  assert.equal(phases[1].free.forcedBy.message, transitions[0].forcedBy.message);
  near(unpack(timesS, Float64Array).at(-1), summary.cycleSeconds, 1e-6);
  joints.forEach(({ positions }, j) => near(unpack(positions)[phases[2].firstSample], phases[1].free.to[j], 1e-6));
  assert.deepEqual([joints[1].lower, joints[1].upper], [-2, 2]);
});

test("gives the tool's real speed", () => {
  const { phases, speedsMps } = contentOf(planned.html).motion;
  const speeds = unpack(speedsMps);
  near(speeds[Math.round(phases[0].lastSample / 2)], (0.1 * 0.7 * 2.5 * Math.PI) / 12, 0.002);
  near(speeds[0], 0, 1e-9);
});

test("plots the shares of jerk and torque limits only where the plan keeps them", async () => {
  const { jerkShares, effortShares } = contentOf(planned.html).motion;
  assert.deepEqual([jerkShares, effortShares], [undefined, undefined]);
  const request = zigzag({ maxJerk: 300, payload: [5, 0, 0, 0.05] });
  const plan = await runPlanner(request);
  const { motion, facts } = contentOf(await renderReport({ request, plan }));
  const peak = (limit) => Math.max(...plan.summary.limitUse.map((use) => use[limit]));
  near(largest(motion.jerkShares), peak("jerk"), 0.02);
  near(largest(motion.effortShares), peak("effort"), 0.02);
  assert.deepEqual(facts.at(-1), { label: "Torque used", value: `${Math.round(100 * peak("effort"))}%` });
});

test("measures the tracking error itself, from the path and not from the plan", async () => {
  const { positionErrorsM, rotationErrorsRad, phases } = contentOf(planned.html).motion;
  assert.ok(largest(positionErrorsM) < 1e-3 && largest(rotationErrorsRad) < 1e-2);
  assert.ok(Number.isNaN(unpack(positionErrorsM)[phases[1].firstSample + 1]));
  const raised = { ...planned.request, options: { placement: [0, 0, 0.02, 0, 0, 0] } };
  near(largest((await motionOf({ ...planned, request: raised })).positionErrorsM), 0.02, 1e-3);
});

const CASES = {
  "a free roll": { options: { freeRoll: true } },
  "a placed path and a tool offset": {
    options: { placement: [0, 0.1, 0, 0, 0, 0.3], toolOffset: [0, 0, 0.1, 0, 0, 0] },
  },
  "a sparse path": { path: rollingPath(5) },
  "a path of one pose": { path: { waypoints: rollingPath().waypoints.slice(0, 1) } },
  "a resumed path": { options: { resumeAt: 30 } },
};

for (const [name, changes] of Object.entries(CASES)) {
  test(`shows an error within tolerance for ${name}`, async () => {
    const { html, error } = await reportOn(changes);
    assert.ifError(error);
    const { positionErrorsM, rotationErrorsRad, waypoints } = contentOf(html).motion;
    near(unpack(waypoints)[0], changes.options?.resumeAt ?? 0, 1e-3);
    assert.ok(unpack(positionErrorsM)[0] >= 0 && largest(positionErrorsM) <= 1e-3);
    assert.ok(largest(rotationErrorsRad) <= 1e-2);
  });
}

test("follows a segment that runs backwards, or on past the end of a closed path", async () => {
  const { waypoints } = rollingPath(40);
  const loop = [0, 1, 2, 3, 0].map((index) => ({ ...waypoints[index], timeS: undefined }));
  const { request, plan } = await reportOn({ path: { waypoints: loop } });
  const renumbered = [
    { order: [4, 3, 2, 1, 0], firstWaypoint: 4, lastWaypoint: 0, waypoints: [4, 3, 2, 1, 0] },
    { order: [2, 3, 0, 1, 2], firstWaypoint: 2, lastWaypoint: 6, waypoints: [2, 3, 4, 1, 2] },
    { order: [2, 3, 0, 1, 2], firstWaypoint: 2, lastWaypoint: 6, waypoints: [2, 3, 0, 1, 2] },
    { order: [2, 1, 0, 3, 2], firstWaypoint: 6, lastWaypoint: 2, waypoints: [2, 1, 4, 3, 2] },
  ];
  for (const { order, ...ends } of renumbered) {
    const motion = await motionOf({
      request: { ...request, path: { waypoints: order.map((index) => loop[index]) } },
      plan: { ...plan, segments: [{ ...plan.segments[0], ...ends }] },
    });
    near(unpack(motion.waypoints)[0], ends.waypoints[0], 1e-3);
    assert.ok(largest(motion.positionErrorsM) <= 1e-3);
  }
});

test("draws visual meshes, else collision shapes, else a skeleton", async () => {
  const stl =
    "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid";
  const visual = shapeTag("visual", '<mesh filename="skin.stl" scale="2 2 2"/>');
  const collision = shapeTag("collision", '<box size="0.1 0.1 0.1"/>');
  const error = new IkLinkError("INVALID_PATH", "No path.");
  const draw = async (shapes, meshes) => {
    const content = contentOf(await renderReport({ request: { robot: { urdf: armUrdf({ shapes }), meshes } }, error }));
    return { ...content, kind: content.drawing.bodies.find(({ name }) => name === "link3").shapes[0].shape.kind };
  };
  const skinned = await draw(visual + collision, { "skin.stl": Buffer.from(stl) });
  assert.deepEqual([skinned.kind, skinned.drawing.meshes.length], ["mesh", 1]);
  assert.equal(Math.max(...unpack(skinned.drawing.meshes[0].verticesM)), 2);
  for (const meshes of [undefined, { "skin.stl": Buffer.from("not a mesh") }]) {
    const plain = await draw(visual + collision, meshes);
    assert.deepEqual([plain.kind, plain.drawingNotes[0]], ["box", "6 links drawn by collision shapes."]);
  }
  const bare = await draw(visual);
  assert.deepEqual([bare.kind, bare.drawingNotes], ["cylinder", ["7 links drawn as a skeleton."]]);
});

test("colours visuals as the URDF does, in place or by name", async () => {
  const visual = (material) => `<visual><geometry><sphere radius="0.1"/></geometry>${material}</visual>`;
  const materials = ['<material name="own"><color rgba=" 0 0.5 1 1"/></material>', '<material name="shared"/>', ""];
  const shapes = [...materials, '<material name="bad"><color rgba="red"/></material>'].map(visual).join("");
  const urdf = armUrdf({ shapes }).replace("</robot>", '<material name="shared"><color rgba="1 1 0 1"/></material>$&');
  const { drawing } = contentOf(await renderReport({ ...planned, request: { ...planned.request, robot: { urdf } } }));
  assert.deepEqual(
    drawing.bodies.at(-1).shapes.map(({ colour }) => colour),
    [[0, 0.5, 1], [1, 1, 0], undefined, undefined],
  );
});

test("gives each unreachable stretch with a posture that reaches for it", async () => {
  const { html, error } = await reportOn({ path: overreachingPath() });
  const { failure, motion } = contentOf(html);
  assert.deepEqual([failure.code, failure.message, motion], ["UNREACHABLE", error.message, undefined]);
  assert.deepEqual(
    failure.stretches.map(({ firstWaypoint, posture }) => [firstWaypoint, posture.length]),
    error.stretches.map(({ firstWaypoint }) => [firstWaypoint, 6]),
  );
});

test("draws what it can of a request that is itself the fault", async () => {
  const error = new IkLinkError("INVALID_OPTION", "Something is wrong.");
  const drawn = async (changes) => {
    const { drawing } = contentOf(await renderReport({ request: { ...planned.request, ...changes }, error }));
    return { robot: drawing.bodies.length > 0, path: drawing.pathM.length > 0 };
  };
  assert.deepEqual(await drawn({ robot: { urdf: "<robot" } }), { robot: false, path: true });
  assert.deepEqual(await drawn({ path: { waypoints: [{ positionM: [NaN, 0, 0] }] } }), { robot: true, path: false });
  assert.deepEqual(await drawn({ options: { tipLink: "absent" } }), { robot: true, path: true });
  assert.deepEqual(await drawn({ scene: { objects: [{ name: "x" }] } }), { robot: true, path: true });
  assert.deepEqual(await drawn({ robot: undefined, path: undefined }), { robot: false, path: false });
});

test("keeps a user's text out of the markup", async () => {
  const html = await renderReport({ ...planned, title: MARKUP });
  assert.equal(contentOf(html).title, MARKUP);
  assert.ok(!html.includes("<img src=x"));
});
