// Says how two descriptions of a robot differ. A plan does not depend on their visuals, materials or layout.
import { isDeepStrictEqual } from "node:util";
import { angleBetween, distanceBetween, type Pose } from "../base/pose.js";
import { quote } from "../base/text.js";
import type { Joint, LinkShape, RobotModel } from "../robot/model.js";

/** How many differences are spelt out. The rest are counted. */
const MAX_LISTED = 3;

/** Each field of a joint, as it reads in "the joint has ...". Its pose is compared apart. */
const JOINT_FIELDS = {
  type: "the type",
  parent: "the parent",
  child: "the child",
  axis: "the axis",
  lower: "the lower limit",
  upper: "the upper limit",
  maxVelocity: "the velocity limit",
  maxEffort: "the effort limit",
  mimic: "the mimic rule",
} satisfies Partial<Record<keyof Joint, string>>;

/** What to call the two robots, such as "the goal's" and "move_group's". */
type Names = readonly [string, string];

/** The differences in the joints and the collision shapes, in words, or `undefined` if there are none. */
export function robotDifference(first: RobotModel, second: RobotModel, names: Names): string | undefined {
  const found = [
    ...compareParts("joint", [first.joints, second.joints], names, (a, b) => jointDifference(a, b, names)),
    ...compareParts("link", [first.links, second.links], names, (a, b) =>
      shapesDifference(a.collision, b.collision, names),
    ),
  ];
  if (found.length === 0) return undefined;
  const rest = found.length > MAX_LISTED ? [`and ${found.length - MAX_LISTED} more`] : [];
  return [...found.slice(0, MAX_LISTED), ...rest].join("; ");
}

function compareParts<Part extends { name: string }>(
  kind: string,
  lists: [Part[], Part[]],
  names: Names,
  differenceOf: (a: Part, b: Part) => string | undefined,
): string[] {
  const [first, second] = lists.map((parts) => new Map(parts.map((part) => [part.name, part])));
  return [...new Set([...first.keys(), ...second.keys()])].flatMap((name) => {
    const [a, b] = [first.get(name), second.get(name)];
    const difference = a && b ? differenceOf(a, b) : `is only in ${names[a ? 0 : 1]}`;
    return difference ? [`the ${kind} ${quote(name)} ${difference}`] : [];
  });
}

function jointDifference(a: Joint, b: Joint, names: Names): string | undefined {
  if (isDeepStrictEqual(a, b)) return undefined;
  if (!isDeepStrictEqual(a.parentFromJoint, b.parentFromJoint))
    return `has origins that ${poseDifference(a.parentFromJoint, b.parentFromJoint)}`;
  const keys = Object.keys(JOINT_FIELDS) as (keyof typeof JOINT_FIELDS)[];
  const key = keys.find((field) => !isDeepStrictEqual(a[field], b[field]));
  if (!key) return "has its limits written in another way";
  return `has ${JOINT_FIELDS[key]} ${inEach([a[key], b[key]].map(valueText), names)}`;
}

function shapesDifference(a: LinkShape[], b: LinkShape[], names: Names): string | undefined {
  if (a.length !== b.length)
    return `has a count of collision shapes that is ${inEach([a.length, b.length].map(String), names)}`;
  const index = a.findIndex((shape, at) => !isDeepStrictEqual(shape, b[at]));
  if (index < 0) return undefined;
  const [first, second] = [a[index], b[index]];
  return isDeepStrictEqual(first.shape, second.shape)
    ? `has collision origins that ${poseDifference(first.linkFromShape, second.linkFromShape)}`
    : `has ${inEach([first.shape, second.shape].map(shapeText), names)}`;
}

const inEach = ([a, b]: string[], [first, second]: Names): string => `${a} in ${first} and ${b} in ${second}`;

function poseDifference(a: Pose, b: Pose): string {
  const distanceM = distanceBetween(a.positionM, b.positionM);
  const [mm, rad] = [1000 * distanceM, angleBetween(a.orientation, b.orientation)].map((size) =>
    Number(size.toPrecision(3)),
  );
  return `are ${mm} mm and ${rad} rad apart`;
}

function valueText(value: Joint[keyof typeof JOINT_FIELDS]): string {
  if (value === undefined) return "none";
  if (typeof value === "string") return quote(value);
  if (typeof value === "number") return String(value);
  return Array.isArray(value) ? value.join(" ") : `${value.multiplier} * ${quote(value.joint)} + ${value.offset}`;
}

function shapeText(shape: LinkShape["shape"]): string {
  if (shape.kind === "box") return `a box of ${shape.sizeM.join(" x ")} m`;
  if (shape.kind === "sphere") return `a sphere of radius ${shape.radiusM} m`;
  if (shape.kind === "cylinder") return `a cylinder of radius ${shape.radiusM} m and length ${shape.lengthM} m`;
  return shape.kind === "mesh" ? "a mesh" : `the mesh ${quote(shape.filename)} at the scale ${shape.scale.join(" ")}`;
}
