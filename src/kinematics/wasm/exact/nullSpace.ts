// Splits joint space, at the posture whose Jacobian is in `TWISTS`, into the motions that move the tool off the path and
// those that do not. The latter are the null space. Smoothing needs it for every node in every iteration, so this uses
// Gram-Schmidt and not a singular value decomposition.
import { MAX_JOINTS } from "../memory";
import { Chain, DOUBLE_BYTES, addressOf, at, freedomOf, set, square, twistOf } from "./memory";

/** Shifts of the tool are measured in this length, a forearm's, so that they compare with its turns. */
const UNIT_M = 0.3;

/** A row of the Jacobian that is shorter than this after orthogonalising depends on the others, as on a planar arm. */
const DEPENDENT = 1e-8;

/** Orthonormal directions in joint space, one after another: first those that span the constraints, then the null space. */
export const JOINT_DIRECTIONS: usize = memory.data(MAX_JOINTS * MAX_JOINTS * DOUBLE_BYTES, 16);

/** The inverse of the triangle that Gram-Schmidt leaves, as a row-major 6 x 6 matrix. */
const INVERSE: usize = memory.data(36 * DOUBLE_BYTES, 16);
/** What `orthonormalise` last took off a direction, along each earlier one. */
const OVERLAPS: usize = memory.data(MAX_JOINTS * DOUBLE_BYTES, 16);

let rank = 0;

/** The number of independent constraints that `spanConstraints` has found. */
export function constraintCount(): i32 {
  return rank;
}

/**
 * Orthonormalises the Jacobian's rows for the axes that have no freedom. Returns a smooth estimate of their least singular
 * value, which is 0 at a singularity.
 */
export function spanConstraints(): f64 {
  let inverseSquares: f64 = 0;
  rank = 0;
  for (let axis = 0; axis < 6 && rank < Chain.dof; axis++) {
    if (freedomOf(axis) > 0) continue;
    for (let j = 0; j < Chain.dof; j++) set(direction(rank), j, at(twistOf(j), axis) / (axis < 3 ? UNIT_M : 1));
    const pivot = orthonormalise(rank);
    if (pivot < DEPENDENT) continue;
    for (let column = 0; column <= rank; column++) {
      let sum: f64 = column == rank ? 1 : 0;
      for (let k = column; k < rank; k++) sum -= at(OVERLAPS, k) * at(INVERSE, 6 * k + column);
      set(INVERSE, 6 * rank + column, sum / pivot);
      inverseSquares += square(sum / pivot);
    }
    rank++;
  }
  return 1 / sqrt(inverseSquares);
}

/** After `spanConstraints`, fills the rest of `JOINT_DIRECTIONS`. */
export function spanNullSpace(): void {
  for (let index = rank; index < Chain.dof; index++) {
    const start = leastCoveredJoint(index);
    for (let j = 0; j < Chain.dof; j++) set(direction(index), j, j == start ? 1 : 0);
    orthonormalise(index);
  }
}

function direction(index: i32): usize {
  return addressOf(JOINT_DIRECTIONS, index * Chain.dof);
}

/** The joint of whose own motion the most is left after orthogonalising against the first `count` directions. */
function leastCoveredJoint(count: i32): i32 {
  let joint = 0;
  let least = Infinity;
  for (let j = 0; j < Chain.dof; j++) {
    let covered: f64 = 0;
    for (let k = 0; k < count; k++) covered += square(at(direction(k), j));
    if (!(covered < least)) continue;
    joint = j;
    least = covered;
  }
  return joint;
}

/** Makes a direction orthogonal to the earlier ones, and scales it to length 1. Returns its length before the scaling. */
function orthonormalise(index: i32): f64 {
  const own = direction(index);
  for (let k = 0; k < index; k++) {
    const overlap = dot(own, direction(k));
    for (let j = 0; j < Chain.dof; j++) set(own, j, at(own, j) - overlap * at(direction(k), j));
    set(OVERLAPS, k, overlap);
  }
  const length = sqrt(dot(own, own));
  for (let j = 0; j < Chain.dof; j++) set(own, j, at(own, j) / length);
  return length;
}

function dot(a: usize, b: usize): f64 {
  let sum: f64 = 0;
  for (let j = 0; j < Chain.dof; j++) sum += at(a, j) * at(b, j);
  return sum;
}
