// Plain, slow checks of tracks and timed motion that share no spline code with the planner.
import assert from "node:assert/strict";
import { interpolatePose } from "#dist/base/pose.js";
import { resample } from "#dist/program/course.js";
import { EXACT, FREE_ROLL } from "./chains.js";

export const TOLERANCES = [
  EXACT,
  FREE_ROLL,
  { ...EXACT, freedom: [0, 0, 0.01, 0.2, 0.2, Infinity] },
  { ...EXACT, positionM: 2e-4, rotationRad: 2e-3 },
  { positionM: 1e-2, rotationRad: 0.1, freedom: [0, 0, 0, 0, 0, 0.5] },
];

export const pick = (random, choices) => choices[Math.floor(random() * choices.length)];

export const workspaceOf = (kinematics, checkers) => ({ kinematics, checkers, seed: 1, checkpoint() {} });

export const limitsOf = ({ joints }, acceleration) => ({
  maxVelocity: joints.map((joint) => joint.maxVelocity),
  maxAcceleration: joints.map(() => acceleration),
});

export const rowOf = ({ positions }, row, dof) => positions.slice(row * dof, (row + 1) * dof);

/** Positions, velocities and accelerations at a fraction of an interval, by the power-series form of the quintic. */
export function quinticAt({ times, positions, velocities, accelerations }, point, u) {
  const h = times[point + 1] - times[point];
  const state = [[], [], []];
  positions[point].forEach((q, j) => {
    const rest = positions[point + 1][j] - q - velocities[point][j] * h - (accelerations[point][j] * h * h) / 2;
    const speed = (velocities[point + 1][j] - velocities[point][j] - accelerations[point][j] * h) * h;
    const push = (accelerations[point + 1][j] - accelerations[point][j]) * h * h;
    let terms = [q, velocities[point][j] * h, (accelerations[point][j] * h * h) / 2];
    terms.push(10 * rest - 4 * speed + push / 2, -15 * rest + 7 * speed - push, 6 * rest - 3 * speed + push / 2);
    for (const values of state) {
      values.push(terms.reduceRight((sum, term) => sum * u + term));
      terms = terms.slice(1).map((term, power) => ((power + 1) * term) / h);
    }
  });
  return state;
}

/** Yields `[timeS, positions, velocities, accelerations]` at `count` steps through every interval. */
export function* samplesOf(trajectory, count) {
  const { times } = trajectory;
  for (let point = 0; point + 1 < times.length; point++) {
    for (let step = 0; step <= count; step++) {
      const u = step / count;
      yield [times[point] + u * (times[point + 1] - times[point]), ...quinticAt(trajectory, point, u)];
    }
  }
}

export function stateAt(trajectory, timeS) {
  const { times } = trajectory;
  const point = Math.min(
    times.length - 2,
    times.findLastIndex((time) => time <= timeS),
  );
  return quinticAt(trajectory, point, (timeS - times[point]) / (times[point + 1] - times[point]));
}

/** Asserts everything that `timeTrack` promises of its result. */
export function assertTimed({ trajectory, rowTimesS, slowdowns }, track, kinematics, limits) {
  const { dof, chain } = kinematics;
  const { times, positions, velocities, accelerations } = trajectory;
  const lastRow = track.timesS.length - 1;
  assert.equal(times[0], 0);
  assert.ok(times.slice(1).every((time, point) => Math.round(time * 1e9) > Math.round(times[point] * 1e9)));
  assert.deepEqual([positions[0], positions.at(-1)], [[...rowOf(track, 0, dof)], [...rowOf(track, lastRow, dof)]]);
  assert.ok([velocities[0], velocities.at(-1), accelerations[0], accelerations.at(-1)].flat().every((x) => x === 0));
  let row = 0;
  for (const [timeS, q, v, a] of samplesOf(trajectory, 16)) {
    chain.joints.forEach(({ lower, upper }, j) => {
      assert.ok(q[j] >= lower - 1e-8 && q[j] <= upper + 1e-8, `joint ${j} is past a limit at ${timeS} s`);
      assert.ok(Math.abs(v[j]) <= 1.001 * limits.maxVelocity[j], `joint ${j} is too fast at ${timeS} s`);
      assert.ok(Math.abs(a[j]) <= 1.001 * limits.maxAcceleration[j], `joint ${j} pushes too hard at ${timeS} s`);
    });
    while (row < lastRow - 1 && rowTimesS[row + 1] < timeS) row++;
    assert.ok(holdsStep(kinematics, q, track, row), `the tool is off the path at ${timeS} s, after row ${row}`);
  }
  for (row = 0; row <= lastRow; row++) {
    assert.ok(kinematics.misfit(stateAt(trajectory, rowTimesS[row])[0], track.poses, row) <= 1, `row ${row} is missed`);
    const askedS = row && track.timesS[row] - track.timesS[row - 1];
    assert.ok(!row || rowTimesS[row] - rowTimesS[row - 1] >= askedS - 1e-8, `the step to row ${row} is too fast`);
  }
  const askedS = track.timesS[lastRow] - track.timesS[0];
  const reportedS = slowdowns.reduce((sum, { addedSeconds }) => sum + addedSeconds, 0);
  assert.ok(Math.abs(times.at(-1) - askedS - reportedS) <= 0.02 + 0.002 * askedS, "a delay is not reported");
}

