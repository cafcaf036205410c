// The timing of a "leg", which is the straight joint motion from one corner of a route to the next.
//
// A leg starts and ends at rest. It speeds up on a ramp, cruises, and slows down on a second ramp. Its progress runs from
// 0 to 1, and every speed, acceleration and jerk in this file is that of the progress, not of a joint.
import type { MotionLimits } from "../trajectory.js";
import type { Posture } from "./freeSpace.js";

/** Every phase lasts whole ticks, so no two points are closer in time than this. A shorter tick wastes less in rounding. */
export const TICK_S = 0.01;

/**
 * Even without a jerk limit, the acceleration takes this share of a ramp to build up, and again to die away. A larger share
 * is gentler, but slower.
 */
const JERK_SHARE = 0.15;

/** This keeps rounding errors on the safe side of the limits. */
const LIMIT_SHARE = 0.999;

/** What one ramp may use. Both are magnitudes. */
export interface RampLimits {
  maxAcceleration: number;
  maxJerk: number;
}

export interface Leg {
  from: Posture;
  to: Posture;
  maxSpeed: number;
  speedingUp: RampLimits;
  slowingDown: RampLimits;
  /**
   * How long before the end of the previous leg this one starts, as a share of the shorter of the two ramps there. While
   * both run, their motions add up, which rounds the corner.
   */
  overlap: number;
}

/** A change of speed whose acceleration is a trapezoid. The position is piecewise cubic, which quintics follow exactly. */
export interface Ramp {
  ticks: number;
  /** How long the acceleration builds up at the ramp's start. It dies away for as long at its end. */
  jerkTicks: number;
}

export interface TimedLeg {
  leg: Leg;
  startTick: number;
  endTick: number;
  speedingUp: Ramp;
  slowingDown: Ramp;
  topSpeed: number;
}

/** The state of a leg at one instant. */
export interface Progress {
  share: number;
  speed: number;
  acceleration: number;
}

/** The legs of a route, with a stop at every corner. Effort limits are left to `legEfforts.ts`. */
export function legsOf(route: readonly Posture[], limits: MotionLimits): Leg[] {
  return route.slice(1).map((to, index) => {
    const from = route[index];
    // The cap keeps the result finite on a leg that hardly moves.
    const tightestOf = (jointLimits: readonly number[], cap: number) =>
      LIMIT_SHARE * Math.min(cap, ...jointLimits.map((limit, j) => limit / Math.abs(to[j] - from[j])));
    const maxSpeed = tightestOf(limits.maxVelocity, 1 / TICK_S);
    const ramp = {
      maxAcceleration: tightestOf(limits.maxAcceleration, maxSpeed / TICK_S),
      maxJerk: tightestOf(limits.maxJerk ?? [], Infinity),
    };
    return { from, to, maxSpeed, speedingUp: ramp, slowingDown: ramp, overlap: 0 };
  });
}

/** Times each leg as tightly as whole ticks allow. Rounding only ever lengthens a phase, so the limits hold. */
export function schedule(legs: readonly Leg[]): TimedLeg[] {
  const timed: TimedLeg[] = [];
  for (const leg of legs) {
    const speed = highestSpeed(leg);
    const speedingUp = rampTo(speed, leg.speedingUp);
    const slowingDown = rampTo(speed, leg.slowingDown);
    // A ramp covers half as much as cruising for the same time would.
    const rampTicks = speedingUp.ticks + slowingDown.ticks;
    const cruiseTicks = Math.max(0, Math.ceil(1 / (speed * TICK_S) - rampTicks / 2));
    const topSpeed = 1 / ((cruiseTicks + rampTicks / 2) * TICK_S);
    const previous = timed.at(-1);
    const startTick = previous
      ? previous.endTick - Math.floor(leg.overlap * Math.min(previous.slowingDown.ticks, speedingUp.ticks))
      : 0;
    timed.push({ leg, startTick, endTick: startTick + cruiseTicks + rampTicks, speedingUp, slowingDown, topSpeed });
  }
  return timed;
}

