// The thread's one instance of the kinematics kernel, whose source is in `wasm/`, and views of its buffers.
//
// A browser has room for only about a hundred WebAssembly instances, and placing alone makes dozens of arms. So every
// `Kinematics`, `Kernel` and `Skeleton` uses this one. Two rules keep them from disturbing each other:
// - Before a call, each writes its own tables into the instance again if another's have taken their place (`TableOwner`).
// - After a call, each copies the results into arrays of its own. None hands out a view of the instance's memory.
import { toMatrix } from "../base/pose.js";
import { instantiateKernel, type KernelConstant } from "../base/wasmKernel.js";
import type { Chain, ChainStep } from "../robot/chain.js";
import type { Tolerance } from "./tolerance.js";

/** The kernel's buffers, by the type of their elements. The AssemblyScript says what each holds, where it declares it. */
export type FloatBuffer =
  | ("STEPS" | "FREEDOM" | "DOWN" | "ROWS" | "POSTURES" | "TOOL" | "JACOBIAN" | "MISFITS" | "SCORES")
  | ("LOWER_LIMITS" | "UPPER_LIMITS" | "SPEED_LIMITS" | "STEP_WEIGHTS" | "STRIDES" | "PERIODS" | "METRIC")
  | ("TRAVEL_WEIGHTS" | "PUSH_STRENGTHS" | "MOTION_COSTS" | "NULL_SPACE_SHARES" | "RECORD" | "TO_SECOND_CENTRE")
  | ("CRUISE_S_PER_UNIT" | "RAMP_S" | "PRICE_S_PER_UNIT" | "TRANSITION_COSTS");
type IntegerBuffer = "PUSH_SEEDS" | "ROWS_REACHED" | "CENTRES" | "CLUSTER_OF" | "BARRED_BITS" | "CHEAPEST_SOURCES";
type DoubleBuffer =
  | ("JOINTS" | "LEAST" | "MOST" | "GOAL_POSE" | "BASE_FROM_TOOL" | "TWISTS" | "OFFSET" | "EXCESS" | "JOINT_DIRECTIONS")
  | ("NODE_STEPS" | "NODE_PARENTS" | "NODE_POSES" | "SKELETON_JOINTS" | "ZONES" | "DEPTHS");

type Constant = "MAX_BATCH" | "MAX_ROWS" | "ACCEPTED_MISFIT" | "MIN_NULL_SPACE_SHARE";

/** The exports of any kernel that includes the kinematics in doubles, as the tracking and motion kernels also do. */
export interface ArmExports extends Record<"CHAIN" | "TOLERANCE" | "READINESS", KernelConstant> {
  memory: WebAssembly.Memory;
  setChainSize(dof: number, steps: number): void;
}

export interface KernelExports
  extends ArmExports, Record<FloatBuffer | IntegerBuffer | DoubleBuffer | Constant, KernelConstant> {
  // For `Kernel`.
  configure(dof: number, steps: number, positionToleranceM: number, rotationToleranceRad: number): void;
  boundLean(steps: number, joints: number, maxRad: number, maxSlopeRad: number): void;
  forward(): void;
  solve(count: number, maxIterations: number): void;
  follow(count: number, lastRow: number, keepsTime: boolean, record: boolean): number;
  cluster(count: number, wanted: number, spacing: number): number;
  setSources(count: number): void;
  pricePairs(count: number): void;
  findCheapestSources(count: number): void;
  takeEvaluationCount(): number;
  // For `Kinematics`.
  poseExactly(): void;
  measureExactly(): number;
  stepExactly(damping: number): void;
  solveExactly(goalMisfit: number, maxIterations: number): number;
  spanConstraints(): number;
  constraintCount(): number;
  spanNullSpace(): void;
  // For `Skeleton`.
  setSkeletonSize(nodes: number, dof: number): void;
  poseSkeleton(): void;
  intrusionM(): number;
  scoreIntrusions(count: number): void;
}

let instance: KernelExports | undefined;

export function sharedKernel(): KernelExports {
  return (instance ??= instantiateKernel<KernelExports>("kinematics"));
}

// This kernel's memory never grows, so these views stay valid. The first two reach to the end of the memory.

export function floats(wasm: KernelExports, name: FloatBuffer): Float32Array {
  return new Float32Array(wasm.memory.buffer, wasm[name].value);
}

export function integers(wasm: KernelExports, name: IntegerBuffer): Int32Array {
  return new Int32Array(wasm.memory.buffer, wasm[name].value);
}

export function doubles(wasm: KernelExports, name: DoubleBuffer, length: number): Float64Array {
  return new Float64Array(wasm.memory.buffer, wasm[name].value, length);
}

interface Arm {
  chain: Chain;
  chainTable: Float64Array;
  tolerance: Tolerance;
  weights: Float64Array;
}

/** Writes an arm into a kernel's kinematics in doubles. */
export function writeArm({ chain, chainTable, tolerance, weights }: Arm, wasm: ArmExports): void {
  const viewOf = ({ value }: KernelConstant): Float64Array => new Float64Array(wasm.memory.buffer, value);
  viewOf(wasm.CHAIN).set(chainTable);
  viewOf(wasm.TOLERANCE).set([tolerance.positionM, tolerance.rotationRad, ...tolerance.freedom]);
  viewOf(wasm.READINESS).set(weights);
  wasm.setChainSize(chain.joints.length, chain.steps.length);
}

/** A step that is only a fixed transform has these values. */
export const NO_MOTION = { joint: 0, multiplier: 0, offset: 0, slides: false };

/** The chain as the kernels take it: its steps, and then a fixed one that leads to the tool. */
export function packChain({ steps, lastFromTool }: Chain): Float64Array {
  return packSteps([...steps, { ...NO_MOTION, previousFromJoint: lastFromTool }]);
}

export function packSteps(steps: readonly ChainStep[]): Float64Array {
  return Float64Array.from(steps.flatMap(packStep));
}

/** The layout of `ChainStep` in `wasm/memory.ts`, and of `ExactStep` in `wasm/exact/memory.ts`. */
function packStep({ previousFromJoint, joint, multiplier, offset, slides }: ChainStep): number[] {
  return [...toMatrix(previousFromJoint), joint, multiplier, offset, Number(slides)];
}
