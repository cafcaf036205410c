// Points and directions are `f32x4` values whose last lane is zero.

export const VECTOR_BYTES = 16;

export function vector(x: f32, y: f32, z: f32): v128 {
  return f32x4(x, y, z, 0);
}

export function xOf(v: v128): f32 {
  return f32x4.extract_lane(v, 0);
}

export function yOf(v: v128): f32 {
  return f32x4.extract_lane(v, 1);
}

export function zOf(v: v128): f32 {
  return f32x4.extract_lane(v, 2);
}

export function scale(v: v128, factor: f32): v128 {
  return f32x4.mul(v, f32x4.splat(factor));
}

export function dot(a: v128, b: v128): f32 {
  const product = f32x4.mul(a, b);
  return xOf(product) + yOf(product) + zOf(product);
}

export function length(v: v128): f32 {
  return sqrt<f32>(dot(v, v));
}

export function cross(a: v128, b: v128): v128 {
  const turned = f32x4.sub(
    f32x4.mul(a, v128.shuffle<f32>(b, b, 1, 2, 0, 3)),
    f32x4.mul(v128.shuffle<f32>(a, a, 1, 2, 0, 3), b),
  );
  return v128.shuffle<f32>(turned, turned, 1, 2, 0, 3);
}

export function vectorAt(list: usize, index: i32): v128 {
  return v128.load(list + <usize>index * VECTOR_BYTES);
}

/** The entry of a list of 32-bit indices or addresses. */
export function wordAt(list: usize, index: i32): usize {
  return load<usize>(list + ((<usize>index) << 2));
}

export function setWord(list: usize, index: i32, word: usize): void {
  store<usize>(list + ((<usize>index) << 2), word);
}

/** A rigid transform, as the images of the three axes and of the origin. */
@unmanaged
export class Transform {
  x: v128 = f32x4(1, 0, 0, 0);
  y: v128 = f32x4(0, 1, 0, 0);
  z: v128 = f32x4(0, 0, 1, 0);
  origin: v128 = f32x4.splat(0);

  @inline
  turn(v: v128): v128 {
    const x = f32x4.mul(this.x, v128.shuffle<f32>(v, v, 0, 0, 0, 0));
    const y = f32x4.mul(this.y, v128.shuffle<f32>(v, v, 1, 1, 1, 1));
    return f32x4.add(f32x4.add(x, y), f32x4.mul(this.z, v128.shuffle<f32>(v, v, 2, 2, 2, 2)));
  }

  @inline
  apply(point: v128): v128 {
    return f32x4.add(this.turn(point), this.origin);
  }

  @inline
  setProduct(first: Transform, second: Transform): void {
    this.x = first.turn(second.x);
    this.y = first.turn(second.y);
    this.z = first.turn(second.z);
    this.origin = first.apply(second.origin);
  }

  @inline
  setInverse(other: Transform): void {
    const low = v128.shuffle<f32>(other.x, other.y, 0, 4, 1, 5);
    const high = v128.shuffle<f32>(other.x, other.y, 2, 6, 3, 7);
    this.x = v128.shuffle<f32>(low, other.z, 0, 1, 4, 7);
    this.y = v128.shuffle<f32>(low, other.z, 2, 3, 5, 7);
    this.z = v128.shuffle<f32>(high, other.z, 0, 1, 6, 7);
    this.origin = f32x4.neg(this.turn(other.origin));
  }
}
