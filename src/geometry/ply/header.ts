// Reads the header of a PLY file, which lists what its body holds.
import { decodeText, quote } from "../../base/text.js";

export interface NumberType {
  bytes: number;
  getter: `get${"Int" | "Uint"}${8 | 16 | 32}` | `getFloat${32 | 64}`;
}

export interface Property {
  name: string;
  type: NumberType;
  /** Only a list has this. It is the type of the length that stands before the items. */
  lengthType?: NumberType;
}

/** A table of the body, such as the vertices. */
export interface Element {
  name: string;
  count: number;
  properties: Property[];
}

export interface Header {
  format: string;
  elements: Element[];
  /** Where the body starts. */
  bodyAt: number;
}

const MAX_HEADER_BYTES = 2 ** 20;

const FORMATS = ["ascii", "binary_little_endian", "binary_big_endian"];

/** Each type has an old name and a new one. */
const TYPES: [names: string[], type: NumberType][] = [
  [["char", "int8"], { bytes: 1, getter: "getInt8" }],
  [["uchar", "uint8"], { bytes: 1, getter: "getUint8" }],
  [["short", "int16"], { bytes: 2, getter: "getInt16" }],
  [["ushort", "uint16"], { bytes: 2, getter: "getUint16" }],
  [["int", "int32"], { bytes: 4, getter: "getInt32" }],
  [["uint", "uint32"], { bytes: 4, getter: "getUint32" }],
  [["float", "float32"], { bytes: 4, getter: "getFloat32" }],
  [["double", "float64"], { bytes: 8, getter: "getFloat64" }],
];

/** `bytes` is the whole file. */
export function readHeader(bytes: Uint8Array): Header {
  // This encoding has one character for each byte, so a place in the text is a place in the file.
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, MAX_HEADER_BYTES));
  const lineEnd = /^\s*ply[ \t]*(\r*\n|\r)/i.exec(head)?.[1];
  if (lineEnd === undefined) throw new Error('it does not start with "ply", as a PLY file does');
  // A binary body may start with the byte of a line feed, so the first line shows how this one ends.
  const end = new RegExp(`(?<=[\\r\\n])[ \\t]*end_header[ \\t]*(${lineEnd}|\\r?\\n|$)`).exec(head);
  if (!end) throw new Error("its header has no end_header");
  const header: Header = { format: "", elements: [], bodyAt: end.index + end[0].length };
  for (const line of decodeText(head.slice(0, end.index)).split("\n")) readLine(header, line.trim());
  if (!FORMATS.includes(header.format))
    throw new Error(`its format is ${quote(header.format)}, which PLY does not have`);
  return header;
}

/** Comments, and lines of any other kind, say nothing about the body. */
function readLine(header: Header, line: string): void {
  const [keyword, ...words] = line.toLowerCase().split(/\s+/);
  const malformed = () => new Error(`its header's line ${quote(line)} is malformed`);
  const typeNamed = (name: string) => {
    const found = TYPES.find(([names]) => names.includes(name));
    if (!found) throw malformed();
    return found[1];
  };
  if (keyword === "format") header.format = words.at(0) ?? "";
  else if (keyword === "element") {
    if (!/^\d+$/.test(words[1])) throw malformed();
    header.elements.push({ name: words[0], count: Number(words[1]), properties: [] });
  } else if (keyword === "property") {
    const element = header.elements.at(-1);
    if (!element) throw malformed();
    element.properties.push(
      words[0] === "list"
        ? { lengthType: typeNamed(words[1]), type: typeNamed(words[2]), name: words[3] }
        : { type: typeNamed(words[0]), name: words[1] },
    );
  }
}
