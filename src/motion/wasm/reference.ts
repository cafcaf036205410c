// Step 4 of timing: filters the motion q(s(t)) with a moving average. The result is called the reference motion.
//
// The acceleration of q(s(t)) jumps, and a quintic across a jump overshoots. So the motion is sampled once per "tick", a
// few milliseconds, and the samples become the control points of a uniform cubic B-spline. That spline's acceleration is
// continuous. Its position, velocity and acceleration are weighted means of the unfiltered ones, so it keeps every limit
// that they keep. And it is a cubic from one tick to the next, which a quintic over one tick reproduces exactly.
import { Chain, square } from "../../kinematics/wasm/exact/memory";
import { maxJerk } from "./arm";
import { JointState, copyJointValues, newJointValues } from "./arrays";
import { curvePosition, evaluateCurve } from "./curve";
import { jerkLimitedParameterAt, jerkLimitedRate, jerkLimitedTimeAtS } from "./host";
import { profileParameterAt, profileRate, profileTimeAtS } from "./speedProfile";

export let tickS: f64 = 0;
/** The arm is at rest on tick 0 and on this one. Ticks are whole numbers, kept in doubles because they may exceed 32 bits. */
export let lastTick: f64 = 0;

const previousSample = newJointValues();
const ownSample = newJointValues();

export function setTicks(seconds: f64, last: f64): void {
  tickS = seconds;
  lastTick = last;
}

/** The s that the reference passes at a time. The average looks one tick ahead, so the speed profile starts a tick late. */
export function referenceParameterAt(timeS: f64): f64 {
  return unfilteredParameterAt(timeS - tickS);
}

/** The rate at the time that was last given to `referenceParameterAt`. */
export function referenceRate(): f64 {
  return hasJerkLimits() ? jerkLimitedRate() : profileRate();
}

export function referenceTimeAtS(s: f64): f64 {
  return (hasJerkLimits() ? jerkLimitedTimeAtS(s) : profileTimeAtS(s)) + tickS;
}

export function writeReferenceState(tick: f64, state: JointState): void {
  sampleCurve(tick - 1);
  copyJointValues(curvePosition, previousSample);
  sampleCurve(tick);
  copyJointValues(curvePosition, ownSample);
  sampleCurve(tick + 1);
  const nextSample = curvePosition;
  for (let j = 0; j < Chain.dof; j++) {
    const secondDifference = nextSample[j] - ownSample[j] - (ownSample[j] - previousSample[j]);
    state.positions[j] = ownSample[j] + secondDifference / 6;
    state.velocities[j] = (nextSample[j] - previousSample[j]) / (2 * tickS);
    state.accelerations[j] = secondDifference / square(tickS);
  }
}

/** With jerk limits, the speed profile is the one that JavaScript holds. */
function hasJerkLimits(): bool {
  return maxJerk.length > 0;
}

function unfilteredParameterAt(timeS: f64): f64 {
  return hasJerkLimits() ? jerkLimitedParameterAt(timeS) : profileParameterAt(timeS);
}

/** Evaluates the curve at a tick's control point. The last three are exactly the curve's end, so the arm ends at rest. */
function sampleCurve(tick: f64): void {
  evaluateCurve(unfilteredParameterAt(tick >= lastTick - 1 ? Infinity : (tick - 1) * tickS));
}
