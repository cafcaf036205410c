import { unit } from "../base/pose.js";
import type { Origin } from "../cell/origin.js";
import { snapToCourse } from "./startPosture.js";
import { Kernel } from "../kinematics/kernel.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import { invalidOption } from "../options/settings.js";
import { sliceCourse, type Course } from "../program/course.js";
import { Numbering } from "../program/numbering.js";
import { sectionsOf } from "../program/rapids.js";
import { isClosed, reversed, startingAt } from "../program/reorder.js";
import { AutoSearch, type LinkRequest, type SearchRules } from "../tracking/auto/autoSearch.js";
import { carriedOver } from "../tracking/auto/carry.js";
import { chooseEffort } from "../tracking/auto/effort.js";
import { explainImpasse, type Impasse } from "../tracking/auto/impasse.js";
import { breaksStroke, countStrokeBreaks, lastPosture, type Track, type Workspace } from "../tracking/problem.js";
import { hasEventsInWork } from "./events.js";
import { withoutIdleBreaks } from "./forcedBy.js";
import type { Job } from "../job/job.js";
import { countBreaks, lastRowOf, type TrackedCourse } from "./trackedCourse.js";

interface SearchedCourse extends TrackedCourse {
  search: AutoSearch;
}

/** The most other starting points tried on a closed path. */
const MAX_STARTS = 10;

/** Past this many courses, one is searched in full only if the arm cannot keep its posture for it. */
const MANY_COURSES = 20;

/** The tuned search over a whole path: settles the order that needs the fewest breaks, and links it on request. */
export class PathSearch {
  numbering: Numbering;
  readonly #kernel: Kernel;
  readonly #roomy: Workspace;
  readonly #roomyKernel: Kernel;
  readonly #rules: SearchRules;
  readonly #carries: boolean;
  #courses: SearchedCourse[];

