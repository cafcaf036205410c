// Some rows of a track as a joint polyline that holds the path between its vertices too. Its parameter, `along`, is the
// track's own clock in seconds, stretched where a joint would be over its speed limit. So whatever follows the guide at
// a rate of at most 1 is neither too fast for a joint nor faster than the path asks.
import { fillTwists } from "../../kinematics/wasm/exact/measure";
import { Chain, GOAL_POSE, JOINTS, LEAST, MOST, TWISTS } from "../../kinematics/wasm/exact/memory";
import { at, greater, set, copyPosture, lengthOfTriple } from "../../kinematics/wasm/exact/memory";
import { solveExactly } from "../../kinematics/wasm/exact/solve";
import { List } from "../../kinematics/wasm/list";
import { MAX_JOINTS } from "../../kinematics/wasm/memory";
import { lower, maxVelocity, metric, positionToleranceM, rotationToleranceRad, upper } from "./arm";
import { POSE_SIZE, aimBetween, rowPoses, rowPostures, rowTimesS, stepLengthM } from "./arm";
import { misfitOf, presentMisfit, withinUnit } from "./arm";
import { checkpoint } from "./host";

/** The share of the spare tolerance that a straight joint step may use before a vertex is solved for in its middle. */
const CHORD_SHARE = 0.15;
const MAX_CHORD_HALVINGS = 8;

/** Over a step this long, summed over the joints, the error may change sign, so its middle alone says too little. */
const LONG_STEP_RAD = 0.15;

/** Keeps the clock rising over a repeated row. */
const MIN_STEP_S = 1e-8;

// For each vertex: its place, its packed posture and pose, and how far the tool has come, turning included.
export const alongs = new List();
export const postures = new List();
const poses = new List();
export const distancesM = new List();
/** The vertex of each row. */
export const rowVertices = new List();
/** The most that a unit of each joint's motion moves the tool, in tolerances. */
export const reach = new List();

@unmanaged
class Vertex {
  posture: usize = heap.alloc(8 * MAX_JOINTS);
  /** Its place in the track's step, from 0 to 1. */
  fraction: f64;
  misfit: f64;
}

const start = new Vertex();
const end = new Vertex();
/** One for each depth of halving. */
const middles = new StaticArray<usize>(MAX_CHORD_HALVINGS);
for (let depth = 0; depth < MAX_CHORD_HALVINGS; depth++) middles[depth] = changetype<usize>(new Vertex());

export function buildGuide(): void {
  alongs.fill(1, 0);
  distancesM.fill(1, 0);
  rowVertices.fill(1, 0);
  reach.fill(Chain.dof, 0);
  postures.length = poses.length = 0;
  takeRow(0);
  keep(0, end.posture, 0);
  for (let row = 0; row < rowTimesS.length - 1; row++) {
    if (row % 1024 == 0) checkpoint(0);
    copyPosture(end.posture, start.posture);
    start.misfit = end.misfit;
    takeRow(row + 1);
    addStep(row, start, end, 0);
    rowVertices.push(alongs.length - 1);
  }
}

/** Writes the polyline's posture at a place. */
export function postureAt(along: f64, posture: usize): void {
  const step = alongs.intervalAt(along);
  const fraction = fractionOf(step, along);
  for (let j = 0, i = step * Chain.dof; j < Chain.dof; j++, i++) {
    set(posture, j, postures[i] + fraction * (postures[i + Chain.dof] - postures[i]));
  }
}

export function distanceAtM(along: f64): f64 {
  const step = alongs.intervalAt(along);
  return distancesM[step] + fractionOf(step, along) * (distancesM[step + 1] - distancesM[step]);
}

/**
 * Whether a posture holds the path's pose at a place, using at most `share` of the tolerance that the polyline leaves
 * spare there. Leaves a posture of that place measured.
 */
export function admits(posture: usize, along: f64, share: f64): bool {
  const step = alongs.intervalAt(along);
  aimBetween(poses, step, fractionOf(step, along));
  const misfit = misfitOf(posture);
  if (misfit <= share) return true;
  if (!(misfit <= 1)) return false;
  postureAt(along, JOINTS);
  const own = presentMisfit();
  return misfit <= own + share * (1 - own);
}

