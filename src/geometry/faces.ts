// Turns a mesh file's faces into triangles.
import { ShapeUtils, Vector2 } from "three";
import { cross, type Vector3 } from "../base/pose.js";
import { checkTriangleCount } from "./meshContent.js";

/** Appends the triangles of a face, wound as it is. It may be concave. A vertex that is not there gives NaN. */
export function addFace(corners: number[], face: readonly (Vector3 | undefined)[]): void {
  const vertices = face.map((vertex): Vector3 => vertex ?? [NaN, NaN, NaN]);
  checkTriangleCount(corners.length / 9 + face.length - 2);
  for (const at of face.length === 3 ? [0, 1, 2] : triangulate(vertices)) corners.push(...vertices[at]);
}

function triangulate(vertices: Vector3[]): number[] {
  const fan = vertices.slice(2).flatMap((_, at) => [0, at + 1, at + 2]);
  const outline = flatten(vertices);
  const areaOf = (triangle: number[]) => ShapeUtils.area(triangle.map((at) => outline[at]));
  if (outline.slice(2).every((_, at) => !(areaOf([0, at + 1, at + 2]) < 0))) return fan;
  const triangles = ShapeUtils.triangulateShape([...outline], []);
  // An outline that crosses itself cannot be triangulated. A fan of triangles from one vertex covers all of it, and
  // more.
  const covered = triangles.reduce((sum, triangle) => sum + Math.abs(areaOf(triangle)), 0);
  if (!(Math.abs(covered - ShapeUtils.area(outline)) <= 1e-6 * covered && covered > 0)) return fan;
  return triangles.flatMap((triangle) => (areaOf(triangle) < 0 ? triangle.toReversed() : triangle));
}

/** The face as seen along the axis nearest to its normal, from the side where it runs anticlockwise. */
function flatten(vertices: Vector3[]): Vector2[] {
  const normal = [0, 0, 0];
  vertices.forEach((vertex, at) => {
    cross(vertex, vertices[(at + 1) % vertices.length]).forEach((part, axis) => (normal[axis] += part));
  });
  const axis = normal.reduce((best, part, at) => (Math.abs(part) > Math.abs(normal[best]) ? at : best), 0);
  const side = normal[axis] < 0 ? -1 : 1;
  return vertices.map((vertex) => new Vector2(vertex[(axis + 1) % 3], side * vertex[(axis + 2) % 3]));
}
