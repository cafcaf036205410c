// Sine, cosine and arc tangent in doubles. WebAssembly has no instructions for them, and the library's are slow.

/** The table divides a turn into this many parts, which is a power of two. With fewer, the series would need more terms. */
const PARTS_OF_TURN = 128;
const PART_RAD = (2 * Math.PI) / PARTS_OF_TURN;

/** The cosine and the sine of each whole number of parts. */
const TABLE: usize = memory.data(16 * PARTS_OF_TURN, 16);
for (let parts = 0; parts < PARTS_OF_TURN; parts++) {
  v128.store(entryOf(parts), f64x2(Math.cos(parts * PART_RAD), Math.sin(parts * PART_RAD)));
}

/** Adding this to a double rounds it, and leaves the whole number in the low bits of the sum. It is 1.5 * 2^52. */
const ROUNDER = 6755399441055744.0;

/** Whole turns are left out of `parts`. */
function entryOf(parts: i32): usize {
  return TABLE + ((16 * (parts & (PARTS_OF_TURN - 1))) as usize);
}

/**
 * The cosine in lane 0 and the sine in lane 1, as accurate as the angle itself is. The table has those of a nearby angle.
 * What that overshoots is so small that four terms of the Taylor series give its cosine and sine.
 */
export function cosineAndSine(angle: f64): v128 {
  const rounded = angle * (1 / PART_RAD) + ROUNDER;
  const overshoot = (rounded - ROUNDER) * PART_RAD - angle;
  const squared = f64x2.splat(overshoot * overshoot);
  let series = f64x2.add(f64x2.mul(squared, f64x2(-1.0 / 720, -1.0 / 5040)), f64x2(1.0 / 24, 1.0 / 120));
  series = f64x2.add(f64x2.mul(squared, series), f64x2(-1.0 / 2, -1.0 / 6));
  series = f64x2.add(f64x2.mul(squared, series), f64x2.splat(1));
  const nearby = v128.load(entryOf(reinterpret<i64>(rounded) as i32));
  return inline.always(turnedBack(nearby, f64x2.mul(series, f64x2(1, overshoot))));
}

/** Turns a vector of the plane clockwise, by an angle that is given as its cosine and sine. */
export function turnedBack(vector: v128, turn: v128): v128 {
  const cosine = v128.shuffle<f64>(turn, turn, 0, 0);
  const sine = f64x2.mul(v128.shuffle<f64>(turn, turn, 1, 1), f64x2(1, -1));
  return f64x2.add(f64x2.mul(vector, cosine), f64x2.mul(v128.shuffle<f64>(vector, vector, 1, 0), sine));
}

/** Nearly all the angles that this is asked for are tiny errors. Below 0.01 rad, four terms of the series are exact. */
export function atan2(y: f64, x: f64): f64 {
  if (!(abs(y) < 0.01 * x)) return Math.atan2(y, x);
  const t = y / x;
  const t2 = t * t;
  return t * (1 + t2 * (-1.0 / 3 + t2 * (1.0 / 5 - t2 * (1.0 / 7))));
}
