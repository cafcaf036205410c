// Measures the gap between two bodies, no more finely than the question needs.
import { CONVERGED_M, MAX_ITERATIONS } from "./hull";
import { Kind, Node, farthest, roundingOf } from "./node";
import { clearSimplex, growSimplex, simplexDistanceM, towardsOrigin } from "./simplex";
import { split, surrounds } from "./tree";
import { Transform, dot, length, scale } from "./vector";

/** What to find out about two bodies, a and b. */
@unmanaged
class Question {
  aFromB: Transform;
  bFromA: Transform;
  /** Going in, the gap that it is enough to prove. Coming out, the gap that is proved. */
  goalM: f32;
  /** The gap that must be kept. */
  keepM: f32;
  /** Solids found within this gap, a little above `keepM`, are in contact. */
  contactM: f32;
  /** Where the goal is out of reach, this share of the true gap beyond `keepM` will do. */
  share: f32;
  /** A gap beside a patch's hull will do, to save opening it, if it is this share of the patch's radius. */
  settleShare: f32;
  /** The owners of the two pieces in contact. */
  ownerA: i32;
  ownerB: i32;
}

export const question = changetype<Question>(memory.data(offsetof<Question>(), 16));
question.aFromB = new Transform();
question.bFromA = new Transform();

const enum Verdict {
  Apart,
  Contact,
  Unsure,
}

/** The latest guess at the direction from a to b, in a's frame. */
let heading = f32x4.splat(0);

/** From the nearest point of a node's box to the given point. */
function offsetFromBox(node: Node, point: v128): v128 {
  const offset = f32x4.sub(point, node.centre);
  return f32x4.sub(offset, f32x4.pmin(f32x4.pmax(offset, f32x4.neg(node.halfSize)), node.halfSize));
}

/** The gap between the smaller node's sphere and the larger one's box. */
function roughGapM(a: Node, b: Node): f32 {
  return a.radiusM > b.radiusM
    ? length(offsetFromBox(a, question.aFromB.apply(b.centre))) - b.radiusM
    : length(offsetFromBox(b, question.bFromA.apply(a.centre))) - a.radiusM;
}

function guessHeading(a: Node, b: Node): void {
  const centreOfB = question.aFromB.apply(b.centre);
  heading =
    a.radiusM > b.radiusM
      ? offsetFromBox(a, centreOfB)
      : f32x4.neg(question.aFromB.turn(offsetFromBox(b, question.bFromA.apply(a.centre))));
  if (dot(heading, heading) < 1e-10) heading = f32x4.sub(centreOfB, a.centre);
  const size = length(heading);
  heading = size > 1e-6 ? scale(heading, 1 / size) : f32x4(1, 0, 0, 0);
}

function contact(a: Node, b: Node): Verdict {
  question.ownerA = a.owner;
  question.ownerB = b.owner;
  return Verdict.Contact;
}

/** GJK on the hulls of two nodes. Every `Apart` rests on a separating plane, so a failure to converge cannot hide a contact. */
function compareHulls(a: Node, b: Node): Verdict {
  const solid = a.kind !== Kind.Patch && b.kind !== Kind.Patch;
  const exact = a.kind >= Kind.Hull && b.kind >= Kind.Hull;
  const roundingM = roundingOf(a) + roundingOf(b);
  const shortfallM = a.shortfallM + b.shortfallM;
  const patchM = max<f32>(a.kind === Kind.Patch ? a.radiusM : 0, b.kind === Kind.Patch ? b.radiusM : 0);
  const settleM = question.contactM + question.settleShare * patchM;
  let direction = heading;
  let lowerM: f32 = -Infinity;
  let upperM: f32 = Infinity;
  clearSimplex();
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const onB = question.aFromB.apply(farthest(b, f32x4.neg(question.bFromA.turn(direction))));
    const offset = f32x4.sub(farthest(a, direction), onB);
    const planeGapM = -dot(offset, direction) - roundingM;
    if (planeGapM > lowerM) {
      lowerM = planeGapM;
      heading = direction;
    }
    if (lowerM - shortfallM >= question.goalM) return Verdict.Apart;
    if (upperM - lowerM < CONVERGED_M) break;

    growSimplex(offset);
    direction = towardsOrigin;
    upperM = simplexDistanceM - roundingM;
    if (solid && !(upperM >= question.contactM)) return contact(a, b);
    const enoughM = question.keepM + question.share * ((solid ? upperM : upperM - shortfallM) - question.keepM);
    if (enoughM < question.goalM && (solid || enoughM > settleM)) question.goalM = enoughM;
    if (lowerM - shortfallM >= question.goalM) return Verdict.Apart;
    // Outlines carry on while they may yet prove a contact.
    const hopeless = !(upperM - shortfallM >= question.goalM);
    if (!exact && hopeless && (!solid || lowerM > question.contactM)) break;
  }
  if (!exact) return Verdict.Unsure;
  if (!(lowerM >= 0.5 * (question.keepM + question.contactM))) return contact(a, b);
  if (lowerM < question.goalM) question.goalM = lowerM;
  return Verdict.Apart;
}

/** Opens one node, and tries its nearer child first, which finds a contact or lowers the goal soonest. */
function childrenTouch(a: Node, b: Node, opensA: bool, whole: bool): bool {
  const parent = opensA ? a : b;
  if (!parent.left) split(parent);
  let near = changetype<Node>(parent.left);
  let far = changetype<Node>(parent.right);
  const centre = opensA ? question.aFromB.apply(b.centre) : question.bFromA.apply(a.centre);
  const toNear = f32x4.sub(near.centre, centre);
  const toFar = f32x4.sub(far.centre, centre);
  if (dot(toFar, toFar) < dot(toNear, toNear)) {
    near = far;
    far = changetype<Node>(parent.left);
  }
  if (whole) return opensA ? bodiesTouch(near, b) || bodiesTouch(far, b) : bodiesTouch(a, near) || bodiesTouch(a, far);
  const inherited = heading;
  if (opensA ? partsTouch(near, b) : partsTouch(a, near)) return true;
  heading = inherited;
  return opensA ? partsTouch(far, b) : partsTouch(a, far);
}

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
  if (roughGapM(a, b) >= question.goalM) return false;
  const verdict = compareHulls(a, b);
  return verdict === Verdict.Unsure ? finerPartsTouch(a, b) : verdict === Verdict.Contact;
}

/** Surfaces that do not meet still collide when one piece lies within the other, which any one of its points shows. */
function swallows(outer: Node, inner: Node, outerFromInner: Transform): bool {
  if (outer.kind !== Kind.Patch || !outer.mesh.closed) return false;
  return surrounds(outer, outerFromInner.apply(farthest(inner, f32x4(1, 0, 0, 0))));
}

/** Answers the question for two groups or whole pieces: true for a contact, or else `question.goalM` is proved. */
export function bodiesTouch(a: Node, b: Node): bool {
  if (roughGapM(a, b) >= question.goalM) return false;
  if (a.kind === Kind.Group || b.kind === Kind.Group) {
    return childrenTouch(a, b, b.kind !== Kind.Group || (a.kind === Kind.Group && a.radiusM > b.radiusM), true);
  }
  guessHeading(a, b);
  const verdict = compareHulls(a, b);
  if (verdict !== Verdict.Unsure) return verdict === Verdict.Contact;
  if (finerPartsTouch(a, b)) return true;
  if (!swallows(a, b, question.aFromB) && !swallows(b, a, question.bFromA)) return false;
  contact(a, b);
  return true;
}
