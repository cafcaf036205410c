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

/** Factorises J W J' + damping. */
export function factorise(jacobian: usize, damping: v128): void {
  for (let row = 0; row < 6; row++) {
    let n0 = all(0);
    let n1 = n0;
    let n2 = n0;
    let n3 = n0;
    let n4 = n0;
    let n5 = n0;
    for (let j = 0; j < Arm.dof; j++) {
      const column = jacobian + (j as usize) * 96;
      const weighted = mul(get(column, row), get(WEIGHTS, j));
      n0 = add(n0, mul(weighted, get(column, 0)));
      n1 = add(n1, mul(weighted, get(column, 1)));
      n2 = add(n2, mul(weighted, get(column, 2)));
      if (row < 3) continue;
      n3 = add(n3, mul(weighted, get(column, 3)));
      n4 = add(n4, mul(weighted, get(column, 4)));
      n5 = add(n5, mul(weighted, get(column, 5)));
    }
    const sums = FACTOR + (row as usize) * 96;
    put(sums, 0, n0);
    put(sums, 1, n1);
    put(sums, 2, n2);
    put(sums, 3, n3);
    put(sums, 4, n4);
    put(sums, 5, n5);
    put(sums, row, mul(get(sums, row), all(1 + RELATIVE_DAMPING)));
  }
  for (let k = 0; k < 6; k++) {
    const inverse = div(all(1), add(most(get(FACTOR, 7 * k), all(0)), damping));
    put(FACTOR, 7 * k, inverse);
    // From the last row up, so that column k is still unscaled in the rows that each one reads.
    for (let row = 5; row > k; row--) {
      const line = FACTOR + (row as usize) * 96;
      const multiplier = mul(get(line, k), inverse);
      for (let i = k + 1; i <= row; i++) put(line, i, sub(get(line, i), mul(multiplier, get(FACTOR, 6 * i + k))));
      put(line, k, multiplier);
    }
  }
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
