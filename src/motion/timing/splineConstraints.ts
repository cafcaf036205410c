// Turns the joints' limits along a curve into constraints on the control values of a `SquaredRateSpline`.
//
// Let x be the squared rate, and ' stand for d/ds. Then a joint has
//
//   acceleration = q'' x + q' x' / 2
//   jerk         = sqrt(x) (q''' x + 3 q'' x' / 2 + q' x'' / 2)
//
// Acceleration and effort are constrained at the start and the middle of each step. Jerk jumps from one step to the next, so
// it is constrained at both ends of each.
import type { Curve } from "./curve.js";
import type { EffortConstraints } from "./effortConstraints.js";
import { Constraints, type TimeProblem } from "./interiorPoint.js";
import type { SpeedProfile } from "./speedProfile.js";
import type { SplineWeights, SquaredRateSpline, Weights } from "./squaredRateSpline.js";

/**
 * A control value may be up to this many times the squared rate of the profile without jerk limits, since that profile's
 * constraints are cautious. A higher ceiling could allow a faster motion, but fewer constraints could be left out.
 */
const CEILING_FACTOR = 1.5;

/** What a jerk-limited profile may use. */
export interface ProfileLimits {
  maxAcceleration: readonly number[];
  maxJerk: readonly number[];
  efforts?: EffortConstraints;
}

/** The quantity `ofX x + ofSlope x' + ofCurvature x''`, scaled so that its limit is 1. */
interface Terms {
  ofX: number;
  ofSlope: number;
  ofCurvature: number;
}

/** One place on an inner step at which the limits are imposed. */
interface Sample {
  step: number;
  fraction: number;
  s: number;
  weights: SplineWeights;
  /** An upper bound on x over the step. */
  maxX: number;
}

export function buildTimeProblem(
  spline: SquaredRateSpline,
  curve: Curve,
  withoutJerk: SpeedProfile,
  limits: ProfileLimits,
): TimeProblem {
  const { grid, steps } = spline;
  const lengths = Float64Array.from({ length: steps }, (_, step) => spline.lengthOf(step));
  const ceilings = lengths.map((length, step) => {
    if (spline.isEndStep(step)) return 0;
    withoutJerk.parameterAt(withoutJerk.timeAtS(grid[step] + length / 2));
    return Math.min(1, CEILING_FACTOR * withoutJerk.rate ** 2);
  });
  const builder = new ConstraintBuilder(spline, curve, limits);
  for (let step = 1; step < steps - 1; step++) builder.addStep(step, ceilings);
  return { lengths, ceilings, constraints: builder.constraints };
}

class ConstraintBuilder {
  readonly constraints = new Constraints();

  constructor(
    private readonly spline: SquaredRateSpline,
    private readonly curve: Curve,
    private readonly limits: ProfileLimits,
  ) {}

  addStep(step: number, ceilings: Float64Array): void {
    const { grid, steps } = this.spline;
    const maxX = Math.max(ceilings[step - 1], ceilings[step], ceilings[step + 1]);
    const thirdDerivatives = this.#thirdDerivativesOn(step);
    this.constraints.add([0, 1 / ceilings[step], 0]);
    for (const fraction of [0, 0.5, 1]) {
      const s = fraction === 1 ? grid[step + 1] : grid[step] + fraction * this.spline.lengthOf(step);
      const sample = { step, fraction, s, maxX, weights: this.spline.weightsAt(step, fraction) };
      const accelerations = this.#accelerationsAt(s);
      // No x' can be steeper than this, or the joint that it accelerates most would exceed its limit.
      const lead = leadingTerms(accelerations, "ofSlope");
      const maxSlope = (1 + Math.abs(lead.ofX) * maxX) / Math.abs(lead.ofSlope);
      const isStartOfNextStep = fraction === 1 && step < steps - 2;
      if (!isStartOfNextStep) this.#addAccelerationsAndEfforts(sample, accelerations, maxSlope);
      if (fraction !== 0.5) this.#addJerks(sample, thirdDerivatives, maxSlope);
    }
    this.constraints.endStep();
  }

