// Starts the WebAssembly kernel and views its buffers, whose layout each `memory.ts` in `wasm/` sets out.
import { toMatrix } from "../base/pose.js";
import { instantiateKernel } from "../base/wasmKernel.js";
import type { Chain } from "../robot/chain.js";
import type { Tolerance } from "./tolerance.js";

interface Arm {
  chain: Chain;
  chainTable: Float64Array;
  tolerance: Tolerance;
  weights: Float64Array;
}

export type Table =
  | "STEPS"
  | "LOWER"
  | "UPPER"
  | "SPEED"
  | "WEIGHT"
  | "STRIDE"
  | "PERIOD"
  | "METRIC"
  | "FREEDOM"
  | "SWEEP"
  | "GAP_MODEL"
  | "LEAN";
type Buffer = "ROWS" | "LEAPS" | "POSTURES" | "KEYS" | "THROTTLES" | "COUNTS" | "SCORES" | "LOOSENESS" | "RECORD";
type Exact =
  | "JOINTS"
  | "NODES"
  | "SKELETON_JOINTS"
  | "ZONES"
  | "DEPTHS"
  | "LEAST"
  | "MOST"
  | "GOAL_POSE"
  | "BASE_FROM_TOOL"
  | "TWISTS"
  | "OFFSET"
  | "EXCESS";
type Constant = Table | Buffer | Exact | "TOOL" | "JACOBIAN" | "MAX_BATCH" | "MAX_ROWS" | "ACCEPTED_MISFIT";

/** What every kernel has that holds the kinematics in doubles. */
export interface ArmExports extends Record<"CHAIN" | "TOLERANCE" | "READINESS", { value: number }> {
  memory: WebAssembly.Memory;
  setChainSize(dof: number, steps: number): void;
}

export interface KernelExports extends ArmExports, Record<Constant, { value: number }> {
  configure(dof: number, steps: number, positionToleranceM: number, rotationToleranceRad: number): void;
  boundLean(steps: number, joints: number): void;
  forward(): void;
  solve(count: number, maxIterations: number): void;
  follow(count: number, rows: number, keepsTime: boolean, record: boolean): number;
  thin(count: number, wanted: number, spacing: number): number;
  evaluations(): number;
  takeSources(count: number): void;
  timePairs(count: number): void;
  linkToSources(count: number): void;
  setSkeletonSize(nodes: number, dof: number): void;
  poseSkeleton(): void;
  intrusionM(): number;
  scoreIntrusions(count: number): void;
  poseExactly(): void;
  measureExactly(): number;
  stepExactly(damping: number): void;
  solveExactly(goal: number, maxIterations: number): number;
}

let instance: KernelExports | undefined;

/**
 * There is one for the thread, since a browser has room for only some hundred. Each user writes its tables again when it
 * finds that another's have taken their place.
 */
export function sharedKernel(): KernelExports {
  return (instance ??= instantiateKernel<KernelExports>("kinematics"));
}

/** Views memory from the start of a buffer onwards. The memory never grows, so views stay valid. */
export function floats(wasm: KernelExports, name: Constant): Float32Array {
  return new Float32Array(wasm.memory.buffer, wasm[name].value);
}

export function integers(wasm: KernelExports, name: Constant): Int32Array {
  return new Int32Array(wasm.memory.buffer, wasm[name].value);
}

export function doubles(wasm: KernelExports, name: Exact, length: number): Float64Array {
  return new Float64Array(wasm.memory.buffer, wasm[name].value, length);
}

/** Sets a kernel up for an arm. */
export function writeArm({ chain, chainTable, tolerance, weights }: Arm, wasm: ArmExports): void {
  const table = ({ value }: { value: number }): Float64Array => new Float64Array(wasm.memory.buffer, value);
  table(wasm.CHAIN).set(chainTable);
  table(wasm.TOLERANCE).set([tolerance.positionM, tolerance.rotationRad, ...tolerance.freedom]);
  table(wasm.READINESS).set(weights);
  wasm.setChainSize(chain.joints.length, chain.steps.length);
}

/** Sixteen numbers for each step, and then the tool's transform. */
export function tableOf({ steps, lastFromTool }: Chain): Float64Array {
  const table = new Float64Array(16 * (steps.length + 1));
  steps.forEach(({ previousFromJoint, joint, multiplier, offset, slides }, index) => {
    table.set(toMatrix(previousFromJoint), 16 * index);
    table.set([joint, multiplier, offset, Number(slides)], 16 * index + 12);
  });
  table.set(toMatrix(lastFromTool), 16 * steps.length);
  return table;
}
