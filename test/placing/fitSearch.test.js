import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { angleBetween, compose, fromRollPitchYaw, rotate } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { FitSearch } from "#dist/placing/fitSearch.js";
import { Region, UNMOVED } from "#dist/placing/region.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { buildJob } from "#dist/job/job.js";
import { denseCourses } from "#dist/planner/search/denseCourses.js";
import { judge } from "../support/judge.js";
import { gantry, ownPath } from "../planner/support.js";

const OPTIONS = { ignoreCollisions: true, maxAcceleration: 5 };
const REGION = [0.2, 0.2, 0.2, Math.PI];
const robotOf = (name) => ({
  urdf: readFileSync(new URL(`../../config/robots/${name}.urdf`, import.meta.url), "utf8"),
});
const ARMS = [
  ["ur5", { ...OPTIONS, baseLink: "base_link", tipLink: "tool0" }],
  ["sawyer", { ...OPTIONS, tipLink: "right_hand" }],
];

/** A path that the arm drew in one motion, with a placement that takes it to the edge of the region. */
async function displaced(name, options, seed) {
  const random = seededRandom(seed);
  const request = { robot: robotOf(name), options };
  request.path = ownPath(random, request.robot, options, 300);
  const region = new Region(await buildJob(request, {}), REGION);
  const shift = REGION.map((reach, axis) => reach * (axis === 3 ? 2 * random() - 1 : random() < 0.5 ? -0.95 : 0.95));
  return { ...request, options: { ...options, placement: region.placementOf(shift) } };
}

/** The first unbroken motion that the fits find, with the job and its courses. */
async function firstFit(request, reach) {
  const job = await buildJob(request, {});
  const [courses, region, random] = [denseCourses(job, false), new Region(job, reach), seededRandom(1)];
  const search = FitSearch.of(courses, { kinematics: job.withRequiredMargin }, region, () => undefined);
  let motion;
  for (let tries = 0; !motion && tries < 200; tries++) motion = search.next(random, UNMOVED);
  return { motion, job, courses, region };
}

for (const [name, options] of ARMS) {
  test(`a path that the ${name} drew in one motion, and that was then displaced, comes back to no break`, async () => {
    for (let seed = 1; seed <= Number(process.env.SEEDS ?? 1); seed++) {
      const request = await displaced(name, options, seed);
      const { placement, placing, ...plan } = await runPlanner({
        ...request,
        options: { ...request.options, findPlace: REGION },
      });
      assert.equal(plan.reconfigurations, 0, `seed ${seed}`);
      judge({ ...request, options: { ...options, placement } }, plan);
      const standing = await runPlanner(request).catch(() => undefined);
      assert.equal(placing.reconfigurationsBefore, standing?.reconfigurations);
    }
  });
}

for (const freeRoll of [false, true]) {
  test(`a fitted motion holds the poses at its place, within the limits, with freeRoll ${freeRoll}`, async () => {
    const [name, options] = ARMS[0];
    const { motion, job, courses, region } = await firstFit(await displaced(name, { ...options, freeRoll }, 2), REGION);
    motion.shift.forEach((part, axis) => assert.ok(Math.abs(part) <= REGION[axis]));
    const { joints } = job.chain;
    const { poses, timesS } = courses[0];
    const postureAt = (row) => motion.postures.subarray(6 * row, 6 * row + 6);
    const apart = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));
    for (const row of timesS.keys()) {
      const [positionM, orientation] = [poses.slice(7 * row, 7 * row + 3), poses.slice(7 * row + 3, 7 * row + 7)];
      const [tool, target] = [
        job.kinematics.toolPose(postureAt(row)),
        compose(region.inBase(motion.shift), { positionM, orientation }),
      ];
      const [axis, wanted] = [tool, target].map(({ orientation }) => rotate(orientation, [0, 0, 1]));
      assert.ok(apart(tool.positionM, target.positionM) < 0.0015, `row ${row}`);
      assert.ok((freeRoll ? apart(axis, wanted) : angleBetween(tool.orientation, target.orientation)) < 0.01);
      postureAt(row).forEach((value, j) => {
        assert.ok(value > joints[j].lower && value < joints[j].upper);
        if (row > 0)
          assert.ok(Math.abs(value - postureAt(row - 1)[j]) <= joints[j].maxVelocity * (timesS[row] - timesS[row - 1]));
      });
    }
  });
}

test("a fit finds the one narrow place of two strokes, and keeps to the region", async () => {
  // The strokes span all but 3 cm of the slides' 2 m in x and y, and all but 0.1 rad of the spindle's range.
  const at = (x, y, yawRad, travel) => ({
    positionM: [x, y, 0.5],
    orientation: fromRollPitchYaw(0, 0, yawRad),
    travel,
  });
  const waypoints = [at(-0.8, -1.1, -0.95), at(1.17, -1.1, 0), at(1.17, 0.87, 0, true), at(-0.8, 0.87, 0.95)];
  const request = { robot: gantry(1), path: { waypoints }, options: OPTIONS };
  const { motion, courses } = await firstFit(request, [0.3, 0.3, 0, 0.5]);
  assert.equal(courses.length, 2);
  [-0.185, 0.115, 0, 0].forEach((part, axis) =>
    assert.ok(Math.abs(motion.shift[axis] - part) < 0.015, `${motion.shift}`),
  );
  assert.equal(Math.abs(motion.shift[2]), 0);
  assert.equal((await firstFit(request, [0.15, 0.3, 0, 0.5])).motion, undefined);
});
