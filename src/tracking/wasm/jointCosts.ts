// The costs of smoothing that belong to single joints: travel, speed, acceleration, nearness to a position limit and
// distance from the preferred posture. This builds their gradient and Hessian over all nodes. `../smooth/nodes.ts` says
// what nodes and the smoothing clock are.
//
// Costs are measured in radians of weighted joint travel. A term x with the weight w costs w x^2 / 2 for each second of
// the clock, so raising a weight buys less of that term with more travel. Costs that grow linearly, as travel does,
// become quadratic by iteratively reweighted least squares.
import { Chain, square } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";
import { keepsTime, lower, metric, periods, speeds, upper } from "./arm";

/**
 * The weight of an acceleration, taken as a share of the joint's limit. The limit is first clamped to the range below,
 * in rad/s^2, so that a very quick joint is still smoothed and a very slow one does not outweigh all else.
 */
const ACCELERATION_WEIGHT = 1.0;
const LEAST_ACCELERATION = 1.0;
const MOST_ACCELERATION = 5.0;

/**
 * A soft cost starts `ZONE_RAD` from each position limit, on the depth into that zone as a share of it. A stiff cost,
 * the "wall", starts `WALL_RAD` from the limit and keeps the step from crossing it.
 */
const ZONE_RAD = 0.1;
const ZONE_WEIGHT = 1.0;
const WALL_RAD = 0.003;
const WALL_WEIGHT = 2e4;

/** The weight of the distance from the preferred posture. */
const PREFERRED_WEIGHT = 0.3;

/**
 * A soft cost on speed starts at `COMFORTABLE_SPEED` of the limit, which leaves timing some reserve. A stiff one starts
 * at `WALL_SPEED`, and applies only where the path's times must be kept.
 */
const COMFORTABLE_SPEED = 0.8;
const SPEED_WEIGHT = 10.0;
const WALL_SPEED = 0.97;
const WALL_SPEED_WEIGHT = 3000.0;

/**
 * The search chose the end postures of a track to make the transitions short, so moving an end has a cost. A retract
 * from an end needs room to move in, so the costs of an end's position count for `END_S` extra seconds.
 */
const END_WEIGHT = 1.0;
const END_S = 0.3;

/** Below this speed, in rad/s, the cost of travel is quadratic instead of linear, so that it is smooth at rest. */
const CREEP_SPEED = 0.02;

// The caller fills these with one value for each joint. `preferred` is NaN where no position is preferred. `firstEnd`
// and `lastEnd` are the search's end postures, or empty where that end may move freely.
export const weights = new List();
export const maxVelocity = new List();
export const maxAcceleration = new List();
export const preferred = new List();
export const firstEnd = new List();
export const lastEnd = new List();
// The caller fills these too. The two spans are those of `Nodes`, and `postures` has a posture for each node.
export const spansS = new List();
export const pathSpansS = new List();
export const postures = new List();

// The lists below are laid out as `postures` is: the entry of a node and a joint is `node * dof + joint`.
/** The step that is being considered. It decides which of the costs with a threshold are in force. */
export const trialStep = new List();
export const gradient = new List();
// No cost couples two different joints, so the Hessian has three entries for each node and joint.
const hessianDiagonal = new List();
const hessianOneBack = new List();
const hessianTwoBack = new List();

/** The list that holds the Hessian's entries between a node and an `earlier` one, which is at most two nodes back. */
export function hessianBetween(node: i32, earlier: i32): List {
  if (earlier == node) return hessianDiagonal;
  return earlier == node - 1 ? hessianOneBack : hessianTwoBack;
}

let total: f64 = 0;

/** The part of the clock that a node stands for. */
export function secondsOf(node: i32): f64 {
  return ((node > 0 ? spansS[node - 1] : 0) + (node < spansS.length ? spansS[node] : 0)) / 2;
}

/** Builds the gradient and the Hessian at the postures. If `trialStep` is zero, it returns the postures' cost. */
export function buildCosts(): f64 {
  gradient.fill(postures.length, 0);
  hessianDiagonal.fill(postures.length, 0);
  hessianOneBack.fill(postures.length, 0);
  hessianTwoBack.fill(postures.length, 0);
  total = 0;
  for (let node = 0; node <= spansS.length; node++) {
    addPosition(node, secondsOf(node));
    if (node > 0) addStep(node);
    if (node > 1) addAcceleration(node);
  }
  addEnd(0, firstEnd);
  addEnd(spansS.length, lastEnd);
  return total;
}

