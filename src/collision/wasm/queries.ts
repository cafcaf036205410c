// The queries of a checker. Each takes a list of pairs of bodies, as an address and a count.
import { laidBox } from "./beads";
import { bodiesTouch, gapAlongM, query, separatingAxis } from "./distance";
import { DistanceCache } from "./distanceCache";
import { Kind, Node } from "./node";
import { Body, placeSpheres, pose, poseFrames } from "./robot";
import { Transform, dot, wordAt } from "./vector";

const MAX_JOINTS = 12;
/** A query on one posture may pose all the joints of a robot, not only those of a chain. */
const MAX_POSED_JOINTS = 1024;

/** Two postures in doubles, which the caller fills in. Queries on one posture read the first. */
export const FROM = memory.data(MAX_POSED_JOINTS * 8, 16);
export const TO = memory.data(MAX_JOINTS * 8, 16);
const BETWEEN = memory.data(MAX_JOINTS * 8, 16);
/** How far each joint moves from one to the other, in singles. */
const TRAVEL = memory.data(MAX_JOINTS * 4, 16);

/**
 * The `share` and `patchShare` of a query that only asks whether bodies touch. Proving most of a distance is much cheaper
 * than proving all of it, but lower values make the check of a motion take more steps.
 */
const ROUGH_SHARE: f32 = 0.75;
const ROUGH_PATCH_SHARE: f32 = 0.08;

@unmanaged
class Pair {
  /** A unit vector in the frame of the larger body. As a rule, it is the direction from a to b at the last measurement. */
  axis: v128;
  /** If the gap along that axis is less than this, the distance is measured anew. It is Infinity while there is no axis. */
  usefulGapM: f32;
  /** The distance to keep is `paddingM` plus `marginShare` of the margin asked for. */
  paddingM: f32;
  marginShare: f32;
  /** A contact may be reported when the distance is up to this much greater. */
  toleranceM: f32;
  /** The share of the present motion, either side of its middle, that is proved free. */
  proved: f64;

  constructor(
    public a: Body,
    public b: Body,
    /** For each joint, in singles, the most that a unit of its motion changes the distance. */
    public motionBounds: usize,
    public cache: DistanceCache | null,
  ) {}
}

export function addPair(a: Body, b: Body, motionBounds: usize, cache: DistanceCache | null): Pair {
  return new Pair(a, b, motionBounds, cache);
}

export function setClearance(pair: Pair, paddingM: f32, marginShare: f32, toleranceM: f32): void {
  pair.paddingM = paddingM;
  pair.marginShare = marginShare;
  pair.toleranceM = toleranceM;
}

/** The owner of the first or the second piece in the last contact that was found. */
export function contactOwner(second: bool): i32 {
  return second ? query.ownerB : query.ownerA;
}

const aFromRoot = changetype<Transform>(memory.data(offsetof<Transform>(), 16));

function pairAt(pairs: usize, index: i32): Pair {
  return changetype<Pair>(wordAt(pairs, index));
}

function requiredDistanceM(pair: Pair, marginM: f32): f32 {
  return pair.paddingM + pair.marginShare * marginM;
}

function spheresAreApart(pair: Pair, distanceM: f32): bool {
  const offset = f32x4.sub(pair.a.centre, pair.b.centre);
  const reachM = pair.a.radiusM + pair.b.radiusM + distanceM;
  return dot(offset, offset) > reachM * reachM;
}

/** Gives the query each body's present pose in the frame of the other. */
function setRelativePoses(pair: Pair): void {
  aFromRoot.setInverse(pair.a.rootFromFrame);
  query.aFromB.setProduct(aFromRoot, pair.b.rootFromFrame);
  query.bFromA.setInverse(query.aFromB);
}

/** A node whose hull holds all of the second body. For a print, it is the box around the beads that have been laid. */
function aroundB(pair: Pair): Node {
  return pair.b.tree.isBeads && query.beadCount > 0 ? laidBox : pair.b.tree;
}

