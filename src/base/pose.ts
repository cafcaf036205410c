export type Vector3 = [x: number, y: number, z: number];

/** A unit quaternion, scalar last as in ROS. */
export type Quaternion = [x: number, y: number, z: number, w: number];

/** A rigid transform. A value named `aFromB` is frame b's pose in frame a, and maps b's coordinates to a's. */
export interface Pose {
  positionM: Vector3;
  orientation: Quaternion;
}

export const IDENTITY: Pose = { positionM: [0, 0, 0], orientation: [0, 0, 0, 1] };

/** Numbers in one packed pose: x, y, z, qx, qy, qz, qw. */
export const POSE_SIZE = 7;

// These run for every waypoint, and taking their arguments apart would make them many times slower.

export function multiplyQuaternions(a: Quaternion, b: Quaternion): Quaternion {
  return [
    a[3] * b[0] + a[0] * b[3] + a[1] * b[2] - a[2] * b[1],
    a[3] * b[1] - a[0] * b[2] + a[1] * b[3] + a[2] * b[0],
    a[3] * b[2] + a[0] * b[1] - a[1] * b[0] + a[2] * b[3],
    a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2],
  ];
}

export function normalise(q: Quaternion): Quaternion {
  const length = Math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
  return [q[0] / length, q[1] / length, q[2] / length, q[3] / length];
}

