/**
 * A joint motion from rest to rest, for a controller that interpolates quintics between the points.
 * Rows follow the plan's `jointNames`.
 */
export interface Trajectory {
  /** Seconds from 0, rising strictly, also when rounded to nanoseconds. */
  times: number[];
  positions: number[][];
  velocities: number[][];
  accelerations: number[][];
}

/** What timing must respect, per joint. All values are finite and positive. */
export interface MotionLimits {
  maxVelocity: readonly number[];
  maxAcceleration: readonly number[];
}

/** A stretch that runs slower than the path asks, because of a limit. */
export interface Slowdown {
  firstWaypoint: number;
  lastWaypoint: number;
  addedSeconds: number;
  joint: string;
  limit: "velocity" | "acceleration";
}
