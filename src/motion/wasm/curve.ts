// The smooth joint curve q(s): a cubic B-spline with the same parameter and the same ends as the polyline.
//
// Each control point is the mean of the polyline over a window around its Greville abscissa, which is the mean of its
// three knots (Schoenberg's variation-diminishing spline). Such a curve never overshoots the polyline and is nowhere
// steeper than it. So it keeps the position and speed limits that the polyline keeps, without any further check.
import { Chain, square } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";
import { Doubles, addTimes, doublesAt, newJointValues } from "./arrays";
import { vertexParameters, vertexPosture, writePolylinePosture } from "./polyline";

/**
 * How often `chooseWindows` averages the variances. Each pass spreads a change in the knots' spacing over one more control
 * point, which makes the acceleration smoother, but widens the windows and so calls for more knots.
 */
const AVERAGING_PASSES = 4;

// `evaluateCurve` writes the posture and its first three derivatives with respect to s here.
export const curvePosition = newJointValues();
export const firstDerivative = newJointValues();
export const secondDerivative = newJointValues();
export const thirdDerivative = newJointValues();

/** Values of s that rise strictly from 0 to the end of the polyline. A "span" lies between two of them. */
export const knots = new List();

/**
 * For each knot, the joints' positions, their first derivatives and their second ones. The curve is evaluated for two
 * joints at a time, so for an odd number of joints each of the three has an extra zero.
 */
const knotStates = new List();
const POSITION = 0;
const FIRST_DERIVATIVE = 1;
const SECOND_DERIVATIVE = 2;
const ORDERS = 3;

// There are two more control points than knots. These lists have an entry for each.
const controlPoints = new List();
const windowCentres = new List();
const windowWidths = new List();
/** How widely a control point's basis function is spread over s, as a variance. */
const basisVariances = new List();
/** The same variance with that of the window added. */
const totalVariances = new List();

/** Builds the curve on the present `knots`. */
export function buildCurve(): void {
  chooseWindows();
  controlPoints.resize(windowCentres.length * Chain.dof);
  for (let i = 0; i < windowCentres.length; i++) writeMeanPosture(windowCentres[i], windowWidths[i], controlPoint(i));
  knotStates.fill(ORDERS * evenDof() * knots.length, 0);
  for (let i = 0; i < knots.length; i++) writeKnotStates(i);
}

/** Writes `curvePosition` and the three derivatives. */
export function evaluateCurve(s: f64): void {
  const span = knots.intervalAt(s);
  const offset = s - knots[span];
  const perLength = f64x2.splat(1 / (knots[span + 1] - knots[span]));
  const positions = atKnot(span, POSITION);
  const firsts = atKnot(span, FIRST_DERIVATIVE);
  const seconds = atKnot(span, SECOND_DERIVATIVE);
  const nextSeconds = atKnot(span + 1, SECOND_DERIVATIVE);
  const halfSquare = square(offset) * 0.5;
  const sixthOfCube = halfSquare * offset * (1.0 / 3);
  for (let j = 0; j < Chain.dof; j += 2) {
    // On a span the curve is a cubic, so its Taylor series from the span's start is exact.
    const first = firsts.pair(j);
    const second = seconds.pair(j);
    const third = f64x2.mul(f64x2.sub(nextSeconds.pair(j), second), perLength);
    const rise = addTimes(addTimes(f64x2.mul(f64x2.splat(sixthOfCube), third), halfSquare, second), offset, first);
    curvePosition.setPair(j, f64x2.add(positions.pair(j), rise));
    firstDerivative.setPair(j, addTimes(addTimes(first, offset, second), halfSquare, third));
    secondDerivative.setPair(j, addTimes(second, offset, third));
    thirdDerivative.setPair(j, third);
  }
}

/** The first and last knot count as repeated, which makes the curve start and end on a control point. */
function knot(index: i32): f64 {
  return knots[min(knots.length - 1, max(0, index))];
}

function controlPoint(index: i32): Doubles {
  return doublesAt(controlPoints.addressOf(index * Chain.dof));
}

function evenDof(): i32 {
  return (Chain.dof + 1) & ~1;
}

/** The joints' positions, or one of their derivatives, at a knot. */
function atKnot(index: i32, order: i32): Doubles {
  return doublesAt(knotStates.addressOf((ORDERS * index + order) * evenDof()));
}

