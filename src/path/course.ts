import { POSE_SIZE, interpolatePose } from "../base/pose.js";

/** An unbroken run of tool poses in the base frame, in the order they are run and dense enough to search. */
export interface Course {
  /** Packed poses, one for each row. */
  poses: Float64Array;
  /** Each row's index in the input path: whole for an input waypoint, fractional for a row put in between. */
  waypoints: Float64Array;
  /** Each row's time, never falling, from the path's own times or the tool speed. Only differences count. */
  timesS: Float64Array;
  /** The step to each row must fit the joints' speed limits in its time. Otherwise the arm may slow down. */
  keepsTime: boolean;
}

/** The straight distance from a row's position to another's. */
export function distanceM(poses: ArrayLike<number>, fromRow: number, toRow: number): number {
  const from = fromRow * POSE_SIZE;
  const to = toRow * POSE_SIZE;
  const x = poses[to] - poses[from];
  const y = poses[to + 1] - poses[from + 1];
  const z = poses[to + 2] - poses[from + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** The angle of the shortest turn from a row's orientation to another's. */
export function turnRad(poses: ArrayLike<number>, fromRow: number, toRow: number): number {
  let cosine = 0;
  for (let i = 3; i < POSE_SIZE; i++) cosine += poses[fromRow * POSE_SIZE + i] * poses[toRow * POSE_SIZE + i];
  return 2 * Math.acos(Math.min(1, Math.abs(cosine)));
}

/** The course through the given rows of another. A fraction lies inside a step. */
export function resample(course: Course, rows: ArrayLike<number>): Course {
  const poses = new Float64Array(rows.length * POSE_SIZE);
  const waypoints = new Float64Array(rows.length);
  const timesS = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const row = Math.floor(rows[i]);
    const fraction = rows[i] - row;
    const next = fraction === 0 ? row : row + 1;
    interpolatePose(course.poses, row, fraction, poses, i);
    waypoints[i] = course.waypoints[row] + fraction * (course.waypoints[next] - course.waypoints[row]);
    timesS[i] = course.timesS[row] + fraction * (course.timesS[next] - course.timesS[row]);
  }
  return { poses, waypoints, timesS, keepsTime: course.keepsTime };
}
