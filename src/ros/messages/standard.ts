// ROS's own messages as plain objects, and their conversion to the planner's types.
import type { Pose } from "../../base/pose.js";
import type { Trajectory } from "../../motion/trajectory.js";

/** A `builtin_interfaces` Time or Duration. */
export interface TimeMessage {
  sec: number;
  nanosec: number;
}

export interface HeaderMessage {
  stamp: TimeMessage;
  frame_id: string;
}

export interface PoseMessage {
  position: { x: number; y: number; z: number };
  orientation: { x: number; y: number; z: number; w: number };
}

export interface PathMessage {
  header: HeaderMessage;
  poses: { header: HeaderMessage; pose: PoseMessage }[];
}

export interface JointStateMessage {
  header?: HeaderMessage;
  name: string[];
  position: number[];
}

export interface TrajectoryPointMessage {
  positions: number[];
  velocities: number[];
  accelerations: number[];
  time_from_start: TimeMessage;
}

export interface JointTrajectoryMessage {
  joint_names: string[];
  points: TrajectoryPointMessage[];
}

/** One division gives the same double as the time written in decimals. */
export const toSeconds = ({ sec, nanosec }: TimeMessage): number => (sec * 1e9 + nanosec) / 1e9;

export function toTimeMessage(seconds: number): TimeMessage {
  const sec = Math.floor(seconds);
  const nanosec = Math.round((seconds - sec) * 1e9);
  return nanosec === 1e9 ? { sec: sec + 1, nanosec: 0 } : { sec, nanosec };
}

export function toPose({ position, orientation: { x, y, z, w } }: PoseMessage): Pose {
  return { positionM: [position.x, position.y, position.z], orientation: [x, y, z, w] };
}

export function toPoseMessage({ positionM, orientation: [x, y, z, w] }: Pose): PoseMessage {
  return { position: { x: positionM[0], y: positionM[1], z: positionM[2] }, orientation: { x, y, z, w } };
}

/** The message has no stamp, which a controller takes as "start now". It shares the trajectory's rows. */
export function toTrajectoryMessage(trajectory: Trajectory, jointNames: string[]): JointTrajectoryMessage {
  return {
    joint_names: jointNames,
    points: trajectory.times.map((timeS, row) => ({
      positions: trajectory.positions[row],
      velocities: trajectory.velocities[row],
      accelerations: trajectory.accelerations[row],
      time_from_start: toTimeMessage(timeS),
    })),
  };
}

export function toTrajectory({ points }: JointTrajectoryMessage): Trajectory {
  return {
    times: points.map((point) => toSeconds(point.time_from_start)),
    positions: points.map((point) => point.positions),
    velocities: points.map((point) => point.velocities),
    accelerations: points.map((point) => point.accelerations),
  };
}

export function toJointStateMessage(values: Record<string, number>): JointStateMessage {
  return { name: Object.keys(values), position: Object.values(values) };
}

export function toJointValues({ name, position }: JointStateMessage): Record<string, number> {
  return Object.fromEntries(name.map((joint, index) => [joint, position[index]]));
}
