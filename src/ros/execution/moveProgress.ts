import { sampleTrajectory } from "../../motion/spline.js";
import { type ArmJoint, offset } from "./arm.js";
import type { Move } from "./moves.js";

/** Postures that differ by less than this, in radians or metres, are alike but for noise. */
const NOISE = 0.0005;

const ROUNDING = 1e-9;
const STEP_S = 0.005;
const MAX_STEPS = 400;

/**
 * How far along a move the arm is. The controller's time only bounds that: an arm lags it, or is stuck while the
 * controller goes on. So the arm is placed at the time whose posture is nearest to the measured one.
 */
export class MoveProgress {
  /** Time on the move's trajectory. It never falls. */
  timeS = 0;
  /** Whether the arm has been seen anywhere but at its start. */
  hasMoved = false;
  readonly durationS: number;
  readonly #move: Move;
  readonly #joints: readonly ArmJoint[];
  #lastSeenAt: readonly number[];
  #passed = 0;

  constructor(move: Move, joints: readonly ArmJoint[], measured: readonly number[]) {
    this.#move = move;
    this.#joints = joints;
    this.#lastSeenAt = measured;
    this.durationS = move.trajectory.times[move.trajectory.times.length - 1];
  }

  /** The last waypoint passed, if the move has passed any. */
  get waypoint(): number | undefined {
    const { passes } = this.#move;
    while (this.#passed < passes.length && passes[this.#passed].timeS <= this.timeS) this.#passed++;
    return passes[this.#passed - 1]?.waypoint;
  }

  /** Places the arm, no later than `latestS`, and tells whether it has advanced. */
  update(measured: readonly number[], latestS: number): boolean {
    const moved = this.#distance(measured, this.#lastSeenAt) > NOISE;
    if (moved) [this.#lastSeenAt, this.hasMoved] = [measured, true];
    const fromS = this.timeS;
    const toS = Math.min(latestS, this.durationS);
    if (!(toS > fromS)) return false;
    const steps = Math.min(MAX_STEPS, Math.ceil((toS - fromS) / STEP_S));
    let least = Infinity;
    for (let step = 0; step <= steps; step++) {
      const timeS = step === steps ? toS : fromS + ((toS - fromS) * step) / steps;
      const distance = this.#distance(measured, sampleTrajectory(this.#move.trajectory, timeS).positions);
      least = Math.min(least, distance);
      if (distance <= Math.max(least + ROUNDING, NOISE)) this.timeS = timeS;
      // An arm that stands still has not gone round a loop that comes back to it.
      else if (!moved) break;
    }
    return this.timeS > fromS;
  }

  /** The arm is at the end, and has passed every waypoint. */
  finish(): void {
    this.timeS = Math.max(this.durationS, this.#move.passes.at(-1)?.timeS ?? 0);
  }

  #distance(a: readonly number[], b: readonly number[]): number {
    return Math.hypot(...this.#joints.map((joint, j) => offset(joint, a[j], b[j])));
  }
}
