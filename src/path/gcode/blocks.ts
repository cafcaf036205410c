// Parses the lines of a G-code program into blocks of codes and words, and refuses what the reader cannot follow.
import { parseLine } from "gcode-parser";
import { IkLinkError } from "../../base/errors.js";
import { option, say, type Text } from "../../base/notice.js";
import { quote } from "../../base/text.js";
import { checkWaypointCount, citeLine, linesOf, readAt, refuse } from "../reading.js";
import { codeIn, isHarmlessMacro, isMode, isMotion, isRetract, mayUseP, whyUnsupported } from "./codes.js";
import { AXES } from "./coordinates.js";
import type { Extrusion } from "./extruderLetters.js";

/** The numbers of a line by their letters, such as `{ X: 10, F: 600 }`. */
export type Words = Partial<Record<string, number>>;

/** Which of these letters have a word. */
export function lettersOf(words: Words, letters: ArrayLike<string> = AXES): string[] {
  const found: string[] = [];
  for (let i = 0; i < letters.length; i++) if (letters[i] in words) found.push(letters[i]);
  return found;
}

/** One line of a program. */
export interface Block {
  line: number;
  /** Its G and M words, such as `G1`, `G92.1` and `M30`. */
  codes: string[];
  /** Its other words, by letter. */
  words: Words;
  /** The words after an M code that has the line to itself. They are no axes, feed or tool. */
  settings?: Words;
  /** The words that drive a printer's extruders. They are not among `words`. */
  filament?: Words;
  /** Its G28, G30 or G53, and the axes that the line names, with or without a number. */
  retract?: { code: string; axes: string[] };
  /** The codes or the macro that the user has told us to ignore, and the letters of the words that go with them. */
  ignored?: { codes: string[]; letters: string };
}

export interface Program {
  blocks: Block[];
  /** It extrudes or heats, so it is written for a printer's firmware. */
  forPrinter: boolean;
  /** The first line with a move after the program's end. */
  lineAfterEnd?: number;
}

const WORD = /[A-Z][-+]?(?:\d+(?:\.\d*)?|\.\d+)/gi;
/** A firmware's named command at the start of a line, such as `PRINT_START` or `$H`. */
const MACRO = /^(?:[A-Z_]{2}\w*|[$@][A-Z]\w*)(?=\s|$)/;
const CONTROL_FLOW = /^(?:IF|ELSE|ELIF|END|WHILE|DO|GOTO[BF]?|CALL|REPEAT|RET|FOR|LOOP)(?:IF|WHILE|FOR|LOOP)?\d*$/;

/** A printer's codes for motors, heaters, progress and limits. They use the axes' letters, but move nothing. */
const PRINTER_SETTINGS = /^M(?:17|18|73|84|92|109|190|20[1-57-8]|350|566|90[067])$/;

/** A printer's commands that shift or scale its coordinates. */
const PRINTER_SHIFTS = /^M(?:206|290|428|579)$/;

/** Calls of a subprogram and returns from one. M198 calls one from a Fanuc control's memory card. */
const CALLS = /^M(?:9[789]|198)$/;

/** The most codes that a refusal proposes to ignore. More would save a second run, and make the message unreadable. */
const MAX_OFFERED = 40;

type Parsed = ReturnType<typeof parseLine>;

/** An uncommented line in capitals, without its quoted text, number and checksum. */
function normalised(text: string): string {
  return text
    .replace(/"[^"]*"/g, " ")
    .replace(/^\s*N *\d+|\*\d+\s*$/gi, "")
    .trim()
    .toUpperCase();
}

/** The one spelling of a code: `G01` and `G 1` become `G1`. */
const codeName = (text: string): string => (/^[GM] *\d+\.?\d*$/.test(text) ? text[0] + Number(text.slice(1)) : text);

/** The codes of the `ignoreCodes` option, each in its one spelling. */
export function ignoredCodes(names: string[] = []): Set<string> {
  const codes = names.map((name) => codeName(name.trim().toUpperCase()));
  const other = codes.find((code) => !/^[GM]\d+(?:\.\d+)?$/.test(code) && MACRO.exec(code)?.[0] !== code);
  if (other === undefined) return new Set(codes);
  throw new IkLinkError(
    "INVALID_OPTION",
    say`${option("ignoreCodes")} takes G codes, M codes and macros, such as G28,M600,PRINT_START, not ${quote(other)}.`,
  );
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
  if (/[()]/.test(uncommented) && uncommented.split("(").length !== uncommented.split(")").length) {
    refuse(`A comment's brackets do not match in ${quote(text.trim())}.`);
  }
}

