// Makes the connected pieces of bodies. Points arrive as lists of vectors, in the frame that carries the body.
import { FEW_POINTS, convexSolid, fitExactly } from "./hull";
import { Kind, Mesh, Node, TRIANGLE_BYTES } from "./node";
import { makePatch, surrounds } from "./tree";
import { dot, length, scale, setWord, vector, vectorAt } from "./vector";

/** The test for convexity takes time quadratic in the triangles. Larger meshes stay trees of patches. */
const MAX_CONVEX_TRIANGLES = 8192;

/** The hull of some points, grown by `thicknessM`: a box, or a sphere about a single point. */
export function hullPiece(points: usize, count: i32, thicknessM: f32, owner: i32): Node {
  const node = new Node();
  node.kind = Kind.Hull;
  node.thicknessM = thicknessM;
  node.owner = owner;
  fitExactly(node, points, count);
  return node;
}

/** `ends` holds the centres of the two flat ends. `unitAxis` is given too, because those of a thin disc nearly coincide. */
export function cylinderPiece(ends: usize, unitAxis: usize, lengthM: f32, radiusM: f32, owner: i32): Node {
  const node = new Node();
  const axis = scale(vectorAt(unitAxis, 0), max<f32>(0.5 * lengthM, 1e-6));
  const sines = f32x4.sub(f32x4(1, 1, 1, 0), scale(f32x4.mul(axis, axis), <f32>0.9999999 / dot(axis, axis)));
  node.kind = Kind.Cylinder;
  node.centre = f32x4.add(vectorAt(ends, 0), axis);
  node.halfAxis = axis;
  node.halfSize = f32x4.add(f32x4.abs(axis), scale(f32x4.sqrt(f32x4.abs(sines)), radiusM));
  node.radiusM = Mathf.hypot(length(axis), radiusM);
  node.thicknessM = radiusM;
  node.owner = owner;
  return node;
}

/** A surface with nothing inside it. The vertices and the triangles' indices are not copied. */
export function surfacePiece(vertices: usize, vertexCount: i32, triangles: usize, count: i32, owner: i32): Node {
  const mesh = new Mesh();
  mesh.vertices = vertices;
  mesh.vertexCount = vertexCount;
  mesh.visits = heap.alloc(vertexCount << 2);
  const items = heap.alloc(count << 2);
  for (let i = 0; i < count; i++) setWord(items, i, triangles + <usize>i * TRIANGLE_BYTES);
  return makePatch(mesh, items, count, owner);
}

export function surroundsPoint(piece: Node, x: f32, y: f32, z: f32): bool {
  return surrounds(piece, vector(x, y, z));
}

/** Makes a closed surface solid. A surface with no dent deeper than `dentM` becomes its hull, which is far quicker to check. */
export function solidPiece(piece: Node, facing: f32, dentM: f32): Node {
  piece.mesh.closed = true;
  piece.mesh.facing = facing;
  const hull = facing !== 0 && piece.count <= MAX_CONVEX_TRIANGLES ? convexSolid(piece, dentM) : null;
  if (!hull) return piece;
  if (piece.mesh.vertexCount <= FEW_POINTS) return hull;
  piece.kind = Kind.Outline;
  piece.left = hull;
  return piece;
}
