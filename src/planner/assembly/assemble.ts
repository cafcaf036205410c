// Turns the search's tracks into timed pieces: it smooths the tracks, plans the transitions between them, and times them.
// Timing comes last because a transition is what most often fails, and the attempt then ends the sooner.
import type { Job } from "../../job/job.js";
import { Kernel } from "../../kinematics/kernel.js";
import type { Kinematics } from "../../kinematics/kinematics.js";
import { onCourse } from "../../kinematics/ownFreedom.js";
import { inputWaypoint, withInputWaypoints } from "../../program/visits.js";
import { checkersOffPath } from "../../tracking/checkersOn.js";
import { breaksStroke, lastPosture, postureOf, type Track } from "../../tracking/problem.js";
import { unwoundFrom } from "../../tracking/trackBuilder.js";
import type { Failure, NoTransition } from "../failures.js";
import { causeOfBreak } from "../search/breakCauses.js";
import type { TrackedCourse } from "../search/trackedCourse.js";
import { NewPostureFinder } from "./newPosture.js";
import { findOverload } from "./overload.js";
import type { OffPathPiece, Piece } from "./pieces.js";
import { smoothed } from "./smoothing.js";
import { timePieces, visitsByTrack } from "./timing.js";
import { leadInRequest, planLeadOut, planOffPath, plainRetractAt, type OffPathRequest } from "./transitions.js";

/** One track of the plan, with its place among the courses. */
interface PlacedTrack {
  readonly tracked: TrackedCourse;
  readonly courseIndex: number;
  readonly indexInCourse: number;
  /** The track as the search found it. */
  readonly raw: Track;
  /** The track after smoothing. */
  readonly track: Track;
}

export async function assemble(courses: readonly TrackedCourse[], job: Job): Promise<Piece[] | Failure> {
  const kernel = new Kernel(job.withRequiredMargin, job);
  const tracks = smoothAll(courses, kernel, job);
  const overload = findOverload(
    tracks.map(({ tracked, track }) => withInputWaypoints(tracked, track)),
    job,
  );
  if (overload) return { kind: "overload", text: overload };

  const transitions: (OffPathPiece | undefined)[] = [];
  let finder: NewPostureFinder | undefined;
  for (const index of tracks.keys()) {
    const transition = await transitionTo(index, tracks, job);
    if (transition?.kind === "no-transition") return transition;
    if (transition?.kind === "travel" && index > 0) {
      finder ??= new NewPostureFinder(job);
      const workspace = jobForTrack(index, tracks.length, tracks[index].tracked, job.withRequiredMargin, job);
      transition.newPosture = finder.find(lastPosture(tracks[index - 1].track), tracks[index].track, workspace);
    }
    transitions.push(transition);
  }
  const last = tracks[tracks.length - 1];
  const lastWaypoint = inputWaypoint(last.tracked, last.track.waypoints[last.track.waypoints.length - 1]);
  // Like the arm's given position, home may keep no margin from the joint limits.
  const leadOutKinematics = job.home ? job.kinematics : marginOf(last.tracked, job);
  const leadOut = await planLeadOut(
    last.track,
    offPathAt(lastWaypoint, jobForTrack(tracks.length - 1, tracks.length, last.tracked, leadOutKinematics, job)),
  );
  if (leadOut === "failed") {
    const from = lastPosture(last.raw);
    // To the search, home is what comes after the last course.
    const end = job.home ? { to: job.home, toCourse: courses.length } : { to: from };
    return { kind: "no-transition", transition: "lead-out", waypoint: lastWaypoint, from, ...end };
  }

  const pieces: Piece[] = [];
  const visits = courses.flatMap(visitsByTrack);
  for (const [index, { tracked, track }] of tracks.entries()) {
    const timed = await timePieces(
      track,
      visits[index],
      jobForTrack(index, tracks.length, tracked, marginOf(tracked, job), job),
    );
    if (!Array.isArray(timed)) return timed;
    for (const piece of [transitions[index], ...timed]) if (piece) pieces.push(piece);
  }
  return leadOut ? [...pieces, leadOut] : pieces;
}

/** After a failed travel, the next attempt has most of its courses as they were, and need not smooth them again. */
const smoothTracks = new WeakMap<TrackedCourse, Track[]>();

