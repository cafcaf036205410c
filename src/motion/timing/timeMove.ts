// Times one move, which is the part of a track from one stop to the next. This file has timing's only retry loop.
//
// Where the path asks for more speed than the joints have, the postures are smoothed beforehand (`smoothFastStretches.ts`).
// An attempt (`attempt.ts`) first fixes the shape of the motion as a joint curve q(s), and then its speed s(t):
//
//   1. Polyline       Join the postures by straight lines. s is the track's own time, stretched where a joint is too slow.
//   2. Curve          Round the polyline's corners with a B-spline, within the tolerance.
//   3. Speed profile  Find the fastest s(t) within the limits. Its rate ds/dt is at most 1, which is "as fast as asked".
//   4. Reference      Filter q(s(t)) with a moving average over "ticks" of a few milliseconds, so acceleration never jumps.
//   5. Points         Choose few points of the reference, and check the quintics that the controller puts between them.
//
// The steps run in WebAssembly, in `../wasm/`: `polyline.ts`, `rounding.ts`, `speedProfile.ts`, `reference.ts` and
// `choosePoints.ts`. Each of steps 1, 2 and 5 may use a share of the tolerance that the postures leave unused.
//
// Steps 1 to 4 know nothing of obstacles, and keep the jerk and effort limits only at samples. So step 5 now and then finds
// a fault, and the next attempt is more cautious.
import type { Track } from "../../tracking/problem.js";
import type { MotionLimits } from "../trajectory.js";
import { attemptTiming, type AttemptSettings, type TimedMove } from "./attempt.js";
import { smoothFastStretches } from "./smoothFastStretches.js";
import type { Fault } from "./timingHost.js";
import type { TimingWorkspace } from "./workspace.js";

/** Why a track cannot be timed. It is returned and not thrown, because another track along the same path may do. */
export interface TimingFailure {
  failed: true;
  /** Where it fails, in the track's own waypoint numbers. It may be fractional. */
  waypoint: number;
  /** A clause such as "the tool leaves the path". */
  cause: string;
}

/**
 * Nearly every move passes at once. With jerk limits about one in forty needs a retry, and a few need four. More attempts
 * would mostly delay a refusal.
 */
const MAX_ATTEMPTS = 6;

/**
 * The share of the acceleration, jerk and effort limits that the speed profile uses. A higher share gives a faster motion.
 * A lower one leaves the quintics more room to deviate from it, so they can be longer and fewer.
 */
const LIMIT_SHARE = 0.95;

/** Where the path asks for more speed than the joints have, time matters more than the number of points. */
const LIMIT_SHARE_AT_FULL_SPEED = 0.98;

// A retry multiplies the settings by these factors. Smaller ones need fewer attempts, but give a slower motion.
const RETRY_LIMIT_FACTOR = 0.9;
const RETRY_ROUNDING_FACTOR = 0.25;
const RETRY_TICK_FACTOR = 0.5;

export function timeMove(track: Track, workspace: TimingWorkspace, limits: MotionLimits): TimedMove | TimingFailure {
  const smoothed = smoothFastStretches(track, workspace, limits);
  let settings = smoothed ? firstSettings(smoothed, LIMIT_SHARE_AT_FULL_SPEED) : firstSettings(track, LIMIT_SHARE);
  for (let attempt = 1; ; attempt++) {
    const outcome = attemptTiming(settings, workspace, limits);
    if (!("faults" in outcome)) return outcome;
    if (attempt === MAX_ATTEMPTS) {
      const [{ row, cause }] = outcome.faults;
      return { failed: true, waypoint: track.waypoints[row], cause };
    }
    // Smoothing moves the postures without regard to obstacles, so it is the first thing to give up.
    settings = settings.track === smoothed ? firstSettings(track, LIMIT_SHARE) : moreCautious(settings, outcome.faults);
  }
}

function firstSettings(track: Track, limitShare: number): AttemptSettings {
  return { track, limitShare, tightRoundings: [], tickScale: 1 };
}

/**
 * After an exceeded limit, the whole move uses less of the limits. Around a collision or a departure from the path, the
 * curve keeps closer to the polyline. Either way the ticks get shorter, since the moving average cuts corners too.
 */
function moreCautious(settings: AttemptSettings, faults: readonly Fault[]): AttemptSettings {
  const exceedsLimit = faults.some(({ kind }) => kind === "limit");
  const scale = RETRY_ROUNDING_FACTOR * (settings.tightRoundings.at(-1)?.scale ?? 1);
  const added = faults.filter(({ kind }) => kind !== "limit").map(({ s }) => ({ s, scale }));
  return {
    track: settings.track,
    limitShare: settings.limitShare * (exceedsLimit ? RETRY_LIMIT_FACTOR : 1),
    tightRoundings: [...settings.tightRoundings, ...added],
    tickScale: settings.tickScale * RETRY_TICK_FACTOR,
  };
}
