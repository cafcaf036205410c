// Gathers the links and the scene's objects into one list.
import { IkLinkError } from "../base/errors.js";
import { IDENTITY, normalise, type Pose } from "../base/pose.js";
import type { Checkpoint } from "../base/progress.js";
import { quote, quoteAll } from "../base/text.js";
import type { MeshShape, Shape } from "../robot/model.js";
import type { RobotBodies } from "./bodies.js";
import type { Placement } from "./frames.js";
import type { Part } from "./kernelBody.js";
import { MAX_SCENE_SHAPES, MAX_SIZE_M, MAX_TRIANGLES } from "../geometry/limits.js";
import type { Scene, SceneObject } from "../geometry/scene.js";
import { toSolids, type Solid } from "./solids.js";

const STILL: Placement = { frame: undefined, frameFromLink: IDENTITY };

export function linkParts({ links }: RobotBodies, placements: Map<string, Placement>): Part[] {
  return links.map(({ name, solids }) => {
    const { frame, frameFromLink } = placements.get(name) ?? STILL;
    return { name, isLink: true, frame, frameFromPart: frameFromLink, solids };
  });
}

export function listParts(
  bodies: RobotBodies,
  scene: Scene,
  placements: Map<string, Placement>,
  checkpoint?: Checkpoint,
): Part[] {
  checkSceneSize(scene);
  const objects = scene.objects.map((object): Part => {
    const { frame, frameFromLink } = placementOf(object, placements);
    const solids: Solid[] = [];
    for (const { pose, shape } of object.shapes) {
      checkpoint?.("preparing", 0.5);
      const fault = poseFault(pose) ?? shapeFault(shape);
      if (fault) throw new IkLinkError("INVALID_SCENE", `The scene object ${quote(object.name)} has ${fault}.`);
      for (const solid of toSolids({ ...pose, orientation: normalise(pose.orientation) }, shape)) solids.push(solid);
    }
    return { name: object.name, isLink: false, role: object.role, frame, frameFromPart: frameFromLink, solids };
  });
  return [...linkParts(bodies, placements), ...objects].filter(({ solids }) => solids.length > 0);
}

function checkSceneSize({ objects }: Scene): void {
  let [shapes, triangles] = [0, 0];
  for (const object of objects) {
    shapes += object.shapes.length;
    for (const { shape } of object.shapes) if (shape.kind === "mesh") triangles += shape.triangles.length / 3;
  }
  if (shapes <= MAX_SCENE_SHAPES && triangles <= MAX_TRIANGLES) return;
  throw new IkLinkError(
    "TOO_LARGE",
    `The scene has ${shapes} shapes and ${triangles} triangles, past the limits of ${MAX_SCENE_SHAPES} and ` +
      `${MAX_TRIANGLES}. Simplify it, or leave out what the robot cannot reach.`,
  );
}

function placementOf({ name, attachedTo }: SceneObject, placements: Map<string, Placement>): Placement {
  const placement = attachedTo === undefined ? STILL : placements.get(attachedTo);
  if (placement) return placement;
  throw new IkLinkError(
    "INVALID_SCENE",
    `The scene object ${quote(name)} is attached to ${quote(attachedTo ?? "")}, which is not a link. ` +
      `The links are ${quoteAll([...placements.keys()], 60)}.`,
  );
}

const isCoordinate = (valueM: number) => Math.abs(valueM) <= MAX_SIZE_M;

function poseFault({ positionM, orientation }: Pose): string | undefined {
  if (!positionM.every(isCoordinate)) return `a position that is not within ${MAX_SIZE_M} m. Give it in metres`;
  const size = Math.hypot(...orientation);
  return size > 1e-6 && size < Infinity ? undefined : "an orientation that is not a rotation. Give a unit quaternion";
}

function shapeFault(shape: Shape): string | undefined {
  const unlessSizes = (sizesM: number[]) =>
    sizesM.every((sizeM) => sizeM >= 0 && sizeM <= MAX_SIZE_M)
      ? undefined
      : `a ${shape.kind} whose sizes are not all from 0 to ${MAX_SIZE_M} m. Give them in metres`;
  switch (shape.kind) {
    case "box":
      return unlessSizes([shape.sizeM[0], shape.sizeM[1], shape.sizeM[2]]);
    case "sphere":
      return unlessSizes([shape.radiusM]);
    case "cylinder":
      return unlessSizes([shape.radiusM, shape.lengthM]);
    case "mesh":
      return meshFault(shape);
    default:
      return "a shape that is not a box, sphere, cylinder or mesh";
  }
}

function meshFault({ verticesM, triangles }: MeshShape): string | undefined {
  if (verticesM.length % 3 !== 0 || triangles.length % 3 !== 0) return "a mesh whose lists do not come in threes";
  for (let at = 0; at < verticesM.length; at++) {
    if (!isCoordinate(verticesM[at])) return `a mesh vertex that is not within ${MAX_SIZE_M} m. Give it in metres`;
  }
  for (let at = 0; at < triangles.length; at++) {
    const vertex = triangles[at];
    if (Number.isInteger(vertex) && vertex >= 0 && 3 * vertex < verticesM.length) continue;
    return `a triangle on vertex ${vertex} of a mesh with ${verticesM.length / 3} vertices, numbered from 0`;
  }
  return undefined;
}
