// Counts and break points that can be worked out by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { refusal } from "../support/urdf.js";
import { arc, checkedPlan, gantry, spans, turntable } from "./support.js";

const TURN = 2 * Math.PI;
const base = { ignoreCollisions: true, maxAcceleration: 10, retractM: 0.02 };
const planned = (robot, path, options = {}) => checkedPlan({ robot, path, options: { ...base, ...options } });
const box = (name, positionM, sizeM) => ({
  name,
  shapes: [{ pose: { positionM, orientation: [0, 0, 0, 1] }, shape: { kind: "box", sizeM } }],
});

test("a joint with a turn and a quarter of range takes three turns with two breaks, by every method", async () => {
  for (const method of ["auto", "iklink", "multigik"]) {
    const plan = await planned(turntable(0.625 * TURN), arc(-0.5 * TURN, 2.5 * TURN, 361), { method });
    assert.equal(plan.reconfigurations, 2, method);
    assert.equal(plan.minimal, false);
    for (const { forcedBy } of plan.transitions)
      assert.deepEqual(forcedBy.cause, { kind: "joint-limit", joint: "turn" });
  }
});

test("a continuous joint never breaks, and comes out unwound", async () => {
  const plan = await planned(turntable(1, { type: "continuous" }), arc(0, 5 * TURN, 601));
  const [{ waypointPositions: rows }] = plan.segments;
  assert.deepEqual([plan.reconfigurations, plan.minimal], [0, true]);
  assert.ok(Math.abs(rows.at(-1)[0] - rows[0][0] - 5 * TURN) < 1e-3);
});

test("the same circle at 20, 200 and 2,000 poses gives the same count, timed or not", async () => {
  for (const speedRadS of [1, 0]) {
    for (const poses of [20, 200, 2000]) {
      const plan = await planned(gantry(0.55 * TURN), arc(0, TURN, poses, speedRadS));
      assert.equal(plan.reconfigurations, 1, `${poses} poses`);
      assert.ok(Number.isInteger(plan.segments[0].lastWaypoint));
    }
  }
});

test("a break falls inside a step only where no waypoint will do", async () => {
  const plan = await planned(gantry(0.52 * TURN), arc(0.4 * TURN, 0.6 * TURN, 2));
  const [[, at]] = spans(plan);
  assert.equal(plan.reconfigurations, 1);
  assert.ok(at >= 0.4 && at <= 0.6, `${at}`);
  assert.equal(plan.segments[0].waypointPositions.length, 2);
});

test("a break keeps out of a forbidden stretch, and one that cannot is refused with the place", async () => {
  const [robot, path] = [gantry(0.6 * TURN), arc(0, TURN, 101)];
  assert.equal(spans(await planned(robot, path, { noBreak: [[42, 100]] }))[0][1] <= 42, true);
  assert.equal(spans(await planned(robot, path, { noBreak: [[0, 58]] }))[0][1] >= 58, true);
  await assert.rejects(
    planned(robot, path, { noBreak: [[30, 70]] }),
    refusal("UNREACHABLE", /from waypoint 30 gets past waypoint (59|60).*"spindle".*--no-break/),
  );
});

test("a closed path starts elsewhere only by the option, and only when that saves a break", async () => {
  const [robot, path] = [gantry(0.55 * TURN), arc(0, TURN, 101)];
  const plan = await planned(robot, path, { startAnywhere: true });
  const [[first, last]] = spans(plan);
  assert.deepEqual([plan.reconfigurations, last - first], [0, 100]);
  assert.ok(first >= 45 && first <= 55);
  assert.deepEqual(spans(await planned(gantry(1.1 * TURN), path, { startAnywhere: true })), [[0, 100]]);
  await assert.rejects(
    planned(robot, arc(0, 3, 9), { startAnywhere: true }),
    refusal("INVALID_OPTION", /ends on its first/),
  );
});

