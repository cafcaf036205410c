// Finds out whether a path fails only because the tool's frame points the wrong way.
import { IDENTITY, compose, fromRollPitchYaw, toMatrix, type Pose } from "../../base/pose.js";
import { Kinematics } from "../../kinematics/kinematics.js";
import type { Course } from "../../program/course.js";
import { PostureFinder } from "../postureFinder.js";
import type { Workspace } from "../problem.js";
import { Survey } from "./survey.js";

/** Roll and pitch, in quarter turns, that point z the opposite way, and those that point it along another axis. */
const REVERSALS = [[2, 0]];
const TILTS = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
];
const SPINS = [0, 2, 1, -1];

/** A turn that holds these shares of the way along the course is tried on all of it, up to a few such turns. */
const PROBES = [0.5, 0, 1, 0.25, 0.75];
const PROBE_SEEDS = 48;
const MAX_SURVEYS = 4;

/** The value for --tcp with which the whole course can be tracked, if turning the tool by right angles gives one. */
export function curingTcp(course: Course, workspace: Workspace, mayTilt: boolean): string | undefined {
  const { chain, tolerance } = workspace.kinematics;
  const spins = tolerance.freedom[5] === Infinity ? [0] : SPINS;
  const checkpoint = () => workspace.checkpoint("diagnosing", 1);
  let surveys = 0;
  for (const [roll, pitch] of mayTilt ? [...REVERSALS, ...TILTS] : REVERSALS) {
    for (const spin of spins) {
      const turn = compose(quarterTurns(roll, pitch, 0), quarterTurns(0, 0, spin));
      const kinematics = new Kinematics({ ...chain, lastFromTool: compose(chain.lastFromTool, turn) }, tolerance);
      const finder = new PostureFinder(course, { ...workspace, kinematics, checkpoint }, "diagnosing");
      const holds = (share: number) => finder.sample(Math.round(share * finder.lastRow), PROBE_SEEDS).valid.length > 0;
      if (!PROBES.every(holds)) continue;
      if (new Survey(finder).findRuns().length === 0) return asOption(compose(chain.tipFromTool, turn));
      if (++surveys === MAX_SURVEYS) return undefined;
    }
  }
  return undefined;
}

function quarterTurns(...counts: [roll: number, pitch: number, yaw: number]): Pose {
  const [roll, pitch, yaw] = counts.map((count) => (count * Math.PI) / 2);
  return { ...IDENTITY, orientation: fromRollPitchYaw(roll, pitch, yaw) };
}

function asOption(pose: Pose): string {
  const m = toMatrix(pose);
  const level = Math.hypot(m[0], m[4]);
  const pitch = Math.atan2(-m[8], level);
  // Straight up or down, roll and yaw turn about one axis, and the roll stands for both.
  const [roll, yaw] = level < 1e-4 ? [Math.atan2(-m[6], m[5]), 0] : [Math.atan2(m[9], m[10]), Math.atan2(m[4], m[0])];
  const angles = [roll, pitch, yaw].map((angleRad) => (angleRad < 1e-5 - Math.PI ? Math.PI : angleRad));
  return [...pose.positionM, ...angles.map((angleRad) => Number(angleRad.toFixed(5)))].join();
}
