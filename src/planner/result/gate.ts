// The last check of a plan. Nothing changes its trajectories after this.
import { IkLinkError } from "../../base/errors.js";
import type { Job } from "../../job/job.js";
import { PathErrorMeter } from "../../motion/pathError.js";
import { Quintic } from "../../motion/spline.js";
import { contactOnQuintic, type MotionChecker } from "../../motion/splineContact.js";
import type { Trajectory } from "../../motion/trajectory.js";
import { verifyTrajectory } from "../../motion/verify.js";
import type { PlanSummary } from "../../plan/plan.js";
import type { Phase } from "../../plan/timeline.js";
import { isOnPath, type Piece } from "../assembly/pieces.js";

/**
 * Holds every trajectory, as the controller will interpolate it, against the limits, the obstacles and the path, and
 * against the one before it. `pieces` tell which of its points are meant to do what. Throws `NO_SAFE_MOTION` at the first
 * fault, and otherwise gives the errors that it measured.
 */
export function passGate(
  phases: readonly Pick<Phase, "name" | "trajectory">[],
  pieces: readonly Piece[],
  job: Job,
): Pick<PlanSummary, "pathErrorM" | "pathErrorRad"> {
  const { chain, settings } = job;
  const limits = {
    maxVelocity: job.limits.maxVelocity.map((limit) => limit * settings.speedScale),
    maxAcceleration: job.limits.maxAcceleration.map((limit) => limit * settings.speedScale ** 2),
    maxJerk: job.limits.maxJerk?.map((limit) => limit * settings.speedScale ** 3),
    dynamics: job.limits.dynamics,
  };
  const meter = new PathErrorMeter(job.kinematics);
  let posture = job.origin?.posture;
  let next = 0;
  for (const { name, trajectory } of phases) {
    const jumps = posture?.some((value, j) => value !== trajectory.positions[0][j]);
    let fault = jumps ? "it does not start where the arm is" : verifyTrajectory(trajectory, { chain, limits });
    for (let first = 0; !fault && first < trajectory.times.length - 1; next++) {
      const last = first + pieces[next].trajectory.times.length - 1;
      fault = faultOfPiece(trajectory, [first, last], pieces[next], meter, job);
      first = last;
    }
    if (fault) {
      throw new IkLinkError(
        "NO_SAFE_MOTION",
        `The plan's ${name} failed the final check: ${fault}. Try another seed or a wider tolerance.`,
      );
    }
    posture = trajectory.positions.at(-1);
  }
  return { pathErrorM: meter.positionM, pathErrorRad: meter.rotationRad };
}

function faultOfPiece(
  trajectory: Trajectory,
  [first, last]: [number, number],
  piece: Piece,
  meter: PathErrorMeter,
  { checkers, checkpoint, kinematics }: Job,
): string | undefined {
  const checkerAt = (point: number): MotionChecker | undefined => {
    const isFree = !isOnPath(piece) && point >= piece.freePoints[0] && point < piece.freePoints[1];
    return isFree ? piece.freeChecker : checkers?.working;
  };
  const quintic = new Quintic(kinematics.dof);
  for (let point = first; point < last; point++) {
    if ((point - first) % 64 === 0) checkpoint("timing", 1);
    const checker = checkerAt(point - first);
    const contact = checker && contactOnQuintic(quintic.load(trajectory, point), checker);
    if (contact) return `after ${trajectory.times[point].toFixed(3)} s, ${contact[0]} comes too close to ${contact[1]}`;
  }
  if (!isOnPath(piece)) return undefined;
  const { poses, waypoints } = piece.track();
  const row = meter.measure(trajectory, [first, last], { poses, rowTimesS: piece.rowTimesS });
  if (row === undefined) return undefined;
  return `the tool leaves the path near waypoint ${Math.round(waypoints[row])}`;
}
