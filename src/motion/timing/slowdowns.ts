import type { Chain } from "../../robot/chain.js";
import type { Track } from "../../tracking/problem.js";
import { Quintic, intervalAt } from "../spline.js";
import type { MotionLimits, Slowdown, Trajectory } from "../trajectory.js";

/** A step counts as slowed past this share of its time, and a stretch is reported past this delay. */
const MIN_SHARE = 1e-3;
const MIN_ADDED_S = 1e-3;

/** How many instants of a stretch are asked which limit they are up against. */
const SAMPLES = 12;
const ORDERS = [0, 1, 2, 3] as const;

/** Slowed rows, and the whole waypoints around them, counted in the direction of travel. */
interface Stretch {
  firstRow: number;
  lastRow: number;
  first: number;
  last: number;
  addedSeconds: number;
}

interface Timed {
  trajectory: Trajectory;
  rowTimesS: Float64Array;
}

/**
 * The stretches that take longer than the track asks, between whole input waypoints, each with the limit it is up
 * against.
 */
export function findSlowdowns(track: Track, timed: Timed, chain: Chain, limits: MotionLimits): Slowdown[] {
  const { waypoints, timesS } = track;
  const { rowTimesS } = timed;
  // The arm stands for a moment on a waypoint that has no time of its own, and no limit is to blame for that.
  if (waypoints[0] === waypoints.at(-1) && timesS[0] === timesS.at(-1)) return [];
  const direction = waypoints[waypoints.length - 1] < waypoints[0] ? -1 : 1;
  const stretches: Stretch[] = [];
  // What steps lose that are too little slowed to name. It goes to the next stretch, so that the sum is the time lost.
  let unnamedS = 0;
  for (let row = 0; row < waypoints.length - 1; row++) {
    const askedS = timesS[row + 1] - timesS[row];
    const addedS = rowTimesS[row + 1] - rowTimesS[row] - askedS;
    if (addedS <= MIN_SHARE * askedS + 1e-7) {
      unnamedS += addedS;
      continue;
    }
    const first = Math.floor(direction * waypoints[row]);
    const last = Math.ceil(direction * waypoints[row + 1]);
    const open = stretches.at(-1);
    // A stretch that is too small to report grows until it is not.
    if (open && (open.lastRow === row || open.last > first || open.addedSeconds < MIN_ADDED_S)) {
      Object.assign(open, { lastRow: row + 1, last, addedSeconds: open.addedSeconds + addedS + unnamedS });
    } else stretches.push({ firstRow: row, lastRow: row + 1, first, last, addedSeconds: addedS + unnamedS });
    unnamedS = 0;
  }
  if ((stretches.at(-1)?.addedSeconds ?? Infinity) < MIN_ADDED_S) unnamedS += stretches.pop()?.addedSeconds ?? 0;
  if (stretches.length > 0) stretches[stretches.length - 1].addedSeconds += unnamedS;
  const [start, end] = [direction * waypoints[0], direction * waypoints[waypoints.length - 1]];
  return stretches.map(({ firstRow, lastRow, first, last, addedSeconds }) => {
    const { joint, limit } =
      slowestJoint(track, firstRow, lastRow, limits, addedSeconds) ??
      hardestPushed(timed.trajectory, rowTimesS[firstRow], rowTimesS[lastRow], limits);
    return {
      firstWaypoint: Math.abs(Math.max(start, first)),
      lastWaypoint: Math.abs(Math.min(end, last)),
      addedSeconds,
      joint: (limits.dynamics?.joints ?? chain.joints)[joint].name,
      limit,
    };
  });
}

interface Culprit {
  joint: number;
  limit: Slowdown["limit"];
}

/** The joint whose speed limit alone explains much of a delay, if there is one. */
function slowestJoint(
  { positions, timesS }: Track,
  firstRow: number,
  lastRow: number,
  { maxVelocity }: MotionLimits,
  addedS: number,
): Culprit | undefined {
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
  return longestS > addedS / 3 ? { joint: delaysS.indexOf(longestS), limit: "velocity" } : undefined;
}

/** The joint and the limit that are pushed hardest for most of the time between two times. */
function hardestPushed(trajectory: Trajectory, startS: number, endS: number, limits: MotionLimits): Culprit {
  const { maxAcceleration, maxJerk, dynamics } = limits;
  const { times } = trajectory;
  const quintic = new Quintic(maxAcceleration.length);
  const values = ORDERS.map(() => new Array<number>(quintic.dof).fill(0));
  const efforts = new Float64Array(dynamics?.joints.length ?? 0);
  const kindOf = (limit: Slowdown["limit"], uses: ArrayLike<number>, maxima: readonly number[] = []) => ({
    limit,
    uses,
    maxima,
    votes: maxima.map(() => 0),
  });
  const kinds = [
    kindOf("acceleration", values[2], maxAcceleration),
    kindOf("jerk", values[3], maxJerk),
    kindOf(
      "effort",
      efforts,
      dynamics?.joints.map(({ maxEffort }) => maxEffort),
    ),
  ];
  const culprit: Culprit = { joint: 0, limit: "acceleration" };
  for (let sample = 0.5, mostVotes = 0; sample < SAMPLES; sample++) {
    const timeS = startS + ((endS - startS) * sample) / SAMPLES;
    const point = intervalAt(times, timeS);
    quintic.load(trajectory, point);
    for (const order of ORDERS) quintic.evaluate(order, (timeS - times[point]) / quintic.durationS, values[order]);
    dynamics?.moving(values[0], values[1], values[2], efforts);
    let hardest = { kind: kinds[0], joint: 0, share: 0 };
    for (const kind of kinds) {
      for (let joint = 0; joint < kind.maxima.length; joint++) {
        const share = Math.abs(kind.uses[joint]) / kind.maxima[joint];
        if (share > hardest.share) hardest = { kind, joint, share };
      }
    }
    // The power keeps a long stretch at half a limit from outvoting a short one at all of another.
    const votes = (hardest.kind.votes[hardest.joint] += hardest.share ** 8);
    if (votes > mostVotes) Object.assign(culprit, { joint: hardest.joint, limit: hardest.kind.limit });
    mostVotes = Math.max(mostVotes, votes);
  }
  return culprit;
}
