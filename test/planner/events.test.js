import assert from "node:assert/strict";
import { test } from "node:test";
import { hasEventsInWork } from "#dist/planner/result/events.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { checkedPlan, gantry } from "./support.js";

const at = (x, more) => ({ positionM: [x, 0, 0], orientation: [0, 0, 0, 1], ...more });

test("a wait that falls in a dwell comes at the dwell's end, and holds back the events after it", async () => {
  const events = [
    { name: "first", delayS: 0.25 },
    { name: "stop", waits: true, delayS: 0.5 },
    { name: "next", delayS: 0.75 },
  ];
  const path = { waypoints: [at(0), at(0.05, { dwellS: 2, events }), at(0.1)] };
  const plan = await checkedPlan({ robot: gantry(1), path, options: { maxAcceleration: 5 } });
  const arrivalS = plan.segments[0].waypointTimes[1];
  const [first, stop, next] = plan.events.map(({ timeS }) => timeS - arrivalS);
  assert.ok(Math.abs(first - 0.25) < 1e-6 && stop >= 2 && stop < 2.1 && next === stop, `${[first, stop, next]}`);
});

test("a delay past its dwell ends with it, and one with no dwell is no delay", async () => {
  const late = [{ name: "late", delayS: 5 }];
  const path = { waypoints: [at(0), at(0.05, { dwellS: 1, events: late }), at(0.1, { events: late }), at(0.2)] };
  const { events, segments } = await runPlanner({ robot: gantry(1), path, options: { maxAcceleration: 5 } });
  const [first, second] = events.map(({ timeS, waypoint }) => timeS - segments[0].waypointTimes[waypoint]);
  assert.ok(first >= 1 && first < 1.1 && second === 0, `${[first, second]}`);
});

test("events bind a path to its order only inside its work, or on a dwell", () => {
  const marks = [{}, { rapid: true }, {}, {}, { travel: true }];
  const binds = (more) =>
    marks.map((_, index) => {
      const waypoints = marks.map((mark, k) =>
        at(k, { ...mark, ...(k === index && { events: [{ name: "M8" }], ...more }) }),
      );
      return Number(hasEventsInWork({ waypoints }));
    });
  assert.deepEqual([binds().join(""), binds({ dwellS: 1 }).join("")], ["00100", "11111"]);
});
