// Fits hulls to sets of points, and tells whether a mesh fills its hull.
import { Kind, Node, boundPoints, farthest, packPoints, packedBytes } from "./node";
import { clearSimplex, growSimplex, simplexDistanceM, towardsOrigin } from "./simplex";
import { VECTOR_BYTES, cross, dot, length, scale, vectorAt } from "./vector";

/** GJK stops once its bounds on a distance are this close. */
export const CONVERGED_M: f32 = 1e-5;
export const MAX_ITERATIONS = 48;

/** Up to this many points, using them all is as quick as using an outline first. */
export const FEW_POINTS = 64;
const OUTLINE_POINTS = 32;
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

/**
 * Gives the node a few of the points, each the farthest from the hull of those before it, and notes how far the rest
 * stick out. Overwrites the last lane of each point.
 */
export function fitOutline(node: Node, points: usize, count: i32): void {
  boundPoints(node, points, count);
  node.points = heap.alloc(packedBytes(OUTLINE_POINTS));
  const end = points + <usize>count * VECTOR_BYTES;
  // A point's distance from the hull only falls as the hull grows, so an old figure is a bound that spares most of the work.
  for (let at = points; at < end; at += VECTOR_BYTES) store<f32>(at, Infinity, 12);
  let next = vectorAt(points, 0);
  for (let used = 1; used <= OUTLINE_POINTS; used++) {
    v128.store(outline + (used - 1) * VECTOR_BYTES, f32x4.replace_lane(next, 3, 0));
    packPoints(node, outline, used);
    let worstM: f32 = 0;
    let likeliest = points;
    for (let at = points; at < end; at += VECTOR_BYTES)
      if (load<f32>(at, 12) > load<f32>(likeliest, 12)) likeliest = at;
    // The likeliest point goes first, to raise the bar for the others.
    for (let i = -1; i < count; i++) {
      const at = i < 0 ? likeliest : points + <usize>i * VECTOR_BYTES;
      if (load<f32>(at, 12) <= worstM) continue;
      const point = f32x4.replace_lane(v128.load(at), 3, 0);
      const distanceM = distanceToHull(node, point, worstM);
      store<f32>(at, distanceM, 12);
      if (distanceM <= worstM) continue;
      worstM = distanceM;
      next = point;
    }
    node.shortfallM = worstM;
    if (worstM <= CONVERGED_M) break;
  }
}

/** Whether a triangle, pushed out by `pushM`, lies wholly outside the hull. */
function leavesHull(hull: Node, a: v128, b: v128, c: v128, pushM: f32): bool {
  const normal = cross(f32x4.sub(b, a), f32x4.sub(c, a));
  const size = length(normal);
  // A triangle thinner than a micrometre has no trustworthy normal, and its neighbours speak for it.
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
