// Measures how far a finished trajectory takes the tool from its path. This is part of the plan's final check.
//
// Being early or late along the path is no error, so each measurement is a search in one variable for the closest
// approach. The first pass holds a pose of the path and varies the time, which finds a corner that is cut. The second
// holds a posture of the trajectory and varies the place on the path, which finds a swerve away from it.
//
// All errors here are in tolerances, so up to 1 is allowed.
import { square } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";
import { measureMisfit, tolerance, toolError } from "./arm";
import { SPATIAL_SIZE, SpatialVector, newSpatialVector } from "./arrays";
import { forgetInterval, loadedInterval, moveArmTo, pointTimesS } from "./playback";
import { NO_ROW, POSE_SIZE, aimBetween, clampFraction, rowPoses, rowTimesS, stepLengthM } from "./track";

/** The step of a finite difference, as a share of the searched range. It must be small, yet well above rounding errors. */
const DIFFERENCE_STEP = 1e-4;

// A search that ends early only overestimates the error, so these four trade computation against a tighter figure.
const MAX_ITERATIONS = 12;
const MAX_STEP_HALVINGS = 5;
const NEGLIGIBLE_GAIN = 1e-4;
const BISECTIONS = 20;

/** An error below this gets no extra samples, and one that exceeds the largest so far by less gets no second search. */
const SLIGHT_ERROR = 0.03;

/**
 * The error may peak between two samples. So an interval is sampled `CLOSE_SAMPLES` times instead of twice if it shows an
 * error above this share of the largest so far. A lower share would sample more intervals closely.
 */
const SUSPECT_SHARE = 0.4;
const CLOSE_SAMPLES = 12;

@unmanaged
class LargestErrors {
  position: f64;
  rotation: f64;
}

/** JavaScript sets these before a measurement, which only raises them. */
export const largestErrors = new LargestErrors();

/** The error at the best value that the present search has found. */
export const bestError = newSpatialVector();
const trialError = newSpatialVector();
const firstSearchError = newSpatialVector();

/** For each interval between two points, 1 if it is to be sampled closely, and otherwise 0. */
const suspectIntervals = new List();

const enum Variable {
  /** The time on the trajectory, while `targetPose` is held. */
  Time,
  /** A row number with a fraction, while `currentPosture` is held. */
  PlaceOnPath,
}
let variable = Variable.Time;

/** Raises `largestErrors`. Returns the row near which the tolerance is first found to be exceeded, or -1. */
export function measurePathError(): i32 {
  forgetInterval();
  suspectIntervals.fill(pointTimesS.length, 0);
  const missedRow = findMissedRow();
  return missedRow != NO_ROW ? missedRow : findRowOfSwerve();
}

/** The place between the first two rows, from 0 to 1, that is closest to `currentPosture`. Its error is left in `bestError`. */
export function findClosestPlace(guess: f64): f64 {
  variable = Variable.PlaceOnPath;
  largestErrors.position = largestErrors.rotation = 0;
  return descendFrom(guess, 0, 1);
}

/** The first pass: the tool must come near each row's pose, and near the middle of each step that is not tiny. */
function findMissedRow(): i32 {
  variable = Variable.Time;
  const lastRow = rowTimesS.length - 1;
  for (let row = 0; row <= lastRow; row++) {
    const timeS = rowTimesS[row];
    const nextS = rowTimesS[min(lastRow, row + 1)];
    aimBetween(rowPoses, row, 0);
    if (!comesWithinTolerance(timeS, rowTimesS[max(0, row - 1)], nextS)) return row;
    if (row == lastRow || stepLengthM(rowPoses, row) <= 2 * tolerance.positionM) continue;
    aimBetween(rowPoses, row, 0.5);
    if (!comesWithinTolerance((timeS + nextS) / 2, timeS, nextS)) return row;
  }
  return NO_ROW;
}

/** The second pass: at samples of each interval, the tool must be near the step that is due then or one beside it. */
function findRowOfSwerve(): i32 {
  variable = Variable.PlaceOnPath;
  const lastRow = rowTimesS.length - 1;
  if (lastRow == 0) return NO_ROW;
  for (let interval = 0; interval < pointTimesS.length - 1; interval++) {
    // The first two samples are the start and the middle, and may themselves make the interval suspect. The others
    // alternate between its two halves.
    for (let sample = 0; sample < (suspectIntervals[interval] != 0 ? CLOSE_SAMPLES : 2); sample++) {
      const startOfHalf = sample % 2 == 0 ? 0.0 : 0.5;
      const fraction = startOfHalf + ((sample / 2) as f64) / CLOSE_SAMPLES;
      const timeS = pointTimesS[interval] + fraction * (pointTimesS[interval + 1] - pointTimesS[interval]);
      const row = rowTimesS.intervalAt(timeS);
      const duePlace = clampFraction((timeS - rowTimesS[row]) / (rowTimesS[row + 1] - rowTimesS[row])) + row;
      moveArmTo(timeS);
      if (!comesWithinTolerance(duePlace, max(0, row - 1), min(lastRow, row + 2))) return row;
    }
  }
  return NO_ROW;
}

