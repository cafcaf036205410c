// Cuts a path into courses, and gives each pose its place in the base frame and its time.
import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import {
  POSE_SIZE,
  angleBetween,
  compose,
  distanceBetween,
  normalise,
  readPose,
  writePose,
  type Pose,
} from "../base/pose.js";
import type { Course } from "./course.js";
import { MAX_STEP_RAD } from "./densify.js";
import { rollUseOf, tiltingAndRolling, tiltRad, withoutRoll, type RollSettings } from "./freeRoll.js";
import { checkDuration } from "./duration.js";
import { standstillsAt } from "./eventSequence.js";
import { wholePathOf } from "../path/reducedPath.js";
import { DEFAULT_SPEED_MPS, isFreeTravel, type ToolPath, type Waypoint } from "../path/toolPath.js";

export interface CourseSettings extends RollSettings {
  baseFromPath: Pose;
  resumeAt?: number;
  speedMps?: number;
  rapidSpeedMps: number;
  turnSpeedRadS: number;
  slowDown: boolean;
}

interface Row {
  pose: Pose;
  waypoint: number;
  timeS: number;
  rapid: boolean;
}

/** Cuts a checked path at its free travel, and gives each course its poses in the base frame and its times. */
export function toCourses(path: ToolPath, settings: CourseSettings): Course[] {
  const { waypoints } = path;
  const { resumeAt = 0 } = settings;
  if (resumeAt >= waypoints.length) {
    throw new IkLinkError(
      "INVALID_OPTION",
      say`Cannot resume at waypoint ${resumeAt}: the path's last is ${waypoints.length - 1}. Give ${option("resumeAt")} a
        waypoint of the path, counted from 0.`,
    );
  }
  const rowLists: Row[][] = [];
  for (let first = resumeAt, last = first; first < waypoints.length; first = ++last) {
    while (last + 1 < waypoints.length && !isFreeTravel(waypoints[last + 1])) last++;
    // A waypoint with free travel on both sides is left out, unless the tool dwells there or nothing else remains.
    const isFollowed = last > first || (waypoints[first].dwellS ?? 0) > 0 || resumeAt === waypoints.length - 1;
    if (isFollowed) rowLists.push(toRows(path, first, last, settings));
    else if (last === waypoints.length - 1 && isAskedEnd(last, wholePathOf(path))) {
      // As a rapid of no length, it is no stroke, and no process is switched on again for it.
      rowLists.push(toRows(path, first, last, settings).map((row) => ({ ...row, rapid: true })));
    }
  }
  if (!rowLists.some((rows) => rows.some(({ rapid }, row) => !rapid && (row > 0 || rows.length === 1)))) {
    if (resumeAt === 0 || rowLists.length === 0) {
      throw new IkLinkError(
        "INVALID_PATH",
        "The path has only travel moves. Give at least one move to track, or a dwell at each dot.",
      );
    }
    standFirst(rowLists[0]);
  }
  const courses = rowLists.map((rows) => toCourse(rows, waypoints[0].timeS !== undefined && !settings.slowDown));
  courses.forEach(checkDuration);
  return courses;
}

/** Whether the user's path has the tool travel to its last waypoint. In a program, that only stands for leaving the work. */
function isAskedEnd(last: number, { waypoints }: ToolPath): boolean {
  return isFreeTravel(waypoints[last]) && !waypoints.some(({ rapid }) => rapid);
}

/**
 * A plan that resumes after the last stroke has only rapids left, but every plan has a segment. So the arm stands for a
 * moment where the rapids begin. If the path has a rest there, that rest becomes the segment.
 */
function standFirst(rows: Row[]): void {
  const [first, second] = rows;
  first.rapid = false;
  if (rows.length === 1) return;
  if (second.waypoint === first.waypoint) second.rapid = false;
  else rows.unshift(first);
}

function toRows(path: ToolPath, first: number, last: number, given: CourseSettings): Row[] {
  const { waypoints } = path;
  const rollUse = rollUseOf(path, waypoints.slice(first, last + 1), given);
  const settings = { ...given, freeRoll: rollUse !== "held" };
  const rows: Row[] = [];
  // On a timed path, this is added to a waypoint's time to give the course's. It grows with each wait, and with each
  // rapid that takes longer than the path allows for.
  let offsetS = -(waypoints[first].timeS ?? 0);
  const isRapidTo = (index: number): boolean => index <= first || index > last || waypoints[index].rapid === true;
  for (let waypoint = first; waypoint <= last; waypoint++) {
    const { positionM, orientation, timeS, dwellS } = waypoints[waypoint];
    const before = rows.at(-1);
    const pose = compose(settings.baseFromPath, { positionM, orientation: normalise(orientation) });
    if (rollUse === "ignored" && before) pose.orientation = withoutRoll(before.pose, pose);
    const rapid = before !== undefined && isRapidTo(waypoint);
    const isPaced = before && (timeS === undefined || rapid);
    const pacedS = isPaced ? before.timeS + stepSeconds(before.pose, pose, path, waypoint, settings) : 0;
    const arrivalS = timeS === undefined ? pacedS : Math.max(pacedS, timeS + offsetS);
    const arrival = { pose, waypoint, timeS: arrivalS, rapid };
    if (rollUse === "for tolerances" && before) rows.push(...rowsWhileRolling(before, arrival));
    rows.push(arrival);

    // A rest is a repeated pose at a later time. A dwell between two rapids is work, but a mere wait there is travel.
    const standstillsS = standstillsAt(waypoints[waypoint]);
    const isWork = timeS === undefined && Boolean(dwellS);
    const isTravel = !isWork && last > first && isRapidTo(waypoint) && isRapidTo(waypoint + 1);
    for (const afterS of standstillsS) rows.push({ pose, waypoint, timeS: arrivalS + afterS, rapid: isTravel });
    const restS = standstillsS.at(-1) ?? 0;
    if (timeS !== undefined && arrivalS + restS > timeS + offsetS) offsetS = arrivalS + restS - timeS;
  }
  return rows;
}

