import assert from "node:assert/strict";
import { test } from "node:test";
import { IDENTITY, writePose } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { timeTrack } from "#dist/motion/timing/timeTrack.js";
import { BandedSystem } from "#dist/tracking/smooth/banded.js";
import { smoothTrack } from "#dist/tracking/smooth/smoothTrack.js";
import { EXACT, FREE_ROLL, between, randomChain, smoothTrack as swingingTrack } from "../support/chains.js";
import {
  TOLERANCES,
  assertTimed,
  jitter,
  limitsOf,
  pick,
  rowOf,
  travelOf,
  wander,
  workspaceOf,
} from "../support/motion.js";

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);
const SEEDS = Number(process.env.SEEDS ?? 24);
const FREE_ENDS = { freeStart: true, freeEnd: true };

/** Smooths, and asserts that the result is still a valid track. */
function smoothed(track, kinematics, { checkers, ...options } = {}) {
  const { dof, chain } = kinematics;
  const result = smoothTrack(track, workspaceOf(kinematics, checkers), { limits: limitsOf(chain, 5), ...options });
  assert.deepEqual({ ...result, positions: undefined }, { ...track, positions: undefined });
  track.timesS.forEach((timeS, row) => {
    const [before, posture] = [Math.max(0, row - 1), row].map((at) => rowOf(result, at, dof));
    assert.ok(kinematics.misfit(posture, track.poses, row) <= 0.85, `row ${row} is off the path`);
    chain.joints.forEach(({ lower, upper, maxVelocity }, j) => {
      assert.ok(posture[j] >= lower && posture[j] <= upper, `joint ${j} is past a limit on row ${row}`);
      const allowed = row && maxVelocity * (timeS - track.timesS[row - 1]);
      assert.ok(Math.abs(posture[j] - before[j]) <= allowed + 1e-9, `joint ${j} is too fast on row ${row}`);
    });
    assert.equal(checkers?.working.contactBetween(before, posture, 0.001), undefined);
  });
  return result;
}

/** A chain of slides and turns, each about or along z after a fixed shift along x. */
function chainOf(parts, tolerance = EXACT, toolM = 0) {
  const joints = parts.map(({ slides, lower = -3, upper = 3, maxVelocity = 2 }, j) => {
    return { name: `joint${j}`, type: slides ? "prismatic" : "revolute", lower, upper, maxVelocity };
  });
  const shift = (x) => ({ ...IDENTITY, positionM: [x, 0, 0] });
  const steps = parts.map(({ slides = false, x = 0 }, joint) => {
    return { previousFromJoint: shift(x), slides, joint, multiplier: 1, offset: 0 };
  });
  return new Kinematics({ joints, steps, lastFromTool: shift(toolM) }, tolerance);
}

/** The track of a joint motion over the unit interval, which takes 4 s. */
function trackOf(kinematics, postureAt, rows = 121) {
  const waypoints = Float64Array.from({ length: rows }, (_, row) => row);
  const postures = Array.from(waypoints, (row) => postureAt(row / (rows - 1)));
  const poses = new Float64Array(7 * rows);
  postures.forEach((posture, row) => writePose(poses, row, kinematics.toolPose(posture)));
  const timesS = waypoints.map((row) => (4 * row) / (rows - 1));
  return { poses, waypoints, timesS, keepsTime: true, positions: Float64Array.from(postures.flat()) };
}

/** A cell whose only obstacle is given by a posture's distance from it. */
function cellOf(distanceM, clearanceM = distanceM) {
  const contactBetween = (from, to, marginM) => {
    const touchesAt = (u) => distanceM(from.map((value, j) => value + u * (to[j] - value))) < marginM;
    return [0, 0.25, 0.5, 0.75, 1].some(touchesAt) ? ["arm", "obstacle"] : undefined;
  };
  return { working: { clearanceM, contactBetween, contactAt: (at, marginM) => contactBetween(at, at, marginM) } };
}

const column = ({ positions }, j, dof) => positions.filter((_, at) => at % dof === j);

/** Two turns about one axis, of which the first makes the whole motion, with a wobble that the second cancels. */
const lopsided = (u) => [2 * u + 0.05 * Math.sin(20 * u), -0.05 * Math.sin(20 * u)];

