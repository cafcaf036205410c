// The timing of free motion and of retracts, with and without a load.
import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { raiseEffortPeaks } from "#dist/motion/effort.js";
import { Quintic } from "#dist/motion/spline.js";
import { holdingChecker } from "#dist/motion/transitions/legEfforts.js";
import { planRetract } from "#dist/motion/transitions/retract.js";
import { timeWithRounding, timeWithStops } from "#dist/motion/transitions/timeRoute.js";
import { peakUse, verifyTrajectory } from "#dist/motion/verify.js";
import { at } from "../collision/support.js";
import { gantry } from "../planner/support.js";
import { samplesOf } from "../support/motion.js";
import { fixed, joint, urdf } from "../support/urdf.js";

const jobOf = (robot, options) => checkRequest({ robot, path: { waypoints: [at(0, 0, 0)] }, options });
const secondsOf = ({ times }) => times.at(-1);
const mass = (kg) =>
  `<inertial><mass value="${kg}"/><inertia ixx="0" iyy="0" izz="0" ixy="0" ixz="0" iyz="0"/></inertial>`;
const LOADED = { maxAcceleration: 100, payload: [0, 0, 0, 0] };

/** A boom that turns about `axis`, and along which 2 kg slide. */
const boom = (axis, turnEffort, slideEffort) => ({
  urdf: urdf(
    [
      joint("turn", "base", "boom", { axis, limit: { lower: -9, upper: 9, velocity: 20, effort: turnEffort } }),
      joint("slide", "boom", "sled", {
        type: "prismatic",
        xyz: "0 0 0",
        axis: "1 0 0",
        limit: { effort: slideEffort },
      }),
      fixed("sled", "tip", { xyz: "0 0 0" }),
    ],
    { sled: mass(2) },
  ),
});

test("a loaded leg uses nearly all of the effort that binds it, in starting, in turning fast and in stopping", () => {
  // Level, the boom turns with 4 N m at 2 rad/s², and with 8 N in the slide at 2 rad/s.
  for (const [robot, toRad, leastS] of [
    [boom("0 0 1", 4, 1000), 2, 2],
    [boom("0 0 1", 1000, 8), 8],
    [boom("0 1 0", 30, 1000), 0.05, Math.sqrt(0.1 / 24.81 + 0.1 / 5.19)],
    [boom("0 -1 0", 30, 1000), 0.05, Math.sqrt(0.1 / 24.81 + 0.1 / 5.19)],
  ]) {
    const job = jobOf(robot, LOADED);
    const trajectory = timeWithStops(
      [
        [0, 1],
        [toRad, 1],
      ],
      job.limits,
    );
    assert.equal(verifyTrajectory(trajectory, job), undefined);
    const { effort } = peakUse(trajectory, job.limits);
    assert.ok(job.limits.dynamics.joints.some(({ maxEffort }, k) => effort[k] > 0.9 * maxEffort));
    if (leastS === undefined) continue;
    const overS = secondsOf(trajectory) - leastS;
    assert.ok(overS > 0 && overS < 0.1 * leastS + 0.03, `${secondsOf(trajectory)} s for ${leastS} s`);
  }
});

test("rounded corners save time, and keep the efforts and the jerks", () => {
  for (const options of [LOADED, { maxAcceleration: 3, maxJerk: 10 }]) {
    const job = jobOf(boom("0 0 1", 4, 8), options);
    const random = seededRandom(1);
    let [roundedS, stoppingS] = [0, 0];
    for (let count = 0; count < 12; count++) {
      const route = [0, 1, 2, 3].map(() => [3 * random(), 0.5 + random()]);
      const trajectory = timeWithRounding(route, job.limits);
      assert.equal(verifyTrajectory(trajectory, job), undefined);
      roundedS += secondsOf(trajectory);
      stoppingS += secondsOf(timeWithStops(route, job.limits));
    }
    assert.ok(roundedS < (options.payload ? 0.95 : 0.83) * stoppingS, `${roundedS} s against ${stoppingS} s`);
  }
});

