// MoveIt's cones and planes, as shapes that the checker knows.
import { alignZ, type Pose, type Vector3 } from "../base/pose.js";
import { quote } from "../base/text.js";
import type { Shape } from "../robot/model.js";

/** How far a cone's facets may stand outside it. */
const FACET_M = 0.0002;

/** A plane becomes a square sheet of this width, centred on its point that is nearest to the origin. */
const PLANE_WIDTH_M = 200;

/** A mesh that just holds the cone: centred on the origin, with its tip towards +z. */
export function coneShape(radiusM: number, lengthM: number): Shape {
  const sides = Math.min(4096, Math.max(8, Math.ceil(Math.PI / Math.acos(radiusM / (radiusM + FACET_M)))));
  const cornerM = radiusM / Math.cos(Math.PI / sides);
  const verticesM = [0, 0, lengthM / 2, 0, 0, -lengthM / 2];
  const triangles: number[] = [];
  for (let side = 0; side < sides; side++) {
    const angleRad = (2 * Math.PI * side) / sides;
    verticesM.push(cornerM * Math.cos(angleRad), cornerM * Math.sin(angleRad), -lengthM / 2);
    const [here, next] = [2 + side, 2 + ((side + 1) % sides)];
    triangles.push(0, here, next, 1, next, here);
  }
  return { kind: "mesh", verticesM, triangles };
}

/**
 * The plane ax + by + cz = d. That is where MoveIt checks it, as it hands the four numbers to FCL unchanged, although
 * `shape_msgs/Plane` gives d the other sign. It has no thickness and both of its sides are free.
 */
export function planeShape([a, b, c, d]: readonly number[]): { pose: Pose; shape: Shape } {
  const size = Math.hypot(a, b, c);
  const normal: Vector3 = [a / size, b / size, c / size];
  const positionM = normal.map((part) => (part * d) / size) as Vector3;
  return {
    pose: { positionM, orientation: alignZ(normal) },
    shape: { kind: "box", sizeM: [PLANE_WIDTH_M, PLANE_WIDTH_M, 0] },
  };
}

/** What to tell the user about a plane of the named object, if the two readings of its equation differ. */
export function planeWarning([a, b, c, d]: readonly number[], name: string): string | undefined {
  if (d === 0) return undefined;
  return (
    `The plane ${a} ${b} ${c} ${d} of ${quote(name)} is taken as ax + by + cz = d, as MoveIt checks it, although ` +
    "shape_msgs/Plane gives d the other sign. To leave no doubt, set d to 0 and place the plane by its pose."
  );
}
