// Hands a body's solids to the kernel, in the frame that carries them.
import { IDENTITY, compose, writeMatrix, type Pose, type Vector3 } from "../base/pose.js";
import type { Checkpoint } from "../base/progress.js";
import { lineage, type Frame } from "./frames.js";
import type { CollisionKernel } from "./kernel.js";
import type { Extent } from "./motionBounds.js";
import type { Solid, Surface } from "./solids.js";

/**
 * A mesh with no deeper dent is checked as its convex hull. A larger value makes more meshes quick to check, but
 * both bodies of a pair may grow by it, and that must fit within `CHECK_SLACK_M`.
 */
const DENT_M = 0.00035;

/** The x, y and z of the eight corners of a unit cube about the origin. */
const UNIT_BOX = Array.from({ length: 24 }, (_, at) => ((Math.floor(at / 3) >> (at % 3)) & 1) - 0.5);

/** A link, a scene object, or something that the robot holds. */
export interface Part {
  name: string;
  isLink: boolean;
  /** Marks the tool's line, a scene object with a role, and what a print has deposited. */
  role?: "line" | "tool" | "part" | "deposit";
  frame: Frame | undefined;
  frameFromPart: Pose;
  solids: Solid[];
}

/** Where the robot is mounted, and how large it is. */
export interface Mount {
  positionM: Vector3;
  sizeM: number;
}

export function mountOf(frames: readonly Frame[]): Mount {
  const spanM = (frame: Frame) => (frame.parent ? Math.hypot(...frame.previousFromJoint.positionM) : 0);
  const sizeM = Math.max(...frames.map((frame) => lineage(frame).reduce((sum, next) => sum + spanM(next), 0)));
  return { positionM: frames[0].previousFromJoint.positionM, sizeM };
}

/** Points whose hull, grown by `thicknessM`, holds a solid. */
interface Bound {
  points: number[];
  thicknessM: number;
}

/** Adds parts of one frame as one body. Each part comes with its `owner`, the number that a contact reports for it. */
export function addBody(
  kernel: CollisionKernel,
  parts: readonly [owner: number, part: Part][],
  mount: Mount,
  checkpoint?: Checkpoint,
): { address: number; extent: Extent } {
  const { wasm } = kernel;
  const { frame } = parts[0][1];
  const pieces: number[] = [];
  const moving: Bound[] = [];
  const matrix = new Float64Array(12);
  for (const [owner, { frameFromPart, solids, role }] of parts) {
    for (const { pose, shape } of solids) {
      checkpoint?.("preparing", 0.7);
      const bound = boundOf(shape);
      const { positionM, orientation } = frameFromPart === IDENTITY ? pose : compose(frameFromPart, pose);
      writeMatrix([...positionM, ...orientation], 0, matrix);
      movePoints(matrix, bound.points);
      if (frame) moving.push(bound);
      const points = kernel.putPoints(bound.points);
      const count = bound.points.length / 3;
      if (shape.kind === "surface") {
        const piece = wasm.surfacePiece(
          points,
          count,
          kernel.putWords(shape.triangles),
          shape.triangles.length / 3,
          owner,
        );
        if (role === "deposit") wasm.keepInOrder(piece);
        const hollow = !shape.closed || (!frame && isEnclosure(kernel, piece, shape, mount));
        pieces.push(hollow ? piece : wasm.solidPiece(piece, shape.facing, DENT_M));
      } else if (shape.kind === "cylinder") {
        const axis = kernel.putPoints([matrix[2], matrix[6], matrix[10]]);
        pieces.push(wasm.cylinderPiece(points, axis, shape.lengthM, shape.radiusM, owner));
      } else pieces.push(wasm.hullPiece(points, count, bound.thicknessM, owner));
    }
  }
  const address = wasm.addBody(kernel.frame(frame), kernel.putWords(pieces), pieces.length);
  return { address, extent: { frame, sphere: kernel.sphereOf(address), ...axialBounds(moving) } };
}

function boundOf(shape: Solid["shape"]): Bound {
  switch (shape.kind) {
    case "surface":
      return { points: shape.verticesM.slice(), thicknessM: 0 };
    case "sphere":
      return { points: [0, 0, 0], thicknessM: shape.radiusM };
    case "cylinder":
      return { points: [0, 0, -shape.lengthM / 2, 0, 0, shape.lengthM / 2], thicknessM: shape.radiusM };
    case "box":
      return { points: UNIT_BOX.map((value, at) => value * shape.sizeM[at % 3]), thicknessM: 0 };
  }
}

function movePoints(m: Float64Array, points: number[]): void {
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at];
    const y = points[at + 1];
    const z = points[at + 2];
    points[at] = m[0] * x + m[1] * y + m[2] * z + m[3];
    points[at + 1] = m[4] * x + m[5] * y + m[6] * z + m[7];
    points[at + 2] = m[8] * x + m[9] * y + m[10] * z + m[11];
  }
}

/** A closed mesh that is larger than the robot and surrounds its mount is a room or a cage, not a block of matter. */
function isEnclosure(kernel: CollisionKernel, piece: number, { verticesM: v }: Surface, mount: Mount): boolean {
  if (!kernel.wasm.surroundsPoint(piece, ...mount.positionM)) return false;
  return v.some((value, at) => Math.abs(value - v[at % 3]) > mount.sizeM / 2);
}

function axialBounds(bounds: readonly Bound[]): Pick<Extent, "axialSphere" | "offAxisM"> {
  let [lowM, highM, offAxisM, radiusM] = [Infinity, -Infinity, 0, 0];
  for (const { points, thicknessM } of bounds) {
    for (let at = 2; at < points.length; at += 3) {
      lowM = Math.min(lowM, points[at] - thicknessM);
      highM = Math.max(highM, points[at] + thicknessM);
    }
  }
  const centreZM = (lowM + highM) / 2;
  for (const { points, thicknessM } of bounds) {
    for (let at = 0; at < points.length; at += 3) {
      const squared = points[at] ** 2 + points[at + 1] ** 2;
      offAxisM = Math.max(offAxisM, Math.sqrt(squared) + thicknessM);
      radiusM = Math.max(radiusM, Math.sqrt(squared + (points[at + 2] - centreZM) ** 2) + thicknessM);
    }
  }
  return { offAxisM, axialSphere: { centreM: [0, 0, centreZM], radiusM } };
}
