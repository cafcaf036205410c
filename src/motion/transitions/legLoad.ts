// What a payload means for free motion: postures that the arm cannot hold, and legs that it must take more gently.
import type { Contact } from "../../collision/checker.js";
import type { Dynamics } from "../../dynamics/dynamics.js";
import { overloadAt, spareEffort } from "../../dynamics/holding.js";
import type { MotionChecker } from "../splineContact.js";
import { TICK_S, knotsOf, progressAt, schedule, type Leg, type TimedLeg } from "./leg.js";
import { postureBetween } from "./routeSpace.js";

/** Postures are sampled this far apart, summed over the joints. Gravity's torque rises by 0.2% at most between two. */
const STEP_RAD = 0.1;

/** A ramp or a cruise has this many samples more. */
const SAMPLES = 24;

/** The share that a leg may use of the effort that standing still leaves. The rest covers the gaps between samples. */
const EFFORT_SHARE = 0.98;
const MAX_ROUNDS = 40;

/** Bars the postures that the arm cannot hold, as if they were obstacles. */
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

/** The leg with its start, its top speed and its stop each lowered as far as the efforts there demand. */
export function withinEfforts(leg: Leg, dynamics: Dynamics): Leg {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const [timed] = schedule([leg]);
    const { rise, fall, endTick, topRate } = timed;
    const ticks = [0, rise.ticks, endTick - fall.ticks, endTick];
    const [rising, cruising, falling] = [0, 1, 2].map((part) =>
      worstUse(timed, ticks[part], ticks[part + 1], dynamics),
    );
    const over = [rising, cruising, falling].filter(({ share }) => share > 1);
    if (over.length === 0) break;
    const eased = (most: number, { ticks, jerkTicks }: typeof rise, { share }: Use): number =>
      share > 1 ? topRate / ((ticks - jerkTicks) * TICK_S) / share : most;
    const bySpeed = over.filter(({ share, ofSpeed }) => ofSpeed > share / 2).map(({ share }) => share);
    leg = {
      ...leg,
      maxRise: eased(leg.maxRise, rise, rising),
      maxFall: eased(leg.maxFall, fall, falling),
      maxRate: bySpeed.length > 0 ? topRate / Math.sqrt(Math.max(...bySpeed)) : leg.maxRate,
    };
  }
  return leg;
}

/** A share of the effort that motion may use, and how much of that is due to speed alone. */
interface Use {
  share: number;
  ofSpeed: number;
}

function worstUse(timed: TimedLeg, firstTick: number, lastTick: number, dynamics: Dynamics): Use {
  const { from, to } = timed.leg;
  const times = (factor: number): number[] => to.map((value, j) => factor * (value - from[j]));
  const [held, steady, whole] = [0, 1, 2].map(() => new Float64Array(dynamics.joints.length));
  const samples = SAMPLES + stepsBetween(timed.leg);
  const ticks = Array.from({ length: samples + 1 }, (_, k) => firstTick + ((lastTick - firstTick) * k) / samples);
  const worst = { share: 0, ofSpeed: 0 };
  for (const tick of [...ticks, ...knotsOf(timed).filter((tick) => tick > firstTick && tick < lastTick)]) {
    const [progress, rate, change] = progressAt(timed, tick);
    const posture = postureBetween(from, to, progress);
    dynamics.holding(posture, held);
    dynamics.moving(posture, times(rate), times(change), whole);
    for (const [k, joint] of dynamics.joints.entries()) {
      const sign = Math.sign(whole[k] - held[k]);
      const perEffort = sign / (EFFORT_SHARE * spareEffort(joint, sign * held[k]));
      const share = perEffort * (whole[k] - held[k]);
      if (!(share > worst.share)) continue;
      dynamics.moving(posture, times(rate), times(0), steady);
      Object.assign(worst, { share, ofSpeed: perEffort * (steady[k] - held[k]) });
    }
  }
  return worst;
}

function stepsBetween({ from, to }: Pick<Leg, "from" | "to">): number {
  return Math.floor(to.reduce((sum, value, j) => sum + Math.abs(value - from[j]), 0) / STEP_RAD);
}
