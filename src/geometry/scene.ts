import type { Pose } from "../base/pose.js";
import type { Shape } from "../robot/model.js";

/** A named obstacle, or something that the robot holds. */
export interface SceneObject {
  name: string;
  /** Poses are in the frame that `role` or `attachedTo` gives or, without either, in that of the URDF's root link. */
  shapes: { pose: Pose; shape: Shape }[];
  /** The link that carries this object. */
  attachedTo?: string;
  /**
   * A `tool` is the tool's body, and is given in the tip link's frame. A `part` is the work. It is given in the path's own
   * frame, so it moves with the option `placement` and rides on a positioner that carries the base link.
   */
  role?: "tool" | "part";
  /** For a `tool`, the number of the program's tool that has this body. Without a number, it is there with every tool. */
  toolNumber?: number;
}

/** The robot's surroundings. */
export interface Scene {
  objects: SceneObject[];
  /** Pairs of links or objects that may always touch. */
  exemptPairs?: [string, string][];
  /** Extra clearance that single links keep from obstacles, by link name. */
  linkPaddingM?: Record<string, number>;
  /** What its reader had to assume or leave out. A plan that is checked against the scene repeats these. */
  warnings?: string[];
}
