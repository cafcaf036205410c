// What a goal adds to move_group's scene. MoveIt applies it to a copy, for one request.
import { IDENTITY, compose, type Pose } from "../../base/pose.js";
import { offsetPose } from "../../cell/pathFrame.js";
import { lineTo } from "../../collision/toolLine.js";
import type { SceneObject } from "../../geometry/scene.js";
import type { CheckedRequest } from "../../job/checkRequest.js";
import type { MeshShape, Shape } from "../../robot/model.js";
import { jointsBetween, linkPoses } from "../../robot/tree.js";
import { toPoseMessage } from "../messages/standard.js";
import { CollisionMatrix } from "./collisionMatrix.js";
import type { PlanningSceneMessage } from "./messages.js";

/** Sheets and lines get this thickness, since MoveIt's checks are unreliable without any. */
const THIN_M = 0.001;

export interface Additions {
  objects: readonly SceneObject[];
  /** Added to the padding of every link. */
  clearanceM: number;
  /** Pairs that may touch, beyond those that the job allows. */
  touching: readonly (readonly [string, string])[];
  /** The number of the program's tool that the arm carries. */
  tool?: number;
}

/** A `moveit_msgs/PlanningScene` that makes the scene in `live` the one that the job's free motion is checked in. */
export function sceneDiff(
  job: CheckedRequest,
  live: PlanningSceneMessage,
  { objects, clearanceM, touching, tool }: Additions,
): object {
  const { model, chain } = job;
  const links = model.links.map(({ name }) => name);
  const held = live.robot_state.attached_collision_objects;
  const poses = linkPoses(model, chain.heldJoints);
  // An object with the id of one of the user's would replace it.
  const added = objects.map((object, index) => ({ ...object, id: `iklink ${index}: ${object.name}` }));
  const carried = added.filter(({ attachedTo }) => attachedTo && !isRigid(job, attachedTo, model.rootLink));
  const collision_objects = added
    .filter((object) => !carried.includes(object))
    .map(({ id, shapes, attachedTo }) => toObject(id, shapes, model.rootLink, poses.get(attachedTo ?? model.rootLink)));
  // Each body of the robot, with the link that carries it. Those that cannot move against each other may touch.
  const carriers = [
    ...links.map((link) => [link, link]),
    ...held.map(({ object, link_name }) => [object.id, link_name]),
    ...carried.map(({ id, attachedTo = "" }) => [id, attachedTo]),
  ];
  const attached = carried.map(({ id, shapes, attachedTo: link = "" }) => ({
    link_name: link,
    object: toObject(id, shapes, link),
    touch_links: carriers.flatMap(([body, other]) => (body !== id && isRigid(job, link, other) ? [body] : [])),
  }));
  // Without clearance, a tool that ends on the work could not leave it.
  if (clearanceM > 0) {
    const own = tool === undefined ? undefined : job.settings.tools?.[tool];
    const tipFromTool = own?.toolOffset ? offsetPose(own.toolOffset) : chain.tipFromTool;
    const line = lineTo(tipFromTool.positionM, own?.toolRadiusM ?? job.settings.toolRadiusM);
    const parts = carried.filter(({ role }) => role === "part").map(({ id }) => id);
    const touch_links = carriers.map(([body]) => body).filter((body) => !parts.includes(body));
    attached.push({ link_name: chain.tipLink, object: toObject("iklink: tool", [line], chain.tipLink), touch_links });
  }

  const paddingsM = new Map(live.link_padding.map(({ link_name, padding }) => [link_name, padding]));
  const padded = new Set([...paddingsM.keys(), ...[...held, ...attached].map(({ link_name }) => link_name)]);
  const idsOf = (name: string) => [name, ...added.filter((object) => object.name === name).map(({ id }) => id)];
  const allowed = [...allowedPairs(job, live, objects), ...touching].flatMap(([a, b]) =>
    idsOf(a).flatMap((first) => idsOf(b).map((second): [string, string] => [first, second])),
  );
  return {
    is_diff: true,
    robot_state: { is_diff: true, attached_collision_objects: attached },
    world: { collision_objects },
    allowed_collision_matrix: new CollisionMatrix(live.allowed_collision_matrix).allowing(allowed),
    link_padding: [...(clearanceM > 0 ? padded : [])].map((link_name) => ({
      link_name,
      padding: Math.max(0, paddingsM.get(link_name) ?? 0) + clearanceM,
    })),
  };
}

