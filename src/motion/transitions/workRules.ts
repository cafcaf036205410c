// What keeps free motion out of work that no scene describes.
import type { Contact } from "../../collision/checker.js";
import type { SceneObject } from "../../geometry/scene.js";
import type { MotionChecker } from "../splineContact.js";
import type { Posture } from "./clearance.js";

export interface WorkRules {
  /** How far the tool must back off from a posture, and how far it should, whatever the retract's own length. */
  wayOut(posture: Posture): { leastM: number; wantedM: number };
  /** For a gap, between its ends on the path and its retracted ends. */
  guards(onPath: Posture[], retracted: [Posture, Posture]): Guards;
}

export interface Guards {
  /** What no route may touch, as a checker and as obstacles for an outside planner. */
  stock?: { checker: MotionChecker; objects: SceneObject[] };
  /** What the tool stays above wherever a route allows it. The last is given up first. */
  planes: MotionChecker[];
}

/** One checker for several, or none for none. */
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
