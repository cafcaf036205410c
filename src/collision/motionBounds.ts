// Bounds how fast the joints can change the distance between two bodies. With these "motion bounds", the distance at one
// posture proves a whole stretch of a motion free. For a turning joint the bound is a lever arm, and for a slide it is 1.
import { invert, transformPoint, type Vector3 } from "../base/pose.js";
import type { Chain } from "../robot/chain.js";
import { lineage, type Frame } from "./frames.js";

export interface Sphere {
  centreM: Vector3;
  radiusM: number;
}

/** Bounding volumes of a body, in the frame that carries it. */
export interface Extent {
  frame: Frame | undefined;
  sphere: Sphere;
  /** A bounding sphere whose centre is on the frame's z axis. It holds the body at every angle of the frame's joint. */
  axialSphere: Sphere;
  /** How far the body reaches from the frame's z axis. */
  offAxisM: number;
}

/** The most that a radian or a metre of one frame's motion changes the distance between two bodies. */
export interface FrameBound {
  frame: Frame;
  boundM: number;
}

/**
 * The bounds of the frames between two bodies. They hold at any posture with the sliding joints within their limits.
 * Turning one body about an axis is turning the other the opposite way, so the one nearer the axis sets the bound.
 */
export function motionBoundsBetween(a: Extent, b: Extent, chain: Chain): FrameBound[] {
  const [aboveA, aboveB] = [lineage(a.frame), lineage(b.frame)];
  const onlyA = aboveA.filter((frame) => !aboveB.includes(frame));
  const onlyB = aboveB.filter((frame) => !aboveA.includes(frame));
  const fromA = distancesFromAxes(a, onlyA, onlyB, chain);
  const fromB = distancesFromAxes(b, onlyB, onlyA, chain).reverse();
  return [...onlyA, ...onlyB.toReversed()].map((frame, step) => ({
    frame,
    boundM: frame.slides ? 1 : Math.min(fromA[step], fromB[step]),
  }));
}

/** Sums the bounds for each joint of the chain, which moves its own frame and those of the joints that mimic it. */
export function boundsByJoint(bounds: readonly FrameBound[], chain: Chain): number[] {
  const sums = chain.joints.map(() => 0);
  for (const { frame, boundM } of bounds) sums[frame.joint] += Math.abs(frame.multiplier) * boundM;
  return sums;
}

/**
 * How far a body can be from the axis of each frame between it and another body. `own` and `other` list the frames from
 * each body up to their common ancestor. The result runs up through `own`, and then down through `other`.
 */
function distancesFromAxes(extent: Extent, own: Frame[], other: Frame[], chain: Chain): number[] {
  const distancesM: number[] = [];
  let sphere = own.length > 0 ? extent.axialSphere : extent.sphere;
  for (const frame of own) {
    distancesM.push(frame === extent.frame ? extent.offAxisM : offAxisM(sphere));
    const { centreM, radiusM } = swept(sphere, frame, 1, chain);
    sphere = { centreM: transformPoint(frame.previousFromJoint, centreM), radiusM };
  }
  for (const frame of other.toReversed()) {
    sphere = { ...sphere, centreM: transformPoint(invert(frame.previousFromJoint), sphere.centreM) };
    distancesM.push(offAxisM(sphere));
    sphere = swept(sphere, frame, -1, chain);
  }
  return distancesM;
}

const offAxisM = ({ centreM: [x, y], radiusM }: Sphere) => Math.hypot(x, y) + radiusM;

/** A sphere that holds the given one at every position of the frame's joint. A `sign` of -1 inverts the joint's motion. */
function swept(sphere: Sphere, { slides, joint, multiplier, offset }: Frame, sign: number, chain: Chain): Sphere {
  const [x, y, z] = sphere.centreM;
  if (!slides) return { centreM: [0, 0, z], radiusM: offAxisM(sphere) };
  const { lower, upper } = chain.joints[joint];
  // A slide that mimics a continuous joint has no limits to go by, and is allowed a generous hundred turns each way.
  const [low, high] = Number.isFinite(upper - lower) ? [lower, upper] : [-200 * Math.PI, 200 * Math.PI];
  return {
    centreM: [x, y, z + sign * (offset + (multiplier * (low + high)) / 2)],
    radiusM: sphere.radiusM + (Math.abs(multiplier) * (high - low)) / 2,
  };
}
