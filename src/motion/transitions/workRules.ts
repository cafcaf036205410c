// What keeps free motion out of work that no scene describes.
import type { Contact } from "../../collision/checker.js";
import type { SceneObject } from "../../geometry/scene.js";
import type { MotionChecker } from "../splineContact.js";
import type { Posture } from "./freeSpace.js";

export interface WorkRules {
  /** How far the tool must retract from a posture to be out of the work, and how far it should if there is room. */
  wayOut(posture: Posture): { leastM: number; wantedM: number };
  /** What one free motion must avoid, given its transition's postures on the path and its own two ends. */
  keepOutFor(onPath: Posture[], retracted: [Posture, Posture]): KeepOut;
}

export interface KeepOut {
  /** The material that a program cuts. No route may touch it. An outside planner is given it as `objects`. */
  stock?: { checker: MotionChecker; objects: SceneObject[] };
  /** Planes that the tool stays above if some route allows it. The last is given up first. */
  planes: MotionChecker[];
}

/** A checker that finds a contact wherever one of the given checkers does, or `undefined` if none is given. */
export function allOf(given: readonly (MotionChecker | undefined)[]): MotionChecker | undefined {
  const checkers = given.filter((checker) => checker !== undefined);
  if (checkers.length <= 1) return checkers[0];
  const first = (ask: (checker: MotionChecker) => Contact | undefined): Contact | undefined =>
    checkers.reduce<Contact | undefined>((contact, checker) => contact ?? ask(checker), undefined);
  return {
    contactAt: (posture, marginM) => first((checker) => checker.contactAt(posture, marginM)),
    contactBetween: (from, to, marginM) => first((checker) => checker.contactBetween(from, to, marginM)),
    motionBoundsM: checkers[0].motionBoundsM.map((_, j) =>
      Math.max(...checkers.map(({ motionBoundsM }) => motionBoundsM[j])),
    ),
  };
}
