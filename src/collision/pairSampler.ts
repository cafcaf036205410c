// Checks pairs of bodies at random postures, to find those that touch or sit close by design.
import { seededRandom } from "../base/random.js";
import type { JointLimits } from "../robot/model.js";
import type { CollisionKernel } from "./kernel.js";
import type { Mount } from "./kernelBody.js";
import { KernelChecker, type KernelPair } from "./kernelChecker.js";

/** The kernel works in single precision. This is added to every padding, to cover its rounding over a robot's size. */
export const ROUNDING_M = 2e-5;
/** The further rounding for each metre between the robot and the root link. */
const ROUNDING_SHARE = 5e-7;

/** The postures that judge an overlap, and those that give a median distance. More are surer, and slow the start. */
const POSTURES = 120;
const DISTANCE_POSTURES = 24;

/** Each method resets the pair's required distance to zero, so call `requireDistance` only afterwards. */
export class PairSampler {
  readonly roundingM: number;
  readonly #postures: number[][];
  readonly #rest: number[];

  constructor(
    private readonly kernel: CollisionKernel,
    joints: readonly JointLimits[],
    mount: Mount,
  ) {
    // The plan's seed plays no part, so that what is checked depends on the robot alone.
    const random = seededRandom(0);
    this.#postures = Array.from({ length: POSTURES }, () =>
      joints.map(({ lower, upper }) =>
        Number.isFinite(upper - lower) ? lower + random() * (upper - lower) : (2 * random() - 1) * Math.PI,
      ),
    );
    this.#rest = joints.map(({ lower, upper }) => (lower <= 0 && upper >= 0 ? 0 : (lower + upper) / 2));
    this.roundingM = ROUNDING_M + ROUNDING_SHARE * Math.hypot(...mount.positionM);
  }

  /** Whether the pair touches at `leastShare` of the postures or more. */
  touchesMostly(pair: KernelPair, leastShare: number): boolean {
    const checker = this.#unpaddedChecker(pair);
    let freeAllowed = (1 - leastShare) * POSTURES;
    return this.#postures.every((posture) => checker.contactAt(posture, 0) || --freeAllowed >= 0);
  }

  /** Whether the pair is within a distance at every posture. */
  isAlwaysWithin(pair: KernelPair, distanceM: number): boolean {
    const checker = this.#unpaddedChecker(pair);
    return this.#postures.every((posture) => checker.contactAt(posture, distanceM));
  }

  /** At rest, a joint is at zero or, where its range does not hold zero, in the middle of it. */
  touchesAtRest(pair: KernelPair): boolean {
    return this.#rest.every(Number.isFinite) && this.#unpaddedChecker(pair).contactAt(this.#rest, 0) !== undefined;
  }

  /** The median distance over the postures at which the pair does not touch, or Infinity where that is above `capM`. */
  medianDistanceM(pair: KernelPair, capM: number): number {
    const checker = this.#unpaddedChecker(pair);
    const postures = this.#postures.slice(0, DISTANCE_POSTURES);
    const close = postures.filter((posture) => checker.contactAt(posture, capM));
    if (2 * close.length <= postures.length) return Infinity;
    const distancesM = close.map((posture) => checker.clearanceM(posture, capM)).filter((distanceM) => distanceM > 0);
    const free = postures.length - close.length + distancesM.length;
    return distancesM.sort((a, b) => a - b)[free >> 1] ?? Infinity;
  }

  #unpaddedChecker(pair: KernelPair): KernelChecker {
    this.kernel.wasm.setClearance(pair.address, 0, 1, this.roundingM);
    return new KernelChecker(this.kernel, [pair], [], this.#rest.length);
  }
}
