// The linear algebra of one damped least-squares step.
//
// The step is W J' x, where x solves the 6 x 6 system (J W J' + damping I) x = b. J is the Jacobian, W the diagonal matrix
// of `WEIGHTS`, and b the motion that is wanted of the tool. The matrix is factorised as L D L'. The loops over its rows and
// columns are written out, so that the elements stay in registers. `n31` is the element in row 3 and column 1.
import { VECTOR_BYTES, add, div, dot, get, maximum, mul, put, splat, sub } from "./lanes";
import { Arm, MAX_JOINTS, columnOf } from "./memory";

/** Each joint's weight in the present step. A joint with a weight of 0 is left out. */
export const WEIGHTS: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);
/** Six vectors. They hold b before `substitute`, and x after it. */
export const RIGHT_SIDE: usize = memory.data(6 * VECTOR_BYTES, 16);

/** A row-major 6 x 6 matrix, with L below the diagonal and the inverse of D on it. */
const FACTOR: usize = memory.data(36 * VECTOR_BYTES, 16);

/** Each diagonal element is raised by this share of itself, so that rounding in f32 cannot make a pivot vanish. */
const RELATIVE_DAMPING: f32 = 1e-6;

/** Fills `FACTOR`. It takes four rows and then two, because the sums of all six would not fit the registers. */
export function factorise(jacobian: usize, damping: v128): void {
  factoriseFirstRows(jacobian, damping);
  factoriseLastRows(jacobian, damping);
}