for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
  test(`a random robot's jitter is removed, and the result can be timed (seed ${seed})`, () => {
    const random = seededRandom(seed);
    const kinematics = new Kinematics(randomChain(random, 7 + (seed % 6)), pick(random, TOLERANCES));
    const { dof, chain } = kinematics;
    const swinging = swingingTrack(random, kinematics, 90);
    const track = jitter(random() < 0.4 ? wander(swinging, dof, random) : swinging, kinematics, random);
    const [pinStart, freeEnd] = [random() < 0.3, random() < 0.3];
    const result = smoothed(track, kinematics, { pinStart, freeEnd });
    if (pinStart) assert.deepEqual(result.positions.slice(0, dof), track.positions.slice(0, dof));
    assert.ok(travelOf(result, dof) < travelOf(track, dof));
    const limits = limitsOf(chain, 5);
    const [calm, jittery] = [result, track].map((each) => timeTrack(each, workspaceOf(kinematics), limits));
    assertTimed(calm, result, kinematics, limits);
    assert.ok(calm.trajectory.times.at(-1) <= jittery.trajectory.times.at(-1));
  });
}

test("two joints on one axis share a turn equally, which is the least travel, on sparse and dense rows", () => {
  const kinematics = chainOf([{}, {}]);
  for (const rows of [61, 20_001]) {
    const travel = travelOf(smoothed(trackOf(kinematics, lopsided, rows), kinematics, FREE_ENDS), 2);
    assert.ok(Math.abs(travel / Math.SQRT2 - 1) < 0.005, `${travel} on ${rows} rows`);
  }
});

test("an end that meets a transition stays nearer to the search's choice than a free one", () => {
  const kinematics = chainOf([{}, {}]);
  const track = trackOf(kinematics, lopsided);
  const drift = (options) => Math.abs(smoothed(track, kinematics, options).positions.at(-1) - track.positions.at(-1));
  assert.ok(drift({}) < 0.65 * drift(FREE_ENDS));
});

test("a slow joint takes no more of the motion than its speed limit allows", () => {
  const kinematics = chainOf([{}, { maxVelocity: 0.1 }]);
  const shares = column(
    smoothed(
      trackOf(kinematics, (u) => [2 * u, 0]),
      kinematics,
      FREE_ENDS,
    ),
    1,
    2,
  );
  assert.ok(shares.at(-1) - shares[0] > 0.3);
});

test("joints that need all their speed keep the input's motion there, and the rest is still smoothed", () => {
  const kinematics = chainOf([{ maxVelocity: 0.5 }, { maxVelocity: 0.5 }]);
  const flatOut = (u) => 2 * Math.min(0.1, Math.max(0, u - 0.41));
  const wobble = (u) => (u > 0.6 ? 0.02 * Math.sin(20 * (u - 0.6)) : 0);
  const calm = (u) => 0.2 * (u - flatOut(u) / 2) + flatOut(u);
  const track = trackOf(kinematics, (u) => [calm(u) + wobble(u), calm(u) - wobble(u)]);
  assert.ok(travelOf(smoothed(track, kinematics, FREE_ENDS), 2) < 1.01 * Math.SQRT2 * calm(1));
});

test("a joint that rides its limit is taken away from it", () => {
  const kinematics = chainOf([{}, { upper: 0 }]);
  const result = smoothed(
    trackOf(kinematics, (u) => [2 * u, 0]),
    kinematics,
  );
  assert.ok(Math.max(...column(result, 1, 2)) < -0.05);
});

test("a bounded freedom is given back where the motion does not need it", () => {
  const kinematics = chainOf([{ upper: 1.8 }], { ...EXACT, freedom: [0, 0, 0, 0, 0, 0.3] });
  const nominal = trackOf(kinematics, (u) => [2 * u]);
  const result = smoothed(
    { ...nominal, positions: nominal.positions.map((value) => value - 0.25) },
    kinematics,
    FREE_ENDS,
  );
  assert.ok(Math.abs(result.positions[60] - nominal.positions[60]) < 0.02);
});

test("the arm rests during a dwell in which the search let it drift", () => {
  const kinematics = chainOf([{}, {}]);
  const track = trackOf(kinematics, (u) => [2 * (u - Math.min(0.25, Math.max(0, u - 0.25))) + 0.3 * u, -0.3 * u]);
  const result = smoothed(track, kinematics);
  for (let row = 31; row <= 60; row++) assert.deepEqual(rowOf(result, row, 2), rowOf(result, 30, 2));
});

