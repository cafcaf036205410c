// A body is a tree. Groups bound its connected pieces, and a piece is either one convex solid or a tree of patches that
// ends in single triangles. Every node below a group is bounded by a convex hull.
import { VECTOR_BYTES, dot, length, scale, vectorAt, wordAt } from "./vector";

export const enum Kind {
  /** Several pieces, bounded by a box alone. */
  Group,
  /** Several triangles. */
  Patch,
  /** A convex solid, approximated by the hull of a few of its vertices. Its only child is the exact hull. */
  Outline,
  /** A convex solid or a triangle, with all its vertices. */
  Hull,
  Cylinder,
}

@unmanaged
export class Mesh {
  vertices: usize;
  vertexCount: i32;
  /** For each vertex, the last node that gathered it. */
  visits: usize;
  /** The surface bounds a solid. */
  closed: bool;
  /** 1 or -1 where all triangles face outwards or all inwards, and 0 otherwise. */
  facing: f32;
  /** For the beads of a print, the address of the list of all its triangles, which stays in the order they are laid. Else 0. */
  beads: usize;
}

export const TRIANGLE_BYTES = 12;

@unmanaged
export class Node {
  /** The centre of the bounding box and of the bounding sphere. */
  centre: v128;
  halfSize: v128;
  /** From a cylinder's centre to the middle of one end. */
  halfAxis: v128;
  radiusM: f32;
  /** The solid reaches this far beyond the hull of the points (a sphere), or from the axis (a cylinder). */
  thicknessM: f32;
  /** If the hull uses only some of the vertices, the others lie up to this far outside it. */
  shortfallM: f32;
  kind: Kind;
  /** The address of the hull's points. They lie in blocks of four points: four x, four y, four z. */
  points: usize;
  blocks: i32;
  /** Children are made when a query first needs them. */
  left: Node | null;
  right: Node | null;
  /** The addresses of a group's pieces, or of a patch's triangles. */
  items: usize;
  count: i32;
  mesh: Mesh = changetype<Mesh>(0);
  /** The number of the link or scene object that a contact reports. */
  owner: i32;

  get isBeads(): bool {
    return changetype<usize>(this.mesh) !== 0 && this.mesh.beads !== 0;
  }

  /** Whether it holds only beads of a print that are still to be laid. */
  comesLater(beadCount: i32): bool {
    return this.isBeads && <i32>((this.items - this.mesh.beads) >> 2) >= beadCount;
  }

  /** A corner of one of a patch's triangles. */
  corner(triangle: i32, corner: i32): v128 {
    return vectorAt(this.mesh.vertices, <i32>wordAt(wordAt(this.items, triangle), corner));
  }
}

const BLOCK_BYTES = 48;

export function packedBytes(count: i32): usize {
  return <usize>((count + 3) >> 2) * BLOCK_BYTES;
}

/** Copies points into the node's blocks, repeating the last to fill up. */
export function packPoints(node: Node, points: usize, count: i32): void {
  node.blocks = (count + 3) >> 2;
  for (let i = 0; i < node.blocks << 2; i++) {
    const point = vectorAt(points, min(i, count - 1));
    const at = node.points + <usize>(i >> 2) * BLOCK_BYTES + ((i & 3) << 2);
    v128.store32_lane(at, point, 0);
    v128.store32_lane(at + VECTOR_BYTES, point, 1);
    v128.store32_lane(at + 2 * VECTOR_BYTES, point, 2);
  }
}

/** Sets the box and the sphere around points, thickness included. */
export function boundPoints(node: Node, points: usize, count: i32): void {
  let low = vectorAt(points, 0);
  let high = low;
  for (let i = 1; i < count; i++) {
    low = f32x4.pmin(low, vectorAt(points, i));
    high = f32x4.pmax(high, vectorAt(points, i));
  }
  node.centre = scale(f32x4.add(low, high), 0.5);
  node.halfSize = f32x4.add(scale(f32x4.sub(high, low), 0.5), scale(f32x4(1, 1, 1, 0), node.thicknessM));
  let farthest: f32 = 0;
  for (let i = 0; i < count; i++) {
    const offset = f32x4.sub(vectorAt(points, i), node.centre);
    if (dot(offset, offset) > farthest) farthest = dot(offset, offset);
  }
  node.radiusM = sqrt<f32>(farthest) + node.thicknessM;
}

function farthestOnCylinder(node: Node, direction: v128): v128 {
  const axis = node.halfAxis;
  const along = dot(direction, axis);
  const end = along > 0 ? f32x4.add(node.centre, axis) : f32x4.sub(node.centre, axis);
  // Projecting twice removes what rounding leaves along the axis when the direction is nearly parallel to it.
  const rough = f32x4.sub(direction, scale(axis, along / dot(axis, axis)));
  const radial = f32x4.sub(rough, scale(axis, dot(rough, axis) / dot(axis, axis)));
  const size = length(radial);
  return size > 1e-7 ? f32x4.add(end, scale(radial, node.thicknessM / size)) : end;
}

/** How far a node's solid reaches beyond the points that `farthest` gives. */
export function roundingOf(node: Node): f32 {
  return node.kind === Kind.Cylinder ? 0 : node.thicknessM;
}

/** The point of the node's hull that lies farthest in a direction. */
export function farthest(node: Node, direction: v128): v128 {
  if (node.kind === Kind.Cylinder) return farthestOnCylinder(node, direction);
  const x = v128.shuffle<f32>(direction, direction, 0, 0, 0, 0);
  const y = v128.shuffle<f32>(direction, direction, 1, 1, 1, 1);
  const z = v128.shuffle<f32>(direction, direction, 2, 2, 2, 2);
  let best = f32x4.splat(-Infinity);
  let offsets = i32x4(0, 4, 8, 12);
  let winners = offsets;
  const end = node.points + <usize>node.blocks * BLOCK_BYTES;
  for (let at = node.points; at < end; at += BLOCK_BYTES) {
    const planar = f32x4.add(f32x4.mul(v128.load(at), x), f32x4.mul(v128.load(at, 16), y));
    const height = f32x4.add(planar, f32x4.mul(v128.load(at, 32), z));
    winners = i32x4.max_s(winners, v128.and(offsets, f32x4.gt(height, best)));
    best = f32x4.pmax(best, height);
    offsets = i32x4.add(offsets, i32x4.splat(BLOCK_BYTES));
  }
  let top = f32x4.pmax(best, v128.shuffle<f32>(best, best, 2, 3, 0, 1));
  top = f32x4.pmax(top, v128.shuffle<f32>(top, top, 1, 0, 3, 2));
  winners = v128.and(winners, f32x4.eq(best, top));
  winners = i32x4.max_s(winners, v128.shuffle<i32>(winners, winners, 2, 3, 0, 1));
  const at = node.points + max(i32x4.extract_lane(winners, 0), i32x4.extract_lane(winners, 1));
  return v128.load32_lane(at + 32, v128.load32_lane(at + 16, v128.load32_zero(at), 1), 2);
}
