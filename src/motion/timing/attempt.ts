// One attempt at timing a move: the five steps that `timeMove.ts` lists. Most of their work is done in `../wasm/`.
import { intervalAt } from "../../base/intervals.js";
import type { Track } from "../../tracking/problem.js";
import { MotionKernel, type TimedState } from "../motionKernel.js";
import type { MotionLimits } from "../trajectory.js";
import { Curve } from "./curve.js";
import { JerkLimitedProfile } from "./jerkLimitedProfile.js";
import { AccelerationLimitedProfile, type SpeedProfile } from "./speedProfile.js";
import { TimingHost, type Fault } from "./timingHost.js";
import type { TimingWorkspace } from "./workspace.js";

// The moving average makes a move two ticks longer, and cuts corners by an amount that grows with the tick. Shorter ticks
// reduce both, but make the acceleration change more abruptly, which takes more points.
/** A tick is this share of the move's duration, within the next two bounds. */
const TICK_SHARE_OF_MOVE = 0.002;
const MIN_TICK_S = 0.004;
const MAX_TICK_S = 0.02;
/** Ticks are shorter still if the average could otherwise move the tool by more than this share of the tolerance. */
const AVERAGE_TOLERANCE_SHARE = 0.2;

/**
 * A tight rounding reaches this far in s to either side of its place, and then this many steps of the polyline farther.
 * A longer reach is surer to include the corner that caused a fault, but slows more of the move.
 */
const TIGHT_REACH_S = 4 * MIN_TICK_S;
const TIGHT_REACH_STEPS = 3;

/** All that differs from one attempt to the next. */
export interface AttemptSettings {
  /** The rows of the move. */
  track: Track;
  /** The share of the acceleration, jerk and effort limits that the speed profile uses. */
  limitShare: number;
  /** Around each `s`, the curve may deviate from the polyline only `scale` times as far as usual. A later entry wins. */
  tightRoundings: readonly { s: number; scale: number }[];
  /** A factor on the usual length of a tick. */
  tickScale: number;
}

/** A motion from rest on a move's first row to rest on its last. Its times count from its start. */
export interface TimedMove {
  /** The points between those two ends. */
  innerPoints: TimedState[];
  durationS: number;
  /** When it passes each row. */
  rowTimesS: ArrayLike<number>;
}

export function attemptTiming(
  settings: AttemptSettings,
  workspace: TimingWorkspace,
  limits: MotionLimits,
): TimedMove | { faults: readonly Fault[] } {
  const kernel = MotionKernel.of(workspace.kinematics);
  const host = new TimingHost(kernel, settings.track, workspace, limits, settings.limitShare);
  kernel.host = host;

  buildPolyline(kernel, settings.track, limits);
  roundCorners(kernel, settings.tightRoundings);
  host.profile = findSpeedProfile(kernel, host, limits, settings.limitShare);
  const { tickS, ticks } = chooseTicks(kernel, limits, host.profile.durationS, settings.tickScale);
  kernel.wasm.choosePoints(tickS, ticks);

  if (host.faults.length > 0) return { faults: host.faults };
  return {
    innerPoints: kernel.readPoints().slice(0, -1),
    durationS: ticks * tickS,
    rowTimesS: kernel.list("rowPassTimesS").slice(),
  };
}

function buildPolyline(kernel: MotionKernel, track: Track, limits: MotionLimits): void {
  kernel.put("maxVelocity", limits.maxVelocity);
  kernel.put("maxAcceleration", limits.maxAcceleration);
  kernel.put("maxJerk", limits.maxJerk ?? []);
  kernel.put("rowPoses", track.poses);
  kernel.put("rowPostures", track.positions);
  kernel.put("rowTimesS", track.timesS);
  kernel.wasm.buildPolyline();
}

function roundCorners(kernel: MotionKernel, tightRoundings: AttemptSettings["tightRoundings"]): void {
  const vertexParameters = kernel.list("vertexParameters");
  const scales = new Float64Array(vertexParameters.length).fill(1);
  for (const { s, scale } of tightRoundings) {
    const firstStep = intervalAt(vertexParameters, s - TIGHT_REACH_S) - TIGHT_REACH_STEPS;
    const lastStep = intervalAt(vertexParameters, s + TIGHT_REACH_S) + TIGHT_REACH_STEPS;
    scales.fill(scale, Math.max(0, firstStep), lastStep + 1);
  }
  kernel.put("roundingScales", scales);
  kernel.wasm.roundCorners();
}

/** The profile without jerk limits is always found, because the one with them starts from it. */
function findSpeedProfile(kernel: MotionKernel, host: TimingHost, limits: MotionLimits, share: number): SpeedProfile {
  kernel.resized("effortConstraints", host.effortListLength);
  const withoutJerk = new AccelerationLimitedProfile(kernel, share);
  if (!limits.maxJerk) return withoutJerk;
  const reduced = {
    maxAcceleration: limits.maxAcceleration.map((limit) => share * limit),
    maxJerk: limits.maxJerk.map((limit) => share * limit),
    efforts: host.efforts,
  };
  return new JerkLimitedProfile(new Curve(kernel), withoutJerk, reduced, () => host.checkpoint(0));
}

/** The length of a tick in whole nanoseconds, and how many ticks the move takes. */
function chooseTicks(
  kernel: MotionKernel,
  { maxAcceleration }: MotionLimits,
  durationS: number,
  tickScale: number,
): { tickS: number; ticks: number } {
  // With ticks of length h, the average moves a joint that accelerates at a by a h^2 / 6. In the worst case every joint is
  // at its limit, and the tool then accelerates at this many tolerances per second squared.
  const toolAcceleration = kernel
    .list("toolSensitivities")
    .reduce((sum, sensitivity, j) => sum + sensitivity * maxAcceleration[j], 0);
  const longestS = Math.min(MAX_TICK_S, Math.sqrt((6 * AVERAGE_TOLERANCE_SHARE) / toolAcceleration));
  const wantedS = tickScale * Math.min(longestS, Math.max(MIN_TICK_S, TICK_SHARE_OF_MOVE * durationS));
  // A whole number of ticks covers the profile, and the average adds one at each end.
  const tickS = Math.ceil((1e9 * durationS) / Math.ceil(durationS / wantedS)) / 1e9;
  return { tickS, ticks: Math.ceil(durationS / tickS) + 2 };
}
