// Splits a table's lines into entries, and parses the entries as numbers.
import { say } from "../../base/notice.js";
import { quote } from "../../base/text.js";
import { citeLine, linesOf, refuse, type Line } from "../reading.js";

/**
 * The delimiters in the order in which they are tried. The last two are the least certain, as a comma may also be a
 * decimal mark and a space may be padding.
 */
export const DELIMITERS = { "\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces" };
export type Delimiter = keyof typeof DELIMITERS;

/** A spreadsheet's note may span lines. Past this many, the quote is taken to be a stray one. */
const MAX_QUOTED_LINES = 20;

const PLAIN_NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const MARKED_NUMBER = /^[-+−]?[.,]?\d(?:[\d.,'’\u00a0\u202f]*\d)?\.?(?:[eE][-+−]?\d+)?$/;
const FAILED_NUMBER = /^(?:[-+−]?[.,]?\d|#(?:N\/A|NV|[A-Z/0]+[!?]|#+$)|[-+]?(?:nan|inf|infinity|null|none|n\/?a)$)/i;

export const isNumber = (entry: string): boolean => MARKED_NUMBER.test(entry);

/** Whether an entry is a number or a damaged one, such as `12x`, `NaN` or `#DIV/0!`. */
export const isNumberLike = (entry: string): boolean => FAILED_NUMBER.test(entry);

/** Whether a line is a comment. A spreadsheet's `#REF!` is not. */
export function isComment(text: string): boolean {
  return /^\s*"?(?:#(?!N\/A|NV\b|[A-Z/0]+[!?]|#+[,;\t]-?[\d#])|\/\/|%|;\s+\p{L})/u.test(text);
}

function endsInsideQuotes(text: string): boolean {
  return /(?:^|[\t;|,]) ?"(?:[^"]|"")*$/.test(text) && text.split('"').length % 2 === 0;
}

/** The lines that hold anything, with those that a quoted entry spans joined. */
export function* rowsOf(text: string): Generator<Line, void> {
  let open: Line | undefined;
  for (const line of linesOf(text)) {
    const row: Line = open ? { text: `${open.text} ${line.text}`, number: open.number } : line;
    open = row.text.includes('"') && !isComment(row.text) && endsInsideQuotes(row.text) ? row : undefined;
    if (open && line.number - open.number >= MAX_QUOTED_LINES) break;
    if (!open && /[^\s,;|"]/.test(row.text)) yield row;
  }
  if (open) refuse(say`${citeLine(open.number)} opens a quote that is never closed: ${quote(open.text)}.`);
}

function splitQuoted(text: string, delimiter: Delimiter): string[] {
  const entry = new RegExp(` *(?:"((?:[^"]|"")*)" *|([^${delimiter}]*))([${delimiter}]|$)`, "y");
  const entries: string[] = [];
  for (let match = entry.exec(text); match; match = match[3] ? entry.exec(text) : null) {
    entries.push((match[1]?.replaceAll('""', '"') ?? match[2]).trim());
  }
  return entries;
}

export function splitRow(text: string, delimiter: Delimiter): string[] {
  // Between spaces, a unit in brackets belongs to the name before it.
  if (delimiter === " ") {
    return (text.match(/"[^"]*"|\S+(?: [[(][^\s\])]*[\])])?/g) ?? []).map((entry) => entry.replace(/^"|"$/g, ""));
  }
  if (text.includes('"')) return splitQuoted(text, delimiter);
  const entries = text.split(delimiter);
  return /\s/.test(text) ? entries.map((entry) => entry.trim()) : entries;
}

export type DecimalMark = "." | ",";

const GROUPED = { ".": /^[-+−]?[1-9]\d{0,2}(?:\.\d{3})+$/, ",": /^[-+−]?[1-9]\d{0,2}(?:,\d{3})+$/ };

/** The decimal mark that a number proves. `1,234` proves none, as its comma may group thousands. */
export function provenMark(entry: string): DecimalMark | undefined {
  const mark = entry[Math.max(entry.lastIndexOf("."), entry.lastIndexOf(","))] as DecimalMark | undefined;
  return mark && isNumber(entry) && !GROUPED[mark].test(entry) ? mark : undefined;
}

/**
 * An entry's value, or NaN. The other mark counts as grouping thousands only where the decimal mark follows it,
 * or where the user has `stated` which is which.
 */
export function parseNumber(entry: string, mark: DecimalMark, stated: boolean): number {
  if (mark === "." && PLAIN_NUMBER.test(entry)) return Number(entry);
  if (!isNumber(entry)) return NaN;
  const other = mark === "." ? "," : ".";
  const [whole, ...fraction] = entry.replaceAll("−", "-").split(mark);
  const grouped = GROUPED[other].test(whole.replace(/['’\u00a0\u202f]/g, other));
  const ungroup = grouped && (stated || fraction.length > 0 || !whole.includes(other));
  if (!ungroup && whole.includes(other)) return NaN;
  const plain = [ungroup ? whole.replace(/[^-+\d]/g, "") : whole, ...fraction].join(".");
  return PLAIN_NUMBER.test(plain) ? Number(plain) : NaN;
}
