// The exports of the kinematics kernel. This folder is AssemblyScript, which the build compiles to WebAssembly.
//
// The files in this folder work on batches of postures in f32, four at a time, and `../kernel.ts` calls them.
// Those in `exact/` work on one posture in doubles, and `../kinematics.ts` and `tracking/skeleton.ts` call them.
import { evaluate } from "./forward";
import { scalar } from "./lanes";
import { Arm, FREEDOM, loadGroup } from "./memory";

export { MAX_BATCH, MAX_ROWS, STEPS, FREEDOM, ROWS, POSTURES, TOOL, JACOBIAN } from "./memory";
export { LOWER_LIMITS, UPPER_LIMITS, SPEED_LIMITS, STEP_WEIGHTS } from "./memory";
export { STRIDES, PERIODS, METRIC, TRAVEL_WEIGHTS } from "./memory";
export { DOWN, boundLean } from "./lean";
export { MISFITS, solve } from "./solve";
export { ACCEPTED_MISFIT } from "./advance";
export { MIN_NULL_SPACE_SHARE } from "./step";
export { PUSH_SEEDS, PUSH_STRENGTHS, ROWS_REACHED, MOTION_COSTS, NULL_SPACE_SHARES, RECORD, follow } from "./follow";
export { CENTRES, CLUSTER_OF, TO_SECOND_CENTRE, cluster } from "./cluster";
export { CRUISE_S_PER_UNIT, RAMP_S, PRICE_S_PER_UNIT, TRANSITION_COSTS, BARRED_BITS } from "./transitions";
export { CHEAPEST_SOURCES, setSources, pricePairs, findCheapestSources } from "./transitions";

export { CHAIN, TOLERANCE, READINESS, JOINTS, LEAST, MOST, GOAL_POSE, setChainSize } from "./exact/memory";
export { BASE_FROM_TOOL, TWISTS, OFFSET, EXCESS } from "./exact/memory";
export { measureExactly, poseExactly } from "./exact/measure";
export { JOINT_DIRECTIONS, constraintCount, spanConstraints, spanNullSpace } from "./exact/nullSpace";
export { solveExactly, stepExactly } from "./exact/solve";
export { NODE_STEPS, NODE_PARENTS, NODE_POSES, SKELETON_JOINTS, setSkeletonSize, poseSkeleton } from "./exact/skeleton";
export { ZONES, DEPTHS, SCORES, intrusionM, scoreIntrusions } from "./exact/skeleton";

/** Sets the batched operations up for an arm. Call it after its tables have been filled. */
export function configure(dof: i32, steps: i32, positionToleranceM: f32, rotationToleranceRad: f32): void {
  Arm.dof = dof;
  Arm.steps = steps;
  Arm.positionToleranceM = positionToleranceM;
  Arm.metresPerRad = positionToleranceM / rotationToleranceRad;
  Arm.hasFreedom = false;
  for (let axis = 0; axis < 6; axis++) Arm.hasFreedom = Arm.hasFreedom || scalar(FREEDOM, axis) > 0;
}

/** Fills `TOOL` and `JACOBIAN` for the first four postures of the batch. */
export function forward(): void {
  loadGroup(0);
  evaluate();
}

/** How often forward kinematics has run, for four postures each time, since this was last called. */
export function takeEvaluationCount(): f64 {
  const count = Arm.evaluations;
  Arm.evaluations = 0;
  return count;
}
