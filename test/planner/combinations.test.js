// Random combinations of robots, paths, cells and options, each judged. For a long run, or to repeat one seed:
//   COMBINATIONS=10000 FIRST_SEED=0 node --test test/planner/combinations.test.js
import assert from "node:assert/strict";
import { test } from "node:test";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { randomRequest } from "../support/combinations.js";
import { judge } from "../support/judge.js";
import { checkedPlan } from "./support.js";

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);
const COMBINATIONS = Number(process.env.COMBINATIONS ?? 100);

/** The requests are all well formed, but some ask for what cannot be done. */
const FAIR_REFUSALS = ["UNREACHABLE", "NO_TRANSITION", "INVALID_START"];

function featuresOf({ leadIn, segments, transitions, leadOut, events, reconfigurations, jointNames, work }) {
  const between = [leadIn, ...transitions, leadOut].filter(Boolean);
  const features = {
    planned: true,
    "over 8 joints": jointNames.length > 8,
    reconfiguration: reconfigurations > 0,
    detour: between.some(({ planner }) => ["embedded/RRTstar", "embedded/back-off"].includes(planner)),
    rapids: between.some(({ waypoints }) => waypoints),
    "posture change": between.some(({ postureChanges }) => postureChanges),
    events: events.length > 0,
    part: work.includes("part"),
    reversed: segments.some(({ firstWaypoint, lastWaypoint }) => firstWaypoint > lastWaypoint),
  };
  return Object.keys(features).filter((name) => features[name]);
}

test(`${COMBINATIONS} random combinations from seed ${FIRST_SEED} give sound plans or fair refusals`, async (t) => {
  const [counts, faults] = [{}, []];
  // It gives up once one in a hundred has failed.
  for (let seed = FIRST_SEED; seed < FIRST_SEED + COMBINATIONS && faults.length < COMBINATIONS / 100; seed++) {
    const outcomes = await checkedPlan(randomRequest(seed)).then(featuresOf, (error) => {
      if (!FAIR_REFUSALS.includes(error.code)) faults.push(`seed ${seed}: ${error.message.split("\n")[0]}`);
      return [error.code];
    });
    for (const outcome of outcomes) counts[outcome] = (counts[outcome] ?? 0) + 1;
  }
  t.diagnostic(JSON.stringify(counts));
  assert.deepEqual(faults, []);
  if (COMBINATIONS < 100) return;
  assert.ok(counts.planned >= 0.75 * COMBINATIONS, `only ${counts.planned} were planned`);
  for (const feature of ["over 8 joints", "reconfiguration", "detour", "rapids", "events", "part"]) {
    assert.ok(counts[feature] > 0, `no plan had ${feature}`);
  }
});

for (const [seed, fault] of [
  [1445, "a greedy solver that is stopped by a hair leaves no break without a cause"],
  [3014, "a resume on a stop before the last rapid rests there"],
  [3445, "the path error covers an overshoot after a corner"],
  [8964, "a tool that lingers while the arm turns passes the final check"],
]) {
  test(`${fault} (seed ${seed})`, () => checkedPlan(randomRequest(seed)));
}

test("the obstacles matter: plans that are made without them often collide", async () => {
  let collisions = 0;
  for (let seed = 0; seed < 30; seed++) {
    const request = randomRequest(seed);
    try {
      const options = { ...request.options, allowedContacts: [] };
      judge(request, await runPlanner({ ...request, scene: undefined, options }));
    } catch (error) {
      if (/is within .* of obstacle/.test(error.message)) collisions++;
    }
  }
  assert.ok(collisions >= 5, `${collisions} of 30`);
});