/** Whether a posture holds some pose on the step from a row. */
function holdsStep(kinematics, posture, { poses, timesS }, row) {
  const pose = new Float64Array(7);
  const misfitAt = (fraction) => {
    interpolatePose(poses, row, timesS.length > 1 ? fraction : 0, pose);
    return kinematics.misfit(posture, pose, 0);
  };
  for (let low = 0, high = 1; high - low > 1e-4;) {
    const thirds = [(2 * low + high) / 3, (low + 2 * high) / 3];
    const [early, late] = thirds.map(misfitAt);
    if (Math.min(early, late) <= 1) return true;
    if (early < late) high = thirds[1];
    else low = thirds[0];
  }
  return false;
}

/** A way back and forth along a track, with sudden changes of speed, repeated poses and dwells. */
export function wander(track, dof, random) {
  const [rows, timesS] = [[0], [0]];
  for (let direction = 1; rows.length < track.timesS.length;) {
    if (random() < 0.05) direction = -direction;
    const row = Math.min(track.timesS.length - 1, Math.max(0, rows.at(-1) + (random() < 0.05 ? 0 : direction)));
    const stepS = row === rows.at(-1) ? pick(random, [0, 1e-10, 0.03, 0.5]) : random() < 0.1 ? 0.2 : 1 / 30;
    rows.push(row);
    timesS.push(timesS.at(-1) + stepS);
  }
  const positions = Float64Array.from(rows.flatMap((row) => [...rowOf(track, row, dof)]));
  return { ...resample(track, rows), positions, timesS: Float64Array.from(timesS), waypoints: track.waypoints };
}

export function travelOf(track, dof) {
  const stepTo = (row) => rowOf(track, row, dof).map((value, j) => value - track.positions[(row - 1) * dof + j]);
  return track.timesS.reduce((sum, _, row) => sum + (row && Math.hypot(...stepTo(row))), 0);
}

/**
 * A track's motion with a self-motion added that turns every few rows, at up to the joints' speed, as a search's does.
 */
export function jitter(track, kinematics, random) {
  const { dof, chain } = kinematics;
  const positions = track.positions.slice();
  const rows = track.timesS.length;
  const box = (posture, row) => {
    const reach = (j) => Math.min(0.1, chain.joints[j].maxVelocity * (track.timesS[row] - track.timesS[row - 1]));
    return {
      lower: posture.map((value, j) => Math.max(chain.joints[j].lower, value - reach(j))),
      upper: posture.map((value, j) => Math.min(chain.joints[j].upper, value + reach(j))),
    };
  };
  let drift;
  for (let row = 1; row < rows; row++) {
    if (row % 6 === 1) drift = chain.joints.map(({ maxVelocity }) => ((2 * random() - 1) * maxVelocity) / 30);
    const before = positions.subarray((row - 1) * dof, row * dof);
    const posture = before.map((value, j) => value + drift[j] + 0.05 * (track.positions[row * dof + j] - value));
    if (kinematics.solve(posture, track.poses, row, { box: box(before, row) }) > 0.5) {
      return { ...resample(track, [...Array(row).keys()]), positions: positions.slice(0, row * dof) };
    }
    positions.set(posture, row * dof);
  }
  return { ...track, positions };
}
