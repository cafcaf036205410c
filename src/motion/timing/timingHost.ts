// Answers the motion kernel's questions during one attempt at timing, and collects the faults that it reports.
// The kernel cannot answer them itself, because the dynamics, the collision checker and the jerk-limited profile are outside it.
import type { Contact } from "../../collision/checker.js";
import type { Track } from "../../tracking/problem.js";
import type { KernelHost, MotionKernel } from "../motionKernel.js";
import { type Quintic, reusedQuintic } from "../spline.js";
import { contactOnQuintic } from "../splineContact.js";
import type { MotionLimits } from "../trajectory.js";
import { faultOfEfforts, faultOfQuintic } from "../verify.js";
import { Curve } from "./curve.js";
import { EffortConstraints } from "./effortConstraints.js";
import type { SpeedProfile } from "./speedProfile.js";
import { checkersOn } from "../../tracking/checkersOn.js";
import type { TimingWorkspace } from "./workspace.js";

const quinticFor = reusedQuintic();

/** The kernel keeps the effort constraints of three places: the start, the middle and the end of a step. */
const EFFORT_SLOTS = 3;

/** A place where the reference motion itself fails a check, so that no choice of points can help. */
export interface Fault {
  kind: "limit" | "path" | "collision";
  /** The same in words, with the joint or the bodies. */
  cause: string;
  /** The place on the curve, and the row of the move that it follows. */
  s: number;
  row: number;
}

export class TimingHost implements KernelHost {
  readonly faults: Fault[] = [];
  /** Absent without a payload. */
  readonly efforts?: EffortConstraints;
  /** The attempt sets this once it has found it, which is before the kernel asks about it. */
  profile!: SpeedProfile;
  readonly #quintic: Quintic;

  constructor(
    private readonly kernel: MotionKernel,
    private readonly track: Track,
    private readonly workspace: TimingWorkspace,
    private readonly limits: MotionLimits,
    limitShare: number,
  ) {
    this.efforts = limits.dynamics && new EffortConstraints(new Curve(kernel), limits.dynamics, limitShare);
    this.#quintic = quinticFor(kernel.dof);
  }

  /** The length that the kernel's list `effortConstraints` must have. */
  get effortListLength(): number {
    return EFFORT_SLOTS * (this.efforts?.packedLength ?? 0);
  }

  checkpoint(shareDone: number): void {
    this.workspace.checkpoint("timing", shareDone);
  }

  writeEffortConstraints(s: number, slot: number): void {
    const packed = this.efforts?.packedAt(s) ?? [];
    this.kernel.list("effortConstraints").set(packed, slot * packed.length);
  }

  jerkLimitedParameterAt(timeS: number): number {
    return this.profile.parameterAt(timeS);
  }

  jerkLimitedRate(): number {
    return this.profile.rate;
  }

  jerkLimitedTimeAtS(s: number): number {
    return this.profile.timeAtS(s);
  }

  intervalOverloads(durationS: number): boolean {
    const { dynamics } = this.limits;
    return dynamics !== undefined && faultOfEfforts(this.#interval(durationS), dynamics) !== undefined;
  }

  intervalCollides(durationS: number, fromRow: number, toRow: number): boolean {
    return this.#contact(durationS, fromRow, toRow) !== undefined;
  }

  reportFault(s: number, row: number, durationS: number, leavesPath: number): void {
    this.faults.push({ ...this.#diagnose(row, durationS, leavesPath !== 0), s, row });
  }

  #diagnose(row: number, durationS: number, leavesPath: boolean): Pick<Fault, "kind" | "cause"> {
    const bounds = { chain: this.workspace.kinematics.chain, limits: this.limits };
    const exceededLimit = faultOfQuintic(this.#interval(durationS), bounds);
    if (exceededLimit) return { kind: "limit", cause: exceededLimit };
    if (leavesPath) return { kind: "path", cause: "the tool leaves the path" };
    const contact = this.#contact(durationS, row, row);
    if (contact) return { kind: "collision", cause: `${contact[0]} comes too close to ${contact[1]}` };
    // The kernel allows half as much for rounding errors as `faultOfQuintic` does.
    return { kind: "limit", cause: "a joint is just at a limit" };
  }

  #contact(durationS: number, fromRow: number, toRow: number): Contact | undefined {
    const here = checkersOn(this.workspace.checkers, this.track, fromRow, toRow + 1);
    return here && contactOnQuintic(this.#interval(durationS), here.working);
  }

  /** The quintic that the kernel is trying. */
  #interval(durationS: number): Quintic {
    return this.#quintic.join(this.kernel.readState("intervalStart"), this.kernel.readState("intervalEnd"), durationS);
  }
}
