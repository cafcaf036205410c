// Checks a path before it is planned. It may come from a reader, from a ROS goal or from a caller's own code.
import { IkLinkError } from "../base/errors.js";
import { say, waypoint as citeWaypoint, withPlaces, type Notice } from "../base/notice.js";
import { distanceBetween } from "../base/pose.js";
import { MAX_NAME_LENGTH, MAX_WAYPOINTS, isFreeTravel, type ToolPath, type Waypoint } from "./toolPath.js";

/**
 * How far a quaternion's length may be from 1. This admits one that is rounded to two decimals. More would also admit
 * four numbers that are no quaternion.
 */
const UNIT_LENGTH_TOLERANCE = 0.02;

const MAX_EVENTS = 1_000_000;

/** Without its free travel. Several stages need memory in proportion to the length, some before they count their poses. */
const MAX_LENGTH_M = 10_000;

/** Refuses a path that is empty or too large, or that has a waypoint with a value that cannot be meant. */
export function checkPath(path: ToolPath): void {
  const waypoints: unknown = (path as Partial<ToolPath> | undefined)?.waypoints;
  if (!Array.isArray(waypoints) || waypoints.length === 0) {
    throw new IkLinkError("INVALID_PATH", "The path has no waypoints. Give at least one pose.");
  }
  if (waypoints.length > MAX_WAYPOINTS) {
    throw new IkLinkError(
      "TOO_LARGE",
      `The path has ${waypoints.length} waypoints and the limit is ${MAX_WAYPOINTS}. Thin it out, or plan it in parts.`,
    );
  }
  for (let index = 0; index < waypoints.length; index++) {
    const waypoint = path.waypoints[index];
    const fault =
      poseFault(waypoint) ??
      speedOrDwellFault(waypoint) ??
      timeFault(waypoint, path.waypoints[index - 1]) ??
      eventsFault(waypoint) ??
      strokeFault(waypoint) ??
      toleranceFault(waypoint);
    if (fault) throw new IkLinkError("INVALID_PATH", withPlaces(`Waypoint ${index} ${fault}`, [{ waypoint: index }]));
  }
  checkLength(path.waypoints);
  const events = path.waypoints.reduce((sum, waypoint) => sum + (waypoint.events?.length ?? 0), 0);
  if (events > MAX_EVENTS) {
    throw new IkLinkError(
      "TOO_LARGE",
      `The path has ${events} events and the limit is ${MAX_EVENTS}. Plan it in parts.`,
    );
  }
  const warnings: unknown = path.warnings ?? [];
  if (!Array.isArray(warnings) || !warnings.every(isNotice)) {
    throw new IkLinkError("INVALID_PATH", "The path's warnings are not as readPath gives them. Leave them out.");
  }
}

function checkLength(waypoints: Waypoint[]): void {
  let lengthM = 0;
  for (let index = 1; index < waypoints.length; index++) {
    const to = waypoints[index];
    if (!isFreeTravel(to)) lengthM += distanceBetween(waypoints[index - 1].positionM, to.positionM);
    if (lengthM <= MAX_LENGTH_M) continue;
    throw new IkLinkError(
      "TOO_LARGE",
      say`By ${citeWaypoint(index)} the path is more than ${MAX_LENGTH_M / 1000} km long, which is the limit. Check that
        position and the path's unit, or plan it in parts.`,
    );
  }
}

function isNotice(value: unknown): boolean {
  const { message, parts, remedies, places } = (value ?? {}) as Partial<Notice>;
  return typeof message === "string" && [parts, remedies, places].every(Array.isArray);
}

function isFiniteList(value: unknown, length: number): boolean {
  // `every` skips the empty slots of a sparse array, and `findIndex` does not.
  return Array.isArray(value) && value.length === length && value.findIndex((item) => !Number.isFinite(item)) < 0;
}

// Each of these returns what is wrong with a waypoint, in words that follow "Waypoint 12", or undefined.