test("a corner is rounded as widely as an obstacle inside it allows", () => {
  const { limits } = jobOf(gantry(1), { maxAcceleration: 1 });
  const route = [
    [-0.9, 0, 0, 0],
    [0, 0, 0, 0],
    [0, 0.9, 0, 0],
  ];
  const depthOf = ([x, y]) => Math.min(-x, y);
  for (const roomM of [0.05, 0.02, 0.01]) {
    const contactAt = (posture) => (depthOf(posture) > roomM ? ["tool", "block"] : undefined);
    const checker = { contactAt, contactBetween: (from, to) => contactAt(from) ?? contactAt(to) };
    const samples = [...samplesOf(timeWithRounding(route, limits, checker), 20)];
    const depthM = Math.max(...samples.map(([, posture]) => depthOf(posture)));
    assert.ok(depthM <= roomM && depthM > roomM / 3, `${depthM} of ${roomM}`);
  }
});

test("an effort's peak is found between the samples, also on a wide swing", () => {
  const { limits } = jobOf(boom("0 1 0", 30, 1000), LOADED);
  const random = seededRandom(2);
  const efforts = new Float64Array(2);
  for (let count = 0; count < 30; count++) {
    const rows = (size) => [0, 1].map(() => [size * (2 * random() - 1), 0.5 + random()]);
    const trajectory = { times: [0, 2], positions: rows(count / 3), velocities: rows(2), accelerations: rows(3) };
    const [found, dense] = [
      [0, 0],
      [0, 0],
    ];
    raiseEffortPeaks(new Quintic(2).load(trajectory, 0), limits.dynamics, found);
    for (const [, ...state] of samplesOf(trajectory, 1000)) {
      limits.dynamics.moving(...state.slice(0, 3), efforts);
      efforts.forEach((effort, k) => (dense[k] = Math.max(dense[k], Math.abs(effort))));
    }
    found.forEach((peak, k) => assert.ok(Math.abs(peak / dense[k] - 1) < 1e-3, `${peak}, not ${dense[k]}`));
    assert.deepEqual(peakUse(trajectory, limits).effort, found);
  }
});

test("a posture that cannot be held bars a leg, and ends a retract", () => {
  // With 20 N m, the level boom holds its sled up to 1.009 m out.
  const job = jobOf(boom("0 1 0", 20, 1000), LOADED);
  const { contactBetween } = holdingChecker(job.limits.dynamics, 2);
  assert.deepEqual(contactBetween([1, 1.02], [-0.8, 1.02]), ["turn", "its effort limit"]);
  assert.equal(contactBetween([1, 1], [-0.8, 1]), undefined);
  assert.ok(contactBetween([0, 1], [0, 1.01]) && contactBetween([0, 1.01], [0, 1]));
  const request = { distanceM: 0.1, direction: [1, 0, 0], speedMps: 0.1, limits: job.limits };
  assert.equal(planRetract([0, 0.95], request, job).distanceM, 0.055);
});

test("a retract runs along its direction, and keeps away from the joint limits", () => {
  const job = jobOf(gantry(1), { maxAcceleration: 5 });
  const request = { distanceM: 0.055, direction: [0, 3, 4], speedMps: 0.1, limits: job.limits };
  const { distanceM, end } = planRetract([0, 0, 0, 0], request, job);
  assert.ok(distanceM === 0.055 && Math.hypot(end[0], end[1] - 0.033, end[2] - 0.044) < 1e-4);
  // It may leave a limit, but comes no nearer to one than 2 mm.
  const from = (y, direction) => planRetract([0, y, 0, 0], { ...request, direction }, job).distanceM;
  for (const side of [1, -1])
    assert.deepEqual([from(side, [0, -side, 0]), from(0.9785 * side, [0, side, 0])], [0.055, 0.015]);
});