function measure(pair: Pair, requiredM: f32): bool {
  query.requiredM = requiredM;
  query.contactM = requiredM + pair.toleranceM;
  setRelativePoses(pair);
  // The distance from the box is less than that from the beads, so it serves only where a lower bound will do.
  if (aroundB(pair) === laidBox && query.share < 1) {
    const goalM = query.goalM;
    if (!bodiesTouch(pair.a.tree, laidBox)) return false;
    query.goalM = goalM;
  }
  return bodiesTouch(pair.a.tree, pair.b.tree);
}

/** Whether the pair is within `requiredM` as it is posed. If not, `query.goalM` is left as a lower bound on its distance. */
function touches(pair: Pair, requiredM: f32, goalM: f32): bool {
  query.goalM = goalM;
  if (inline.always(spheresAreApart(pair, goalM))) return false;
  const cache = pair.cache;
  if (!cache) return measure(pair, requiredM);
  const key = cache.key();
  const slot = cache.slotOf(key);
  if (slot.provedAtM(key) > goalM) return false;
  query.goalM = max(goalM, requiredM + slot.extraProofM(key));
  if (measure(pair, requiredM)) return true;
  slot.set(key, query.goalM);
  return false;
}

function setRough(rough: bool): void {
  query.share = rough ? ROUGH_SHARE : 1;
  query.patchShare = rough ? ROUGH_PATCH_SHARE : Infinity;
}

export function touchesAt(pairs: usize, count: i32, marginM: f32): bool {
  pose(FROM);
  setRough(true);
  for (let i = 0; i < count; i++) {
    const pair = pairAt(pairs, i);
    const requiredM = requiredDistanceM(pair, marginM);
    if (!inline.always(spheresAreApart(pair, requiredM)) && touches(pair, requiredM, requiredM)) return true;
  }
  return false;
}

/** Writes a byte for each of the postures, which are in singles: 1 where it is free. */
export function screen(
  pairs: usize,
  count: i32,
  marginM: f32,
  dof: i32,
  postures: usize,
  rows: i32,
  free: usize,
): void {
  for (let row = 0; row < rows; row++) {
    let sum: f32 = 0;
    for (let joint = 0; joint < dof; joint++) {
      const position = load<f32>(postures + ((row * dof + joint) << 2));
      store<f64>(FROM + (joint << 3), position);
      sum += position;
    }
    store<bool>(free + row, isFinite(sum) && !touchesAt(pairs, count, marginM));
  }
}

/** The widest margin that every pair keeps, up to `capM`. It falls no further once two bodies meet. */
export function clearanceAt(pairs: usize, count: i32, capM: f32): f32 {
  pose(FROM);
  setRough(false);
  let leastM = capM;
  for (let i = 0; i < count; i++) {
    const pair = pairAt(pairs, i);
    const goalM = requiredDistanceM(pair, leastM);
    if (goalM <= 0) continue;
    if (touches(pair, 0, goalM)) leastM = -pair.paddingM / pair.marginShare;
    else if (query.goalM < goalM) leastM = (query.goalM - pair.paddingM) / pair.marginShare;
  }
  return leastM;
}

/** Poses the frames at a fraction of the way from `FROM` to `TO`. The bounding spheres stay until `placeSpheres` is called. */
function poseFramesBetween(dof: i32, fraction: f64): void {
  for (let at = 0; at < dof << 3; at += 8) {
    const from = load<f64>(FROM + at);
    store<f64>(BETWEEN + at, from + fraction * (load<f64>(TO + at) - from));
  }
  poseFrames(BETWEEN);
}

/** The most that the pair's distance changes over the whole motion. */
function maxDistanceChangeM(pair: Pair): f32 {
  let sum = f32x4.mul(v128.load(pair.motionBounds), v128.load(TRAVEL));
  sum = f32x4.add(sum, f32x4.mul(v128.load(pair.motionBounds, 16), v128.load(TRAVEL, 16)));
  sum = f32x4.add(sum, f32x4.mul(v128.load(pair.motionBounds, 32), v128.load(TRAVEL, 32)));
  return dot(sum, f32x4.splat(1)) + f32x4.extract_lane(sum, 3);
}

