// Finds out whether two bodies are too close, and otherwise proves a lower bound on their distance. It descends the two
// trees of `node.ts` only as far as the query needs.
import { CONVERGED_M, MAX_ITERATIONS } from "./hull";
import { Kind, Node, farthest, roundingOf } from "./node";
import { clearSimplex, growSimplex, simplexDistanceM, towardsOrigin } from "./simplex";
import { split, surrounds } from "./tree";
import { Transform, dot, length, scale } from "./vector";

/** What to find out about two bodies, a and b. */
@unmanaged
class DistanceQuery {
  aFromB: Transform;
  bFromA: Transform;
  /** The caller sets this to the distance that it would like proved. The query lowers it to the distance that is proved. */
  goalM: f32;
  /** The distance that the bodies must keep. */
  requiredM: f32;
  /** Solids found within this distance, which is a little above `requiredM`, are in contact. */
  contactM: f32;
  /** If the bodies are nearer than the goal, it is enough to prove this share of their true distance beyond `requiredM`. */
  share: f32;
  /** The distance to a patch's hull is accepted, without descending into the patch, if it exceeds this share of its radius. */
  patchShare: f32;
  /** The owners of the two pieces in contact. */
  ownerA: i32;
  ownerB: i32;
  /** How many beads of a print have been laid. */
  beadCount: i32;
}

export const query = changetype<DistanceQuery>(memory.data(offsetof<DistanceQuery>(), 16));
query.aFromB = new Transform();
query.bFromA = new Transform();

const enum Result {
  Apart,
  Contact,
  Unsure,
}

/** The latest guess at the direction from a to b, in a's frame. */
export let separatingAxis = f32x4.splat(0);

/** From the nearest point of a node's box to the given point. */
function offsetFromBox(node: Node, point: v128): v128 {
  const offset = f32x4.sub(point, node.centre);
  return f32x4.sub(offset, f32x4.pmin(f32x4.pmax(offset, f32x4.neg(node.halfSize)), node.halfSize));
}

/** A cheap lower bound: the distance between the smaller node's bounding sphere and the larger one's bounding box. */
function boundingDistanceM(a: Node, b: Node): f32 {
  return a.radiusM > b.radiusM
    ? length(offsetFromBox(a, query.aFromB.apply(b.centre))) - b.radiusM
    : length(offsetFromBox(b, query.bFromA.apply(a.centre))) - a.radiusM;
}

function guessSeparatingAxis(a: Node, b: Node): void {
  const centreOfB = query.aFromB.apply(b.centre);
  separatingAxis =
    a.radiusM > b.radiusM
      ? offsetFromBox(a, centreOfB)
      : f32x4.neg(query.aFromB.turn(offsetFromBox(b, query.bFromA.apply(a.centre))));
  if (dot(separatingAxis, separatingAxis) < 1e-10) separatingAxis = f32x4.sub(centreOfB, a.centre);
  const size = length(separatingAxis);
  separatingAxis = size > 1e-6 ? scale(separatingAxis, 1 / size) : f32x4(1, 0, 0, 0);
}

function contact(a: Node, b: Node): Result {
  query.ownerA = a.owner;
  query.ownerB = b.owner;
  return Result.Contact;
}

/** From the point of b's hull that lies farthest against a direction, to the point of a's hull that lies farthest along it. */
function supportOffset(a: Node, b: Node, direction: v128): v128 {
  const onB = query.aFromB.apply(farthest(b, f32x4.neg(query.bFromA.turn(direction))));
  return f32x4.sub(farthest(a, direction), onB);
}

/**
 * The gap between two nodes along a unit vector in a's frame. Whatever that vector is, their distance is at least this.
 * Neither may be a group, which has no hull.
 */
export function gapAlongM(a: Node, b: Node, direction: v128): f32 {
  const betweenHullsM = -dot(inline.always(supportOffset(a, b, direction)), direction);
  return betweenHullsM - roundingOf(a) - roundingOf(b) - a.shortfallM - b.shortfallM;
}

