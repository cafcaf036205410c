// Reads a link's mesh into the triangles that MoveIt gets from them, and tells what it leaves out.
import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import type { Vector3 } from "../base/pose.js";
import { quote } from "../base/text.js";
import type { MeshShape } from "../robot/model.js";
import { MAX_SIZE_M } from "./limits.js";
import { firstNotes, reachOf, toMeshShape, type MeshContent } from "./meshContent.js";
import { causeOf, readMeshContent } from "./meshFormats.js";
import { chooseUnit } from "./meshUnit.js";

/** A file's triangles, of which there may be none, and what was left out or assumed. */
export type FileMesh = MeshShape & Pick<MeshContent, "notes">;

/** The end of `filename` tells the format. */
export async function readMesh(bytes: Uint8Array, filename: string, scale: Vector3 = [1, 1, 1]): Promise<FileMesh> {
  try {
    return toMetres(await readMeshContent(bytes, filename), scale);
  } catch (error) {
    throw new IkLinkError(
      error instanceof IkLinkError ? error.code : "MISSING_MESH",
      say`The mesh ${quote(filename)} cannot be read: ${causeOf(error)}. Replace the file, point
        ${option("packages")} at another copy, or plan without collision checks with ${option("ignoreCollisions")}.`,
    );
  }
}

function toMetres({ corners, notes: found, unitM = 1, moveItNote }: MeshContent, scale: Vector3): FileMesh {
  const reachM = reachOf(corners, scale);
  const { factor, note } =
    corners.length > 0
      ? chooseUnit(unitM, reachM, scale)
      : { factor: 1, note: "It holds no triangles, so nothing is checked in its place." };
  if (factor * reachM > MAX_SIZE_M) {
    throw new Error(`it reaches beyond ${MAX_SIZE_M} m. If it is in millimetres, give it scale="0.001 0.001 0.001"`);
  }
  return { ...toMeshShape(corners, factor, scale), notes: firstNotes([note ?? [], moveItNote ?? [], found].flat()) };
}
