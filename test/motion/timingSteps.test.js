// The parts of timing, each against what its definition implies.
import assert from "node:assert/strict";
import { test } from "node:test";
import { checkRequest } from "#dist/job/checkRequest.js";
import { MotionKernel } from "#dist/motion/motionKernel.js";
import { attemptTiming } from "#dist/motion/timing/attempt.js";
import { Curve } from "#dist/motion/timing/curve.js";
import { JerkLimitedProfile } from "#dist/motion/timing/jerkLimitedProfile.js";
import { findSlowdowns } from "#dist/motion/timing/slowdowns.js";
import { smoothFastStretches } from "#dist/motion/timing/smoothFastStretches.js";
import { AccelerationLimitedProfile } from "#dist/motion/timing/speedProfile.js";
import { at } from "../collision/support.js";
import { gantry } from "../planner/support.js";

const job = checkRequest({ robot: gantry(1), path: { waypoints: [at(0, 0, 0)] }, options: { maxAcceleration: 2 } });
const near = (actual, expected, within) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual}, not ${expected}`);
const trackOf = (rows, stepS, pointAt, noiseAt = () => 0) => {
  const points = Array.from({ length: rows }, (_, row) => pointAt(row));
  return {
    poses: Float64Array.from(points.flatMap((point) => [...point, 0, 0, 0, 1])),
    waypoints: Float64Array.from(points.keys()),
    timesS: Float64Array.from(points.keys(), (row) => 3 + row * stepS),
    positions: Float64Array.from(points.flatMap(([x, y, z], row) => [x, y + noiseAt(row), z, 0])),
  };
};

/** The kernel with the track's curve built in it, and the speed profile along that at the full limits. */
function profileOf({ poses, positions, timesS }, roundingScale, maxJerk) {
  const kernel = MotionKernel.of(job.kinematics);
  const { maxVelocity, maxAcceleration } = job.limits;
  const lists = { maxVelocity, maxAcceleration, maxJerk, rowPoses: poses, rowPostures: positions, rowTimesS: timesS };
  for (const [name, values = []] of Object.entries({ ...lists, effortConstraints: [] })) kernel.put(name, values);
  kernel.host = { checkpoint() {} };
  kernel.wasm.buildPolyline();
  kernel.put("roundingScales", kernel.list("vertexParameters").slice().fill(roundingScale));
  kernel.wasm.roundCorners();
  const withoutJerk = new AccelerationLimitedProfile(kernel, 1);
  if (!maxJerk) return { kernel, profile: withoutJerk };
  return { kernel, profile: new JerkLimitedProfile(new Curve(kernel), withoutJerk, lists, () => {}) };
}
const shares = (count) => Array.from({ length: count + 1 }, (_, k) => k / count);

test("smoothing takes a wiggle out of a stretch at the speed limits, and leaves the given track as it is", () => {
  // Along x and y at twice the speed limit, with a rest in the middle and some slow steps at the end.
  const along = (row) => 0.004 * Math.min(row - Number(row > 60), 100) + 0.001 * Math.max(0, row - 101);
  const pointAt = (row) => [along(row) - 0.3, 0.2 + along(row) / 2, 0.1];
  const offBy = (sizeM) => {
    const track = trackOf(120, 0.002, pointAt, (row) => (row % 60 > 9 && row % 60 < 31 ? sizeM * (-1) ** row : 0));
    const given = track.positions.slice();
    const { positions } = smoothFastStretches(track, job, job.limits);
    assert.deepEqual(track.positions, given);
    return Array.from(track.waypoints, (row) =>
      Math.hypot(...pointAt(row).map((value, j) => positions[4 * row + j] - value)),
    );
  };
  assert.ok(Math.max(...offBy(1e-4)) < 1e-5);
});

test("smoothing rounds a corner by no more than its share of the tolerance, and keeps within the joint limits", () => {
  const moveAt = (y) => {
    const track = trackOf(61, 0.002, (row) => [0.004 * row, y - 0.002 * Math.abs(row - 30), 0]);
    const { positions } = smoothFastStretches(track, job, job.limits);
    assert.ok(positions.every((value) => Math.abs(value) <= 1));
    assert.ok(positions[4 * 30 + 1] < y);
    return Math.max(...positions.map((value, k) => Math.abs(value - track.positions[k])));
  };
  for (const y of [0, 1]) near(moveAt(y), 0.0003, 0.000101);
});

test("the curve stays near the polyline's corners on few knots, and nearer where the rounding is scaled down", () => {
  const pointAt = (row) => [0.001 * row, 0.001 * Math.abs((row % 80) - 40), 0];
  for (const scale of [1, 0.1]) {
    const { kernel } = profileOf(trackOf(201, 0.01, pointAt), scale);
    const curve = new Curve(kernel);
    const errorsM = shares(2000).map((share) => {
      curve.evaluate(2 * share);
      assert.ok(Math.abs(curve.firstDerivative[1]) <= 0.1 + 1e-9);
      return Math.hypot(...pointAt(200 * share).map((value, j) => value - curve.position[j]));
    });
    near(Math.max(...errorsM) / scale, 0.0003, 0.00016);
    const { length } = kernel.list("knots");
    assert.ok(length < (scale === 1 ? 100 : 150), `${length} knots`);
  }
});

test("a speed profile's place, rate and time agree, and it takes about the least time", () => {
  // 0.3 m at 0.5 m/s, with 2 m/s² and, with a jerk limit, 20 m/s³.
  const track = trackOf(31, 0.02, (row) => [0.01 * row, 0, 0]);
  for (const [maxJerk, leastS, spareS] of [
    [undefined, 0.85, 0.003],
    [[20, 20, 20, 20], 0.95, 0.02],
  ]) {
    const { profile } = profileOf(track, 1, maxJerk);
    assert.ok(profile.durationS > leastS - 1e-6 && profile.durationS < leastS + spareS, `${profile.durationS} s`);
    for (const share of [1e-3, 5e-3, ...shares(97).slice(1, -1), 1 - 5e-3, 1 - 1e-3]) {
      const timeS = share * profile.durationS;
      const slope = (profile.parameterAt(timeS + 1e-6) - profile.parameterAt(timeS - 1e-6)) / 2e-6;
      near(profile.timeAtS(profile.parameterAt(timeS)), timeS, 1e-6);
      near(profile.rate, slope, 1e-5);
    }
    near(profile.parameterAt(-1), 0, 1e-12);
    near(profile.parameterAt(9), 0.6, 1e-12);
    near(profile.timeAtS(0.6), profile.durationS, 1e-4);
  }
});

test("slowdowns are gathered between whole waypoints, lose no time, and name the limit that is pushed", () => {
  const slowdownsOf = (waypoints, addedS, yStep = 0) => {
    const track = { ...trackOf(waypoints.length, 1, (row) => [0, yStep * row, 0]), waypoints };
    const rowTimesS = waypoints.map((_, row) => addedS.slice(0, row).reduce((sum, lostS) => sum + lostS, row));
    const rest = [0, 1].map(() => [0, 0, 0, 0]);
    const positions = [rest[0], [0.1, 0, -1, 0]];
    const trajectory = { times: [0, rowTimesS.at(-1)], positions, velocities: rest, accelerations: rest };
    return findSlowdowns(track, { trajectory, rowTimesS }, job.chain, job.limits).map(
      (one) => `${one.firstWaypoint}-${one.lastWaypoint} ${one.addedSeconds.toFixed(4)} ${one.joint} ${one.limit}`,
    );
  };
  assert.deepEqual(slowdownsOf([0.5, 1, 2, 2.25, 2.5, 3, 4, 4.5], [0.1, 0.0005, 0.2, 0, 0.3, 0.0002, 0.0001]), [
    "0.5-1 0.1000 z acceleration",
    "2-3 0.5008 z acceleration",
  ]);
  assert.deepEqual(slowdownsOf([3, 2, 1, 0.5], [0, 0.5, 0.5], -1.2), ["2-0.5 1.0000 y velocity"]);
  assert.deepEqual(slowdownsOf([0, 1, 2], [0.5, 0.5], 1.1), ["0-2 1.0000 z acceleration"]);
  assert.deepEqual(slowdownsOf([0, 1, 2], [0.0009, 0.0009]), []);
});

test("an attempt whose speed profile passes a limit gives faults, and no trajectory", () => {
  const track = trackOf(20, 0.01, (row) => [0.008 * row, 0, 0]);
  const attempt = (limitShare) =>
    attemptTiming({ track, limitShare, tightRoundings: [], tickScale: 1 }, job, job.limits);
  assert.equal(attempt(0.95).faults, undefined);
  assert.equal(attempt(1.5).faults[0].kind, "limit");
});
