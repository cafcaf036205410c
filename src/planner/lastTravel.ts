// Decides how much of the travel after the last stroke is followed. Programs often end with a parking move that suits the
// machine that they were written for, and that is no reason to refuse the work before it.
import { IkLinkError, type UnreachableStretch } from "../base/errors.js";
import { option, say, waypoint } from "../base/notice.js";
import { distanceBetween, readPose } from "../base/pose.js";
import type { Job } from "../job/job.js";
import { preparePreferences } from "../job/preferences.js";
import { prepareWorkRules } from "../job/workRules.js";
import { onCourse } from "../kinematics/ownFreedom.js";
import type { Plan } from "../plan/plan.js";
import { sliceCourse } from "../program/course.js";
import { densify } from "../program/densify.js";
import { endedAt, endsInTravelPose, lastWorkedWaypoint, withoutLastRapids } from "../program/ending.js";
import { Work } from "../program/work.js";
import { Survey } from "../tracking/diagnosis/survey.js";
import { PostureFinder } from "../tracking/postureFinder.js";

/**
 * The tool stops this far before the place that it cannot reach, so that the arm does not end fully stretched. The second
 * distance is for a rapid that would otherwise end in the work.
 */
const SHORT_BY_M = [0.05, 0.01];

type Outcome = Plan | IkLinkError;

/** Plans the job. If the travel after its last stroke cannot be tracked, plans it again with as much of that as can. */
export async function withLastTravel(job: Job, plan: (job: Job) => Promise<Outcome>): Promise<Outcome> {
  const { program, path, settings, run } = job;
  const workEnd = lastWorkedWaypoint(program);
  const hasTravelPose = endsInTravelPose(program, path);
  const lastPose = waypoint(path.waypoints.length - 1);
  // The next tool begins on the last waypoint, so it is that tool's run which must get there.
  if (run?.change) return plan(hasTravelPose ? endingAt(workEnd, job) : job);
  const mayEndElsewhere = (settings.allowReverse || settings.startAnywhere) && !settings.anyOrder;
  if (hasTravelPose && mayEndElsewhere && program.mayBeReordered) {
    const warning = say`The travel to ${lastPose} is left out, as the path may run in another order. To end in a posture
      of your choice, give ${option("home")}.`;
    return plan(endingAt(workEnd, job, { lastTravelLeftOut: warning }));
  }

  const outcome = await plan(job);
  if (!(outcome instanceof IkLinkError)) return outcome;
  const stretch = outcome.stretches.find(
    ({ firstWaypoint, lastWaypoint }) => firstWaypoint >= workEnd && lastWaypoint > workEnd,
  );
  if (!hasTravelPose) {
    const shorter = stretch && withRapidCutShort(stretch, job);
    return shorter ? plan(shorter) : outcome;
  }
  const hasNoRoute = outcome.code === "NO_TRANSITION" && outcome.places.some(({ waypoint: at = 0 }) => at > workEnd);
  if (!stretch && !hasNoRoute) return outcome;
  const cause = stretch?.message ?? "no free motion was found";
  return plan(
    endingAt(workEnd, job, {
      lastTravelLeftOut: say`The travel to ${lastPose} is left out, as the arm cannot get there: ${cause}.`,
    }),
  );
}

function endingAt(lastWaypoint: number, job: Job, concessions?: Job["concessions"]): Job {
  return { ...job, program: endedAt(job.program, lastWaypoint), concessions };
}

/** Gives nothing if the tool would be left in the work, or if the rapid runs into something, which the user must put right. */
function withRapidCutShort(stretch: UnreachableStretch, job: Job): Job | undefined {
  const place = stretch.cause.kind === "collision" ? undefined : firstPlaceOutOfReach(stretch, job);
  if (place === undefined) return undefined;
  const work = new Work(withoutLastRapids(job.run?.wholePath ?? job.path), job.baseFromPath, job.settings);
  for (const shortByM of SHORT_BY_M) {
    const end = placeBefore(place, shortByM, job);
    const { course } = endedAt(job.program, end).courses.slice(-1)[0];
    if (work.wayOut(readPose(course.poses, course.waypoints.length - 1)).leastM > 0) continue;
    const leftM = job.path.waypoints.reduce(
      (sumM, _, to) => (to > end ? sumM + Math.min(1, to - end) * stepLengthM(to, job) : sumM),
      0,
    );
    const warning = say`The last rapid is cut short by ${Math.round(1000 * leftM)} mm, as the arm cannot follow it all the way to
      ${waypoint(Math.ceil(place))}.`;
    return endingAt(end, withWork(work, job), { lastRapidCutShort: warning });
  }
  return undefined;
}

/** The job with another idea of where its work stands, and with all that follows from that. */
function withWork(work: Work, job: Job): Job {
  const changed = { ...job, work };
  let rules: ReturnType<Job["workRules"]> | undefined;
  const workRules: Job["workRules"] = () => (rules ??= prepareWorkRules(changed, job.scene));
  return { ...changed, workRules, preferences: preparePreferences(changed) };
}

/** A stretch names only whole waypoints, and a rapid may be long. This gives the fraction of the step too. */
function firstPlaceOutOfReach({ lastWaypoint }: UnreachableStretch, job: Job): number | undefined {
  const workEnd = lastWorkedWaypoint(job.program);
  const { course } = job.program.courses.findLast(({ course }) => course.waypoints[0] <= lastWaypoint) ?? {};
  if (!course) return undefined;
  const firstRow = course.waypoints.findIndex((at) => at >= workEnd);
  const [rapids] = densify([sliceCourse(course, firstRow, course.waypoints.length - 1)]);
  const finder = new PostureFinder(
    rapids,
    onCourse({ ...job, kinematics: job.withRequiredMargin }, rapids),
    "diagnosing",
  );
  const failed = new Survey(finder).findRuns().at(0);
  return failed && rapids.waypoints[failed.firstRow];
}

/** The place that lies a distance back along the path from another, or the end of the work if that is nearer. */
function placeBefore(place: number, distanceM: number, job: Job): number {
  const workEnd = lastWorkedWaypoint(job.program);
  for (let leftM = distanceM; place > workEnd; place = Math.ceil(place) - 1) {
    const lengthM = stepLengthM(Math.ceil(place), job);
    const doneM = (place - Math.ceil(place) + 1) * lengthM;
    if (doneM > leftM) return place - leftM / lengthM;
    leftM -= doneM;
  }
  return workEnd;
}

function stepLengthM(to: number, { path: { waypoints } }: Job): number {
  return distanceBetween(waypoints[to - 1].positionM, waypoints[to].positionM);
}
