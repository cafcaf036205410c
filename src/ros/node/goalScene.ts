// The scene that a goal is planned in.
import { compose, type Pose } from "../../base/pose.js";
import { isSameData } from "../../base/sameData.js";
import type { PlanRequest } from "../../cell/request.js";
import { loadScene } from "../../cellFile/loadScene.js";
import { inputsOf, namedEntries } from "../../cellFile/namedEntries.js";
import type { Scene, SceneObject } from "../../geometry/scene.js";
import { readScene } from "../../geometry/sceneFile.js";
import type { GoalRequest } from "../goalMessage.js";
import { toObjectMessage } from "../messages/objectMessage.js";
import type { Parameters } from "../parameterValues.js";
import type { LiveCell } from "../surroundings.js";

/** The files are read for every goal, so an edit is never missed. A goal's tool or part replaces its namesake. */
async function nodeScene({ objects = [] }: GoalRequest, parameters: Parameters): Promise<Scene | undefined> {
  const { cellScene = {}, scene_file: file } = parameters;
  const kept = namedEntries(cellScene).filter(
    ([name, { role }]) => !role || !objects.some((object) => object.name === name && object.role === role),
  );
  const files = [cellScene.scene ?? [], file || []].flat();
  const loaded = await loadScene({ ...inputsOf(kept), scene: files, meshUnit: cellScene.meshUnit });
  // A goal that is sent from the node's own cell file brings the same obstacles again.
  const isInGoal = (own: SceneObject): boolean =>
    objects.some((sent) => sent.name === own.name && isSameData(toObjectMessage(sent), toObjectMessage(own)));
  return loaded && { ...loaded.scene, objects: loaded.scene.objects.filter((own) => !isInGoal(own)) };
}

/** The objects of the node's files, of the goal and of MoveIt, all together. */
export async function gatherScene(
  goal: GoalRequest,
  live: LiveCell,
  parameters: Parameters,
): Promise<Scene | undefined> {
  const scenes: Scene[] = [
    await nodeScene(goal, parameters),
    goal.scene === undefined ? undefined : readScene(goal.scene),
    goal.objects?.length ? { objects: goal.objects, warnings: goal.objectWarnings } : undefined,
    live.scene,
  ].filter((scene) => scene !== undefined);
  if (scenes.length <= 1) return scenes[0];
  return {
    ...live.scene,
    objects: scenes.flatMap(({ objects }) => objects),
    warnings: [...new Set(scenes.flatMap(({ warnings = [] }) => warnings))],
  };
}

/** The scene with its parts given in the base link, for a path that has been taken there from a frame of its own. */
export function withPartsInBase(scene: Scene | undefined, baseFromPath: Pose): Scene | undefined {
  const objects = scene?.objects.map((object) =>
    object.role === "part"
      ? { ...object, shapes: object.shapes.map(({ pose, shape }) => ({ pose: compose(baseFromPath, pose), shape })) }
      : object,
  );
  return objects && { ...scene, objects };
}

/** The obstacles that the plan takes away from where the scene has them, because they are work and the path is placed. */
export function displacedObstacles({ scene, options = {} }: PlanRequest): string[] {
  const { placement = [], workObjects = [] } = options;
  if (placement.every((part) => part === 0)) return [];
  return workObjects.filter((name) => scene?.objects.some((object) => object.name === name && !object.role));
}
