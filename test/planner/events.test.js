import assert from "node:assert/strict";
import { test } from "node:test";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { checkedPlan, gantry } from "./support.js";

const at = (x, more) => ({ positionM: [x, 0, 0], orientation: [0, 0, 0, 1], ...more });

test("events and waits in a dwell each come at their own time, and the arm stands still at a wait", async () => {
  const events = [
    { name: "first", delayS: 0.25 },
    { name: "stop", waits: true, delayS: 0.5 },
    { name: "next", delayS: 0.75 },
  ];
  const path = { waypoints: [at(0), at(0.05, { dwellS: 2, events }), at(0.1)] };
  const plan = await checkedPlan({ robot: gantry(1), path, options: { maxAcceleration: 5 } });
  const [{ waypointTimes, trajectory }] = plan.segments;
  const [first, stop, next] = plan.events.map(({ timeS }) => timeS - waypointTimes[1]);
  assert.ok(Math.abs(first - 0.25) < 1e-6 && stop >= 0.5 && stop < 0.6, `${[first, stop]}`);
  assert.ok(Math.abs(next - stop - 0.25) < 1e-6, `${[stop, next]}`);
  const point = trajectory.times.findIndex((timeS) => Math.abs(timeS - plan.events[1].timeS) < 1e-6);
  assert.deepEqual(trajectory.velocities[point].map(Math.abs), [0, 0, 0, 0]);
});

test("a delay past its dwell ends with it, and one with no dwell is no delay", async () => {
  const late = [{ name: "late", delayS: 5 }];
  const path = { waypoints: [at(0), at(0.05, { dwellS: 1, events: late }), at(0.1, { events: late }), at(0.2)] };
  const { events, segments } = await runPlanner({ robot: gantry(1), path, options: { maxAcceleration: 5 } });
  const [first, second] = events.map(({ timeS, waypoint }) => timeS - segments[0].waypointTimes[waypoint]);
  assert.ok(first >= 1 && first < 1.1 && second === 0, `${[first, second]}`);
});
