// How the stages answer a failure: linking again, improving under a budget, and carrying a track on.
import assert from "node:assert/strict";
import { test } from "node:test";
import { IkLinkError } from "#dist/base/errors.js";
import { Kernel } from "#dist/kinematics/kernel.js";
import { sliceCourse } from "#dist/program/course.js";
import { isBetter } from "#dist/plan/ranking.js";
import { countReconfigurations } from "#dist/planner/count.js";
import { whatForces, withoutIdleBreaks } from "#dist/planner/search/breakCauses.js";
import { leadInGap } from "#dist/planner/assembly/transitions.js";
import { Linker } from "#dist/planner/linker.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { buildJob } from "#dist/job/job.js";
import { denseCourses, searchFewest } from "#dist/planner/search/denseCourses.js";
import { at, ball, object } from "../collision/support.js";
import { refusal } from "../support/urdf.js";
import { arc, checkedPlan, gantry, spans, turntable } from "./support.js";

const OPTIONS = { maxAcceleration: 10, retractDirection: [0, 0, 1] };
const TURN = 2 * Math.PI;
const turned = (x, angle, more) => ({
  positionM: [x, 0, 0],
  orientation: [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)],
  ...more,
});

test("a break is put down to what stops the track later on, and dropped if nothing does", async () => {
  const post = object("post", ball(0.01), at(0.3 * Math.cos(0.8), 0.3 * Math.sin(0.8), 0));
  for (const [halfRad, objects, stop] of [
    [2, [], undefined],
    [0.91, [], [45, "joint-limit"]],
    [2, [post], [34, "collision"]],
  ]) {
    const job = await buildJob({ robot: turntable(halfRad), path: arc(0, 1, 51), scene: { objects } }, {});
    const [course] = denseCourses(job);
    const tracks = [
      [0, 10],
      [10, 50],
    ].map(([first, last]) => {
      const part = sliceCourse(course, first, last);
      return { ...part, positions: part.waypoints.map((waypoint) => waypoint / 50) };
    });
    const kernel = new Kernel(job.kinematics, job);
    const forced = whatForces(tracks[0], course, kernel, job);
    assert.deepEqual(forced && [forced.waypoint, forced.cause.kind], stop);
    const kept = withoutIdleBreaks(tracks, course, kernel, job);
    assert.deepEqual(
      kept.map(({ waypoints }) => waypoints.length),
      stop ? [11, 41] : [51],
    );
  }
});

test("linking is tried thrice where timing fails, and once for any other fault", async () => {
  for (const [error, failures, outcome] of [
    [new IkLinkError("NO_SAFE_MOTION", ""), 2, "planned"],
    [new IkLinkError("NO_SAFE_MOTION", ""), 3, "thrown"],
    [new IkLinkError("OVERLOAD", ""), 1, "thrown"],
  ]) {
    const job = await buildJob({ robot: turntable(2), path: arc(0, 1, 9), options: OPTIONS }, {});
    const linker = new Linker(searchFewest(denseCourses(job), job), job);
    const searchedMs = performance.now();
    let left = failures;
    job.checkpoint = (stage) => {
      if (stage === "timing" && left-- > 0) throw error;
    };
    const found = await linker.plan(1).then(
      ([, foundAtMs]) => foundAtMs <= searchedMs && "planned",
      (thrown) => thrown === error && "thrown",
    );
    assert.equal(found, outcome);
  }
});

