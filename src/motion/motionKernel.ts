// Starts the WebAssembly kernel in `wasm/`, which does the inner loops of timing and measures the path error.
//
// Each thread has one instance, and each use overwrites what the last one left in it.
import { instantiateKernel, type KernelConstant } from "../base/wasmKernel.js";
import type { JointSpace } from "../kinematics/jointSpace.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import { ListKernel, type ListExports } from "../kinematics/listKernel.js";
import { numbersOf } from "../tracking/postures.js";
import type { JointState } from "./spline.js";
import type { Trajectory } from "./trajectory.js";

/**
 * What the kernel asks of JavaScript while it times a move. "The interval" is the quintic from the kernel's
 * `intervalStart` to its `intervalEnd`.
 */
export interface KernelHost {
  /** Reports progress, and throws if the work was cancelled. */
  checkpoint(shareDone: number): void;
  /** Writes the effort constraints at `s` into one of the three equal slots of the list `effortConstraints`. */
  writeEffortConstraints(s: number, slot: number): void;
  /** These three read the speed profile. The kernel calls them only if there are jerk limits. */
  jerkLimitedParameterAt(timeS: number): number;
  jerkLimitedRate(): number;
  jerkLimitedTimeAtS(s: number): number;
  /** Whether the interval exceeds an effort limit. */
  intervalOverloads(durationS: number): boolean;
  /** The interval begins on the step after the row `fromRow`, and ends on that after `toRow`. */
  intervalCollides(durationS: number, fromRow: number, toRow: number): boolean;
  /** The interval, which starts at `s` and after `row`, fails a check and cannot be shortened. `leavesPath` is 1 or 0. */
  reportFault(s: number, row: number, durationS: number, leavesPath: number): void;
}

// The kernel's lists and buffers. Each is described where it is declared in `wasm/`.
type ArmList = "lower" | "upper" | "maxVelocity" | "maxAcceleration" | "maxJerk" | "radPerUnit";
type TrackList = "rowPoses" | "rowPostures" | "rowTimesS";
type InputList = "roundingScales" | "effortConstraints" | "pointTimesS" | "pointStates";
type PolylineList = "vertexParameters" | "toolSensitivities";
type OutputList = PolylineList | "knots" | "grid" | "points" | "rowPassTimesS";
type CurveBuffer = "curvePosition" | "firstDerivative" | "secondDerivative" | "thirdDerivative";
type StateBuffer = "intervalStart" | "intervalEnd";
type ErrorBuffer = "largestErrors" | "bestError" | "currentPosture";
type Name = ArmList | TrackList | InputList | OutputList | CurveBuffer | StateBuffer | ErrorBuffer;

interface MotionExports {
  // The steps of timing, in the order in which they must be called.
  buildPolyline(): void;
  roundCorners(): void;
  findSpeedProfile(accelerationShare: number): number;
  choosePoints(secondsPerTick: number, totalTicks: number): void;

  // These read what those steps have built.
  evaluateCurve(s: number): void;
  profileParameterAt(timeS: number): number;
  profileRate(): number;
  profileTimeAtS(s: number): number;

  // These are for the final check. The first three return a row, or -1.
  findRowOffPose(): number;
  findWrongPosture(maxOffset: number): number;
  measurePathError(): number;
  findClosestPlace(guess: number): number;
}

/** One point of a trajectory. */
export interface TimedState {
  timeS: number;
  state: JointState;
}

let instance: MotionKernel | undefined;

export class MotionKernel extends ListKernel<Name, MotionExports> {
  readonly wasm: MotionExports & ListExports & Record<Name, KernelConstant>;
  /** Must be set before each attempt at timing. Measuring the path error needs none. */
  host!: KernelHost;
  #dof = 0;
  #intervalStates: Partial<Record<StateBuffer, JointState>> = {};

  private constructor() {
    super();
    const host: KernelHost = {
      checkpoint: (shareDone) => this.host.checkpoint(shareDone),
      writeEffortConstraints: (s, slot) => this.host.writeEffortConstraints(s, slot),
      jerkLimitedParameterAt: (timeS) => this.host.jerkLimitedParameterAt(timeS),
      jerkLimitedRate: () => this.host.jerkLimitedRate(),
      jerkLimitedTimeAtS: (s) => this.host.jerkLimitedTimeAtS(s),
      intervalOverloads: (durationS) => this.host.intervalOverloads(durationS),
      intervalCollides: (durationS, fromRow, toRow) => this.host.intervalCollides(durationS, fromRow, toRow),
      reportFault: (s, row, durationS, leavesPath) => this.host.reportFault(s, row, durationS, leavesPath),
    };
    this.wasm = instantiateKernel<MotionKernel["wasm"]>("motion", { host: { ...host } });
  }

  /** The thread's kernel, set up for an arm. */
  static of(kinematics: Kinematics): MotionKernel {
    if (!instance || instance.isOvergrown) instance = new MotionKernel();
    return instance.holding(kinematics);
  }

  get dof(): number {
    return this.#dof;
  }

  /** The state at one end of the interval that the kernel is trying. The next call for that end overwrites it. */
  readState(name: StateBuffer): JointState {
    const state = (this.#intervalStates[name] ??= this.#unpackState(this.buffer(name, this.#stateSize), 0));
    this.read(name, 0, state.positions);
    this.read(name, this.#dof, state.velocities);
    this.read(name, 2 * this.#dof, state.accelerations);
    return state;
  }

  /** The points that `choosePoints` chose. The first, at time 0, is not among them. */
  readPoints(): TimedState[] {
    const packed = this.list("points");
    const points: TimedState[] = [];
    for (let at = 0; at < packed.length; at += 1 + this.#stateSize) {
      points.push({ timeS: packed[at], state: this.#unpackState(packed, at + 1) });
    }
    return points;
  }

  /** Hands over the points that the final check measures: those from `first` to `last`, with times from the first. */
  writePoints({ times, positions, velocities, accelerations }: Trajectory, first: number, last: number): void {
    const dof = this.#dof;
    const timesS = this.resized("pointTimesS", last - first + 1);
    for (let point = first; point <= last; point++) timesS[point - first] = times[point] - times[first];
    const packed = this.resized("pointStates", this.#stateSize * (last - first + 1));
    for (let point = first, at = 0; point <= last; point++, at += this.#stateSize) {
      for (let j = 0; j < dof; j++) {
        packed[at + j] = positions[point][j];
        packed[at + dof + j] = velocities[point][j];
        packed[at + 2 * dof + j] = accelerations[point][j];
      }
    }
  }

  protected putArm({ limits, dof }: Kinematics, { metric }: JointSpace): void {
    this.#dof = dof;
    this.#intervalStates = {};
    this.put("lower", limits.lower);
    this.put("upper", limits.upper);
    this.put("radPerUnit", metric);
  }

  /** A packed state has all positions, then all velocities, then all accelerations, as in `wasm/arrays.ts`. */
  get #stateSize(): number {
    return 3 * this.#dof;
  }

  #unpackState(packed: Float64Array, at: number): JointState {
    const dof = this.#dof;
    return {
      positions: numbersOf(packed, at, dof),
      velocities: numbersOf(packed, at + dof, dof),
      accelerations: numbersOf(packed, at + 2 * dof, dof),
    };
  }
}
