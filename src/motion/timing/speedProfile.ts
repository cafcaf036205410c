// A speed profile says where on the joint curve q(s) the arm is at each time.
import type { MotionKernel } from "../motionKernel.js";

/** The motion s(t) along a curve, from rest to rest. */
export interface SpeedProfile {
  readonly durationS: number;
  /** The s at a time. Before the start and after the end, the arm stands there. */
  parameterAt(timeS: number): number;
  /** The rate ds/dt at the time that was last given to `parameterAt`. */
  readonly rate: number;
  timeAtS(s: number): number;
}

/**
 * The fastest profile along the kernel's curve that keeps the acceleration and effort limits. It lives in the kernel, so it
 * is valid only until the next attempt at timing. See `../wasm/speedProfile.ts`.
 */
export class AccelerationLimitedProfile implements SpeedProfile {
  readonly durationS: number;

  constructor(
    private readonly kernel: MotionKernel,
    accelerationShare: number,
  ) {
    this.durationS = kernel.wasm.findSpeedProfile(accelerationShare);
  }

  /** The values of s at which the profile was computed. They lie closest where the rate changes. */
  get grid(): readonly number[] {
    return Array.from(this.kernel.list("grid"));
  }

  parameterAt(timeS: number): number {
    return this.kernel.wasm.profileParameterAt(timeS);
  }

  get rate(): number {
    return this.kernel.wasm.profileRate();
  }

  timeAtS(s: number): number {
    return this.kernel.wasm.profileTimeAtS(s);
  }
}
