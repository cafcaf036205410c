// The thread's instance of the WebAssembly kernel in `wasm/`, which polishes tracks, does the arithmetic of smoothing them,
// and solves banded systems. The files there describe each list and function.
import { instantiateKernel, type KernelConstant } from "../base/wasmKernel.js";
import type { JointSpace } from "../kinematics/jointSpace.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import { ListKernel, type ListExports } from "../kinematics/listKernel.js";
import type { Track } from "./problem.js";

type ArmList = "lower" | "upper" | "metric" | "strides" | "periods" | "speeds";
type TrackList = "given" | "poses" | "timesS";
type PolishList = "skipped" | "polished" | "misfits";
type FillList = "nodeRows" | "clockS" | "pinned" | "filled" | "valid";
type CostList =
  "weights" | "maxVelocity" | "maxAcceleration" | "preferred" | "firstEnd" | "lastEnd" | "spansS" | "pathSpansS";
type StepList = "postures" | "trialStep" | "bases" | "damping" | "penalties" | "band" | "values";
type List = ArmList | TrackList | PolishList | FillList | CostList | StepList;

interface TrackExports {
  setKeepsTime(keepsTime: boolean): void;
  startPolishing(keepFirst: boolean): void;
  startFilling(): void;
  // These two tell whether there are rows left.
  polishSome(): number;
  fillSome(): number;
  allowedMisfit(givenMisfit: number): number;
  currentCost(nullity: number): number;
  findNullSpaceStep(passes: number): void;
  setBandShape(width: number, fullRows: number): void;
  solveBanded(): void;
}

let kept: TrackKernel | undefined;

export class TrackKernel extends ListKernel<List, TrackExports> {
  readonly wasm = instantiateKernel<TrackExports & ListExports & Record<List, KernelConstant>>("tracking");

  /** The thread's instance. One whose memory a long track has enlarged is replaced, so that the memory is freed. */
  static shared(): TrackKernel {
    return kept && !kept.isOvergrown ? kept : (kept = new TrackKernel());
  }

  putTrack({ positions, poses, timesS, keepsTime }: Track): void {
    this.put("given", positions);
    this.put("poses", poses);
    this.put("timesS", timesS);
    this.wasm.setKeepsTime(keepsTime);
  }

  protected putArm({ chain }: Kinematics, space: JointSpace): void {
    for (const key of ["lower", "upper", "metric", "strides"] as const) this.put(key, space[key]);
    this.put(
      "periods",
      space.wraps.map((wraps) => (wraps ? 2 * Math.PI : 0)),
    );
    this.put(
      "speeds",
      chain.joints.map(({ maxVelocity }) => maxVelocity),
    );
  }
}