test("under a budget only better plans follow, a failed round is passed over, and other faults end it", async () => {
  const request = { robot: gantry(3.3), path: arc(-3, 6, 61), options: { ...OPTIONS, timeBudgetS: 600 } };
  const improve = (...faults) => {
    const plans = [];
    const checkpoint = (stage, spent) => {
      if (stage !== "improving") return;
      assert.ok(spent >= 0 && spent < 1);
      if (++checkpoint.calls % 150 === 0) throw faults.shift();
    };
    checkpoint.calls = 0;
    return runPlanner(request, { checkpoint, onPlan: (plan) => plans.push(plan) }).then((best) => ({ best, plans }));
  };
  const failed = (code) => new IkLinkError(code, code);
  const { best, plans } = await improve(...["NO_TRANSITION", "NO_SAFE_MOTION", "OVERLOAD", "CANCELLED"].map(failed));
  assert.equal(best, plans.at(-1));
  assert.ok(plans.slice(1).every((plan, k) => isBetter(plan, plans[k])));
  await assert.rejects(improve(failed("INTERNAL_ERROR")), { code: "INTERNAL_ERROR" });
  await assert.rejects(improve(new TypeError("mine")), TypeError);
});

test("a lead-in is a mere nudge only near the first pose, and clear of the work", async () => {
  const post = object("post", ball(0.01), at(0.04, 0, 0));
  const gapFrom = async (x, firstX, { rapid, objects = [] } = {}) => {
    const path = { waypoints: [{ ...at(firstX, 0, 0.1), rapid }, at(firstX, 0, 0), at(-0.1, 0, 0)] };
    const allowedContacts = objects.map(({ name }) => ["tool", name]);
    const options = { ...OPTIONS, allowedContacts, armPositions: { x, y: 0, z: 0, spindle: 0 } };
    const job = await buildJob({ robot: gantry(1), path, scene: { objects }, options }, {});
    const track = { poses: [firstX, 0, 0], timesS: [0], waypoints: [0], positions: Float64Array.of(firstX, 0, 0, 0) };
    const { isNudge = false, retract, approach } = leadInGap(track, true, job);
    assert.deepEqual([retract, approach], [!isNudge, !isNudge]);
    return isNudge;
  };
  assert.deepEqual([await gapFrom(0.015, 0), await gapFrom(0.5015, 0.5, { rapid: true })], [true, true]);
  assert.equal(await gapFrom(0.5025, 0.5, { rapid: true }), false);
  assert.deepEqual(
    [await gapFrom(0.015, 0, { objects: [post] }), await gapFrom(0, 0.015, { objects: [post] })],
    [false, false],
  );
});

test("a program keeps its start, changes posture in a rapid and breaks a stroke, and only the break counts", async () => {
  const angles = [0, 2.5, 2.5, 2.5, 5, 7.5, 10, 12.5];
  const waypoints = angles.map((angle, k) => turned(0.05 * k, angle, { rapid: k === 2 || k === 3 }));
  const options = { ...OPTIONS, startPositions: { x: 0, y: 0, z: 0, spindle: 0 } };
  const request = { robot: gantry(4), path: { waypoints }, options };
  const plan = await checkedPlan(request);
  assert.deepEqual([plan.leadIn, plan.reconfigurations, plan.transitions[0].postureChanges.length], [undefined, 1, 1]);
  const { reconfigurations, breaks } = await countReconfigurations(request);
  assert.ok(reconfigurations === 1 && breaks[0] >= 6 && breaks[0] < 7, `${breaks}`);
});

test("a path keeps its own order where another saves nothing", async () => {
  const options = { ...OPTIONS, allowReverse: true, startAnywhere: true };
  const plan = await checkedPlan({ robot: gantry(0.8 * TURN), path: arc(-TURN / 2, 1.5 * TURN, 81), options });
  assert.deepEqual([plan.reconfigurations, spans(plan)[0][0], spans(plan)[1][1]], [1, 0, 80]);
});

test("a path closes in any roll only where no axis has a tolerance of its own", async () => {
  const waypoints = [turned(0, 0), turned(0.1, 0), turned(0, 1)];
  const planned = (more) =>
    runPlanner({ robot: gantry(3), path: { waypoints }, options: { ...OPTIONS, startAnywhere: true, ...more } });
  assert.equal((await planned({ freeRoll: true })).reconfigurations, 0);
  for (const more of [{}, { freeRoll: true, axisTolerance: [0.01, 0, 0, 0, 0, 0] }]) {
    await assert.rejects(planned(more), refusal("INVALID_OPTION", /ends on its first pose/));
  }
});
