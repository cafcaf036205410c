// Arithmetic on four f32 lanes. Each lane holds another posture, and no result depends on a neighbouring lane.

export const PI: f32 = 3.14159265;

export function all(value: f32): v128 {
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

export function least(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

export function most(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function clamp(value: v128, lower: v128, upper: v128): v128 {
  return f32x4.pmin(f32x4.pmax(value, lower), upper);
}

export function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return add(add(mul(ax, bx), mul(ay, by)), mul(az, bz));
}

export function pick(mask: v128, whenSet: v128, otherwise: v128): v128 {
  return v128.bitselect(whenSet, otherwise, mask);
}

/** Element `index` of an array of vectors. */
export function get(array: usize, index: i32): v128 {
  return v128.load(array + ((index as usize) << 4));
}

export function put(array: usize, index: i32, value: v128): void {
  v128.store(array + ((index as usize) << 4), value);
}

/** Element `index` of an array of f32, in every lane. */
export function spread(array: usize, index: i32): v128 {
  return v128.load32_splat(array + ((index as usize) << 2));
}

export function scalar(array: usize, index: i32): f32 {
  return load<f32>(array + ((index as usize) << 2));
}

/** Takes whole periods off an angle. A period of 0 leaves it alone. */
export function wrap(angle: v128, period: v128): v128 {
  return sub(angle, mul(period, f32x4.nearest(mul(angle, all(0.5 / PI)))));
}

/** Good to 1e-5 rad: Abramowitz and Stegun 4.4.49 on the first octant, reflected into the others. */
export function atan2(y: v128, x: v128): v128 {
  const across = f32x4.abs(y);
  const along = f32x4.abs(x);
  const t = div(least(across, along), most(most(across, along), all(1e-20)));
  const t2 = mul(t, t);
  let angle = add(all(-0.085133), mul(t2, all(0.0208351)));
  angle = add(all(0.180141), mul(t2, angle));
  angle = add(all(-0.3302995), mul(t2, angle));
  angle = mul(t, add(all(0.999866), mul(t2, angle)));
  angle = pick(f32x4.gt(across, along), sub(all(PI / 2), angle), angle);
  angle = pick(f32x4.lt(x, all(0)), sub(all(PI), angle), angle);
  return v128.xor(angle, v128.and(y, all(-0.0)));
}
