// Where a path stands in the cell. The objects of the scene that belong to the work are placed along with it.
import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import { IDENTITY, compose, fromRollPitchYaw, invert, normalise, type Pose } from "../base/pose.js";
import { quote, quoteAll } from "../base/text.js";
import type { Scene, SceneObject } from "../geometry/scene.js";
import type { Offset } from "../options/options.js";
import { invalidOption, type Settings } from "../options/settings.js";
import type { Chain } from "../robot/chain.js";
import type { RobotModel } from "../robot/model.js";
import { baseFromFrame, linkPoses } from "../robot/tree.js";

interface PlacingInputs {
  readonly model: RobotModel;
  readonly chain: Chain;
  readonly settings: Readonly<Settings>;
}

export function offsetPose(offset: Offset | undefined): Pose {
  if (!offset) return IDENTITY;
  const [x, y, z, roll, pitch, yaw] = offset;
  return { positionM: [x, y, z], orientation: fromRollPitchYaw(roll, pitch, yaw) };
}

/**
 * The pose that takes a path's waypoints into the base link's frame. `pathFrame` names the link that the waypoints are
 * given in, which is the base link by default. The option `placement` moves the path within that link's frame.
 */
export function baseFromPathOf({ model, chain, settings }: PlacingInputs, pathFrame: string | undefined): Pose {
  const baseFromLink = pathFrame ? baseFromFrame(model, chain, pathFrame) : IDENTITY;
  if (baseFromLink) return compose(baseFromLink, offsetPose(settings.placement));
  const fixedLinks = model.links.map(({ name }) => name).filter((name) => baseFromFrame(model, chain, name));
  throw new IkLinkError(
    "UNKNOWN_FRAME",
    `The path's frame ${quote(pathFrame ?? "")} is not a link fixed to the base ${quote(chain.baseLink)}. ` +
      `Give the path in one of ${quoteAll(fixedLinks)}.`,
  );
}

/**
 * The scene as it stands for a path. The tool's body is attached to the tip link, and the part to the base link, at the
 * path's place. The objects that the option `workObjects` names are moved by the placement, just as the path is.
 */
export function withWorkPlaced(
  scene: Scene | undefined,
  arm: PlacingInputs,
  pathFrame: string | undefined,
): Scene | undefined {
  const { model, chain, settings } = arm;
  const { workObjects = [], placement } = settings;
  const given = scene?.objects ?? [];
  checkWorkNames(workObjects, given, model);
  if (!given.some(({ name, role }) => role !== undefined || workObjects.includes(name))) return scene;

  const baseFromPath = baseFromPathOf(arm, pathFrame);
  const rootFromLinks = linkPoses(model, chain.heldJoints);
  const rootFromPath = compose(rootFromLinks.get(chain.baseLink) ?? IDENTITY, baseFromPath);
  const rootFromUnplacedPath = compose(rootFromPath, invert(offsetPose(placement)));
  const moveInRoot = compose(rootFromPath, invert(rootFromUnplacedPath));
  const objects = given.map((object) => {
    if (object.role === "tool") return { ...object, attachedTo: chain.tipLink };
    if (object.role === "part") return { ...moved(object, baseFromPath), attachedTo: chain.baseLink };
    if (!workObjects.includes(object.name)) return object;
    // An object's shapes are given in the link that it is attached to, or else in the root link.
    const rootFromLink = rootFromLinks.get(object.attachedTo ?? model.rootLink) ?? IDENTITY;
    return moved(object, compose(compose(invert(rootFromLink), moveInRoot), rootFromLink));
  });
  return { ...scene, objects };
}

/** The names of the scene's objects that move with the path. */
export function movingWithPath(scene: Scene | undefined, { workObjects = [] }: Readonly<Settings>): string[] {
  return scene?.objects.flatMap(({ name, role }) => (role === "part" || workObjects.includes(name) ? name : [])) ?? [];
}

function moved(object: SceneObject, move: Pose): SceneObject {
  const shapes = object.shapes.map(({ pose, shape }) => ({
    pose: compose(move, { ...pose, orientation: normalise(pose.orientation) }),
    shape,
  }));
  return { ...object, shapes };
}

function checkWorkNames(work: readonly string[], objects: readonly SceneObject[], { links }: RobotModel): void {
  const names = objects.map(({ name }) => name);
  const isLink = (name: string): boolean => links.some((link) => link.name === name && link.collision.length > 0);
  const unknown = work.filter((name) => !names.includes(name) && !isLink(name));
  if (unknown.length === 0) return;
  const hint = names.length > 0 ? `The scene has ${quoteAll(names)}.` : say`Give the scene with ${option("scene")}.`;
  throw invalidOption(
    "workObjects",
    say`names ${quoteAll(unknown)}, which the scene lacks, and which is no link with a shape. ${hint}`,
  );
}
