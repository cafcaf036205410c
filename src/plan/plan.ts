import type { Cause } from "../base/errors.js";
import type { Slowdown, Trajectory } from "../motion/trajectory.js";

export const PLAN_FORMAT = "iklink-plan/1";

/** One unbroken motion along the path. Waypoints are numbered as in the input; a fraction lies inside a step. */
export interface Segment {
  firstWaypoint: number;
  lastWaypoint: number;
  /** A posture for each input waypoint, and for an end that lies inside a step. */
  waypointPositions: number[][];
  /** When the trajectory passes each row of `waypointPositions`. */
  waypointTimes: number[];
  trajectory: Trajectory;
  slowdowns: Slowdown[];
}

/** A motion away from the path: retract, free joint motion, approach. */
export interface Transition {
  /** A `lead-in` goes from the arm's position to the first segment. */
  kind: "reconfiguration" | "travel" | "lead-in";
  planner: string;
  trajectory: Trajectory;
  /** The distances really used, which are shorter than asked where there is no room. */
  retractM: number;
  approachM: number;
  /** For a reconfiguration, what stops the segment before it, and at which waypoint it would have stopped. */
  forcedBy?: { waypoint: number; cause: Cause; message: string };
}

/** The highest share of each of a joint's limits that the plan uses, from 0 to 1. */
export interface LimitUse {
  joint: string;
  /** Distance from the middle of the range, as a share of half of it. 0 for a continuous joint. */
  position: number;
  velocity: number;
  acceleration: number;
}

export interface PlanSummary {
  /** All segments and transitions, and the lead-in. */
  cycleSeconds: number;
  reconfiguringSeconds: number;
  /** The sum of the Euclidean joint steps between waypoints. */
  jointTravel: number;
  /** The largest errors at the waypoints, leaving out fully free axes. */
  positionErrorM: number;
  rotationErrorRad: number;
  /** The largest error on each tool axis: x, y, z in metres, then about x, y, z in radians. */
  axisErrors: number[];
  limitUse: LimitUse[];
}

/** A complete program for the arm. Transition k joins segment k to segment k + 1. */
export interface Plan {
  format: typeof PLAN_FORMAT;
  baseLink: string;
  tipLink: string;
  /** From base to tip: the order of every posture in the plan. */
  jointNames: string[];
  /** Joints outside the plan that it assumes to stand at a value other than zero. */
  heldJoints: Record<string, number>;
  reconfigurations: number;
  /** True only where it is proved that no plan has fewer reconfigurations. */
  minimal: boolean;
  collisionsChecked: boolean;
  leadIn?: Transition;
  segments: Segment[];
  transitions: Transition[];
  summary: PlanSummary;
  warnings: string[];
  /** Wall time of the computation: the only part that differs between two runs of one request. */
  stats: { trackingSeconds: number; totalSeconds: number };
}
