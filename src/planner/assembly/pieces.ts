// A plan in the making is a list of pieces. Each piece is a timed motion from rest to rest. All waypoints in a piece
// have the input's numbers.
import type { TimedTrack } from "../../motion/timing/timeTrack.js";
import { slowed } from "../../motion/trajectory.js";
import type { PlannedTransition } from "../../motion/transitions/planTransition.js";
import type { Transition } from "../../plan/plan.js";
import type { Events } from "../../program/eventSequence.js";
import type { Visit } from "../../program/visits.js";
import type { Track } from "../../tracking/problem.js";

interface TimedRows extends TimedTrack {
  /** A long job has pieces by the hundred thousand, so each makes the view of its rows only when that is asked for. */
  track(): Track;
}

/** The tool does a stroke, or the part of one that lies between two reconfigurations. It becomes a segment. */
export interface StrokePiece extends TimedRows {
  kind: "stroke";
  visit: Visit;
  /** The segment's ends, numbered as the plan format has them. */
  firstWaypoint: number;
  lastWaypoint: number;
  startUpSeconds?: number;
}

/** The tool follows the rapids between two strokes. */
export interface RapidPiece extends TimedRows {
  kind: "rapid";
}

/** A `posture-change` leaves a rapid and comes back to it, as a `reconfiguration` does with a stroke. */
export type TransitionKind = Transition["kind"] | "posture-change" | "lead-out";

/** The tool leaves the path, or comes from elsewhere: a retract, a free motion and an approach. */
export interface OffPathPiece extends PlannedTransition, Pick<Transition, "forcedBy" | "newPosture"> {
  kind: TransitionKind;
  /** The events of the waypoints that this travel leaves out. */
  skippedEvents?: Events;
}

export type OnPathPiece = StrokePiece | RapidPiece;
export type Piece = OnPathPiece | OffPathPiece;

export function isOnPath(piece: Piece): piece is OnPathPiece {
  return piece.kind === "stroke" || piece.kind === "rapid";
}

/** The same motion at a share of its speed. */
export function atSpeedScale(piece: Piece, scale: number): Piece {
  if (scale === 1) return piece;
  const trajectory = slowed(piece.trajectory, scale);
  if (!isOnPath(piece)) return { ...piece, trajectory };
  return {
    ...piece,
    trajectory,
    rowTimesS: piece.rowTimesS.map((timeS) => timeS / scale),
    slowdowns: piece.slowdowns.map((slowdown) => ({ ...slowdown, addedSeconds: slowdown.addedSeconds / scale })),
  };
}
