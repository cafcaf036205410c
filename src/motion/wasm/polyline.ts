// Step 1 of timing: joins the track's postures by straight lines in joint space. Where such a line would take the tool
// too far from the path, a vertex is added in its middle by inverse kinematics.
//
// The polyline's parameter s is the time that the track asks for, in seconds, stretched wherever a joint would exceed its
// speed limit. So any motion along it with a rate ds/dt of at most 1 keeps the speed limits, and is no faster than asked.
import { Chain, greater } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";
import { currentPosture, jacobianColumn, maxVelocity, measureMisfit, misfitOf, radPerUnit } from "./arm";
import { solveNearby, targetPose, tolerance, updateJacobian } from "./arm";
import { Doubles, copyJointValues, doublesAt, newJointValues } from "./arrays";
import { checkpoint } from "./host";
import { POSE_SIZE, aimBetween, clampFraction, rowPoses, rowPostures, rowTimesS, stepLengthM } from "./track";

/**
 * A straight step may use this share of the tolerance that its ends leave unused. A larger share needs fewer vertices,
 * but leaves less for rounding the corners.
 */
const STEP_TOLERANCE_SHARE = 0.15;

/** A step is halved at most this often, which bounds the work where a singularity keeps the error from falling. */
const MAX_HALVINGS = 8;

/** A misfit below this is not worth another vertex, or another iteration of the inverse kinematics. */
const SMALL_MISFIT = 0.01;

/** On a step longer than this, summed over the joints, the error may pass zero in the middle. Its quarters are tested too. */
const LONG_STEP_RAD = 0.15;

/**
 * A step that a speed limit slows down is slowed by up to this share more. That costs a little time, and lets one long
 * quintic cover many such steps without touching the limit.
 */
const SPEED_RESERVE = 0.01;

/** The least length of a step in s, and the same relative to s. They keep s rising where a row is repeated. */
const MIN_STEP_S = 1e-8;
const MIN_RELATIVE_STEP = 1e-14;

/** The parameter s of each vertex. */
export const vertexParameters = new List();
/** How far the tool has moved at each vertex, rotation included. */
export const vertexDistancesM = new List();
const vertexPostures = new List();
/** The path's packed pose at each vertex. */
const vertexPoses = new List();
/** For each row of the track, the index of its vertex. */
export const rowVertices = new List();
/** For each joint, the most that a unit of its motion moves the tool at any row, in tolerances. */
export const toolSensitivities = new List();

/** A vertex on the step between two rows, while that step is being divided. */
@unmanaged
class Vertex {
  posture: Doubles = newJointValues();
  /** Its place between the two rows, from 0 to 1. */
  fraction: f64;
  misfit: f64;
}

const stepStart = new Vertex();
const stepEnd = new Vertex();
/** The address of a `Vertex` for each depth of halving. */
const middles = new StaticArray<usize>(MAX_HALVINGS);
for (let depth = 0; depth < MAX_HALVINGS; depth++) middles[depth] = changetype<usize>(new Vertex());

/** Builds the polyline through the rows of `track.ts`. */
export function buildPolyline(): void {
  vertexParameters.fill(1, 0);
  vertexDistancesM.fill(1, 0);
  rowVertices.fill(1, 0);
  toolSensitivities.fill(Chain.dof, 0);
  vertexPostures.length = vertexPoses.length = 0;
  loadRow(0, stepEnd);
  appendPostureAndPose(stepEnd.posture, 0, 0);
  for (let row = 0; row < rowTimesS.length - 1; row++) {
    if (row % 1024 == 0) checkpoint(0);
    copyJointValues(stepEnd.posture, stepStart.posture);
    stepStart.misfit = stepEnd.misfit;
    loadRow(row + 1, stepEnd);
    stepEnd.fraction = 1;
    addStep(row, stepStart, stepEnd, 0);
    rowVertices.push(vertexParameters.length - 1);
  }
}

export function vertexPosture(vertex: i32): Doubles {
  return doublesAt(vertexPostures.addressOf(vertex * Chain.dof));
}

export function writePolylinePosture(s: f64, posture: Doubles): void {
  const step = vertexParameters.intervalAt(s);
  interpolatePostures(vertexPosture(step), vertexPosture(step + 1), fractionOfStep(step, s), posture);
}

/** The last row of the track before `s`. */
export function rowAt(s: f64): i32 {
  return rowVertices.intervalAt(vertexParameters.intervalAt(s));
}

/** How far the tool has moved along the path at `s`, rotation included. */
export function toolDistanceAtM(s: f64): f64 {
  const step = vertexParameters.intervalAt(s);
  return vertexDistancesM[step] + fractionOfStep(step, s) * (vertexDistancesM[step + 1] - vertexDistancesM[step]);
}

/**
 * Whether a posture puts the tool close enough to the path's pose at `s`. Its misfit may be that of the polyline there,
 * plus `share` of the tolerance that the polyline leaves unused.
 */
export function isOnPath(posture: Doubles, s: f64, share: f64): bool {
  const step = vertexParameters.intervalAt(s);
  aimBetween(vertexPoses, step, fractionOfStep(step, s));
  const misfit = misfitOf(posture);
  // This is allowed whatever the polyline's misfit. Not measuring that saves half the work.
  if (misfit <= share) return true;
  if (!(misfit <= 1)) return false;
  writePolylinePosture(s, currentPosture);
  const polylineMisfit = measureMisfit();
  return misfit <= polylineMisfit + share * (1 - polylineMisfit);
}

