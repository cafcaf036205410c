import { POSE_SIZE, compose, normalise, writePose } from "../../../base/pose.js";
import { checkRequest } from "../../../job/checkRequest.js";
import type { PlanRequest } from "../../../cell/request.js";
import { prepareCheckers } from "../../../cell/checkers.js";
import { withWorkPlaced } from "../../../cell/pathFrame.js";
import { toolRuns } from "../../../cell/toolRuns.js";
import { kinematicsAt } from "../../../kinematics/ownFreedom.js";
import { beyondBallM, reachBall } from "../../../tracking/diagnosis/reach.js";
import { PostureFinder } from "../../../tracking/postureFinder.js";
import { VERDICTS, type Survey } from "../../messages.js";

/**
 * The survey tries about this many waypoints, however long the path. More would find shorter faults, and lag behind a
 * drag.
 */
const MAX_ROWS = 200;

/**
 * How many random IK seeds are tried where the previous row's posture cannot be continued: many at the start of a
 * failing stretch, and few inside it.
 */
const SEEDS = { opening: 96, inside: 12 };

/**
 * Estimates in a few milliseconds which waypoints the arm can reach without a collision. It may miss a posture that the
 * planner finds, and does not check the motion between waypoints.
 */
export async function survey(request: PlanRequest, near: number[]): Promise<Survey> {
  const all = request.path.waypoints;
  const stride = Math.ceil(all.length / MAX_ROWS);
  const tried = Array.from({ length: Math.ceil((all.length - 1) / stride) + 1 }, (_, row) =>
    Math.min(all.length - 1, row * stride),
  );
  const found: Survey = { verdicts: new Uint8Array(tried.length).fill(VERDICTS.held), stride };
  // Each of a program's tools is tried on its own share of the path.
  for (const { run, path, options, ...rest } of toolRuns(request).runs) {
    const first = run ? (options?.resumeAt ?? 0) : 0;
    const share = tried.filter((index) => index >= first && index < path.waypoints.length);
    if (share.length === 0) continue;
    const waypoints = share.map((index) => ({
      positionM: all[index].positionM,
      orientation: normalise(all[index].orientation),
    }));
    const { verdicts, posture } = await surveyAll(
      { ...rest, path: { ...path, waypoints }, options: { ...options, resumeAt: undefined } },
      near,
    );
    found.verdicts.set(verdicts, tried.indexOf(share[0]));
    found.posture ??= posture;
  }
  return found;
}

async function surveyAll(request: PlanRequest, near: number[]): Promise<Survey> {
  const { waypoints } = request.path;
  const checked = checkRequest(request);
  const { checkers } = await prepareCheckers(checked, withWorkPlaced(request.scene, checked, request.path.frame));
  const job = { ...checked, checkers };
  const poses = new Float64Array(POSE_SIZE * waypoints.length);
  waypoints.forEach((pose, row) => writePose(poses, row, compose(job.baseFromPath, pose)));
  const rows = Float64Array.from(waypoints.keys());
  const course = { poses, waypoints: rows, timesS: rows, keepsTime: false };
  let finder = new PostureFinder(course, job, "tracking");
  let ball = reachBall(job.kinematics);
  const found: Survey = { verdicts: new Uint8Array(rows.length).fill(VERDICTS.unreachable), stride: 1 };
  let carried: Float32Array = Float32Array.from(near);
  for (let row = 0; row < rows.length; row++) {
    const kinematics = kinematicsAt(job, row);
    if (kinematics !== finder.workspace.kinematics) {
      [finder, ball] = [new PostureFinder(course, { ...job, kinematics }, "tracking"), reachBall(kinematics)];
    }
    if (beyondBallM(ball, poses, row) > 0) continue;
    const followed = finder.solve(row, carried.slice());
    const seeds = row === 0 || found.verdicts[row - 1] === VERDICTS.held ? SEEDS.opening : SEEDS.inside;
    const { valid, colliding } = followed.valid.length > 0 ? followed : finder.sample(row, seeds);
    const holding = [valid, followed.colliding, colliding].find(({ length }) => length > 0);
    if (!holding) continue;
    carried = nearestOf(holding, carried);
    found.verdicts[row] = holding === valid ? VERDICTS.held : VERDICTS.colliding;
    if (holding === valid) found.posture ??= Array.from(carried);
  }
  return found;
}

function nearestOf(postures: Float32Array, to: Float32Array): Float32Array {
  const dof = to.length;
  const each = Array.from({ length: postures.length / dof }, (_, at) => postures.subarray(at * dof, (at + 1) * dof));
  const distance = (posture: Float32Array) => posture.reduce((sum, value, j) => sum + (value - to[j]) ** 2, 0);
  return each.reduce((best, next) => (distance(next) < distance(best) ? next : best));
}
