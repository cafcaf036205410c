// Reads mesh files from the disk: those of links, and those that stand for a tool, a part or an obstacle.
import { MAX_FILE_BYTES } from "../geometry/limits.js";
import { endingOf } from "../geometry/meshFormats.js";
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
  const bytes = await readMeshBytes(file, role ?? "scene");
  const isStep = ["step", "stp"].includes(endingOf(file));
  return readMeshObject(bytes, file, role, unit, isStep ? (await import("./stepFile.js")).readStep : undefined);
}

/** A mesh as one piece of data, which the core can read anywhere. A glTF file gets the buffers from beside it put inside. */
export async function readMeshBytes(file: string, what: string): Promise<Uint8Array> {
  const bytes = await readBytes(file, what, MAX_FILE_BYTES);
  if (!["gltf", "glb"].includes(endingOf(file))) return bytes;
  const { withBuffersInside } = await import("./gltfBuffers.js");
  return withBuffersInside(bytes, file);
}
