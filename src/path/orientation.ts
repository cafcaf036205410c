import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import {
  alignZ,
  cross,
  fromAxisAngle,
  fromMatrix,
  fromRollPitchYaw,
  multiplyQuaternions,
  rotate,
  type Quaternion,
  type Vector3,
} from "../base/pose.js";
import { readAt, refuse } from "./reading.js";

/** Rounding to one decimal changes a quaternion's length by up to this. More means that it is something else. */
const QUATERNION_SLACK = 0.1;

/** The same for the dot products of a matrix's rows, rounded to two decimals. */
const MATRIX_SLACK = 0.02;

/** The largest angle that is taken for radians without being told: a full turn, rounded up. */
export const FULL_TURN_RAD = 6.3;

/** Normalises a rounded quaternion, and gives q and -q the same result. */
export function unitQuaternion(x: number, y: number, z: number, w: number): Quaternion {
  const length = Math.sqrt(x * x + y * y + z * z + w * w);
  if (length === 0)
    refuse(say`The quaternion is zero, which is no rotation. Correct it, or give ${option("orientation")}.`);
  if (!(Math.abs(length - 1) <= QUATERNION_SLACK)) {
    refuse(`The quaternion has length ${length.toPrecision(3)}, not 1. Check that these four numbers are one.`);
  }
  const divisor = (w || x || y || z) < 0 ? -length : length;
  // Adding 0 turns -0 into 0.
  return [x / divisor + 0, y / divisor + 0, z / divisor + 0, w / divisor + 0];
}

export function fromRotationVector([x, y, z]: Vector3): Quaternion {
  const angleRad = Math.hypot(x, y, z);
  return angleRad === 0 ? [0, 0, 0, 1] : fromAxisAngle([x / angleRad, y / angleRad, z / angleRad], angleRad);
}

/** The orientation of nine numbers, row by row, if they are a rotation. */
export function fromRotationMatrix(entries: number[]): Quaternion {
  const rows = [0, 3, 6].map((at) => entries.slice(at, at + 3) as Vector3);
  const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const square = rows.every((a, i) => rows.every((b, j) => Math.abs(dot(a, b) - Number(i === j)) <= MATRIX_SLACK));
  if (!square) refuse("The matrix is no rotation: its rows are not unit vectors at right angles.");
  if (dot(cross(rows[0], rows[1]), rows[2]) < 0) refuse("The matrix is a reflection. Reverse one of its axes.");
  return fromMatrix(rows.flatMap((row) => [...row, 0])).orientation;
}

/** Points z along `direction` by the least turn from `previous`, so that the tool never spins between two poses. */
export function turnZTowards(direction: Vector3, previous: Quaternion = [0, 0, 0, 1]): Quaternion {
  const length = Math.hypot(...direction);
  if (!(length > 1e-9 && length < Infinity))
    refuse(say`The normal has no direction. Correct it, or give ${option("orientation")}.`);
  const [x, y, z, w] = previous;
  const inTool = rotate([-x, -y, -z, w], direction.map((part) => part / length) as Vector3);
  return multiplyQuaternions(previous, alignZ(inTool));
}

/** The value of the `orientation` option. */
export function givenOrientation(numbers: number[] | undefined): Quaternion | undefined {
  if (!numbers) return undefined;
  const [a, b, c, d] = numbers;
  if (numbers.length === 4) {
    return readAt(
      () => option("orientation"),
      () => unitQuaternion(a, b, c, d),
    );
  }
  if (numbers.every((angle) => Math.abs(angle) <= FULL_TURN_RAD)) return unitQuaternion(...fromRollPitchYaw(a, b, c));
  throw new IkLinkError("INVALID_OPTION", say`${option("orientation")} takes radians, not degrees: 180° is 3.14159.`);
}
