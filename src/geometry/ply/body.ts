// The numbers of a PLY file's body, one after another.
import { decodeText } from "../../base/text.js";
import type { NumberType } from "./header.js";

export interface Body {
  next(type: NumberType): number;
  endRow(): void;
  /** Whether data is left that the header should have counted. */
  hasMore(): boolean;
}

const CUT_SHORT = "it is cut short, or its header counts more than it holds";

/** A few bytes after a binary body are common, such as a line end. They are too few to be a face. */
const SPARE_BYTES = 3;

/** Like assimp, it takes a decimal comma for a point. */
export function textBody(bytes: Uint8Array): Body {
  const text = decodeText(bytes).replaceAll(",", ".");
  const words = /\S+/g;
  return {
    next() {
      const word = words.exec(text);
      if (!word) throw new Error(CUT_SHORT);
      return Number(word[0]);
    },
    // MeshLab has written values at the end of a line that its header does not list.
    endRow() {
      const lineEnd = text.indexOf("\n", words.lastIndex);
      words.lastIndex = lineEnd < 0 ? text.length : lineEnd;
    },
    hasMore: () => /\d/.test(text.slice(words.lastIndex)),
  };
}

export function binaryBody(bytes: Uint8Array, isLittleEndian: boolean): Body {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let at = 0;
  return {
    next({ bytes: size, getter }) {
      if ((at += size) > bytes.length) throw new Error(CUT_SHORT);
      return view[getter](at - size, isLittleEndian);
    },
    endRow: () => undefined,
    hasMore: () => bytes.subarray(at + SPARE_BYTES).some((byte) => byte !== 0),
  };
}
