// What `inspect` says of the scene. The size and place of a tool or a part show whether its unit and origin are right.
import { transformPoint, type Vector3 } from "../../base/pose.js";
import { quote, quoteAll } from "../../base/text.js";
import { counted } from "../../base/words.js";
import type { Scene, SceneObject } from "../../geometry/scene.js";
import type { PlanOptions } from "../../options/options.js";
import type { ToolPath } from "../../path/toolPath.js";
import type { Shape } from "../../robot/model.js";
import { decimals, indented } from "./lines.js";

/** A box whose sides lie along the axes. */
interface Bounds {
  leastM: Vector3;
  mostM: Vector3;
}

const AXES = [0, 1, 2];

/** Points whose box is that of the shape. If a cylinder or a sphere is turned, their box is a little larger. */
function outlineOf(shape: Shape): ArrayLike<number> {
  if (shape.kind === "mesh") return shape.verticesM;
  const widthM = shape.kind === "box" ? 0 : 2 * shape.radiusM;
  const sizeM = shape.kind === "box" ? shape.sizeM : [widthM, widthM, shape.kind === "sphere" ? widthM : shape.lengthM];
  const corner = (index: number) => AXES.map((axis) => (((index >> axis) & 1) - 0.5) * sizeM[axis]);
  return Array.from({ length: 8 }, (_, index) => corner(index)).flat();
}

function boundsOf({ shapes }: SceneObject): Bounds {
  const leastM: Vector3 = [Infinity, Infinity, Infinity];
  const mostM: Vector3 = [-Infinity, -Infinity, -Infinity];
  for (const { pose, shape } of shapes) {
    const pointsM = outlineOf(shape);
    for (let at = 0; at < pointsM.length; at += 3) {
      const pointM = transformPoint(pose, [pointsM[at], pointsM[at + 1], pointsM[at + 2]]);
      for (const axis of AXES) {
        leastM[axis] = Math.min(leastM[axis], pointM[axis]);
        mostM[axis] = Math.max(mostM[axis], pointM[axis]);
      }
    }
  }
  return { leastM, mostM };
}

function distanceM({ leastM, mostM }: Bounds, pointM: readonly number[]): number {
  return Math.hypot(...AXES.map((axis) => Math.max(0, leastM[axis] - pointM[axis], pointM[axis] - mostM[axis])));
}

const relation = (gapM: number): string =>
  decimals(gapM) === "0" ? "reaches that box" : `is ${decimals(gapM)} m from that box`;

function objectLine(object: SceneObject, options: PlanOptions, path: ToolPath | undefined): string {
  const bounds = boundsOf(object);
  const { leastM, mostM } = bounds;
  const size = AXES.map((axis) => decimals(mostM[axis] - leastM[axis])).join(" x ");
  const [from, to] = [leastM, mostM].map((cornerM) => cornerM.map(decimals).join(", "));
  const box = `${size} m, from (${from}) to (${to})`;
  const name = quote(object.name);
  if (object.role === "part") {
    const gapM = path?.waypoints.reduce(
      (least, { positionM }) => Math.min(least, distanceM(bounds, positionM)),
      Infinity,
    );
    return `${name} is the work: ${box} in the path's frame.${gapM === undefined ? "" : ` The path ${relation(gapM)}.`}`;
  }
  const { toolNumber } = object;
  const offset = (toolNumber !== undefined && options.tools?.[toolNumber]?.toolOffset) || options.toolOffset;
  const whose = toolNumber === undefined ? "the tool's body" : `the body of tool ${toolNumber}`;
  const point = offset ? ` The tool offset ${relation(distanceM(bounds, offset))}.` : "";
  return `${name} is ${whose}: ${box} in the tip link's frame.${point}`;
}

export function sceneLines({ objects }: Scene, options: PlanOptions, path: ToolPath | undefined): string[] {
  return [
    `Scene: ${counted(objects.length, "object")}: ${quoteAll(objects.map(({ name }) => name))}.`,
    ...indented(objects.filter(({ role }) => role).map((object) => objectLine(object, options, path))),
  ];
}
