// Checks that the strokes and rapids which a plan lists do the whole required path, each part once and in order. Whether the
// tool really is where the plan says is the business of `following.ts`.
import { SAME_TIME_S, followsPath, spanOf, type Move } from "./moves.js";
import { SAME_WAYPOINT, Step, type RequiredPath } from "./requiredPath.js";
import type { Subject } from "./subject.js";

/** A move along the required path, with the places at which the plan says when the tool is there. */
export interface PathMove {
  move: Move;
  /** The rows of the move's two ends, and of the waypoints between them. A move that stays in one place has one row. */
  rows: number[];
  /** When the tool is on each of `rows`, on the clock of the move's own trajectory. */
  timesS: readonly number[];
}

/** What a plan says of a stroke or a rapid. */
interface Listing {
  firstWaypoint: number;
  lastWaypoint: number;
  /** Absent in plans of the first release. */
  waypoints?: readonly number[];
  timesS: readonly number[];
}

/** The moves along the path, in order. At the first fault it reports it and gives none, because all that follows would be misread. */
export function checkCoverage(
  subject: Subject,
  moves: readonly Move[],
  required: RequiredPath,
): PathMove[] | undefined {
  const pathMoves: PathMove[] = [];
  /** The row up to which the required path is done. */
  let reached: number | undefined;
  for (const move of moves.filter(followsPath)) {
    subject.checkpoint();
    const pathMove = readPathMove(move, required, reached);
    if ("cause" in pathMove) {
      const waypoint = pathMove.waypoint ?? required.waypointAt(rowAfter(reached, required));
      subject.findings.inPhase("coverage", move.phase, spanOf(move)[0], pathMove.cause, waypoint);
      return undefined;
    }
    pathMoves.push(pathMove);
    pathMove.rows.forEach((row, index) => {
      subject.findings.notePassing(required.waypointAt(row), move.phase.startS + pathMove.timesS[index]);
    });
    reached = pathMove.rows[pathMove.rows.length - 1];
  }
  if (reached === required.rows - 1) return pathMoves;
  const last = moves[moves.length - 1];
  const [end, wanted] = [reached ?? 0, required.rows - 1].map((row) => required.waypointAt(row));
  const cause = `the plan ends at waypoint ${shown(end)}, but the path goes on to waypoint ${wanted}`;
  subject.findings.inPhase(
    "coverage",
    last.phase,
    spanOf(last)[1],
    cause,
    required.waypointAt(rowAfter(reached, required)),
  );
  return undefined;
}

/** The row on which the next move along the path must begin: the one that was reached, or the next after free travel. */
function rowAfter(reached: number | undefined, required: RequiredPath): number {
  if (reached === undefined) return 0;
  const isAtFreeTravel = reached + 1 < required.rows && required.steps[reached + 1] === Step.FREE;
  return isAtFreeTravel ? reached + 1 : reached;
}

/** What is listed for a move that comes after the row `reached`, or what is wrong with it. */
function readPathMove(
  move: Move,
  required: RequiredPath,
  reached: number | undefined,
): PathMove | { cause: string; waypoint?: number } {
  const listing = listingOf(move);
  if (!listing) return { cause: "a rapid lists no waypoints" };
  const { firstWaypoint, lastWaypoint, waypoints, timesS } = listing;
  const [firstRow, lastRow] = [required.rowOf(firstWaypoint), required.rowOf(lastWaypoint)];
  const nextRow = rowAfter(reached, required);
  if (firstRow === undefined || (firstRow !== nextRow && firstRow !== reached)) {
    const wanted = shown(required.waypointAt(nextRow));
    return { cause: `the ${move.kind} begins at waypoint ${shown(firstWaypoint)}, but waypoint ${wanted} is next` };
  }
  if (lastRow === undefined || lastRow < firstRow) {
    return { cause: `the ${move.kind} ends at waypoint ${shown(lastWaypoint)}, which is not ahead of it on the path` };
  }

  const rows = [firstRow];
  const ownStep = move.kind === "rapid" ? Step.RAPID : Step.FEED;
  for (let row = Math.floor(firstRow) + 1; lastRow > firstRow && row <= Math.ceil(lastRow); row++) {
    if (required.steps[row] !== ownStep) {
      const way = ["a feed move", "a rapid", "free travel"][required.steps[row]];
      const waypoint = Math.ceil(required.waypointAt(row));
      return { cause: `the ${move.kind} goes on to waypoint ${waypoint}, but the path has ${way} there`, waypoint };
    }
    if (row >= lastRow) rows.push(lastRow);
    else if (required.isWaypoint(row)) rows.push(row);
  }

  const isListed = (waypoint: number, index: number): boolean =>
    Math.abs(waypoint - required.waypointAt(rows[index])) <= SAME_WAYPOINT;
  if (
    timesS.length !== rows.length ||
    (waypoints && (waypoints.length !== rows.length || !waypoints.every(isListed)))
  ) {
    return {
      cause: `the ${move.kind} does not list each waypoint from ${shown(firstWaypoint)} to ${shown(lastWaypoint)} once`,
    };
  }
  const [startS, endS] = spanOf(move);
  const isInOrder = timesS.every((timeS, index) => index === 0 || timeS >= timesS[index - 1] - SAME_TIME_S);
  const lastS = rows.length > 1 ? timesS[timesS.length - 1] : endS;
  if (!(isInOrder && Math.abs(timesS[0] - startS) <= SAME_TIME_S && Math.abs(lastS - endS) <= SAME_TIME_S)) {
    return { cause: `the times of the ${move.kind}'s waypoints do not rise from its start to its end` };
  }
  return { move, rows, timesS };
}

function listingOf(move: Move): Listing | undefined {
  const { segment, transition } = move.phase;
  if (segment) {
    const { firstWaypoint, lastWaypoint, waypoints, waypointTimes: timesS } = segment;
    return { firstWaypoint, lastWaypoint, waypoints, timesS };
  }
  // A transition has one list for all of its rapids.
  const [startS, endS] = spanOf(move);
  const waypoints: number[] = [];
  const timesS: number[] = [];
  transition.waypointTimes?.forEach((timeS, index) => {
    const waypoint = transition.waypoints?.[index] ?? NaN;
    if (timeS < startS - SAME_TIME_S || timeS > endS + SAME_TIME_S || waypoint === waypoints.at(-1)) return;
    waypoints.push(waypoint);
    timesS.push(timeS);
  });
  if (waypoints.length === 0) return undefined;
  return { firstWaypoint: waypoints[0], lastWaypoint: waypoints[waypoints.length - 1], waypoints, timesS };
}

const shown = (waypoint: number): number => Number(waypoint.toFixed(3));
