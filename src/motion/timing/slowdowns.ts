// Reports where a timed track is slower than its path asks, by how much, and because of which joint and limit.
import { intervalAt } from "../../base/intervals.js";
import type { Chain } from "../../robot/chain.js";
import type { Track } from "../../tracking/problem.js";
import { reusedQuintic } from "../spline.js";
import type { MotionLimits, Slowdown, Trajectory } from "../trajectory.js";

/** A step counts as slowed if it loses more than this share of its time, plus a rounding error. */
const MIN_LOST_SHARE = 1e-3;
const ROUNDING_S = 1e-7;

/** A stretch is reported if it loses this much. A lower value would list more stretches that nobody would notice. */
const MIN_ADDED_S = 1e-3;

/** A speed limit is named as the cause of a slowdown if it alone explains this share of it. The ramps add the rest. */
const SPEED_LIMIT_SHARE = 1 / 3;

/** Otherwise this many instants of the stretch vote on the limit. More would cost an evaluation of the dynamics each. */
const VOTES = 12;

/** A vote counts as its share of the limit to this power, so a long time at half a limit loses to a short one at all of it. */
const VOTE_POWER = 8;

const quinticFor = reusedQuintic();

interface Timed {
  trajectory: Trajectory;
  rowTimesS: Float64Array;
}

/** Consecutive slowed rows. */
interface Stretch {
  firstRow: number;
  lastRow: number;
  addedSeconds: number;
}

interface BindingLimit {
  joint: number;
  limit: Slowdown["limit"];
}

/** Each slowdown runs between whole waypoints, except at the ends of the track. Together they add up to the time lost. */
export function findSlowdowns(track: Track, timed: Timed, chain: Chain, limits: MotionLimits): Slowdown[] {
  const { waypoints, timesS } = track;
  const { trajectory, rowTimesS } = timed;
  // The arm stands for a moment on a waypoint that has no time of its own, and no limit is to blame for that.
  if (waypoints[0] === waypoints.at(-1) && timesS[0] === timesS.at(-1)) return [];
  // On a track that runs backwards the waypoint numbers are negated, so that they always rise.
  const rising = waypoints[waypoints.length - 1] < waypoints[0] ? waypoints.map((waypoint) => -waypoint) : waypoints;
  return findStretches(timesS, rowTimesS, rising).map((stretch) => {
    const { firstRow, lastRow, addedSeconds } = stretch;
    const { joint, limit } =
      findSpeedLimit(track, stretch, limits) ??
      voteOnLimit(trajectory, rowTimesS[firstRow], rowTimesS[lastRow], limits);
    return {
      firstWaypoint: Math.abs(Math.max(rising[0], Math.floor(rising[firstRow]))),
      lastWaypoint: Math.abs(Math.min(rising[rising.length - 1], Math.ceil(rising[lastRow]))),
      addedSeconds,
      joint: (limits.dynamics?.joints ?? chain.joints)[joint].name,
      limit,
    };
  });
}

function findStretches(askedTimesS: Float64Array, rowTimesS: Float64Array, waypoints: Float64Array): Stretch[] {
  const stretches: Stretch[] = [];
  // The losses that are too small to report are added to the next stretch, so that the sum stays right.
  let unreportedS = 0;
  for (let row = 0; row < waypoints.length - 1; row++) {
    const askedS = askedTimesS[row + 1] - askedTimesS[row];
    const addedS = rowTimesS[row + 1] - rowTimesS[row] - askedS;
    if (addedS <= MIN_LOST_SHARE * askedS + ROUNDING_S) {
      unreportedS += addedS;
      continue;
    }
    const previous = stretches.at(-1);
    if (previous && takesIn(previous, row, waypoints)) {
      previous.lastRow = row + 1;
      previous.addedSeconds = previous.addedSeconds + addedS + unreportedS;
    } else {
      stretches.push({ firstRow: row, lastRow: row + 1, addedSeconds: addedS + unreportedS });
    }
    unreportedS = 0;
  }
  const last = stretches.at(-1);
  if (last && last.addedSeconds < MIN_ADDED_S) {
    unreportedS += last.addedSeconds;
    stretches.pop();
  }
  if (stretches.length > 0) stretches[stretches.length - 1].addedSeconds += unreportedS;
  return stretches;
}

