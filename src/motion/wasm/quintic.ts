// The quintic that ros2_control interpolates between two points of a trajectory. The kernel holds one at a time.
//
// It is kept in Bernstein form, because such a polynomial stays between its least and greatest coefficient. `../spline.ts`
// and `../bezier.ts` do the same in JavaScript. Both copies are needed: timing tries many quintics for each one that it
// keeps, and the final check of the limits must not rely on the code that it checks.
import { Chain } from "../../kinematics/wasm/exact/memory";
import { MAX_JOINTS } from "../../kinematics/wasm/memory";
import { lower, maxAcceleration, maxJerk, maxVelocity, upper } from "./arm";
import { Doubles, JointState, newDoubles } from "./arrays";

/** A quintic has this many coefficients, and each derivative has one fewer. */
const QUINTIC_SIZE = 6;

// The orders of the derivatives.
const POSITION = 0;
const VELOCITY = 1;
const ACCELERATION = 2;
const JERK = 3;
const ORDERS = 4;

/**
 * Room for rounding errors: a distance past a position limit, and a factor on the other limits. It is half of what
 * `../verify.ts` allows, so that what passes here passes there.
 */
const POSITION_SLACK = 5e-10;
const LIMIT_SLACK = 1 + 5e-5;

/** After this many halvings, a polynomial differs from its coefficients by less than a rounding error. */
const MAX_HALVINGS = 26;

const allCoefficients = newDoubles(MAX_JOINTS * ORDERS * QUINTIC_SIZE);
/** Room for one polynomial, and for one more at each depth of halving. */
const halvingStack = newDoubles((MAX_HALVINGS + 1) * QUINTIC_SIZE);

function coefficientsOf(j: i32, order: i32): Doubles {
  return allCoefficients.skip((ORDERS * j + order) * QUINTIC_SIZE);
}

/** Makes the quintic the one that leads from one state to another in `durationS`. */
export function setQuintic(from: JointState, to: JointState, durationS: f64): void {
  const perSecond = 1 / durationS;
  for (let j = 0; j < Chain.dof; j++) {
    const q = coefficientsOf(j, POSITION);
    const v = coefficientsOf(j, VELOCITY);
    const a = coefficientsOf(j, ACCELERATION);
    const jerk = coefficientsOf(j, JERK);
    // The end states fix four of the velocity's coefficients. The middle one makes their mean the mean velocity.
    v[0] = from.velocities[j];
    v[1] = v[0] + from.accelerations[j] * durationS * 0.25;
    v[4] = to.velocities[j];
    v[3] = v[4] - to.accelerations[j] * durationS * 0.25;
    v[2] = 5 * (to.positions[j] - from.positions[j]) * perSecond - v[0] - v[1] - v[3] - v[4];
    for (let i = 0; i < 4; i++) a[i] = 4 * (v[i + 1] - v[i]) * perSecond;
    for (let i = 0; i < 3; i++) jerk[i] = 3 * (a[i + 1] - a[i]) * perSecond;
    // The position is integrated from both ends, which keeps both exact.
    q[0] = from.positions[j];
    q[5] = to.positions[j];
    for (let i = 0; i < 2; i++) {
      q[i + 1] = q[i] + v[i] * durationS * 0.2;
      q[4 - i] = q[5 - i] - v[4 - i] * durationS * 0.2;
    }
  }
}

/** `t` is the fraction of the quintic's duration, from 0 to 1. */
export function writeQuinticPositions(t: f64, positions: Doubles): void {
  const u = 1 - t;
  for (let j = 0; j < Chain.dof; j++) {
    const q = coefficientsOf(j, POSITION);
    const firstThreeTerms = u * u * u * (u * (u * q[0] + 5 * t * q[1]) + 10 * t * t * q[2]);
    const lastThreeTerms = t * t * t * (t * (t * q[5] + 5 * u * q[4]) + 10 * u * u * q[3]);
    positions[j] = firstThreeTerms + lastThreeTerms;
  }
}

export function writeQuinticVelocities(t: f64, velocities: Doubles): void {
  const u = 1 - t;
  for (let j = 0; j < Chain.dof; j++) {
    const v = coefficientsOf(j, VELOCITY);
    const outerTerms = u * u * u * (u * v[0] + 4 * t * v[1]) + t * t * t * (t * v[4] + 4 * u * v[3]);
    velocities[j] = outerTerms + 6 * u * u * t * t * v[2];
  }
}

/** Whether every joint keeps its limits of position, speed, acceleration and jerk on the whole quintic. */
export function quinticKeepsLimits(): bool {
  for (let j = 0; j < Chain.dof; j++) {
    if (!keepsMagnitude(j, ACCELERATION, maxAcceleration[j])) return false;
    if (!keepsMagnitude(j, VELOCITY, maxVelocity[j])) return false;
    if (maxJerk.length > 0 && !keepsMagnitude(j, JERK, maxJerk[j])) return false;
    if (!keepsRange(j, POSITION, lower[j] - POSITION_SLACK, upper[j] + POSITION_SLACK)) return false;
  }
  return true;
}

function keepsMagnitude(j: i32, order: i32, limit: f64): bool {
  return keepsRange(j, order, -LIMIT_SLACK * limit, LIMIT_SLACK * limit);
}

function keepsRange(j: i32, order: i32, low: f64, high: f64): bool {
  const size = QUINTIC_SIZE - order;
  const coefficients = coefficientsOf(j, order);
  // Nearly always all the coefficients are in the range, and need not be copied.
  let inside = 0;
  while (inside < size && coefficients[inside] >= low && coefficients[inside] <= high) inside++;
  if (inside == size) return true;
  for (let i = 0; i < size; i++) halvingStack[i] = coefficients[i];
  return staysBetween(halvingStack, size, low, high, 0);
}

/**
 * Whether a polynomial on the halving stack stays in a range. It does if all its coefficients do. It does not if the first
 * or last is outside, since those are its values at the ends. Otherwise each half is tested, whose coefficients lie four
 * times closer to it.
 */
function staysBetween(coefficients: Doubles, size: i32, low: f64, high: f64, halvings: i32): bool {
  let areAllInside = true;
  for (let i = 0; i < size; i++) {
    if (coefficients[i] >= low && coefficients[i] <= high) continue;
    if (i == 0 || i == size - 1) return false;
    areAllInside = false;
  }
  if (areAllInside || halvings == MAX_HALVINGS) return areAllInside;
  // De Casteljau's method puts the first half into the next slot of the stack, and leaves the second half in place.
  const firstHalf = coefficients.skip(QUINTIC_SIZE);
  for (let done = 0; done < size; done++) {
    firstHalf[done] = coefficients[0];
    for (let i = 0; i < size - done - 1; i++) coefficients[i] = (coefficients[i] + coefficients[i + 1]) * 0.5;
  }
  return (
    staysBetween(firstHalf, size, low, high, halvings + 1) && staysBetween(coefficients, size, low, high, halvings + 1)
  );
}