test("a given start is kept even at the price of a break, which running backwards can save", async () => {
  const [robot, path] = [turntable(1.1 * TURN), arc(0, TURN, 121)];
  const startPositions = { turn: TURN };
  const forwards = await planned(robot, path, { startPositions });
  assert.deepEqual([forwards.reconfigurations, forwards.leadIn], [1, undefined]);
  assert.deepEqual(forwards.segments[0].waypointPositions[0], [TURN]);
  assert.deepEqual(spans(await planned(robot, path, { startPositions, allowReverse: true })), [[120, 0]]);
});

test("an arm that stands elsewhere is led in to the nearest of the best first postures", async () => {
  const [robot, path] = [turntable(1.3 * TURN), arc(0, 1, 31)];
  for (const [turn, expected] of [
    [5, TURN],
    [2, 0],
    [-4, -TURN],
  ]) {
    const { leadIn, segments } = await planned(robot, path, { armPositions: { turn } });
    assert.deepEqual(leadIn.trajectory.positions[0], [turn]);
    assert.ok(Math.abs(segments[0].waypointPositions[0][0] - expected) < 1e-3);
  }
  const plan = await planned(robot, arc(0, 3, 91), { armPositions: { turn: TURN } });
  assert.deepEqual([plan.reconfigurations, plan.leadIn.kind], [0, "lead-in"]);
});

test("a continuous joint goes on from the turn that the arm is on", async () => {
  const plan = await planned(turntable(1, { type: "continuous" }), arc(0, 1, 31), { armPositions: { turn: 20 } });
  assert.ok(Math.abs(plan.segments[0].waypointPositions[0][0] - 3 * TURN) < 1e-3);
});

test("a start outside the limits or in collision is refused with the cause", async () => {
  const [robot, path] = [turntable(2), arc(0, 1, 31)];
  await assert.rejects(
    planned(robot, path, { startPositions: { turn: 2.5 } }),
    refusal("INVALID_START", /"turn".*2\.5/),
  );
  const scene = { objects: [box("post", [0, -0.3, 0], [0.05, 0.05, 0.05])] };
  const options = { armPositions: { turn: -Math.PI / 2 } };
  await assert.rejects(
    runPlanner({ robot, path, scene, options }),
    refusal("INVALID_START", /"post".*--allow-contact/),
  );
});

test("a change of posture during travel is no reconfiguration", async () => {
  const { waypoints } = arc(0, TURN, 101, 0);
  for (const index of [1, 49, 50, 51, 100]) waypoints[index].travel = true;
  const plan = await planned(gantry(0.51 * TURN), { waypoints });
  assert.deepEqual(spans(plan), [
    [1, 48],
    [51, 99],
  ]);
  assert.deepEqual([plan.reconfigurations, plan.transitions[0].kind], [0, "travel"]);
});

test("a resumed plan keeps the input's numbering", async () => {
  assert.deepEqual(spans(await planned(turntable(2), arc(0, 1, 31), { resumeAt: 12 })), [[12, 30]]);
  assert.deepEqual(spans(await planned(turntable(2), arc(0, 1, 31), { resumeAt: 30 })), [[30, 30]]);
});

test("a path too fast for a joint is refused, unless it may slow down", async () => {
  const [robot, path] = [turntable(2), arc(0, 1.5, 31, 4)];
  await assert.rejects(planned(robot, path), refusal("UNREACHABLE", /"turn" is too slow.*--slow-down/));
  const [{ slowdowns }] = (await planned(robot, path, { slowDown: true })).segments;
  assert.ok(slowdowns.reduce((sum, { addedSeconds }) => sum + addedSeconds, 0) > 0.37);
});