  #addAccelerationsAndEfforts({ s, maxX, weights }: Sample, accelerations: Terms[], maxSlope: number): void {
    for (const terms of withoutImplied(accelerations, "ofSlope", { x: maxX, slope: 0 })) {
      for (const sign of [1, -1]) this.constraints.add(onControls(terms, sign, weights));
    }
    for (const { ofX, ofSlope } of this.limits.efforts?.at(s) ?? []) {
      // Most effort limits cannot be reached within the other limits. Leaving them out saves a sixth of timing's work.
      const isOutOfReach = Math.max(0, ofX) * maxX + Math.abs(ofSlope) * maxSlope <= 1;
      if (!isOutOfReach) this.constraints.add(onControls({ ofX, ofSlope, ofCurvature: 0 }, 1, weights));
    }
  }

  #addJerks({ step, fraction, s, maxX, weights }: Sample, thirdDerivatives: Float64Array, maxSlope: number): void {
    const { curve, spline } = this;
    const { maxJerk } = this.limits;
    curve.evaluate(s);
    const jerks = maxJerk.map((limit, j) => ({
      ofX: thirdDerivatives[j] / limit,
      ofSlope: (1.5 * curve.secondDerivative[j]) / limit,
      ofCurvature: curve.firstDerivative[j] / 2 / limit,
    }));
    const needed = withoutImplied(jerks, "ofCurvature", { x: maxX ** 1.5, slope: Math.sqrt(maxX) * maxSlope });
    const neighbour = fraction === 0 ? step - 1 : step + 1;
    if (spline.isEndStep(neighbour)) {
      // An end step has no constraints of its own, so its jerk is constrained here. At this node, its x'' is 4 x / 9
      // divided by its squared length.
      const curvaturePerX = 4 / 9 / spline.lengthOf(neighbour) ** 2;
      const thirdOfEndStep = this.#thirdDerivativesOn(neighbour);
      for (const [j, { ofSlope, ofCurvature }] of jerks.entries()) {
        needed.push({ ofX: thirdOfEndStep[j] / maxJerk[j] + ofCurvature * curvaturePerX, ofSlope, ofCurvature: 0 });
      }
    }
    for (const terms of needed) {
      for (const sign of [1, -1]) this.constraints.add(onControls(terms, sign, weights), weights.x);
    }
  }

  #accelerationsAt(s: number): Terms[] {
    const { curve } = this;
    curve.evaluate(s);
    return this.limits.maxAcceleration.map((limit, j) => ({
      ofX: curve.secondDerivative[j] / limit,
      ofSlope: curve.firstDerivative[j] / 2 / limit,
      ofCurvature: 0,
    }));
  }

  /** They are constant on a step, because it lies within one span of the cubic curve. */
  #thirdDerivativesOn(step: number): Float64Array {
    this.curve.evaluate(this.spline.grid[step] + this.spline.lengthOf(step) / 2);
    return this.curve.thirdDerivative.slice();
  }
}

/** The same quantity, times `sign`, as factors on three control values. */
function onControls({ ofX, ofSlope, ofCurvature }: Terms, sign: number, weights: SplineWeights): Weights {
  const factor = (i: number): number =>
    sign * (ofX * weights.x[i] + ofSlope * weights.slope[i] + ofCurvature * weights.curvature[i]);
  return [factor(0), factor(1), factor(2)];
}

type HighestDerivative = "ofSlope" | "ofCurvature";

/** The terms of the joint on which the highest derivative of x has the most effect. */
function leadingTerms(byJoint: Terms[], highest: HighestDerivative): Terms {
  return byJoint.reduce((lead, terms) => (Math.abs(terms[highest]) > Math.abs(lead[highest]) ? terms : lead));
}

/**
 * Leaves out each joint that keeps its limit whenever the leading joint does, which about halves the optimiser's work.
 * A joint's terms are a multiple of the leading joint's, plus a remainder in x and x' that `bounds` limits.
 */
function withoutImplied(byJoint: Terms[], highest: HighestDerivative, bounds: { x: number; slope: number }): Terms[] {
  const lead = leadingTerms(byJoint, highest);
  return byJoint.filter((terms) => {
    if (terms.ofX === 0 && terms.ofSlope === 0 && terms.ofCurvature === 0) return false;
    const multiple = terms[highest] / lead[highest];
    const remainder =
      Math.abs(terms.ofX - multiple * lead.ofX) * bounds.x +
      Math.abs(terms.ofSlope - multiple * lead.ofSlope) * bounds.slope;
    const isImplied = terms !== lead && Math.abs(multiple) + remainder <= 1;
    return !isImplied;
  });
}