/** The rows inside a step that both tilts and rolls. They are so close that the axis cannot swing between two of them. */
function rowsWhileRolling(from: Row, to: Row): Row[] {
  const turnRad = angleBetween(from.pose.orientation, to.pose.orientation);
  const parts = tiltRad(from.pose, to.pose) > 1e-9 ? Math.ceil(turnRad / MAX_STEP_RAD) : 1;
  return Array.from({ length: parts - 1 }, (_, index) => {
    const fraction = (index + 1) / parts;
    return {
      pose: tiltingAndRolling(from.pose, to.pose, fraction),
      waypoint: from.waypoint + fraction,
      timeS: from.timeS + fraction * (to.timeS - from.timeS),
      rapid: to.rapid,
    };
  });
}

function toCourse(rows: Row[], keepsTime: boolean): Course {
  const poses = new Float64Array(rows.length * POSE_SIZE);
  const [waypoints, timesS] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  const rapids = new Uint8Array(rows.length);
  rows.forEach(({ pose, waypoint, timeS, rapid }, row) => {
    writePose(poses, row, pose);
    waypoints[row] = waypoint;
    timesS[row] = timeS;
    rapids[row] = Number(rapid);
  });
  return { poses, waypoints, timesS, keepsTime, ...(rapids.includes(1) && { rapids }) };
}

/**
 * New times for a course whose poses were moved, at the speeds that its path asks for. A timed path keeps its times.
 * `toInput` gives the input's number for one of the course's waypoint numbers, where those differ.
 */
export function retimed(
  course: Course,
  path: ToolPath,
  settings: CourseSettings,
  toInput = (waypoint: number): number => waypoint,
): Float64Array {
  const { waypoints } = path;
  const timesS = course.timesS.slice();
  if (waypoints[0].timeS !== undefined) return timesS;
  for (let row = 1; row < timesS.length; row++) {
    const [from, to] = [course.waypoints[row - 1], course.waypoints[row]];
    const index = toInput(Math.ceil(Math.max(from, to)));
    // A rest keeps its time, and so does a step with a turning speed of its own.
    const isKept = from === to || waypoints[index].turnSpeedRadS !== undefined;
    const [a, b] = [readPose(course.poses, row - 1), readPose(course.poses, row)];
    timesS[row] =
      timesS[row - 1] +
      (isKept ? course.timesS[row] - course.timesS[row - 1] : stepSeconds(a, b, path, index, settings));
  }
  return timesS;
}

/** The tool's speed on the way to a waypoint: the one that is asked for, and the one that the options then allow. */
export function speedsTo(
  { rapid, speedMps: ownMps }: Waypoint,
  { speedIsCapped }: ToolPath,
  { speedMps, rapidSpeedMps }: Pick<CourseSettings, "speedMps" | "rapidSpeedMps">,
): { askedMps: number; allowedMps: number } {
  const askedMps = rapid ? Math.min(ownMps ?? Infinity, rapidSpeedMps) : (ownMps ?? speedMps ?? DEFAULT_SPEED_MPS);
  return { askedMps, allowedMps: speedIsCapped && !rapid ? Math.min(askedMps, speedMps ?? Infinity) : askedMps };
}

/** The time for a step on the way to the waypoint `index`: that of its distance or of its turn, whichever is longer. */
function stepSeconds(from: Pose, to: Pose, path: ToolPath, index: number, settings: CourseSettings): number {
  const { waypoints } = path;
  const { turnSpeedRadS: ownRadS, orientation } = waypoints[index];
  const speedMps = speedsTo(waypoints[index], path, settings).allowedMps;
  const distanceM = distanceBetween(from.positionM, to.positionM);
  // A turn with a speed of its own takes its time even where the tool is free not to make it.
  if (ownRadS !== undefined) {
    return Math.max(distanceM / speedMps, angleBetween(waypoints[index - 1].orientation, orientation) / ownRadS);
  }
  const turnRad = settings.freeRoll ? tiltRad(from, to) : angleBetween(from.orientation, to.orientation);
  return Math.max(distanceM / speedMps, turnRad / settings.turnSpeedRadS);
}
