// The speeds that the acceleration and effort limits allow on one step of the grid of `speedProfile.ts`.
//
// Let x be the squared rate (ds/dt)^2, which changes linearly over a step from x0 to x1. With ' for d/ds, a joint's
// acceleration is q'' x + q' x' / 2. A step lies within one span of the curve, so that is a quadratic in s. Each of its
// three Bernstein coefficients has the form a x0 + b x1, and a polynomial stays between its coefficients. Bounding them
// therefore bounds the acceleration on the whole step, and not only at its ends.
//
// An effort is no polynomial. It is approximated by the quadratic through its values at the step's ends and middle.
import { Chain, greater, lesser } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";
import { maxAcceleration } from "./arm";
import { copyJointValues, newJointValues } from "./arrays";
import { evaluateCurve, firstDerivative, secondDerivative } from "./curve";
import { writeEffortConstraints } from "./host";

/** One effort limit at one place on the curve, as `ofX x + ofSlope x' <= 1`. See `../timing/effortConstraints.ts`. */
@unmanaged
class EffortConstraint {
  ofX: f64;
  ofSlope: f64;
}

/** The magnitudes of the two factors in a constraint on x0 and x1. */
@unmanaged
class Constraint {
  ofStart: f64;
  ofEnd: f64;
}

/** The number of doubles in either kind of constraint. */
const CONSTRAINT_SIZE = 2;

/** JavaScript writes the effort constraints at a step's start, middle and end here. It is empty without a payload. */
export const effortConstraints = new List();
const START_SLOT = 0;
const MIDDLE_SLOT = 1;
const END_SLOT = 2;
const SLOTS = 3;

// The constraints of the step that was last loaded.
/** `ofStart x0 - ofEnd x1 <= 1`: the arm cannot brake harder than this. */
const brakingConstraints = new List();
/** `ofEnd x1 - ofStart x0 <= 1`: the arm cannot speed up harder than this. */
const speedingConstraints = new List();
/** Neither x0 nor x1 may exceed the inverse of this. It is at least 1, because the rate is at most 1. */
let inverseCeiling: f64 = 1;

let accelerationShare: f64 = 1;
const firstDerivativeAtStart = newJointValues();
const secondDerivativeAtStart = newJointValues();

/** Sets the share of the acceleration limits that the constraints allow. */
export function setAccelerationShare(share: f64): void {
  accelerationShare = share;
}

/** Collects the constraints of the step between two values of s, for `highestAtStart` and `highestAtEnd`. */
export function loadStep(start: f64, end: f64): void {
  inverseCeiling = 1;
  brakingConstraints.length = speedingConstraints.length = 0;
  addAccelerationConstraints(start, end);
  if (effortConstraints.length > 0) addEffortConstraints(start, end);
}

/** The highest x1 that the arm can reach from `x0`, up to `maxX1`. */
export function highestAtEnd(x0: f64, maxX1: f64): f64 {
  let x1 = lesser(maxX1, 1 / inverseCeiling);
  for (let i = 0; i < countOf(speedingConstraints); i++) {
    const speeding = constraintOf(speedingConstraints, i);
    x1 = lesser(x1, (1 + speeding.ofStart * x0) / speeding.ofEnd);
  }
  return x1;
}

/** The highest x0 from which the arm can end the step at `maxX1` or below. */
export function highestAtStart(maxX1: f64): f64 {
  let x0 = 1 / inverseCeiling;
  const x1 = lesser(maxX1, x0);
  for (let i = 0; i < countOf(brakingConstraints); i++) {
    x0 = lesser(x0, highestToBrakeFrom(constraintOf(brakingConstraints, i), x1));
  }
  // From that x0, one joint may be unable to brake down to the highest x1 that another joint can reach. Then x0 must be
  // lowered to where the lines of those two constraints cross.
  const firstX0 = x0;
  const reachableX1 = highestAtEnd(firstX0, x1);
  for (let i = 0; i < countOf(brakingConstraints); i++) {
    const braking = constraintOf(brakingConstraints, i);
    // A constraint without a conflict at this x0 has none at a lower one. Skipping it saves about a sixth of timing's work.
    if (firstX0 <= highestToBrakeFrom(braking, reachableX1)) continue;
    for (let k = 0; k < countOf(speedingConstraints); k++) {
      const speeding = constraintOf(speedingConstraints, k);
      const determinant = braking.ofStart * speeding.ofEnd - speeding.ofStart * braking.ofEnd;
      const sumOfEnds = braking.ofEnd + speeding.ofEnd;
      if (determinant * x0 > sumOfEnds) x0 = sumOfEnds / determinant;
    }
  }
  return x0;
}