/** The curve at knot `i` depends on the control points `i` to `i + 2`. */
function writeKnotStates(i: i32): void {
  const before = knots[i] - knot(i - 1);
  const after = knot(i + 1) - knots[i];
  const perBoth = 1 / (before + after);
  // The inverse distances between the Greville abscissas of those three control points.
  const perDistanceIn = 3 / (knot(i + 1) - knot(i - 2));
  const perDistanceOut = 3 / (knot(i + 2) - knot(i - 1));
  for (let j = 0; j < Chain.dof; j++) {
    const middle = controlPoint(i + 1)[j];
    const slopeIn = (middle - controlPoint(i)[j]) * perDistanceIn;
    const slopeOut = (controlPoint(i + 2)[j] - middle) * perDistanceOut;
    atKnot(i, POSITION)[j] = middle + (slopeOut * square(before) - slopeIn * square(after)) * perBoth * (1.0 / 3);
    atKnot(i, FIRST_DERIVATIVE)[j] = (slopeIn * after + slopeOut * before) * perBoth;
    atKnot(i, SECOND_DERIVATIVE)[j] = 2 * (slopeOut - slopeIn) * perBoth;
  }
}

/**
 * Chooses the window over which each control point averages the polyline.
 *
 * In a bend, the curve lies inside the polyline by an amount that is proportional to the total variance of basis function
 * and window. Halving a span changes the basis functions' variance abruptly, and that alone would put a ripple into the
 * acceleration. So the windows are made just wide enough for the total to change gradually.
 */
function chooseWindows(): void {
  const count = knots.length + 2;
  windowCentres.resize(count);
  basisVariances.resize(count);
  totalVariances.resize(count);
  for (let i = 0; i < count; i++) {
    const before = knot(i - 1) - knot(i - 2);
    const after = knot(i) - knot(i - 1);
    windowCentres[i] = (knot(i - 2) + knot(i - 1) + knot(i)) / 3;
    basisVariances[i] = (square(before) + before * after + square(after)) / 9;
    // A window of width w has the variance w^2 / 12. It starts as wide as the shorter span beside its centre.
    totalVariances[i] = basisVariances[i] + square(min(before, after)) / 12;
  }
  for (let pass = 0; pass < AVERAGING_PASSES; pass++) {
    let previous = totalVariances[1];
    for (let i = 2; i < count - 2; i++) {
      const share = (windowCentres[i] - windowCentres[i - 1]) / (windowCentres[i + 1] - windowCentres[i - 1]);
      const betweenNeighbours = previous + share * (totalVariances[i + 1] - previous);
      previous = totalVariances[i];
      totalVariances[i] = max(basisVariances[i], (previous + betweenNeighbours) / 2);
    }
  }
  // Neither edge of a window may lie before that edge of the previous one, or the curve could be steeper than the
  // polyline. The first and last window have no width, so that the curve has the polyline's ends.
  windowWidths.fill(count, 0);
  for (let i = 1; i < count - 1; i++) {
    const wanted = sqrt(12 * (totalVariances[i] - basisVariances[i]));
    windowWidths[i] = min(wanted, windowWidths[i - 1] + 2 * (windowCentres[i] - windowCentres[i - 1]));
  }
  for (let i = count - 2; i > 0; i--) {
    windowWidths[i] = min(windowWidths[i], windowWidths[i + 1] + 2 * (windowCentres[i + 1] - windowCentres[i]));
  }
}

/** Writes the polyline's mean posture over a window of s. */
function writeMeanPosture(centre: f64, width: f64, mean: Doubles): void {
  const start = centre - width / 2;
  const end = centre + width / 2;
  if (!(end > start)) {
    writePolylinePosture(centre, mean);
    return;
  }
  for (let j = 0; j < Chain.dof; j++) mean[j] = 0;
  let totalLength: f64 = 0;
  const steps = vertexParameters.length - 1;
  for (let step = vertexParameters.intervalAt(start); step < steps && vertexParameters[step] < end; step++) {
    // The part of this step that lies in the window is straight, so its mean is its middle.
    const stepStart = vertexParameters[step];
    const stepEnd = vertexParameters[step + 1];
    const partStart = max(start, stepStart);
    const length = min(end, stepEnd) - partStart;
    const middle = (partStart - stepStart + length / 2) / (stepEnd - stepStart);
    const from = vertexPosture(step);
    const to = vertexPosture(step + 1);
    for (let j = 0; j < Chain.dof; j++) mean[j] = mean[j] + length * (from[j] + middle * (to[j] - from[j]));
    totalLength += length;
  }
  for (let j = 0; j < Chain.dof; j++) mean[j] = mean[j] / totalLength;
}
