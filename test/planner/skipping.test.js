// Plans that leave out what cannot be reached. The gantry reaches up to 1 m along each axis.
import assert from "node:assert/strict";
import { test } from "node:test";
import { checkPlan } from "iklink";
import { summarise } from "#dist/cli/summary.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { factsOf } from "#dist/report/facts.js";
import { toPlan, toPlanFields } from "#dist/ros/messages/planMessage.js";
import { judgeMotion } from "../support/judge.js";
import { refusal } from "../support/urdf.js";
import { arc, gantry, spans, turntable } from "./support.js";

const at = (x, y, z = 0, more = {}) => ({ positionM: [x, y, z], orientation: [0, 0, 0, 1], ...more });
const box = (name, pose, sizeM) => ({ name, shapes: [{ pose, shape: { kind: "box", sizeM } }] });
const OPTIONS = { maxAcceleration: 5, retractDirection: [0, 0, 1], skipUnreachable: true };
const ON = { name: "on", value: 1, offBy: "off" };
const requestFor = (waypoints, options, objects) => ({
  robot: gantry(3),
  path: { waypoints },
  scene: objects && { objects },
  options: { ...OPTIONS, ...options },
});

/** A stroke along y, whose waypoints with the given indices lie out of reach. */
const strip = (x, far, more) =>
  Array.from({ length: 9 }, (_, i) => at(far.includes(i) ? 1.05 : x, 0.02 * i, 0, { travel: i === 0, ...more }));
const listed = ({ skipped }) => skipped.map((one) => [one.firstWaypoint, one.lastWaypoint, one.stroke, one.cause.kind]);
const faultsOf = async (plan, request) => (await checkPlan(JSON.stringify(plan), request)).faults;

/** Plans, and has the check pass the stored plan as one that was made for these inputs. */
async function skippingPlan(request) {
  const plan = await runPlanner(structuredClone(request));
  const { faults, changedInputs } = await checkPlan(JSON.stringify(plan), request);
  assert.deepEqual({ faults, changedInputs }, { faults: [], changedInputs: [] });
  return plan;
}

test("leaves out just the waypoints that are out of reach, and keeps the strokes' numbers", async () => {
  const waypoints = [...strip(0.97, [3, 4]), ...strip(0.98, [0, 1, 2, 3, 4, 5, 6, 7, 8]), ...strip(0.99, [8])];
  for (const method of ["auto", "greedy"]) {
    const request = requestFor(waypoints, { method });
    const plan = await skippingPlan(request);
    assert.deepEqual(listed(plan), [
      [3, 4, "1", "reach"],
      [9, 17, "2", "reach"],
      [26, 26, "3", "reach"],
    ]);
    assert.deepEqual(spans(plan).flat(), [0, 2, 5, 8, 18, 25]);
    assert.deepEqual(
      plan.segments.map(({ stroke }) => stroke),
      ["1", "1", "3"],
    );
    assert.equal(plan.reconfigurations, 0);
    const byHand = [...waypoints.slice(0, 26).keys()].map((index) => ({
      ...waypoints[index],
      stroke: index < 9 ? "1" : "3",
      travel: (index >= 3 && index <= 5) || (index >= 9 && index <= 18),
    }));
    judgeMotion({ ...request, path: { waypoints: byHand } }, plan);
  }
});

test("says how much is left out in a warning, the summary, the report and a ROS result", async () => {
  const waypoints = Array.from({ length: 11 }, (_, i) => at(0.85 + 0.02 * i, 0, 0, { stroke: "edge" }));
  const plan = await skippingPlan(requestFor(waypoints));
  assert.ok(Math.abs(plan.summary.skippedShare - 0.3) < 1e-9 && Math.abs(plan.summary.skippedM - 0.06) < 1e-9);
  assert.match(plan.warnings[0], /leaves out 30% of the path \(60 mm, 3 waypoints\).*8 to 10 of stroke "edge"/);
  assert.match(summarise(plan).join("\n"), /LEFT OUT: 30% .*\n {2}waypoints 8 to 10 of stroke "edge": out of reach/);
  assert.deepEqual(factsOf(plan)[1], { label: "Left out", value: "30% of the path" });
  const sent = toPlan(toPlanFields(plan));
  assert.deepEqual([sent.skipped, sent.summary], [plan.skipped, plan.summary]);
});

