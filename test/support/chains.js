// Seeded random chains, and smooth motions of them, for property tests.
import { IDENTITY, fromRollPitchYaw, writePose } from "#dist/base/pose.js";

export const EXACT = { positionM: 1e-3, rotationRad: 1e-2, freedom: [0, 0, 0, 0, 0, 0] };
export const FREE_ROLL = { ...EXACT, freedom: [0, 0, 0, 0, 0, Infinity] };

export const between = (random, low, high) => low + random() * (high - low);

export function randomPose(random, sizeM) {
  const triple = (size) => [0, 1, 2].map(() => between(random, -size, size));
  return { positionM: triple(sizeM), orientation: fromRollPitchYaw(...triple(Math.PI)) };
}

/** A `Chain` of mostly revolute joints, with some that slide or have no stops. */
export function randomChain(random, dof) {
  const joints = Array.from({ length: dof }, (_, index) => {
    const draw = random();
    const type = draw < 0.15 ? "prismatic" : draw < 0.3 ? "continuous" : "revolute";
    const half = { prismatic: 0.3, continuous: Infinity, revolute: between(random, 1.5, 3.5) }[type];
    const maxVelocity = type === "prismatic" ? between(random, 0.2, 1) : between(random, 1, 4);
    return { name: `joint${index}`, type, lower: -half, upper: half, maxVelocity };
  });
  const steps = joints.map(({ type }, joint) => ({
    previousFromJoint: randomPose(random, 0.2),
    slides: type === "prismatic",
    joint,
    multiplier: 1,
    offset: 0,
  }));
  const lastFromTool = randomPose(random, 0.1);
  return { baseLink: "base", tipLink: "tip", joints, steps, lastFromTool, tipFromTool: IDENTITY, heldJoints: {} };
}

export function randomPosture(random, chain) {
  return Float64Array.from(chain.joints, ({ lower, upper }) =>
    Number.isFinite(lower) ? between(random, lower, upper) : between(random, -Math.PI, Math.PI),
  );
}

/** A `Track` at 30 rows a second in which each joint swings inside its limits, at up to `speedShare` of its speed. */
export function smoothTrack(random, kinematics, rows, speedShare = 0.3) {
  const swings = kinematics.chain.joints.map(({ lower, upper, maxVelocity }) => {
    const [low, high] = Number.isFinite(lower) ? [lower, upper] : [-4, 4];
    const amplitude = Math.min(1.2, between(random, 0.1, 0.3) * (high - low));
    const centre = between(random, low + 1.1 * amplitude, high - 1.1 * amplitude);
    const rate = Math.min(1, (speedShare * Math.min(maxVelocity, 3)) / amplitude) * between(random, 0.4, 1);
    const phase = between(random, 0, 2 * Math.PI);
    return (timeS) => centre + amplitude * Math.sin(rate * timeS + phase);
  });
  const waypoints = Float64Array.from({ length: rows }, (_, row) => row);
  const timesS = waypoints.map((row) => row / 30);
  const poses = new Float64Array(7 * rows);
  const positions = new Float64Array(kinematics.dof * rows);
  timesS.forEach((timeS, row) => {
    const posture = swings.map((swing) => swing(timeS));
    positions.set(posture, row * kinematics.dof);
    writePose(poses, row, kinematics.toolPose(posture));
  });
  return { poses, waypoints, timesS, keepsTime: true, positions };
}
