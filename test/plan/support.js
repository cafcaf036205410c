// Small jobs for a gantry, whose first three joints are the tool's x, y and z, and ways to tamper with their plans.
import assert from "node:assert/strict";
import { checkPlan } from "iklink";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { phasesOf } from "#dist/plan/timeline.js";
import { gantry } from "../planner/support.js";

export const at = (x, y, z, more) => ({ positionM: [x, y, z], orientation: [0, 0, 0, 1], ...more });

export const blockAt = (...positionM) => ({
  objects: [{ name: "block", shapes: [{ pose: at(...positionM), shape: { kind: "box", sizeM: [0.01, 0.01, 0.01] } }] }],
});

/** The robot with a mass of a microgram on its tool link, since a load is only checked on a robot that has some. */
export function withMass({ urdf }) {
  const inertial =
    '<inertial><mass value="1e-9"/><inertia ixx="0" iyy="0" izz="0" ixy="0" ixz="0" iyz="0"/></inertial>';
  return { urdf: urdf.replace('<link name="tool">', `$&${inertial}`) };
}

export const ON = { name: "M3", value: 900, offBy: "M5" };
export const OFF = { name: "M5" };

export function requestFor(waypoints, options) {
  const usual = {
    maxAcceleration: 5,
    speedMps: 0.1,
    retractM: 0.1,
    retractDirection: [0, 0, 1],
    transitionSpeedScale: 1,
  };
  return { robot: withMass(gantry(1)), path: { waypoints }, options: { ...usual, ...options } };
}

export const withOptions = (request, options) => ({ ...request, options: { ...request.options, ...options } });

/** Two strokes along x, with free travel from x = 0.2 to x = 0.6 between them. */
export const twoStrokes = (options, [first, last] = []) =>
  requestFor(
    [
      at(0, 0, 0, { stroke: "left", events: first }),
      at(0.1, 0, 0, { stroke: "left" }),
      at(0.2, 0, 0, { stroke: "left" }),
      at(0.6, 0, 0, { stroke: "right", travel: true }),
      at(0.7, 0, 0, { stroke: "right", events: last }),
    ],
    options,
  );

/** Two cuts with a spindle, joined by rapids at a height of 0.1 m. The first cut has a dwell. */
export const program = (options) =>
  requestFor(
    [
      at(0, 0, 0.1, { rapid: true }),
      at(0, 0, 0, { rapid: true, events: [ON] }),
      at(0.1, 0, 0, { dwellS: 0.5 }),
      at(0.2, 0, 0, { events: [{ name: "M101" }] }),
      at(0.3, 0, 0, { events: [OFF] }),
      at(0.3, 0, 0.1, { rapid: true }),
      at(0.3, 0.4, 0.1, { rapid: true }),
      at(0.3, 0.4, 0, { rapid: true, events: [ON] }),
      at(0.4, 0.4, 0, { events: [OFF] }),
      at(0.4, 0.4, 0.1, { rapid: true }),
    ],
    options,
  );

/** A plan as it would be read from its file. It has passed the check, so any fault found later comes from the test. */
export async function storedPlan(request) {
  const plan = JSON.parse(JSON.stringify(await runPlanner(request)));
  assert.deepEqual((await checkPlan(plan, request)).faults, []);
  return plan;
}

/** A trajectory that rests on each of `[timeS, x, y, z]`. */
export function restingAt(places) {
  return {
    times: places.map(([timeS]) => timeS),
    positions: places.map(([, ...positionM]) => [...positionM, 0]),
    velocities: places.map(() => [0, 0, 0, 0]),
    accelerations: places.map(() => [0, 0, 0, 0]),
  };
}

/** Makes the summary agree with the trajectories again, so that it does not give the tampering away. */
export function withTrueCycle(plan) {
  return { ...plan, summary: { ...plan.summary, cycleSeconds: phasesOf(plan).at(-1).endS } };
}

/**
 * A plan of `twoStrokes` with other travel. Each leg is `[kind, seconds, x, y, z]`, and goes from rest to rest. A leg of
 * length d and duration T peaks at a speed of 1.875 d / T, an acceleration of 5.77 d / T^2 and a jerk of 60 d / T^3.
 */
export function withTravel(plan, legs) {
  const places = [[0, ...plan.segments[0].trajectory.positions.at(-1).slice(0, 3)]];
  for (const [, seconds, ...positionM] of legs) places.push([places.at(-1)[0] + seconds, ...positionM]);
  const trajectory = restingAt(places);
  trajectory.positions[0] = plan.segments[0].trajectory.positions.at(-1);
  trajectory.positions[legs.length] = plan.segments[1].trajectory.positions[0];
  const moves = legs.map(([kind], point) => ({ kind, firstPoint: point, lastPoint: point + 1 }));
  return withTrueCycle({ ...plan, transitions: [{ ...plan.transitions[0], trajectory, moves }] });
}

/** Asserts that the check finds faults of one kind only, and that the first is as expected. Returns that one. */
export async function assertFault(plan, request, expected) {
  const { faults } = await checkPlan(plan, request);
  const found = faults.map(({ kind, message }) => `${kind}: ${message}`).join("\n");
  assert.deepEqual([...new Set(faults.map(({ kind }) => kind))], [expected.kind], found);
  assert.match(faults[0].message, expected.message);
  if (expected.phase) assert.equal(faults[0].phase, expected.phase, found);
  return faults[0];
}

export async function assertPasses(plan, request) {
  assert.deepEqual((await checkPlan(plan, request)).faults, []);
}
