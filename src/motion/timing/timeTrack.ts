import { IkLinkError } from "../../base/errors.js";
import { say, waypoint } from "../../base/notice.js";
import { MIN_DWELL_S } from "../../program/course.js";
import { stepLengthM } from "../../program/stepLength.js";
import { postureOf, type Track, type Workspace } from "../../tracking/problem.js";
import { withRisingProgress } from "../../tracking/risingProgress.js";
import type { MotionLimits, Slowdown, Trajectory } from "../trajectory.js";
import { timeStint, type Stint } from "./stint.js";
import { findSlowdowns } from "./slowdowns.js";
import type { TimingFailure } from "./timingFailure.js";

export type { TimingFailure };

/** How long the arm stands on a path of one pose, which has no duration of its own. */
const MIN_HOLD_S = 0.01;

/** Postures that differ by less than this are the same but for the solver's residue. */
const SAME_POSTURE = 1e-7;

export interface TimedTrack {
  trajectory: Trajectory;
  /** When the trajectory passes each row of the track, within tolerance. */
  rowTimesS: Float64Array;
  slowdowns: Slowdown[];
}

/** Like `tryTimeTrack`, but throws `NO_SAFE_MOTION` where the track cannot be timed. */
export function timeTrack(track: Track, workspace: Workspace, limits: MotionLimits): TimedTrack {
  const timed = tryTimeTrack(track, workspace, limits);
  if (!("failed" in timed)) return timed;
  throw new IkLinkError(
    "NO_SAFE_MOTION",
    say`No safe timed motion was found near ${waypoint(timed.waypoint)}: ${timed.cause}. Try another seed or a wider
      tolerance, or move the path away from obstacles and the edge of the arm's reach.`,
  );
}

/**
 * Turns a track into a trajectory from rest on its first row to rest on its last: never faster than the track's times,
 * and slower only where a limit demands. It is built to keep the limits, the path and the workspace's cell, and
 * a failure is returned where it cannot be.
 */
export function tryTimeTrack(track: Track, workspace: Workspace, limits: MotionLimits): TimedTrack | TimingFailure {
  const { chain } = workspace.kinematics;
  const trajectory: Trajectory = { times: [], positions: [], velocities: [], accelerations: [] };
  const addPoint = (timeS: number, positions: number[], velocities?: number[], accelerations?: number[]): void => {
    trajectory.times.push(Math.round(timeS * 1e9) / 1e9);
    trajectory.positions.push(positions);
    trajectory.velocities.push(velocities ?? positions.map(() => 0));
    trajectory.accelerations.push(accelerations ?? positions.map(() => 0));
  };
  const rowTimesS = new Float64Array(track.timesS.length);
  const rising = withRisingProgress(workspace);
  addPoint(0, postureOf(track, 0));
  for (const [firstRow, lastRow] of stintsOf(track)) {
    const startS = trajectory.times[trajectory.times.length - 1];
    const rows: [number, number] = [firstRow, lastRow];
    const stint = holdStill(track, rows, workspace) ?? timeStint(track, rows, rising, limits);
    if ("failed" in stint) return stint;
    for (const { timeS, state } of stint.points) {
      addPoint(startS + timeS, state.positions, state.velocities, state.accelerations);
    }
    addPoint(startS + stint.durationS, postureOf(track, lastRow));
    for (let row = firstRow + 1; row < lastRow; row++) rowTimesS[row] = startS + stint.rowTimesS[row - firstRow];
    if (lastRow > firstRow) rowTimesS[lastRow] = trajectory.times[trajectory.times.length - 1];
  }
  // A list that has grown has spare room, and a job keeps these by the hundred thousand.
  for (const [key, list] of Object.entries(trajectory))
    Object.assign(trajectory, { [key]: (list as unknown[]).slice() });
  return { trajectory, rowTimesS, slowdowns: findSlowdowns(track, { trajectory, rowTimesS }, chain, limits) };
}

/** Cuts the rows at both ends of every dwell. */
function stintsOf({ poses, timesS }: Track): [firstRow: number, lastRow: number][] {
  const lastRow = timesS.length - 1;
  const stops = new Set([0]);
  for (let row = 0, arrival = 0; row <= lastRow; row++) {
    if (row < lastRow && stepLengthM(poses, row) === 0) continue;
    if (timesS[row] - timesS[arrival] >= MIN_DWELL_S - 1e-9) stops.add(arrival).add(row);
    arrival = row + 1;
  }
  const rows = [...stops.add(lastRow)];
  return lastRow === 0 ? [[0, 0]] : rows.slice(1).map((row, stint) => [rows[stint], row]);
}

/** The stint in which nothing moves, if the rows all have one valid posture. */
function holdStill(
  track: Track,
  [firstRow, lastRow]: [number, number],
  workspace: Workspace,
): Stint | TimingFailure | undefined {
  const { kinematics, checkers } = workspace;
  const { dof } = kinematics;
  const posture = track.positions.subarray(firstRow * dof, (firstRow + 1) * dof);
  for (let at = firstRow * dof; at < (lastRow + 1) * dof; at++) {
    if (Math.abs(track.positions[at] - posture[at % dof]) > SAME_POSTURE) return undefined;
  }
  const rowTimesS = Array.from(track.timesS.subarray(firstRow, lastRow + 1), (timeS) => timeS - track.timesS[firstRow]);
  const holds = rowTimesS.every((_, row) => kinematics.misfit(posture, track.poses, firstRow + row) <= 1);
  if (!holds || checkers?.working.contactAt(posture, 0)) {
    return { failed: true, waypoint: track.waypoints[firstRow], cause: "the arm cannot stand safely there" };
  }
  return { points: [], durationS: Math.max(MIN_HOLD_S, rowTimesS[lastRow - firstRow]), rowTimesS };
}
