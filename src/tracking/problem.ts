import type { Checkpoint } from "../base/progress.js";
import type { Cell } from "../collision/checker.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import type { Course } from "../path/course.js";

/** The arm and its surroundings, as every stage from tracking onwards sees them. */
export interface Workspace {
  /** Holds the chain and the tolerance. */
  kinematics: Kinematics;
  /** Absent when collisions are ignored. */
  cell?: Cell;
  seed: number;
  checkpoint: Checkpoint;
}

/**
 * One continuous motion of the arm: a stretch of a course, with a posture for each row. A search puts in rows where the
 * joints move far, so no joint turns more than about 0.15 rad from one row to the next. Continuous joints are unwound.
 */
export interface Track extends Course {
  /** Packed postures, one for each row. */
  positions: Float64Array;
}

export function postureOf({ positions, timesS }: Track, row: number): number[] {
  const dof = positions.length / timesS.length;
  return Array.from(positions.subarray(row * dof, (row + 1) * dof));
}

export function lastPosture(track: Track): number[] {
  return postureOf(track, track.timesS.length - 1);
}
