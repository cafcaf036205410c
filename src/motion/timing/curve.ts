import type { MotionKernel } from "../motionKernel.js";

/** Reads the joint curve q(s) that the kernel has built. See `../wasm/curve.ts`. */
export class Curve {
  // The posture and its derivatives with respect to s. These are views of the kernel's memory, so they show the last
  // place at which anyone evaluated the curve.
  position: Float64Array = new Float64Array();
  firstDerivative = this.position;
  secondDerivative = this.position;
  thirdDerivative = this.position;

  constructor(private readonly kernel: MotionKernel) {}

  get dof(): number {
    return this.kernel.dof;
  }

  evaluate(s: number): void {
    const { kernel, dof } = this;
    kernel.wasm.evaluateCurve(s);
    // The views are empty at first, and again whenever the kernel's memory has grown.
    if (this.position.length > 0) return;
    this.position = kernel.buffer("curvePosition", dof);
    this.firstDerivative = kernel.buffer("firstDerivative", dof);
    this.secondDerivative = kernel.buffer("secondDerivative", dof);
    this.thirdDerivative = kernel.buffer("thirdDerivative", dof);
  }
}
