// Turns tracks into timed pieces, with the gaps between them planned.
import { IkLinkError } from "../base/errors.js";
import type { Checkpoint } from "../base/progress.js";
import type { Job } from "../job/job.js";
import { Kernel } from "../kinematics/kernel.js";
import { timeTrack } from "../motion/timing/timeTrack.js";
import { sectionsOf } from "../program/rapids.js";
import { lastPosture, postureOf, sliceTrack, type Track } from "../tracking/problem.js";
import { retimed } from "../program/courses.js";
import { denoised, ironed, staysNear } from "../tracking/smooth/denoise.js";
import type { SmoothOptions } from "../tracking/smooth/job.js";
import { smoothTrack } from "../tracking/smooth/smoothTrack.js";
import { unwoundFrom } from "../tracking/trackBuilder.js";
import { whatForces } from "./forcedBy.js";
import { crossGap, gapBetween, leadInGap, needsWayOut, wayOut } from "./gaps.js";
import { refuseOverload } from "./overload.js";
import { Section, type FollowedPiece, type GapPiece, type Piece } from "./pieces.js";
import type { TrackedCourse } from "./trackedCourse.js";

/** A gap for which no motion was found, between the postures as the search chose them. */
export interface FailedGap {
  kind: GapPiece["kind"];
  waypoint: number;
  from: number[];
  to: number[];
}

/** Smooths the tracks, plans the gaps between them and times it all. Stops at the first gap that cannot be planned. */
export async function assemble(courses: readonly TrackedCourse[], job: Job): Promise<Piece[] | FailedGap> {
  const { origin } = job;
  const parts = courses.flatMap(({ course, tracks, startsFixed, isRoomy }) =>
    tracks.map((raw, index) => ({ course, raw, isRoomy, pinStart: startsFixed && index === 0 })),
  );
  const share = (
    index: number,
    kinematics = parts[index].isRoomy ? job.withPreferredMargin : job.withRequiredMargin,
  ): Job => withShare({ ...job, kinematics }, index, parts.length);
  // The arm may stand inside the margins, and must be able to leave.
  const shareOfGap = (index: number): Job =>
    share(index, index === 0 ? job.kinematics : parts[index - 1].isRoomy ? undefined : job.withRequiredMargin);
  const kernel = new Kernel(job.withRequiredMargin, job);
  const tracks: Track[] = [];
  for (const [index, { raw, pinStart }] of parts.entries()) {
    const ends = { pinStart, freeStart: index === 0 && !origin, freeEnd: index === parts.length - 1 };
    const smooth = job.settings.method === "auto" ? calmed(raw, ends, share(index)) : raw;
    const before = index > 0 ? lastPosture(tracks[index - 1]) : origin?.posture;
    tracks.push(before ? unwoundFrom(smooth, before, kernel.space) : smooth);
  }
  refuseOverload(tracks, job);
  const gaps: GapPiece[][] = parts.map(() => []);
  for (const [index, { course, raw, pinStart }] of parts.entries()) {
    const gap = index > 0 ? gapBetween(tracks[index - 1], tracks[index]) : leadInGap(tracks[0], pinStart, job);
    if (!gap) continue;
    const piece = await crossGap(gap, shareOfGap(index));
    if (!piece) {
      const from = index > 0 ? lastPosture(parts[index - 1].raw) : Array.from(gap.from);
      return { kind: gap.kind, waypoint: job.numbering.inInput(raw.waypoints[0]), from, to: postureOf(raw, 0) };
    }
    if (gap.kind === "reconfiguration")
      piece.forcedBy = whatForces(parts[index - 1].raw, course, kernel, share(index, job.withRequiredMargin));
    gaps[index].push(piece);
  }
  const last = tracks[tracks.length - 1];
  const leadOut = needsWayOut(last, job) ? await wayOut(last, share(parts.length - 1)) : [];
  if (!leadOut) {
    const waypoint = job.numbering.inInput(last.waypoints[last.waypoints.length - 1]);
    return { kind: "lead-out", waypoint, from: lastPosture(last), to: lastPosture(last) };
  }
  return [...tracks.flatMap((track, index) => [...gaps[index], ...timeSections(track, share(index))]), ...leadOut];
}

/** The track without the path's noise and the search's jitter. It keeps the given poses, which timing must hold. */
function calmed(raw: Track, ends: Omit<SmoothOptions, "limits">, job: Job): Track {
  const { limits, path, numbering, settings, baseFromPath } = job;
  const quiet = denoised(raw, job);
  if (quiet !== raw) {
    const timesS = retimed(quiet, path, (waypoint) => numbering.inInput(waypoint), { ...settings, baseFromPath });
    const smooth = ironed(smoothTrack({ ...quiet, timesS }, job, { limits, ...ends }), job, limits.maxAcceleration);
    if (staysNear(smooth, raw, job)) return { ...smooth, poses: raw.poses };
  }
  return smoothTrack(raw, job, { limits, ...ends });
}

/** Strokes and rapids each run from rest to rest. */
function timeSections(whole: Track, job: Job): FollowedPiece[] {
  const sections = sectionsOf(whole);
  return sections.map(({ rapid, firstRow, lastRow }, index) => {
    const track = sliceTrack(whole, firstRow, lastRow);
    const timed = timeTrack(track, withShare(job, index, sections.length), job.limits);
    return new Section(rapid ? "rapid" : "stroke", whole, firstRow, timed);
  });
}

export function noTransition({ kind, waypoint }: FailedGap, remedy: string): IkLinkError {
  const place = {
    "lead-in": "from the arm's position to",
    travel: "for the travel to",
    reconfiguration: "for the reconfiguration at",
    "posture-change": "for the change of posture in the rapid at",
    "lead-out": "to leave the work after",
  };
  return new IkLinkError(
    "NO_TRANSITION",
    `No free motion was found ${place[kind]} waypoint ${Math.round(waypoint)}. ${remedy}`,
  );
}

/** Reports progress on one of several like parts as progress on them all. */
function withShare(job: Job, index: number, count: number): Job {
  const checkpoint: Checkpoint = (stage, fraction) => job.checkpoint(stage, (index + fraction) / count);
  return { ...job, checkpoint };
}
