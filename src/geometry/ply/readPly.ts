// Reads the faces of a PLY file. three's PLYLoader is not used, because it drops faces with more than four corners, and
// the rest of a text that is cut short, without a word. Either would leave a hole in an obstacle.
import type { Vector3 } from "../../base/pose.js";
import { decodeText } from "../../base/text.js";
import { addFace } from "../faces.js";
import { MAX_TRIANGLES } from "../limits.js";
import { LINES_NOTE, POINT_CLOUD, tooLarge, type MeshContent } from "../meshContent.js";
import { binaryBody, textBody, type Body } from "./body.js";
import { readHeader, type Element } from "./header.js";

/** The values of one row, with a list of them for each property. */
type Row = number[][];

export function readPly(file: Uint8Array): MeshContent {
  // Only a text file can have been saved with a byte order mark or in UTF-16.
  const isRecoded = file[0] >= 0xef || file[0] === 0 || file[1] === 0;
  const bytes = isRecoded ? new TextEncoder().encode(decodeText(file)) : file;
  const { format, elements, bodyAt } = readHeader(bytes);
  const countOf = (name: string) => elements.find((element) => element.name === name)?.count ?? 0;
  if (countOf("vertex") > 0 && countOf("face") + countOf("tristrips") === 0) throw new Error(POINT_CLOUD);
  if (countOf("face") > MAX_TRIANGLES) throw tooLarge(`${MAX_TRIANGLES} triangles`);
  if (countOf("vertex") > 3 * MAX_TRIANGLES) throw tooLarge(`${3 * MAX_TRIANGLES} vertices`);
  const rest = bytes.subarray(bodyAt);
  const body = format === "ascii" ? textBody(rest) : binaryBody(rest, format === "binary_little_endian");
  const vertices: Vector3[] = [];
  const faces: number[][] = [];
  for (const element of elements) {
    const rows = rowsOf(element, body);
    if (element.name === "vertex") {
      const [x, y, z] = ["x", "y", "z"].map((axis) => columnOf(element, axis));
      for (const row of rows) vertices.push([row[x][0], row[y][0], row[z][0]]);
    } else if (element.count > 0 && (element.name === "face" || element.name === "tristrips")) {
      const column = columnOf(element, "vertex_indices", "vertex_index");
      for (const row of rows) {
        // A list that has grown keeps spare room. Its copy does not, which counts with millions of faces.
        if (element.name === "face") faces.push(row[column].slice());
        else addStrips(faces, row[column]);
      }
    } else while (!rows.next().done);
  }
  if (body.hasMore()) throw new Error("it holds more than its header counts");
  const corners: number[] = [];
  for (const face of faces.filter(({ length }) => length >= 3)) {
    addFace(
      corners,
      face.map((at) => vertices[at]),
    );
  }
  const hasLines = countOf("edge") > 0 || faces.some(({ length }) => length < 3);
  return { corners, notes: hasLines ? [LINES_NOTE] : [] };
}

function columnOf({ name, properties }: Element, ...names: string[]): number {
  const column = properties.findIndex((property) => names.includes(property.name));
  if (column < 0) throw new Error(`its header gives a ${name} no property ${names[0]}`);
  return column;
}

function* rowsOf({ count, properties }: Element, body: Body): Generator<Row> {
  for (let row = 0; row < count && properties.length > 0; row++) {
    yield properties.map(({ type, lengthType }) => {
      const length = lengthType ? body.next(lengthType) : 1;
      if (!Number.isInteger(length) || length < 0) throw new Error("its body does not match its header");
      if (length > 4 * MAX_TRIANGLES) throw tooLarge(`${MAX_TRIANGLES} triangles`);
      const values: number[] = [];
      while (values.length < length) values.push(body.next(type));
      return values;
    });
    body.endRow();
  }
}

/** The list holds strips of triangles, with -1 between one and the next. Every second triangle is wound the other way. */
function addStrips(faces: number[][], list: number[]): void {
  for (let at = 0, start = 0; at < list.length; at++) {
    if (list[at] === -1) start = at + 1;
    if (at - start < 2) continue;
    const [a, b, c] = list.slice(at - 2, at + 1);
    if (faces.push((at - start) % 2 === 0 ? [a, b, c] : [b, a, c]) > MAX_TRIANGLES) {
      throw tooLarge(`${MAX_TRIANGLES} triangles`);
    }
  }
}
