// Finds the control values of a `SquaredRateSpline` that take the least time, by a primal-dual interior-point method.
//
// Each constraint involves three consecutive control values, so an iteration is one banded solve. Every iterate keeps all
// the constraints, so the result is safe even if the method has not converged.
import { BandedSystem } from "../../tracking/smooth/banded.js";
import type { Weights } from "./squaredRateSpline.js";

/** Minimise the sum of `length / sqrt(control)` over the inner steps. The first and last control value are 0. */
export interface TimeProblem {
  lengths: Float64Array;
  /** The highest value of each control. The first guess is a multiple of these. */
  ceilings: Float64Array;
  constraints: Constraints;
}

/** A constraint's two `Weights`, one after the other. */
const CONSTRAINT_SIZE = 6;
const NO_ROOT: Weights = [0, 0, 0];

/**
 * Constraints on the control values c before, of and after each inner step. Each is `(linear . c) sqrt(root . c) <= 1`, or
 * just `linear . c <= 1` if it has no root. They are packed, because a long track has millions.
 */
export class Constraints {
  readonly #weights: number[] = [];
  /** Step 0 is an end step and has none. */
  readonly #firstOfStep = [0, 0];

  get count(): number {
    return this.#weights.length / CONSTRAINT_SIZE;
  }

  /** Adds a constraint to the present step, which is step 1 at first. */
  add(linear: Weights, root = NO_ROOT): void {
    this.#weights.push(linear[0], linear[1], linear[2], root[0], root[1], root[2]);
  }

  endStep(): void {
    this.#firstOfStep.push(this.count);
  }

  /** The index of a step's first constraint. Its last one lies just before the next step's first. */
  firstOf(step: number): number {
    return this.#firstOfStep[step];
  }

  linearWeight(index: number, control: 0 | 1 | 2): number {
    return this.#weights[CONSTRAINT_SIZE * index + control];
  }

  rootWeight(index: number, control: 0 | 1 | 2): number {
    return this.#weights[CONSTRAINT_SIZE * index + 3 + control];
  }

  /** `linear . c` for a constraint of `step`. */
  linearSum(index: number, step: number, controls: Float64Array): number {
    return dotAround(this.#weights, CONSTRAINT_SIZE * index, controls, step);
  }

  /** `root . c` for a constraint of `step`. It is 0 for one that has no root. */
  rootSum(index: number, step: number, controls: Float64Array): number {
    return dotAround(this.#weights, CONSTRAINT_SIZE * index + 3, controls, step);
  }
}

// The barrier's weight is the share of a step's time that keeping away from one of its constraints may cost.
const FIRST_BARRIER = 0.1;
/** A lower last weight gives a slightly faster motion, for more iterations. */
const LAST_BARRIER = 1e-4;
/** A full Newton step takes this share off the weight. More needs fewer iterations, unless the steps then fall short. */
const BARRIER_REDUCTION = 0.8;

/** For the barrier, no step counts as shorter than this. Otherwise the constraints of tiny steps would stall the method. */
const MIN_STEP_S = 0.005;

/** An iteration goes at most this share of the way to the nearest bound. Going closer would shorten the next steps. */
const SHARE_TO_BOUNDARY = 0.95;

/** A control value falls by at most this share in one iteration, because the time grows without bound as it nears 0. */
const MAX_CONTROL_FALL = 0.7;

/** This only bounds the work. A result that has not converged is slower than it could be. */
const MAX_ITERATIONS = 300;

/** Returns the control values. `checkpoint` is called once per iteration. */
export function minimiseTime(problem: TimeProblem, checkpoint: () => void): Float64Array {
  const solver = new Solver(problem);
  let barrier = FIRST_BARRIER;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    checkpoint();
    const { stepLength, gain } = solver.iterate(barrier);
    const hasConverged = barrier === LAST_BARRIER && stepLength > 0.5 && gain < LAST_BARRIER;
    if (hasConverged) break;
    barrier = Math.max(LAST_BARRIER, barrier * (1 - BARRIER_REDUCTION * stepLength));
  }
  return solver.controls;
}

class Solver {
  readonly controls: Float64Array;
  readonly #system: BandedSystem;
  /** A rough duration of each step, by which its constraints are weighted in the barrier. */
  readonly #stepsS: Float64Array;

