import type { Packed } from "./content.js";

export function pack({ buffer, byteOffset, byteLength }: Float32Array | Float64Array | Uint32Array): Packed {
  return Buffer.from(buffer, byteOffset, byteLength).toString("base64");
}