/** Whether a stretch grows to include the slowed step from `row`, instead of that step starting a new one. */
function takesIn({ lastRow, addedSeconds }: Stretch, row: number, waypoints: Float64Array): boolean {
  const wouldOverlapInWholeWaypoints = Math.ceil(waypoints[lastRow]) > Math.floor(waypoints[row]);
  const isTooSmallToReport = addedSeconds < MIN_ADDED_S;
  return lastRow === row || wouldOverlapInWholeWaypoints || isTooSmallToReport;
}

/** The joint whose speed limit alone explains much of a stretch's delay, if there is one. */
function findSpeedLimit(
  { positions, timesS }: Track,
  { firstRow, lastRow, addedSeconds }: Stretch,
  { maxVelocity }: MotionLimits,
): BindingLimit | undefined {
  const dof = maxVelocity.length;
  const delaysS = maxVelocity.map((speed, j) => {
    let delayS = 0;
    for (let row = firstRow; row < lastRow; row++) {
      const neededS = Math.abs(positions[(row + 1) * dof + j] - positions[row * dof + j]) / speed;
      delayS += Math.max(0, neededS - (timesS[row + 1] - timesS[row]));
    }
    return delayS;
  });
  const longestS = Math.max(...delaysS);
  if (!(longestS > SPEED_LIMIT_SHARE * addedSeconds)) return undefined;
  return { joint: delaysS.indexOf(longestS), limit: "velocity" };
}

/** The acceleration, jerk or effort limit that is the most used one for most of the time between two times. */
function voteOnLimit(trajectory: Trajectory, startS: number, endS: number, limits: MotionLimits): BindingLimit {
  const { candidates, maxima, values, votes, positions, velocities, accelerations, jerks, efforts } = ballotFor(limits);
  const quintic = quinticFor(positions.length);
  votes.fill(0);
  let winner = 0;
  for (let vote = 0, loadedPoint = -1; vote < VOTES; vote++) {
    const timeS = startS + ((endS - startS) * (vote + 0.5)) / VOTES;
    const point = intervalAt(trajectory.times, timeS);
    if (point !== loadedPoint) quintic.load(trajectory, (loadedPoint = point));
    const fraction = (timeS - trajectory.times[point]) / quintic.durationS;
    quintic.evaluate(2, fraction, accelerations);
    if (jerks.length > 0) quintic.evaluate(3, fraction, jerks);
    if (limits.dynamics) {
      quintic.evaluate(0, fraction, positions);
      quintic.evaluate(1, fraction, velocities);
      limits.dynamics.moving(positions, velocities, accelerations, efforts);
    }
    let mostUsed = 0;
    let largestShare = 0;
    for (let candidate = 0; candidate < values.length; candidate++) {
      const share = Math.abs(values[candidate]) / maxima[candidate];
      if (!(share > largestShare)) continue;
      mostUsed = candidate;
      largestShare = share;
    }
    votes[mostUsed] += largestShare ** VOTE_POWER;
    if (votes[mostUsed] > votes[winner]) winner = mostUsed;
  }
  return candidates[winner];
}

const ballots = new WeakMap<MotionLimits, ReturnType<typeof newBallot>>();

/** A long job has a vote for each stroke, so the arrays are made once for its limits. */
function ballotFor(limits: MotionLimits): ReturnType<typeof newBallot> {
  const ballot = ballots.get(limits) ?? newBallot(limits);
  ballots.set(limits, ballot);
  return ballot;
}

/** `maxima`, `values` and `votes` have an entry for each candidate. The accelerations, jerks and efforts are parts of `values`. */
function newBallot({ maxAcceleration, maxJerk = [], dynamics }: MotionLimits) {
  const dof = maxAcceleration.length;
  const maxEfforts = dynamics?.joints.map(({ maxEffort }) => maxEffort) ?? [];
  const candidatesOf = (limit: Slowdown["limit"], maxima: readonly number[]): BindingLimit[] =>
    maxima.map((_, joint) => ({ joint, limit }));
  const maxima = Float64Array.of(...maxAcceleration, ...maxJerk, ...maxEfforts);
  const values = new Float64Array(maxima.length);
  return {
    candidates: [
      ...candidatesOf("acceleration", maxAcceleration),
      ...candidatesOf("jerk", maxJerk),
      ...candidatesOf("effort", maxEfforts),
    ],
    maxima,
    values,
    votes: new Float64Array(maxima.length),
    positions: new Float64Array(dof),
    velocities: new Float64Array(dof),
    accelerations: values.subarray(0, dof),
    jerks: values.subarray(dof, dof + maxJerk.length),
    efforts: values.subarray(dof + maxJerk.length),
  };
}
