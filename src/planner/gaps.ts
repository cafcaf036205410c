// Plans the motions that leave the path: to its start, between its tracks, and out of the work at its end.
import type { Gap, TransitionSettings } from "../motion/transitions/planTransition.js";
import { backOff, planTransition } from "../motion/transitions/planTransition.js";
import { WORK_GAP_M } from "../program/work.js";
import { breaksStroke, lastPosture, postureOf, type Track } from "../tracking/problem.js";
import type { Job } from "../job/job.js";
import type { GapPiece } from "./pieces.js";

/** A gap to cross, and whether the work has a say in it. */
export interface Crossing extends Gap {
  kind: GapPiece["kind"];
  isNudge?: boolean;
}

/** In a program, the farthest that the tool is moved onto its first pose without leaving the work first. */
const MAX_NUDGE_M = 0.002;

export function gapBetween(before: Track, after: Track): Crossing {
  const isTravel = before.waypoints.at(-1) !== after.waypoints[0];
  const kind = isTravel ? "travel" : breaksStroke(before, after) ? "reconfiguration" : "posture-change";
  return { kind, from: lastPosture(before), to: postureOf(after, 0), retract: true, approach: true };
}

/**
 * An arm that stands anywhere at the work backs off from it first. One that is all but on the first pose just moves
 * there, unless the tool touches the work at either end.
 */
export function leadInGap(track: Track, startsFixed: boolean, job: Job): Crossing | undefined {
  const { origin, checkers, kinematics, settings, work } = job;
  if (!origin) return undefined;
  const ends = { kind: "lead-in" as const, from: origin.posture, to: postureOf(track, 0) };
  if (ends.from.every((value, j) => value === ends.to[j])) return undefined;
  const touches = (posture: readonly number[]): boolean => checkers?.moving.contactAt(posture, 0) !== undefined;
  const pointM = kinematics.toolPose(ends.from).positionM;
  const awayM = Math.hypot(...pointM.map((value, axis) => value - track.poses[axis]));
  if (startsFixed && !touches(ends.from) && !touches(ends.to) && (!work.stock || awayM <= MAX_NUDGE_M)) {
    return { ...ends, retract: false, approach: false, isNudge: true };
  }
  const retract = touches(ends.from) || work.isAt(pointM, Math.max(settings.retractM, WORK_GAP_M));
  return { ...ends, retract, approach: true };
}

export async function crossGap(gap: Crossing, job: Job): Promise<GapPiece | undefined> {
  const work = gap.isNudge ? undefined : await job.workRules();
  const planned = await planTransition(gap, job, { ...settingsOf(job), work });
  return planned && { kind: gap.kind, ...planned };
}

/** Whether a program says to leave the work at its end, by a way that the last track does not follow. */
export function needsWayOut(last: Track, { path, work }: Job): boolean {
  const { travel, rapid } = path.waypoints[path.waypoints.length - 1];
  return work.stock !== undefined && Boolean(travel ?? rapid) && !last.rapids?.at(-1);
}

/** The retract from the end of the last track, as no piece where the tool is out already. */
export async function wayOut(last: Track, job: Job): Promise<GapPiece[] | undefined> {
  const retract = backOff(lastPosture(last), true, job, { ...settingsOf(job), work: await job.workRules() });
  if (!retract?.trajectory) return retract && [];
  const { trajectory, distanceM: retractM } = retract;
  const end = trajectory.times.length - 1;
  return [
    { kind: "lead-out", planner: "retract", trajectory, retractM, approachM: 0, freePoints: [end, end], dips: false },
  ];
}

function settingsOf({ settings, limits, transitionPlanner: planner }: Job): TransitionSettings {
  const { retractM, retractDirection, transitionSpeedScale: speedScale } = settings;
  return { limits, retractM, retractDirection, speedScale, planner };
}