function smoothAll(courses: readonly TrackedCourse[], kernel: Kernel, job: Job): PlacedTrack[] {
  const count = courses.reduce((sum, { tracks }) => sum + tracks.length, 0);
  const placed: PlacedTrack[] = [];
  for (const [courseIndex, tracked] of courses.entries()) {
    for (const [indexInCourse, raw] of tracked.tracks.entries()) {
      const index = placed.length;
      // The postures at a transition were chosen for that transition, so only the plan's own two ends are free to move.
      const ends = {
        pinStart: tracked.startsFixed && indexInCourse === 0,
        freeStart: index === 0 && !job.origin,
        freeEnd: index === count - 1 && !job.home,
      };
      const trackJob = jobForTrack(index, count, tracked, marginOf(tracked, job), job);
      const known = smoothTracks.get(tracked) ?? [];
      const smooth = (known[indexInCourse] ??=
        job.settings.method === "auto" ? smoothed(raw, tracked, ends, trackJob) : raw);
      smoothTracks.set(tracked, known);
      // Whole turns are added to continuous joints, so that they start as near as they can to where they were left.
      const before = index > 0 ? lastPosture(placed[index - 1].track) : job.origin?.posture;
      const track = before ? unwoundFrom(smooth, before, kernel.space) : smooth;
      placed.push({ tracked, courseIndex, indexInCourse, raw, track });
    }
  }
  return placed;
}

/** The transition that leads to a track. The first track has none if the arm's position is not given, or is its start. */
async function transitionTo(
  index: number,
  tracks: readonly PlacedTrack[],
  job: Job,
): Promise<OffPathPiece | NoTransition | undefined> {
  const { tracked, courseIndex, indexInCourse, raw, track } = tracks[index];
  const before = index > 0 ? tracks[index - 1] : undefined;
  const waypoint = inputWaypoint(tracked, raw.waypoints[0]);
  const request = before ? requestBetween(before, tracks[index]) : leadInRequest(track, offPathAt(waypoint, job));
  if (!request) return undefined;

  // A transition keeps the margin that the tracks at both its ends keep. The arm's given position may keep none.
  const keepsBoth = before?.tracked.keepsPreferredMargin && tracked.keepsPreferredMargin;
  const kinematics = !before ? job.kinematics : keepsBoth ? job.withPreferredMargin : job.withRequiredMargin;
  // The retract keeps the tolerance of the course that it leaves, and the approach that of the one that it leads to.
  const leaving = jobForTrack(index, tracks.length, before?.tracked ?? tracked, kinematics, job);
  const approachKinematics = onCourse({ ...job, kinematics }, tracked.course).kinematics;
  const piece = await planOffPath({ ...request, approachKinematics }, offPathAt(waypoint, leaving));
  if (!piece) {
    const isBlocked = (posture: ArrayLike<number>, own: Kinematics): boolean =>
      !plainRetractAt(Array.from(posture), offPathAt(waypoint, { ...leaving, kinematics: own }));
    return {
      kind: "no-transition",
      isBlockedAtEnd:
        (request.retract && isBlocked(request.from, leaving.kinematics)) || isBlocked(request.to, approachKinematics),
      transition: request.kind,
      waypoint,
      fromWaypoint: before && inputWaypoint(before.tracked, before.raw.waypoints[before.raw.waypoints.length - 1]),
      from: before ? lastPosture(before.raw) : Array.from(request.from),
      to: postureOf(raw, 0),
      ...(indexInCourse === 0 && { toCourse: courseIndex }),
    };
  }
  if (indexInCourse === 0) return { ...piece, skippedEvents: tracked.skippedEvents };
  if (!before || piece.kind !== "reconfiguration") return piece;
  const workspace = jobForTrack(index, tracks.length, tracked, job.withRequiredMargin, job);
  const cause = causeOfBreak(before.raw, tracked.course, new Kernel(workspace.kinematics, job), workspace);
  return { ...piece, forcedBy: cause && { ...cause, waypoint: inputWaypoint(tracked, cause.waypoint) } };
}

function requestBetween(before: PlacedTrack, after: PlacedTrack): OffPathRequest {
  const ends = { from: lastPosture(before.track), to: postureOf(after.track, 0), retract: true, approach: true };
  if (after.indexInCourse === 0) {
    return { ...ends, kind: after.tracked.followsPostureChange ? "posture-change" : "travel" };
  }
  return { ...ends, kind: breaksStroke(before.track, after.track) ? "reconfiguration" : "posture-change" };
}

/** The arm within the margin from its joint limits that a course's tracks keep. Later stages must keep it too. */
function marginOf({ keepsPreferredMargin }: TrackedCourse, job: Job): Kinematics {
  return keepsPreferredMargin ? job.withPreferredMargin : job.withRequiredMargin;
}

/**
 * The job for the work on one of several tracks, within the tolerance of its course. It reports the progress on that
 * track as progress on them all.
 */
function jobForTrack(index: number, count: number, { course }: TrackedCourse, kinematics: Kinematics, job: Job): Job {
  return {
    ...onCourse({ ...job, kinematics }, course),
    checkpoint: (stage, fraction) => job.checkpoint(stage, (index + fraction) / count),
  };
}

/** The job for a motion that leaves the path at a waypoint, or comes to it there. */
function offPathAt(waypoint: number, job: Job): Job {
  return { ...job, checkers: checkersOffPath(job.checkers, waypoint) };
}
