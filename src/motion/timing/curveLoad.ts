import type { Dynamics } from "../../dynamics/dynamics.js";
import { roomLeft } from "../../dynamics/holding.js";
import type { Curve } from "./curve.js";

/**
 * The effort limits at places on a curve. With x the squared rate along it, an effort is that for standing still plus
 * a part that is linear in x and in the rate's change, x' / 2.
 */
export class CurveLoad {
  readonly #known = new Map<number, Float64Array>();
  readonly #efforts: Float64Array[];
  readonly #still: Float64Array;

  /** `share` is how much the motion may use of what standing still leaves. */
  constructor(
    private readonly curve: Curve,
    private readonly dynamics: Dynamics,
    private readonly share: number,
  ) {
    this.#efforts = [0, 1, 2].map(() => new Float64Array(dynamics.joints.length));
    this.#still = new Float64Array(curve.dof);
  }

  /** Pairs (a, b), each for the constraint a x + b x' <= 1: two for each bearer. May evaluate the curve. */
  at(along: number): Float64Array {
    let pairs = this.#known.get(along);
    if (!pairs) this.#known.set(along, (pairs = this.#compute(along)));
    return pairs;
  }

  #compute(along: number): Float64Array {
    const { curve, dynamics } = this;
    const [held, steady, pushed] = this.#efforts;
    curve.evaluate(along);
    dynamics.holding(curve.position, held);
    dynamics.moving(curve.position, curve.slope, curve.bend, steady);
    dynamics.moving(curve.position, this.#still, curve.slope, pushed);
    const pairs = new Float64Array(4 * held.length);
    for (let at = 0; at < pairs.length; at += 2) {
      const k = at >> 2;
      const sign = at & 2 ? -1 : 1;
      const room = this.share * roomLeft(dynamics.joints[k], sign * held[k]);
      pairs[at] = (sign * (steady[k] - held[k])) / room;
      pairs[at + 1] = (sign * (pushed[k] - held[k])) / (2 * room);
    }
    return pairs;
  }
}
