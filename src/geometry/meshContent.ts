// What the readers of mesh formats share.
import { IkLinkError } from "../base/errors.js";
import type { Vector3 } from "../base/pose.js";
import type { MeshShape } from "../robot/model.js";
import { MAX_TRIANGLES } from "./limits.js";

export interface MeshContent {
  /** x, y and z of three corners for each triangle, in the file's own numbers. */
  corners: ArrayLike<number>;
  /** What was left out or assumed, each as a sentence about "it". */
  notes: string[];
  /** The length of the file's unit, if the file states one. */
  unitM?: number;
  /** Where MoveIt reads the file differently. That matters only for a link's mesh. */
  moveItNote?: string;
}

export const LINES_NOTE = "Its lines and points are left out, as in MoveIt: only faces are checked.";

export const POINT_CLOUD = "it is a point cloud, with no faces. MeshLab or CloudCompare can make a surface from it";

export function tooLarge(limit: string): IkLinkError {
  return new IkLinkError("TOO_LARGE", `it is past the limit of ${limit}`);
}

export function checkTriangleCount(count: number): void {
  if (count > MAX_TRIANGLES) throw tooLarge(`${MAX_TRIANGLES} triangles`);
}

/** The numbers in a text, with NaN for any other word. Like assimp, it takes a decimal comma for a point. */
export function numbersIn(text: string): number[] {
  const words = text.trim();
  return words === "" ? [] : words.replaceAll(",", ".").split(/\s+/).map(Number);
}

/** The farthest coordinate of any corner, after scaling. */
export function reachOf(corners: ArrayLike<number>, scale: Vector3 = [1, 1, 1]): number {
  let reach = 0;
  for (let at = 0; at < corners.length; at++) reach = Math.max(reach, Math.abs(corners[at] * scale[at % 3]));
  if (Number.isNaN(reach)) throw new Error("a vertex in it is missing or not a number");
  return reach;
}

export function toMeshShape(corners: ArrayLike<number>, unitM: number, scale: Vector3 = [1, 1, 1]): MeshShape {
  const verticesM = new Float32Array(corners.length);
  for (let at = 0; at < corners.length; at++) verticesM[at] = corners[at] * scale[at % 3] * unitM;
  const triangles = new Uint32Array(corners.length / 3);
  for (let at = 0; at < triangles.length; at++) triangles[at] = at;
  return { kind: "mesh", verticesM, triangles };
}

const MAX_NOTES = 8;

/** As many of a file's notes as anyone will read, and a count of the rest. */
export function firstNotes(notes: string[]): string[] {
  if (notes.length <= MAX_NOTES) return notes;
  return [...notes.slice(0, MAX_NOTES), `${notes.length - MAX_NOTES} more remarks are not shown.`];
}