  /** Does the first search, and throws if the path cannot be tracked. See `SearchRules` for a provisional one. */
  constructor(
    courses: Course[],
    private readonly job: Workspace & Pick<Job, "settings" | "origin" | "path">,
    roomy: Kinematics = job.kinematics,
  ) {
    const { kinematics, settings, path } = job;
    const loop = settings.startAnywhere ? this.#closedStroke(courses) : undefined;
    this.numbering = new Numbering(path.waypoints.length);
    this.#kernel = new Kernel(kinematics, job);
    this.#roomy = { ...job, kinematics: roomy };
    this.#roomyKernel = new Kernel(roomy, job);
    this.#carries = courses.length > MANY_COURSES;
    const effort = chooseEffort(this.#kernel, kinematics, settings.samples);
    this.#rules = { effort, noBreak: settings.noBreak ?? [], away: unit(settings.retractDirection) };
    const searched = this.#searchAll(courses, this.numbering);
    if (!Array.isArray(searched)) throw explainImpasse(searched, courses, job);
    this.#courses = searched;
    const mayReorder = (loop ?? settings.allowReverse) && countBreaks(searched) > 0 && !hasEventsInWork(path);
    if (mayReorder && loop) this.#tryOtherStarts(loop);
    if (mayReorder && settings.allowReverse && countBreaks(this.#courses) > 0) {
      const backwards = this.#courses.map(({ course }) => reversed(course)).reverse();
      this.#adoptIfFewer(this.#searchAll(backwards, this.numbering), this.numbering);
    }
    this.#courses = this.#courses.flatMap(cutAtRapidBreaks);
  }

  /** The tracks with the fewest breaks so far. */
  get courses(): readonly TrackedCourse[] {
    return this.#courses;
  }

  get iterations(): number {
    return this.#kernel.iterations;
  }

  /**
   * Chooses breaks and postures anew for the least time. A course that comes out with more breaks stays as it was, unless
   * gaps have `failed`: then it may need them, and there is no result if it cannot be linked at all.
   */
  link(
    request: Omit<LinkRequest, "known" | "arm" | "next">,
    failed: readonly { waypoint: number }[],
  ): TrackedCourse[] | undefined {
    const linked: SearchedCourse[] = [];
    for (const searched of this.#courses) {
      const before = linked.at(-1);
      const next = this.#courses.at(linked.length + 1)?.course;
      const hasFailed = failed.some(({ waypoint }) =>
        [searched.course, next].some((at) => at?.waypoints[0] === waypoint),
      );
      const arm = before ? lastPosture(before.tracks[before.tracks.length - 1]) : this.job.origin?.posture;
      const { course, search } = searched;
      const wishes = { ...request, arm, next, known: searched.tracks };
      const carried = !hasFailed && this.#carry(course, before);
      const roomy =
        carried || (this.#hasRoom(search.rules.start) && search.on(this.#roomyKernel, this.#roomy).link(wishes));
      // Once gaps have failed, linking may add breaks, and none of them may be for the margin's sake.
      const tight = roomy && roomy.length <= searched.tracks.length ? undefined : search.link(wishes);
      const tracks = roomy && !(tight && tight.length < roomy.length) ? roomy : tight;
      if (!tracks && failed.length > 0) return undefined;
      const chosen = tracks ? { ...searched, tracks, isRoomy: tracks === roomy } : searched;
      // A break that was added for a failed gap has that as its cause.
      const needed =
        failed.length > 0 ? chosen.tracks : withoutIdleBreaks(chosen.tracks, course, this.#kernel, this.job);
      linked.push(needed === chosen.tracks ? chosen : { ...chosen, tracks: needed, isRoomy: false });
    }
    if (countBreaks(linked) <= countBreaks(this.#courses)) this.#courses = linked;
    return linked;
  }

  #hasRoom(start: readonly number[] = []): boolean {
    const { lower, upper } = this.#roomyKernel.space;
    return start.every((value, j) => value >= lower[j] && value <= upper[j]);
  }

  /** The one stroke of a path that may start anywhere, without the rapids to and from it. */
  #closedStroke(courses: Course[]): Course {
    const { kinematics, settings, path } = this.job;
    const { positionM, rotationRad } = kinematics.tolerance;
    const strokes = courses.length === 1 ? sectionsOf(courses[0]).filter(({ rapid }) => !rapid) : [];
    const stroke = strokes.length === 1 && sliceCourse(courses[0], strokes[0].firstRow, strokes[0].lastRow);
    // The tolerances of single axes turn with the roll that the path gives.
    const anyRoll = path.freeRoll || (settings.freeRoll && !settings.axisTolerance);
    if (stroke && isClosed(stroke, positionM / 10, rotationRad / 10, anyRoll)) return { ...stroke, rapids: undefined };
    throw invalidOption("startAnywhere", "needs a path that ends on its first pose and has no travel moves.");
  }

  /** Each course with its tracks, or else where the first one that cannot be tracked is stuck. */
  #searchAll(courses: Course[], numbering: Numbering): SearchedCourse[] | Impasse {
    const rules = { ...this.#rules, noBreak: numbering.inCourse(this.#rules.noBreak) };
    const searched: SearchedCourse[] = [];
    for (const course of courses) {
      const tracks = this.#carry(course, searched.at(-1));
      const outcome = tracks
        ? {
            course,
            tracks,
            search: new AutoSearch(this.#kernel, course, this.job, rules),
            startsFixed: false,
            isRoomy: true,
          }
        : this.#search(course, rules, searched.length === 0 ? this.job.origin : undefined);
      if ("row" in outcome) return outcome;
      searched.push(outcome);
    }
    return searched;
  }

  /** In a job of many courses, an unbroken motion in the posture that the arm brings from the one before. */
  #carry(course: Course, before: TrackedCourse | undefined): Track[] | undefined {
    const last = this.#carries && before?.tracks.at(-1);
    if (!last || last.waypoints.at(-1) === course.waypoints[0]) return undefined;
    const start = carriedOver(lastPosture(last), course, this.#roomyKernel.space, this.#roomy);
    return start && new AutoSearch(this.#roomyKernel, course, this.#roomy, { ...this.#rules, start }).quickSearch(true);
  }

  /** Starts in the origin's posture if that holds the first pose, and is either binding or as good as any. */
  #search(course: Course, rules: SearchRules, origin: Origin | undefined): SearchedCourse | Impasse {
    const from = (start?: number[]): SearchedCourse | Impasse => {
      const search = new AutoSearch(this.#kernel, course, this.job, { ...rules, start });
      const outcome = search.fewest();
      return Array.isArray(outcome) ? { course, search, tracks: outcome, startsFixed: start !== undefined } : outcome;
    };
    const start = origin && snapToCourse(origin, course, this.job);
    const fixed = start && from(start);
    if (!fixed || "row" in fixed) return from();
    if (origin.binding || fixed.tracks.length === 1) return fixed;
    const free = from();
    if ("row" in free) return fixed;
    const extra = countStrokeBreaks(fixed.tracks) - countStrokeBreaks(free.tracks);
    return (extra || fixed.tracks.length - free.tracks.length) <= 0 ? fixed : free;
  }

  #adoptIfFewer(searched: SearchedCourse[] | Impasse, numbering: Numbering): void {
    if (!Array.isArray(searched) || countBreaks(searched) >= countBreaks(this.#courses)) return;
    [this.#courses, this.numbering] = [searched, numbering];
  }

  /**
   * One break can be saved if the last segment and the first can be made one. Starting again where the last break fell
   * moves the start steadily towards such a place, where there is one, because every break falls as late as it can.
   */
  #tryOtherStarts(stroke: Course): void {
    const ends = [stroke.waypoints[0], stroke.waypoints[stroke.waypoints.length - 1]] as const;
    const numbering = new Numbering(this.job.path.waypoints.length, ends);
    const tried = new Set(ends);
    for (let { tracks } = this.#courses[0]; tried.size < ends.length + MAX_STARTS;) {
      const last = tracks.findLast((track, index) => index > 0 && breaksStroke(tracks[index - 1], track));
      const waypoint = last ? Math.floor(numbering.inInput(last.waypoints[0])) : ends[0];
      if (tried.has(waypoint)) return;
      tried.add(waypoint);
      const searched = this.#searchAll([startingAt(stroke, stroke.waypoints.indexOf(waypoint))], numbering);
      this.#adoptIfFewer(searched, numbering);
      if (!Array.isArray(searched) || this.#courses === searched) return;
      tracks = searched[0].tracks;
    }
  }
}

/** Makes each change of posture in a rapid the end of a course, so that linking leaves it there. */
function cutAtRapidBreaks(searched: SearchedCourse): SearchedCourse[] {
  const { course, tracks, search, startsFixed } = searched;
  if (countStrokeBreaks(tracks) === tracks.length - 1) return [searched];
  const parts: SearchedCourse[] = [];
  for (let index = 0, first = 0, firstRow = 0; index < tracks.length; index++) {
    const isLast = index === tracks.length - 1;
    if (!isLast && breaksStroke(tracks[index], tracks[index + 1])) continue;
    const lastRow = isLast ? course.timesS.length - 1 : lastRowOf(course, tracks[index], firstRow + 1);
    const [part, own] = [sliceCourse(course, firstRow, lastRow), tracks.slice(first, index + 1)];
    const isFirst = first === 0;
    parts.push({
      course: part,
      tracks: own,
      search: search.ofPart(part, own, isFirst),
      startsFixed: startsFixed && isFirst,
    });
    [first, firstRow] = [index + 1, lastRow];
  }
  return parts;
}
