// Fits hulls to sets of points, and tells whether a mesh fills its hull.
import { Kind, Node, boundPoints, farthest, packPoints, packedBytes } from "./node";
import { clearSimplex, growSimplex, simplexDistanceM, towardsOrigin } from "./simplex";
import { VECTOR_BYTES, cross, dot, length, scale, vector, vectorAt } from "./vector";

/** GJK stops once its bounds on a distance are this close. */
export const CONVERGED_M: f32 = 1e-5;
export const MAX_ITERATIONS = 48;

/** Up to this many points, using them all is as quick as using an outline first. */
export const FEW_POINTS = 64;
/** An outline is the hull of this many vertices. More fit better, and make each GJK iteration slower. */
const OUTLINE_POINTS = 32;
/** A mesh with more vertices gets outlines that are quicker to make and fit less well. */
const DENSE_MESH_VERTICES = 2048;
const GOLDEN_ANGLE_RAD: f32 = 2.399963;
const outline = memory.data(OUTLINE_POINTS * VECTOR_BYTES, 16);

export function fitExactly(node: Node, points: usize, count: i32): void {
  boundPoints(node, points, count);
  node.points = heap.alloc(packedBytes(count));
  packPoints(node, points, count);
}

/** An upper bound on the distance from a point to the hull, which is tight unless it is below `enoughM`. */
function distanceToHull(node: Node, point: v128, enoughM: f32): f32 {
  clearSimplex();
  let direction = f32x4.sub(point, node.centre);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const offset = f32x4.sub(farthest(node, direction), point);
    if (iteration > 0 && simplexDistanceM + dot(offset, direction) < CONVERGED_M) break;
    growSimplex(offset);
    if (simplexDistanceM <= enoughM) break;
    direction = towardsOrigin;
  }
  return simplexDistanceM;
}

/** `pickFarthest` keeps an upper bound on a point's distance from the outline in the point's unused last lane. */
function distanceBoundOf(point: usize): f32 {
  return load<f32>(point, 12);
}

function setDistanceBound(point: usize, distanceM: f32): void {
  store<f32>(point, distanceM, 12);
}

/** Picks the outline's points one by one. Each is the point that is farthest from the hull of those before it. */
function pickFarthest(node: Node, points: usize, count: i32): void {
  const end = points + <usize>count * VECTOR_BYTES;
  // A point's distance only falls as the hull grows, so its last measurement is a bound that lets most points be skipped.
  for (let at = points; at < end; at += VECTOR_BYTES) setDistanceBound(at, Infinity);
  let next = vectorAt(points, 0);
  for (let used = 1; used <= OUTLINE_POINTS; used++) {
    v128.store(outline + (used - 1) * VECTOR_BYTES, f32x4.replace_lane(next, 3, 0));
    packPoints(node, outline, used);
    let firstTried = points;
    for (let at = points; at < end; at += VECTOR_BYTES) {
      if (distanceBoundOf(at) > distanceBoundOf(firstTried)) firstTried = at;
    }
    node.shortfallM = 0;
    // The point with the highest bound goes first, so that most others are then known to be nearer.
    for (let i = -1; i < count; i++) {
      const at = i < 0 ? firstTried : points + <usize>i * VECTOR_BYTES;
      if (distanceBoundOf(at) <= node.shortfallM) continue;
      const point = f32x4.replace_lane(v128.load(at), 3, 0);
      const distanceM = distanceToHull(node, point, node.shortfallM);
      setDistanceBound(at, distanceM);
      if (distanceM <= node.shortfallM) continue;
      node.shortfallM = distanceM;
      next = point;
    }
    if (node.shortfallM <= CONVERGED_M) break;
  }
}

/** Picks the extreme points in directions along a Fibonacci spiral: a looser fit, for a tenth of the work. */
function pickExtremes(node: Node, points: usize, count: i32): void {
  for (let pick = 0; pick < OUTLINE_POINTS; pick++) {
    const z: f32 = (2 * <f32>pick + 1) / <f32>OUTLINE_POINTS - 1;
    const angleRad = GOLDEN_ANGLE_RAD * <f32>pick;
    const across = sqrt<f32>(1 - z * z);
    const direction = vector(across * Mathf.cos(angleRad), across * Mathf.sin(angleRad), z);
    let top: f32 = -Infinity;
    for (let i = 0; i < count; i++) {
      const height = dot(vectorAt(points, i), direction);
      if (height <= top) continue;
      top = height;
      v128.store(outline + pick * VECTOR_BYTES, vectorAt(points, i));
    }
  }
  packPoints(node, outline, OUTLINE_POINTS);
  // A point is no farther from the hull than its distance from the last one measured, plus that one's own.
  let measured = node.centre;
  let measuredM: f32 = Infinity;
  for (let i = 0; i < count; i++) {
    const point = vectorAt(points, i);
    if (measuredM + length(f32x4.sub(point, measured)) <= node.shortfallM) continue;
    measured = point;
    measuredM = distanceToHull(node, point, 0.5 * node.shortfallM);
    node.shortfallM = max(node.shortfallM, measuredM);
  }
}

/** Gives the node a few of the points as its hull, and sets its `shortfallM`. It may overwrite the list of points. */
export function fitOutline(node: Node, points: usize, count: i32): void {
  boundPoints(node, points, count);
  node.points = heap.alloc(packedBytes(OUTLINE_POINTS));
  if (node.mesh.vertexCount > DENSE_MESH_VERTICES) pickExtremes(node, points, count);
  else pickFarthest(node, points, count);
}

/** Whether a triangle, pushed out by `pushM`, lies wholly outside the hull. */
function leavesHull(hull: Node, a: v128, b: v128, c: v128, pushM: f32): bool {
  const normal = cross(f32x4.sub(b, a), f32x4.sub(c, a));
  const size = length(normal);
  // A triangle thinner than a micrometre has no trustworthy normal, and testing its neighbours is enough.
  if (size <= 1e-6 * (length(f32x4.sub(b, a)) + length(f32x4.sub(c, a)))) return true;
  const push = scale(normal, pushM / size);
  let direction = push;
  clearSimplex();
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    let nearest = dot(a, direction) < dot(b, direction) ? a : b;
    if (dot(c, direction) < dot(nearest, direction)) nearest = c;
    const offset = f32x4.sub(farthest(hull, direction), f32x4.add(nearest, push));
    if (dot(offset, direction) < 0) return true;
    growSimplex(offset);
    if (simplexDistanceM < CONVERGED_M) return false;
    direction = towardsOrigin;
  }
  return false;
}

/** The hull of all vertices of a closed piece, if no dent in it is deeper than `dentM`. */
export function convexSolid(piece: Node, dentM: f32): Node | null {
  const mesh = piece.mesh;
  const hull = new Node();
  hull.kind = Kind.Hull;
  hull.owner = piece.owner;
  fitExactly(hull, mesh.vertices, mesh.vertexCount);
  for (let i = 0; i < piece.count; i++) {
    if (!leavesHull(hull, piece.corner(i, 0), piece.corner(i, 1), piece.corner(i, 2), mesh.facing * dentM)) return null;
  }
  return hull;
}
