// What the page shows of an error: its text, and a posture of the arm for each stretch that cannot be tracked.
import type { IkLinkError } from "../base/errors.js";
import { POSE_SIZE } from "../base/pose.js";
import { seededRandom } from "../base/random.js";
import { JointSpace } from "../kinematics/jointSpace.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import type { Failure } from "./content.js";
import { plainFailureOf } from "./plainFailure.js";
import type { Subject } from "./subject.js";

/** Only this many stretches get a posture, which bounds the time that a report of a hopeless path takes. */
const MAX_POSED_STRETCHES = 100;

/** Each posture is the best of this many IK solves from random seeds. More would come nearer, and take longer. */
const TRIES = 24;

export function failureOf(error: IkLinkError, { kinematics, poses }: Subject): Failure {
  return {
    ...plainFailureOf(error),
    stretches: error.stretches.map((stretch, index) => {
      const middle = Math.round((stretch.firstWaypoint + stretch.lastWaypoint) / 2);
      const canPose = kinematics && index < MAX_POSED_STRETCHES && middle < poses.length / POSE_SIZE;
      return { ...stretch, posture: canPose ? nearestPosture(kinematics, poses, middle) : undefined };
    }),
  };
}

function nearestPosture(kinematics: Kinematics, poses: Float64Array, waypoint: number): number[] {
  const space = new JointSpace(kinematics.chain, kinematics.tolerance);
  const random = seededRandom(0);
  const tries = Array.from({ length: TRIES }, () => {
    const posture = Float64Array.from(space.randomPostures(1, random));
    return { posture, misfit: kinematics.solve(posture, poses, waypoint, { maxIterations: 60 }) };
  });
  return Array.from(tries.reduce((best, next) => (next.misfit < best.misfit ? next : best)).posture);
}
