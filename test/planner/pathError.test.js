// How far the tool is from the path, as the summary reports it and the final check measures it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { buildJob } from "#dist/job/job.js";
import { PathErrorMeter } from "#dist/motion/pathError.js";
import { timeTrack } from "#dist/motion/timing/timeTrack.js";
import { samplesOf } from "../support/motion.js";
import { checkedPlan, gantry } from "./support.js";

const at = (...positionM) => ({ positionM, orientation: [0, 0, 0, 1] });
async function jobOf() {
  const request = {
    robot: gantry(1),
    path: { waypoints: [at(0, 0, 0)] },
    options: { maxAcceleration: 5 },
  };
  return buildJob(request);
}

function strokeThrough(points, job) {
  const track = {
    poses: Float64Array.from(points.flatMap((point) => [...point, 0, 0, 0, 1])),
    waypoints: Float64Array.from(points.keys()),
    timesS: Float64Array.from(points.keys()),
    keepsTime: false,
    positions: Float64Array.from(points.flatMap((point) => [...point, 0])),
  };
  return { kind: "stroke", track, ...timeTrack(track, job, job.limits) };
}

test("the summary's path error is how far a corner or a reversal is really cut", async () => {
  for (const end of [at(0.1, 0.1, 0), at(0, 0, 0)]) {
    const path = { waypoints: [at(0, 0, 0), at(0.1, 0, 0), end] };
    const options = { speedMps: 0.2, positionToleranceM: 0.01, maxAcceleration: 2 };
    const { summary, segments } = await checkedPlan({ robot: gantry(1), path, options });
    const missM = Math.min(
      ...Array.from(samplesOf(segments[0].trajectory, 400), ([, [x, y]]) => Math.hypot(x - 0.1, y)),
    );
    assert.ok(missM > 2e-4 && summary.positionErrorM < 1e-5, `${missM}`);
    assert.ok(Math.abs(summary.pathErrorM - missM) < 0.02 * missM, `${summary.pathErrorM}, not ${missM}`);
  }
});

/** The gantry's motion from rest to rest between places `[timeS, x, y]`, as a stroke along x with the given row times. */
function restingAt(places, xs, rowTimesS, job) {
  const still = places.map(() => [0, 0, 0, 0]);
  const trajectory = {
    times: places.map(([timeS]) => timeS),
    positions: places.map(([, x, y]) => [x, y, 0, 0]),
    velocities: structuredClone(still),
    accelerations: still,
  };
  const points = xs.map((x) => [x, 0, 0]);
  return { ...strokeThrough(points, job), trajectory, rowTimesS };
}

test("the meter finds an error that peaks early in a quintic", async () => {
  const job = await jobOf();
  const places = [0, 1].map((timeS) => [timeS, 0.001 * timeS, 0]);
  const stroke = restingAt(places, [0, 0.001], [0, 1], job);
  // Sideways, this swings out by a u^2 (1 - u)^3 / 2: by 0.01728 a at u = 0.4, and by 0.015625 a in the middle.
  stroke.trajectory.accelerations[0][1] = 0.06;
  const meter = new PathErrorMeter(job.kinematics);
  assert.equal(meter.measure(stroke.trajectory, [0, 1], { poses: stroke.track.poses, rowTimesS: [0, 1] }), 0);
});

test("the meter finds a swerve that is nil at a quintic's ends and middle", async () => {
  const job = await jobOf();
  const places = [0, 1].map((timeS) => [timeS, 0.001 * timeS, 0]);
  const { trajectory, track, rowTimesS } = restingAt(places, [0, 0.0002, 0.001], [0, 0.3, 1], job);
  // This swings out by a u^2 (1 - u)^2 (1 - 2 u) / 2, which is 0.0088 a at u = 0.25.
  [trajectory.accelerations[0][1], trajectory.accelerations[1][1]] = [0.12, -0.12];
  const meter = new PathErrorMeter(job.kinematics);
  assert.equal(meter.measure(trajectory, [0, 1], { poses: track.poses, rowTimesS }), 0);
});

test("slowdowns add up to the time lost, also where each is tiny", async () => {
  const waypoints = Array.from({ length: 400 }, (_, k) => ({
    ...at(0.001 * k, 0.0007 * (k % 7 === 0), 0),
    timeS: 0.01 * k,
  }));
  const [segment] = (await checkedPlan({ robot: gantry(1), path: { waypoints }, options: { maxAcceleration: 5 } }))
    .segments;
  const lostS = segment.trajectory.times.at(-1) - 3.99;
  assert.ok(lostS > 0.01);
  assert.ok(Math.abs(segment.slowdowns.reduce((sum, { addedSeconds }) => sum + addedSeconds, 0) - lostS) < 1e-6);
});
