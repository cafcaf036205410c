// A retract backs the tool away from the work in a straight line, as far as there is room.
import { POSE_SIZE, transformPoint, writePose, type Pose, type Vector3 } from "../../base/pose.js";
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import { overloadAt } from "../../dynamics/holding.js";
import { Kinematics, type Box } from "../../kinematics/kinematics.js";
import type { Track, Workspace } from "../../tracking/problem.js";
import { timeTrack } from "../timing/timeTrack.js";
import type { MotionLimits, Trajectory } from "../trajectory.js";
import { marginAt, type Posture } from "./freeSpace.js";

/** The retract is solved in steps of at most this length. Shorter steps would get closer to an obstacle, for more work. */
const STEP_M = 0.005;

/** A joint that must move more than this per metre of the tool's motion is taken to be near a singularity. */
const MAX_RAD_PER_M = 20;

/** The retract brings no joint nearer to a limit than this, in radians or metres. That leaves timing some room. */
const LIMIT_MARGIN = 0.002;

/** Each step must hold its pose to this share of the tolerance. The rest is left to timing. */
const MAX_MISFIT = 0.1;

export interface RetractRequest {
  distanceM: number;
  /** In the tool frame, of any length. */
  direction: Vector3;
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

interface Row {
  distanceM: number;
  pose: Pose;
  posture: Posture;
}

/**
 * Backs the tool off as far as asked, or as far as there is room. It ends only where the tool no longer touches what it may
 * touch while it works. Returns `undefined` if there is no such place, or if the motion cannot be timed.
 */
export function planRetract(start: Posture, request: RetractRequest, workspace: Workspace): Retract | undefined {
  const { checkers } = workspace;
  const kinematics = holdingPosition(workspace.kinematics);
  const straight = { ...workspace, kinematics, checkpoint: () => workspace.checkpoint("transitions", 0) };
  const rows = solveRows(start, request, straight);
  const lastRow = rows.findLastIndex(({ posture }) => !checkers || marginAt(checkers.moving, posture) !== undefined);
  if (lastRow < 0) return undefined;
  const { distanceM, posture: end } = rows[lastRow];
  if (lastRow === 0) return { distanceM, end };
  const timed = timeTrack(trackOf(rows.slice(0, lastRow + 1), request.speedMps), straight, request.limits);
  return "failed" in timed ? undefined : { distanceM, end, trajectory: timed.trajectory };
}

/**
 * The same arm without the tolerance's freedom of position, which would let the tool stay where it is. Freedom of rotation
 * remains, because a five-joint arm needs it.
 */
function holdingPosition(kinematics: Kinematics): Kinematics {
  const { chain, tolerance } = kinematics;
  const freedom = tolerance.freedom.map((halfWidth, axis) => (axis < 3 ? 0 : halfWidth));
  const isHeld = freedom.every((halfWidth, axis) => halfWidth === tolerance.freedom[axis]);
  return isHeld ? kinematics : new Kinematics(chain, { ...tolerance, freedom });
}

/** The rows from the start up to the first collision, joint limit, singularity or overload. */
function solveRows(start: Posture, request: RetractRequest, { kinematics, checkers, checkpoint }: Workspace): Row[] {
  const baseFromTool = kinematics.toolPose(start);
  const rows: Row[] = [{ distanceM: 0, pose: baseFromTool, posture: start }];
  const steps = Math.ceil(request.distanceM / STEP_M);
  const [x, y, z] = request.direction.map((part) => part / Math.hypot(...request.direction));
  const target = new Float64Array(POSE_SIZE);
  let marginM = 0;
  for (let step = 1; step <= steps; step++) {
    checkpoint("transitions", 0);
    const last = rows[step - 1].posture;
    // The plan reports this distance, so it is rounded to a number that reads well.
    const distanceM = step === steps ? request.distanceM : Number(((request.distanceM * step) / steps).toPrecision(6));
    const positionM = transformPoint(baseFromTool, [x * distanceM, y * distanceM, z * distanceM]);
    const pose = { ...baseFromTool, positionM };
    writePose(target, 0, pose);
    const posture = Float64Array.from(last);
    const box = boxAround(last, (MAX_RAD_PER_M * request.distanceM) / steps, kinematics.limits);
    if (!(kinematics.solve(posture, target, 0, { box }) <= MAX_MISFIT)) break;
    if (request.limits.dynamics && overloadAt(request.limits.dynamics, posture)) break;
    // The start may be nearer to an obstacle than the search's margin. Once the tool has gained clearance, it must keep it.
    if (checkers && marginM < SEARCH_MARGIN_M) marginM = marginAt(checkers.working, last) ?? 0;
    if (checkers?.working.contactBetween(last, posture, marginM)) break;
    rows.push({ distanceM, pose, posture: Array.from(posture) });
  }
  return rows;
}

/** The postures within `reach` of a given one in every joint, and no nearer to a limit than the margin or than it is. */
function boxAround(posture: Posture, reach: number, limits: Box): Box {
  return {
    lower: posture.map((value, j) => Math.max(value - reach, Math.min(value, limits.lower[j] + LIMIT_MARGIN))),
    upper: posture.map((value, j) => Math.min(value + reach, Math.max(value, limits.upper[j] - LIMIT_MARGIN))),
  };
}

function trackOf(rows: Row[], speedMps: number): Track {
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
