import type { Packed } from "./content.js";

/** The bytes are converted this many at a time, because a function call can take only a limited number of arguments. */
const CHUNK = 8192;

/** The bytes of a typed array in base64. It does not use Node's `Buffer`, because the studio's workers call it too. */
export function pack({ buffer, byteOffset, byteLength }: ArrayBufferView): Packed {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  let text = "";
  for (let at = 0; at < byteLength; at += CHUNK) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHUNK)) as string;
  }
  return btoa(text);
}
