// A retract backs the tool away from the work in a straight line, as far as there is room.
import { POSE_SIZE, writePose, type Vector3 } from "../../base/pose.js";
import { SEARCH_MARGIN_M, type Checkers, type TravelClearance } from "../../collision/checker.js";
import type { Track, Workspace } from "../../tracking/problem.js";
import { timeTrack } from "../timing/timeTrack.js";
import type { MotionLimits, Trajectory } from "../trajectory.js";
import { marginAt, type Posture } from "./freeSpace.js";
import { lengthOf, linesFrom, type Line, type LineRow } from "./straightLine.js";

/** The retract is solved in steps of at most this length. Shorter steps would get closer to an obstacle, for more work. */
export const RETRACT_STEP_M = 0.005;

/** With room for less than this share of its length, a retract is cramped, and another posture or direction is sought. */
const CRAMPED_SHARE = 0.5;

/**
 * To gain a binding travel clearance, a retract may grow by this many times that clearance. That is enough to leave a
 * groove whose walls are 15 degrees from the tool's axis. Stored plans rely on this figure, so never lower it.
 */
export const GROWTH_PER_CLEARANCE = 4;

export interface RetractRequest {
  distanceM: number;
  /** In the tool frame, of any length. */
  direction: Vector3;
  /** Another direction may be taken where that one is blocked. */
  maySlant?: boolean;
  /** The retract grows until it has gained the travel clearance, if that is binding. */
  mayGrow?: boolean;
  speedMps: number;
  limits: MotionLimits;
}

/** A straight motion of the tool to a posture from which the arm may move freely. */
export interface Retract {
  distanceM: number;
  end: Posture;
  /** Absent where the distance is 0. */
  trajectory?: Trajectory;
}

/**
 * Backs the tool off as far as asked, or as far as there is room. It ends only where the tool no longer touches what it may
 * touch while it works. Returns `undefined` if there is no such place, or if the motion cannot be timed.
 */
export function planRetract(start: Posture, request: RetractRequest, workspace: Workspace): Retract | undefined {
  const tooShort: Line[] = [];
  for (const line of usableLines(start, request, workspace)) {
    if (lengthOf(line) < request.distanceM) {
      tooShort.push(line);
      continue;
    }
    const retract = timed(line, request, workspace);
    if (retract) return retract;
  }
  for (const line of tooShort.sort((a, b) => lengthOf(b) - lengthOf(a))) {
    const retract = timed(line, request, workspace);
    if (retract) return retract;
  }
  return undefined;
}

/** Whether `planRetract` would find too little room, or none. */
export function isCramped(start: Posture, request: Omit<RetractRequest, "speedMps">, workspace: Workspace): boolean {
  for (const line of usableLines(start, request, workspace)) {
    if (lengthOf(line) >= CRAMPED_SHARE * request.distanceM) return false;
  }
  return true;
}

/** The lines away from a posture, each cut off at a row from which free motion can start. */
function* usableLines(
  start: Posture,
  request: Omit<RetractRequest, "speedMps">,
  workspace: Workspace,
): Generator<Line> {
  const { checkers } = workspace;
  const { distanceM, direction, limits, maySlant, mayGrow } = request;
  const binding = mayGrow && checkers?.travel?.isBinding ? checkers.travel : undefined;
  // A line that is long enough may still fail to gain a binding clearance, so all others are then tried too.
  const slantsBelowM = binding ? Infinity : CRAMPED_SHARE * distanceM;
  const wanted = {
    distanceM: distanceM + GROWTH_PER_CLEARANCE * (binding?.clearanceM ?? 0),
    direction,
    stepM: RETRACT_STEP_M,
    dynamics: limits.dynamics,
    slantsBelowM: maySlant ? slantsBelowM : 0,
  };
  for (const line of linesFrom(start, wanted, workspace)) {
    const lastRow = binding ? rowThatIsClear(line.rows, distanceM, binding) : lastRowThatIsFree(line.rows, checkers);
    if (lastRow >= 0) yield { ...line, rows: line.rows.slice(0, lastRow + 1) };
  }
}

/** Free motion needs room to start, so a row that keeps the search's whole margin is preferred to a later one. */
function lastRowThatIsFree(rows: LineRow[], checkers: Checkers | undefined): number {
  if (!checkers) return rows.length - 1;
  const withMargin = rows.findLastIndex(({ posture }) => !checkers.moving.contactAt(posture, SEARCH_MARGIN_M));
  return withMargin > 0
    ? withMargin
    : rows.findLastIndex(({ posture }) => marginAt(checkers.moving, posture) !== undefined);
}

/** Of the rows that keep the travel clearance, the first that is as far away as was asked, or else the last. */
function rowThatIsClear(rows: LineRow[], distanceM: number, travel: TravelClearance): number {
  const isClear = ({ posture }: LineRow): boolean => !travel.checker().contactAt(posture, SEARCH_MARGIN_M);
  const farEnough = rows.findIndex((row) => row.distanceM >= distanceM && isClear(row));
  return farEnough >= 0 ? farEnough : rows.findLastIndex(isClear);
}

function timed({ rows, kinematics }: Line, request: RetractRequest, workspace: Workspace): Retract | undefined {
  const { distanceM, posture: end } = rows[rows.length - 1];
  if (rows.length === 1) return { distanceM, end };
  const checkpoint = (): void => workspace.checkpoint("transitions", 0);
  const result = timeTrack(trackOf(rows, request.speedMps), { ...workspace, kinematics, checkpoint }, request.limits);
  return "failed" in result ? undefined : { distanceM, end, trajectory: result.trajectory };
}

function trackOf(rows: LineRow[], speedMps: number): Track {
  const track: Track = {
    poses: new Float64Array(POSE_SIZE * rows.length),
    waypoints: Float64Array.from(rows.keys()),
    timesS: Float64Array.from(rows, ({ distanceM }) => distanceM / speedMps),
    keepsTime: false,
    positions: Float64Array.from(rows.flatMap(({ posture }) => posture)),
  };
  rows.forEach(({ pose }, row) => writePose(track.poses, row, pose));
  return track;
}
