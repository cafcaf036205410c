// The 6 x 6 algebra of one damped least-squares step, written out so that it stays in registers.
import { add, all, div, dot, get, most, mul, put, sub } from "./lanes";
import { Arm, MAX_JOINTS } from "./memory";

/** Each joint's weight in the step; 0 pins it. */
export const WEIGHTS: usize = memory.data(MAX_JOINTS * 16, 16);
/** Six vectors: the right-hand side going into `substitute`, and the solution coming out. */
export const RIGHT: usize = memory.data(6 * 16, 16);

/** The unit lower triangle L of L D L', six to a row, with the inverse of D on the diagonal. */
const FACTOR: usize = memory.data(36 * 16, 16);

/** Damping in proportion to each diagonal element covers the rounding of f32. */
const RELATIVE_DAMPING: f32 = 1e-6;

/** Factorises J W J' + damping, row by row. The sums of four rows, and then of two, fit the registers. */
export function factorise(jacobian: usize, damping: v128): void {
  factoriseFirstRows(jacobian, damping);
  factoriseLastRows(jacobian, damping);
}

function factoriseFirstRows(jacobian: usize, damping: v128): void {
  const zero = all(0);
  // prettier-ignore
  let n00 = zero, n10 = zero, n11 = zero, n20 = zero, n21 = zero;
  // prettier-ignore
  let n22 = zero, n30 = zero, n31 = zero, n32 = zero, n33 = zero;
  for (let j = 0; j < Arm.dof; j++) {
    const column = jacobian + (j as usize) * 96;
    const weighted0 = mul(get(column, 0), get(WEIGHTS, j));
    n00 = add(n00, mul(weighted0, get(column, 0)));
    const weighted1 = mul(get(column, 1), get(WEIGHTS, j));
    n10 = add(n10, mul(weighted1, get(column, 0)));
    n11 = add(n11, mul(weighted1, get(column, 1)));
    const weighted2 = mul(get(column, 2), get(WEIGHTS, j));
    n20 = add(n20, mul(weighted2, get(column, 0)));
    n21 = add(n21, mul(weighted2, get(column, 1)));
    n22 = add(n22, mul(weighted2, get(column, 2)));
    const weighted3 = mul(get(column, 3), get(WEIGHTS, j));
    n30 = add(n30, mul(weighted3, get(column, 0)));
    n31 = add(n31, mul(weighted3, get(column, 1)));
    n32 = add(n32, mul(weighted3, get(column, 2)));
    n33 = add(n33, mul(weighted3, get(column, 3)));
  }
  putPivot(0, mul(n00, all(1 + RELATIVE_DAMPING)), damping);
  putPivot(1, eliminate(mul(n11, all(1 + RELATIVE_DAMPING)), 1, 0, n10), damping);
  n21 = sub(n21, times(1, 0, n20));
  putPivot(2, eliminate(eliminate(mul(n22, all(1 + RELATIVE_DAMPING)), 2, 0, n20), 2, 1, n21), damping);
  n31 = sub(n31, times(1, 0, n30));
  n32 = sub(sub(n32, times(2, 0, n30)), times(2, 1, n31));
  putPivot(
    3,
    eliminate(eliminate(eliminate(mul(n33, all(1 + RELATIVE_DAMPING)), 3, 0, n30), 3, 1, n31), 3, 2, n32),
    damping,
  );
}

function factoriseLastRows(jacobian: usize, damping: v128): void {
  const zero = all(0);
  // prettier-ignore
  let n40 = zero, n41 = zero, n42 = zero, n43 = zero, n44 = zero;
  // prettier-ignore
  let n50 = zero, n51 = zero, n52 = zero, n53 = zero, n54 = zero, n55 = zero;
  for (let j = 0; j < Arm.dof; j++) {
    const column = jacobian + (j as usize) * 96;
    const weighted4 = mul(get(column, 4), get(WEIGHTS, j));
    n40 = add(n40, mul(weighted4, get(column, 0)));
    n41 = add(n41, mul(weighted4, get(column, 1)));
    n42 = add(n42, mul(weighted4, get(column, 2)));
    n43 = add(n43, mul(weighted4, get(column, 3)));
    n44 = add(n44, mul(weighted4, get(column, 4)));
    const weighted5 = mul(get(column, 5), get(WEIGHTS, j));
    n50 = add(n50, mul(weighted5, get(column, 0)));
    n51 = add(n51, mul(weighted5, get(column, 1)));
    n52 = add(n52, mul(weighted5, get(column, 2)));
    n53 = add(n53, mul(weighted5, get(column, 3)));
    n54 = add(n54, mul(weighted5, get(column, 4)));
    n55 = add(n55, mul(weighted5, get(column, 5)));
  }
  n41 = sub(n41, times(1, 0, n40));
  n42 = sub(sub(n42, times(2, 0, n40)), times(2, 1, n41));
  n43 = sub(sub(sub(n43, times(3, 0, n40)), times(3, 1, n41)), times(3, 2, n42));
  putPivot(
    4,
    eliminate(
      eliminate(eliminate(eliminate(mul(n44, all(1 + RELATIVE_DAMPING)), 4, 0, n40), 4, 1, n41), 4, 2, n42),
      4,
      3,
      n43,
    ),
    damping,
  );
  n51 = sub(n51, times(1, 0, n50));
  n52 = sub(sub(n52, times(2, 0, n50)), times(2, 1, n51));
  n53 = sub(sub(sub(n53, times(3, 0, n50)), times(3, 1, n51)), times(3, 2, n52));
  n54 = sub(sub(sub(sub(n54, times(4, 0, n50)), times(4, 1, n51)), times(4, 2, n52)), times(4, 3, n53));
  putPivot(
    5,
    eliminate(
      eliminate(
        eliminate(eliminate(eliminate(mul(n55, all(1 + RELATIVE_DAMPING)), 5, 0, n50), 5, 1, n51), 5, 2, n52),
        5,
        3,
        n53,
      ),
      5,
      4,
      n54,
    ),
    damping,
  );
}