  // For each constraint: its gradient (three numbers), how far it is below 1, its multiplier, and the change of that.
  readonly #gradients: Float64Array;
  readonly #slacks: Float64Array;
  readonly #multipliers: Float64Array;
  readonly #multiplierChanges: Float64Array;

  constructor(private readonly problem: TimeProblem) {
    const { lengths, ceilings, constraints } = problem;
    this.controls = feasibleControls(problem);
    this.#system = new BandedSystem(lengths.length, 3);
    this.#stepsS = lengths.map((length, step) => Math.max(MIN_STEP_S, length / Math.sqrt(ceilings[step])));
    this.#gradients = new Float64Array(3 * constraints.count);
    this.#slacks = new Float64Array(constraints.count);
    this.#multipliers = new Float64Array(constraints.count);
    this.#multiplierChanges = new Float64Array(constraints.count);
  }

  /** Takes one Newton step. Returns the share of it that could be taken, and the share of the time that this gained. */
  iterate(barrier: number): { stepLength: number; gain: number } {
    const { controls } = this;
    const multipliers = this.#multipliers;
    this.#buildNewtonSystem(barrier);
    this.#system.solve();
    const changes = this.#system.values;
    changes[0] = changes[changes.length - 1] = 0;
    const { primal, dual } = this.#findStepLengths(changes, barrier);
    const beforeS = this.#durationS();
    for (let step = 0; step < controls.length; step++) controls[step] += primal * changes[step];
    for (let index = 0; index < multipliers.length; index++)
      multipliers[index] += dual * this.#multiplierChanges[index];
    return { stepLength: primal, gain: 1 - this.#durationS() / beforeS };
  }

  /**
   * Finds the multipliers' changes that go with those of the controls, and the share of each that keeps every control,
   * slack and multiplier positive.
   */
  #findStepLengths(changes: Float64Array, barrier: number): { primal: number; dual: number } {
    const { lengths, constraints } = this.problem;
    const [slacks, multipliers] = [this.#slacks, this.#multipliers];
    let primal = 1 / SHARE_TO_BOUNDARY;
    let dual = 1 / SHARE_TO_BOUNDARY;
    for (let step = 1; step < lengths.length - 1; step++) {
      if (changes[step] < 0) primal = Math.min(primal, (-MAX_CONTROL_FALL * this.controls[step]) / changes[step]);
      const weight = barrier * this.#stepsS[step];
      for (let index = constraints.firstOf(step); index < constraints.firstOf(step + 1); index++) {
        const slackUsed = dotAround(this.#gradients, 3 * index, changes, step);
        if (slackUsed * primal > slacks[index]) primal = slacks[index] / slackUsed;
        const change = (weight + multipliers[index] * slackUsed) / slacks[index] - multipliers[index];
        if (-change * dual > multipliers[index]) dual = -multipliers[index] / change;
        this.#multiplierChanges[index] = change;
      }
    }
    return { primal: SHARE_TO_BOUNDARY * primal, dual: SHARE_TO_BOUNDARY * dual };
  }

  /** Sets up Newton's equations for the changes of the controls: the Hessian on the left, minus the gradient on the right. */
  #buildNewtonSystem(barrier: number): void {
    const { lengths, constraints } = this.problem;
    const [system, gradients, multipliers, controls] = [
      this.#system,
      this.#gradients,
      this.#multipliers,
      this.controls,
    ];
    const lastStep = lengths.length - 1;
    system.clear();
    for (let step = 1; step < lastStep; step++) {
      const weight = barrier * this.#stepsS[step];
      const secondsSavedPerUnit = lengths[step] / (2 * controls[step] * Math.sqrt(controls[step]));
      // This step's share of the right side (r) and of the Hessian (h), for the controls before (0), own (1) and after (2).
      let [r0, r1, r2] = [0, secondsSavedPerUnit, 0];
      // h11 starts as a third of the time's true curvature, which lets a low control grow as fast as its constraints allow.
      let [h00, h10, h11, h20, h21, h22] = [0, 0, secondsSavedPerUnit / (2 * controls[step]), 0, 0, 0];
      for (let index = constraints.firstOf(step); index < constraints.firstOf(step + 1); index++) {
        this.#linearise(index, step);
        const [g0, g1, g2] = [gradients[3 * index], gradients[3 * index + 1], gradients[3 * index + 2]];
        const barrierForce = weight / this.#slacks[index];
        if (multipliers[index] === 0) multipliers[index] = barrierForce;
        const stiffness = multipliers[index] / this.#slacks[index];
        r0 -= barrierForce * g0;
        r1 -= barrierForce * g1;
        r2 -= barrierForce * g2;
        h00 += stiffness * g0 * g0;
        h10 += stiffness * g1 * g0;
        h11 += stiffness * g1 * g1;
        h20 += stiffness * g2 * g0;
        h21 += stiffness * g2 * g1;
        h22 += stiffness * g2 * g2;
      }
      system.values[step - 1] += r0;
      system.values[step] += r1;
      system.values[step + 1] += r2;
      system.add(step - 1, step - 1, h00);
      system.add(step, step - 1, h10);
      system.add(step, step, h11);
      system.add(step + 1, step - 1, h20);
      system.add(step + 1, step, h21);
      system.add(step + 1, step + 1, h22);
    }
    // The first and last control are fixed, and get an equation only to keep the system regular.
    system.add(0, 0, 1);
    system.add(lastStep, lastStep, 1);
  }

  /**
   * Sets a constraint's slack and gradient at the present controls. One with a root reads `linear . c <= 1 / sqrt(root . c)`.
   * That bound is convex, so its tangent lies below it, and whatever keeps the linearised constraint keeps the real one.
   */
  #linearise(index: number, step: number): void {
    const { lengths, constraints } = this.problem;
    const rootSum = constraints.rootSum(index, step, this.controls);
    const ofLinear = rootSum > 0 ? Math.sqrt(rootSum) : 1;
    const ofRoot = rootSum > 0 ? 0.5 / rootSum : 0;
    const before = ofLinear * constraints.linearWeight(index, 0) + ofRoot * constraints.rootWeight(index, 0);
    const own = ofLinear * constraints.linearWeight(index, 1) + ofRoot * constraints.rootWeight(index, 1);
    const after = ofLinear * constraints.linearWeight(index, 2) + ofRoot * constraints.rootWeight(index, 2);
    // The controls of the end steps cannot change.
    this.#gradients[3 * index] = step === 1 ? 0 : before;
    this.#gradients[3 * index + 1] = own;
    this.#gradients[3 * index + 2] = step === lengths.length - 2 ? 0 : after;
    this.#slacks[index] = Math.max(1e-12, 1 - ofLinear * constraints.linearSum(index, step, this.controls));
  }

