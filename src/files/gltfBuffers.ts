// Joins a .gltf file and the .bin files beside it into one piece of data.
import { statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { unescape } from "node:querystring";
import { IkLinkError } from "../base/errors.js";
import { quote } from "../base/text.js";
import { dataOf, openGltf } from "../geometry/gltf/document.js";
import { MAX_FILE_BYTES } from "../geometry/limits.js";
import { readBytes } from "./readBytes.js";

/** Base64 takes four characters for three bytes, and the joined file must keep to the limit too. */
const MAX_BUFFER_BYTES = 0.75 * MAX_FILE_BYTES;

/** `bytes` are those of `file`. A file that is malformed, or lacks a buffer, is left for the mesh's reader to refuse. */
export async function withBuffersInside(bytes: Uint8Array, file: string): Promise<Uint8Array> {
  const document = openIfWellFormed(bytes);
  const buffers = document?.json.buffers ?? [];
  if (!document || buffers.every((buffer) => dataOf(document, buffer).length > 0)) return bytes;
  let totalBytes = 0;
  for (const buffer of buffers) {
    const own = dataOf(document, buffer);
    const beside = own.length === 0 && fileBeside(file, buffer.uri ?? "");
    const data = beside ? await readBytes(beside, "mesh", MAX_BUFFER_BYTES) : own;
    if ((totalBytes += data.length) > MAX_BUFFER_BYTES) {
      const limit = `${MAX_BUFFER_BYTES / 2 ** 20} MB`;
      throw new IkLinkError("TOO_LARGE", `The buffers of the mesh ${quote(file)} are past the limit of ${limit}.`);
    }
    if (data.length > 0) buffer.uri = `data:application/octet-stream;base64,${Buffer.from(data).toString("base64")}`;
  }
  return new TextEncoder().encode(JSON.stringify({ ...document.json, images: undefined }));
}

function openIfWellFormed(bytes: Uint8Array): ReturnType<typeof openGltf> | undefined {
  try {
    return openGltf(bytes);
  } catch {
    return undefined;
  }
}

/** The plain file that a buffer's URI names, if that is in or below the folder of `file`. A URL names none. */
function fileBeside(file: string, uri: string): string | undefined {
  // Spaces should be written as %20, but many exporters write the name as it is.
  return [unescape(uri), uri]
    .map((name) => name.replaceAll("\\", "/"))
    .filter((name) => !isAbsolute(name) && !/^[a-z][\w+.-]*:|\0/i.test(name) && !name.split("/").includes(".."))
    .map((name) => join(dirname(file), name))
    .find(isPlainFile);
}

function isPlainFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
