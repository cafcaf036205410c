// Reads the mesh files that stand for a tool, a part or an obstacle.
import { MAX_FILE_BYTES } from "../geometry/limits.js";
import { readMeshObject, type MeshObject, type MeshUnit } from "../geometry/meshObject.js";
import type { SceneObject } from "../geometry/scene.js";
import { readBytes } from "./readBytes.js";

export { isMeshFile } from "../geometry/meshFormats.js";
export type { MeshObject, MeshUnit };

/**
 * A mesh file as one object of a scene. An object without a `role` is an obstacle, and is named after the file. `unit` is
 * for a file that does not state its own. Without it, the size decides, and a warning says what was assumed.
 */
export async function loadMeshObject(file: string, role: SceneObject["role"], unit?: MeshUnit): Promise<MeshObject> {
  return readMeshObject(await readBytes(file, role ?? "scene", MAX_FILE_BYTES), file, role, unit);
}
