// One try at timing the guide that the kernel holds. It answers what the kernel cannot know: efforts, jerk and obstacles.
import { numbersOf } from "../../tracking/postures.js";
import type { Workspace } from "../../tracking/problem.js";
import type { Host, MotionKernel } from "../motionKernel.js";
import { Quintic, type JointState } from "../spline.js";
import { contactOnQuintic } from "../splineContact.js";
import type { MotionLimits } from "../trajectory.js";
import { faultOfEfforts, faultOfQuintic } from "../verify.js";
import { Curve } from "./curve.js";
import { CurveLoad } from "./curveLoad.js";
import { EasedPace } from "./easedPace.js";
import { FastestPace, type Pace } from "./pace.js";

export interface TimedState {
  timeS: number;
  state: JointState;
}

/** A place where even the reference will not do. */
export interface Fault {
  along: number;
  message: string;
  /** It passes a limit, and not the path or an obstacle. */
  isOfLimit: boolean;
}

export class Attempt implements Host {
  readonly faults: Fault[] = [];
  readonly pace: Pace;
  readonly #load?: CurveLoad;
  #quintic?: Quintic;

  /** Rounds the guide, with the `freedom` of each of its steps, and paces it with a share of the limits. */
  constructor(
    private readonly kernel: MotionKernel,
    private readonly workspace: Workspace,
    private readonly limits: MotionLimits,
    { freedom, share }: { freedom: Float64Array; share: number },
  ) {
    const { maxAcceleration, maxJerk, dynamics } = limits;
    const curve = new Curve(kernel, workspace.kinematics.dof);
    const load = (this.#load = dynamics && new CurveLoad(curve, dynamics, share));
    kernel.host = this;
    kernel.put("freedom", freedom);
    kernel.resized("efforts", 3 * 4 * (dynamics?.joints.length ?? 0));
    kernel.wasm.roundGuide();
    const fastest = new FastestPace(kernel, share);
    const shared = (all: readonly number[]): number[] => all.map((limit) => share * limit);
    this.pace = maxJerk
      ? new EasedPace(
          curve,
          fastest,
          { maxAcceleration: shared(maxAcceleration), load },
          shared(maxJerk),
          workspace.checkpoint,
        )
      : fastest;
  }

  /** The points after the first, which are of use only if there are no `faults`. */
  thin(tickS: number, lastTick: number): TimedState[] {
    const { dof } = this.workspace.kinematics;
    this.kernel.wasm.thin(tickS, lastTick);
    const packed = this.kernel.list("points");
    const points: TimedState[] = [];
    for (let at = 0; at < packed.length; at += 1 + 3 * dof)
      points.push({ timeS: packed[at], state: stateAt(packed, at + 1, dof) });
    return points;
  }

  writeEfforts(along: number, slot: number): void {
    const pairs = this.#load?.at(along) ?? [];
    this.kernel.list("efforts").set(pairs, slot * pairs.length);
  }

  easedAlongAt(timeS: number): number {
    return this.pace.alongAt(timeS);
  }

  easedRate(): number {
    return this.pace.rate;
  }

  easedTimeAtS(along: number): number {
    return this.pace.timeAtS(along);
  }

  overloads(durationS: number): boolean {
    const { dynamics } = this.limits;
    return dynamics !== undefined && faultOfEfforts(this.#interval(durationS), dynamics) !== undefined;
  }

  touches(durationS: number): boolean {
    const { checkers } = this.workspace;
    return checkers !== undefined && contactOnQuintic(this.#interval(durationS), checkers.working) !== undefined;
  }

  noteFault(along: number, durationS: number, leavesPath: number): void {
    const { kinematics, checkers } = this.workspace;
    const quintic = this.#interval(durationS);
    const excess = faultOfQuintic(quintic, { chain: kinematics.chain, limits: this.limits });
    const contact = checkers && contactOnQuintic(quintic, checkers.working);
    const other = leavesPath ? "the tool leaves the path" : contact && `${contact[0]} comes too close to ${contact[1]}`;
    const message = excess ?? other ?? "a joint is just at a limit";
    this.faults.push({ along, message, isOfLimit: message !== other });
  }

  #interval(durationS: number): Quintic {
    const { dof } = this.workspace.kinematics;
    const stateIn = (end: "FROM" | "TO"): JointState => stateAt(this.kernel.buffer(end, 3 * dof), 0, dof);
    return (this.#quintic ??= new Quintic(dof)).join(stateIn("FROM"), stateIn("TO"), durationS);
  }
}

function stateAt(packed: Float64Array, at: number, dof: number): JointState {
  const part = (order: number): number[] => numbersOf(packed, at + order * dof, dof);
  return { positions: part(0), velocities: part(1), accelerations: part(2) };
}
