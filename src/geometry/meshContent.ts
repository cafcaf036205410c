// What the readers of mesh formats share.
import { IkLinkError } from "../base/errors.js";
import { MAX_TRIANGLES } from "./limits.js";

export interface MeshContent {
  /** x, y and z of three corners for each triangle, in the file's own numbers. */
  corners: ArrayLike<number>;
  /** What was left out or assumed, each as a sentence about "it". */
  notes: string[];
  /** The length of the file's unit, if the file states one. */
  unitM?: number;
}

export const LINES_NOTE = "Its lines and points are left out, as in MoveIt: only faces are checked.";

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
