// Finds where on the path the tool is at each point of a plan, since what it may touch depends on that.
import { intervalAt } from "../../base/intervals.js";
import { dot, offsetBetween, transformPoint } from "../../base/pose.js";
import type { PathMove } from "./coverage.js";
import { planSpanOf, type Move } from "./moves.js";
import type { RequiredPath } from "./requiredPath.js";
import type { Subject } from "./subject.js";

export class PlaceOnPath {
  /** Each listed waypoint of the plan, and its time on the plan's clock. */
  readonly #waypoints: number[] = [];
  readonly #timesS: number[] = [];
  /** The last place that was found. The next question is mostly about the motion from there. */
  #last: { move?: Move; point: number; waypoint: number } = { point: 0, waypoint: 0 };

  /** A plan that does not fit the path has no moves along it. It is then checked as if it stood at the path's start. */
  constructor(
    private readonly subject: Subject,
    required?: RequiredPath,
    pathMoves: readonly PathMove[] = [],
  ) {
    for (const { move, rows, timesS } of pathMoves) {
      rows.forEach((row, index) => {
        this.#waypoints.push(required?.waypointAt(row) ?? 0);
        this.#timesS.push(move.phase.startS + timesS[index]);
      });
    }
  }

  /** The waypoints, with their fractions, between which the tool moves from one point of a move to the next. */
  between(move: Move, point: number): { first: number; last: number } {
    const { move: lastMove, point: lastPoint, waypoint } = this.#last;
    const from = move === lastMove && point === lastPoint ? waypoint : this.#waypointAt(move, point);
    const to = this.#waypointAt(move, point + 1);
    this.#last = { move, point: point + 1, waypoint: to };
    return { first: Math.min(from, to), last: Math.max(from, to) };
  }

  #waypointAt(move: Move, point: number): number {
    const { kinematics, path, baseFromPath } = this.subject;
    const { trajectory, startS } = move.phase;
    const isOnPath = move.kind === "stroke" || move.kind === "rapid";
    const timeS = isOnPath ? startS + trajectory.times[point] : planSpanOf(move)[1];
    const step = intervalAt(this.#timesS, timeS);
    const from = this.#waypoints[step] ?? 0;
    const to = this.#waypoints[step + 1] ?? from;
    if (timeS >= this.#timesS[step + 1]) return to;
    if (!isOnPath || from === to || Math.abs(to - from) > 1) return from;

    // The tool speeds up and slows down, so its place in a step is found from its position and not from the time.
    const whole = Math.floor(Math.min(from, to));
    const start = transformPoint(baseFromPath, path.waypoints[whole].positionM);
    const stepM = offsetBetween(start, transformPoint(baseFromPath, path.waypoints[whole + 1].positionM));
    const toolM = offsetBetween(start, kinematics.toolPoint(trajectory.positions[point]));
    const isTurnOnly = dot(stepM, stepM) < kinematics.tolerance.positionM ** 2;
    if (isTurnOnly)
      return from + ((to - from) * (timeS - this.#timesS[step])) / (this.#timesS[step + 1] - this.#timesS[step]);
    return whole + Math.min(1, Math.max(0, dot(toolM, stepM) / dot(stepM, stepM)));
  }
}
