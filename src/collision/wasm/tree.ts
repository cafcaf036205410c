// Builds the bounding-volume trees. A node is split only when a query reaches it, so the parts of a large mesh or scene that the robot
// never nears cost next to nothing.
import { FEW_POINTS, fitExactly, fitOutline } from "./hull";
import { Kind, Mesh, Node } from "./node";
import { VECTOR_BYTES, cross, length, scale, setWord, vectorAt, wordAt, xOf, yOf, zOf } from "./vector";

/** Scratch space for the distinct vertices of the patch that is being made. */
let gathered: usize = 0;
let gatheredCapacity = 0;

export function makeGroup(items: usize, count: i32): Node {
  if (count === 1) return changetype<Node>(wordAt(items, 0));
  let low = f32x4.splat(Infinity);
  let high = f32x4.splat(-Infinity);
  for (let i = 0; i < count; i++) {
    const piece = changetype<Node>(wordAt(items, i));
    low = f32x4.pmin(low, f32x4.sub(piece.centre, piece.halfSize));
    high = f32x4.pmax(high, f32x4.add(piece.centre, piece.halfSize));
  }
  const node = new Node();
  node.kind = Kind.Group;
  node.items = items;
  node.count = count;
  node.centre = scale(f32x4.add(low, high), 0.5);
  node.halfSize = scale(f32x4.sub(high, low), 0.5);
  for (let i = 0; i < count; i++) {
    const piece = changetype<Node>(wordAt(items, i));
    node.radiusM = max(node.radiusM, length(f32x4.sub(piece.centre, node.centre)) + piece.radiusM);
  }
  node.radiusM = min(node.radiusM, length(node.halfSize));
  return node;
}

export function makePatch(mesh: Mesh, items: usize, count: i32, owner: i32): Node {
  const node = new Node();
  node.kind = count === 1 ? Kind.Hull : Kind.Patch;
  node.items = items;
  node.count = count;
  node.mesh = mesh;
  node.owner = owner;
  if (gatheredCapacity < mesh.vertexCount) {
    gatheredCapacity = max(mesh.vertexCount, 2 * gatheredCapacity);
    gathered = heap.alloc(gatheredCapacity * VECTOR_BYTES);
  }
  let points = 0;
  for (let i = 0; i < count; i++) {
    for (let corner = 0; corner < 3; corner++) {
      const vertex = <i32>wordAt(wordAt(items, i), corner);
      if (wordAt(mesh.visits, vertex) === changetype<usize>(node)) continue;
      setWord(mesh.visits, vertex, changetype<usize>(node));
      v128.store(gathered + points++ * VECTOR_BYTES, vectorAt(mesh.vertices, vertex));
    }
  }
  if (points <= FEW_POINTS) fitExactly(node, gathered, points);
  else fitOutline(node, gathered, points);
  return node;
}

/** The middle of an item's box, rather than its centroid: the long triangles of a tube then sort around the tube. */
function middleOf(node: Node, item: i32): v128 {
  if (node.kind === Kind.Group) return changetype<Node>(wordAt(node.items, item)).centre;
  const a = node.corner(item, 0);
  const b = node.corner(item, 1);
  const c = node.corner(item, 2);
  return scale(f32x4.add(f32x4.pmin(a, f32x4.pmin(b, c)), f32x4.pmax(a, f32x4.pmax(b, c))), 0.5);
}

/** Cuts the items in the middle of their longest axis, moves the lower side to the front, and returns its count. */
function partition(node: Node): i32 {
  let low = f32x4.splat(Infinity);
  let high = f32x4.splat(-Infinity);
  for (let i = 0; i < node.count; i++) {
    const middle = middleOf(node, i);
    low = f32x4.pmin(low, middle);
    high = f32x4.pmax(high, middle);
  }
  const spread = f32x4.sub(high, low);
  const axisBit = xOf(spread) >= max(yOf(spread), zOf(spread)) ? 1 : yOf(spread) >= zOf(spread) ? 2 : 4;
  const cut = scale(f32x4.add(low, high), 0.5);
  let front = 0;
  for (let i = 0; i < node.count; i++) {
    if (!(i32x4.bitmask(f32x4.lt(middleOf(node, i), cut)) & axisBit)) continue;
    const item = wordAt(node.items, i);
    setWord(node.items, i, wordAt(node.items, front));
    setWord(node.items, front++, item);
  }
  return front === 0 || front === node.count ? node.count >> 1 : front;
}

export function split(node: Node): void {
  // Beads are split by the order in which they are laid, so that those still to come are ruled out in a few large nodes.
  const front = node.isBeads ? node.count >> 1 : partition(node);
  const rest = node.items + ((<usize>front) << 2);
  if (node.kind === Kind.Group) {
    node.left = makeGroup(node.items, front);
    node.right = makeGroup(rest, node.count - front);
  } else {
    node.left = makePatch(node.mesh, node.items, front, node.owner);
    node.right = makePatch(node.mesh, rest, node.count - front, node.owner);
  }
}

/** Whether the edge, seen from above, crosses the line from the point towards +x. The order of its ends does not matter. */
function crossesEdge(from: v128, to: v128, point: v128): bool {
  if (yOf(from) > yOf(point) === yOf(to) > yOf(point)) return false;
  const low = yOf(from) < yOf(to) ? from : to;
  const high = yOf(from) < yOf(to) ? to : from;
  const run = <f64>xOf(high) - <f64>xOf(low);
  const rise = <f64>yOf(high) - <f64>yOf(low);
  return (<f64>xOf(point) - <f64>xOf(low)) * rise < (<f64>yOf(point) - <f64>yOf(low)) * run;
}

/** Counts the triangles straight above a point: +1 for each that faces up, and -1 for each that faces down. */
function crossingsAbove(node: Node, point: v128): i32 {
  const offset = f32x4.sub(point, node.centre);
  const reach = f32x4.add(node.halfSize, f32x4.splat(1e-4));
  if (i32x4.bitmask(f32x4.gt(f32x4.abs(offset), reach)) & 3 || zOf(offset) > zOf(reach)) return 0;
  if (node.count > 1) {
    if (!node.left) split(node);
    return crossingsAbove(changetype<Node>(node.left), point) + crossingsAbove(changetype<Node>(node.right), point);
  }
  const a = node.corner(0, 0);
  const b = node.corner(0, 1);
  const c = node.corner(0, 2);
  if ((crossesEdge(a, b, point) !== crossesEdge(b, c, point)) === crossesEdge(c, a, point)) return 0;
  const normal = cross(f32x4.sub(b, a), f32x4.sub(c, a));
  const rise = f32x4.mul(normal, f32x4.sub(a, point));
  if ((xOf(rise) + yOf(rise) + zOf(rise)) * zOf(normal) <= 0) return 0;
  return zOf(normal) > 0 ? 1 : -1;
}

/** Whether a point lies within a closed piece. */
export function surrounds(piece: Node, point: v128): bool {
  if (v128.any_true(f32x4.gt(f32x4.abs(f32x4.sub(point, piece.centre)), piece.halfSize))) return false;
  const crossings = crossingsAbove(piece, point);
  return piece.mesh.facing !== 0 ? crossings !== 0 : (crossings & 1) !== 0;
}