test("a tolerance about an axis is used to save a break, and the error used is reported", async () => {
  const [robot, path] = [gantry(0.48 * TURN), arc(0, 0.52 * TURN, 101)];
  await assert.rejects(planned(robot, path), refusal("UNREACHABLE", /"spindle"/));
  const { reconfigurations, summary } = await planned(robot, path, { axisTolerance: [0, 0, 0, 0, 0, 0.3] });
  assert.equal(reconfigurations, 0);
  assert.ok(summary.axisErrors[5] >= 0.04 * TURN && summary.axisErrors[5] <= 0.3);
  assert.equal((await planned(robot, arc(0, 3 * TURN, 200), { freeRoll: true })).reconfigurations, 0);
});

test("repeated poses, dwells, reversals and a single pose are all planned", async () => {
  const [a, b] = arc(0, 1, 2, 0).waypoints;
  const plan = await planned(gantry(2), { waypoints: [a, a, { ...b, dwellS: 2 }, a, { ...a, dwellS: 1 }] });
  const [{ waypointTimes, trajectory }] = plan.segments;
  assert.ok(waypointTimes[3] - waypointTimes[2] > 2 + (0.6 * Math.sin(0.5)) / 0.05 - 1e-6);
  assert.ok(trajectory.times.at(-1) - waypointTimes[3] >= 1);
  assert.deepEqual(spans(await planned(gantry(2), { waypoints: [b] })), [[0, 0]]);
});

test("the speed scale stretches the whole plan, and changes nothing else", async () => {
  const [robot, path] = [gantry(0.55 * TURN), arc(0, TURN, 60)];
  const [full, slow] = [await planned(robot, path), await planned(robot, path, { speedScale: 0.25 })];
  assert.ok(Math.abs(slow.summary.cycleSeconds - 4 * full.summary.cycleSeconds) < 1e-9);
  assert.deepEqual(slow.transitions[0].trajectory.positions, full.transitions[0].trajectory.positions);
});

test("a plate of 1 cm between two distant poses is caught and named", async () => {
  const waypoints = [-0.5, 0.5].map((x) => ({ positionM: [x, 0, 0], orientation: [0, 0, 0, 1] }));
  const scene = { objects: [box("plate", [0.013, 0, 0], [0.01, 1, 1])] };
  await assert.rejects(runPlanner({ robot: gantry(1), path: { waypoints }, scene }), refusal("UNREACHABLE", /"plate"/));
});

test("a gap that cannot be driven is placed elsewhere, and refused only if no place will do", async () => {
  const request = { robot: gantry(0.7 * TURN), path: arc(0, TURN, 101), options: base };
  const asked = [];
  const planner = (isOpen) => ({
    async plan(from, to) {
      asked.push(from);
      return isOpen(from) ? { planner: "test", positions: [from, to] } : undefined;
    },
  });
  const isFar = (from) => Math.abs(from[3] - asked[0][3]) > 0.6;
  const plan = await checkedPlan(request, { transitionPlanner: planner(isFar) });
  assert.deepEqual([plan.reconfigurations, plan.transitions[0].planner, isFar(asked.at(-1))], [1, "test", true]);
  await assert.rejects(
    runPlanner(request, { transitionPlanner: planner(() => false) }),
    refusal("NO_TRANSITION", /waypoint/),
  );
});

test("of postures a whole turn apart, the one in the middle of the range is taken", async () => {
  const { segments } = await planned(turntable(2.2 * TURN), arc(1, 1.5, 16));
  assert.ok(Math.abs(segments[0].waypointPositions[0][0] - 1) < 1e-3);
});

test("a run ends in the posture from which the travel to the next is shortest", async () => {
  const [first, second] = [arc(2.6, 3, 5, 0).waypoints, arc(3.9, 4.3, 5, 0).waypoints];
  const path = { waypoints: [...first, { ...second[0], travel: true }, ...second.slice(1)] };
  const [{ trajectory }] = (await planned(turntable(3.8), path)).transitions;
  assert.ok(Math.abs(trajectory.positions.at(-1)[0] - trajectory.positions[0][0] - 0.9) < 1e-3);
});