/** How long the legs take together. */
export function ticksOf(legs: readonly Leg[]): number {
  return schedule(legs)[legs.length - 1].endTick;
}

/** The highest speed whose two ramps fit into the leg. It has a formula without jerk limits, and is bisected with them. */
function highestSpeed({ maxSpeed, speedingUp, slowingDown }: Leg): number {
  const fits = (speed: number): boolean =>
    speed * (rampSeconds(speed, speedingUp) + rampSeconds(speed, slowingDown)) <= 2 + 1e-9;
  const secondsPerSpeed = 1 / speedingUp.maxAcceleration + 1 / slowingDown.maxAcceleration;
  let high = Math.min(maxSpeed, Math.sqrt(2 / (1 + JERK_SHARE) / secondsPerSpeed));
  if (fits(high)) return high;
  let low = 0;
  while (high - low > 1e-4 * high) {
    const middle = (low + high) / 2;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return high;
}

/** The time that a ramp would take at its peak acceleration throughout. A low jerk limit lowers that peak. */
function secondsAtPeak(speed: number, { maxAcceleration, maxJerk }: RampLimits): number {
  return Math.max(speed / maxAcceleration, Math.sqrt(speed / maxJerk));
}

/** The duration of `rampTo`'s ramp, before it is rounded to ticks. */
function rampSeconds(speed: number, limits: RampLimits): number {
  const atPeakS = secondsAtPeak(speed, limits);
  return atPeakS + Math.max(JERK_SHARE * atPeakS, speed / atPeakS / limits.maxJerk);
}

function rampTo(speed: number, limits: RampLimits): Ramp {
  const ticksAtPeak = Math.ceil(secondsAtPeak(speed, limits) / TICK_S);
  const ticksForJerkLimit = Math.min(ticksAtPeak, Math.ceil(speed / limits.maxJerk / ticksAtPeak / TICK_S ** 2));
  const jerkTicks = Math.max(1, Math.round(JERK_SHARE * ticksAtPeak), ticksForJerkLimit);
  return { ticks: ticksAtPeak + jerkTicks, jerkTicks };
}

/** The ticks at which a leg's jerk changes. A trajectory needs a point at each. */
export function knotsOf({ startTick, endTick, speedingUp, slowingDown }: TimedLeg): number[] {
  const within = ({ ticks, jerkTicks }: Ramp) => [0, jerkTicks, ticks - jerkTicks, ticks];
  return [...within(speedingUp).map((tick) => startTick + tick), ...within(slowingDown).map((tick) => endTick - tick)];
}

/** How far a leg has got at a tick that lies inside it. Slowing down is speeding up, seen backwards from the end. */
export function progressAt(
  { startTick, endTick, speedingUp, slowingDown, topSpeed }: TimedLeg,
  tick: number,
): Progress {
  if (tick <= endTick - slowingDown.ticks) return progressFromRest(speedingUp, topSpeed, tick - startTick);
  const { share, speed, acceleration } = progressFromRest(slowingDown, topSpeed, endTick - tick);
  return { share: 1 - share, speed, acceleration: -acceleration };
}

function progressFromRest({ ticks, jerkTicks }: Ramp, topSpeed: number, tick: number): Progress {
  const [t, rampS, jerkS] = [tick * TICK_S, ticks * TICK_S, jerkTicks * TICK_S];
  const peak = topSpeed / (rampS - jerkS);
  const jerk = peak / jerkS;
  if (tick <= jerkTicks) return { share: (jerk * t ** 3) / 6, speed: (jerk * t ** 2) / 2, acceleration: jerk * t };
  if (tick <= ticks - jerkTicks) {
    const share = peak * ((t - jerkS / 2) ** 2 / 2 + jerkS ** 2 / 24);
    return { share, speed: peak * (t - jerkS / 2), acceleration: peak };
  }
  // The acceleration is dying away, or the leg is cruising.
  const leftS = Math.max(0, rampS - t);
  const share = topSpeed * (t - rampS / 2) + (jerk * leftS ** 3) / 6;
  return { share, speed: topSpeed - (jerk * leftS ** 2) / 2, acceleration: jerk * leftS };
}
