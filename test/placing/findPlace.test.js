import assert from "node:assert/strict";
import { test } from "node:test";
import { plan as planInThread, planStream } from "#dist/index.js";
import { countReconfigurations } from "#dist/planner/count.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { judge } from "../support/judge.js";
import { refusal } from "../support/urdf.js";
import { arc, checkedPlan, gantry, withoutStats } from "../planner/support.js";

const OPTIONS = { maxAcceleration: 5, retractDirection: [0, 0, 1] };
const at = (...positionM) => ({ positionM, orientation: [0, 0, 0, 1] });
const box = (name, positionM, sizeM) => ({ name, shapes: [{ pose: at(...positionM), shape: { kind: "box", sizeM } }] });
const line = (x, lengthM) => ({ waypoints: [at(x, 0, 0), at(x + lengthM, 0, 0)] });
const find = (request, findPlace, options, hooks) =>
  runPlanner({ ...request, options: { ...OPTIONS, findPlace, ...options } }, hooks);

/** The spindle has the range for this arc, but only once the arc is turned by about -1.5 rad. */
const TWISTED = { robot: gantry(3.2), path: arc(-1.5, 4.5, 101) };

test("a turn that saves the reconfiguration is found, and --place gives the same plan", async () => {
  assert.deepEqual((await countReconfigurations({ ...TWISTED, options: OPTIONS })).reconfigurations, 1);
  const found = await find(TWISTED, [0.1, 0.1, 0.1, Math.PI]);
  const { placement, placing, ...plan } = found;
  assert.deepEqual([found.reconfigurations, placing.reconfigurationsBefore], [0, 1]);
  assert.ok(
    Math.abs(placing.offset[3] + 1.5) < 0.2 - placing.roomRad + 0.01 && placing.roomM >= 0.02,
    JSON.stringify(placing.offset),
  );
  const again = { ...TWISTED, options: { ...OPTIONS, placement } };
  assert.deepEqual(withoutStats(await runPlanner(again)), withoutStats(plan));
  judge(again, plan);
  assert.deepEqual(new Set(placing.tried.map(({ reconfigurations }) => reconfigurations)), new Set([0, 1]));
  assert.deepEqual(withoutStats(await find(TWISTED, [0.1, 0.1, 0.1, Math.PI])), withoutStats(found));
});

test("it turns the work about its own middle, from wherever --place has put it", async () => {
  const path = { waypoints: [at(5, -1.2, 0), at(5, 1.2, 0)] };
  const options = { placement: [-5, 0, 0.3, 0, 0, 0] };
  const { segments, placing } = await find({ robot: gantry(3), path }, [0, 0, 0, 0.8], options);
  const [a, b] = segments[0].waypointPositions;
  assert.equal(placing.reconfigurationsBefore, undefined);
  assert.ok(Math.hypot(a[0] + b[0], a[1] + b[1], a[2] - 0.3) < 0.002 && Math.abs(placing.offset[3]) > 0.58);
});

test("the room is how far the work may be off, and is sought", async () => {
  // The slide has 30 mm to spare.
  const { placing, placement } = await find({ robot: gantry(1), path: line(-0.8, 1.97) }, [0.3, 0, 0, 0]);
  assert.equal(placing.roomM, 0.01);
  assert.ok(Math.abs(placement[0] + 0.185) <= 0.007, `${placement}`);
});

test("work that stands well is left there", async () => {
  const { placement, placing } = await find({ robot: gantry(1), path: line(0, 0.1) }, [0.2, 0.2, 0.2, 1]);
  assert.deepEqual([placement, placing.roomM], [[0, 0, 0, 0, 0, 0], 0.05]);
});

test("without a place in reach, the nearest miss is named", async () => {
  await assert.rejects(
    find({ robot: gantry(1), path: line(1.5, 0.1) }, [0.3, 0, 0, 0]),
    refusal("UNREACHABLE", /nearest miss is --place -0\.3,0,0,0,0,0\. There: .*out of reach by up to 300 mm/s),
  );
});

test("collisions count, and the work's own objects move with it and keep out of the rest", async () => {
  const wall = box("wall", [0.05, 0.1, 0], [0.5, 0.3, 0.5]);
  const free = await find({ robot: gantry(1), path: line(0, 0.1), scene: { objects: [wall] } }, [0, 0.2, 0, 0]);
  assert.ok(free.placement[1] < -0.12, `${free.placement}`);

  const [part, post] = [box("part", [1.05, 0, -0.08], [0.1, 0.1, 0.1]), box("post", [0.8, 0, -0.1], [0.1, 1, 0.05])];
  const request = { robot: gantry(1), path: line(1, 0.1), scene: { objects: [part, post] } };
  const { placement } = await find(request, [0.5, 0, 0, 0], { workObjects: ["part"] });
  assert.ok(placement[0] < -0.35 || (placement[0] > -0.15 && placement[0] < -0.1), `${placement}`);

  const lowered = { ...request, options: { ...OPTIONS, placement: [-0.5, 0, -0.06, 0, 0, 0], workObjects: ["part"] } };
  await runPlanner(lowered);
  const cutting = { ...lowered, path: { waypoints: [at(1, 0, -0.03), at(1.1, 0, -0.03)] } };
  assert.deepEqual((await runPlanner(cutting)).work, ["part"]);
  await assert.rejects(
    find(request, [0.5, 0, 0, 0], { workObjects: ["prat"] }),
    refusal("INVALID_OPTION", /"prat".*"part"/),
  );
});

test("a failure that a place nearby would cure names one that does", async () => {
  const request = { robot: gantry(1), path: line(0.95, 0.1), options: OPTIONS };
  const { message } = await runPlanner(request).catch((error) => error);
  const placement = /can be tracked \d+ mm away, with --place (\S+)\. --find-place/
    .exec(message)[1]
    .split(",")
    .map(Number);
  await checkedPlan({ ...request, options: { ...OPTIONS, placement } });
  const far = await runPlanner({ ...request, path: line(1.4, 0.1) }).catch((error) => error);
  assert.doesNotMatch(far.message, /--find-place/);
});

test("it shows progress, and an interrupt under a time budget keeps the best so far", async () => {
  const request = { ...TWISTED, options: { ...OPTIONS, findPlace: [0.1, 0.1, 0.1, 3], timeBudgetS: 600, threads: 1 } };
  const stop = new AbortController();
  const events = [];
  await planStream(request, { signal: stop.signal }).forEach((event) => {
    events.push(event);
    if (event.type === "plan") stop.abort();
  });
  assert.ok(events.some(({ stage }) => stage === "placing"));
  assert.equal(events.at(-1).plan.placement.length, 6);
  await assert.rejects(
    planInThread({ ...TWISTED, options: { findPlace: [-1, 0, 0, 0] } }),
    refusal("INVALID_OPTION", /findPlace/),
  );
});
