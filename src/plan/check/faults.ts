// What the check of a plan finds, as data and in words.
import { say, sentences, withPlaces, type Notice, type Place } from "../../base/notice.js";

export type FaultKind =
  /** The plan was made for another chain, another tool or other held joints. */
  | "robot"
  /** No controller could run a trajectory as it stands, or it does not begin and end at rest. */
  | "trajectory"
  /** A trajectory does not begin where the arm is. */
  | "join"
  /** A joint passes its limit of position, velocity, acceleration or jerk. */
  | "limit"
  /** A joint needs more torque or force than it has. */
  | "effort"
  | "collision"
  /** The tool leans farther than the option `maxTiltRad` allows. */
  | "tilt"
  /** A stroke slopes more than the option `maxSlopeRad` allows. */
  | "slope"
  /** Free motion does not keep out of the work as the path describes it. */
  | "work"
  /** The tool is farther from the path than the tolerance, or is not on a waypoint at the time that the plan gives. */
  | "path"
  /** The tool is faster than the path asks. */
  | "feed"
  /** A part of the path is left out, done twice or done in an order that is not allowed. */
  | "coverage"
  /** The tool does not rest for as long as the path asks. */
  | "dwell"
  /** An event is missing, out of order, out of place or not the path's. */
  | "event"
  /** A process is on where it must be off, or off where it must be on. */
  | "process"
  /** The plan's count, cycle time, stroke names or listed postures are wrong, or a check that it claims cannot be made. */
  | "claim";

/** A promise that a plan breaks. A fault of the plan as a whole has no time, no phase and an empty place. */
export interface PlanFault {
  kind: FaultKind;
  /** From the start of the plan, on the clock of its events. */
  timeS?: number;
  /** The segment or transition, such as `segment 0`, `travel 1` or `lead-in`. */
  phase?: string;
  /** Where the tool is on the path. Away from the path, it is the waypoint that the tool is on its way to. */
  place: Place;
  /** What is wrong, as a clause that begins in lower case and has no full stop. */
  cause: string;
}

/** A fault as a sentence, such as: At 1.250 s, in segment 0 near waypoint 12, "elbow" comes too close to "table". */
export function describeFault({ timeS, phase, place, cause }: PlanFault): Notice {
  if (timeS === undefined) return say`${cause[0].toUpperCase()}${cause.slice(1)}.`;
  const near = place.waypoint === undefined ? "" : ` near waypoint ${place.waypoint}`;
  const sentence = sentences(`At ${timeS.toFixed(3)} s, in ${phase}${near},`, `${cause}.`);
  return withPlaces(sentence, near ? [place] : []);
}
