// Timing turns a track, which has a posture and a wanted time for each row, into a trajectory that a controller can run.
//
// This file cuts the track into "moves" at the places where the arm must stop, and joins their results. `timeMove.ts`
// explains how one move is timed.
import type { Checkpoint } from "../../base/progress.js";
import { MIN_DWELL_S } from "../../program/course.js";
import { stepLengthM } from "../../program/stepLength.js";
import { numbersOf } from "../../tracking/postures.js";
import { lastPosture, postureOf, sliceTrack, type Track } from "../../tracking/problem.js";
import type { TimedState } from "../motionKernel.js";
import type { MotionLimits, Slowdown, Trajectory } from "../trajectory.js";
import type { TimedMove } from "./attempt.js";
import { findSlowdowns } from "./slowdowns.js";
import { timeMove, type TimingFailure } from "./timeMove.js";
import { checkersOn } from "../../tracking/checkersOn.js";
import type { TimingWorkspace } from "./workspace.js";

export type { TimingFailure };

/** The arm stands this long on a path of one pose, because a trajectory's times must rise. */
const MIN_STANDSTILL_S = 0.01;

/** The joints take this long to creep in a long dwell. A slower motion would drown in rounding errors, and need many points. */
const MAX_CREEP_S = 1000;

/** Joint positions that differ by less than this are the same, but for the residue of the inverse kinematics. */
const SAME_POSITION = 1e-7;

export interface TimedTrack {
  trajectory: Trajectory;
  /** When the trajectory passes each row of the track, within the tolerance. */
  rowTimesS: Float64Array;
  slowdowns: Slowdown[];
}

/**
 * Times a track from rest on its first row to rest on its last. The result is never faster than the track's times, and is
 * slower only where a limit demands it. It keeps the limits, stays within the tolerance of the path, and is free of
 * collision. If no such trajectory is found, a failure is returned.
 */
export function timeTrack(track: Track, workspace: TimingWorkspace, limits: MotionLimits): TimedTrack | TimingFailure {
  const { kinematics, checkers } = workspace;
  const rowCount = track.timesS.length;
  const points = [restingPoint(0, postureOf(track, 0))];
  const rowTimesS = new Float64Array(rowCount);
  let shareDone = 0;
  let startS = 0;
  for (const [firstRow, lastRow] of movesOf(track)) {
    const rows = lastRow - firstRow === rowCount - 1 ? track : sliceTrack(track, firstRow, lastRow);
    // A move that is timed again must not make the progress fall back.
    const checkpoint: Checkpoint = (stage, share) => {
      shareDone = Math.max(shareDone, (firstRow + share * (lastRow - firstRow)) / rowCount);
      workspace.checkpoint(stage, shareDone);
    };
    const ofMove = { kinematics, checkers, checkpoint };
    const move = hasOnePosture(rows) ? standStill(rows, workspace) : timeMoveOrDwell(rows, ofMove, limits);
    if ("failed" in move) return move;

    const endS = inWholeNanoseconds(startS + move.durationS);
    for (const { timeS, state } of move.innerPoints) points.push({ timeS: inWholeNanoseconds(startS + timeS), state });
    points.push(restingPoint(endS, postureOf(track, lastRow)));
    for (let row = firstRow + 1; row < lastRow; row++) rowTimesS[row] = startS + move.rowTimesS[row - firstRow];
    if (lastRow > firstRow) rowTimesS[lastRow] = endS;
    startS = endS;
  }
  const trajectory = trajectoryThrough(points);
  const slowdowns = findSlowdowns(track, { trajectory, rowTimesS }, kinematics.chain, limits);
  return { trajectory, rowTimesS, slowdowns };
}

/** Cuts the track at both ends of every dwell, so that a dwell is a move of its own. Adjacent moves share a row. */
function movesOf({ poses, timesS }: Track): [firstRow: number, lastRow: number][] {
  const lastRow = timesS.length - 1;
  if (lastRow === 0) return [[0, 0]];
  const stops = new Set([0]);
  let arrivalRow = 0;
  for (let row = 0; row <= lastRow; row++) {
    const staysOnPose = row < lastRow && stepLengthM(poses, row) === 0;
    if (staysOnPose) continue;
    const isDwell = timesS[row] - timesS[arrivalRow] >= MIN_DWELL_S - 1e-9;
    if (isDwell) stops.add(arrivalRow).add(row);
    arrivalRow = row + 1;
  }
  const rows = [...stops.add(lastRow)];
  return rows.slice(1).map((row, previous) => [rows[previous], row]);
}

/** In a long dwell, joints that have to creep do so at its start, and then stand. */
function timeMoveOrDwell(rows: Track, workspace: TimingWorkspace, limits: MotionLimits): TimedMove | TimingFailure {
  const rowTimesS = rows.timesS.map((timeS) => timeS - rows.timesS[0]);
  const durationS = rowTimesS[rowTimesS.length - 1];
  const isLongDwell =
    durationS > 2 * MAX_CREEP_S && rowTimesS.subarray(1).every((_, row) => stepLengthM(rows.poses, row) === 0);
  if (!isLongDwell) return timeMove(rows, workspace, limits);
  const timesS = rowTimesS.map((timeS) => (timeS * MAX_CREEP_S) / durationS);
  const creep = timeMove({ ...rows, timesS }, workspace, limits);
  if ("failed" in creep || creep.durationS + MIN_STANDSTILL_S > durationS) return creep;
  const innerPoints = [...creep.innerPoints, restingPoint(creep.durationS, lastPosture(rows))];
  return { innerPoints, durationS, rowTimesS };
}

function hasOnePosture({ positions, timesS }: Track): boolean {
  const dof = positions.length / timesS.length;
  return positions.every((position, at) => Math.abs(position - positions[at % dof]) <= SAME_POSITION);
}

/** The move in which the arm stands in the first row's posture for as long as the rows last. */
function standStill(rows: Track, { kinematics, checkers }: TimingWorkspace): TimedMove | TimingFailure {
  const posture = rows.positions.subarray(0, kinematics.dof);
  const rowTimesS = rows.timesS.map((timeS) => timeS - rows.timesS[0]);
  const holdsEveryPose = rowTimesS.every((_, row) => kinematics.misfit(posture, rows.poses, row) <= 1);
  if (!holdsEveryPose || checkersOn(checkers, rows, 0)?.working.contactAt(posture, 0)) {
    return { failed: true, waypoint: rows.waypoints[0], cause: "the arm cannot stand safely there" };
  }
  return { innerPoints: [], durationS: Math.max(MIN_STANDSTILL_S, rowTimesS[rowTimesS.length - 1]), rowTimesS };
}

/** Its zeros are in the same kind of array as every other point's numbers, which keeps the code that reads them all fast. */
function restingPoint(timeS: number, positions: number[]): TimedState {
  const zeros = new Float64Array(positions.length);
  const velocities = numbersOf(zeros, 0, zeros.length);
  const accelerations = velocities.slice();
  return { timeS, state: { positions, velocities, accelerations } };
}

/** ROS messages carry times in whole nanoseconds, and the motion that is checked must be the one that is sent. */
function inWholeNanoseconds(timeS: number): number {
  return Math.round(timeS * 1e9) / 1e9;
}

function trajectoryThrough(points: readonly TimedState[]): Trajectory {
  return {
    times: points.map(({ timeS }) => timeS),
    positions: points.map(({ state }) => state.positions),
    velocities: points.map(({ state }) => state.velocities),
    accelerations: points.map(({ state }) => state.accelerations),
  };
}
