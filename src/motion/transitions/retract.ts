import { IkLinkError } from "../../base/errors.js";
import { POSE_SIZE, transformPoint, writePose, type Pose, type Vector3 } from "../../base/pose.js";
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import { overloadAt } from "../../dynamics/holding.js";
import { Kinematics, type Box } from "../../kinematics/kinematics.js";
import type { Track, Workspace } from "../../tracking/problem.js";
import { timeTrack } from "../timing/timeTrack.js";
import type { MotionLimits, Trajectory } from "../trajectory.js";
import { marginAt, type Posture } from "./clearance.js";

/** The retract is solved, and shortened, in steps of at most this length. */
const STEP_M = 0.005;

/** A joint that must move more than this per metre of the tool's motion shows a singularity. */
const MAX_RAD_PER_M = 20;

/** The retract brings no joint nearer to a limit than this, which leaves the spline room to round. */
const LIMIT_ROOM = 0.002;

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
 * Backs the tool off as far as asked, or as far as there is room. It ends only where the tool's allowed contacts have
 * ended too, and gives `undefined` if there is no such place.
 */
export function planRetract(start: Posture, request: RetractRequest, workspace: Workspace): Retract | undefined {
  const { checkers } = workspace;
  const kinematics = holdingPosition(workspace.kinematics);
  const straight = { ...workspace, kinematics, checkpoint: () => workspace.checkpoint("transitions", 0) };
  const isClear = ({ posture }: Row) => !checkers || marginAt(checkers.moving, posture) !== undefined;
  let rows = solveRows(start, request, straight);
  for (;;) {
    rows = rows.slice(0, rows.findLastIndex(isClear) + 1);
    if (rows.length === 0) return undefined;
    const { distanceM, posture: end } = rows[rows.length - 1];
    if (rows.length === 1) return { distanceM, end };
    const trajectory = timeRows(rows, request, straight);
    if (trajectory) return { distanceM, end, trajectory };
    rows = rows.slice(0, Math.floor((2 * rows.length) / 3));
  }
}

/** A freedom of position would let the tool stay where it is. A free roll remains, as a five-joint arm needs it. */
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
    const distanceM = step === steps ? request.distanceM : Number(((request.distanceM * step) / steps).toPrecision(6));
    const positionM = transformPoint(baseFromTool, [x * distanceM, y * distanceM, z * distanceM]);
    const pose = { ...baseFromTool, positionM };
    writePose(target, 0, pose);
    const posture = Float64Array.from(last);
    const box = boxAround(last, (MAX_RAD_PER_M * request.distanceM) / steps, kinematics.limits);
    if (!(kinematics.solve(posture, target, 0, { box }) <= MAX_MISFIT)) break;
    if (request.limits.dynamics && overloadAt(request.limits.dynamics, posture)) break;
    // A start nearer to an obstacle than the search's margin may be left, but what clearance is won is then kept.
    if (checkers && marginM < SEARCH_MARGIN_M) marginM = marginAt(checkers.working, last) ?? 0;
    if (checkers?.working.contactBetween(last, posture, marginM)) break;
    rows.push({ distanceM, pose, posture: Array.from(posture) });
  }
  return rows;
}

function boxAround(posture: Posture, reach: number, limits: Box): Box {
  return {
    lower: posture.map((value, j) => Math.max(value - reach, Math.min(value, limits.lower[j] + LIMIT_ROOM))),
    upper: posture.map((value, j) => Math.min(value + reach, Math.max(value, limits.upper[j] - LIMIT_ROOM))),
  };
}

function timeRows(rows: Row[], { speedMps, limits }: RetractRequest, workspace: Workspace): Trajectory | undefined {
  const track: Track = {
    poses: new Float64Array(POSE_SIZE * rows.length),
    waypoints: Float64Array.from(rows.keys()),
    timesS: Float64Array.from(rows, ({ distanceM }) => distanceM / speedMps),
    keepsTime: false,
    positions: Float64Array.from(rows.flatMap(({ posture }) => posture)),
  };
  rows.forEach(({ pose }, row) => writePose(track.poses, row, pose));
  try {
    return timeTrack(track, workspace, limits).trajectory;
  } catch (error) {
    if (error instanceof IkLinkError && error.code === "NO_SAFE_MOTION") return undefined;
    throw error;
  }
}
