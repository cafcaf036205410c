import { noticeOf, type Notice, type Place, type Remedy, type Text } from "./notice.js";

/** One row for each way a request can fail: its number in the ROS result, the command's exit status, and its meaning. */
export const ERROR_CODES = {
  INVALID_OPTION: { number: 10, exit: 2, meaning: "An option is unknown, out of range or at odds with another." },
  INVALID_ROBOT: { number: 11, exit: 2, meaning: "The URDF, xacro, SRDF or joint limits are absent or unusable." },
  INVALID_CHAIN: { number: 12, exit: 2, meaning: "Base and tip are unknown, ambiguous or give no usable chain." },
  INVALID_PATH: { number: 13, exit: 2, meaning: "The path is empty, malformed or ambiguous." },
  INVALID_SCENE: { number: 14, exit: 2, meaning: "The scene is malformed." },
  MISSING_MESH: { number: 15, exit: 2, meaning: "A collision mesh cannot be found or read." },
  UNKNOWN_FRAME: { number: 16, exit: 2, meaning: "The path's frame cannot be related to the base." },
  TOO_LARGE: { number: 17, exit: 2, meaning: "An input is past a stated limit." },
  FILE_ERROR: { number: 18, exit: 2, meaning: "A file cannot be read or written." },
  INVALID_PLAN: { number: 19, exit: 2, meaning: "A stored plan is cut off, malformed or of an unknown format." },
  UNREACHABLE: { number: 30, exit: 1, meaning: "Some waypoints have no valid posture, or cannot be joined." },
  INVALID_START: { number: 31, exit: 1, meaning: "The start is outside the joint limits or in collision." },
  NO_TRANSITION: { number: 32, exit: 1, meaning: "No free motion was found for a transition, wherever it was placed." },
  NO_SAFE_MOTION: { number: 33, exit: 1, meaning: "No timed motion passed the final check." },
  CANCELLED: { number: 34, exit: 1, meaning: "The work was cancelled." },
  OVERLOAD: { number: 35, exit: 1, meaning: "The arm cannot hold its load somewhere on the path." },
  ROS_UNAVAILABLE: { number: 50, exit: 1, meaning: "ROS, an interface package or the iklink node is not there." },
  BUSY: { number: 51, exit: 1, meaning: "The node is working on another goal." },
  MOVEIT_UNAVAILABLE: { number: 52, exit: 1, meaning: "move_group is needed, and absent, silent or without RRT*." },
  EXECUTION_REFUSED: { number: 53, exit: 1, meaning: "The goal may not be executed as it stands. Nothing moved." },
  JOINT_STATES_UNAVAILABLE: { number: 54, exit: 1, meaning: "Joint states are missing or stale." },
  CONTROLLER_UNAVAILABLE: { number: 55, exit: 1, meaning: "The controller is absent or lacks a joint of the chain." },
  CONTROLLER_FAULT: { number: 56, exit: 1, meaning: "The controller rejected, aborted, died or went silent." },
  OFF_POSITION: { number: 57, exit: 1, meaning: "The arm is not where the plan needs it to be." },
  INTERNAL_ERROR: { number: 99, exit: 1, meaning: "A fault in iklink itself." },
} as const;

export type ErrorCode = keyof typeof ERROR_CODES;

/** What stops the arm from holding a pose, or from moving on to the next. */
export type Cause =
  | { kind: "reach"; excessM: number }
  | { kind: "orientation"; errorRad: number }
  | { kind: "joint-limit"; joint: string }
  | { kind: "joint-speed"; joint: string }
  /** With `gapM`, the bodies do not touch: they come that near, which is inside the padding and the clearance. */
  | { kind: "collision"; bodies: [string, string]; gapM?: number }
  | { kind: "singularity" };

/** Consecutive input waypoints, both ends included, that cannot be tracked for one reason. */
export interface UnreachableStretch {
  firstWaypoint: number;
  lastWaypoint: number;
  /** Both waypoints can be held, and the fault lies on the way between them. */
  between?: true;
  /** The name of the stroke that it begins in, if the path has several or names them. */
  stroke?: string;
  cause: Cause;
  /** The cause in words. */
  message: string;
}

/**
 * Every failure that iklink reports. The message gives the place, the cause and the remedy. Programs should match on
 * `code`, and find the options and the places that the message names in `remedies` and `places`.
 */
export class IkLinkError extends Error implements Notice {
  override readonly name = "IkLinkError";
  readonly parts: Notice["parts"];
  readonly remedies: readonly Remedy[];
  readonly places: readonly Place[];

  constructor(
    readonly code: ErrorCode,
    text: Text,
    /** Filled for `UNREACHABLE`. */
    readonly stretches: readonly UnreachableStretch[] = [],
  ) {
    const { message, parts, remedies, places } = noticeOf(text);
    super(message);
    this.parts = parts;
    this.remedies = remedies;
    this.places = places;
  }

  /** The same failure in other words, which may include this error itself: error.saying(say`Line 3: ${error}`). */
  saying(text: Text): IkLinkError {
    return new IkLinkError(this.code, text, this.stretches);
  }
}

/** Gives any thrown value the project's error type. */
export function toIkLinkError(thrown: unknown): IkLinkError {
  if (thrown instanceof IkLinkError) return thrown;
  const error = new IkLinkError("INTERNAL_ERROR", thrown instanceof Error ? thrown.message : String(thrown));
  error.cause = thrown;
  return error;
}
