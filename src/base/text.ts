import { IkLinkError } from "./errors.js";

const BYTE_ORDER_MARKS: [encoding: string, mark: number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
];

/**
 * A file's text with `\n` line ends and no byte order mark. The encoding is the first that applies: the mark's, the one
 * given, UTF-16 told by its zero bytes, valid UTF-8, the one that an XML declaration names, and Windows-1252.
 */
export function decodeText(content: Uint8Array | string, { encoding }: { encoding?: string } = {}): string {
  const text = typeof content === "string" ? content : decodeBytes(content, encoding);
  // \r\r\n is what a CSV writer leaves on Windows, and \x1a is the end-of-file mark of DOS programs.
  const lines = text.replace(/^\uFEFF+/, "").replace(/\r\r\n|\r\n?/g, "\n");
  return lines.endsWith("\x1a") ? lines.slice(0, -1) : lines;
}

function decodeBytes(bytes: Uint8Array, given: string | undefined): string {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
  const known = marked ?? given ?? unmarkedUtf16(bytes);
  if (known !== undefined) {
    const text = decodeAs(known, bytes);
    if (text === undefined) {
      throw new IkLinkError("INVALID_OPTION", `${quote(known)} is not a known encoding. Try utf-8 or windows-1252.`);
    }
    return text;
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decodeAs(declaredEncoding(bytes), bytes) ?? decodeAs("windows-1252", bytes) ?? "";
  }
}

/** Undefined for an unknown encoding. */
function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding !== "utf-32be");
  try {
    const decoder = new TextDecoder(encoding);
    // Without `stream`, some Node releases read Windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: bytes.length >>> 2 }, (_, index) => {
    const point = view.getUint32(4 * index, littleEndian);
    return point > 0x10ffff ? "\uFFFD" : String.fromCodePoint(point);
  }).join("");
}

/** Our formats are mostly ASCII, which in UTF-16 has a zero in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const pairs = Math.min(bytes.length >>> 1, 2048);
  const zeros = [0, 0];
  for (let at = 0; at < 2 * pairs; at++) if (bytes[at] === 0) zeros[at % 2]++;
  if (zeros[1] > pairs / 2 && zeros[0] < pairs / 10) return "utf-16le";
  return zeros[0] > pairs / 2 && zeros[1] < pairs / 10 ? "utf-16be" : undefined;
}

/** A declaration that can be read byte by byte is not in UTF-16, whatever it says, and UTF-8 has been ruled out. */
function declaredEncoding(bytes: Uint8Array): string {
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = /<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(head)?.[1];
  return declared === undefined || /^utf/i.test(declared) ? "windows-1252" : declared;
}

/** A user's text, fit for a message: in quotes, cut short, and with control characters spelt out. */
export function quote(text: string): string {
  const shown = text.length > 120 ? `${text.slice(0, 117)}...` : text;
  return `"${shown.replace(/[\p{Cc}\p{Cf}]/gu, (control) => `\\u{${control.codePointAt(0)?.toString(16)}}`)}"`;
}

/** Quoted names for a message, up to `most` of them. */
export function quoteAll(names: readonly string[], most = 20): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : "";
  return names.length === 0 ? "none" : names.slice(0, most).map(quote).join(", ") + rest;
}

/** The number that a text spells in decimal notation, or NaN. Unlike `Number`, it takes no blank, hexadecimal or infinity. */
export function parseDecimal(text: string): number {
  const value = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}
