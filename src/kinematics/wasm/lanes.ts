// Arithmetic on SIMD vectors of four f32. Each of the four lanes works on another posture.
//
// No result in one lane depends on another lane. So a posture gives the same result alone as it does in any batch, which
// the search relies on when it replays a motion.
//
// A "mask" is a vector whose lanes are each all ones (true, or -1 as an integer) or all zeros (false).

export const PI: f32 = 3.14159265;

export const LANES: i32 = 4;
export const VECTOR_BYTES: i32 = 16;
export const FLOAT_BYTES: i32 = 4;

/** The same value in every lane. */
export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function minimum(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

export function maximum(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function clamp(value: v128, lower: v128, upper: v128): v128 {
  return minimum(maximum(value, lower), upper);
}

export function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return add(add(mul(ax, bx), mul(ay, by)), mul(az, bz));
}

/** The mask that is false in every lane. */
export function noLanes(): v128 {
  return i32x4.splat(0);
}

export function allLanes(): v128 {
  return i32x4.splat(-1);
}

/** The mask that is true in one lane alone. */
export function onlyLane(lane: i32): v128 {
  return i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(lane));
}

/** In each lane, `mask ? whenTrue : whenFalse`. */
export function pick(mask: v128, whenTrue: v128, whenFalse: v128): v128 {
  return v128.bitselect(whenTrue, whenFalse, mask);
}

/** In each lane, `mask ? value : 0`. */
export function onlyWhere(mask: v128, value: v128): v128 {
  return v128.and(value, mask);
}

/** In each lane, `mask ? 0 : value`. */
export function zeroWhere(mask: v128, value: v128): v128 {
  return v128.andnot(value, mask);
}

/** Adds 1 to the integer counts in the lanes of a mask. */
export function incrementWhere(mask: v128, counts: v128): v128 {
  return i32x4.sub(counts, mask);
}

/** The value, negated in the lanes where `sign` is negative. */
export function timesSignOf(sign: v128, value: v128): v128 {
  return v128.xor(value, v128.and(sign, splat(-0.0)));
}

/** The address of element `index` of an array of vectors. */
export function addressOf(array: usize, index: i32): usize {
  return array + ((index * VECTOR_BYTES) as usize);
}

/** Element `index` of an array of vectors. */
export function get(array: usize, index: i32): v128 {
  return v128.load(addressOf(array, index));
}

export function put(array: usize, index: i32, value: v128): void {
  v128.store(addressOf(array, index), value);
}

/** Element `index` of an array of f32. */
export function scalar(array: usize, index: i32): f32 {
  return load<f32>(array + ((index * FLOAT_BYTES) as usize));
}

export function putScalar(array: usize, index: i32, value: f32): void {
  store<f32>(array + ((index * FLOAT_BYTES) as usize), value);
}

/** Element `index` of an array of i32. */
export function integer(array: usize, index: i32): i32 {
  return load<i32>(array + ((index * FLOAT_BYTES) as usize));
}

export function putInteger(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((index * FLOAT_BYTES) as usize), value);
}

/** Element `index` of an array of f32 or i32, in every lane. */
export function broadcast(array: usize, index: i32): v128 {
  return v128.load32_splat(array + ((index * FLOAT_BYTES) as usize));
}

/** One lane of element `index` of an array of vectors. */
export function laneOf(array: usize, index: i32, lane: i32): f32 {
  return scalar(array, LANES * index + lane);
}

/** With a period of 2 pi, takes whole turns off an angle. With a period of 0, leaves it alone. */
export function wrap(angle: v128, period: v128): v128 {
  return sub(angle, mul(period, f32x4.nearest(mul(angle, splat(0.5 / PI)))));
}

/** Accurate to 1e-5 rad. It is formula 4.4.49 of Abramowitz and Stegun on the first octant, reflected into the others. */
export function atan2(y: v128, x: v128): v128 {
  const absY = f32x4.abs(y);
  const absX = f32x4.abs(x);
  const t = div(minimum(absY, absX), maximum(maximum(absY, absX), splat(1e-20)));
  const t2 = mul(t, t);
  let angle = add(splat(-0.085133), mul(t2, splat(0.0208351)));
  angle = add(splat(0.180141), mul(t2, angle));
  angle = add(splat(-0.3302995), mul(t2, angle));
  angle = mul(t, add(splat(0.999866), mul(t2, angle)));
  angle = pick(f32x4.gt(absY, absX), sub(splat(PI / 2), angle), angle);
  angle = pick(f32x4.lt(x, splat(0)), sub(splat(PI), angle), angle);
  return timesSignOf(y, angle);
}