function highestToBrakeFrom(braking: Constraint, x1: f64): f64 {
  return (1 + braking.ofEnd * x1) / braking.ofStart;
}

function countOf(constraints: List): i32 {
  return constraints.length / CONSTRAINT_SIZE;
}

function constraintOf(constraints: List, index: i32): Constraint {
  return changetype<Constraint>(constraints.addressOf(CONSTRAINT_SIZE * index));
}

function effortConstraintOf(slot: i32, index: i32): EffortConstraint {
  const perSlot = countOf(effortConstraints) / SLOTS;
  return changetype<EffortConstraint>(effortConstraints.addressOf(CONSTRAINT_SIZE * (slot * perSlot + index)));
}

function addAccelerationConstraints(start: f64, end: f64): void {
  evaluateCurve(start);
  copyJointValues(firstDerivative, firstDerivativeAtStart);
  copyJointValues(secondDerivative, secondDerivativeAtStart);
  evaluateCurve(end);
  const perTwoLengths = 1 / (2 * (end - start));
  for (let j = 0; j < Chain.dof; j++) {
    const perLimit = 1 / (accelerationShare * maxAcceleration[j]);
    // The term q'' x, as factors of x at the two ends.
    const curvatureAtStart = secondDerivativeAtStart[j] * perLimit;
    const curvatureAtEnd = secondDerivative[j] * perLimit;
    // The three Bernstein coefficients of the term q' x' / 2, as factors of x1 - x0.
    const changeAtStart = firstDerivativeAtStart[j] * perTwoLengths * perLimit;
    const changeInMiddle = changeAtStart + curvatureAtStart * 0.25;
    const changeAtEnd = firstDerivative[j] * perTwoLengths * perLimit;
    inline.always(addWithBothSigns(curvatureAtStart - changeAtStart, changeAtStart));
    inline.always(addWithBothSigns(curvatureAtEnd * 0.5 - changeInMiddle, curvatureAtStart * 0.5 + changeInMiddle));
    inline.always(addWithBothSigns(-changeAtEnd, curvatureAtEnd + changeAtEnd));
  }
}

function addEffortConstraints(start: f64, end: f64): void {
  writeEffortConstraints(start, START_SLOT);
  writeEffortConstraints((start + end) / 2, MIDDLE_SLOT);
  writeEffortConstraints(end, END_SLOT);
  const perLength = 1 / (end - start);
  for (let i = 0; i < countOf(effortConstraints) / SLOTS; i++) {
    const atStart = effortConstraintOf(START_SLOT, i);
    const inMiddle = effortConstraintOf(MIDDLE_SLOT, i);
    const atEnd = effortConstraintOf(END_SLOT, i);
    // A quadratic's middle Bernstein coefficient is twice its value in the middle, less the mean of those at its ends.
    const changeAtStart = atStart.ofSlope * perLength;
    const changeAtEnd = atEnd.ofSlope * perLength;
    const changeInMiddle = 2 * inMiddle.ofSlope * perLength - (changeAtStart + changeAtEnd) / 2;
    addConstraint(atStart.ofX - changeAtStart, changeAtStart);
    addConstraint(inMiddle.ofX - atStart.ofX / 2 - changeInMiddle, inMiddle.ofX - atEnd.ofX / 2 + changeInMiddle);
    addConstraint(-changeAtEnd, atEnd.ofX + changeAtEnd);
  }
}

/** Adds |a x0 + b x1| <= 1. */
function addWithBothSigns(a: f64, b: f64): void {
  const ofStart = abs(a);
  const ofEnd = abs(b);
  if (ofStart + ofEnd <= 1) return;
  // This is `addConstraint` for both signs at once, which halves the time that it takes.
  if (a * b >= 0) {
    inverseCeiling = greater(inverseCeiling, ofStart + ofEnd);
    return;
  }
  if (ofStart > 1) brakingConstraints.pushTwo(ofStart, ofEnd);
  if (ofEnd > 1) speedingConstraints.pushTwo(ofStart, ofEnd);
}

/** Adds a x0 + b x1 <= 1, unless it holds for all x0 and x1 from 0 to 1. */
function addConstraint(a: f64, b: f64): void {
  if (a >= 0 && b >= 0) {
    // Here speed at one end would cost speed at the other, and taking all of it at the start would bring the arm to a
    // halt at the end. So both ends get the same ceiling.
    inverseCeiling = greater(inverseCeiling, a + b);
  } else if (a > 1) {
    brakingConstraints.pushTwo(a, -b);
  } else if (b > 1) {
    speedingConstraints.pushTwo(-a, b);
  }
}
