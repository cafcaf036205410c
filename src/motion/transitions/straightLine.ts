// Moves the tool along a straight line, step by step, until something stops it. Retracts are made of such lines.
import { POSE_SIZE, cross, scaled, transformPoint, unit, writePose } from "../../base/pose.js";
import type { Pose, Vector3 } from "../../base/pose.js";
import type { Contact } from "../../collision/checker.js";
import type { Dynamics } from "../../dynamics/dynamics.js";
import { overloadAt } from "../../dynamics/holding.js";
import { Kinematics, type Box } from "../../kinematics/kinematics.js";
import type { Workspace } from "../../tracking/problem.js";
import type { MotionChecker } from "../splineContact.js";
import { TIGHT_MARGIN_M, marginAt, type Posture } from "./freeSpace.js";
import { postureBetween } from "./routeSpace.js";

/** A joint that must move more than this per metre of the tool's motion is taken to be near a singularity. */
const MAX_RAD_PER_M = 20;

/** A line brings no joint nearer to a limit than this, in radians or metres. That leaves timing some room. */
const LIMIT_MARGIN = 0.002;

/** Each step must hold its pose to this share of the tolerance. The rest is left to timing. */
const MAX_MISFIT = 0.1;

/** Slanting lines leave the wanted direction by these angles, each towards so many sides. More would find narrower gaps. */
const SLANTS = { anglesRad: [0.25, 0.5, 0.8], sides: 8 };

/** No line slants farther than this. Stored plans rely on it, so never lower it. */
export const MAX_SLANT_RAD = Math.max(...SLANTS.anglesRad);

/** A slanting line may touch the work for this far, which is enough to leave its surface. Never lower this either. */
export const SLANT_CONTACT_M = 0.002;

export interface LineRequest {
  distanceM: number;
  /** In the tool frame, of any length. */
  direction: Vector3;
  /** The longest step. Shorter steps get closer to an obstacle, for more work. */
  stepM: number;
  dynamics?: Dynamics;
  /**
   * If there is less room than this in that direction, slanting lines are tried too. It must be 0 unless a scene describes
   * all that is near the tool.
   */
  slantsBelowM: number;
}

export interface LineRow {
  distanceM: number;
  pose: Pose;
  posture: Posture;
}

export interface Line {
  /** The first row is the start. */
  rows: LineRow[];
  /** The arm with the freedom that this line may use. */
  kinematics: Kinematics;
  /** The bodies that stopped the line early, if it was not a joint limit, a singularity or the load. */
  blockedBy?: Contact;
}

export function lengthOf({ rows }: Line): number {
  return rows[rows.length - 1].distanceM;
}

/**
 * The lines that lead away from a posture, the most natural first. The tool first keeps its orientation, because in a
 * corner any turn brings it nearer to a wall. Next it uses its freedom of rotation, which an arm of five joints must.
 * Last come slanting lines. Those must be off the work almost at once, or the tool would cut into it sideways.
 */
export function* linesFrom(start: Posture, request: LineRequest, workspace: Workspace): Generator<Line> {
  const { checkers, checkpoint } = workspace;
  const arms = armsOnLine(workspace.kinematics);
  const direction = unit(request.direction);
  let longestM = 0;
  for (const kinematics of arms) {
    const line = solveLine(start, { ...request, direction }, { kinematics, checkpoint }, checkers?.working);
    longestM = Math.max(longestM, lengthOf(line));
    yield line;
  }
  if (longestM >= request.slantsBelowM || !checkers) return;
  for (const slanting of directionsAround(direction)) {
    const line = solveLine(
      start,
      { ...request, direction: slanting },
      { kinematics: arms[0], checkpoint },
      checkers.working,
    );
    if (isSoonOffTheWork(line, checkers.moving)) yield line;
  }
}

function isSoonOffTheWork({ rows }: Line, moving: MotionChecker): boolean {
  return rows.slice(1).every(({ posture, distanceM }, before) => {
    const share = before === 0 ? Math.min(1, SLANT_CONTACT_M / distanceM) : 0;
    return !moving.contactBetween(postureBetween(rows[before].posture, posture, share), posture, 0);
  });
}

