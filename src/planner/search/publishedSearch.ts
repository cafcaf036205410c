// The method as published, and the paper's two baselines. Their motion is not smoothed or linked again, so that it can be
// compared with the paper's. Only its breaks are moved into rapids, or dropped where they are needless. Each method has
// only one answer, and the planner makes one attempt with it.
import { IkLinkError } from "../../base/errors.js";
import { unit, type Vector3 } from "../../base/pose.js";
import type { Job } from "../../job/job.js";
import { Kernel } from "../../kinematics/kernel.js";
import { onCourse } from "../../kinematics/ownFreedom.js";
import type { Method } from "../../options/options.js";
import { sliceCourse, type Course } from "../../program/course.js";
import { markRapids } from "../../program/rapids.js";
import { blockedSteps } from "../../tracking/blockedSteps.js";
import { diagnoseCourses } from "../../tracking/diagnosis/diagnoseCourses.js";
import { polish } from "../../tracking/polish.js";
import { breaksStroke, sliceTrack, type Track } from "../../tracking/problem.js";
import { trackByGreedy, trackByMultiGik } from "../../tracking/published/baselines.js";
import { trackByIkLink } from "../../tracking/published/ikLink.js";
import { withoutNeedlessBreaks } from "./breakCauses.js";
import { coursesToSearch } from "./denseCourses.js";
import type { Search } from "./search.js";
import { countBreaks, lastRowOf, type TrackedCourse } from "./trackedCourse.js";

/** The number of postures that the paper keeps for each waypoint, which it calls m. */
const DEFAULT_SAMPLES = 300;

const METHODS = { iklink: trackByIkLink, multigik: trackByMultiGik, greedy: trackByGreedy };

export function startPublishedSearch(job: Job, method: Exclude<Method, "auto">): Search | IkLinkError {
  const order = coursesToSearch(job);
  if (order instanceof IkLinkError) return order;
  const workspace = { ...job, kinematics: job.withRequiredMargin };
  const track = (course: Course): Track[] =>
    METHODS[method](course, onCourse(workspace, course), job.settings.samples ?? DEFAULT_SAMPLES).map((raw) => {
      // Polishing moves the postures a little, which may spoil a motion that skirts an obstacle.
      const polished = polish(raw, onCourse(workspace, course));
      return blockedSteps(polished, job).length === 0 ? polished : raw;
    });
  const away = unit(job.settings.retractDirection);
  try {
    const courses = order.map((visited): TrackedCourse => {
      const found = preferringRapids(visited.course, track, away);
      const own = onCourse(workspace, visited.course);
      // A solver that only just failed a step may pass it from the polished posture. Its break is then not needed.
      return {
        ...visited,
        tracks: withoutNeedlessBreaks(found, visited.course, new Kernel(own.kinematics, job), own),
        startsFixed: false,
      };
    });
    return { firstCount: countBreaks(courses), choosePostures: () => courses };
  } catch (error) {
    if (!(error instanceof IkLinkError && error.code === "UNREACHABLE")) throw error;
    // A method stops at the first course that fails, and the user wants to hear of them all.
    const courses = order.map(({ course }) => course);
    return (courses.length > 1 ? diagnoseCourses(courses, workspace) : undefined) ?? error;
  }
}

/**
 * These methods know nothing of rapids, where a change of posture breaks no stroke. So wherever one of them breaks a
 * stroke, its track is cut in the rapid before that stroke, and it is started again from there.
 */
function preferringRapids(course: Course, track: (course: Course) => Track[], away: Vector3): Track[] {
  if (!course.rapids) return track(course);
  const goodCuts = markRapids(course, away);
  const settled: Track[] = [];
  let firstRow = 0;
  let remaining = track(course);
  while (remaining.length > 1) {
    const [first, second] = remaining;
    const breakRow = lastRowOf(course, first, firstRow);
    const cutRow = breaksStroke(first, second) ? goodCuts.subarray(0, breakRow).findLastIndex(Boolean) : -1;
    if (cutRow > firstRow) {
      const cutRowInTrack = lastRowOf(first, sliceCourse(course, cutRow, cutRow), 0);
      settled.push(sliceTrack(first, 0, cutRowInTrack));
      [firstRow, remaining] = [cutRow, track(sliceCourse(course, cutRow, course.timesS.length - 1))];
    } else {
      settled.push(first);
      [firstRow, remaining] = [breakRow, remaining.slice(1)];
    }
  }
  return [...settled, ...remaining];
}
