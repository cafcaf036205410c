// G-code lines into words, with every word that we cannot honour refused.
import { parseLine } from "gcode-parser";
import { IkLinkError } from "../../base/errors.js";
import { option, say, type Text } from "../../base/notice.js";
import { quote } from "../../base/text.js";
import { checkWaypointCount, citeLine, linesOf, readAt, refuse } from "../reading.js";
import { isHarmlessMacro, isMode, isMotion, obstacle } from "./codes.js";
import { AXES } from "./coordinates.js";

export type Words = Partial<Record<string, number>>;

/** Which of these letters have a word. */
export const lettersOf = (words: Words, letters: Iterable<string> = AXES): string[] =>
  [...letters].filter((letter) => letter in words);

/** One line of a program. */
export interface Block {
  line: number;
  /** Its G and M words, such as `G1`, `G92.1` and `M30`. */
  codes: string[];
  /** Its other words, by letter. */
  words: Words;
  /** The words after an M code that has the line to itself. They are no axes, feed or tool. */
  settings?: Words;
  /** The codes or the macro that are passed over, and the letters of the words that go with them. */
  passed?: { codes: string[]; letters: string };
}

export interface Program {
  blocks: Block[];
  /** It extrudes or heats, so it is written for a printer's firmware. */
  forPrinter: boolean;
  /** The first line with a move after the program's end. */
  leftOver?: number;
}

const WORD = /[A-Z][-+]?(?:\d+(?:\.\d*)?|\.\d+)/gi;
const MACRO = /^(?:[A-Z_]{2}\w*|[$@][A-Z]\w*)(?=\s|$)/;
const FLOW = /^(?:IF|ELSE|ELIF|END|WHILE|DO|GOTO[BF]?|CALL|REPEAT|RET|FOR|LOOP)(?:IF|WHILE|FOR|LOOP)?\d*$/;
const PRINTS = /G0?[01](?![\d.])[^M]*E[-+.\d]|^M1(?:04|09|40|90) *S/;

/** Motors, heaters, progress and limits: these use the axes' letters without moving or shifting anything. */
const PRINTER_SETTINGS = /^M(?:17|18|73|84|92|109|190|20[1-57-8]|350|566|90[067])$/;

/** A printer's commands that shift its coordinates. */
const PRINTER_SHIFTS = /^M(?:206|290|428)$/;

/** The most codes that a refusal offers to pass over. */
const MAX_OFFERED = 40;

type Parsed = ReturnType<typeof parseLine>;

/** An uncommented line in capitals, without its quoted text, number and checksum. */
function bare(text: string): string {
  return text
    .replace(/"[^"]*"/g, " ")
    .replace(/^\s*N *\d+|\*\d+\s*$/gi, "")
    .trim()
    .toUpperCase();
}

/** G01 and g1 are G1. */
const codeName = (text: string): string => (/^[GM] *\d+\.?\d*$/.test(text) ? text[0] + Number(text.slice(1)) : text);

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
  if (uncommented.split("(").length !== uncommented.split(")").length) {
    refuse(`A comment's brackets do not match in ${quote(text.trim())}.`);
  }
}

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

/** The words among arguments that may also hold flags and text. */
function looseWords(text: string): Words {
  const found = [...text.matchAll(/(?<![A-Z_])([A-Z]) *([-+]?(?:\d{1,9}(?:\.\d*)?|\.\d+))/g)];
  return Object.fromEntries(found.reverse().map(([, letter, value]) => [letter, Number(value)]));
}

class BlockReader {
  /** The codes that the user has yet to have us pass over, each with the refusal of its first line. */
  readonly obstacles = new Map<string, Text>();
  readonly #ignored: Set<string>;
  readonly #forPrinter: boolean;

  constructor(ignored: Set<string>, forPrinter: boolean) {
    this.#ignored = ignored;
    this.#forPrinter = forPrinter;
  }

