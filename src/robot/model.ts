import type { Pose, Vector3 } from "../base/pose.js";

/** A solid in its own frame: centred on the origin, cylinders along z. */
export type Shape =
  | { kind: "box"; sizeM: Vector3 }
  | { kind: "sphere"; radiusM: number }
  | { kind: "cylinder"; radiusM: number; lengthM: number }
  | { kind: "mesh"; verticesM: ArrayLike<number>; triangles: ArrayLike<number> };

/** A mesh that a URDF names. `filename` is its text there, such as `package://arm/base.stl`. */
export interface MeshReference {
  kind: "mesh-file";
  filename: string;
  scale: Vector3;
}

export interface LinkShape {
  linkFromShape: Pose;
  shape: Shape | MeshReference;
}

export interface Inertial {
  massKg: number;
  linkFromCentre: Pose;
  /** The inertia tensor about the centre of mass, in the axes of that frame, by rows. */
  tensorKgM2: number[];
}

export interface Link {
  name: string;
  collision: LinkShape[];
  visual: LinkShape[];
  /** Why `collision` is incomplete, as a whole message. Collision checking must refuse such a link. */
  collisionFault?: string;
  inertial?: Inertial;
  /** Why `inertial` is absent although the link has one, as a whole message. It matters only with a payload. */
  inertialFault?: string;
}

/** Radians for turning joints, metres for sliding ones. */
export interface JointLimits {
  /** -Infinity and Infinity for a continuous joint. */
  lower: number;
  upper: number;
  /** Absent where neither the URDF nor the joint limits file states one. */
  maxVelocity?: number;
  maxAcceleration?: number;
  /** Positive. */
  maxDeceleration?: number;
  maxJerk?: number;
}

/** What URDF and `joint_limits.yaml` call each limit on a derivative. */
export const RATE_NAMES = {
  maxVelocity: "velocity",
  maxAcceleration: "acceleration",
  maxDeceleration: "deceleration",
  maxJerk: "jerk",
} as const;

export type Rate = keyof typeof RATE_NAMES;

export const RATES = Object.keys(RATE_NAMES) as Rate[];

export interface Joint extends JointLimits {
  name: string;
  /** Floating and planar joints are held at zero, and may not lie on the chain. */
  type: "fixed" | "revolute" | "continuous" | "prismatic" | "floating" | "planar";
  parent: string;
  child: string;
  parentFromJoint: Pose;
  /** A unit vector in the joint's frame. */
  axis: Vector3;
  /** This joint's value is `multiplier` times that of `joint`, which mimics no other, plus `offset`. */
  mimic?: { joint: string; multiplier: number; offset: number };
  /** What is wrong with its axis or its limits, as a whole message. It matters only once the joint is to move. */
  fault?: string;
  /** In N m, or N for a sliding joint. Absent where none is stated. */
  maxEffort?: number;
  /**
   * The joint limits file states `maxEffort`, so the user wants it kept. A URDF must state one, which is often only a
   * placeholder.
   */
  isEffortAsked?: boolean;
  /** Why `maxEffort` could not be read, as a whole message. It matters only with a payload. */
  effortFault?: string;
  /**
   * Warnings about its limits, which are shown only if the plan moves it. Each continues the words "For this joint, ".
   */
  remarks?: string[];
}

/** What an SRDF adds to a URDF. */
export interface Semantics {
  /** Each group's moving joints, with the ends of its chain where it has just one. */
  groups: { name: string; joints: string[]; baseLink?: string; tipLink?: string }[];
  states?: { name: string; positions: [joint: string, value: number][] }[];
  /** Link pairs that are never checked against each other. */
  exemptPairs: [string, string][];
}

/** A validated robot, as plain data. */
export interface RobotModel {
  name: string;
  rootLink: string;
  links: Link[];
  /** Each joint stands after the one that carries its parent link. */
  joints: Joint[];
  semantics?: Semantics;
  /** The lower of the joint limits file's two default scaling factors, where that is below 1. */
  defaultScaling?: number;
  /** What was assumed or left out in reading it, apart from the remarks on each joint. */
  warnings?: string[];
}

export type MeshShape = Extract<Shape, { kind: "mesh" }>;
