import { unit, type Vector3 } from "../base/pose.js";
import { Kernel } from "../kinematics/kernel.js";
import { sliceCourse, type Course } from "../program/course.js";
import { markRapids } from "../program/rapids.js";
import { breaksStroke, sliceTrack, type Track } from "../tracking/problem.js";
import { blockedSteps } from "../tracking/blockedSteps.js";
import { polish } from "../tracking/polish.js";
import { trackByGreedy, trackByMultiGik } from "../tracking/published/baselines.js";
import { trackByIkLink } from "../tracking/published/ikLink.js";
import type { Method } from "../options/options.js";
import type { Plan } from "../plan/plan.js";
import { assemble, noTransition } from "./assemble.js";
import { withoutIdleBreaks } from "./forcedBy.js";
import { type Job } from "../job/job.js";
import { toPlan } from "./toPlan.js";
import { lastRowOf } from "./trackedCourse.js";

/** The paper's m. */
const DEFAULT_SAMPLES = 300;

/** Plans by the method as published or one of its baselines: their motion is polished and timed, but not changed. */
export async function planByPublishedMethod(
  courses: Course[],
  method: Exclude<Method, "auto">,
  job: Job,
): Promise<[plan: Omit<Plan, "stats">, foundAtMs: number]> {
  const search = { iklink: trackByIkLink, multigik: trackByMultiGik, greedy: trackByGreedy }[method];
  const inner = { ...job, kinematics: job.withRequiredMargin };
  const track = (course: Course): Track[] =>
    search(course, inner, job.settings.samples ?? DEFAULT_SAMPLES).map((raw) => {
      const polished = polish(raw, inner);
      return blockedSteps(polished, job).length === 0 ? polished : raw;
    });
  const away = unit(job.settings.retractDirection);
  const found = courses.map((course) => preferRapids(course, track, away));
  const foundAtMs = performance.now();
  // A solver that was stopped by a hair may get through from its polished posture, and its break then has no cause.
  const kernel = new Kernel(job.withRequiredMargin, job);
  const tracked = courses.map((course, index) => ({
    course,
    tracks: withoutIdleBreaks(found[index], course, kernel, inner),
    startsFixed: false,
  }));
  const outcome = await assemble(tracked, job);
  if (Array.isArray(outcome)) return [toPlan(outcome, job), foundAtMs];
  throw noTransition(
    outcome,
    `The method ${method} takes no account of that; the method auto would place it elsewhere.`,
  );
}

/** These methods know nothing of rapids. Where one breaks a stroke, it starts again from the rapid before that stroke. */
function preferRapids(course: Course, track: (course: Course) => Track[], away: Vector3): Track[] {
  if (!course.rapids) return track(course);
  const marks = markRapids(course, away);
  const done: Track[] = [];
  for (let firstRow = 0, tracks = track(course); ;) {
    const [first, second] = tracks;
    if (!second) return [...done, first];
    const endRow = lastRowOf(course, first, firstRow);
    const cut = breaksStroke(first, second) ? marks.subarray(0, endRow).findLastIndex(Boolean) : -1;
    if (cut > firstRow) {
      done.push(sliceTrack(first, 0, lastRowOf(first, sliceCourse(course, cut, cut), 0)));
      [firstRow, tracks] = [cut, track(sliceCourse(course, cut, marks.length - 1))];
    } else {
      done.push(first);
      [firstRow, tracks] = [endRow, tracks.slice(1)];
    }
  }
}