/** The costs of where a node's joints stand: away from the preferred posture, or near a limit. */
function addPosition(node: i32, seconds: f64): void {
  for (let j = 0, i = node * Chain.dof; j < Chain.dof; j++, i++) {
    const tried = postures[i] + trialStep[i];
    if (!isNaN(preferred[j])) {
      const off = preferred[j] - postures[i];
      const turns = periods[j] > 0 ? periods[j] * nearest(off / periods[j]) : 0;
      addSpring(i, postures[i] + (off - turns), seconds * PREFERRED_WEIGHT * square(metric[j]));
    }
    const zone = min(ZONE_RAD / metric[j], (upper[j] - lower[j]) / 10);
    // 1 in the zone of the upper limit, -1 in that of the lower one, and 0 between them.
    const side: f64 = tried > upper[j] - zone ? 1 : tried < lower[j] + zone ? -1 : 0;
    if (side == 0 || zone == 0) continue;
    const limit = side > 0 ? upper[j] : lower[j];
    addSpring(i, limit - side * zone, (seconds * ZONE_WEIGHT) / square(zone));
    const wall = limit - (side * zone * WALL_RAD) / ZONE_RAD;
    if (side * (tried - wall) > 0) addSpring(i, wall, seconds * WALL_WEIGHT * square(metric[j]));
  }
}

function addEnd(node: i32, end: List): void {
  for (let j = 0; j < end.length; j++) addSpring(node * Chain.dof + j, end[j], END_WEIGHT);
  if (end.length > 0) addPosition(node, END_S);
}

/** The costs of travel and speed on the way to a node from the one before. */
function addStep(node: i32): void {
  const dof = Chain.dof;
  const spanS = spansS[node - 1];
  const pathSpanS = pathSpansS[node - 1];
  let squares = square(CREEP_SPEED * spanS);
  for (let j = 0, i = node * dof; j < dof; j++, i++) squares += square(weights[j] * (postures[i] - postures[i - dof]));
  const length = sqrt(squares);
  total += length / 2;
  for (let j = 0, i = node * dof; j < dof; j++, i++) {
    addStepSpring(i, 0, square(weights[j]) / length);
    const step = postures[i] - postures[i - dof];
    const tried = step + trialStep[i] - trialStep[i - dof];
    const most = maxVelocity[j] * pathSpanS;
    if (abs(tried) <= COMFORTABLE_SPEED * most) continue;
    // Beyond the speed limit itself, the cost grows only linearly.
    const excess = max(1, (abs(step) / most - COMFORTABLE_SPEED) / (1 - COMFORTABLE_SPEED));
    addStepSpring(i, copysign(COMFORTABLE_SPEED * most, tried), (spanS * SPEED_WEIGHT) / square(most) / excess);
    const wall = WALL_SPEED * speeds[j] * pathSpanS;
    if (keepsTime && abs(tried) > wall)
      addStepSpring(i, copysign(wall, tried), (spanS * WALL_SPEED_WEIGHT) / square(most));
  }
}

/**
 * The cost of acceleration at the node before this one. Beyond the limit it grows only linearly, so that a sharp corner
 * of the path, which no smoothing can remove, does not dominate.
 */
function addAcceleration(node: i32): void {
  const dof = Chain.dof;
  const seconds = secondsOf(node - 1);
  // The weights of the second difference of three unevenly spaced nodes.
  const a = 1 / (spansS[node - 2] * seconds);
  const c = 1 / (spansS[node - 1] * seconds);
  const b = -a - c;
  for (let j = 0, i = node * dof; j < dof; j++, i++) {
    const limit = min(MOST_ACCELERATION, max(LEAST_ACCELERATION, maxAcceleration[j] * metric[j])) / metric[j];
    const acceleration = a * postures[i - 2 * dof] + b * postures[i - dof] + c * postures[i];
    const weight = (seconds * ACCELERATION_WEIGHT) / (limit * max(limit, abs(acceleration)));
    total += (weight * square(acceleration)) / 2;
    gradient.add(i - 2 * dof, weight * acceleration * a);
    gradient.add(i - dof, weight * acceleration * b);
    gradient.add(i, weight * acceleration * c);
    hessianDiagonal.add(i - 2 * dof, weight * a * a);
    hessianDiagonal.add(i - dof, weight * b * b);
    hessianDiagonal.add(i, weight * c * c);
    hessianOneBack.add(i - dof, weight * a * b);
    hessianOneBack.add(i, weight * b * c);
    hessianTwoBack.add(i, weight * a * c);
  }
}

/** Adds a quadratic cost that pulls entry `i` of the postures towards a target. */
function addSpring(i: i32, target: f64, weight: f64): void {
  const error = postures[i] - target;
  total += (weight * square(error)) / 2;
  gradient.add(i, weight * error);
  hessianDiagonal.add(i, weight);
}

/** Adds a quadratic cost that pulls the step to entry `i`, from the node before, towards a target. */
function addStepSpring(i: i32, target: f64, weight: f64): void {
  const before = i - Chain.dof;
  const error = postures[i] - postures[before] - target;
  total += (weight * square(error)) / 2;
  gradient.add(i, weight * error);
  gradient.add(before, -weight * error);
  hessianDiagonal.add(i, weight);
  hessianDiagonal.add(before, weight);
  hessianOneBack.add(i, -weight);
}
