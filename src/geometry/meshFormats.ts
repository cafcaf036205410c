// The mesh formats that are read. Each reader is loaded only when a file needs it.
import { IkLinkError } from "../base/errors.js";
import { MAX_FILE_BYTES } from "./limits.js";
import { tooLarge, type MeshContent } from "./meshContent.js";
import { readStl } from "./stl.js";

const READERS = new Map<string, (bytes: Uint8Array) => MeshContent | Promise<MeshContent>>([
  ["stl", readStl],
  ["dae", async (bytes) => (await import("./collada/readCollada.js")).readCollada(bytes)],
  ["obj", async (bytes) => (await import("./obj.js")).readObj(bytes)],
]);

/** What follows the last dot of a file's name, in lower case. */
export function endingOf(filename: string): string {
  return /\.([^./\\]*)$/.exec(filename)?.[1].toLowerCase() ?? "";
}

/** Whether the ending of a file's name is that of a mesh format. */
export function isMeshFile(filename: string): boolean {
  return READERS.has(endingOf(filename));
}

/** Reads a file in the format that its ending tells. The message of an error is a clause about "it", for `causeOf`. */
export async function readMeshContent(bytes: Uint8Array, filename: string): Promise<MeshContent> {
  const read = READERS.get(endingOf(filename));
  if (!read) throw new Error("only STL, DAE and OBJ files are read");
  if (bytes.length > MAX_FILE_BYTES) throw tooLarge(`${MAX_FILE_BYTES / 2 ** 20} MB`);
  if (String.fromCharCode(...bytes.subarray(0, 23)) === "version https://git-lfs") {
    throw new Error('it is a Git LFS pointer, and "git lfs pull" fetches the mesh itself');
  }
  return read(bytes);
}

/** Why a reader failed, as a short clause of plain text. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return "it is malformed";
  return error.message
    .replace(/\p{Cc}/gu, " ")
    .slice(0, 200)
    .replace(/\.$/, "");
}

export function isTooLarge(error: unknown): boolean {
  return error instanceof IkLinkError && error.code === "TOO_LARGE";
}
