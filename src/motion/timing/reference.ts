import type { JointState } from "../spline.js";
import type { Curve } from "./curve.js";
import type { Pace } from "./pace.js";

/**
 * A paced curve, as the uniform cubic B-spline whose control points are its postures one tick apart. The paced curve's
 * acceleration jumps, which would make a quintic overshoot. This spline's is continuous and a running mean of it, as
 * are its position and velocity, so it keeps every limit; and a quintic from one tick to the next reproduces it
 * exactly.
 */
export class Reference {
  /** Ticks count from 0 to this. The arm is at rest on both. */
  readonly lastTick: number;

  constructor(
    readonly curve: Curve,
    readonly pace: Pace,
    readonly tickS: number,
  ) {
    this.lastTick = Math.ceil(pace.durationS / tickS) + 2;
  }

  /** The mean looks one tick ahead, so the motion along the curve starts that much after time 0. */
  alongAt(timeS: number): number {
    return this.pace.alongAt(timeS - this.tickS);
  }

  timeAtS(along: number): number {
    return this.pace.timeAtS(along) + this.tickS;
  }

  stateAt(tick: number): JointState {
    const [before, now, after] = [this.#control(tick - 1), this.#control(tick), this.#control(tick + 1)];
    const state: JointState = { positions: [], velocities: [], accelerations: [] };
    for (let j = 0; j < now.length; j++) {
      const bend = after[j] - now[j] - (now[j] - before[j]);
      state.positions.push(now[j] + bend / 6);
      state.velocities.push((after[j] - before[j]) / (2 * this.tickS));
      state.accelerations.push(bend / this.tickS ** 2);
    }
    return state;
  }

  #control(tick: number): Float64Array {
    this.curve.evaluate(this.pace.alongAt(tick >= this.lastTick - 1 ? Infinity : (tick - 1) * this.tickS));
    return this.curve.position.slice();
  }
}
