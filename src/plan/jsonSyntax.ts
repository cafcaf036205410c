// Finds where a text stops being JSON. `JSON.parse` does not always say, and its words differ between versions of Node.

const SPACE = /[ \t\r\n]*/y;
// eslint-disable-next-line no-control-regex -- JSON forbids control characters in a string.
const STRING = /"[^"\\\0-\x1f]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[^"\\\0-\x1f]*)*"/y;
const NUMBER_OR_WORD = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;

/** The beginning of a string, a number or a word, followed by the end of the text. */
const UNFINISHED = /(?:"[^"\\\n]*(?:\\.?[^"\\\n]*)*|[\w.+-]*)\s*$/y;

export interface SyntaxFault {
  /** The index of the first character that does not belong where it is. */
  offset: number;
  /** The text is right as far as it goes, but ends before all its brackets are closed. */
  isCutOff: boolean;
}

/** The first fault of a text that `JSON.parse` has refused. */
export function findSyntaxFault(text: string): SyntaxFault {
  let offset = 0;
  /** Passes over white space and then over a token, if that comes next. */
  const take = (token: RegExp | string): boolean => {
    SPACE.lastIndex = offset;
    SPACE.test(text);
    offset = SPACE.lastIndex;
    if (typeof token === "string") {
      if (text[offset] !== token) return false;
      offset++;
      return true;
    }
    token.lastIndex = offset;
    if (!token.test(text)) return false;
    offset = token.lastIndex;
    return true;
  };

  /** The closing bracket of each list and object that is open. A loop is used, as deep nesting would overflow a recursion. */
  const open: string[] = [];
  for (;;) {
    if (open.at(-1) === "}" && !(take(STRING) && take(":"))) break;
    const closing = take("{") ? "}" : take("[") ? "]" : undefined;
    if (closing && !take(closing)) {
      open.push(closing);
      continue;
    }
    if (!closing && !take(STRING) && !take(NUMBER_OR_WORD)) break;
    while (take(open.at(-1) ?? "")) open.pop();
    if (open.length === 0 || !take(",")) break;
  }
  UNFINISHED.lastIndex = offset;
  return { offset, isCutOff: open.length > 0 && UNFINISHED.test(text) };
}
