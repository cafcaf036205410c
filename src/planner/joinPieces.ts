// Gives pieces the shape that a plan has: each stroke is a segment, and all that lies between two is one transition.
import { durationOf, joined } from "../motion/trajectory.js";
import type { Numbering } from "../program/numbering.js";
import type { Plan, Segment, Transition, TransitionMove } from "../plan/plan.js";
import { postureOf } from "../tracking/problem.js";
import { isFollowed, type FollowedPiece, type GapPiece, type Piece } from "./pieces.js";

type Motion = Pick<Plan, "leadIn" | "segments" | "transitions" | "leadOut">;

/** Also gives the time at which each piece starts, summed as the plan's own clock is. */
export function joinPieces(pieces: readonly Piece[], numbering: Numbering): { motion: Motion; startsS: number[] } {
  const segments: Segment[] = [];
  const between: Piece[][] = [[]];
  const startsS: number[] = [];
  let [phaseStartS, sinceS] = [0, 0];
  for (const piece of pieces) {
    if (piece.kind === "stroke") [phaseStartS, sinceS] = [phaseStartS + sinceS, 0];
    startsS.push(phaseStartS + sinceS);
    if (piece.kind === "stroke") {
      phaseStartS += durationOf(piece.trajectory);
      segments.push(toSegment(piece, numbering));
      between.push([]);
    } else {
      sinceS += durationOf(piece.trajectory);
      between[between.length - 1].push(piece);
    }
  }
  const [first, ...others] = between;
  const last = others.pop() ?? [];
  const motion = {
    ...(first.length > 0 && { leadIn: { ...toTransition(first, numbering), kind: "lead-in" as const } }),
    segments,
    transitions: others.map((group) => toTransition(group, numbering)),
    ...(last.length > 0 && { leadOut: toTransition(last, numbering) }),
  };
  return { motion, startsS };
}

/** The rows on input waypoints, and the two ends. Of a dwell's two rows the first is taken, except at the end. */
function listedRows(waypoints: Float64Array): number[] {
  const last = waypoints.length - 1;
  const isListed = (row: number): boolean =>
    row === 0 ||
    (row === last && waypoints[last] !== waypoints[0]) ||
    (Number.isInteger(waypoints[row]) && waypoints[row] !== waypoints[row - 1] && waypoints[row] !== waypoints[last]);
  const rows: number[] = [];
  for (let row = 0; row <= last; row++) if (isListed(row)) rows.push(row);
  return rows;
}

function toSegment({ track, trajectory, rowTimesS, slowdowns }: FollowedPiece, numbering: Numbering): Segment {
  const { waypoints } = track;
  const rows = listedRows(waypoints);
  return {
    firstWaypoint: numbering.inPlan(waypoints[0]),
    lastWaypoint: numbering.inPlan(waypoints[waypoints.length - 1]),
    waypoints: rows.map((row) => numbering.inInput(waypoints[row])),
    waypointPositions: rows.map((row) => postureOf(track, row)),
    waypointTimes: rows.map((row) => rowTimesS[row]),
    trajectory,
    slowdowns: slowdowns.map((slowdown) => ({
      ...slowdown,
      firstWaypoint: numbering.inInput(slowdown.firstWaypoint),
      lastWaypoint: numbering.inInput(slowdown.lastWaypoint),
    })),
  };
}

function toTransition(pieces: Piece[], numbering: Numbering): Transition {
  const gaps = pieces.filter((piece): piece is GapPiece => !isFollowed(piece));
  const { kind, planner = "rapid", retractM = 0, forcedBy } = gaps.at(0) ?? {};
  return {
    kind: kind === "reconfiguration" ? kind : "travel",
    planner,
    trajectory: joined(pieces.map(({ trajectory }) => trajectory)),
    moves: movesOf(pieces),
    retractM,
    approachM: gaps.at(-1)?.approachM ?? 0,
    ...(forcedBy && { forcedBy: { ...forcedBy, waypoint: numbering.inInput(forcedBy.waypoint) } }),
    ...(gaps.length < pieces.length && passesOf(pieces)),
  };
}

function movesOf(pieces: Piece[]): TransitionMove[] {
  const moves: TransitionMove[] = [];
  const add = (kind: TransitionMove["kind"], steps: number): void => {
    const firstPoint = moves.at(-1)?.lastPoint ?? 0;
    if (steps > 0) moves.push({ kind, firstPoint, lastPoint: firstPoint + steps });
  };
  for (const piece of pieces) {
    const steps = piece.trajectory.times.length - 1;
    if (isFollowed(piece)) {
      add("rapid", steps);
      continue;
    }
    const [firstFree, lastFree] = piece.freePoints;
    add("retract", firstFree);
    add("free", lastFree - firstFree);
    add("approach", steps - lastFree);
  }
  return moves;
}

/** A course with rapids is never begun midway, so its numbers are the input's. */
function passesOf(pieces: Piece[]): Pick<Transition, "waypoints" | "waypointTimes" | "postureChanges"> {
  const [waypoints, waypointTimes, postureChanges]: number[][] = [[], [], []];
  const pass = (waypoint: number, timeS: number): void => {
    if (waypoint === waypoints.at(-1) && timeS === waypointTimes.at(-1)) return;
    waypoints.push(waypoint);
    waypointTimes.push(timeS);
  };
  let startS = 0;
  for (const [index, piece] of pieces.entries()) {
    const endS = startS + durationOf(piece.trajectory);
    if (isFollowed(piece)) {
      const { track, rowTimesS } = piece;
      for (const row of listedRows(track.waypoints)) pass(track.waypoints[row], startS + rowTimesS[row]);
    } else if (piece.kind === "posture-change") {
      const after = pieces[index + 1] as FollowedPiece | undefined;
      const waypoint = after ? after.track.waypoints[0] : waypoints[waypoints.length - 1];
      postureChanges.push(waypoint);
      pass(waypoint, startS);
      pass(waypoint, endS);
    }
    startS = endS;
  }
  // Copies have no spare room.
  return {
    waypoints: waypoints.slice(),
    waypointTimes: waypointTimes.slice(),
    ...(postureChanges.length > 0 && { postureChanges }),
  };
}
