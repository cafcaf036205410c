// APT text into statements: a major word, and after its slash a list of numbers and minor words.
import { say } from "../../base/notice.js";
import { parseDecimal, quote } from "../../base/text.js";
import { citeLine, linesOf, refuse } from "../reading.js";

export interface Statement {
  /** In capitals, such as `GOTO`. */
  word: string;
  /** Minor words are in capitals. Brackets and further slashes only separate. */
  items: (number | string)[];
  line: number;
}

/** The rest of such a line is free text, in which `$` means nothing. */
const TEXT = /^(PARTNO|PPRINT|TPRINT|REMARK|INSERT)[\s/]*(.*)/i;

/** No statement of CL data comes near this, however many lines it is continued over. */
const MAX_STATEMENT_LENGTH = 20_000;

function parseItems(text: string): Statement["items"] {
  const items = text.split(/[,/()]/).map((item) => item.trim());
  // Only beside a bracket is an empty place no missing value.
  const kept = /[()]/.test(text) ? items.filter(Boolean) : items.slice(0, items.findLastIndex(Boolean) + 1);
  return kept.map((item) => (Number.isFinite(parseDecimal(item)) ? parseDecimal(item) : item.toUpperCase()));
}

function parseStatement(text: string, line: number, lastWord: string): Statement {
  // The further points of one move are written without a word.
  if (lastWord === "GOTO" && /^[-+.\d]/.test(text)) return { word: "GOTO", items: parseItems(text), line };
  const slash = text.includes("/") ? text.indexOf("/") : text.length;
  const word = text.slice(0, slash).trim().toUpperCase();
  return { word: word.replace(/^TLON *, */, ""), items: parseItems(text.slice(slash + 1)), line };
}

/** `$$` begins a comment, and a single `$` continues the statement on the next line. */
export function* statementsOf(text: string): Generator<Statement, void> {
  let open: { text: string; line: number } | undefined;
  let [inComment, lastWord] = [false, ""];
  for (const { text: written, number } of linesOf(text)) {
    // Creo continues the comments that hold its own data.
    const isComment: boolean = inComment || written.startsWith("$$->");
    inComment = isComment && /[^$]\$\s*$/.test(written);
    if (isComment) continue;
    const free = open ? null : TEXT.exec(written.trim());
    if (free) {
      yield { word: free[1].toUpperCase(), items: [free[2]], line: number };
      continue;
    }
    const [code, ...continuation] = written.split("$$")[0].split("$");
    if (code.trim() === "" && continuation.length === 0) continue;
    open = { text: (open?.text ?? "") + code.trim(), line: open?.line ?? number };
    if (open.text.length > MAX_STATEMENT_LENGTH) break;
    if (continuation.length > 0) continue;
    const statement = parseStatement(open.text, open.line, lastWord);
    lastWord = statement.word;
    if (open.text) yield statement;
    open = undefined;
  }
  if (open) refuse(say`${citeLine(open.line)}: The statement is continued with $, but does not end.`);
}

export const numbersIn = ({ items }: Statement): number[] => items.filter((item) => typeof item === "number");

/** The number that follows the first of these minor words that the statement has. */
export function numberAfter({ items }: Statement, ...words: string[]): number | undefined {
  const value = items[items.findIndex((item) => words.includes(item as string)) + 1 || items.length];
  return typeof value === "number" ? value : undefined;
}

/** The items of a statement that takes only numbers, and one of these counts of them. */
export function onlyNumbers(statement: Statement, ...counts: number[]): number[] {
  const { word, items } = statement;
  const other = items.find((item) => typeof item === "string");
  if (other !== undefined) refuse(`${word} has ${other ? quote(other) : "nothing"} in place of a number.`);
  if (!counts.includes(items.length)) refuse(`${word} has ${items.length} numbers, and takes ${counts.join(" or ")}.`);
  return numbersIn(statement);
}
