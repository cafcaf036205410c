// The gate must refuse what the stages before it should never make, so these spoil pieces that are sound.
import assert from "node:assert/strict";
import { test } from "node:test";
import { buildJob } from "#dist/job/job.js";
import { PathErrorMeter } from "#dist/motion/pathError.js";
import { timeTrack } from "#dist/motion/timing/timeTrack.js";
import { joined, slowed } from "#dist/motion/trajectory.js";
import { planTransition } from "#dist/motion/transitions/planTransition.js";
import { passGate } from "#dist/planner/result/gate.js";
import { samplesOf } from "../support/motion.js";
import { refusal } from "../support/urdf.js";
import { checkedPlan, gantry } from "./support.js";

const at = (...positionM) => ({ positionM, orientation: [0, 0, 0, 1] });
const blockAt = (...positionM) => ({
  objects: [{ name: "block", shapes: [{ pose: at(...positionM), shape: { kind: "box", sizeM: [0.02, 0.02, 0.02] } }] }],
});

async function jobOf(scene, options) {
  const request = {
    robot: gantry(1),
    path: { waypoints: [at(0, 0, 0)] },
    scene,
    options: { maxAcceleration: 5, ...options },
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

const LINE = [0, 0.1, 0.2].map((x) => [x, 0, 0]);
const gate = (pieces, job) =>
  passGate(
    pieces.map(({ trajectory }, k) => ({ name: `phase ${k}`, trajectory })),
    pieces,
    job,
  );
const refused = (pattern) => refusal("NO_SAFE_MOTION", pattern);

test("the gate refuses a stroke that collides, leaves the path, is too fast or does not join", async () => {
  const [job, blocked, slow] = [
    await jobOf(),
    await jobOf(blockAt(0.15, 0, 0)),
    await jobOf(undefined, { speedScale: 0.05 }),
  ];
  const stroke = strokeThrough(LINE, job);
  assert.ok(gate([stroke], job).pathErrorM < 1e-5);
  assert.throws(() => gate([stroke], blocked), refused(/phase 0.*tool.*block/));
  const bent = { ...stroke.track, poses: stroke.track.poses.with(8, 0.0012) };
  assert.throws(() => gate([{ ...stroke, track: bent }], job), refused(/leaves the path near waypoint 1/));
  assert.throws(() => gate([{ ...stroke, trajectory: slowed(stroke.trajectory, 1.5) }], job), refused(/acceleration/));
  assert.throws(() => gate([stroke], slow), refused(/past its limit/));
  assert.throws(() => gate([stroke, stroke], job), refused(/phase 1.*does not start where the arm is/));
  assert.throws(() => gate([stroke], { ...job, origin: { posture: [0, 0, 0.1, 0] } }), refused(/does not start/));
});

test("the gate holds a retract against the working checker, and free motion against its own, also after a rapid", async () => {
  const job = await jobOf();
  const rapid = { ...strokeThrough(LINE, job), kind: "rapid" };
  const settings = { limits: job.limits, retractM: 0.1, retractDirection: [0, 0, 1], speedScale: 1 };
  const gap = await planTransition(
    { from: [0.2, 0, 0, 0], to: [0.6, 0, 0, 0], retract: true, approach: true },
    job,
    settings,
  );
  const phases = [{ name: "travel", trajectory: joined([rapid.trajectory, gap.trajectory]) }];
  const allowed = { allowedContacts: [["tool", "block"]] };
  const pass = async (scene, options) => {
    const other = await jobOf(scene, options);
    return passGate(phases, [rapid, { ...gap, freeChecker: other.checkers.moving }], other);
  };
  await assert.rejects(pass(blockAt(0.6, 0, 0.04)), refused(/block/));
  await pass(blockAt(0.6, 0, 0.04), allowed);
  await assert.rejects(pass(blockAt(0.4, 0, 0.1), allowed), refused(/block/));
});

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

test("a tool that lingers for most of a step is on the path", async () => {
  const job = await jobOf();
  const places = [0, 9, 10].map((timeS) => [timeS, timeS > 9 ? 0.008 : 0, 0]);
  assert.ok(gate([restingAt(places, [0, 0.008], [0, 10], job)], job).pathErrorM < 1e-5);
});

test("the gate finds an error that peaks early in a quintic", async () => {
  const job = await jobOf();
  const places = [0, 1].map((timeS) => [timeS, 0.001 * timeS, 0]);
  const stroke = restingAt(places, [0, 0.001], [0, 1], job);
  // Sideways, this swings out by a u^2 (1 - u)^3 / 2: by 0.01728 a at u = 0.4, and by 0.015625 a in the middle.
  stroke.trajectory.accelerations[0][1] = 0.06;
  const meter = new PathErrorMeter(job.kinematics);
  assert.equal(meter.measure(stroke.trajectory, [0, 1], { poses: stroke.track.poses, rowTimesS: [0, 1] }), 0);
});

test("the gate finds a swerve that is nil at a quintic's ends and middle", async () => {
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
