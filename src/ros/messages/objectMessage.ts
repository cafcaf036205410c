// The objects of a goal's scene as messages, and back. The planner checks their sizes, as it does those of any scene.
import { IkLinkError } from "../../base/errors.js";
import { IDENTITY, type Vector3 } from "../../base/pose.js";
import { quote } from "../../base/text.js";
import { checkScene } from "../../cell/checkScene.js";
import type { SceneObject } from "../../geometry/scene.js";
import type { Shape } from "../../robot/model.js";
import { toPose, toPoseMessage, type PoseMessage } from "./standard.js";

/** `iklink/msg/Shape`. */
interface ShapeMessage {
  kind: string;
  pose: PoseMessage;
  sizes_m: number[];
  vertices_m: number[];
  triangles: number[];
}

/** `iklink/msg/SceneObject`. */
export interface ObjectMessage {
  name: string;
  role: string;
  tool_number: number;
  for_tool_zero: boolean;
  shapes: ShapeMessage[];
}

function shapeFields(shape: Shape): Partial<ShapeMessage> {
  switch (shape.kind) {
    case "box":
      return { sizes_m: shape.sizeM };
    case "sphere":
      return { sizes_m: [shape.radiusM] };
    case "cylinder":
      return { sizes_m: [shape.radiusM, shape.lengthM] };
    case "mesh":
      return { vertices_m: Array.from(shape.verticesM), triangles: Array.from(shape.triangles) };
  }
}

/** The message's fields that differ from zero. */
export function toObjectMessage({ name, role, toolNumber, shapes }: SceneObject): object {
  return {
    name,
    ...(role && { role }),
    ...(toolNumber === 0 ? { for_tool_zero: true } : toolNumber && { tool_number: toolNumber }),
    shapes: shapes.map(({ pose, shape }) => ({ kind: shape.kind, pose: toPoseMessage(pose), ...shapeFields(shape) })),
  };
}

function toShape(message: ShapeMessage, refuse: (cause: string) => Error): Shape {
  const { kind, sizes_m: sizesM, vertices_m: verticesM, triangles } = message;
  const sizes = (...names: string[]): number[] => {
    if (sizesM.length === names.length) return sizesM;
    throw refuse(`has a ${kind} with ${sizesM.length} sizes_m. Give its ${names.join(", ")}.`);
  };
  switch (kind) {
    case "box":
      return { kind, sizeM: sizes("x", "y", "z") as Vector3 };
    case "sphere":
      return { kind, radiusM: sizes("radius")[0] };
    case "cylinder": {
      const [radiusM, lengthM] = sizes("radius", "length");
      return { kind, radiusM, lengthM };
    }
    case "mesh":
      if (triangles.length === 0) throw refuse("has a mesh without triangles. Give its vertices_m and triangles.");
      return { kind, verticesM, triangles };
    default:
      throw refuse(`has a shape of the kind ${quote(kind)}. Give box, sphere, cylinder or mesh.`);
  }
}

function toObject(message: ObjectMessage, index: number): SceneObject {
  const { name, role, tool_number: toolNumber, for_tool_zero: isForZero } = message;
  if (name === "")
    throw new IkLinkError("INVALID_SCENE", `Entry ${index} of the goal's objects has no name. Give it one.`);
  const refuse = (cause: string) => new IkLinkError("INVALID_SCENE", `The goal's object ${quote(name)} ${cause}`);
  if (toolNumber > 0 && isForZero) throw refuse("has both a tool_number and for_tool_zero. Give one of them.");
  const shapes = message.shapes.map((shape) => {
    const pose = toPose(shape.pose);
    if (pose.orientation.every((part) => part === 0)) pose.orientation = IDENTITY.orientation;
    return { pose, shape: toShape(shape, refuse) };
  });
  return {
    name,
    shapes,
    ...(role !== "" && { role: role as SceneObject["role"] }),
    ...((toolNumber > 0 || isForZero) && { toolNumber }),
  };
}

/** Throws `INVALID_SCENE` for a message that stands for no object. */
export function toObjects(messages: ObjectMessage[]): SceneObject[] {
  const objects = messages.map(toObject);
  checkScene({ objects });
  return objects;
}