function directionsAround(direction: Vector3): Vector3[] {
  const across = unit(cross(direction, Math.abs(direction[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  const along = cross(direction, across);
  return SLANTS.anglesRad.flatMap((angleRad) =>
    Array.from({ length: SLANTS.sides }, (_, side) => {
      const turnRad = (2 * Math.PI * side) / SLANTS.sides;
      return turnedTowards(direction, turnedTowards(across, along, turnRad), angleRad);
    }),
  );
}

/** A unit vector, turned by an angle towards another that is at right angles to it. */
function turnedTowards(from: Vector3, towards: Vector3, angleRad: number): Vector3 {
  return from.map((part, axis) => part * Math.cos(angleRad) + towards[axis] * Math.sin(angleRad)) as Vector3;
}

const knownArms = new WeakMap<Kinematics, Kinematics[]>();

/**
 * The arm without any of the tolerance's freedom and then, if it has some, with its freedom of rotation. It never keeps
 * its freedom of position, which would let the tool stay where it is.
 */
function armsOnLine(kinematics: Kinematics): Kinematics[] {
  const { chain, tolerance } = kinematics;
  const withFreedomFrom = (firstAxis: number): Kinematics => {
    const freedom = tolerance.freedom.map((halfWidth, axis) => (axis < firstAxis ? 0 : halfWidth));
    const isSame = freedom.every((halfWidth, axis) => halfWidth === tolerance.freedom[axis]);
    return isSame ? kinematics : new Kinematics(chain, { ...tolerance, freedom });
  };
  const mayTurn = tolerance.freedom.slice(3).some((halfWidth) => halfWidth > 0);
  const arms = knownArms.get(kinematics) ?? (mayTurn ? [6, 3] : [6]).map(withFreedomFrom);
  knownArms.set(kinematics, arms);
  return arms;
}

/** The rows from the start up to the first collision, joint limit, singularity or overload. */
function solveLine(
  start: Posture,
  request: LineRequest,
  { kinematics, checkpoint }: Pick<Workspace, "kinematics" | "checkpoint">,
  checker: MotionChecker | undefined,
): Line {
  const baseFromTool = kinematics.toolPose(start);
  const rows: LineRow[] = [{ distanceM: 0, pose: baseFromTool, posture: start }];
  const steps = Math.ceil(request.distanceM / request.stepM);
  const target = new Float64Array(POSE_SIZE);
  // The search goes right up to its own margin. A line keeps only half of that, so that it can slide along a wall that
  // the search has come up to. A start that is nearer still keeps the margin from where it has gained it.
  let marginM = 0;
  for (let step = 1; step <= steps; step++) {
    checkpoint("transitions", 0);
    const last = rows[step - 1].posture;
    // The plan reports this distance, so it is rounded to a number that reads well.
    const distanceM = step === steps ? request.distanceM : Number(((request.distanceM * step) / steps).toPrecision(6));
    const pose = { ...baseFromTool, positionM: transformPoint(baseFromTool, scaled(request.direction, distanceM)) };
    writePose(target, 0, pose);
    const posture = Float64Array.from(last);
    const box = boxAround(last, (MAX_RAD_PER_M * request.distanceM) / steps, kinematics.limits);
    if (!(kinematics.solve(posture, target, 0, { box }) <= MAX_MISFIT)) break;
    if (request.dynamics && overloadAt(request.dynamics, posture)) break;
    if (checker && marginM === 0) marginM = Math.min(TIGHT_MARGIN_M, marginAt(checker, last) ?? 0);
    const blockedBy = checker?.contactBetween(last, posture, marginM);
    if (blockedBy) return { rows, kinematics, blockedBy };
    rows.push({ distanceM, pose, posture: Array.from(posture) });
  }
  return { rows, kinematics };
}

/** The postures within `reach` of a given one in every joint, and no nearer to a limit than the margin or than it is. */
function boxAround(posture: Posture, reach: number, limits: Box): Box {
  return {
    lower: posture.map((value, j) => Math.max(value - reach, Math.min(value, limits.lower[j] + LIMIT_MARGIN))),
    upper: posture.map((value, j) => Math.min(value + reach, Math.max(value, limits.upper[j] - LIMIT_MARGIN))),
  };
}
