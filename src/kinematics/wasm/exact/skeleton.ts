// The arm as a tree of frames, and how deep the straight bones between them reach below the floor or into the work.
// `tracking/skeleton.ts` fills in the tree, and `tracking/intrusion.ts` the two zones.
import { FLOAT_BYTES, putScalar, scalar } from "../lanes";
import { MAX_BATCH, MAX_JOINTS, POSTURES } from "../memory";
import { moveAcross } from "./frames";
import { DOUBLE_BYTES, ExactStep, MATRIX_BYTES, Matrix, STEP_BYTES, at, greater, lesser, set } from "./memory";

/** A robot has at most 5,000 links, and the tool and the base are two more nodes. */
const MAX_NODES = 5002;

/** Each bone is tested at this many points. More would find shallower intrusions into a small work, at a cost in time. */
const BONE_SAMPLES = 3;

// The tree. Each node comes after its parent, and the last two are the tool and the base.

/** An `ExactStep` for each node, which leads to it from its parent. */
export const NODE_STEPS: usize = memory.data(MAX_NODES * STEP_BYTES, 16);
/** A double for each node: the index of its parent, or -1. */
export const NODE_PARENTS: usize = memory.data(MAX_NODES * DOUBLE_BYTES, 16);
/** The result of `poseSkeleton`: a `Matrix` for each node, in the root link's frame. */
export const NODE_POSES: usize = memory.data(MAX_NODES * MATRIX_BYTES, 16);
export const SKELETON_JOINTS: usize = memory.data(MAX_JOINTS * DOUBLE_BYTES, 16);
let nodeCount = 0;
let dof = 0;

export const ZONES: usize = memory.data(32 * DOUBLE_BYTES, 16);

/** The layout of `ZONES`. The floor is a plane in the frame of the arm's mount, and the work is a box in the path's frame. */
class Zones {
  @inline
  static get mountFromRoot(): Matrix {
    return Matrix.at(ZONES);
  }

  @inline
  static get pathFromBase(): Matrix {
    return Matrix.at(ZONES + MATRIX_BYTES);
  }

  @inline
  static get floorHeightM(): f64 {
    return at(ZONES, 24);
  }

  @inline
  static workLowM(axis: i32): f64 {
    return at(ZONES, 25 + axis);
  }

  @inline
  static workHighM(axis: i32): f64 {
    return at(ZONES, 28 + axis);
  }
}

/** The result of `intrusionM`, as two doubles: the depth below the floor, and the depth in the work. */
export const DEPTHS: usize = memory.data(2 * DOUBLE_BYTES, 16);
/** The result of `scoreIntrusions`: an f32 for each posture. */
export const SCORES: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);

const IDENTITY: usize = memory.data<f64>([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0], 16);
/** The two ends of a bone, in the path's frame. The outer one is nearer to the tool. */
const OUTER_END: usize = memory.data(3 * DOUBLE_BYTES, 16);
const INNER_END: usize = memory.data(3 * DOUBLE_BYTES, 16);

export function setSkeletonSize(nodes: i32, joints: i32): void {
  nodeCount = nodes;
  dof = joints;
}

function parentOf(node: i32): i32 {
  return at(NODE_PARENTS, node) as i32;
}

function rootFromNode(node: i32): Matrix {
  return Matrix.at(node < 0 ? IDENTITY : NODE_POSES + ((node * MATRIX_BYTES) as usize));
}

/** Fills `NODE_POSES` for `SKELETON_JOINTS`. */
export function poseSkeleton(): void {
  for (let node = 0; node < nodeCount; node++) {
    const step = changetype<ExactStep>(NODE_STEPS + ((node * STEP_BYTES) as usize));
    moveAcross(rootFromNode(parentOf(node)), step, step.positionIn(SKELETON_JOINTS), rootFromNode(node));
  }
}

/**
 * Fills `DEPTHS` for `SKELETON_JOINTS`, and returns the greater of the two. A depth is negative where the arm is clear.
 * The bones that count are those between the joints that carry the tool. The tool itself does not count.
 */
export function intrusionM(): f64 {
  poseSkeleton();
  let belowFloorM = -Infinity;
  let inWorkM = -Infinity;
  const toolNode = nodeCount - 2;
  const lastJoint = parentOf(toolNode);
  if (lastJoint >= 0) writeOriginInPath(lastJoint, INNER_END);
  for (let node = lastJoint; node >= 0 && parentOf(node) >= 0; node = parentOf(node)) {
    const pose = rootFromNode(node);
    const heightM = transformed(Zones.mountFromRoot, 2, pose.origin(0), pose.origin(1), pose.origin(2));
    belowFloorM = greater(belowFloorM, Zones.floorHeightM - heightM);
    for (let axis = 0; axis < 3; axis++) set(OUTER_END, axis, at(INNER_END, axis));
    writeOriginInPath(parentOf(node), INNER_END);
    // The last joint may lie at the tool's point, which belongs on the work. So the last bone's outer end is left out.
    for (let sample = node == lastJoint ? 1 : 0; sample < BONE_SAMPLES; sample++) {
      inWorkM = greater(inWorkM, depthInWorkM(sample * (1.0 / BONE_SAMPLES)));
    }
  }
  set(DEPTHS, 0, belowFloorM);
  set(DEPTHS, 1, inWorkM);
  return greater(belowFloorM, inWorkM);
}

/** Fills `SCORES` with the `intrusionM` of each posture of the batch. */
export function scoreIntrusions(count: i32): void {
  for (let index = 0; index < count; index++) {
    for (let j = 0; j < dof; j++) set(SKELETON_JOINTS, j, scalar(POSTURES, index * dof + j));
    putScalar(SCORES, index, intrusionM() as f32);
  }
}

/** The depth in the work's box of the point at `share` of the way from `OUTER_END` to `INNER_END`. */
function depthInWorkM(share: f64): f64 {
  let depthM = Infinity;
  for (let axis = 0; axis < 3; axis++) {
    const value = at(OUTER_END, axis) + (at(INNER_END, axis) - at(OUTER_END, axis)) * share;
    depthM = lesser(depthM, lesser(value - Zones.workLowM(axis), Zones.workHighM(axis) - value));
  }
  return depthM;
}

/** Writes a node's origin in the path's frame. That frame moves with the base, which a positioner may carry. */
function writeOriginInPath(node: i32, point: usize): void {
  const pose = rootFromNode(node);
  const rootFromBase = rootFromNode(nodeCount - 1);
  const dx = f64x2.splat(pose.origin(0) - rootFromBase.origin(0));
  const dy = f64x2.splat(pose.origin(1) - rootFromBase.origin(1));
  const dz = f64x2.splat(pose.origin(2) - rootFromBase.origin(2));
  const xAndY = rootFromBase.leftProduct(0, dx, dy, dz);
  const x = f64x2.extract_lane(xAndY, 0);
  const y = f64x2.extract_lane(xAndY, 1);
  const z = f64x2.extract_lane(rootFromBase.leftProduct(2, dx, dy, dz), 0);
  for (let axis = 0; axis < 3; axis++) set(point, axis, transformed(Zones.pathFromBase, axis, x, y, z));
}

/** One coordinate of a transformed point. */
function transformed(transform: Matrix, axis: i32, x: f64, y: f64, z: f64): f64 {
  const turned = transform.element(axis, 0) * x + transform.element(axis, 1) * y + transform.element(axis, 2) * z;
  return turned + transform.origin(axis);
}
