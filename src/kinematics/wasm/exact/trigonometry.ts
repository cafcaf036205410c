// Sine, cosine and arc tangent in doubles. WebAssembly has no instructions for them, and the library's are slow.
import { set } from "./memory";

/** The part of pi that a double leaves out. */
const PI_REMAINDER = 1.2246467991473532e-16;

const TERMS = 11;

/** A pair of Taylor coefficients for each term, from the highest down: that of cos(x), and that of sin(x) / x. */
const COEFFICIENTS: usize = memory.data(16 * TERMS, 16);
for (let power = 0, factorial: f64 = 1; power < 2 * TERMS; power++) {
  const term = TERMS - 1 - power / 2;
  set(COEFFICIENTS, 2 * term + (power % 2), 1 / factorial);
  factorial *= power + 1;
}

function coefficientsOf(term: i32): v128 {
  return v128.load(COEFFICIENTS + ((16 * term) as usize));
}

/**
 * The cosine in lane 0 and the sine in lane 1, accurate to rounding. The series are summed for half the angle, which is
 * within a quarter turn of zero once whole turns are taken off. The double-angle formulas then give the result.
 */
export function cosineAndSine(angle: f64): v128 {
  const halfTurns = 2 * nearest(angle * (0.5 / Math.PI));
  const half = 0.5 * (angle - halfTurns * Math.PI - halfTurns * PI_REMAINDER);
  const negativeSquare = f64x2.splat(-half * half);
  const fourthPower = f64x2.mul(negativeSquare, negativeSquare);
  // The even and the odd terms are summed apart, so that the processor can work on both sums at once.
  let even = coefficientsOf(0);
  let odd = coefficientsOf(1);
  for (let term = 2; term < TERMS - 1; term += 2) {
    even = f64x2.add(f64x2.mul(even, fourthPower), coefficientsOf(term));
    odd = f64x2.add(f64x2.mul(odd, fourthPower), coefficientsOf(term + 1));
  }
  const higherTerms = f64x2.add(f64x2.mul(even, fourthPower), f64x2.mul(odd, negativeSquare));
  const sums = f64x2.add(higherTerms, coefficientsOf(TERMS - 1));
  const halfCosine = f64x2.extract_lane(sums, 0);
  const halfSine = half * f64x2.extract_lane(sums, 1);
  return f64x2(1 - 2 * halfSine * halfSine, 2 * halfSine * halfCosine);
}

/** Nearly all the angles that this is asked for are tiny errors. Below 0.01 rad, four terms of the series are exact. */
export function atan2(y: f64, x: f64): f64 {
  if (!(abs(y) < 0.01 * x)) return Math.atan2(y, x);
  const t = y / x;
  const t2 = t * t;
  return t * (1 + t2 * (-1.0 / 3 + t2 * (1.0 / 5 - t2 * (1.0 / 7))));
}