  #durationS(): number {
    const { lengths } = this.problem;
    let seconds = 0;
    for (let step = 1; step < lengths.length - 1; step++) seconds += lengths[step] / Math.sqrt(this.controls[step]);
    return seconds;
  }
}

/** Any profile keeps the constraints if it is slow enough. This scales the ceilings down until they do, and then by half. */
function feasibleControls({ lengths, ceilings, constraints }: TimeProblem): Float64Array {
  let scale = 1;
  for (let step = 1; step < lengths.length - 1; step++) {
    for (let index = constraints.firstOf(step); index < constraints.firstOf(step + 1); index++) {
      const linear = constraints.linearSum(index, step, ceilings);
      const root = constraints.rootSum(index, step, ceilings);
      // A constraint with a root grows with the scale to the power of 3/2.
      if (linear > 0) scale = Math.min(scale, root > 0 ? (linear * Math.sqrt(root)) ** (-2 / 3) : 1 / linear);
    }
  }
  return ceilings.map((ceiling) => (ceiling * scale) / 2);
}

/** The three weights from `weights[at]` on, times the values before, of and after `step`. */
function dotAround(weights: ArrayLike<number>, at: number, values: Float64Array, step: number): number {
  return weights[at] * values[step - 1] + weights[at + 1] * values[step] + weights[at + 2] * values[step + 1];
}