function factoriseFirstRows(jacobian: usize, damping: v128): void {
  const zero = splat(0);
  // prettier-ignore
  let n00 = zero, n10 = zero, n11 = zero, n20 = zero, n21 = zero;
  // prettier-ignore
  let n22 = zero, n30 = zero, n31 = zero, n32 = zero, n33 = zero;
  for (let j = 0; j < Arm.dof; j++) {
    const column = columnOf(jacobian, j);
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
  const pivot0 = mul(n00, splat(1 + RELATIVE_DAMPING));
  putPivot(0, pivot0, damping);

  let pivot1 = mul(n11, splat(1 + RELATIVE_DAMPING));
  pivot1 = eliminate(pivot1, 1, 0, n10);
  putPivot(1, pivot1, damping);

  n21 = sub(n21, timesFactor(1, 0, n20));
  let pivot2 = mul(n22, splat(1 + RELATIVE_DAMPING));
  pivot2 = eliminate(pivot2, 2, 0, n20);
  pivot2 = eliminate(pivot2, 2, 1, n21);
  putPivot(2, pivot2, damping);

  n31 = sub(n31, timesFactor(1, 0, n30));
  n32 = sub(sub(n32, timesFactor(2, 0, n30)), timesFactor(2, 1, n31));
  let pivot3 = mul(n33, splat(1 + RELATIVE_DAMPING));
  pivot3 = eliminate(pivot3, 3, 0, n30);
  pivot3 = eliminate(pivot3, 3, 1, n31);
  pivot3 = eliminate(pivot3, 3, 2, n32);
  putPivot(3, pivot3, damping);
}

function factoriseLastRows(jacobian: usize, damping: v128): void {
  const zero = splat(0);
  // prettier-ignore
  let n40 = zero, n41 = zero, n42 = zero, n43 = zero, n44 = zero;
  // prettier-ignore
  let n50 = zero, n51 = zero, n52 = zero, n53 = zero, n54 = zero, n55 = zero;
  for (let j = 0; j < Arm.dof; j++) {
    const column = columnOf(jacobian, j);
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
  n41 = sub(n41, timesFactor(1, 0, n40));
  n42 = sub(sub(n42, timesFactor(2, 0, n40)), timesFactor(2, 1, n41));
  n43 = sub(sub(sub(n43, timesFactor(3, 0, n40)), timesFactor(3, 1, n41)), timesFactor(3, 2, n42));
  let pivot4 = mul(n44, splat(1 + RELATIVE_DAMPING));
  pivot4 = eliminate(pivot4, 4, 0, n40);
  pivot4 = eliminate(pivot4, 4, 1, n41);
  pivot4 = eliminate(pivot4, 4, 2, n42);
  pivot4 = eliminate(pivot4, 4, 3, n43);
  putPivot(4, pivot4, damping);

  n51 = sub(n51, timesFactor(1, 0, n50));
  n52 = sub(sub(n52, timesFactor(2, 0, n50)), timesFactor(2, 1, n51));
  n53 = sub(sub(sub(n53, timesFactor(3, 0, n50)), timesFactor(3, 1, n51)), timesFactor(3, 2, n52));
  n54 = sub(
    sub(sub(sub(n54, timesFactor(4, 0, n50)), timesFactor(4, 1, n51)), timesFactor(4, 2, n52)),
    timesFactor(4, 3, n53),
  );
  let pivot5 = mul(n55, splat(1 + RELATIVE_DAMPING));
  pivot5 = eliminate(pivot5, 5, 0, n50);
  pivot5 = eliminate(pivot5, 5, 1, n51);
  pivot5 = eliminate(pivot5, 5, 2, n52);
  pivot5 = eliminate(pivot5, 5, 3, n53);
  pivot5 = eliminate(pivot5, 5, 4, n54);
  putPivot(5, pivot5, damping);
}

/** Stores an element of L, given the same element of L D. Returns the row's diagonal less that element's part of it. */
function eliminate(diagonal: v128, row: i32, column: i32, scaled: v128): v128 {
  const element = timesFactor(column, column, scaled);
  put(FACTOR, 6 * row + column, element);
  return sub(diagonal, mul(element, scaled));
}

function putPivot(row: i32, diagonal: v128, damping: v128): void {
  put(FACTOR, 6 * row + row, div(splat(1), add(maximum(diagonal, splat(0)), damping)));
}

/** A value times an element of `FACTOR`. */
function timesFactor(row: i32, column: i32, value: v128): v128 {
  return mul(get(FACTOR, 6 * row + column), value);
}

/** Solves the factorised system in place: L y = b by forward substitution, and then D L' x = y by back substitution. */
export function substitute(): void {
  const y0 = get(RIGHT_SIDE, 0);
  let y1 = get(RIGHT_SIDE, 1);
  y1 = sub(y1, timesFactor(1, 0, y0));
  let y2 = get(RIGHT_SIDE, 2);
  y2 = sub(y2, timesFactor(2, 0, y0));
  y2 = sub(y2, timesFactor(2, 1, y1));
  let y3 = get(RIGHT_SIDE, 3);
  y3 = sub(y3, timesFactor(3, 0, y0));
  y3 = sub(y3, timesFactor(3, 1, y1));
  y3 = sub(y3, timesFactor(3, 2, y2));
  let y4 = get(RIGHT_SIDE, 4);
  y4 = sub(y4, timesFactor(4, 0, y0));
  y4 = sub(y4, timesFactor(4, 1, y1));
  y4 = sub(y4, timesFactor(4, 2, y2));
  y4 = sub(y4, timesFactor(4, 3, y3));
  let y5 = get(RIGHT_SIDE, 5);
  y5 = sub(y5, timesFactor(5, 0, y0));
  y5 = sub(y5, timesFactor(5, 1, y1));
  y5 = sub(y5, timesFactor(5, 2, y2));
  y5 = sub(y5, timesFactor(5, 3, y3));
  y5 = sub(y5, timesFactor(5, 4, y4));

  const x5 = timesFactor(5, 5, y5);
  let x4 = timesFactor(4, 4, y4);
  x4 = sub(x4, timesFactor(5, 4, x5));
  let x3 = timesFactor(3, 3, y3);
  x3 = sub(x3, timesFactor(5, 3, x5));
  x3 = sub(x3, timesFactor(4, 3, x4));
  let x2 = timesFactor(2, 2, y2);
  x2 = sub(x2, timesFactor(5, 2, x5));
  x2 = sub(x2, timesFactor(4, 2, x4));
  x2 = sub(x2, timesFactor(3, 2, x3));
  let x1 = timesFactor(1, 1, y1);
  x1 = sub(x1, timesFactor(5, 1, x5));
  x1 = sub(x1, timesFactor(4, 1, x4));
  x1 = sub(x1, timesFactor(3, 1, x3));
  x1 = sub(x1, timesFactor(2, 1, x2));
  let x0 = timesFactor(0, 0, y0);
  x0 = sub(x0, timesFactor(5, 0, x5));
  x0 = sub(x0, timesFactor(4, 0, x4));
  x0 = sub(x0, timesFactor(3, 0, x3));
  x0 = sub(x0, timesFactor(2, 0, x2));
  x0 = sub(x0, timesFactor(1, 0, x1));

  put(RIGHT_SIDE, 0, x0);
  put(RIGHT_SIDE, 1, x1);
  put(RIGHT_SIDE, 2, x2);
  put(RIGHT_SIDE, 3, x3);
  put(RIGHT_SIDE, 4, x4);
  put(RIGHT_SIDE, 5, x5);
}

/** Joint j's element of the step W J' x, after `substitute`. */
export function jointStep(jacobian: usize, j: i32): v128 {
  const column = columnOf(jacobian, j);
  const linear = dot(
    get(column, 0),
    get(column, 1),
    get(column, 2),
    get(RIGHT_SIDE, 0),
    get(RIGHT_SIDE, 1),
    get(RIGHT_SIDE, 2),
  );
  const angular = dot(
    get(column, 3),
    get(column, 4),
    get(column, 5),
    get(RIGHT_SIDE, 3),
    get(RIGHT_SIDE, 4),
    get(RIGHT_SIDE, 5),
  );
  return mul(get(WEIGHTS, j), add(linear, angular));
}

/** Subtracts from b what moving joint j by `amount` does to the tool. */
export function subtractJointMotion(jacobian: usize, j: i32, amount: v128): void {
  const column = columnOf(jacobian, j);
  put(RIGHT_SIDE, 0, sub(get(RIGHT_SIDE, 0), mul(get(column, 0), amount)));
  put(RIGHT_SIDE, 1, sub(get(RIGHT_SIDE, 1), mul(get(column, 1), amount)));
  put(RIGHT_SIDE, 2, sub(get(RIGHT_SIDE, 2), mul(get(column, 2), amount)));
  put(RIGHT_SIDE, 3, sub(get(RIGHT_SIDE, 3), mul(get(column, 3), amount)));
  put(RIGHT_SIDE, 4, sub(get(RIGHT_SIDE, 4), mul(get(column, 4), amount)));
  put(RIGHT_SIDE, 5, sub(get(RIGHT_SIDE, 5), mul(get(column, 5), amount)));
}
