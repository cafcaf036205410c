// Drops samples of a long plan to keep the page small, without hiding its largest errors.
import type { LimitShares } from "./limitShares.js";

/** The place on the path that is closest to the tool, and how far the tool is from it, beyond any freedom of its axes. */
export interface PathError {
  waypoint: number;
  positionM: number;
  rotationRad: number;
}

/** The page moves the joints evenly between samples, which looks right up to this step, in radians or metres. */
export const MAX_JOINT_STEP = 0.03;

/** A phase counts as cruising from the first to the last time that the tool has this share of its top speed. */
const CRUISING = 0.95;

const PEAKS = ["positionM", "rotationRad", "jerkShare", "effortShare"] as const;

export interface Sample extends PathError, LimitShares {
  timeS: number;
  posture: number[];
  toolM: number[];
  speedMps: number;
}

/**
 * Keeps every `stride`th sample of one phase. It also keeps the first and last samples of the phase, of its cruise and
 * of any free motion, and enough others that no joint jumps. Each kept sample takes the largest errors and limit shares
 * of the samples that were dropped just before it.
 */
export function downsampled(samples: Sample[], stride: number): Sample[] {
  if (stride <= 1) return samples;
  const topMps = samples.reduce((most, { speedMps }) => Math.max(most, speedMps), 0);
  const cruises = ({ speedMps }: Sample) => speedMps >= CRUISING * topMps;
  const landmarks = [0, samples.findIndex(cruises), samples.findLastIndex(cruises), samples.length - 1];
  const isFree = (at: number) => Number.isNaN(samples[at].waypoint);
  const kept: Sample[] = [];
  let lastKept = 0;
  samples.forEach((sample, at) => {
    const isNeeded =
      landmarks.includes(at) ||
      at - lastKept >= stride ||
      isFree(at) !== isFree(at - 1) ||
      isFree(at) !== isFree(at + 1) ||
      samples[lastKept].posture.some((value, j) => Math.abs(value - sample.posture[j]) >= MAX_JOINT_STEP);
    if (!isNeeded) return;
    const stoodFor = samples.slice(Math.min(at, lastKept + 1), at + 1);
    const peaks = PEAKS.map((key) => [key, Math.max(...stoodFor.map((each) => each[key]))] as const);
    kept.push({ ...sample, ...Object.fromEntries(peaks) });
    lastKept = at;
  });
  return kept;
}