/** Stores an element of L, given the same element of L D, and takes its part off the row's diagonal. */
function eliminate(diagonal: v128, row: i32, column: i32, scaled: v128): v128 {
  const element = times(column, column, scaled);
  put(FACTOR, 6 * row + column, element);
  return sub(diagonal, mul(element, scaled));
}

function putPivot(row: i32, diagonal: v128, damping: v128): void {
  put(FACTOR, 7 * row, div(all(1), add(most(diagonal, all(0)), damping)));
}

function times(row: i32, column: i32, value: v128): v128 {
  return mul(get(FACTOR, 6 * row + column), value);
}

/** Solves the factorised system for `RIGHT`, in place. */
export function substitute(): void {
  const y0 = get(RIGHT, 0);
  const y1 = sub(get(RIGHT, 1), times(1, 0, y0));
  const y2 = sub(sub(get(RIGHT, 2), times(2, 0, y0)), times(2, 1, y1));
  const y3 = sub(sub(sub(get(RIGHT, 3), times(3, 0, y0)), times(3, 1, y1)), times(3, 2, y2));
  const y4 = sub(sub(sub(sub(get(RIGHT, 4), times(4, 0, y0)), times(4, 1, y1)), times(4, 2, y2)), times(4, 3, y3));
  const y5 = sub(
    sub(sub(sub(sub(get(RIGHT, 5), times(5, 0, y0)), times(5, 1, y1)), times(5, 2, y2)), times(5, 3, y3)),
    times(5, 4, y4),
  );
  const x5 = times(5, 5, y5);
  const x4 = sub(times(4, 4, y4), times(5, 4, x5));
  const x3 = sub(sub(times(3, 3, y3), times(5, 3, x5)), times(4, 3, x4));
  const x2 = sub(sub(sub(times(2, 2, y2), times(5, 2, x5)), times(4, 2, x4)), times(3, 2, x3));
  const x1 = sub(sub(sub(sub(times(1, 1, y1), times(5, 1, x5)), times(4, 1, x4)), times(3, 1, x3)), times(2, 1, x2));
  const x0 = sub(
    sub(sub(sub(sub(times(0, 0, y0), times(5, 0, x5)), times(4, 0, x4)), times(3, 0, x3)), times(2, 0, x2)),
    times(1, 0, x1),
  );
  put(RIGHT, 0, x0);
  put(RIGHT, 1, x1);
  put(RIGHT, 2, x2);
  put(RIGHT, 3, x3);
  put(RIGHT, 4, x4);
  put(RIGHT, 5, x5);
}

/** Joint j's share of the step for the solution in `RIGHT`. */
export function jointShare(jacobian: usize, j: i32): v128 {
  const column = jacobian + (j as usize) * 96;
  const shift = dot(get(column, 0), get(column, 1), get(column, 2), get(RIGHT, 0), get(RIGHT, 1), get(RIGHT, 2));
  const turn = dot(get(column, 3), get(column, 4), get(column, 5), get(RIGHT, 3), get(RIGHT, 4), get(RIGHT, 5));
  return mul(get(WEIGHTS, j), add(shift, turn));
}

/** Takes the effect of moving joint j by `amount` off `RIGHT`. */
export function deduct(jacobian: usize, j: i32, amount: v128): void {
  const column = jacobian + (j as usize) * 96;
  put(RIGHT, 0, sub(get(RIGHT, 0), mul(get(column, 0), amount)));
  put(RIGHT, 1, sub(get(RIGHT, 1), mul(get(column, 1), amount)));
  put(RIGHT, 2, sub(get(RIGHT, 2), mul(get(column, 2), amount)));
  put(RIGHT, 3, sub(get(RIGHT, 3), mul(get(column, 3), amount)));
  put(RIGHT, 4, sub(get(RIGHT, 4), mul(get(column, 4), amount)));
  put(RIGHT, 5, sub(get(RIGHT, 5), mul(get(column, 5), amount)));
}
