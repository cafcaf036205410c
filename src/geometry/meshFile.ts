// Reads STL, DAE and OBJ files into the triangles that MoveIt gets from them, and tells what it leaves out.
import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import type { Vector3 } from "../base/pose.js";
import { quote } from "../base/text.js";
import type { MeshShape } from "../robot/model.js";
import { MAX_FILE_BYTES, MAX_SIZE_M } from "./limits.js";
import { tooLarge, type MeshContent } from "./meshContent.js";
import { chooseUnit } from "./meshUnit.js";
import { readStl } from "./stl.js";

const READERS = new Map<string, (bytes: Uint8Array) => MeshContent | Promise<MeshContent>>([
  ["stl", readStl],
  ["dae", async (bytes) => (await import("./collada/readCollada.js")).readCollada(bytes)],
  ["obj", async (bytes) => (await import("./obj.js")).readObj(bytes)],
]);

const MAX_NOTES = 8;

/** A file's triangles, of which there may be none, and what was left out or assumed. */
export type FileMesh = MeshShape & Pick<MeshContent, "notes">;

/** The end of `filename` tells the format. */
export async function readMesh(bytes: Uint8Array, filename: string, scale: Vector3 = [1, 1, 1]): Promise<FileMesh> {
  try {
    const read = READERS.get(filename.slice(filename.lastIndexOf(".") + 1).toLowerCase());
    if (!read) throw new Error("only STL, DAE and OBJ files are read");
    if (bytes.length > MAX_FILE_BYTES) throw tooLarge(`${MAX_FILE_BYTES / 2 ** 20} MB`);
    if (String.fromCharCode(...bytes.subarray(0, 23)) === "version https://git-lfs") {
      throw new Error('it is a Git LFS pointer, and "git lfs pull" fetches the mesh itself');
    }
    return toMetres(await read(bytes), scale);
  } catch (error) {
    const cause = error instanceof Error ? error.message.replace(/\p{Cc}/gu, " ").slice(0, 200) : "it is malformed";
    throw new IkLinkError(
      error instanceof IkLinkError ? error.code : "MISSING_MESH",
      say`The mesh ${quote(filename)} cannot be read: ${cause.replace(/\.$/, "")}. Replace the file, point
        ${option("packages")} at another copy, or plan without collision checks with ${option("ignoreCollisions")}.`,
    );
  }
}

function toMetres({ corners, notes: found, unitM = 1 }: MeshContent, scale: Vector3): FileMesh {
  let reachM = 0;
  for (let at = 0; at < corners.length; at++) reachM = Math.max(reachM, Math.abs(corners[at] * scale[at % 3]));
  if (Number.isNaN(reachM)) throw new Error("a vertex in it is missing or not a number");
  const { factor, note } =
    corners.length > 0
      ? chooseUnit(unitM, reachM, scale)
      : { factor: 1, note: "It holds no triangles, so nothing is checked in its place." };
  if (factor * reachM > MAX_SIZE_M) {
    throw new Error(`it reaches beyond ${MAX_SIZE_M} m. If it is in millimetres, give it scale="0.001 0.001 0.001"`);
  }
  const verticesM = new Float32Array(corners.length);
  for (let at = 0; at < corners.length; at++) verticesM[at] = corners[at] * scale[at % 3] * factor;
  const triangles = new Uint32Array(corners.length / 3);
  for (let at = 0; at < triangles.length; at++) triangles[at] = at;
  const notes = [...(note ? [note] : []), ...found];
  if (notes.length > MAX_NOTES)
    notes.splice(MAX_NOTES, Infinity, `${notes.length - MAX_NOTES} more remarks are not shown.`);
  return { kind: "mesh", verticesM, triangles, notes };
}