const PLANAR = chainOf([{}, { x: 0.3 }, { x: 0.3 }, { x: 0.3 }], EXACT, 0.1);

test("an arm that is folded nearly flat, so that its tool cannot move along it, is opened", () => {
  const folded = chainOf([{}, { x: 0.3 }, { x: 0.3, upper: 6 }], FREE_ROLL, 0.2);
  const result = smoothed(
    trackOf(folded, (u) => [2 * u, 0.02, Math.PI - 0.03]),
    folded,
    FREE_ENDS,
  );
  const [, elbow, wrist] = rowOf(result, 60, 3);
  assert.ok(Math.hypot(Math.sin(elbow), Math.sin(wrist)) > 0.08);
});

test("the elbow keeps clear of a post that the shortest motion would hit", () => {
  const elbowAt = ([a, b]) => [0.3 * (Math.cos(a) + Math.cos(a + b)), 0.3 * (Math.sin(a) + Math.sin(a + b))];
  const track = trackOf(PLANAR, (u) => {
    const detour = 0.5 * Math.sin(Math.PI * u) ** 2;
    return [1.5 * u - detour, 0.6 + 2 * detour, 1.4 - detour, 0];
  });
  const post = elbowAt(rowOf(smoothed(track, PLANAR), 60, 4));
  const clearanceM = (posture, capM = 1) =>
    Math.min(capM, Math.hypot(...elbowAt(posture).map((x, i) => x - post[i])) - 0.01);
  const result = smoothed(track, PLANAR, { checkers: cellOf(clearanceM) });
  assert.ok(travelOf(result, 4) < travelOf(track, 4));
  assert.ok(Math.min(...Array.from(track.timesS, (_, row) => clearanceM(rowOf(result, row, 4)))) > 0.005);
});

test("where a wall lets only the input through, that part is kept and the rest is still smoothed", () => {
  const kinematics = chainOf([{}, {}]);
  const track = trackOf(kinematics, lopsided, 241);
  const [before, after] = [60, 61].map((row) => rowOf(track, row, 2));
  const gate = before.map((value, j) => (value + after[j]) / 2);
  const wall = ([a, b]) => Math.max(Math.abs(a + b - gate[0] - gate[1]), 0.03 - Math.abs(b - gate[1]));
  const result = smoothed(track, kinematics, { checkers: cellOf(wall, (_, capM) => capM), ...FREE_ENDS });
  assert.deepEqual(rowOf(result, 60, 2), before);
  assert.ok(travelOf(result, 2) < 0.8 * travelOf(track, 2));
});

test("poses that the arm can only come near are smoothed without getting worse", () => {
  const kinematics = chainOf([{}, {}]);
  const track = trackOf(kinematics, lopsided);
  const lifted = { ...track, poses: track.poses.map((value, at) => value + 0.0007 * (at % 7 === 2)) };
  assert.ok(travelOf(smoothed(lifted, kinematics, FREE_ENDS), 2) < 1.01 * Math.SQRT2);
});

test("an arm without freedom, and a track of one row, come back as they are", () => {
  const random = seededRandom(1);
  for (const [dof, rows] of [
    [6, 40],
    [3, 40],
    [8, 1],
  ]) {
    const kinematics = new Kinematics(randomChain(random, dof), EXACT);
    const track = swingingTrack(random, kinematics, rows);
    assert.equal(smoothed(track, kinematics), track);
  }
});

test("the banded solver finds a planted solution, with and without full rows below the band", () => {
  const random = seededRandom(2);
  for (const [size, width, fullRows] of [
    [1, 3, 0],
    [40, 3, 0],
    [30, 12, 0],
    [24, 4, 4],
    [6, 8, 4],
  ]) {
    const system = new BandedSystem(size, width, fullRows);
    const planted = Array.from({ length: size }, () => between(random, -1, 1));
    for (let row = 0; row < size; row++) {
      for (let other = row < size - fullRows ? Math.max(0, row - width + 1) : 0; other <= row; other++) {
        const entry = other === row ? 2 * width + size : between(random, -1, 1);
        system.add(row, other, entry);
        system.values[row] += entry * planted[other];
        if (other < row) system.values[other] += entry * planted[row];
      }
    }
    system.solve();
    system.values.forEach((value, row) => assert.ok(Math.abs(value - planted[row]) < 1e-12));
  }
});
