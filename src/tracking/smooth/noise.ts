// Tells the noise of a recorded path from its shape, and takes it out.
import { BandedSystem } from "./banded.js";

/**
 * Some channels of a signal, such as x, y and z. `places` are the rising times or numbers at which they were sampled.
 */
export interface Signal {
  channels: Float64Array[];
  places: Float64Array;
  /** The indices of the samples that were measured. The others were interpolated between them. */
  measured: number[];
}

/**
 * Noise is as strong in a high-order difference as in a low-order one, whereas a smooth shape dies away. A signal
 * counts as noisy if the `high` order shows at least `likeness` of what the `low` one does.
 */
const ORDERS = { low: 4, high: 6, likeness: 0.7 };

/** The smoother penalises this derivative. The third leaves a curve of constant curvature as it is. */
const PENALTY_ORDER = 3;

/** The range of the smoother's width, in samples, and how often it is bisected. Each bisection costs a solve. */
const SPAN = { least: 0.4, most: 30, bisections: 7 };

/** In fewer samples, the bends of a coarse path pass for noise. */
const MIN_SAMPLES = 50;

/** Noise is estimated from at most this many differences. More give a steadier estimate, and take longer. */
const MAX_ESTIMATES = 400;

/** A first estimate from this many differences is enough to tell that a path is clean, as most are. */
const FIRST_ESTIMATES = 40;

/** The most rounds in which samples that moved too far are held more firmly. Any that remain are clipped. */
const MAX_REWEIGHTINGS = 12;

/** How firmly the smoother holds a sample to its given value. */
const FIDELITY = { interpolated: 1e-3, measured: 1, fixed: 1e6 };

/** The weights of the divided difference of the samples at these places. */
function differenceWeights(places: ArrayLike<number>): number[] {
  const weights: number[] = [];
  for (let i = 0; i < places.length; i++) {
    let product = 1;
    for (let k = 0; k < places.length; k++) if (k !== i) product *= places[i] - places[k];
    weights.push(1 / product);
  }
  return weights;
}

const median = (values: number[]): number => new Float64Array(values).sort()[values.length >> 1];

/** The median length of the noise, over all channels, or 0 where the signal shows none that reaches `least`. */
export function noiseOf(signal: Signal, least: number): number {
  if (signal.measured.length < MIN_SAMPLES || roughness(signal, ORDERS.high, FIRST_ESTIMATES) < least / 4) return 0;
  const [low, high] = [ORDERS.low, ORDERS.high].map((order) => roughness(signal, order, MAX_ESTIMATES));
  return high > ORDERS.likeness * low ? high : 0;
}

/** The level of noise that would explain the median of `estimates` differences of one order. */
function roughness({ channels, places, measured }: Signal, order: number, estimates: number): number {
  const lengths: number[] = [];
  for (let first = 0; first + order < measured.length; first += Math.ceil(measured.length / estimates)) {
    const samples = measured.slice(first, first + order + 1);
    const weights = differenceWeights(samples.map((sample) => places[sample]));
    const sums = channels.map((values) => samples.reduce((sum, sample, i) => sum + weights[i] * values[sample], 0));
    lengths.push(Math.hypot(...sums) / Math.hypot(...weights));
  }
  return median(lengths);
}

/**
 * The smoothest channels that typically differ from the signal by its `noise`, and at each sample by no more than its
 * bound. This is a Whittaker smoother, whose strength is chosen by the discrepancy principle.
 */
export function withoutNoise(signal: Signal, noise: number, bounds: Float64Array): Float64Array[] {
  const { channels, places, measured } = signal;
  const { penalty, pulls } = roughnessPenalty(signal);
  const fidelity = new Float64Array(places.length).fill(FIDELITY.interpolated);
  for (const sample of measured) fidelity[sample] = FIDELITY.measured;
  for (const [sample, bound] of bounds.entries()) if (bound === 0) fidelity[sample] = FIDELITY.fixed;
  const system = new BandedSystem(places.length, PENALTY_ORDER + 1);

  // Solving for the small change, and not for the values themselves, keeps rounding far below the noise.
  const changesFor = (span: number): Float64Array[] => {
    const strength = span ** (2 * PENALTY_ORDER);
    system.copyMatrixOf(penalty);
    fidelity.forEach((weight, sample) => system.add(sample, sample, weight / strength));
    return pulls.map((pull) => {
      system.values.set(pull);
      system.solve();
      return system.values.slice();
    });
  };
  const lengthAt = (changes: Float64Array[], sample: number): number => {
    let squared = 0;
    for (let channel = 0; channel < changes.length; channel++) squared += changes[channel][sample] ** 2;
    return Math.sqrt(squared);
  };

  // Find the widest smoother whose median change is no more than a tenth above the noise.
  let [low, high] = [SPAN.least, SPAN.most];
  for (let bisection = 0; bisection < SPAN.bisections; bisection++) {
    const span = Math.sqrt(low * high);
    const changes = changesFor(span);
    if (median(measured.map((sample) => lengthAt(changes, sample))) > 1.1 * noise) high = span;
    else low = span;
  }
  let changes = changesFor(low);
  for (let round = 0; round < MAX_REWEIGHTINGS; round++) {
    const tooFar = [...bounds.keys()].filter(
      (sample) => bounds[sample] > 0 && lengthAt(changes, sample) > bounds[sample],
    );
    if (tooFar.length === 0) break;
    for (const sample of tooFar) fidelity[sample] = Math.max(1, 4 * fidelity[sample]);
    changes = changesFor(low);
  }
  const shares = bounds.map((bound, sample) => Math.min(1, bound / (lengthAt(changes, sample) || 1)));
  return channels.map((values, channel) =>
    values.map((value, sample) => value + shares[sample] * changes[channel][sample]),
  );
}

/**
 * The sum of the squared differences of `PENALTY_ORDER`, as a function of the changes to the samples. `penalty` has its
 * matrix, which is the same for all channels. For each channel, `pulls` has the direction in which it falls fastest.
 */
function roughnessPenalty({ channels, places, measured }: Signal): { penalty: BandedSystem; pulls: Float64Array[] } {
  const spacing = (places[places.length - 1] - places[0]) / (measured.length - 1);
  const penalty = new BandedSystem(places.length, PENALTY_ORDER + 1);
  const pulls = channels.map(() => new Float64Array(places.length));
  const inSpacings = places.map((place) => place / spacing);
  for (let first = 0; first + PENALTY_ORDER < places.length; first++) {
    const window = inSpacings.subarray(first, first + PENALTY_ORDER + 1);
    const scale = 6 * Math.sqrt((window[PENALTY_ORDER] - window[0]) / PENALTY_ORDER);
    const weights = differenceWeights(window).map((weight) => weight * scale);
    for (let i = 0; i <= PENALTY_ORDER; i++) {
      for (let k = 0; k <= i; k++) penalty.add(first + i, first + k, weights[i] * weights[k]);
    }
    channels.forEach((values, channel) => {
      let difference = 0;
      for (let i = 1; i <= PENALTY_ORDER; i++) difference += weights[i] * (values[first + i] - values[first]);
      for (let i = 0; i <= PENALTY_ORDER; i++) pulls[channel][first + i] -= weights[i] * difference;
    });
  }
  return { penalty, pulls };
}
