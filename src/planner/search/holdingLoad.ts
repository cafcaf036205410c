// With a payload, the search treats the postures in which the arm cannot hold it as if they collided.
import type { Checkers, CollisionChecker } from "../../collision/checker.js";
import type { Job } from "../../job/job.js";
import type { MotionChecker } from "../../motion/splineContact.js";
import { holdingChecker } from "../../motion/transitions/legEfforts.js";

/** The job with checkers that also refuse those postures. There is none without a payload. */
export function avoidingOverload(job: Job): Job | undefined {
  const { dynamics } = job.limits;
  if (!dynamics) return undefined;
  const holding = holdingChecker(dynamics, job.chain.joints.length);
  const withHolding = (given: Checkers | undefined): Checkers => {
    const along = given?.along?.bind(given);
    return {
      ...given,
      working: both(given?.working, holding),
      moving: both(given?.moving, holding),
      ...(along && { along: (stretch) => withHolding(along(stretch)) }),
    };
  };
  return { ...job, checkers: withHolding(job.checkers) };
}

function both(checker: CollisionChecker | undefined, holding: MotionChecker): CollisionChecker {
  const dof = holding.motionBoundsM.length;
  return {
    contactAt: (posture, marginM) => checker?.contactAt(posture, marginM) ?? holding.contactAt(posture, 0),
    contactBetween: (from, to, marginM) =>
      checker?.contactBetween(from, to, marginM) ?? holding.contactBetween(from, to, 0),
    screen(postures, count, marginM, free) {
      if (checker) checker.screen(postures, count, marginM, free);
      else free.fill(1, 0, count);
      for (let i = 0; i < count; i++) {
        if (free[i] && holding.contactAt(postures.subarray(i * dof, (i + 1) * dof), 0)) free[i] = 0;
      }
    },
    clearanceM: (posture, capM) => checker?.clearanceM(posture, capM) ?? capM,
    motionBoundsM: checker?.motionBoundsM ?? holding.motionBoundsM,
  };
}
