// The changes of posture that break no stroke: those in rapids, and those in free travel.
import { quote } from "../base/text.js";
import type { NewPosture, Transition } from "./plan.js";

export function countPostureChanges(transitions: readonly (Transition | undefined)[]): number {
  return transitions.reduce((sum, each) => sum + (each?.postureChanges?.length ?? 0) + (each?.newPosture ? 1 : 0), 0);
}

/** Such as `"wrist_3" turns by 355 degrees. In the old posture, "wrist_3" would have to pass its upper limit of 6.283 rad.` */
export function newPostureWords({ joint, turnRad, cause, message }: NewPosture): string {
  const turn = `${quote(joint)} turns by ${Math.round((Math.abs(turnRad) * 180) / Math.PI)} degrees`;
  return cause ? `${turn}. In the old posture, ${message}.` : `${turn}, as ${message}.`;
}