function poseFault(waypoint: Waypoint | undefined): string | undefined {
  if (!waypoint || !isFiniteList(waypoint.positionM, 3)) {
    return "has no usable position. Give x, y and z as finite numbers, in metres.";
  }
  if (!isFiniteList(waypoint.orientation, 4)) return "has no usable orientation. Give a quaternion as x, y, z, w.";
  const length = Math.hypot(...waypoint.orientation);
  if (Math.abs(length - 1) > UNIT_LENGTH_TOLERANCE) {
    return `has a quaternion of length ${Number(length.toPrecision(3))}. Give a unit quaternion, such as 0, 0, 0, 1 for no turn.`;
  }
  return undefined;
}

function speedOrDwellFault(waypoint: Waypoint): string | undefined {
  const { speedMps = 1, turnSpeedRadS = 1, dwellS = 0 } = waypoint;
  if (!(Number.isFinite(speedMps) && speedMps > 0)) return `has the speed ${speedMps}. Give one above 0, or none.`;
  if (!(Number.isFinite(turnSpeedRadS) && turnSpeedRadS > 0)) {
    return `has the turn speed ${turnSpeedRadS}. Give one above 0, or none.`;
  }
  if (!(Number.isFinite(dwellS) && dwellS >= 0)) return `has the dwell ${dwellS}. Give 0 seconds or more.`;
  return undefined;
}

function isName(name: unknown): boolean {
  return typeof name === "string" && name !== "" && name.length <= MAX_NAME_LENGTH;
}

function strokeFault({ stroke, group, reversible = true }: Waypoint): string | undefined {
  if (typeof reversible !== "boolean") return "has no usable value for reversible. Give true, false or none.";
  const isBad = (name: unknown): boolean => name !== undefined && !isName(name);
  const kind = isBad(stroke) ? "stroke" : isBad(group) ? "group" : undefined;
  return kind && `has no usable ${kind} name. Give text of 1 to ${MAX_NAME_LENGTH} characters, or none.`;
}

function toleranceFault({ axisTolerance: widths }: Waypoint): string | undefined {
  if (widths === undefined) return undefined;
  const isBad = (width: number | null): boolean => width !== null && !(Number.isFinite(width) && width >= 0);
  if (Array.isArray(widths) && (widths as unknown[]).length === 6 && widths.findIndex(isBad) < 0) return undefined;
  return "has no usable axis tolerances. Give six, each a finite number of 0 or more, or null for the option's value.";
}

function eventsFault({ events = [] }: Waypoint): string | undefined {
  if (!Array.isArray(events)) return "has events that are no list.";

  for (const event of events) {
    const { name, offBy = name, value = 0, delayS = 0 } = (event as typeof event | null) ?? {};
    if (!isName(name) || !isName(offBy)) {
      return `has an event without a usable name or offBy. Give text of 1 to ${MAX_NAME_LENGTH} characters.`;
    }
    if (!Number.isFinite(value)) return `has an event with the value ${value}. Give a finite number, or none.`;
    if (!(Number.isFinite(delayS) && delayS >= 0))
      return `has an event with the delay ${delayS}. Give 0 seconds or more.`;
  }
  return undefined;
}

function timeFault(waypoint: Waypoint, before: Waypoint | undefined): string | undefined {
  const { timeS } = waypoint;
  if (timeS !== undefined && !Number.isFinite(timeS)) return `has the time ${timeS}. Give a finite number of seconds.`;
  if (!before) return undefined;
  if ((timeS === undefined) !== (before.timeS === undefined)) {
    return "differs from the one before in having a time. Give times for all waypoints or for none.";
  }
  if (timeS === undefined || before.timeS === undefined || timeS > before.timeS) return undefined;
  if (timeS === before.timeS && isSamePose(waypoint, before)) return undefined;
  return `is at ${timeS} s, no later than the one before at ${before.timeS} s. Make the times rise, or leave them out.`;
}

function isSamePose(a: Waypoint, b: Waypoint): boolean {
  // The quaternions q and -q are the same orientation.
  const isSameWithSign = (sign: number): boolean =>
    a.orientation.every((value, i) => value === sign * b.orientation[i]);
  return a.positionM.every((value, i) => value === b.positionM[i]) && (isSameWithSign(1) || isSameWithSign(-1));
}
