// Builds one scene from all that the flags or a cell file give: tools, a part, objects written in place and scene files.
import { IDENTITY, compose } from "../base/pose.js";
import { quote } from "../base/text.js";
import { isMeshFile, loadMeshObject, type MeshUnit } from "../files/meshFiles.js";
import { readBytes } from "../files/readBytes.js";
import { MAX_FILE_BYTES } from "../geometry/limits.js";
import type { Scene, SceneObject } from "../geometry/scene.js";
import { readScene } from "../geometry/sceneFile.js";
import type { Shape } from "../robot/model.js";
import type { ObjectEntry, SceneInputs } from "./keys.js";
import { namedEntries, poseOfEntry } from "./namedEntries.js";

export interface LoadedScene {
  scene: Scene;
  /** For each object that is not from a `.scene` file, the entry of a cell file's `objects` that would give it. */
  entries: Map<SceneObject, ObjectEntry>;
}

/** What one file or one entry gives. */
interface Source extends Scene {
  /** Names the source in messages. */
  title: string;
  entry?: ObjectEntry;
}

function plainShapeOf({ box, cylinder, sphere = 0 }: ObjectEntry): Shape {
  if (box) return { kind: "box", sizeM: box };
  if (cylinder) return { kind: "cylinder", radiusM: cylinder[0], lengthM: cylinder[1] };
  return { kind: "sphere", radiusM: sphere };
}

/** Without a `name`, a mesh is named after its file. */
async function loadEntry(name: string | undefined, entry: ObjectEntry, unit: MeshUnit | undefined): Promise<Source> {
  const { meshFile, meshUnit = unit, role, toolNumber } = entry;
  const mesh = meshFile === undefined ? undefined : await loadMeshObject(meshFile, role, meshUnit);
  const shapes = mesh?.object.shapes ?? [{ pose: IDENTITY, shape: plainShapeOf(entry) }];
  const object: SceneObject = {
    name: name ?? mesh?.object.name ?? "",
    shapes: shapes.map(({ pose, shape }) => ({ pose: compose(poseOfEntry(entry), pose), shape })),
    ...(role && { role }),
    ...(toolNumber !== undefined && { toolNumber }),
  };
  const title = meshFile === undefined ? "the cell file" : quote(meshFile);
  return { title, entry, objects: [object], warnings: mesh?.warnings };
}

async function loadSceneFile(file: string, unit: MeshUnit | undefined): Promise<Source> {
  if (isMeshFile(file)) return loadEntry(undefined, { meshFile: file }, unit);
  return { title: quote(file), ...readScene(await readBytes(file, "scene", MAX_FILE_BYTES), file) };
}

/**
 * The options name objects, so a name must not stand for things from two sources. A later object gets a number after its
 * name. Objects that share a name within one `.scene` file keep sharing it.
 */
function joined(sources: Source[]): LoadedScene {
  const used = new Set(sources.flatMap(({ objects }) => objects.map(({ name }) => name)));
  const owners = new Map<string, Source>();
  const entries: LoadedScene["entries"] = new Map();
  const warnings = sources.flatMap((source) => source.warnings ?? []);
  const nameFor = (wanted: string, source: Source): string => {
    const owner = owners.get(wanted) ?? source;
    owners.set(wanted, owner);
    if (owner === source) return wanted;
    let name = wanted;
    for (let number = 2; used.has(name); number++) name = `${wanted} (${number})`;
    used.add(name);
    warnings.push(
      `Two objects are named ${quote(wanted)}. The one from ${owner.title} keeps that name, ` +
        `and the one from ${source.title} is called ${quote(name)}.`,
    );
    return name;
  };
  const objects = sources.flatMap((source) =>
    source.objects.map((given) => {
      const object = { ...given, name: nameFor(given.name, source) };
      if (source.entry) entries.set(object, source.entry);
      return object;
    }),
  );
  return { scene: { objects, ...(warnings.length > 0 && { warnings: [...new Set(warnings)] }) }, entries };
}

/** Resolves to `undefined` if the inputs give nothing for a scene. */
export async function loadScene(inputs: SceneInputs): Promise<LoadedScene | undefined> {
  const sources: Source[] = [];
  for (const [name, entry] of namedEntries(inputs)) sources.push(await loadEntry(name, entry, inputs.meshUnit));
  for (const file of new Set([inputs.scene ?? []].flat())) sources.push(await loadSceneFile(file, inputs.meshUnit));
  return sources.length > 0 ? joined(sources) : undefined;
}
