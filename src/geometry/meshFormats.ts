// The mesh formats that are read. Each reader is loaded only when a file needs it.
import { IkLinkError } from "../base/errors.js";
import { MAX_FILE_BYTES } from "./limits.js";
import { tooLarge, type MeshContent } from "./meshContent.js";
import { isBinaryStl, readStl } from "./stl.js";

export type MeshReader = (bytes: Uint8Array) => MeshContent | Promise<MeshContent>;

const readGltf: MeshReader = async (bytes) => (await import("./gltf/readGltf.js")).readGltf(bytes);

/** STEP needs a CAD kernel, which is too large for a page. `files/stepFile.ts` has the reader. */
const refuseStep: MeshReader = () => {
  throw new Error(
    "STEP is read only for a tool, a part or an obstacle, and not in a browser. A CAD program such as FreeCAD converts it to STL",
  );
};

const READERS = new Map<string, MeshReader>([
  ["stl", readStl],
  ["dae", async (bytes) => (await import("./collada/readCollada.js")).readCollada(bytes)],
  ["obj", async (bytes) => (await import("./obj.js")).readObj(bytes)],
  ["ply", async (bytes) => (await import("./ply/readPly.js")).readPly(bytes)],
  ["gltf", readGltf],
  ["glb", readGltf],
  ["step", refuseStep],
  ["stp", refuseStep],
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
export async function readMeshContent(
  bytes: Uint8Array,
  filename: string,
  read = READERS.get(endingOf(filename)),
): Promise<MeshContent> {
  if (!read) throw new Error("its name should end in .stl, .dae, .obj, .ply, .gltf or .glb");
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
    .replace(/[\p{Cc}\uFFFD]/gu, " ")
    .slice(0, 300)
    .replace(/\.$/, "");
}

export function isTooLarge(error: unknown): boolean {
  return error instanceof IkLinkError && error.code === "TOO_LARGE";
}

/** How files of each format begin, for one whose name does not tell. */
const BEGINNINGS: [format: string, pattern: RegExp][] = [
  ["an STL", /^\s*solid\b[^\n]*\n\s*facet\s+normal/i],
  ["a PLY", /^ply\s+(format|comment)\b/i],
  ["a glTF", /^glTF[^]\0\0\0|^\s*\{\s*"(asset|accessors|scenes?|extensionsUsed)"/],
  ["a DAE", /<COLLADA\b/],
  ["a STEP", /^\s*ISO-10303-21;/],
  ["an OBJ", /^v(\s+[-+.,\de]+){3}/m],
];

/** The format that a file's content shows, with its article, such as "an STL". */
export function meshFormatOf(content: Uint8Array | string): string | undefined {
  if (typeof content !== "string" && isBinaryStl(content)) return "an STL";
  const start = content.slice(0, 2000);
  const head = typeof start === "string" ? start : String.fromCharCode(...start);
  return BEGINNINGS.find(([, pattern]) => pattern.test(head))?.[0];
}