/** GJK on the hulls of two nodes. Every `Apart` rests on a separating plane, so a failure to converge cannot hide a contact. */
function compareHulls(a: Node, b: Node): Result {
  // A patch does not fill its hull, so only the hulls of two solids can prove a contact.
  const solid = a.kind !== Kind.Patch && b.kind !== Kind.Patch;
  const exact = a.kind >= Kind.Hull && b.kind >= Kind.Hull;
  const roundingM = roundingOf(a) + roundingOf(b);
  const shortfallM = a.shortfallM + b.shortfallM;
  const patchM = max<f32>(a.kind === Kind.Patch ? a.radiusM : 0, b.kind === Kind.Patch ? b.radiusM : 0);
  const patchEnoughM = query.contactM + query.patchShare * patchM;
  let direction = separatingAxis;
  let lowerM: f32 = -Infinity;
  let upperM: f32 = Infinity;
  clearSimplex();
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const offset = inline.always(supportOffset(a, b, direction));
    const planeDistanceM = -dot(offset, direction) - roundingM;
    if (planeDistanceM > lowerM) {
      lowerM = planeDistanceM;
      separatingAxis = direction;
    }
    if (lowerM - shortfallM >= query.goalM) return Result.Apart;
    if (upperM - lowerM < CONVERGED_M) break;

    growSimplex(offset);
    direction = towardsOrigin;
    upperM = simplexDistanceM - roundingM;
    if (solid && !(upperM >= query.contactM)) return contact(a, b);
    const enoughM = query.requiredM + query.share * ((solid ? upperM : upperM - shortfallM) - query.requiredM);
    if (enoughM < query.goalM && (solid || enoughM > patchEnoughM)) query.goalM = enoughM;
    if (lowerM - shortfallM >= query.goalM) return Result.Apart;
    // Approximate hulls that cannot prove the goal give way to finer nodes. Outlines of solids go on for as long as they
    // may still prove a contact.
    const cannotProveGoal = !(upperM - shortfallM >= query.goalM);
    if (!exact && cannotProveGoal && (!solid || lowerM > query.contactM)) break;
  }
  if (!exact) return Result.Unsure;
  if (!(lowerM >= 0.5 * (query.requiredM + query.contactM))) return contact(a, b);
  if (lowerM < query.goalM) query.goalM = lowerM;
  return Result.Apart;
}

/**
 * Descends into one of the two nodes. Its nearer child goes first, which finds a contact or lowers the goal soonest.
 * `areWholePieces` says that the children are groups or whole pieces, and not patches of a piece.
 */
function childrenTouch(a: Node, b: Node, opensA: bool, areWholePieces: bool): bool {
  const parent = opensA ? a : b;
  if (!parent.left) split(parent);
  let near = changetype<Node>(parent.left);
  let far = changetype<Node>(parent.right);
  const centre = opensA ? query.aFromB.apply(b.centre) : query.bFromA.apply(a.centre);
  const toNear = f32x4.sub(near.centre, centre);
  const toFar = f32x4.sub(far.centre, centre);
  if (dot(toFar, toFar) < dot(toNear, toNear)) {
    near = far;
    far = changetype<Node>(parent.left);
  }
  if (areWholePieces)
    return opensA ? bodiesTouch(near, b) || bodiesTouch(far, b) : bodiesTouch(a, near) || bodiesTouch(a, far);
  const inherited = separatingAxis;
  if (opensA ? partsTouch(near, b) : partsTouch(a, near)) return true;
  separatingAxis = inherited;
  return opensA ? partsTouch(far, b) : partsTouch(a, far);
}

/** Compares the next finer level: the children of a patch, or the exact hull behind an outline. */
function finerPartsTouch(a: Node, b: Node): bool {
  if (a.kind === Kind.Patch || b.kind === Kind.Patch) {
    const opensA = b.kind !== Kind.Patch || (a.kind === Kind.Patch && a.radiusM > b.radiusM);
    return childrenTouch(a, b, opensA, false);
  }
  return partsTouch(
    a.kind === Kind.Outline ? changetype<Node>(a.left) : a,
    b.kind === Kind.Outline ? changetype<Node>(b.left) : b,
  );
}

function partsTouch(a: Node, b: Node): bool {
  if (boundingDistanceM(a, b) >= query.goalM || b.comesLater(query.beadCount)) return false;
  const result = compareHulls(a, b);
  return result === Result.Unsure ? finerPartsTouch(a, b) : result === Result.Contact;
}

/** Whether one piece lies inside another whose surface it does not meet. Testing any one of its points is then enough. */
function contains(outer: Node, inner: Node, outerFromInner: Transform): bool {
  if (outer.kind !== Kind.Patch || !outer.mesh.closed) return false;
  return surrounds(outer, outerFromInner.apply(farthest(inner, f32x4(1, 0, 0, 0))));
}

/** Answers the query for two groups or whole pieces: it returns true for a contact, and otherwise has proved `query.goalM`. */
export function bodiesTouch(a: Node, b: Node): bool {
  if (boundingDistanceM(a, b) >= query.goalM || b.comesLater(query.beadCount)) return false;
  if (a.kind === Kind.Group || b.kind === Kind.Group) {
    return childrenTouch(a, b, b.kind !== Kind.Group || (a.kind === Kind.Group && a.radiusM > b.radiusM), true);
  }
  guessSeparatingAxis(a, b);
  const result = compareHulls(a, b);
  if (result !== Result.Unsure) return result === Result.Contact;
  if (finerPartsTouch(a, b)) return true;
  if (!contains(a, b, query.aFromB) && !contains(b, a, query.bFromA)) return false;
  contact(a, b);
  return true;
}
