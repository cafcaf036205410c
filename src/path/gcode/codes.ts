// Which G codes and firmware commands the reader knows.
import { refuse } from "../reading.js";

export const CYCLES = ["G73", "G81", "G82", "G83", "G85", "G86", "G89"];

/** Work systems, in the order that G10's P counts them. */
export const WORK_SYSTEMS = ["G54", "G55", "G56", "G57", "G58", "G59", "G59.1", "G59.2", "G59.3"];

export const COMPENSATION = ["G41", "G42", "G41.1", "G42.1"];

/** Codes of one group exclude each other on a line. */
const GROUPS = {
  motion: ["G0", "G1", "G2", "G3", ...CYCLES],
  plane: ["G17", "G18", "G19"],
  unit: ["G20", "G21", "G70", "G71"],
  distance: ["G90", "G91"],
  centres: ["G90.1", "G91.1"],
  feed: ["G93", "G94"],
  retract: ["G98", "G99"],
  work: WORK_SYSTEMS,
  offset: ["G10", "G43.1", "G52", "G68.2", "G68.4", "G92"],
  compensation: ["G40", ...COMPENSATION],
};

/**
 * The codes that have no effect on the path. Each cancels a mode that we never enter, or sets blending, the spindle's
 * mode or the tool's length. The length does not matter, since the programmed point is the tool's tip.
 */
const HARMLESS = "G8 G9 G15 G28.1 G30.1 G40.1 G43 G43.4 G49 G50 G50.1 G61 G61.1 G64 G67 G96 G97".split(" ");

const KNOWN = new Set([...Object.values(GROUPS).flat(), ...HARMLESS, "G4", "G11", "G53.1", "G69", "G80", "G92.1"]);

/** Klipper's own commands that label objects, report or tune, and move nothing. */
const HARMLESS_MACROS =
  /^(?:EXCLUDE_OBJECT_(?:DEFINE|START|END)|SET_(?:PRINT_STATS_INFO|VELOCITY_LIMIT|PRESSURE_ADVANCE|DISPLAY_TEXT)|RESPOND)$/;

/** The codes that move to a place which only the machine knows. */
export const HOMING = ["G28", "G30", "G53", "G161", "G162", "$H"];
/** Those of them that are read as a retract to the clearance height. */
const RETRACTS = ["G28", "G30", "G53"];

/** The motions that are not supported: splines, threads, probing and further cycles. Like G1, each stays in force. */
const OTHER_MOTION = /^G(?:5|5\.2|33|33\.1|38\.\d|7[46]|8[478])$/;

export const isMotion = (code: string): boolean => GROUPS.motion.includes(code) || OTHER_MOTION.test(code);
export const isMacro = (code: string): boolean => !/^[GM]\d/.test(code);
export const isHarmlessMacro = (code: string): boolean => HARMLESS_MACROS.test(code);

/** Whether a P word on a line may belong to one of these codes. */
export const mayUseP = (codes: string[]): boolean =>
  codes.some((code) => /^G(?:[234]|10|64|68\.[24])$|^M(?!\d$)/.test(code) || CYCLES.includes(code));

/** Whether the code only chooses how other words are read, so that its line means something without it. */
export function isMode(code: string, letters: string): boolean {
  const takesWords = isMotion(code) || code === "G4" || GROUPS.offset.includes(code);
  return KNOWN.has(code) && !takesWords && !whyUnsupported(code, letters);
}

/** The line's code from one group, if it has one. Two different ones are refused. */
export function codeIn({ codes }: { codes: string[] }, group: keyof typeof GROUPS): string | undefined {
  let found: string | undefined;
  for (const code of codes) {
    if (code === found || !GROUPS[group].includes(code)) continue;
    if (found) refuse(`${found} and ${code} cannot share a line.`);
    found = code;
  }
  return found;
}

/** Whether a code is a retract, given all the codes on its line and the letters of the words. */
export function isRetract(code: string, codes: string[], letters: string, forPrinter: boolean): boolean {
  if (!RETRACTS.includes(code)) return false;
  if (code === "G53") return /[XYZABC]/.test(letters) && !codes.some((other) => isMotion(other) && other !== "G0");
  // A printer's G30 probes the bed. U, V and W are flags on a printer, and axes elsewhere.
  return forPrinter ? code === "G28" : !/[UVW]/.test(letters);
}

/** Why the reader cannot follow a code, given the letters of the words on its line. Undefined if it can. */
export function whyUnsupported(code: string, letters: string): string | undefined {
  const hasAxes = /[XYZABC]/.test(letters);
  if (code === "G53") return hasAxes ? "is a feed in machine coordinates, which the file does not give" : undefined;
  if (HOMING.includes(code)) return "moves to the machine's home, which the file does not give";
  if (code === "G15" && letters.includes("H"))
    return "with H selects a work system, whose place the file does not give";
  if (isMacro(code)) return "is a macro, and the file does not say what it does";
  if (code.startsWith("M")) return undefined;
  if ((code === "G70" || code === "G71") && /[DIJKLPQRUW]/.test(letters)) {
    return "is a cycle here and no unit, and is not supported";
  }
  const setsPosition = ["G28.1", "G30.1", "G50"].includes(code) && hasAxes;
  return KNOWN.has(code) && !setsPosition ? undefined : "is not supported, and may affect the motion";
}
