// G-code lines into words, with every word that we cannot honour refused.
import { parseLine } from "gcode-parser";
import { IkLinkError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { checkWaypointCount, linesOf, readAt, refuse } from "../reading.js";

/** One line of a program. */
export interface Block {
  line: number;
  /** Its G and M words, such as `G1`, `G92.1` and `M30`. */
  codes: string[];
  /** Its other words, by letter. */
  words: Partial<Record<string, number>>;
}

/** Codes of one group exclude each other on a line. */
const GROUPS = {
  motion: ["G0", "G1", "G2", "G3", "G80"],
  plane: ["G17", "G18", "G19"],
  unit: ["G20", "G21"],
  distance: ["G90", "G91"],
  centres: ["G90.1", "G91.1"],
  feed: ["G93", "G94"],
  work: ["G54", "G55", "G56", "G57", "G58", "G59"],
  once: ["G4", "G10", "G28", "G30", "G52", "G53", "G92", "G92.1"],
};

/** These cancel what is never on, or concern blending, the spindle or tool length: the programmed point is the tip. */
const HARMLESS = "G9 G15 G40 G43 G43.4 G49 G61 G61.1 G64 G69 G96 G97 G98".split(" ");

/** Codes that the user may have us pass over, and why they are not followed. */
const IGNORABLE: Partial<Record<string, string>> = {
  G28: "moves to the machine's home",
  G30: "moves to the machine's second home",
  G53: "moves in machine coordinates",
  G41: "shifts the path by the cutter's radius",
  G42: "shifts the path by the cutter's radius",
};

const KNOWN = new Set([...Object.values(GROUPS).flat(), ...HARMLESS, "G41", "G42"]);
const WORD = /[A-Z][-+]?(?:\d+(?:\.\d*)?|\.\d+)/gi;

export function codeIn({ codes }: Block, group: keyof typeof GROUPS): string | undefined {
  const [code, other] = codes.filter((candidate) => GROUPS[group].includes(candidate));
  return other && other !== code ? refuse(`${code} and ${other} cannot share a line.`) : code;
}

export function ignoredCodes(names: string[] = []): Set<string> {
  const codes = names.map((name) => name.trim().toUpperCase());
  const other = codes.find((code) => !Object.hasOwn(IGNORABLE, code));
  if (other === undefined) return new Set(codes);
  const allowed = Object.keys(IGNORABLE).join(", ");
  throw new IkLinkError("INVALID_OPTION", `--ignore-codes takes ${allowed}, not ${quote(other)}.`);
}

/** The parser drops what it does not know, so the line is checked for anything but words. */
function checkOnlyWords(text: string, compact: string): void {
  if (/R[A-Z]\d+=/i.test(compact)) refuse(`It moves joints, not the tool: ${quote(text.trim())}. Give tool poses.`);
  const uncommented = text.replace(/\([^()]*\)/g, "").replace(/;.*/, "");
  if (/[\d.](?:e[-+]?|E[-+])\d/.test(uncommented)) {
    refuse(`In ${quote(text.trim())}, E may be an exponent or a word. Write the number without an exponent.`);
  }
  if (compact.replace(/\*\d+$/, "").replace(WORD, "") !== "") {
    refuse(
      `${quote(text.trim())} is not plain G-code. Comments need brackets. Variables, subprograms and block delete are not supported.`,
    );
  }
  if (uncommented.split("(").length !== uncommented.split(")").length) {
    refuse(`A comment's brackets do not match in ${quote(text.trim())}.`);
  }
}

function checkCode(code: string, ignored: Set<string>): void {
  if (/^M9[789]$/.test(code)) refuse(`${code} is a subprogram's call or return. Write the program out in full.`);
  if (code.startsWith("M") || ignored.has(code)) return;
  if (IGNORABLE[code]) {
    refuse(
      `${code} ${IGNORABLE[code]}, which the file does not give. To plan without it, give --ignore-codes ${code}.`,
    );
  }
  if (!KNOWN.has(code)) refuse(`${code} is not supported, and may affect the motion. Post the program without it.`);
}

function parseBlock(source: string, line: number, ignored: Set<string>): Block {
  // A per cent sign marks a program's ends or, in some dialects, begins a comment.
  const text = source.replace(/^([^(;%]*)%.*/, "$1").replace(/^(\s*(?:N\d+\s*)?M11[78])\s.*/i, "$1");
  const parsed = parseLine(text, { lineMode: "compact" });
  checkOnlyWords(text, parsed.line);
  if (parsed.err) refuse("Its checksum is wrong.");
  const block: Block = { line, codes: [], words: {} };
  for (const [letter, value] of parsed.words) {
    if (!(Math.abs(value) < 1e9)) refuse(`The value of ${letter} is out of range.`);
    if ("UVW".includes(letter)) refuse(`The ${letter} axis is not supported.`);
    if (letter === "G" || letter === "M") block.codes.push(letter + value);
    else if (letter in block.words) refuse(`It has two ${letter} words.`);
    else block.words[letter] = value;
  }
  for (const code of block.codes) checkCode(code, ignored);
  return block;
}

/**
 * The lines that have words, up to the program's end, and the first line with a move after it. All are read before
 * any is run, so that nobody is asked for a unit only to learn that the program cannot be used at all.
 */
export function readBlocks(text: string, ignored: Set<string>): { blocks: Block[]; leftOver?: number } {
  const blocks: Block[] = [];
  let [ended, moves] = [false, 0];
  for (const line of linesOf(text)) {
    if (ended && /^[^(;%]*[XYZABC] *[-+.\d]/i.test(line.text)) return { blocks, leftOver: line.number };
    if (ended) continue;
    const block = readAt(
      () => `Line ${line.number}`,
      () => parseBlock(line.text, line.number, ignored),
    );
    if (block.codes.length > 0 || Object.keys(block.words).length > 0) blocks.push(block);
    if ("X" in block.words || "Y" in block.words || "Z" in block.words) checkWaypointCount(++moves);
    ended = block.codes.includes("M2") || block.codes.includes("M30");
  }
  return { blocks };
}
