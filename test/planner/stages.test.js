// The choices that single stages make: the cause of a break, the kind of lead-in, and the order of a path.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Kernel } from "#dist/kinematics/kernel.js";
import { sliceCourse } from "#dist/program/course.js";
import { countReconfigurations } from "#dist/planner/count.js";
import { causeOfBreak, withoutNeedlessBreaks } from "#dist/planner/search/breakCauses.js";
import { leadInRequest } from "#dist/planner/assembly/transitions.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { buildJob } from "#dist/job/job.js";
import { denseCourses } from "#dist/planner/search/denseCourses.js";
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
    const forced = causeOfBreak(tracks[0], course, kernel, job);
    assert.deepEqual(forced && [forced.waypoint, forced.cause.kind], stop);
    const kept = withoutNeedlessBreaks(tracks, course, kernel, job);
    assert.deepEqual(
      kept.map(({ waypoints }) => waypoints.length),
      stop ? [11, 41] : [51],
    );
  }
});

test("a lead-in is a small correction only near the first pose, and clear of the work", async () => {
  const post = object("post", ball(0.01), at(0.04, 0, 0));
  const isSmallFrom = async (x, firstX, { rapid, objects = [] } = {}) => {
    const path = { waypoints: [{ ...at(firstX, 0, 0.1), rapid }, at(firstX, 0, 0), at(-0.1, 0, 0)] };
    const allowedContacts = objects.map(({ name }) => ["tool", name]);
    const options = { ...OPTIONS, allowedContacts, armPositions: { x, y: 0, z: 0, spindle: 0 } };
    const job = await buildJob({ robot: gantry(1), path, scene: { objects }, options }, {});
    const track = { poses: [firstX, 0, 0], timesS: [0], waypoints: [0], positions: Float64Array.of(firstX, 0, 0, 0) };
    const { isSmallCorrection = false, retract, approach } = leadInRequest(track, job);
    assert.deepEqual([retract, approach], [!isSmallCorrection, !isSmallCorrection]);
    return isSmallCorrection;
  };
  assert.deepEqual([await isSmallFrom(0.015, 0), await isSmallFrom(0.5015, 0.5, { rapid: true })], [true, true]);
  assert.equal(await isSmallFrom(0.025, 0), false);
  assert.equal(await isSmallFrom(0.5025, 0.5, { rapid: true }), false);
  assert.deepEqual(
    [await isSmallFrom(0.015, 0, { objects: [post] }), await isSmallFrom(0, 0.015, { objects: [post] })],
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
