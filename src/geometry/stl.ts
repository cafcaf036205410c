import { decodeText } from "../base/text.js";
import { checkTriangleCount, numbersIn, type MeshContent } from "./meshContent.js";

const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;
const NORMAL_BYTES = 12;

export function readStl(bytes: Uint8Array): MeshContent {
  return { corners: isBinaryStl(bytes) ? binaryCorners(bytes) : textCorners(decodeText(bytes)), notes: [] };
}

/** Only the size identifies a binary file, since many of those also start with "solid". A few spare bytes are common. */
export function isBinaryStl(bytes: Uint8Array): boolean {
  return bytes.length >= HEADER_BYTES && triangleRoom(bytes) === viewOf(bytes).getUint32(HEADER_BYTES - 4, true);
}

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
const triangleRoom = (bytes: Uint8Array) => Math.floor((bytes.length - HEADER_BYTES) / TRIANGLE_BYTES);

function binaryCorners(bytes: Uint8Array): Float32Array {
  const [view, count] = [viewOf(bytes), triangleRoom(bytes)];
  checkTriangleCount(count);
  const corners = new Float32Array(9 * count);
  for (let triangle = 0; triangle < count; triangle++) {
    const start = HEADER_BYTES + TRIANGLE_BYTES * triangle + NORMAL_BYTES;
    for (let at = 0; at < 9; at++) corners[9 * triangle + at] = view.getFloat32(start + 4 * at, true);
  }
  return corners;
}

function textCorners(written: string): number[] {
  const text = written.toLowerCase();
  // A solid's name may hold any word.
  const body = text.replace(/\b(?:end)?solid\b.*/g, "");
  const [before, ...facets] = body.split(/\bfacet\b/);
  const isClosed = text.lastIndexOf("endsolid") > text.lastIndexOf("endfacet");
  if (facets.length === 0 && !(isClosed && before.trim() === "" && !text.includes("endfacet"))) {
    throw new Error("it is neither a text STL nor a binary one of the length that its header states");
  }
  if (!isClosed || !facets.every((facet) => facet.includes("endfacet"))) throw new Error("it is cut short");
  if (before.includes("vertex")) throw new Error("a vertex in it belongs to no facet");
  checkTriangleCount(facets.length);
  const corners: number[] = [];
  for (const facet of facets) {
    const vertices = facet.match(/(?<=\bvertex)(?:\s+\S+){3}/g);
    if (vertices?.length !== 3) throw new Error("a facet in it lacks its three vertices");
    corners.push(...numbersIn(vertices.join("")));
  }
  return corners;
}
