// One Gauss-Newton step of smoothing. The unknowns are how far each node moves along each direction of its null space.
// The costs couple a node with the two on either side of it, so the normal equations are banded.
import { Chain, square } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";
import { addToBand, clearBand, solveBanded, values } from "./banded";
import { buildCosts, gradient, hessianBetween, postures, secondsOf, trialStep } from "./jointCosts";

/** Filled by the caller: for each node, `nullity` unit directions in joint space. Read it with `basisAt`. */
export const bases = new List();
/** Filled by the caller: the damping of each node. */
export const damping = new List();
/** Filled by the caller: one record for each `Penalty` of `../smooth/penalties.ts`. Read it with the accessors below. */
export const penalties = new List();

/** The unknowns. Number `node * nullity + direction` is the node's motion along that direction. */
const solution = new List();
let nullity = 0;

/** One joint's part of the direction that belongs to an unknown. */
function basisAt(unknown: i32, joint: i32): f64 {
  return bases[unknown * Chain.dof + joint];
}

/** A penalty's record starts with its node, its value and its weight. A slope for each direction follows. */
const PENALTY_HEADER = 3;

function penaltyCount(): i32 {
  return penalties.length / (PENALTY_HEADER + nullity);
}

function nodeOf(penalty: i32): i32 {
  return penalties[penalty * (PENALTY_HEADER + nullity)] as i32;
}

function valueOf(penalty: i32): f64 {
  return penalties[penalty * (PENALTY_HEADER + nullity) + 1];
}

function weightOf(penalty: i32): f64 {
  return penalties[penalty * (PENALTY_HEADER + nullity) + 2];
}

function slopeOf(penalty: i32, direction: i32): f64 {
  return penalties[penalty * (PENALTY_HEADER + nullity) + PENALTY_HEADER + direction];
}

/** Builds the quadratic model at the present postures, and returns their whole cost. */
export function currentCost(directions: i32): f64 {
  nullity = directions;
  solution.fill(damping.length * nullity, 0);
  trialStep.fill(postures.length, 0);
  let cost = buildCosts();
  for (let penalty = 0; penalty < penaltyCount(); penalty++) {
    cost += (secondsOf(nodeOf(penalty)) * weightOf(penalty) * square(max(0, valueOf(penalty)))) / 2;
  }
  return cost;
}

/**
 * Solves the model that `currentCost` built, and leaves the step in `trialStep`. Some costs apply only beyond a
 * threshold. Each pass after the first solves again with those that the last pass's step would bring into force.
 */
export function findNullSpaceStep(passes: i32): void {
  const dof = Chain.dof;
  for (let pass = 0; pass < passes; pass++) {
    if (pass > 0) buildCosts();
    clearBand(solution.length, 3 * nullity);
    for (let node = 0; node < damping.length; node++) addJointCosts(node);
    for (let penalty = 0; penalty < penaltyCount(); penalty++) addPenalty(penalty);
    solveBanded();
    solution.swap(values);
    trialStep.fill(postures.length, 0);
    for (let unknown = 0; unknown < solution.length; unknown++) {
      const node = unknown / nullity;
      for (let j = 0; j < dof; j++) trialStep.add(node * dof + j, solution[unknown] * basisAt(unknown, j));
    }
  }
}

/** Projects the model of the joints' costs onto the null spaces of a node and of the two before it. */
function addJointCosts(node: i32): void {
  const dof = Chain.dof;
  for (let row = node * nullity; row < (node + 1) * nullity; row++) {
    for (let j = 0; j < dof; j++) values.add(row, -basisAt(row, j) * gradient[node * dof + j]);
    addToBand(row, row, damping[node] * secondsOf(node));
    for (let column = max(0, node - 2) * nullity; column <= row; column++) {
      const hessian = hessianBetween(node, column / nullity);
      let sum: f64 = 0;
      for (let j = 0; j < dof; j++) sum += basisAt(row, j) * hessian[node * dof + j] * basisAt(column, j);
      addToBand(row, column, sum);
    }
  }
}

/** Adds a penalty if the last pass's step leaves it in force. */
function addPenalty(penalty: i32): void {
  const node = nodeOf(penalty);
  const first = node * nullity;
  let valueAfterStep = valueOf(penalty);
  for (let a = 0; a < nullity; a++) valueAfterStep += slopeOf(penalty, a) * solution[first + a];
  if (valueAfterStep <= 0) return;
  const scale = weightOf(penalty) * secondsOf(node);
  for (let a = 0; a < nullity; a++) {
    values.add(first + a, -scale * valueOf(penalty) * slopeOf(penalty, a));
    for (let b = 0; b <= a; b++) addToBand(first + a, first + b, scale * slopeOf(penalty, a) * slopeOf(penalty, b));
  }
}