/** An object as part of a robot state, which is the only way to have it in a check of that state. */
export function asAttached(
  { model }: CheckedRequest,
  id: string,
  { shapes, attachedTo: link = model.rootLink }: SceneObject,
): object {
  return { link_name: link, object: toObject(id, shapes, link) };
}

/** Whether the two links stay as they are to each other while the chain moves. */
function isRigid({ model, chain }: CheckedRequest, a: string, b: string): boolean {
  return !jointsBetween(model, a, b).some(({ joint }) =>
    chain.joints.some(({ name }) => name === (joint.mimic?.joint ?? joint.name)),
  );
}

/** The tool's allowed contacts hold only on the path, so they are not among these. */
function allowedPairs(
  job: CheckedRequest,
  live: PlanningSceneMessage,
  added: readonly SceneObject[],
): (readonly [string, string])[] {
  const { model, chain, settings } = job;
  const isOnTool = (name: string) => {
    const link =
      live.robot_state.attached_collision_objects.find(({ object }) => object.id === name)?.link_name ??
      added.find((object) => object.name === name)?.attachedTo ??
      name;
    return model.links.some(({ name }) => name === link) && isRigid(job, link, chain.tipLink);
  };
  const contacts = (settings.allowedContacts ?? []).filter((pair) => !pair.some(isOnTool));
  return [...(model.semantics?.exemptPairs ?? []), ...contacts];
}

/** A `moveit_msgs/CollisionObject` that adds these shapes. */
function toObject(id: string, shapes: SceneObject["shapes"], frame: string, frameFromShapes: Pose = IDENTITY) {
  const placed = shapes.map(({ pose, shape }) => ({ shape, pose: toPoseMessage(compose(frameFromShapes, pose)) }));
  return {
    id,
    header: { frame_id: frame },
    pose: toPoseMessage(IDENTITY),
    primitives: placed.flatMap(({ shape }) => (shape.kind === "mesh" ? [] : [toPrimitive(shape)])),
    primitive_poses: placed.flatMap(({ shape, pose }) => (shape.kind === "mesh" ? [] : [pose])),
    meshes: placed.flatMap(({ shape }) => (shape.kind === "mesh" ? [toMesh(shape)] : [])),
    mesh_poses: placed.flatMap(({ shape, pose }) => (shape.kind === "mesh" ? [pose] : [])),
  };
}

/** By the numbers of `shape_msgs/SolidPrimitive`, in which a height comes before a radius. */
function toPrimitive(shape: Exclude<Shape, MeshShape>) {
  const primitive = (type: number, sizesM: number[]) => ({
    type,
    dimensions: sizesM.map((sizeM) => Math.max(THIN_M, sizeM)),
  });
  if (shape.kind === "box") return primitive(1, shape.sizeM);
  return shape.kind === "sphere" ? primitive(2, [shape.radiusM]) : primitive(3, [shape.lengthM, shape.radiusM]);
}

function toMesh({ verticesM, triangles }: MeshShape) {
  const threes = (values: ArrayLike<number>) =>
    Array.from({ length: values.length / 3 }, (_, row) => [0, 1, 2].map((column) => values[3 * row + column]));
  return {
    vertices: threes(verticesM).map(([x, y, z]) => ({ x, y, z })),
    triangles: threes(triangles).map((vertex_indices) => ({ vertex_indices })),
  };
}
