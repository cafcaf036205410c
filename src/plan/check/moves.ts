// Cuts a plan into moves: the motions from rest to rest, each of which has one set of rules. A move's kind is only what
// the plan claims or suggests here. The later checks hold each move to its kind.
import { intervalAt } from "../../base/intervals.js";
import type { Trajectory } from "../../motion/trajectory.js";
import { isFreeTravel, type ToolPath } from "../../path/toolPath.js";
import type { Transition, TransitionMove } from "../plan.js";
import type { StoredSegment } from "../storedPlan.js";
import type { Phase } from "../timeline.js";

/** Two times this close are one. It covers the rounding of sums, and is far below any controller's period. */
export const SAME_TIME_S = 1e-6;

/** A velocity or an acceleration this small is zero. ros2_control rejects a last velocity above 1.19e-7. */
const AT_REST = 1e-9;

export interface Move {
  kind: "stroke" | TransitionMove["kind"];
  phase: Phase<StoredSegment>;
  /** Indices into the points of the phase's trajectory. */
  firstPoint: number;
  lastPoint: number;
  /** It is a small correction onto the path, which need not keep the travel clearance. */
  mayBeNear?: boolean;
}

/** Whether the tool is meant to follow the path during a move. */
export function followsPath({ kind }: Move): boolean {
  return kind === "stroke" || kind === "rapid";
}

/** A waypoint that a move along the path claims to pass. The check of coverage holds the move to that. */
export function claimedWaypoint(move: Move, { waypoints }: ToolPath): number {
  const { segment, transition } = move.phase;
  const [startS, endS] = spanOf(move);
  const listed = transition?.waypointTimes?.findIndex((at) => at >= startS - SAME_TIME_S && at <= endS + SAME_TIME_S);
  const waypoint = segment?.firstWaypoint ?? transition?.waypoints?.[listed ?? 0] ?? 0;
  // Past the end of a closed stroke, a segment counts on from the path's last waypoint.
  return waypoint > waypoints.length - 1 ? waypoint - (waypoints.length - 1) : waypoint;
}

/** When a move begins and ends, on the clock of its own trajectory. */
export function spanOf({ phase, firstPoint, lastPoint }: Move): [startS: number, endS: number] {
  return [phase.trajectory.times[firstPoint], phase.trajectory.times[lastPoint]];
}

/** When a move begins and ends, on the clock of the whole plan. */
export function planSpanOf(move: Move): [startS: number, endS: number] {
  const { startS, trajectory } = move.phase;
  return [startS + trajectory.times[move.firstPoint], startS + trajectory.times[move.lastPoint]];
}

export function isAtRest({ velocities, accelerations }: Trajectory, point: number): boolean {
  const isZero = (value: number): boolean => Math.abs(value) <= AT_REST;
  return velocities[point].every(isZero) && accelerations[point].every(isZero);
}

/** Whether a transition's own list of moves covers its whole trajectory, and has the arm at rest between any two. */
export function hasSoundMoves({ moves, trajectory }: Transition): boolean {
  if (!moves) return true;
  const lastOfAll = trajectory.times.length - 1;
  const isSound = ({ firstPoint, lastPoint }: TransitionMove, index: number): boolean =>
    firstPoint === (index > 0 ? moves[index - 1].lastPoint : 0) &&
    Number.isInteger(lastPoint) &&
    lastPoint > firstPoint &&
    lastPoint <= lastOfAll &&
    isAtRest(trajectory, lastPoint);
  return moves.every(isSound) && moves.at(-1)?.lastPoint === lastOfAll;
}

/** The moves of a whole plan, in order. Where a transition has no sound list of its moves, they are inferred. */
export function movesOf(phases: readonly Phase<StoredSegment>[], path: ToolPath): Move[] {
  return phases.flatMap((phase): Move[] => {
    const { transition, trajectory } = phase;
    if (!transition) return [{ kind: "stroke", phase, firstPoint: 0, lastPoint: trajectory.times.length - 1 }];
    const moves = transition.moves && hasSoundMoves(transition) ? transition.moves : inferMoves(transition, path);
    return moves.map(({ kind, firstPoint, lastPoint }) => ({ kind, phase, firstPoint, lastPoint }));
  });
}

/**
 * Cuts the trajectory wherever the arm rests. A part is a rapid if the transition lists waypoints for it. Of the parts
 * between two rapids, the first may be a retract and the last an approach.
 */
function inferMoves(transition: Transition, path: ToolPath): TransitionMove[] {
  const { trajectory } = transition;
  const parts: TransitionMove[] = [];
  for (let point = 1, firstPoint = 0; point < trajectory.times.length; point++) {
    if (!isAtRest(trajectory, point)) continue;
    const kind = isInRapid(transition, firstPoint, point, path) ? "rapid" : "free";
    const before = parts.at(-1);
    if (kind === "rapid" && before?.kind === "rapid") before.lastPoint = point;
    else parts.push({ kind, firstPoint, lastPoint: point });
    firstPoint = point;
  }
  const isFree = (index: number): boolean => parts[index]?.kind === "free";
  return parts.map((part, index) => {
    const [isFirst, isLast] = [!isFree(index - 1), !isFree(index + 1)];
    if (!isFree(index) || (!isFirst && !isLast)) return part;
    return { ...part, kind: isFirst ? "retract" : "approach" };
  });
}

/** Whether the part of an old plan's transition between two points at rest is a rapid, to judge by its listed waypoints. */
function isInRapid(transition: Transition, firstPoint: number, lastPoint: number, path: ToolPath): boolean {
  const { waypoints = [], waypointTimes = [], trajectory } = transition;
  if (waypoints.length === 0) return false;
  const [startS, endS] = [trajectory.times[firstPoint], trajectory.times[lastPoint]];
  const middleS = (startS + endS) / 2;
  const step = intervalAt(waypointTimes, middleS);
  // It is one if it lies between two listed waypoints that are neighbours, and the path has no free travel between them.
  if (waypointTimes[step] <= middleS && middleS <= waypointTimes[step + 1] && waypoints[step] !== waypoints[step + 1]) {
    const target = path.waypoints.at(Math.ceil(Math.max(waypoints[step], waypoints[step + 1])));
    const isOneStep = Math.abs(waypoints[step + 1] - waypoints[step]) <= 1;
    if (target && isOneStep && !isFreeTravel(target)) return true;
  }
  // A rapid may also consist of standing on one waypoint, and then only the time at which it begins is listed.
  const [from, to] = [trajectory.positions[firstPoint], trajectory.positions[lastPoint]];
  const standsStill = lastPoint === firstPoint + 1 && from.every((value, j) => value === to[j]);
  const listedAt = (timeS: number): number => waypointTimes.findIndex((at) => Math.abs(at - timeS) <= SAME_TIME_S);
  if (!standsStill || listedAt(startS) < 0) return false;
  // If its end is listed with another waypoint, it is instead free travel that happens to go nowhere.
  return listedAt(endS) < 0 || waypoints[listedAt(endS)] === waypoints[listedAt(startS)];
}