test("a path that can be tracked gets the plan that it gets without the option", async () => {
  const plan = await skippingPlan(requestFor(strip(0.5, [])));
  const usual = await runPlanner(requestFor(strip(0.5, []), { skipUnreachable: false }));
  assert.deepEqual([plan.skipped, plan.warnings, plan.segments], [undefined, usual.warnings, usual.segments]);
});

test("the process is off across a gap, and gets its start-up time even if it was switched on in one", async () => {
  const waypoints = strip(0.98, [0, 4]);
  Object.assign(waypoints[0], { events: [ON], dwellS: 0.7 });
  const plan = await skippingPlan(requestFor(waypoints));
  assert.deepEqual(
    plan.events.map(({ name, waypoint }) => `${name} ${waypoint}`),
    ["on 1", "off 3", "on 5", "off 8"],
  );
  for (const { startUpSeconds } of plan.segments) assert.ok(Math.abs(startUpSeconds - 0.7) < 2e-3);
});

test("the process does not come on for a first or a last stroke that is left out", async () => {
  const switched = (stroke) =>
    stroke.map((one, i) => ({ ...one, events: i === 0 ? [ON] : i === 8 ? [{ name: "off" }] : [] }));
  const waypoints = [1.05, 0.9, 1.05].flatMap((x) => switched(strip(x, [])));
  const { events } = await skippingPlan(requestFor(waypoints));
  assert.deepEqual(
    events.flatMap(({ name, waypoint }) => (name === "on" ? waypoint : [])),
    [9],
  );
});

test("a waypoint that is left alone between two gaps is left out and listed, even if it has a dwell", async () => {
  const waypoints = strip(0.98, [3, 5]);
  waypoints[4].dwellS = 1;
  assert.deepEqual(listed(await skippingPlan(requestFor(waypoints))), [[3, 5, "1", "reach"]]);
});

test("where only the way between two waypoints is blocked, both of them stay", async () => {
  const waypoints = [0, 0.1, 0.4, 0.5].map((y) => at(0.5, y));
  const objects = [box("post", at(0.515, 0.25), [0.02, 0.02, 0.02])];
  const plan = await skippingPlan(requestFor(waypoints, {}, objects));
  assert.deepEqual([listed(plan), plan.skipped[0].between], [[[1, 2, "1", "collision"]], true]);
  assert.deepEqual(spans(plan).flat(), [0, 1, 2, 3]);
});

test("a gap is widened to the first waypoint from which the tool can back off", async () => {
  // The tool rubs on a plate, and a low roof covers waypoints 5 to 7. Waypoint 8 is out of reach.
  const first = Array.from({ length: 9 }, (_, i) => at(0.22 + 0.1 * i, 0));
  const objects = [box("plate", at(0.6, 0, -0.06), [1, 1, 0.1]), box("roof", at(0.87, 0, 0.037), [0.4, 0.3, 0.02])];
  const waypoints = [...first, at(0.3, 0.3, 0, { travel: true }), at(0.4, 0.3)];
  const plan = await skippingPlan(requestFor(waypoints, { allowedContacts: [["tool", "plate"]] }, objects));
  assert.deepEqual(listed(plan), [[5, 8, "1", "reach"]]);
  assert.match(plan.skipped[0].message, /out of reach.*no room to approach or retract/);
});

test("the end at a gap is moved in a little, where that gives the tool 20 mm to back off", async () => {
  // The stroke rises out of reach, by 8 mm a step.
  const rising = Array.from({ length: 12 }, (_, i) => at(0.01 * i, 0, 0.931 + 0.008 * i));
  const plan = await skippingPlan(requestFor([...rising, at(0, 0.1, 0.9, { travel: true }), at(0.1, 0.1, 0.9)]));
  assert.deepEqual(listed(plan), [[6, 11, "1", "reach"]]);
  assert.ok(plan.transitions[0].retractM >= 0.02);
});

