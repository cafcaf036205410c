// Vector helpers for the readers of machine programs.
import { scaled, type Vector3 } from "../base/pose.js";
import { refuse } from "./reading.js";

/** How far a direction's length may be from 1. More would admit coarser rounding, but also numbers such as angles. */
const UNIT_LENGTH_TOLERANCE = 0.1;

/** The first three of these numbers as a vector, times `factor`. */
export const vectorOf = ([x, y, z]: number[], factor = 1): Vector3 => scaled([x, y, z], factor);

/** The point `from`, moved by `amount` times the vector `along`. */
export function moved(from: Vector3, along: Vector3, amount = 1): Vector3 {
  return [from[0] + amount * along[0], from[1] + amount * along[1], from[2] + amount * along[2]];
}

/** The first three of these numbers as a unit vector. `what` names them in the refusal if they are far from one. */
export function direction(parts: number[], what: string): Vector3 {
  const length = Math.hypot(parts[0], parts[1], parts[2]);
  if (!(Math.abs(length - 1) < UNIT_LENGTH_TOLERANCE)) refuse(`${what} has length ${length.toPrecision(3)}, not 1.`);
  return vectorOf(parts, 1 / length);
}

/** A length for a message, such as "2.5 mm". */
export const inMillimetres = (lengthM: number): string => `${Number((1000 * lengthM).toPrecision(5))} mm`;
