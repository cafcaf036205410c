// What a print has laid down. Each bead is a line without thickness, and is an obstacle from the time that it is laid.
import { IDENTITY } from "../base/pose.js";
import { intervalAt } from "../base/intervals.js";
import { printedSteps } from "../path/printing.js";
import { distanceM } from "../program/course.js";
import { DEPOSIT } from "./checker.js";
import type { Frame } from "./frames.js";
import type { Part } from "./kernelBody.js";
import type { PlacedPath } from "./placedPath.js";

/** A longer move is cut into beads, so that its start counts before the tool has reached its end. */
const MAX_BEAD_M = 0.03;

export interface Deposit {
  part: Part;
  /** How many beads have been laid when the tool is at a waypoint. */
  countAt(waypoint: number): number;
}

/** There is none for a path that prints nothing. `frame` carries the base link. */
export function depositOf(path: PlacedPath, frame: Frame | undefined): Deposit | undefined {
  const verticesM: number[] = [];
  const triangles: number[] = [];
  /** The waypoint on which each bead ends. */
  const ends = [-Infinity];
  for (const waypoint of printedSteps(path.path)) {
    const count = Math.ceil(distanceM(path.poses, waypoint - 1, waypoint) / MAX_BEAD_M);
    if (count > 0 && ends.at(-1) !== waypoint - 1) verticesM.push(...path.poseAt(waypoint - 1).positionM);
    for (let bead = 1; bead <= count; bead++) {
      const [end, vertex] = [waypoint - 1 + bead / count, verticesM.length / 3];
      verticesM.push(...path.poseAt(end).positionM);
      // The kernel takes a line as a triangle with two equal corners.
      triangles.push(vertex - 1, vertex, vertex);
      ends.push(end);
    }
  }
  if (triangles.length === 0) return undefined;
  ends.push(Infinity);
  const shape = { kind: "surface" as const, verticesM, triangles, closed: false, facing: 0 };
  const solids = [{ pose: IDENTITY, shape }];
  return {
    part: { name: DEPOSIT, isLink: false, role: "deposit", frame, frameFromPart: IDENTITY, solids },
    countAt: (waypoint) => intervalAt(ends, waypoint),
  };
}