test("a stroke to which no free motion leads is left out, whether it comes first or later", async () => {
  // A wall cuts the turntable's range in two.
  const scene = { objects: [box("wall", at(0.315, 0), [0.02, 0.02, 0.1])] };
  const stroke = (fromRad) => arc(fromRad, fromRad + 0.2, 5, 0).waypoints.map((one, i) => ({ ...one, travel: !i }));
  for (const [starts, wanted] of [
    [
      [-1, 0.5, -0.6],
      [5, 9, "2", "approach"],
    ],
    [
      [0.5, -1, -0.6],
      [0, 4, "1", "approach"],
    ],
  ]) {
    const path = { waypoints: starts.flatMap(stroke) };
    const plan = await skippingPlan({ robot: turntable(2), path, scene, options: { ...OPTIONS, retractM: 0 } });
    assert.deepEqual(listed(plan), [wanted]);
  }
});

test("a plan that ends at a gap backs off there and goes home", async () => {
  const home = { x: 0, y: 0, z: 0.5, spindle: 0 };
  const plan = await skippingPlan(requestFor(strip(0.98, [0, 8]), { home }));
  assert.deepEqual([spans(plan), plan.leadOut.retractM], [[[1, 7]], 0.05]);
  assert.deepEqual(plan.leadOut.trajectory.positions.at(-1), Object.values(home));
});

test("a stretch that allows no break is left out whole", async () => {
  const plan = await skippingPlan(requestFor(strip(0.98, [4]), { noBreak: [[2, 7]] }));
  assert.deepEqual(spans(plan).flat(), [0, 2, 7, 8]);
  assert.match(plan.skipped[0].message, /no break is allowed/);
});

test("if nothing can be reached, that is still an error", async () => {
  await assert.rejects(
    runPlanner(requestFor(strip(0.98, [0, 1, 2, 3, 5, 6, 7, 8]))),
    refusal("UNREACHABLE", /out of reach.*--skip-unreachable cannot leave that out: nothing would remain/),
  );
});

test("without the option, the error names the stroke of each stretch, and the option", async () => {
  const waypoints = Array.from({ length: 22 }, (_, i) => strip(0.98, [4], { stroke: `s${i}` })).flat();
  for (const method of ["auto", "greedy"]) {
    const error = await runPlanner(requestFor(waypoints, { method, skipUnreachable: false })).catch((thrown) => thrown);
    assert.equal(
      error.stretches.map(({ stroke }) => stroke).join(),
      waypoints.flatMap((one) => (one.travel ? one.stroke : [])).join(),
    );
    assert.match(error.message, /Waypoint 4 of stroke "s0": out of.*"s19".*20 of 22 stretches.*--skip-unreachable/);
  }
});

/** A slot of a milling program: over to its start, down, along and up again. */
const slot = (fromX, toX, y, z, rapidToZ = 0.002) => [
  at(fromX, y, 0.02, { rapid: true }),
  at(fromX, y, rapidToZ, { rapid: true }),
  at(fromX, y, z),
  at((fromX + toX) / 2, y, z),
  at(toX, y, z),
  at(toX, y, 0.02, { rapid: true }),
];
const MILLING = [
  ...slot(0.8, 0.9, 0, -0.005),
  ...slot(1.02, 0.9, 0.1, -0.005),
  // This one can be reached, but its rapid goes down into the slot before it.
  ...slot(0.95, 0.9, 0.1, -0.01, -0.004),
  ...slot(0.8, 0.9, 0.13, -0.005),
];

test("a milling program loses whole strokes, and those that count on what they would have cut", async () => {
  const plan = await skippingPlan(requestFor(MILLING, { toolRadiusM: 0.003 }));
  assert.deepEqual(spans(plan).flat(), [1, 4, 19, 22]);
  assert.deepEqual(
    listed(plan).map((one) => one.slice(2)),
    [
      ["2", "reach"],
      ["3", "dependent"],
    ],
  );
  const unknown = await skippingPlan(requestFor(MILLING));
  assert.deepEqual(spans(unknown).flat(), [1, 4]);
  assert.match(unknown.warnings[0], /--tool-radius/);
});

test("a rapid that is out of reach costs no stroke", async () => {
  const waypoints = [...slot(0.8, 0.9, 0, -0.005), at(1.1, 0, 0.02, { rapid: true }), ...slot(0.8, 0.9, 0.01, -0.005)];
  const plan = await skippingPlan(requestFor(waypoints));
  assert.deepEqual([listed(plan), plan.summary.skippedShare], [[[6, 6, undefined, "reach"]], 0]);
  assert.match(plan.warnings[0], /Only travel is lost/);
});

