// Bounds how fast the joints can change the gap between two bodies.
import { invert, transformPoint, type Vector3 } from "../base/pose.js";
import type { Chain } from "../robot/chain.js";
import { lineage, type Frame } from "./frames.js";

export interface Sphere {
  centreM: Vector3;
  radiusM: number;
}

/** Bounds on a body, in its frame. */
export interface Extent {
  frame: Frame | undefined;
  sphere: Sphere;
  /** Centred on the frame's z axis, and so the tighter bound once the frame's joint has moved. */
  axialSphere: Sphere;
  offAxisM: number;
}

/** The most that a radian or a metre of one frame's motion changes a gap. */
export interface Lever {
  frame: Frame;
  leverM: number;
}

/**
 * The levers of the frames between two bodies, at any posture with the sliding joints within their limits.
 * Turning one body about an axis is turning the other the opposite way, so the one nearer the axis sets the bound.
 */
export function leversBetween(a: Extent, b: Extent, chain: Chain): Lever[] {
  const [aboveA, aboveB] = [lineage(a.frame), lineage(b.frame)];
  const onlyA = aboveA.filter((frame) => !aboveB.includes(frame));
  const onlyB = aboveB.filter((frame) => !aboveA.includes(frame));
  const fromA = distancesFromAxes(a, onlyA, onlyB, chain);
  const fromB = distancesFromAxes(b, onlyB, onlyA, chain).reverse();
  return [...onlyA, ...onlyB.toReversed()].map((frame, step) => ({
    frame,
    leverM: frame.slides ? 1 : Math.min(fromA[step], fromB[step]),
  }));
}

/** The same for a unit of each joint's motion, which its mimics follow. */
export function leversByJoint(levers: readonly Lever[], chain: Chain): number[] {
  const sums = chain.joints.map(() => 0);
  for (const { frame, leverM } of levers) sums[frame.joint] += Math.abs(frame.multiplier) * leverM;
  return sums;
}

/** How far a body can be from the axis of each frame: up its own branch, then down the other, which is given from its end. */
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

/** A sphere that holds the given one wherever the frame's joint, or its inverse for a `sign` of -1, takes it. */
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
