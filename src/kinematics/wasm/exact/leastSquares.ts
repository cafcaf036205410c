// One step of damped least squares in doubles, which keeps the joints between `LEAST` and `MOST`.
import { MAX_JOINTS } from "../memory";
import { Chain, DOUBLE_BYTES, EXCESS, JOINTS, LEAST, MOST, READINESS } from "./memory";
import { addressOf, at, greater, lesser, set, twistOf } from "./memory";

/** The weight of each of the six axes of the error. An axis with a weight of 0 is left out. */
export const AXIS_WEIGHTS: usize = memory.data(6 * DOUBLE_BYTES, 16);
/** The result: how far to move each joint. */
export const STEP: usize = memory.data(MAX_JOINTS * DOUBLE_BYTES, 16);

/** Each joint's weight in the present step. It is 0 for a joint that is pinned to a bound. */
const WEIGHTS: usize = memory.data(MAX_JOINTS * DOUBLE_BYTES, 16);
/** A row-major 6 x 6 matrix. It holds J W J', and later its Cholesky factor with the diagonal inverted. */
const NORMAL: usize = memory.data(36 * DOUBLE_BYTES, 16);
/** The motion that is wanted of the tool before `solveNormalEquations`, and the solution after it. */
const RIGHT_SIDE: usize = memory.data(6 * DOUBLE_BYTES, 16);

/** No step moves a joint farther than this, in radians or metres, because the Jacobian says little beyond it. */
const MAX_STEP = 0.5;

function normalAt(row: i32, column: i32): f64 {
  return at(NORMAL, 6 * row + column);
}

function setNormal(row: i32, column: i32, value: f64): void {
  set(NORMAL, 6 * row + column, value);
}

/**
 * Finds the step W J' (J W J' + damping I)^-1 (-excess), where J is the Jacobian and W holds the joints' weights. While any
 * joint overshoots its bounds, the one that does so most is pinned to its bound and the step is solved again for the others.
 */
export function findStep(damping: f64, isWeighted: bool): void {
  for (let j = 0; j < Chain.dof; j++) set(WEIGHTS, j, isWeighted ? at(READINESS, j) : 1);
  for (let row = 0; row < 6; row++) set(RIGHT_SIDE, row, -at(EXCESS, row));
  while (true) {
    fillNormalMatrix();
    solveNormalEquations(damping);
    let worstJoint = -1;
    let worstOvershoot: f64 = 0;
    for (let j = 0; j < Chain.dof; j++) {
      if (isPinned(j)) continue;
      let sum: f64 = 0;
      for (let row = 0; row < 6; row++) sum += at(twistOf(j), row) * at(RIGHT_SIDE, row);
      const step = at(WEIGHTS, j) * sum;
      set(STEP, j, step);
      const overshoot = abs(step - clampStep(j, step));
      if (overshoot > worstOvershoot) {
        worstJoint = j;
        worstOvershoot = overshoot;
      }
    }
    if (worstJoint < 0) return;
    pin(worstJoint);
  }
}

function isPinned(j: i32): bool {
  return at(WEIGHTS, j) == 0;
}

/** Fixes a joint's step at its bound, and sets `RIGHT_SIDE` to the motion that the pinned joints leave to the others. */
function pin(joint: i32): void {
  set(STEP, joint, clampStep(joint, at(STEP, joint)));
  set(WEIGHTS, joint, 0);
  for (let row = 0; row < 6; row++) {
    let wanted = -at(EXCESS, row);
    for (let j = 0; j < Chain.dof; j++) if (isPinned(j)) wanted -= at(twistOf(j), row) * at(STEP, j);
    set(RIGHT_SIDE, row, wanted);
  }
}

function clampStep(j: i32, step: f64): f64 {
  const lowest = greater(-MAX_STEP, at(LEAST, j) - at(JOINTS, j));
  const highest = lesser(MAX_STEP, at(MOST, j) - at(JOINTS, j));
  return lesser(greater(step, lowest), highest);
}

/** Fills the lower triangle of J W J', in blocks of two rows and two columns. */
function fillNormalMatrix(): void {
  for (let row = 0; row < 6; row += 2) {
    for (let column = 0; column <= row; column += 2) {
      let firstRow = f64x2.splat(0);
      let secondRow = f64x2.splat(0);
      for (let j = 0; j < Chain.dof; j++) {
        const twist = twistOf(j);
        const weighted = f64x2.mul(f64x2.splat(at(WEIGHTS, j)), v128.load(addressOf(twist, column)));
        firstRow = f64x2.add(firstRow, f64x2.mul(weighted, f64x2.splat(at(twist, row))));
        secondRow = f64x2.add(secondRow, f64x2.mul(weighted, f64x2.splat(at(twist, row + 1))));
      }
      v128.store(addressOf(NORMAL, 6 * row + column), firstRow);
      v128.store(addressOf(NORMAL, 6 * (row + 1) + column), secondRow);
    }
  }
}

/** Solves the system for `RIGHT_SIDE` in place, with each axis scaled by its weight. */
function solveNormalEquations(damping: f64): void {
  // Cholesky factorisation and forward substitution, row by row.
  for (let row = 0; row < 6; row++) {
    let value = at(RIGHT_SIDE, row) * at(AXIS_WEIGHTS, row);
    for (let column = 0; column <= row; column++) {
      let sum = normalAt(row, column) * at(AXIS_WEIGHTS, row) * at(AXIS_WEIGHTS, column);
      for (let k = 0; k < column; k++) sum -= normalAt(row, k) * normalAt(column, k);
      if (column == row) {
        setNormal(row, row, 1 / sqrt(greater(sum, 0) + damping));
      } else {
        setNormal(row, column, sum * normalAt(column, column));
        value -= normalAt(row, column) * at(RIGHT_SIDE, column);
      }
    }
    set(RIGHT_SIDE, row, value * normalAt(row, row));
  }
  // Back substitution.
  for (let row = 5; row >= 0; row--) {
    let value = at(RIGHT_SIDE, row);
    for (let k = row + 1; k < 6; k++) value -= normalAt(k, row) * at(RIGHT_SIDE, k);
    set(RIGHT_SIDE, row, value * normalAt(row, row));
  }
  for (let row = 0; row < 6; row++) set(RIGHT_SIDE, row, at(RIGHT_SIDE, row) * at(AXIS_WEIGHTS, row));
}
