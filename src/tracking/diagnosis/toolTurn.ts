// Finds out whether a path fails only because the tool's frame points the wrong way.
import { IDENTITY, compose, fromRollPitchYaw, toMatrix, type Pose } from "../../base/pose.js";
import { Kinematics } from "../../kinematics/kinematics.js";
import type { Course } from "../../program/course.js";
import { PostureFinder } from "../postureFinder.js";
import type { Workspace } from "../problem.js";
import { Survey } from "./survey.js";

/**
 * Turns of the tool as [roll, pitch], in quarter turns. A reversal points its z axis the opposite way, and a tilt
 * points it along another axis.
 */
const REVERSALS = [[2, 0]];
const TILTS = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
];
/** Turns about the tool's own z axis, in quarter turns. */
const SPINS = [0, 2, 1, -1];

/** A turn is first tried at these fractions of the course, each from `PROBE_SEEDS` random postures. */
const PROBES = [0.5, 0, 1, 0.25, 0.75];
const PROBE_SEEDS = 48;

/** A turn that passes the probes is tried on the whole course. That is slow, so only this many are. */
const MAX_SURVEYS = 4;

/**
 * A value for the option `toolOffset` with which the whole course can be tracked, if turning the tool by right angles
 * gives one.
 */
export function toolOffsetThatHelps(course: Course, workspace: Workspace, mayTilt: boolean): number[] | undefined {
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
      if (new Survey(finder).findRuns().length === 0) return asOffset(compose(chain.tipFromTool, turn));
      if (++surveys === MAX_SURVEYS) return undefined;
    }
  }
  return undefined;
}

function quarterTurns(...counts: [roll: number, pitch: number, yaw: number]): Pose {
  const [roll, pitch, yaw] = counts.map((count) => (count * Math.PI) / 2);
  return { ...IDENTITY, orientation: fromRollPitchYaw(roll, pitch, yaw) };
}

/** A pose as x, y, z, roll, pitch and yaw, with the angles rounded so that they can be typed. */
function asOffset(pose: Pose): number[] {
  const m = toMatrix(pose);
  const level = Math.hypot(m[0], m[4]);
  const pitch = Math.atan2(-m[8], level);
  // At a pitch of a right angle, roll and yaw turn about the same axis, so the whole turn is given as roll.
  const [roll, yaw] = level < 1e-4 ? [Math.atan2(-m[6], m[5]), 0] : [Math.atan2(m[9], m[10]), Math.atan2(m[4], m[0])];
  const angles = [roll, pitch, yaw].map((angleRad) => (angleRad < 1e-5 - Math.PI ? Math.PI : angleRad));
  return [...pose.positionM, ...angles.map((angleRad) => Number(angleRad.toFixed(5)))];
}
