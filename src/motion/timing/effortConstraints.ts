// Turns the effort limits into constraints on the speed along a curve.
//
// Let x be the squared rate (ds/dt)^2, and ' stand for d/ds. A joint's effort at one place on the curve is the effort of
// standing still there, plus one term proportional to x and one proportional to x'. So each limit is a linear constraint.
import type { Dynamics } from "../../dynamics/dynamics.js";
import { spareEffort } from "../../dynamics/holding.js";
import type { Curve } from "./curve.js";

/** The constraint `ofX x + ofSlope x' <= 1`. */
export interface EffortConstraint {
  ofX: number;
  ofSlope: number;
}

/** A joint's limit holds in both directions, so it gives two constraints. */
const DIRECTIONS = [1, -1];

/** A packed constraint is `ofX` and then `ofSlope`, as `../wasm/stepConstraints.ts` reads it. */
const CONSTRAINT_SIZE = 2;

export class EffortConstraints {
  /** The length of what `packedAt` returns. */
  readonly packedLength: number;

  /** Adjacent steps and both passes ask for the same places. Remembering them saves about a fifth of timing's work. */
  readonly #packedByPlace = new Map<number, Float64Array>();
  readonly #standingEfforts: Float64Array;
  readonly #cruisingEfforts: Float64Array;
  readonly #startingEfforts: Float64Array;
  readonly #zeros: Float64Array;

  /** The motion may use `share` of the effort that standing still leaves. */
  constructor(
    private readonly curve: Curve,
    private readonly dynamics: Dynamics,
    private readonly share: number,
  ) {
    const { length } = dynamics.joints;
    this.packedLength = CONSTRAINT_SIZE * DIRECTIONS.length * length;
    this.#standingEfforts = new Float64Array(length);
    this.#cruisingEfforts = new Float64Array(length);
    this.#startingEfforts = new Float64Array(length);
    this.#zeros = new Float64Array(curve.dof);
  }

  /** The constraints at a place. This may evaluate the curve there. */
  at(s: number): EffortConstraint[] {
    const packed = this.packedAt(s);
    const constraints = [];
    for (let at = 0; at < packed.length; at += CONSTRAINT_SIZE) {
      constraints.push({ ofX: packed[at], ofSlope: packed[at + 1] });
    }
    return constraints;
  }

  /** The same constraints, packed for the kernel. */
  packedAt(s: number): Float64Array {
    const packed = this.#packedByPlace.get(s) ?? this.#compute(s);
    this.#packedByPlace.set(s, packed);
    return packed;
  }

  #compute(s: number): Float64Array {
    const { curve, dynamics } = this;
    const [standing, cruising, starting] = [this.#standingEfforts, this.#cruisingEfforts, this.#startingEfforts];
    curve.evaluate(s);
    dynamics.holding(curve.position, standing);
    // At a steady rate of 1, x is 1 and x' is 0.
    dynamics.moving(curve.position, curve.firstDerivative, curve.secondDerivative, cruising);
    // Starting from rest with d2s/dt2 = 1, x is 0 and x' is 2.
    dynamics.moving(curve.position, this.#zeros, curve.firstDerivative, starting);
    const packed = new Float64Array(this.packedLength);
    let at = 0;
    for (let k = 0; k < dynamics.joints.length; k++) {
      for (const sign of DIRECTIONS) {
        const available = this.share * spareEffort(dynamics.joints[k], sign * standing[k]);
        const ofX = (sign * (cruising[k] - standing[k])) / available;
        const ofSlope = (sign * (starting[k] - standing[k])) / (2 * available);
        packed[at++] = ofX;
        packed[at++] = ofSlope;
      }
    }
    return packed;
  }
}
