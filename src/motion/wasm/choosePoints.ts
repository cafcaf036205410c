// Step 5 of timing: chooses the points of the trajectory. Each point is the reference motion's state at some tick.
//
// The controller joins two points by a quintic, which only approximates the reference unless they are one tick apart.
// From each point, a search finds a long interval whose quintic follows the reference closely at a few samples. That
// interval is then checked thoroughly against the limits, the path and the obstacles, and shortened until it passes.
// If even a single tick does not pass, the reference itself is at fault, and that is reported to JavaScript.
import { Chain } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";
import { radPerUnit, tolerance } from "./arm";
import { jointStateSize, newJointState, newJointValues } from "./arrays";
import { curvePosition, evaluateCurve } from "./curve";
import { checkpoint, intervalCollides, intervalOverloads, reportFault } from "./host";
import { forgetVertices, lineariseAt, seemsOnPath } from "./linearModel";
import { isOnPath, rowAt, rowVertices, toolDistanceAtM, vertexDistancesM, vertexParameters } from "./polyline";
import { quinticKeepsLimits, setQuintic, writeQuinticPositions, writeQuinticVelocities } from "./quintic";
import { lastTick, referenceParameterAt, referenceTimeAtS, setTicks, tickS, writeReferenceState } from "./reference";
import { effortConstraints } from "./stepConstraints";
import { SAMPLES, recordToolSpeeds, toolSpeedsMatch } from "./toolSpeed";

// Shares of the tolerance that the polyline leaves unused. Larger shares give fewer points, but leave less for the error
// between the samples, which the plan's final check would find.
/** The search aims lower than the check demands, so that its interval seldom has to be shortened. */
const SEARCH_TOLERANCE_SHARE = 0.65;
const CHECK_TOLERANCE_SHARE = 0.8;
/** A single tick cannot be shortened, and its samples lie close together. */
const SINGLE_TICK_TOLERANCE_SHARE = 0.95;

/**
 * A quintic takes no joint farther than this from the reference, even where the tool would not notice. More would give
 * fewer points, but would take the links away from where the search found them free of collision.
 */
const MAX_DEVIATION_RAD = 0.01;

/** The tool moves at most this far between two points, so that programs which sample each interval a few times can follow. */
const MAX_INTERVAL_M = 0.15;

/** The first search starts from this length. Each later one starts from the length of the interval before it. */
const FIRST_GUESS_TICKS = 8;

/** An interval that fails the check is cut to this share. A larger share keeps it longer, but takes more checks. */
const SHORTENING = 0.7;

/** The states at the two ends of the interval that is being tried. JavaScript reads them to check efforts and collisions. */
export const intervalStart = newJointState();
export const intervalEnd = newJointState();

/** Each point after the first, as its time followed by its `JointState`. They are useless if a fault was reported. */
export const points = new List();
/** The time at which each row of the track is passed. */
export const rowPassTimesS = new List();

const enum CheckResult {
  Passes,
  ExceedsLimit,
  LeavesPath,
  Collides,
}

/** The tick of the last chosen point, at which the next interval starts. */
let startTick: f64 = 0;

const samplePositions = newJointValues();
const sampleVelocities = newJointValues();

/** Fills `points` and `rowPassTimesS`, for a reference motion of `totalTicks` ticks that each last `secondsPerTick`. */
export function choosePoints(secondsPerTick: f64, totalTicks: f64): void {
  setTicks(secondsPerTick, totalTicks);
  forgetVertices();
  points.length = rowPassTimesS.length = 0;
  startTick = 0;
  writeReferenceState(startTick, intervalStart);
  let ticks: f64 = FIRST_GUESS_TICKS;
  while (startTick < lastTick) {
    ticks = chooseInterval(ticks);
    startTick += ticks;
    intervalStart.copyFrom(intervalEnd);
    points.push(timeAfterS(0));
    points.append(changetype<usize>(intervalEnd), jointStateSize());
  }
  for (let row = 0; row < rowVertices.length; row++) {
    rowPassTimesS.push(referenceTimeAtS(vertexParameters[rowVertices[row] as i32]));
  }
}

/** Returns the length of the next interval in ticks, and leaves its last state in `intervalEnd`. */
function chooseInterval(guessedTicks: f64): f64 {
  const s = referenceParameterAt(timeAfterS(0));
  checkpoint(s / vertexParameters.last);
  let ticks = searchLongInterval(guessedTicks);
  let result = checkInterval(ticks);
  while (result != CheckResult.Passes && ticks > 1) {
    ticks = floor(SHORTENING * ticks);
    result = checkInterval(ticks);
  }
  if (result == CheckResult.Passes) return ticks;

  // This attempt has failed. It goes on from the polyline's next vertex, so that the next attempt knows of all the faults.
  reportFault(s, rowAt(s), ticks * tickS, result == CheckResult.LeavesPath);
  const nextVertexS = referenceTimeAtS(vertexParameters[vertexParameters.intervalAt(s) + 1]);
  ticks = max(1, ceil(nextVertexS / tickS) - startTick);
  loadInterval(ticks);
  return ticks;
}

