// What effort limits mean for free motion: postures that the arm cannot hold, and legs that it must take more gently.
import type { Contact } from "../../collision/checker.js";
import type { Dynamics } from "../../dynamics/dynamics.js";
import { overloadAt, spareEffort } from "../../dynamics/holding.js";
import type { MotionChecker } from "../splineContact.js";
import { TICK_S, knotsOf, progressAt, schedule, type Leg, type Ramp, type RampLimits, type TimedLeg } from "./leg.js";
import { postureBetween } from "./routeSpace.js";

/** Postures are sampled this far apart, summed over the joints. Gravity's torque rises by 0.2% at most between two. */
const STEP_RAD = 0.1;

/** A ramp or a cruise gets this many samples on top of those. More would find narrower peaks, for more computation. */
const EXTRA_SAMPLES = 24;

/** A leg may use this share of the effort that standing still leaves. The rest covers the peaks between samples. */
const EFFORT_SHARE = 0.98;

/** This only bounds the work. A leg that still needs too much is refused by the check of the finished free motion. */
const MAX_ROUNDS = 40;

/** A checker that treats the postures that the arm cannot hold as obstacles. */
export function holdingChecker(dynamics: Dynamics, dof: number): MotionChecker {
  const contactAt = (posture: ArrayLike<number>): Contact | undefined => {
    const overload = overloadAt(dynamics, posture);
    return overload && [overload.joint.name, "its effort limit"];
  };
  const contactBetween = (start: ArrayLike<number>, end: ArrayLike<number>): Contact | undefined => {
    const [from, to] = [Array.from(start), Array.from(end)];
    const steps = 1 + stepsBetween({ from, to });
    for (let step = 0; step <= steps; step++) {
      const contact = contactAt(postureBetween(from, to, step / steps));
      if (contact) return contact;
    }
    return undefined;
  };
  return { contactAt, contactBetween, motionBoundsM: new Array<number>(dof).fill(0) };
}

/**
 * Lowers a leg's acceleration, top speed and deceleration, each as far as the efforts in its phase demand. That moves the
 * phases to other postures, so it is repeated until nothing changes.
 */
export function withinEfforts(leg: Leg, dynamics: Dynamics): Leg {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const [timed] = schedule([leg]);
    const { speedingUp, slowingDown, endTick, topSpeed } = timed;
    const cruiseEndTick = endTick - slowingDown.ticks;
    const whileSpeedingUp = highestUse(timed, 0, speedingUp.ticks, dynamics);
    const whileCruising = highestUse(timed, speedingUp.ticks, cruiseEndTick, dynamics);
    const whileSlowingDown = highestUse(timed, cruiseEndTick, endTick, dynamics);
    const excessive = [whileSpeedingUp, whileCruising, whileSlowingDown].filter(({ share }) => share > 1);
    if (excessive.length === 0) break;

    // An effort grows in proportion to the acceleration, and with the square of the speed.
    const lowered = (limits: RampLimits, { ticks, jerkTicks }: Ramp, { share }: EffortUse): RampLimits =>
      share > 1 ? { ...limits, maxAcceleration: topSpeed / ((ticks - jerkTicks) * TICK_S) / share } : limits;
    const dueToSpeed = excessive.filter(({ share, ofSpeed }) => ofSpeed > share / 2).map(({ share }) => share);
    leg = {
      ...leg,
      speedingUp: lowered(leg.speedingUp, speedingUp, whileSpeedingUp),
      slowingDown: lowered(leg.slowingDown, slowingDown, whileSlowingDown),
      maxSpeed: dueToSpeed.length > 0 ? topSpeed / Math.sqrt(Math.max(...dueToSpeed)) : leg.maxSpeed,
    };
  }
  return leg;
}

interface EffortUse {
  /** The effort beyond that of standing still, as a share of what a leg may use. Up to 1 is allowed. */
  share: number;
  /** The part of that share that would remain without any acceleration. */
  ofSpeed: number;
}

/** The highest use of any joint's effort between two ticks. */
function highestUse(timed: TimedLeg, firstTick: number, lastTick: number, dynamics: Dynamics): EffortUse {
  const { from, to } = timed.leg;
  const inJoints = (ofProgress: number): number[] => to.map((value, j) => ofProgress * (value - from[j]));
  const [standing, cruising, actual] = [0, 1, 2].map(() => new Float64Array(dynamics.joints.length));
  const samples = EXTRA_SAMPLES + stepsBetween(timed.leg);
  const ticks = Array.from({ length: samples + 1 }, (_, k) => firstTick + ((lastTick - firstTick) * k) / samples);
  let highest = { share: 0, ofSpeed: 0 };
  for (const tick of [...ticks, ...knotsOf(timed).filter((tick) => tick > firstTick && tick < lastTick)]) {
    const progress = progressAt(timed, tick);
    const posture = postureBetween(from, to, progress.share);
    dynamics.holding(posture, standing);
    dynamics.moving(posture, inJoints(progress.speed), inJoints(progress.acceleration), actual);
    for (const [k, joint] of dynamics.joints.entries()) {
      const sign = Math.sign(actual[k] - standing[k]);
      const sharePerEffort = sign / (EFFORT_SHARE * spareEffort(joint, sign * standing[k]));
      const share = sharePerEffort * (actual[k] - standing[k]);
      if (!(share > highest.share)) continue;
      dynamics.moving(posture, inJoints(progress.speed), inJoints(0), cruising);
      highest = { share, ofSpeed: sharePerEffort * (cruising[k] - standing[k]) };
    }
  }
  return highest;
}

function stepsBetween({ from, to }: Pick<Leg, "from" | "to">): number {
  return Math.floor(to.reduce((sum, value, j) => sum + Math.abs(value - from[j]), 0) / STEP_RAD);
}
