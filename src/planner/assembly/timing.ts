// Cuts a track into pieces, one for each stroke and one for the rapids between each two, and times them. The arm is at
// rest at both ends of every piece.
import type { Job } from "../../job/job.js";
import { timeSpans } from "../../motion/timing/timeSpans.js";
import type { TimedTrack } from "../../motion/timing/timeTrack.js";
import type { Span } from "../../motion/timing/timingHelper.js";
import { durationOf, joined } from "../../motion/trajectory.js";
import { MIN_DWELL_S } from "../../program/course.js";
import { hasTimedParts } from "../../program/eventSequence.js";
import { sectionsOf } from "../../program/rapids.js";
import { inputWaypoint, segmentEnd, withInputWaypoints, type Visit } from "../../program/visits.js";
import { breaksStroke, sliceTrack, type Track } from "../../tracking/problem.js";
import type { Failure } from "../failures.js";
import type { TrackedCourse } from "../search/trackedCourse.js";
import { optionSlowdowns } from "./optionSlowdowns.js";
import type { OnPathPiece } from "./pieces.js";

/** For each track of a course, the visits that it works on. The tracks either side of a reconfiguration share one. */
export function visitsByTrack({ tracks, visits }: TrackedCourse): Visit[][] {
  let next = 0;
  return tracks.map((track, index) => {
    const first = index > 0 && breaksStroke(tracks[index - 1], track) ? next - 1 : next;
    next = first + sectionsOf(track).filter(({ rapid }) => !rapid).length;
    return visits.slice(first, next);
  });
}

export async function timePieces(whole: Track, visits: readonly Visit[], job: Job): Promise<OnPathPiece[] | Failure> {
  const toInput = (waypoint: number): number => inputWaypoint({ visits }, waypoint);
  const inInputNumbers = withInputWaypoints({ visits }, whole);
  const sections = sectionsOf(whole);
  const spansBySection = sections.map((section) => spansOf(section, whole, toInput, job));
  const timedSpans = await timeSpans(whole, spansBySection.flat(), job, job.limits, job.startTimingHelper);
  if ("failed" in timedSpans)
    return { kind: "no-timing", waypoint: toInput(timedSpans.waypoint), cause: timedSpans.cause };

  const pieces: OnPathPiece[] = [];
  let strokeIndex = 0;
  let nextSpan = 0;
  for (const [index, { rapid, firstRow, lastRow }] of sections.entries()) {
    const timed = joinSpans(timedSpans.slice(nextSpan, (nextSpan += spansBySection[index].length)));
    const { trajectory, rowTimesS } = timed;
    const ofOptions = optionSlowdowns({ track: whole, firstRow, lastRow, toInput }, job.path, job.settings);
    const direction = whole.waypoints[lastRow] < whole.waypoints[firstRow] ? -1 : 1;
    const inOrder = [...timed.slowdowns, ...ofOptions].sort((a, b) => direction * (a.firstWaypoint - b.firstWaypoint));
    const slowdowns = inOrder.map((slowdown) => ({
      ...slowdown,
      firstWaypoint: toInput(slowdown.firstWaypoint),
      lastWaypoint: toInput(slowdown.lastWaypoint),
    }));
    const track = (): Track => sliceTrack(inInputNumbers, firstRow, lastRow);
    if (rapid) {
      pieces.push({ kind: "rapid", trajectory, rowTimesS, slowdowns, track });
      continue;
    }
    const [firstWaypoint, lastWaypoint] = [firstRow, lastRow].map((row) =>
      segmentEnd({ visits }, whole.waypoints[row], job.path.waypoints.length),
    );
    const visit = visits[strokeIndex++];
    pieces.push({ kind: "stroke", trajectory, rowTimesS, slowdowns, track, visit, firstWaypoint, lastWaypoint });
  }
  return pieces;
}

/**
 * Timing brings the arm to rest at both ends of a dwell, but an arm with joints to spare may move in between. So where
 * a wait falls in the midst of a dwell, the rows before it and those after it are timed apart. So is a short
 * dwell that an event must follow, which timing would otherwise round like a corner.
 */
function spansOf(section: Span, { waypoints, timesS }: Track, toInput: (waypoint: number) => number, job: Job): Span[] {
  const restsAfter = (row: number): boolean => waypoints[row + 1] === waypoints[row];
  const restsBriefly = (row: number): boolean => restsAfter(row) && timesS[row + 1] - timesS[row] < MIN_DWELL_S;
  const starts = [section.firstRow];
  for (let row = section.firstRow + 1; row < section.lastRow; row++) {
    const mayNotRest = (restsAfter(row - 1) && restsAfter(row)) || restsBriefly(row - 1) || restsBriefly(row);
    if (mayNotRest && hasTimedParts(job.path.waypoints[Math.round(toInput(waypoints[row]))])) starts.push(row);
  }
  return starts.map((firstRow, index) => ({ firstRow, lastRow: starts.at(index + 1) ?? section.lastRow }));
}

/** Joins timed spans, each of which begins on the last row of the one before. */
function joinSpans(parts: readonly TimedTrack[]): TimedTrack {
  if (parts.length === 1) return parts[0];
  const rowTimesS: number[] = [];
  let startS = 0;
  for (const part of parts) {
    rowTimesS.pop();
    for (const timeS of part.rowTimesS) rowTimesS.push(startS + timeS);
    startS += durationOf(part.trajectory);
  }
  return {
    trajectory: joined(parts.map(({ trajectory }) => trajectory)),
    rowTimesS: new Float64Array(rowTimesS),
    slowdowns: parts.flatMap(({ slowdowns }) => slowdowns),
  };
}
