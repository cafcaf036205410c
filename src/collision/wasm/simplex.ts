// The simplex of the Gilbert-Johnson-Keerthi algorithm: the few points whose hull comes nearest the origin so far.
// It works in doubles, because a distance of a millimetre from a floor many metres wide is too fine for singles.
import { vector, xOf, yOf, zOf } from "./vector";

@unmanaged
class Point {
  x: f64;
  y: f64;
  z: f64;

  @inline
  set(x: f64, y: f64, z: f64): void {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  @inline
  dot(other: Point): f64 {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  @inline
  shift(by: Point): void {
    this.set(this.x + by.x, this.y + by.y, this.z + by.z);
  }

  @inline
  copy(other: Point): void {
    this.set(other.x, other.y, other.z);
  }
}

// The simplex is its newest corner and the edges from there to the others.
const corner = changetype<Point>(memory.data(offsetof<Point>()));
const first = changetype<Point>(memory.data(offsetof<Point>()));
const second = changetype<Point>(memory.data(offsetof<Point>()));
const third = changetype<Point>(memory.data(offsetof<Point>()));
let corners = 0;

/** The distance from the origin to the simplex. */
export let simplexDistanceM: f32 = 0;
/** The unit vector from the simplex towards the origin, where that distance is not zero. */
export let towardsOrigin = f32x4.splat(0);

export function clearSimplex(): void {
  corners = 0;
}

function setNearestPoint(x: f64, y: f64, z: f64, count: i32): void {
  const distance = sqrt<f64>(x * x + y * y + z * z);
  const factor = -1 / distance;
  towardsOrigin = vector(<f32>(x * factor), <f32>(y * factor), <f32>(z * factor));
  simplexDistanceM = <f32>distance;
  corners = count;
}

function keepEdge(edge: Point, share: f64): void {
  setNearestPoint(corner.x + share * edge.x, corner.y + share * edge.y, corner.z + share * edge.z, 2);
  first.copy(edge);
}

/** The edges are given in the order first, second, third, so that copying one does not overwrite the other. */
function keepFace(a: Point, b: Point): void {
  const x = a.y * b.z - a.z * b.y;
  const y = a.z * b.x - a.x * b.z;
  const z = a.x * b.y - a.y * b.x;
  const along = (x * corner.x + y * corner.y + z * corner.z) / (x * x + y * y + z * z);
  setNearestPoint(x * along, y * along, z * along, 3);
  first.copy(a);
  second.copy(b);
}

/**
 * Adds a point that lies beyond the simplex in the direction of the origin, and keeps the corners of the nearest feature.
 * That feature holds the new point, so this is least squares over non-negative shares of the edges that leave it, and
 * each case below is the optimality condition of one set of edges.
 */
export function growSimplex(point: v128): void {
  const x = <f64>xOf(point);
  const y = <f64>yOf(point);
  const z = <f64>zOf(point);
  if (corners > 0) {
    third.set(corner.x - x, corner.y - y, corner.z - z);
    if (corners > 1) first.shift(third);
    else first.set(0, 0, 0);
    if (corners > 2) second.shift(third);
    else second.set(0, 0, 0);
  }
  corner.set(x, y, z);
  if (corners === 0) return setNearestPoint(x, y, z, 1);

  const b1 = -corner.dot(first);
  const b2 = -corner.dot(second);
  const b3 = -corner.dot(third);
  if (b1 <= 0 && b2 <= 0 && b3 <= 0) return setNearestPoint(x, y, z, 1);

  const g33 = third.dot(third);
  const g13 = first.dot(third);
  const g23 = second.dot(third);
  const u13 = b1 * g33 - b3 * g13;
  const u23 = b2 * g33 - b3 * g23;
  if (b3 > 0 && u13 <= 0 && u23 <= 0) return keepEdge(third, b3 / g33);

  const g11 = first.dot(first);
  const g12 = first.dot(second);
  const u21 = b2 * g11 - b1 * g12;
  const u31 = b3 * g11 - b1 * g13;
  if (b1 > 0 && u21 <= 0 && u31 <= 0) return keepEdge(first, b1 / g11);
  if (corners === 2) return keepFace(first, third);

  const g22 = second.dot(second);
  const u12 = b1 * g22 - b2 * g12;
  const u32 = b3 * g22 - b2 * g23;
  if (b2 > 0 && u12 <= 0 && u32 <= 0) return keepEdge(second, b2 / g22);

  if (u13 > 0 && u31 > 0 && b2 * (g11 * g33 - g13 * g13) <= u13 * g12 + u31 * g23) return keepFace(first, third);
  if (u23 > 0 && u32 > 0 && b1 * (g22 * g33 - g23 * g23) <= u23 * g12 + u32 * g13) return keepFace(second, third);
  if (u12 > 0 && u21 > 0 && b3 * (g11 * g22 - g12 * g12) <= u12 * g13 + u21 * g23) return keepFace(first, second);
  simplexDistanceM = 0;
}
