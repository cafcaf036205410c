// Times a route, which is a polyline in joint space. Each straight leg is timed on its own (`leg.ts`), and a corner is
// rounded by starting the next leg before the last one has ended.
import type { Dynamics } from "../../dynamics/dynamics.js";
import type { JointState } from "../spline.js";
import type { MotionChecker } from "../splineContact.js";
import type { MotionLimits, Trajectory } from "../trajectory.js";
import { peakUse } from "../verify.js";
import { TIGHT_MARGIN_M, type Posture } from "./freeSpace.js";
import { TICK_S, knotsOf, legsOf, progressAt, schedule, ticksOf } from "./leg.js";
import type { Leg, RampLimits, TimedLeg } from "./leg.js";
import { withinEfforts } from "./legEfforts.js";
import { cutAtClearance, slowedNear } from "./travelClearance.js";

/** The overlaps that are tried at a corner, widest first. Each cuts the corner about half as much as the one before. */
const OVERLAPS = [1, 0.7, 0.5, 0.35, 0.25];

/** A rounded corner is tested for collisions as this many straight pieces. More would miss less, at one check each. */
const CHORDS = 8;

/** This keeps the sum of two ramps on the safe side of a limit, despite rounding errors. */
const ROUNDING_FACTOR = 1.001;

/** Follows the route exactly, and so stops at each corner. The arm goes slowly wherever `travel` finds a contact. */
export function timeWithStops(route: readonly Posture[], limits: MotionLimits, travel?: MotionChecker): Trajectory {
  return trajectoryOf(allowedLegs(route, limits, travel).legs);
}

/** Rounds each corner where that is quicker and seems free of collision. The caller must verify the result. */
export function timeWithRounding(
  route: readonly Posture[],
  limits: MotionLimits,
  checker: MotionChecker | undefined,
  travel?: MotionChecker,
): Trajectory {
  const { legs, isNear } = allowedLegs(route, limits, travel);
  for (let next = 1; next < legs.length; next++) {
    const pair = legs.slice(next - 1, next + 1);
    // While a slow leg still runs, the next one has gained little speed. Any other corner must keep the clearance.
    const checkers = isNear[next - 1] || isNear[next] ? [checker] : [travel, checker];
    const rounded = OVERLAPS.map((overlap) => overlapped(pair, overlap, limits)).find(
      (trial) =>
        ticksOf(trial) < ticksOf(pair) &&
        (!limits.dynamics || keepsEfforts(trial, limits.dynamics)) &&
        checkers.every((each) => !each || isCornerFree(schedule(trial), each)),
    );
    if (rounded) legs.splice(next - 1, 2, ...rounded);
  }
  return trajectoryOf(legs);
}

/** The legs of a route, slowed down for the effort limits and where they are within the travel clearance. */
function allowedLegs(
  route: readonly Posture[],
  limits: MotionLimits,
  travel: MotionChecker | undefined,
): { legs: Leg[]; isNear: boolean[] } {
  const { dynamics } = limits;
  const { corners, isNear } = travel ? cutAtClearance(route, travel) : { corners: route, isNear: [] };
  const legs = legsOf(corners, limits)
    .map((leg, index) => (travel && isNear[index] ? slowedNear(leg, travel) : leg))
    .map((leg) => (dynamics ? withinEfforts(leg, dynamics) : leg));
  return { legs, isNear };
}

/** Overlaps two legs, and lowers the two ramps that meet until their sum keeps every joint's limits. */
function overlapped([first, second]: Leg[], overlap: number, { maxAcceleration, maxJerk = [] }: MotionLimits): Leg[] {
  const moveOf = ({ from, to }: Leg, j: number) => to[j] - from[j];
  // A joint that turns back at the corner brakes for one leg and speeds up for the other in the same direction.
  const accelerationExcess = excessOver(
    maxAcceleration,
    (j) => second.speedingUp.maxAcceleration * moveOf(second, j) - first.slowingDown.maxAcceleration * moveOf(first, j),
  );
  // Each ramp has jerk of both signs, so the jerks may add up in any joint.
  const jerkOf = (move: number, ramp: RampLimits) => (move === 0 ? 0 : Math.abs(ramp.maxJerk * move));
  const jerkExcess = excessOver(
    maxJerk,
    (j) => jerkOf(moveOf(first, j), first.slowingDown) + jerkOf(moveOf(second, j), second.speedingUp),
  );
  const lowered = (ramp: RampLimits): RampLimits => ({
    maxAcceleration: ramp.maxAcceleration / accelerationExcess,
    maxJerk: ramp.maxJerk / jerkExcess,
  });
  return [
    { ...first, slowingDown: lowered(first.slowingDown) },
    { ...second, speedingUp: lowered(second.speedingUp), overlap },
  ];
}

/** The greatest factor by which a joint's value exceeds its limit, or 1 if none does. */
function excessOver(limits: readonly number[], valueOf: (joint: number) => number): number {
  const factors = limits.map((limit, j) => (limit < Infinity ? (ROUNDING_FACTOR * Math.abs(valueOf(j))) / limit : 0));
  return Math.max(1, ...factors);
}

function keepsEfforts(pair: Leg[], dynamics: Dynamics): boolean {
  return peakUse(trajectoryOf(pair), { dynamics }).effort.every((peak, k) => peak <= dynamics.joints[k].maxEffort);
}

function isCornerFree(pair: TimedLeg[], checker: MotionChecker): boolean {
  const [firstTick, lastTick] = [pair[1].startTick, pair[0].endTick];
  const at = (chord: number) => stateAt(pair, firstTick + ((lastTick - firstTick) * chord) / CHORDS).positions;
  for (let chord = 0; chord < CHORDS; chord++) {
    if (checker.contactBetween(at(chord), at(chord + 1), TIGHT_MARGIN_M)) return false;
  }
  return true;
}

function trajectoryOf(legs: Leg[]): Trajectory {
  const timed = schedule(legs);
  const ticks = [...new Set(timed.flatMap(knotsOf))].sort((a, b) => a - b);
  const states = ticks.map((tick) => stateAt(timed, tick));
  return {
    times: ticks.map((tick) => tick * TICK_S),
    positions: states.map(({ positions }) => positions),
    velocities: states.map(({ velocities }) => velocities),
    accelerations: states.map(({ accelerations }) => accelerations),
  };
}

/** The end of the last finished leg, plus the motion of each leg that is running. */
function stateAt(timed: TimedLeg[], tick: number): JointState {
  const positions = [...(timed.findLast(({ endTick }) => endTick <= tick)?.leg.to ?? timed[0].leg.from)];
  const velocities = positions.map(() => 0);
  const accelerations = positions.map(() => 0);
  for (const running of timed.filter(({ startTick, endTick }) => startTick < tick && tick < endTick)) {
    const { share, speed, acceleration } = progressAt(running, tick);
    running.leg.to.forEach((to, j) => {
      const move = to - running.leg.from[j];
      positions[j] += share * move;
      velocities[j] += speed * move;
      accelerations[j] += acceleration * move;
    });
  }
  return { positions, velocities, accelerations };
}
