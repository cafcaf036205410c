// Polynomials on [0, 1] in Bernstein form. Such a curve lies between its least and greatest coefficient, and halving it
// tightens that bound fourfold, which gives extrema that are never underestimated.

/** Coefficients in the longest polynomial handled here, a quintic. */
export const QUINTIC_SIZE = 6;

/** Halved this often, a curve differs from its coefficients by less than rounding does. */
const MAX_HALVINGS = 26;

/** One slot for the curve, and one for each depth of halving. */
const stack = new Float64Array(QUINTIC_SIZE * (MAX_HALVINGS + 1));

/**
 * Cuts the curve at `points[at]` in the middle: its first half goes to `first[firstAt]`, and the second stays in place.
 */
export function halve(points: Float64Array, at: number, size: number, first: Float64Array, firstAt: number): void {
  for (let done = 0; done < size; done++) {
    first[firstAt + done] = points[at];
    for (let i = at; i < at + size - done - 1; i++) points[i] = (points[i] + points[i + 1]) / 2;
  }
}

/**
 * The greatest value of `sign` times the curve at `points[at]`, or `floor` if that is greater. A limit is checked
 * fastest by giving it as the floor.
 */
export function greatest(points: Float64Array, at: number, size: number, sign: 1 | -1, floor: number): number {
  // Nearly every curve has no coefficient above the floor, which settles it.
  let first = 0;
  while (first < size && sign * points[at + first] <= floor) first++;
  if (first === size) return floor;
  for (let i = 0; i < size; i++) stack[i] = sign * points[at + i];
  return search(0, size, floor, 0);
}

/** Halves the curve at `stack[at]` until no coefficient exceeds the greatest value that is known to be reached. */
function search(at: number, size: number, floor: number, halvings: number): number {
  for (; ; halvings++) {
    floor = Math.max(floor, stack[at], stack[at + size - 1]);
    let bound = floor;
    for (let i = at + 1; i < at + size - 1; i++) bound = Math.max(bound, stack[i]);
    if (!(bound > floor + 1e-12) || halvings === MAX_HALVINGS) return bound;
    halve(stack, at, size, stack, at + size);
    floor = search(at + size, size, floor, halvings + 1);
  }
}