/** Searches the variable's range for the least error, starting from a guess, and records that error. */
function comesWithinTolerance(guess: f64, low: f64, high: f64): bool {
  descendFrom(guess, low, high);
  // A descent gets stuck where the tool all but stands, as it does while the arm turns through a singularity. So a large
  // error is searched for again, from another start.
  if (high > low && (misfitOf(bestError) > 1 || exceedsLargestErrors(SLIGHT_ERROR))) {
    firstSearchError.copyFrom(bestError);
    descendFrom(bisectForClosest(low, high), low, high);
    if (misfitOf(firstSearchError) < misfitOf(bestError)) bestError.copyFrom(firstSearchError);
  }
  const position = bestError.linear.length;
  const rotation = bestError.angular.length;
  largestErrors.position = max(largestErrors.position, position);
  largestErrors.rotation = max(largestErrors.rotation, rotation);
  if (isSuspect(position, largestErrors.position) || isSuspect(rotation, largestErrors.rotation)) {
    suspectIntervals[loadedInterval] = 1;
  }
  return misfitOf(bestError) <= 1;
}

function isSuspect(error: f64, largest: f64): bool {
  return error > max(SLIGHT_ERROR, SUSPECT_SHARE * largest);
}

/** Finds the value at which the error is at right angles to its change over the whole range. Overwrites `bestError`. */
function bisectForClosest(low: f64, high: f64): f64 {
  const change = trialError;
  writeError(low, bestError);
  writeError(high, change);
  for (let axis = 0; axis < SPATIAL_SIZE; axis++) change[axis] = change[axis] - bestError[axis];
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = (low + high) / 2;
    writeError(middle, bestError);
    let errorAlongChange: f64 = 0;
    for (let axis = 0; axis < SPATIAL_SIZE; axis++) errorAlongChange += bestError[axis] * change[axis];
    if (errorAlongChange < 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/**
 * Takes Gauss-Newton steps from a value, and returns the value where they end, whose error is in `bestError`. It stops
 * as soon as that is within the largest errors so far, because a smaller one would change nothing.
 */
function descendFrom(value: f64, low: f64, high: f64): f64 {
  writeError(value, bestError);
  for (let iteration = 0; iteration < MAX_ITERATIONS && high > low && exceedsLargestErrors(0); iteration++) {
    let step = gaussNewtonStep(value, low, high);
    let gain: f64 = 0;
    for (let halvings = 0; halvings < MAX_STEP_HALVINGS; halvings++) {
      writeError(value + step, trialError);
      // A step may trade position against rotation, but not so far that either passes its tolerance.
      const isAllowed = misfitOf(trialError) <= max(1, misfitOf(bestError));
      gain = isAllowed ? lengthOf(bestError) - lengthOf(trialError) : 0;
      if (gain > 0) break;
      step /= 2;
    }
    if (gain <= 0) break;
    value += step;
    bestError.copyFrom(trialError);
    if (gain < NEGLIGIBLE_GAIN) break;
  }
  return value;
}

/** The step from `value`, whose error is `bestError`, to where the linearised error is least within the range. */
function gaussNewtonStep(value: f64, low: f64, high: f64): f64 {
  const towardsMiddle = (value - low < high - value ? DIFFERENCE_STEP : -DIFFERENCE_STEP) * (high - low);
  writeError(value + towardsMiddle, trialError);
  let errorAlongChange: f64 = 0;
  // The sum starts above zero, so that it can be divided by where the tool stands still.
  let squaredChange = 1e-18;
  for (let axis = 0; axis < SPATIAL_SIZE; axis++) {
    const change = trialError[axis] - bestError[axis];
    errorAlongChange += change * bestError[axis];
    squaredChange += square(change);
  }
  return min(high, max(low, value - (towardsMiddle * errorAlongChange) / squaredChange)) - value;
}

function exceedsLargestErrors(margin: f64): bool {
  return (
    bestError.linear.length > largestErrors.position + margin ||
    bestError.angular.length > largestErrors.rotation + margin
  );
}

/** Writes the tool's error for one value of the variable. */
function writeError(value: f64, error: SpatialVector): void {
  if (variable == Variable.Time) {
    moveArmTo(value);
  } else {
    const row = min(rowPoses.length / POSE_SIZE - 2, value as i32);
    aimBetween(rowPoses, row, value - row);
  }
  measureMisfit();
  for (let axis = 0; axis < SPATIAL_SIZE; axis++) {
    error[axis] = toolError[axis] / (axis < 3 ? tolerance.positionM : tolerance.rotationRad);
  }
}

function lengthOf(error: SpatialVector): f64 {
  return sqrt(square(error.linear.length) + square(error.angular.length));
}

function misfitOf(error: SpatialVector): f64 {
  return max(error.linear.length, error.angular.length);
}