function fractionOf(step: i32, along: f64): f64 {
  return withinUnit((along - alongs[step]) / (alongs[step + 1] - alongs[step]));
}

/** Makes a row the `end` of the step in hand. */
function takeRow(row: i32): void {
  copyPosture(rowPostures.addressOf(row * Chain.dof), end.posture);
  aimBetween(rowPoses, row, 0);
  end.fraction = 1;
  end.misfit = misfitOf(end.posture);
  fillTwists();
  for (let j = 0; j < Chain.dof; j++) {
    const twist = TWISTS + (j as usize) * 48;
    reach[j] = greater(
      reach[j],
      greater(lengthOfTriple(twist) / positionToleranceM(), lengthOfTriple(twist + 24) / rotationToleranceRad()),
    );
  }
}

function addStep(row: i32, from: Vertex, to: Vertex, halvings: i32): void {
  if (halvings < MAX_CHORD_HALVINGS && sags(row, from, to)) {
    const middle = changetype<Vertex>(middles[halvings]);
    solveMiddle(row, from, to, middle);
    addStep(row, from, middle, halvings + 1);
    addStep(row, middle, to, halvings + 1);
    return;
  }
  const askedS = (to.fraction - from.fraction) * (rowTimesS[row + 1] - rowTimesS[row]);
  let neededS: f64 = 0;
  for (let j = 0; j < Chain.dof; j++) neededS = greater(neededS, moveOf(j, from, to) / maxVelocity[j]);
  // A stretch that is slowed anyway stays 1% under the limit, which lets one long quintic cover it.
  const durationS = neededS > askedS ? neededS + min(neededS - askedS, 0.01 * neededS) : askedS;
  alongs.push(alongs.last + max(max(durationS, MIN_STEP_S), 1e-14 * alongs.last));
  keep(row, to.posture, to.fraction);
  distancesM.push(distancesM.last + stepLengthM(poses, alongs.length - 2));
}

function moveOf(j: i32, from: Vertex, to: Vertex): f64 {
  return abs(at(to.posture, j) - at(from.posture, j));
}

function keep(row: i32, posture: usize, fraction: f64): void {
  aimBetween(rowPoses, row, fraction);
  poses.append(GOAL_POSE, POSE_SIZE);
  postures.append(posture, Chain.dof);
}

/** Whether the straight joint step takes the tool too far from the path. */
function sags(row: i32, from: Vertex, to: Vertex): bool {
  const worst = max(from.misfit, to.misfit);
  const allowed = CHORD_SHARE * max(0.01, 1 - worst);
  let moveRad: f64 = 0;
  for (let j = 0; j < Chain.dof; j++) moveRad += moveOf(j, from, to) * metric[j];
  const parts = moveRad > LONG_STEP_RAD ? 4 : 2;
  for (let part = 1; part < parts; part++) {
    blend(row, from, to, (part as f64) / parts);
    if (presentMisfit() > worst + allowed) return true;
  }
  return false;
}

function solveMiddle(row: i32, from: Vertex, to: Vertex, middle: Vertex): void {
  blend(row, from, to, 0.5);
  // Near a singularity the exact solution may lie far off, so the vertex stays within the step's own size.
  let room: f64 = 0;
  for (let j = 0; j < Chain.dof; j++) room = max(room, (moveOf(j, from, to) / 2) * metric[j]);
  for (let j = 0; j < Chain.dof; j++) {
    set(LEAST, j, max(lower[j], at(JOINTS, j) - room / metric[j]));
    set(MOST, j, min(upper[j], at(JOINTS, j) + room / metric[j]));
  }
  middle.misfit = solveExactly(max(0.01, max(from.misfit, to.misfit)), 30);
  middle.fraction = (from.fraction + to.fraction) / 2;
  copyPosture(JOINTS, middle.posture);
}

/** Puts the posture and the pose at `part` of a step into `JOINTS` and `GOAL_POSE`. */
function blend(row: i32, from: Vertex, to: Vertex, part: f64): void {
  for (let j = 0; j < Chain.dof; j++)
    set(JOINTS, j, at(from.posture, j) + part * (at(to.posture, j) - at(from.posture, j)));
  aimBetween(rowPoses, row, from.fraction + part * (to.fraction - from.fraction));
}