/** The misfit of a vertex, which becomes the posture that was last measured. */
export function measureVertex(vertex: i32): f64 {
  aimBetween(vertexPoses, vertex, 0);
  return misfitOf(vertexPosture(vertex));
}

export function fractionOfStep(step: i32, s: f64): f64 {
  return clampFraction((s - vertexParameters[step]) / (vertexParameters[step + 1] - vertexParameters[step]));
}

function interpolatePostures(from: Doubles, to: Doubles, fraction: f64, posture: Doubles): void {
  for (let j = 0; j < Chain.dof; j++) posture[j] = from[j] + fraction * (to[j] - from[j]);
}

/** Copies a row's posture into a vertex and measures it. Also raises `toolSensitivities` to what they are at that row. */
function loadRow(row: i32, vertex: Vertex): void {
  copyJointValues(doublesAt(rowPostures.addressOf(row * Chain.dof)), vertex.posture);
  aimBetween(rowPoses, row, 0);
  vertex.misfit = misfitOf(vertex.posture);
  updateJacobian();
  for (let j = 0; j < Chain.dof; j++) {
    const ofPosition = jacobianColumn(j).linear.length / tolerance.positionM;
    const ofRotation = jacobianColumn(j).angular.length / tolerance.rotationRad;
    toolSensitivities[j] = greater(toolSensitivities[j], greater(ofPosition, ofRotation));
  }
}

/** Appends `to` to the polyline, after any vertices that are needed on the way. Both ends lie between `row` and the next. */
function addStep(row: i32, from: Vertex, to: Vertex, halvings: i32): void {
  if (halvings < MAX_HALVINGS && leavesPath(row, from, to)) {
    const middle = changetype<Vertex>(middles[halvings]);
    solveMiddle(row, from, to, middle);
    addStep(row, from, middle, halvings + 1);
    addStep(row, middle, to, halvings + 1);
    return;
  }
  const askedS = (to.fraction - from.fraction) * (rowTimesS[row + 1] - rowTimesS[row]);
  let neededS: f64 = 0;
  for (let j = 0; j < Chain.dof; j++) neededS = greater(neededS, jointMove(j, from, to) / maxVelocity[j]);
  const durationS = neededS > askedS ? neededS + min(neededS - askedS, SPEED_RESERVE * neededS) : askedS;
  const start = vertexParameters.last;
  vertexParameters.push(start + max(max(durationS, MIN_STEP_S), MIN_RELATIVE_STEP * start));
  appendPostureAndPose(to.posture, row, to.fraction);
  vertexDistancesM.push(vertexDistancesM.last + stepLengthM(vertexPoses, vertexParameters.length - 2));
}

function jointMove(j: i32, from: Vertex, to: Vertex): f64 {
  return abs(to.posture[j] - from.posture[j]);
}

function appendPostureAndPose(posture: Doubles, row: i32, fraction: f64): void {
  aimBetween(rowPoses, row, fraction);
  vertexPoses.append(targetPose.address, POSE_SIZE);
  vertexPostures.append(posture.address, Chain.dof);
}

/** Whether the straight joint motion between two vertices takes the tool too far from the path. */
function leavesPath(row: i32, from: Vertex, to: Vertex): bool {
  const misfitOfEnds = max(from.misfit, to.misfit);
  const allowedMisfit = misfitOfEnds + STEP_TOLERANCE_SHARE * max(SMALL_MISFIT, 1 - misfitOfEnds);
  let moveRad: f64 = 0;
  for (let j = 0; j < Chain.dof; j++) moveRad += jointMove(j, from, to) * radPerUnit[j];
  const parts = moveRad > LONG_STEP_RAD ? 4 : 2;
  for (let part = 1; part < parts; part++) {
    goBetween(row, from, to, (part as f64) / parts);
    if (measureMisfit() > allowedMisfit) return true;
  }
  return false;
}

/** Finds the vertex that holds the path's pose halfway between two others. */
function solveMiddle(row: i32, from: Vertex, to: Vertex, middle: Vertex): void {
  goBetween(row, from, to, 0.5);
  // Near a singularity the exact solution may be far away, so no joint may move farther than half the step's own size.
  let maxMoveRad: f64 = 0;
  for (let j = 0; j < Chain.dof; j++) maxMoveRad = max(maxMoveRad, (jointMove(j, from, to) / 2) * radPerUnit[j]);
  middle.misfit = solveNearby(maxMoveRad, max(SMALL_MISFIT, max(from.misfit, to.misfit)));
  middle.fraction = (from.fraction + to.fraction) / 2;
  copyJointValues(currentPosture, middle.posture);
}

/** Sets `currentPosture` and `targetPose` to `fraction` of the way between two vertices. */
function goBetween(row: i32, from: Vertex, to: Vertex, fraction: f64): void {
  interpolatePostures(from.posture, to.posture, fraction, currentPosture);
  aimBetween(rowPoses, row, from.fraction + fraction * (to.fraction - from.fraction));
}
