// The squared rate x(s) = (ds/dt)^2 of a jerk-limited speed profile, as a quadratic B-spline on a grid of s.

/** Factors on the control values of three consecutive steps. */
export type Weights = [before: number, own: number, after: number];

/** How x and its first two derivatives with respect to s follow from the control values, at one place. */
export interface SplineWeights {
  x: Weights;
  slope: Weights;
  curvature: Weights;
}

/**
 * A start from rest at a constant jerk has x proportional to s^(4/3). The spline meets that with the right slope if the
 * end steps count as this many times their length.
 */
const END_STEP_STRETCH = 1.5;

/** It has one control value for each step of the grid. Those of the first and last step are 0, for rest at both ends. */
export class SquaredRateSpline {
  readonly steps: number;

  constructor(readonly grid: readonly number[]) {
    this.steps = grid.length - 1;
  }

  lengthOf(step: number): number {
    return this.grid[step + 1] - this.grid[step];
  }

  isEndStep(step: number): boolean {
    return step === 0 || step === this.steps - 1;
  }

  /** The weights at `fraction` of a step, which must not be an end step. */
  weightsAt(step: number, fraction: number): SplineWeights {
    const length = this.lengthOf(step);
    // The inverse distances from this step's middle to those of its neighbours.
    const perDistanceIn = 2 / (this.#stretchedLengthOf(step - 1) + length);
    const perDistanceOut = 2 / (length + this.#stretchedLengthOf(step + 1));
    // Over the step, the slope passes linearly from that between the first two controls to that between the last two.
    const ofSlopeIn = perDistanceIn * (1 - fraction);
    const ofSlopeOut = perDistanceOut * fraction;
    const before = (ofSlopeIn * (1 - fraction) * length) / 2;
    const after = (ofSlopeOut * fraction * length) / 2;
    return {
      x: [before, 1 - before - after, after],
      slope: [-ofSlopeIn, ofSlopeIn - ofSlopeOut, ofSlopeOut],
      curvature: [perDistanceIn / length, -(perDistanceIn + perDistanceOut) / length, perDistanceOut / length],
    };
  }

  /** x and its slope at a node between two steps. */
  atNode(node: number, controls: Float64Array): { x: number; slope: number } {
    const before = this.#stretchedLengthOf(node - 1);
    const after = this.#stretchedLengthOf(node);
    return {
      x: (controls[node - 1] * after + controls[node] * before) / (before + after),
      slope: (2 * (controls[node] - controls[node - 1])) / (before + after),
    };
  }

  #stretchedLengthOf(step: number): number {
    return this.lengthOf(step) * (this.isEndStep(step) ? END_STEP_STRETCH : 1);
  }
}