  read(source: string, line: number): Block {
    // A per cent sign marks a program's ends or, in some dialects, begins a comment.
    const text = source.replace(/^([^(;%]*)%.*/, "$1").replace(/^(\s*(?:N\d+\s*)?M11[78])\s.*/i, "$1");
    const parsed = parseLine(text, { lineMode: "stripped" });
    const plain = bare(parsed.line);
    const macro = MACRO.exec(plain)?.[0];
    if (macro && isHarmlessMacro(macro)) return { line, codes: [], words: {} };
    if (macro && FLOW.test(macro)) refuse(`${macro} is a jump or a loop. Write the program out in full.`);
    const all = macro ? [macro] : (plain.match(/(?<![A-Z_])[GM] *\d+\.?\d*/g) ?? []).map(codeName);
    const call = all.find((code) => /^M9[789]$/.test(code) && !this.#ignored.has(code));
    if (call) refuse(`${call} is a subprogram's call or return. Write the program out in full.`);
    const letters = macro ? "" : plain.replace(/[^A-Z]|[GM]/g, "");
    const passed = all.filter((code) => this.#passes(code, letters, line));
    const codes = all.filter((code) => !passed.includes(code));
    const block: Block = { line, codes, words: {}, ...(passed.length > 0 && { passed: { codes: passed, letters } }) };

    if (all.length === 1 && plain.startsWith("M") && !macro && this.#hasSettings(all[0], passed.length > 0)) {
      block.settings = looseWords(plain);
    } else if (passed.some((code) => takesLine(code, codes, letters))) {
      // What is left of the line's words belongs to the codes that stay.
      const { F, S, T } = codes.length > 0 ? looseWords(plain) : ({} as Words);
      block.words = Object.fromEntries(Object.entries({ F, S, T }).filter(([, value]) => value !== undefined));
    } else {
      block.words = strictWords(text, parsed, all);
      if (block.passed) block.passed.letters = "";
      this.#checkAxes(block);
    }
    return block;
  }

  #passes(code: string, letters: string, line: number): boolean {
    if (this.#ignored.has(code)) return true;
    const shifts = this.#forPrinter && PRINTER_SHIFTS.test(code);
    const why = shifts ? "shifts the printer's coordinates" : obstacle(code, letters);
    if (why) this.#hinder(code, line, `${code} ${why}.`);
    return why !== undefined;
  }

  #hinder(code: string, line: number, message: string): void {
    if (!this.obstacles.has(code)) this.obstacles.set(code, say`${citeLine(line)}: ${message}`);
  }

  #hasSettings(code: string, passed: boolean): boolean {
    return !isSwitch(code)
      ? passed || this.#forPrinter || PRINTER_SETTINGS.test(code)
      : this.#forPrinter && /^M[01]$/.test(code);
  }

  #checkAxes({ codes, words, line }: Block): void {
    const extra = [..."UVW"].find((letter) => letter in words && !(letter === "U" && codes.includes("G4")));
    if (extra) refuse(`The ${extra} axis is not supported.`);
    const other = codes.find((code) => code.startsWith("M") && !isSwitch(code));
    if (other && !codes.some(isMotion) && lettersOf(words).length > 0) {
      this.#hinder(other, line, `The axis words beside ${other} may be a move or its settings.`);
    }
  }
}

/** Stops, the spindle, coolant and clamps take no axis words, so those beside them are a move. */
const isSwitch = (code: string): boolean => /^M(?:\d|1[01]|30|4[89]|6[02-5])$/.test(code);

/** Whether the words on the line of a code that is passed over are its own, and go with it. */
function takesLine(code: string, others: string[], letters: string): boolean {
  if (isMode(code, letters) || isSwitch(code)) return false;
  return /^G(?:28|30|53)$/.test(code) || !others.some(isMotion);
}

function refuseObstacles(obstacles: Map<string, Text>, ignored: Set<string>): void {
  const [first] = obstacles.values();
  if (!first) return;
  const offer = [...ignored, ...[...obstacles.keys()].slice(0, MAX_OFFERED)];
  const them = obstacles.size > 1 ? "it and the other codes that cannot be followed" : "it";
  refuse(say`${first} To plan without ${them}, give ${option("ignoreCodes", offer)}.`);
}

function isForPrinter(text: string): boolean {
  for (const line of linesOf(text)) if (PRINTS.test(bare(line.text.slice(0, 200).replace(/[(;%].*/s, "")))) return true;
  return false;
}

/**
 * The lines that have words, up to the program's end. All are read before any is run, so that nobody is asked for an
 * option only to learn that the program cannot be used at all.
 */
export function readProgram(text: string, ignored: Set<string>): Program {
  const program: Program = { blocks: [], forPrinter: isForPrinter(text) };
  const reader = new BlockReader(ignored, program.forPrinter);
  let [ended, moves] = [false, 0];
  for (const line of linesOf(text)) {
    if (ended && /^[^(;%]*[XYZABC] *[-+.\d]/i.test(line.text)) program.leftOver ??= line.number;
    if (ended) continue;
    const block = readAt(
      () => citeLine(line.number),
      () => reader.read(line.text, line.number),
    );
    if (block.passed || block.codes.length > 0 || Object.keys(block.words).length > 0) program.blocks.push(block);
    if ("X" in block.words || "Y" in block.words || "Z" in block.words) checkWaypointCount(++moves);
    ended = block.codes.includes("M2") || block.codes.includes("M30");
  }
  refuseObstacles(reader.obstacles, ignored);
  return program;
}
