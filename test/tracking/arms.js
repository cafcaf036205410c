// Small arms whose answers can be worked out on paper, and a cell with one wall in joint space.
import { IDENTITY, fromAxisAngle, writePose } from "#dist/base/pose.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { EXACT } from "../support/chains.js";

export const POSITION_ONLY = { ...EXACT, freedom: [0, 0, 0, Infinity, Infinity, Infinity] };

/** Revolute joints about z, in a plane. Each entry is a joint's limits and the length of the link after it. */
export function planarArm(links, tolerance = EXACT) {
  const along = (lengthM) => ({ ...IDENTITY, positionM: [lengthM, 0, 0] });
  const joints = links.map(({ lower = -Infinity, upper = Infinity, maxVelocity = 3 }, index) => ({
    name: `joint${index}`,
    type: Number.isFinite(lower) ? "revolute" : "continuous",
    lower,
    upper,
    maxVelocity,
  }));
  const steps = links.map((_, joint) => ({
    previousFromJoint: along(links[joint - 1]?.lengthM ?? 0),
    slides: false,
    joint,
    multiplier: 1,
    offset: 0,
  }));
  const lastFromTool = along(links.at(-1).lengthM);
  const chain = {
    baseLink: "base",
    tipLink: "tip",
    joints,
    steps,
    lastFromTool,
    tipFromTool: IDENTITY,
    heldJoints: {},
  };
  return new Kinematics(chain, tolerance);
}

export const workspaceOf = (kinematics, more = {}) => ({ kinematics, seed: 1, checkpoint() {}, ...more });

/** A timed course of `rows` poses. */
export function courseOf(rows, poseAt, stepS = 1 / 30) {
  const waypoints = Float64Array.from({ length: rows }, (_, row) => row);
  const poses = new Float64Array(7 * rows);
  waypoints.forEach((row) => writePose(poses, row, poseAt(row)));
  return { poses, waypoints, timesS: waypoints.map((row) => row * stepS), keepsTime: true };
}

export const level = (x, y, yawRad = 0) => ({ positionM: [x, y, 0], orientation: fromAxisAngle([0, 0, 1], yawRad) });

/** A cell in which `contactOf(posture)` names what collides. Motions are checked every milliradian. */
export function cellOf(contactOf, dof) {
  const working = {
    motionBoundsM: new Array(dof).fill(1),
    contactAt: contactOf,
    contactBetween(from, to) {
      const steps = 1 + Math.ceil(1000 * Math.max(...Array.from(from, (value, j) => Math.abs(to[j] - value))));
      for (let step = 0; step <= steps; step++) {
        const contact = contactOf(Array.from(from, (value, j) => value + (step / steps) * (to[j] - value)));
        if (contact) return contact;
      }
      return undefined;
    },
    screen(postures, count, _, free) {
      for (let i = 0; i < count; i++) free[i] = contactOf(postures.subarray(i * dof, (i + 1) * dof)) ? 0 : 1;
    },
  };
  return { working, moving: working };
}