/**
 * About the most ticks over which a quintic follows the reference, and at least 1. It doubles the guess until that fails,
 * and then bisects until it is within a sixth of the answer.
 */
function searchLongInterval(guessedTicks: f64): f64 {
  const ticksLeft = lastTick - startTick;
  let longestGood: f64 = 1;
  let shortestBad = ticksLeft + 1;
  let ticks = min(ticksLeft, max(2, guessedTicks));
  while (ticks > longestGood && ticks < shortestBad) {
    if (followsReference(ticks)) longestGood = ticks;
    else shortestBad = ticks;

    if (shortestBad > ticksLeft) ticks = min(ticksLeft, 2 * longestGood);
    else if (6 * shortestBad <= 7 * longestGood) break;
    else ticks = floor((longestGood + shortestBad) / 2);
  }
  return longestGood;
}

/** The search's test: the quintic keeps the limits, and has the reference's posture and tool speed at a few samples. */
function followsReference(ticks: f64): bool {
  const startM = toolDistanceAtM(referenceParameterAt(timeAfterS(0)));
  const endM = toolDistanceAtM(referenceParameterAt(timeAfterS(ticks)));
  if (endM - startM > MAX_INTERVAL_M) return false;
  loadInterval(ticks);
  if (!keepsLimits(ticks)) return false;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const fraction = ((sample as f64) + 0.5) / SAMPLES;
    const s = referenceParameterAt(timeAfterS(fraction * ticks));
    evaluateCurve(s);
    writeQuinticPositions(fraction, samplePositions);
    for (let j = 0; j < Chain.dof; j++) {
      if (abs(samplePositions[j] - curvePosition[j]) * radPerUnit[j] > MAX_DEVIATION_RAD) return false;
    }
    lineariseAt(s);
    if (!seemsOnPath(samplePositions, SEARCH_TOLERANCE_SHARE)) return false;
    writeQuinticVelocities(fraction, sampleVelocities);
    recordToolSpeeds(sample, sampleVelocities);
    if (sample > 0 && !toolSpeedsMatch(sample - 1)) return false;
  }
  return toolSpeedsMatch(SAMPLES - 1);
}

/** The thorough check, which is meant to refuse whatever the plan's final check would refuse. */
function checkInterval(ticks: f64): CheckResult {
  loadInterval(ticks);
  if (!keepsLimits(ticks)) return CheckResult.ExceedsLimit;
  if (!staysOnPath(ticks)) return CheckResult.LeavesPath;
  const fromRow = rowAt(referenceParameterAt(timeAfterS(0)));
  const toRow = rowAt(referenceParameterAt(timeAfterS(ticks)));
  return intervalCollides(ticks * tickS, fromRow, toRow) ? CheckResult.Collides : CheckResult.Passes;
}

/** Sets `intervalEnd` and the kernel's quintic for an interval of this length. */
function loadInterval(ticks: f64): void {
  writeReferenceState(startTick + ticks, intervalEnd);
  setQuintic(intervalStart, intervalEnd, ticks * tickS);
}

function keepsLimits(ticks: f64): bool {
  const hasPayload = effortConstraints.length > 0;
  return quinticKeepsLimits() && !(hasPayload && intervalOverloads(ticks * tickS));
}

/** Tests the quintic at even steps of time, at each vertex of the polyline, and halfway between vertices that are apart. */
function staysOnPath(ticks: f64): bool {
  // These samples lie between those of the search. A very short interval needs only three per tick.
  const samples = min<f64>(SAMPLES - 1, 3 * ticks);
  for (let sample: f64 = 1; sample <= samples; sample++) {
    const timeS = timeAfterS((ticks * sample) / samples);
    if (!isOnPathAt(ticks, timeS, referenceParameterAt(timeS))) return false;
  }
  const start = referenceParameterAt(timeAfterS(0));
  const end = referenceParameterAt(timeAfterS(ticks));
  const steps = vertexParameters.length - 1;
  for (let step = vertexParameters.intervalAt(start); step < steps && vertexParameters[step] < end; step++) {
    const parts = vertexDistancesM[step + 1] - vertexDistancesM[step] > tolerance.positionM ? 2 : 1;
    for (let part = 1; part <= parts; part++) {
      const s = vertexParameters[step] + ((vertexParameters[step + 1] - vertexParameters[step]) * part) / parts;
      if (s > start && s < end && !isOnPathAt(ticks, referenceTimeAtS(s), s)) return false;
    }
  }
  return true;
}

/** Whether the quintic, at the time when the reference passes `s`, holds the path's pose there. */
function isOnPathAt(ticks: f64, timeS: f64, s: f64): bool {
  writeQuinticPositions((timeS - timeAfterS(0)) / (ticks * tickS), samplePositions);
  return isOnPath(samplePositions, s, ticks > 1 ? CHECK_TOLERANCE_SHARE : SINGLE_TICK_TOLERANCE_SHARE);
}

/** The time so many ticks after the start of the interval. */
function timeAfterS(ticks: f64): f64 {
  return (startTick + ticks) * tickS;
}
