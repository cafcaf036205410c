import { sliceTrack, type Track, type Workspace } from "../../tracking/problem.js";
import { MotionKernel } from "../motionKernel.js";
import { intervalAt } from "../spline.js";
import type { MotionLimits } from "../trajectory.js";
import { Attempt, type Fault, type TimedState } from "./attempt.js";
import { fairTrack } from "./fairing.js";
import type { TimingFailure } from "./timingFailure.js";

/**
 * The share of the limits that the pace uses. The rest lets one quintic cover many steps of its grid. At full speed, time
 * counts for more than the number of points.
 */
const LIMIT_SHARE = { usual: 0.95, atFullSpeed: 0.98 };

/**
 * The share of the tolerance by which the reference's running mean may move the tool, with every joint at its limit.
 */
const TICK_SHARE = 0.2;
const MAX_TICK_S = 0.02;

/** The running mean costs two ticks. So a tick is at most this share of a stint, but no shorter than this: short ticks cost points. */
const TICK_OF_STINT = 0.002;
const SHORT_TICK_S = 0.004;

/**
 * Each further attempt leaves this much of the freedom to round, on so many steps either side of a fault. Jerk and
 * effort are paced at samples, so after a fault of a limit it also leaves this much of them.
 */
const RETRY = { attempts: 5, freedom: 0.25, steps: 3, limits: 0.9 };

/** A motion from rest to rest, and when it passes each row. Times count from its start. */
export interface Stint {
  /** The points between the two ends. */
  points: TimedState[];
  durationS: number;
  rowTimesS: ArrayLike<number>;
}

/** Times the rows from one stop to the next. Where the result fails a check, it rounds less, and so runs slower. */
export function timeStint(
  track: Track,
  rows: [number, number],
  workspace: Workspace,
  limits: MotionLimits,
): Stint | TimingFailure {
  const faired = fairTrack(track, rows, workspace, limits);
  if (faired) {
    const stint = tryStint(faired, rows, workspace, limits, { attempts: 1, share: LIMIT_SHARE.atFullSpeed });
    if (!("failed" in stint)) return stint;
  }
  return tryStint(track, rows, workspace, limits, { attempts: RETRY.attempts, share: LIMIT_SHARE.usual });
}

function tryStint(
  track: Track,
  rows: [number, number],
  workspace: Workspace,
  limits: MotionLimits,
  { attempts, share }: { attempts: number; share: number },
): Stint | TimingFailure {
  const checkpoint = (part: number): void =>
    workspace.checkpoint("timing", (rows[0] + part * (rows[1] - rows[0])) / track.timesS.length);
  const kernel = withGuide(sliceTrack(track, ...rows), workspace, limits, checkpoint);
  const freedom = new Float64Array(kernel.list("alongs").length).fill(1);
  // A running mean over ticks of h moves a joint that accelerates at a by a h^2 / 6.
  const sway = kernel.list("reach").reduce((sum, reach, j) => sum + reach * limits.maxAcceleration[j], 0);
  const longestTickS = Math.min(MAX_TICK_S, Math.sqrt((6 * TICK_SHARE) / sway));
  for (let tries = 0; ; tries++) {
    const attempt = new Attempt(kernel, workspace, limits, { freedom, share });
    const { faults, pace } = attempt;
    const wantedS = Math.min(longestTickS, Math.max(SHORT_TICK_S, TICK_OF_STINT * pace.durationS)) / 2 ** tries;
    const tickS = Math.ceil((1e9 * pace.durationS) / Math.ceil(pace.durationS / wantedS)) / 1e9;
    const lastTick = Math.ceil(pace.durationS / tickS) + 2;
    const points = attempt.thin(tickS, lastTick).slice(0, -1);
    if (faults.length === 0) return { points, durationS: lastTick * tickS, rowTimesS: kernel.list("passesS").slice() };
    if (tries + 1 === attempts) return refusal(faults[0], kernel, track.waypoints.subarray(rows[0]));
    if (faults.some(({ isOfLimit }) => isOfLimit)) share *= RETRY.limits;
    const alongs = kernel.list("alongs");
    for (const { along } of faults.filter(({ isOfLimit }) => !isOfLimit)) {
      const first = intervalAt(alongs, along - 4 * tickS) - RETRY.steps;
      const last = intervalAt(alongs, along + 4 * tickS) + RETRY.steps;
      freedom.fill(RETRY.freedom ** (tries + 1), Math.max(0, first), last + 1);
    }
  }
}

/** The kernel, with the guide of a whole track built in it. */
function withGuide(
  track: Track,
  { kinematics }: Workspace,
  limits: MotionLimits,
  checkpoint: (share: number) => void,
): MotionKernel {
  const kernel = MotionKernel.of(kinematics);
  kernel.put("maxVelocity", limits.maxVelocity);
  kernel.put("maxAcceleration", limits.maxAcceleration);
  kernel.put("maxJerk", limits.maxJerk ?? []);
  kernel.put("rowPoses", track.poses);
  kernel.put("rowPostures", track.positions);
  kernel.put("rowTimesS", track.timesS);
  kernel.checkpoint = checkpoint;
  kernel.wasm.buildGuide();
  return kernel;
}

function refusal({ along, message }: Fault, kernel: MotionKernel, waypoints: Float64Array): TimingFailure {
  const row = intervalAt(kernel.list("rowVertices"), intervalAt(kernel.list("alongs"), along));
  return { failed: true, waypoint: waypoints[row], cause: message };
}