/** A line's words other than its codes. The line is refused if it holds anything else. */
function strictWords(text: string, parsed: Parsed, codes: string[]): Words {
  checkOnlyWords(text, parsed.line.replace(/\s/g, ""));
  if (parsed.err) refuse("Its checksum is wrong.");
  const words: Words = {};
  for (const [letter, value] of parsed.words) {
    if (!(Math.abs(value) < 1e9)) refuse(`The value of ${letter} is out of range.`);
    if (letter in words) refuse(`It has two ${letter} words.`);
    if (letter !== "G" && letter !== "M") words[letter] = value;
    else if (!codes.includes(letter + value)) refuse(`${quote(text.trim())} has a ${letter} word that is no code.`);
  }
  return words;
}

/** The words among a command's arguments, which may also hold flags and text. Of two with one letter, the first counts. */
function wordsAmongText(text: string): Words {
  const found = [...text.matchAll(/(?<![A-Z_])([A-Z]) *([-+]?(?:\d{1,9}(?:\.\d*)?|\.\d+))/g)];
  return Object.fromEntries(found.reverse().map(([, letter, value]) => [letter, Number(value)]));
}

function withoutFreeText(line: string): string {
  // A per cent sign marks a program's ends or, in some dialects, begins a comment.
  const beforePerCent = line.replace(/^([^(;%]*)%.*/, "$1");
  // What follows M117 or M118 is a message for the printer's display.
  return beforePerCent.replace(/^(\s*(?:N\d+\s*)?M11[78])\s.*/i, "$1");
}

class BlockReader {
  /** The codes that cannot be followed and that the user has not told us to ignore, each with why and its first line. */
  readonly unsupported = new Map<string, Text>();
  readonly #ignored: Set<string>;
  readonly #forPrinter: boolean;
  readonly #extruders: string[];
  #hasSavedModes = false;

  constructor(ignored: Set<string>, { forPrinter, letters }: Extrusion) {
    this.#ignored = ignored;
    this.#forPrinter = forPrinter;
    this.#extruders = letters;
  }

  read(source: string, line: number): Block {
    const text = withoutFreeText(source);
    const parsed = parseLine(text, { lineMode: "stripped" });
    const plain = normalised(parsed.line);
    const macro = MACRO.exec(plain)?.[0];
    if (macro && isHarmlessMacro(macro)) return { line, codes: [], words: {} };
    if (macro && CONTROL_FLOW.test(macro)) refuse(`${macro} is a jump or a loop. Write the program out in full.`);
    const all = macro ? [macro] : (plain.match(/(?<![A-Z_])[GM] *\d+\.?\d*/g) ?? []).map(codeName);
    const call = all.find((code) => CALLS.test(code) && !this.#ignored.has(code));
    if (call) refuse(`${call} is a subprogram's call or return. Write the program out in full.`);
    const letters = macro ? "" : plain.replace(/[^A-Z]|[GM]/g, "");
    const retract = all.find((code) => !this.#ignored.has(code) && isRetract(code, all, letters, this.#forPrinter));
    const skipped = all.filter((code) => code !== retract && this.#skips(code, letters, line));
    const codes = all.filter((code) => !skipped.includes(code));
    const block: Block = { line, codes, words: {} };
    if (skipped.length > 0) block.ignored = { codes: skipped, letters };
    if (retract) block.retract = { code: retract, axes: AXES.filter((letter) => letters.includes(letter)) };

    if (all.length === 1 && plain.startsWith("M") && !macro && this.#hasSettings(all[0], skipped.length > 0)) {
      block.settings = wordsAmongText(plain);
    } else if (skipped.some((code) => ownsWordsOfLine(code, codes, letters))) {
      // The words go with the skipped code, except a feed, a spindle speed or a tool that another code may need.
      const { F, S, T } = codes.length > 0 ? wordsAmongText(plain) : ({} as Words);
      block.words = Object.fromEntries(Object.entries({ F, S, T }).filter(([, value]) => value !== undefined));
    } else if (retract === "G28" && all.length === 1 && (this.#forPrinter || /^G *0*28[ XYZ]*$/.test(plain))) {
      // Firmware takes flags here, as in G28 X Y, and makes nothing of their numbers.
      block.words = {};
    } else {
      block.words = strictWords(text, parsed, all);
      this.#separateFilament(block);
      if (block.ignored) block.ignored.letters = "";
      this.#checkAxes(block);
      checkWorkSystem(block);
    }
    return block;
  }

  /** Whether a code is left out of its block. One that the user has not named is also noted, to be refused later. */
  #skips(code: string, letters: string, line: number): boolean {
    if (this.#ignored.has(code)) return true;
    this.#hasSavedModes ||= code === "M70";
    const why = this.#whyMoves(code) ?? whyUnsupported(code, letters);
    if (why) this.#noteUnsupported(code, line, `${code} ${why}.`);
    return why !== undefined;
  }

  /** Most M codes only switch something. This says how one of the others changes the moves that follow it. */
  #whyMoves(code: string): string | undefined {
    if (this.#forPrinter && code === "M808") return "repeats a part of the program";
    if (this.#forPrinter) return PRINTER_SHIFTS.test(code) ? "shifts the printer's coordinates" : undefined;
    // Without LinuxCNC's M70 before it, M72 is a code of the machine's maker.
    return code === "M72" && this.#hasSavedModes ? "restores the work system and the modes that M70 saved" : undefined;
  }

  #noteUnsupported(code: string, line: number, message: string): void {
    if (!this.unsupported.has(code)) this.unsupported.set(code, say`${citeLine(line)}: ${message}`);
  }

  /** Whether the words after an M code that is alone on its line are that code's settings, and not a move. */
  #hasSettings(code: string, isSkipped: boolean): boolean {
    // A printer's M0 and M1 may have a time or a message after them.
    if (takesNoAxisWords(code)) return this.#forPrinter && /^M[01]$/.test(code);
    return isSkipped || this.#forPrinter || PRINTER_SETTINGS.test(code);
  }

  #separateFilament(block: Block): void {
    const letters = lettersOf(block.words, this.#extruders);
    // Beside a dwell or a tool's data, these letters have other meanings.
    if (letters.length === 0 || block.codes.some((code) => /^G(?:4|4[1-3])$/.test(code))) return;
    const { words } = block;
    block.filament = {};
    block.words = {};
    for (const letter in words) (letters.includes(letter) ? block.filament : block.words)[letter] = words[letter];
  }

  #checkAxes({ codes, words, line, retract }: Block): void {
    const extra = lettersOf(words, "UVW").find((letter) => !(letter === "U" && codes.includes("G4")));
    if (extra)
      refuse(say`The ${extra} axis is not supported. If it is an extruder, give ${option("extruder", [extra])}.`);
    const other = codes.find((code) => code.startsWith("M") && !takesNoAxisWords(code));
    if (other && !codes.some(isMotion) && !retract && lettersOf(words).length > 0) {
      this.#noteUnsupported(other, line, `The axis words beside ${other} may be a move or its settings.`);
    }
  }
}

/** Some controls select further work systems with a P or an E word. Passing over it would put the moves in a wrong place. */
function checkWorkSystem({ codes, words }: Block): void {
  const system = codeIn({ codes }, "work");
  const hasOwnP = system !== undefined && "P" in words && !mayUseP(codes) && !codeIn({ codes }, "compensation");
  const hasOwnE = "E" in words && !codes.some((code) => /^G(?:4|10|92)$|^M(?!\d$)/.test(code));
  if (!hasOwnP && !hasOwnE) return;
  refuse(
    `${hasOwnP ? `${system} P${words.P}` : `E${words.E}`} may select a work system, whose place the file does not give. ` +
      "Use G54 to G59 alone, and set their offsets with G10 L2.",
  );
}

/** Stops, the spindle, coolant and clamps take no axis words, so those beside them are a move. */
const takesNoAxisWords = (code: string): boolean => /^M(?:\d|1[01]|30|4[89]|6[02-5])$/.test(code);

/** Whether the words on the line of a skipped code are that code's own, so that they are skipped with it. */
function ownsWordsOfLine(code: string, others: string[], letters: string): boolean {
  if (isMode(code, letters) || takesNoAxisWords(code)) return false;
  return /^G(?:28|30|53)$/.test(code) || !others.some(isMotion);
}

/** One refusal covers all unsupported codes, so that the user needs only one more run. */
function refuseUnsupported(unsupported: Map<string, Text>, ignored: Set<string>): void {
  const [first] = unsupported.values();
  if (!first) return;
  const offer = [...ignored, ...[...unsupported.keys()].slice(0, MAX_OFFERED)];
  const them = unsupported.size > 1 ? "it and the other codes that cannot be followed" : "it";
  refuse(say`${first} To plan without ${them}, give ${option("ignoreCodes", offer)}.`);
}

/**
 * The blocks of a program, up to its end. All lines are parsed before any is run. Otherwise a user might be asked for
 * an option on line 5, only to learn from line 900 that the program cannot be read at all.
 */
export function readProgram(text: string, ignored: Set<string>, extrusion: Extrusion): Program {
  const program: Program = { blocks: [], forPrinter: extrusion.forPrinter };
  const reader = new BlockReader(ignored, extrusion);
  let ended = false;
  let moves = 0;
  for (const line of linesOf(text)) {
    if (ended && /^[^(;%]*[XYZABC] *[-+.\d]/i.test(line.text)) program.lineAfterEnd ??= line.number;
    if (ended) continue;
    const block = readAt(
      () => citeLine(line.number),
      () => reader.read(line.text, line.number),
    );
    const hasWords = block.filament !== undefined || Object.keys(block.words).length > 0;
    if (block.ignored || block.codes.length > 0 || hasWords) program.blocks.push(block);
    if ("X" in block.words || "Y" in block.words || "Z" in block.words) checkWaypointCount(++moves);
    ended = block.codes.includes("M2") || block.codes.includes("M30");
  }
  refuseUnsupported(reader.unsupported, ignored);
  return program;
}
