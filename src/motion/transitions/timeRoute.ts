import type { Dynamics } from "../../dynamics/dynamics.js";
import type { MotionLimits, Trajectory } from "../trajectory.js";
import type { MotionChecker } from "../splineContact.js";
import { peakUse } from "../verify.js";
import { TIGHT_MARGIN_M, type Posture } from "./clearance.js";
import { withinEfforts } from "./legLoad.js";
import { TICK_S, knotsOf, legsOf, progressAt, schedule, ticksOf, type Leg, type TimedLeg } from "./leg.js";

/** The overlaps that are tried at a corner, widest first. Each rounds it about half as much as the one before. */
const OVERLAPS = [1, 0.7, 0.5, 0.35, 0.25];

/** A rounded corner is screened as this many straight pieces. */
const CHORDS = 8;

/** Drives exactly along the route, and so stops at each corner. */
export function timeWithStops(route: readonly Posture[], limits: MotionLimits): Trajectory {
  return trajectoryOf(loadedLegsOf(route, limits));
}

/** Drives the route without stopping at the corners that seem to have room. The caller must verify the result. */
export function timeWithRounding(
  route: readonly Posture[],
  limits: MotionLimits,
  checker: MotionChecker | undefined,
): Trajectory {
  const legs = loadedLegsOf(route, limits);
  for (let next = 1; next < legs.length; next++) {
    const pair = legs.slice(next - 1, next + 1);
    const rounded = OVERLAPS.map((overlap) => overlapped(pair, overlap, limits)).find(
      (trial) =>
        ticksOf(trial) < ticksOf(pair) &&
        (!limits.dynamics || keepsEfforts(trial, limits.dynamics)) &&
        (!checker || cornerIsFree(schedule(trial), checker)),
    );
    if (rounded) legs.splice(next - 1, 2, ...rounded);
  }
  return trajectoryOf(legs);
}

function loadedLegsOf(route: readonly Posture[], limits: MotionLimits): Leg[] {
  const { dynamics } = limits;
  return legsOf(route, limits).map((leg) => (dynamics ? withinEfforts(leg, dynamics) : leg));
}

/**
 * A joint that turns back at the corner brakes for one leg and speeds up for the other at once, so both must ease. Each
 * ramp has jerk of either sign, so the jerks may add up in any joint.
 */
function overlapped([first, second]: Leg[], overlap: number, { maxAcceleration, maxJerk = [] }: MotionLimits): Leg[] {
  const stepOf = ({ from, to }: Leg, j: number) => to[j] - from[j];
  const easingFor = (limits: readonly number[], sum: (j: number) => number): number =>
    Math.max(1, ...limits.map((limit, j) => (limit < Infinity ? (1.001 * Math.abs(sum(j))) / limit : 0)));
  const easing = easingFor(
    maxAcceleration,
    (j) => second.maxRise * stepOf(second, j) - first.maxFall * stepOf(first, j),
  );
  const jerkOf = (leg: Leg, most: number, j: number) => Math.abs(stepOf(leg, j) && most * stepOf(leg, j));
  const jerkEasing = easingFor(
    maxJerk,
    (j) => jerkOf(first, first.maxFallJerk, j) + jerkOf(second, second.maxRiseJerk, j),
  );
  return [
    { ...first, maxFall: first.maxFall / easing, maxFallJerk: first.maxFallJerk / jerkEasing },
    { ...second, maxRise: second.maxRise / easing, maxRiseJerk: second.maxRiseJerk / jerkEasing, overlap },
  ];
}

function keepsEfforts(pair: Leg[], dynamics: Dynamics): boolean {
  return peakUse(trajectoryOf(pair), { dynamics }).effort.every((peak, k) => peak <= dynamics.joints[k].maxEffort);
}

function cornerIsFree(pair: TimedLeg[], checker: MotionChecker): boolean {
  const [firstTick, lastTick] = [pair[1].startTick, pair[0].endTick];
  const at = (chord: number) => stateAt(pair, firstTick + ((lastTick - firstTick) * chord) / CHORDS).position;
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
    positions: states.map(({ position }) => position),
    velocities: states.map(({ velocity }) => velocity),
    accelerations: states.map(({ acceleration }) => acceleration),
  };
}

function stateAt(timed: TimedLeg[], tick: number): { position: number[]; velocity: number[]; acceleration: number[] } {
  const position = [...(timed.findLast(({ endTick }) => endTick <= tick)?.leg.to ?? timed[0].leg.from)];
  const velocity = position.map(() => 0);
  const acceleration = position.map(() => 0);
  for (const running of timed.filter(({ startTick, endTick }) => startTick < tick && tick < endTick)) {
    const [share, rate, change] = progressAt(running, tick);
    running.leg.to.forEach((to, j) => {
      const step = to - running.leg.from[j];
      position[j] += share * step;
      velocity[j] += rate * step;
      acceleration[j] += change * step;
    });
  }
  return { position, velocity, acceleration };
}