/** The share of the motion either side of the present pose, up to `wanted`, that is free. Negative for a contact. */
function freeShare(pair: Pair, marginM: f32, wanted: f64): f64 {
  const requiredM = requiredDistanceM(pair, marginM);
  const wholeM = inline.always(maxDistanceChangeM(pair));
  const goalM = requiredM + <f32>wanted * wholeM;
  if (inline.always(touches(pair, requiredM, goalM))) return -1;
  if (!(query.goalM < goalM)) return wanted;
  rememberAxis(pair);
  return <f64>((query.goalM - requiredM) / wholeM);
}

/**
 * Keeps the separating axis of the measurement that has just been made. The plane that lay between two bodies mostly still
 * does a moment later, as when a nozzle slides over a print. Testing it takes a quarter of the time of a new measurement.
 *
 * A measurement that ends early may leave the axis of another pair. That is safe, since the gap along any axis is a lower
 * bound of the distance.
 */
function rememberAxis(pair: Pair): void {
  const haveHulls = pair.a.tree.kind !== Kind.Group && aroundB(pair).kind !== Kind.Group;
  pair.usefulGapM = haveHulls ? query.requiredM + ROUGH_SHARE * (query.goalM - query.requiredM) : Infinity;
  pair.axis = isLargerB(pair) ? query.bFromA.turn(separatingAxis) : separatingAxis;
}

/** A plane that turned with the smaller body would soon cut through the larger one. */
function isLargerB(pair: Pair): bool {
  return pair.b.radiusM > pair.a.radiusM;
}

/** The share of the motion either side of the present pose that the remembered axis proves free, or 0 if it does not serve. */
function freeShareByAxis(pair: Pair, marginM: f32): f64 {
  if (pair.usefulGapM === Infinity) return 0;
  setRelativePoses(pair);
  const gapM = gapAlongM(pair.a.tree, aroundB(pair), isLargerB(pair) ? query.aFromB.turn(pair.axis) : pair.axis);
  if (!(gapM >= pair.usefulGapM)) return 0;
  return max<f64>(0, (gapM - requiredDistanceM(pair, marginM)) / inline.always(maxDistanceChangeM(pair)));
}

/** Conservative advancement from the middle outwards: the distance at one posture proves a stretch around it free. */
function touchesWithin(pair: Pair, marginM: f32, dof: i32, start: f64, end: f64): bool {
  const half = 0.5 * (end - start);
  const middle = start + half;
  poseFramesBetween(dof, middle);
  let proved = freeShareByAxis(pair, marginM);
  if (proved === 0) {
    placeSpheres();
    proved = freeShare(pair, marginM, half);
  }
  if (proved < 0) return true;
  if (proved >= half) return false;
  return (
    touchesWithin(pair, marginM, dof, start, middle - proved) || touchesWithin(pair, marginM, dof, middle + proved, end)
  );
}

export function touchesBetween(pairs: usize, count: i32, marginM: f32, dof: i32): bool {
  for (let joint = 0; joint < dof; joint++) {
    store<f32>(TRAVEL + (joint << 2), <f32>abs(load<f64>(TO + (joint << 3)) - load<f64>(FROM + (joint << 3))));
  }
  setRough(true);
  // One pose in the middle settles most pairs of a short motion.
  poseFramesBetween(dof, 0.5);
  placeSpheres();
  for (let i = 0; i < count; i++) {
    const pair = pairAt(pairs, i);
    pair.proved = freeShare(pair, marginM, 0.5);
    if (pair.proved < 0) return true;
  }
  for (let i = 0; i < count; i++) {
    const pair = pairAt(pairs, i);
    if (pair.proved >= 0.5) continue;
    if (touchesWithin(pair, marginM, dof, 0, 0.5 - pair.proved)) return true;
    if (touchesWithin(pair, marginM, dof, 0.5 + pair.proved, 1)) return true;
  }
  return false;
}