export function dot(a: Vector3, b: Vector3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function scaled(v: Vector3, factor: number): Vector3 {
  return [v[0] * factor, v[1] * factor, v[2] * factor];
}

/** The vector from one point to another. */
export function offsetBetween(from: Vector3, to: Vector3): Vector3 {
  return [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
}

export function unit(vector: Vector3): Vector3 {
  return scaled(vector, 1 / Math.hypot(...vector));
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function rotate(q: Quaternion, v: Vector3): Vector3 {
  // This is v + 2 (w t + q x t) with t = q x v. It is written out, so that it makes no arrays on the way.
  const tx = q[1] * v[2] - q[2] * v[1];
  const ty = q[2] * v[0] - q[0] * v[2];
  const tz = q[0] * v[1] - q[1] * v[0];
  return [
    v[0] + 2 * (q[3] * tx + (q[1] * tz - q[2] * ty)),
    v[1] + 2 * (q[3] * ty + (q[2] * tx - q[0] * tz)),
    v[2] + 2 * (q[3] * tz + (q[0] * ty - q[1] * tx)),
  ];
}

export function transformPoint({ positionM, orientation }: Pose, inB: Vector3): Vector3 {
  const turned = rotate(orientation, inB);
  return [turned[0] + positionM[0], turned[1] + positionM[1], turned[2] + positionM[2]];
}

export function compose(aFromB: Pose, bFromC: Pose): Pose {
  return {
    positionM: transformPoint(aFromB, bFromC.positionM),
    orientation: multiplyQuaternions(aFromB.orientation, bFromC.orientation),
  };
}

/** The opposite turn. */
export function conjugate(q: Quaternion): Quaternion {
  return [-q[0], -q[1], -q[2], q[3]];
}

export function invert({ positionM, orientation }: Pose): Pose {
  const inverse = conjugate(orientation);
  return { positionM: rotate(inverse, scaled(positionM, -1)), orientation: inverse };
}

export function fromAxisAngle([x, y, z]: Vector3, angleRad: number): Quaternion {
  const sine = Math.sin(angleRad / 2);
  return [x * sine, y * sine, z * sine, Math.cos(angleRad / 2)];
}

/** URDF's convention: Rz(yaw) Ry(pitch) Rx(roll). */
export function fromRollPitchYaw(rollRad: number, pitchRad: number, yawRad: number): Quaternion {
  const yawPitch = multiplyQuaternions(fromAxisAngle([0, 0, 1], yawRad), fromAxisAngle([0, 1, 0], pitchRad));
  return multiplyQuaternions(yawPitch, fromAxisAngle([1, 0, 0], rollRad));
}

/** The shortest turn that takes +z to the unit vector given. */
export function alignZ(v: Vector3): Quaternion {
  const w = 1 + v[2];
  const length = Math.sqrt(v[0] * v[0] + v[1] * v[1] + w * w);
  return length < 1e-12 ? [1, 0, 0, 0] : [-v[1] / length, v[0] / length, 0, w / length];
}

/** The angle of the shortest turn from one orientation to the other. */
export function angleBetween(a: Quaternion, b: Quaternion): number {
  const turn = multiplyQuaternions(conjugate(a), b);
  return 2 * Math.atan2(Math.sqrt(turn[0] * turn[0] + turn[1] * turn[1] + turn[2] * turn[2]), Math.abs(turn[3]));
}

export function distanceBetween(a: Vector3, b: Vector3): number {
  const offset = offsetBetween(a, b);
  return Math.sqrt(dot(offset, offset));
}

export function readPose(packed: ArrayLike<number>, row: number): Pose {
  const at = row * POSE_SIZE;
  return {
    positionM: [packed[at], packed[at + 1], packed[at + 2]],
    orientation: [packed[at + 3], packed[at + 4], packed[at + 5], packed[at + 6]],
  };
}

export function writePose(packed: Float64Array, row: number, { positionM, orientation }: Pose): void {
  packed.set(positionM, row * POSE_SIZE);
  packed.set(orientation, row * POSE_SIZE + 3);
}

/**
 * Writes the pose at `fraction` of the way from packed pose `row` to the next into `target`'s `targetRow`:
 * straight in position, the shortest turn in orientation.
 */
export function interpolatePose(
  packed: ArrayLike<number>,
  row: number,
  fraction: number,
  target: Float64Array,
  targetRow = 0,
): void {
  const a = row * POSE_SIZE;
  const b = a + POSE_SIZE;
  const to = targetRow * POSE_SIZE;
  if (fraction === 0) {
    for (let i = 0; i < POSE_SIZE; i++) target[to + i] = packed[a + i];
    return;
  }
  for (let i = 0; i < 3; i++) target[to + i] = packed[a + i] + fraction * (packed[b + i] - packed[a + i]);
  let cosine = 0;
  for (let i = 3; i < 7; i++) cosine += packed[a + i] * packed[b + i];
  const angle = Math.acos(Math.min(1, Math.abs(cosine)));
  const nearlySame = angle < 1e-6;
  const first = nearlySame ? 1 - fraction : Math.sin((1 - fraction) * angle) / Math.sin(angle);
  const second = (nearlySame ? fraction : Math.sin(fraction * angle) / Math.sin(angle)) * (cosine < 0 ? -1 : 1);
  for (let i = 3; i < 7; i++) target[to + i] = first * packed[a + i] + second * packed[b + i];
}

/** Writes a packed pose as a row-major 3 x 4 matrix at `target[at]`. */
export function writeMatrix(packed: ArrayLike<number>, row: number, target: Float64Array | Float32Array, at = 0): void {
  const from = row * POSE_SIZE;
  const x = packed[from + 3];
  const y = packed[from + 4];
  const z = packed[from + 5];
  const w = packed[from + 6];
  target[at] = 1 - 2 * (y * y + z * z);
  target[at + 1] = 2 * (x * y - z * w);
  target[at + 2] = 2 * (x * z + y * w);
  target[at + 3] = packed[from];
  target[at + 4] = 2 * (x * y + z * w);
  target[at + 5] = 1 - 2 * (x * x + z * z);
  target[at + 6] = 2 * (y * z - x * w);
  target[at + 7] = packed[from + 1];
  target[at + 8] = 2 * (x * z - y * w);
  target[at + 9] = 2 * (y * z + x * w);
  target[at + 10] = 1 - 2 * (x * x + y * y);
  target[at + 11] = packed[from + 2];
}

/** A pose as a row-major 3 x 4 matrix. */
export function toMatrix({ positionM, orientation }: Pose): Float64Array {
  const matrix = new Float64Array(12);
  writeMatrix(Float64Array.of(...positionM, ...orientation), 0, matrix);
  return matrix;
}

/** The pose of a row-major 3 x 4 matrix, by Shepperd's method: the largest component is the one divided by. */
export function fromMatrix(m: ArrayLike<number>): Pose {
  const candidates: Quaternion[] = [
    [1 + m[0] - m[5] - m[10], m[1] + m[4], m[2] + m[8], m[9] - m[6]],
    [m[1] + m[4], 1 - m[0] + m[5] - m[10], m[6] + m[9], m[2] - m[8]],
    [m[2] + m[8], m[6] + m[9], 1 - m[0] - m[5] + m[10], m[4] - m[1]],
    [m[9] - m[6], m[2] - m[8], m[4] - m[1], 1 + m[0] + m[5] + m[10]],
  ];
  const largest = [1, 2, 3].reduce((best, i) => (candidates[i][i] > candidates[best][best] ? i : best), 0);
  return { positionM: [m[3], m[7], m[11]], orientation: normalise(candidates[largest]) };
}
