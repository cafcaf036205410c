// A six-joint arm whose only body is its tool point, among obstacles given as distance functions.
import { IDENTITY, fromAxisAngle, rotate } from "#dist/base/pose.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { EXACT } from "../support/chains.js";

const QUARTER = Math.PI / 2;
const LEVER_M = 1.3;

/** Modified Denavit-Hartenberg rows: alpha, length, offset. */
const ROWS = [
  [0, 0, 0.1],
  [QUARTER, 0, 0],
  [0, -0.42, 0],
  [0, -0.4, 0.11],
  [QUARTER, 0, 0.1],
  [-QUARTER, 0, 0.08],
];

/** Holds the tool in front of the base, pointing down. */
export const READY = [0, -1.2, 1.5, -0.3 - QUARTER, -QUARTER, 0];

export const LIMITS = { maxVelocity: [2, 2, 3, 3, 3, 3], maxAcceleration: [4, 3, 5, 5, 6, 6] };

/** `changes` replaces fields of single joints, by index. */
export function arm(changes = {}) {
  const joints = ROWS.map((_, j) => ({
    name: `joint${j}`,
    type: "revolute",
    lower: -Math.PI,
    upper: Math.PI,
    maxVelocity: LIMITS.maxVelocity[j],
    ...changes[j],
  }));
  const steps = ROWS.map(([alpha, length, offset], joint) => {
    const orientation = fromAxisAngle([1, 0, 0], alpha);
    const previousFromJoint = { positionM: rotate(orientation, [length, 0, offset]), orientation };
    return { previousFromJoint, slides: false, joint, multiplier: 1, offset: 0 };
  });
  const ends = { baseLink: "base", tipLink: "tip", lastFromTool: IDENTITY, tipFromTool: IDENTITY };
  return new Kinematics({ ...ends, joints, steps, heldJoints: {} }, EXACT);
}

export const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));
export const ball = (centre, radiusM) => (point) => distance(point, centre) - radiusM;
export const hollowBall = (centre, radiusM) => (point) => Math.abs(distance(point, centre) - radiusM) - 0.005;
export const floor = (heightM) => (point) => point[2] - heightM;
export const ceiling = (heightM) => (point) => heightM - point[2];

/** Like the real checker, it calls a contact a little early, and never late. */
function checkerOf(kinematics, obstacles) {
  const own = new Kinematics(kinematics.chain, EXACT);
  const clearanceM = (posture) => {
    const point = own.toolPose(posture).positionM;
    return Math.min(1, ...obstacles.map((obstacle) => obstacle(point)));
  };
  const contactBetween = (from, to, marginM) => {
    const sweepM = Array.from(from).reduce((sum, value, j) => sum + LEVER_M * Math.abs(to[j] - value), 0);
    for (let share = 0; share <= 1;) {
      const roomM = clearanceM(Array.from(from, (value, j) => value + share * (to[j] - value))) - marginM;
      if (roomM < 0.0002) return ["tool", "obstacle"];
      share += roomM / sweepM;
    }
    return undefined;
  };
  const contactAt = (posture, marginM) => contactBetween(posture, posture, marginM);
  return { contactAt, contactBetween, clearanceM, motionBoundsM: ROWS.map(() => LEVER_M) };
}

/** The tool may touch the `workpieces` while it works. */
export function workspaceOf(kinematics, obstacles, workpieces = []) {
  const checkers = obstacles && {
    working: checkerOf(kinematics, obstacles),
    moving: checkerOf(kinematics, [...obstacles, ...workpieces]),
  };
  return { kinematics, checkers, seed: 1, checkpoint: () => {} };
}

/** Postures, velocities and accelerations on the quintics that a controller interpolates. */
export function* statesOf({ times, positions, velocities, accelerations }, stepS = 0.004) {
  for (let i = 1; i < times.length; i++) {
    const h = times[i] - times[i - 1];
    const polynomials = positions[i].map((end, j) => {
      const d = end - positions[i - 1][j];
      const [v0, v1] = [velocities[i - 1][j] * h, velocities[i][j] * h];
      const [a0, a1] = [accelerations[i - 1][j] * h * h, accelerations[i][j] * h * h];
      const cubic = 10 * d - 6 * v0 - 4 * v1 - 1.5 * a0 + 0.5 * a1;
      const quartic = -15 * d + 8 * v0 + 7 * v1 + 1.5 * a0 - a1;
      return [positions[i - 1][j], v0, a0 / 2, cubic, quartic, 6 * d - 3 * (v0 + v1) - 0.5 * (a0 - a1)];
    });
    const derive = (polynomial) => polynomial.slice(1).map((coefficient, k) => (coefficient * (k + 1)) / h);
    const [rates, changes] = [polynomials.map(derive), polynomials.map(derive).map(derive)];
    const count = Math.min(200, Math.max(4, Math.ceil(h / stepS)));
    for (let k = 0; k <= count; k++) {
      const at = (polynomial) => polynomial.reduceRight((sum, coefficient) => (sum * k) / count + coefficient, 0);
      yield { posture: polynomials.map(at), velocity: rates.map(at), acceleration: changes.map(at) };
    }
  }
}
