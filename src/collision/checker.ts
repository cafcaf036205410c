// The interface through which the rest of the planner asks about collisions.
import type { Text } from "../base/notice.js";

/** The names of two links or scene objects that are too close. */
export type Contact = [string, string];

/** The names that a contact gives to the tool's line and to the material of a print. */
export const TOOL_LINE = "the tool's line";
export const DEPOSIT = "what has been printed";

/**
 * The margin that searches keep beyond the padding, so that timing may round their motion without causing a collision.
 * Callers always pass this value, whatever the option `clearanceM` says. A checker scales every margin that it is given,
 * so that this one becomes the option's value.
 */
export const SEARCH_MARGIN_M = 0.003;

/** A checker may call two bodies too close when they are up to this much farther apart than it was asked to keep them. */
export const CHECK_SLACK_M = 0.001;

/**
 * Collision queries on postures of one chain. Two bodies are too close if their distance is less than the padding plus
 * `marginM`. No query ever misses such a pair, and none reports a pair that is `CHECK_SLACK_M` farther apart than that.
 *
 * Each pair of bodies multiplies `marginM` by a fixed factor. That applies the option `clearanceM`, and gives a smaller
 * margin to links that are close by design.
 */
export interface CollisionChecker {
  contactAt(posture: ArrayLike<number>, marginM: number): Contact | undefined;

  /** Checks every posture on the straight joint motion between the two, ends included, however far apart they are. */
  contactBetween(from: ArrayLike<number>, to: ArrayLike<number>, marginM: number): Contact | undefined;

  /** `contactAt` for `count` postures that lie one after another. It sets `free[i]` to 1 if posture i is free, or to 0. */
  screen(postures: Float32Array, count: number, marginM: number, free: Uint8Array): void;

  /**
   * Estimates the largest margin at which the posture is free, up to `capM`. The estimate is continuous in the posture,
   * so smoothing uses it to steer away from obstacles. It does not prove a posture free. Where the tool's line grazes
   * a surface, that distance is left out. No posture could increase it, and it would hide all the other distances.
   */
  clearanceM(posture: ArrayLike<number>, capM: number): number;

  /**
   * For each joint, the most margin that a radian or a metre of its motion can use up, for any two checked bodies. So if
   * a posture is free with the margin `motionBoundsM[j] * d`, it stays free when joint j moves by up to d.
   */
  readonly motionBoundsM: readonly number[];
}

/** Two bodies that are too close, but do not touch. */
export interface NearMiss {
  bodies: Contact;
  distanceM: number;
  /** The distance less the padding. It is negative inside the padding. */
  beyondPaddingM: number;
}

/**
 * Tells how close the bodies come on a motion that a checker has refused, for the error message. Each query covers a
 * straight joint motion. To ask about one posture, pass it as both ends.
 */
export interface ProximityQueries {
  /** The clearance that the searches keep beyond the padding. */
  clearanceM: number;
  /** Two bodies that touch, without any padding or margin. */
  touches(from: ArrayLike<number>, to: ArrayLike<number>): Contact | undefined;
  /** For a motion on which nothing touches: of the pairs that break `marginM`, the one least far beyond its padding. */
  nearMiss(from: ArrayLike<number>, to: ArrayLike<number>, marginM: number): NearMiss | undefined;
}

/** A stretch of the path, in the input's waypoint numbers. */
export interface Stretch {
  first: number;
  last: number;
  inRapid: boolean;
  /** Allow only what is allowed on all of it. Otherwise, what any part of it needs is allowed. */
  throughout?: boolean;
  /** The motion leaves the path there or comes back to it, and does no work. */
  offPath?: boolean;
}

/** What the tool comes into contact with on a path. */
export interface PathContacts {
  /** The names of all that the tool may touch as its work. */
  work: string[];
  /** The path lays down material, which is checked. */
  prints: boolean;
  /** What may be touched depends on what has been done before, so the path must run in its own order. */
  dependsOnOrder: boolean;
  /** The names of the tool's line and of the bodies that reach to its point. */
  workingEnd: string[];
}

/** The distance that free motion keeps from the scene and the work where the option `travelClearanceM` gives none. */
export const PREFERRED_TRAVEL_CLEARANCE_M = 0.02;

/** The wider distance that free motion keeps from the scene and the work. It does not apply between the robot's links. */
export interface TravelClearance {
  clearanceM: number;
  /** No free motion may come nearer. Otherwise it may, if it goes slowly. */
  isBinding: boolean;
  /** Finds a contact wherever the clearance is not kept. It is made on the first call, as many plans have no free motion. */
  checker(): CollisionChecker;
}

/** The checkers for one robot in one scene. `contactRule.ts` says what each allows. */
export interface Checkers {
  /** For tracking, retracting and approaching. */
  working: CollisionChecker;
  /** For free motion, in which nothing may touch. */
  moving: CollisionChecker;
  /** Absent where the robot has only itself to avoid. */
  travel?: TravelClearance;
  /** Measures the same pairs of bodies that `working` checks. */
  proximity?: ProximityQueries;
  /**
   * Present if the checkers differ along the path, because of rapids, a print or a bound on slope. The three above are then those of a feed
   * move before anything is printed. `tracking/checkersOn.ts` calls this for a place on a course.
   */
  along?(stretch: Stretch): Checkers;
  contacts?: PathContacts;
  /** These say what is left unchecked because of an assumption. */
  warnings?: Text[];
}