test("a print, and a program that tilts its tool, are refused with the reason", async () => {
  const print = strip(0.98, [4]);
  print[0].events = [{ name: "extrude", offBy: "extrude_off" }];
  await assert.rejects(runPlanner(requestFor(print)), refusal("UNREACHABLE", /nothing to rest on/));
  const tilted = requestFor(MILLING, { retractDirection: [0.2, 0, 1] });
  await assert.rejects(runPlanner(tilted), refusal("UNREACHABLE", /tilts its tool/));
});

test("the check accepts exactly the listed stretches as not covered", async () => {
  const request = requestFor([...strip(0.97, [3, 4]), ...strip(0.98, [])]);
  const plan = await skippingPlan(request);
  const [stretch] = plan.skipped;
  const withList = (...skipped) => ({ ...plan, skipped });
  for (const [tampered, kind, cause] of [
    [withList(), "coverage", /begins at waypoint 5, but waypoint 2 is next/],
    [withList({ ...stretch, lastWaypoint: 3 }), "coverage", /begins at waypoint 5, but waypoint 4 is next/],
    [withList({ ...stretch, lastWaypoint: 5 }), "coverage", /begins at waypoint 5, but waypoint 6 is next/],
    [withList({ ...stretch, stroke: "2" }), "coverage", /ask for waypoints 3 to 4 of stroke "1"/],
    [withList({ ...stretch, lastWaypoint: 1e9 }), "coverage", /not on the path/],
    [withList({ ...stretch, firstWaypoint: 2.5 }), "coverage", /not on the path/],
    [withList({ ...stretch, firstWaypoint: 0, lastWaypoint: 17 }), "coverage", /the whole path/],
    [{ ...plan, summary: { ...plan.summary, skippedShare: 0.01 } }, "claim", /is left out/],
  ]) {
    const faults = await faultsOf(tampered, request);
    assert.ok(
      faults.some((fault) => fault.kind === kind && cause.test(fault.message)),
      `${cause}: ${faults.map(({ message }) => message)}`,
    );
  }
  const [fault] = await faultsOf(plan, { ...request, options: { ...OPTIONS, skipUnreachable: false } });
  assert.match(fault.message, /which the options do not allow/);
  await assert.rejects(faultsOf(withList({ firstWaypoint: 3 }), request), refusal("INVALID_PLAN", /skipped\[0\]/));
});

test("the check refuses a milling plan that keeps a stroke which counts on one that is left out", async () => {
  const request = requestFor(MILLING, { toolRadiusM: 0.003 });
  const plan = await runPlanner(request);
  const [fault] = await faultsOf(plan, requestFor(MILLING, { toolRadiusM: 0.02 }));
  assert.match(fault.message, /as left out, where the path and the options ask for/);
});

test("each better plan of a time budget lists what it leaves out, and a place is sought before anything is", async () => {
  const plans = [];
  await runPlanner(requestFor(strip(0.98, [4]), { timeBudgetS: 0.05 }), { onPlan: (plan) => plans.push(plan) });
  assert.ok(plans.length > 0 && plans.every(({ skipped }) => skipped.length === 1));
  const moved = await runPlanner(requestFor(strip(0.98, [4]), { findPlace: [0.1, 0, 0, 0] }));
  assert.equal(moved.skipped, undefined);
  const stuck = await skippingPlan(requestFor(strip(0.98, [4]), { findPlace: [0.01, 0, 0, 0] }));
  assert.deepEqual(listed(stuck), [[4, 4, "1", "reach"]]);
});

test("each tool of a program loses only its own strokes", async () => {
  const change = (value) => ({ events: [{ name: "M6", value, waits: true }] });
  const waypoints = [
    ...slot(0.8, 0.9, 0, -0.005),
    ...slot(1.02, 0.9, 0.2, -0.005),
    ...slot(0.8, 0.9, 0.4, -0.005),
    ...slot(0.9, 1.02, 0.6, -0.005),
  ];
  Object.assign(waypoints[0], change(1));
  Object.assign(waypoints[11], change(2));
  const plan = await skippingPlan(
    requestFor(waypoints, { tools: { 1: {}, 2: { toolOffset: [0, 0, -0.03, 0, 0, 0] } } }),
  );
  assert.deepEqual(
    plan.segments.map(({ stroke, tool }) => [stroke, tool]),
    [
      ["1", 1],
      ["3", 2],
    ],
  );
});
