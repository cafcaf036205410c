import { createRequire } from "node:module";
import type * as Yaml from "yaml";
import { IkLinkError, type ErrorCode } from "./errors.js";
import { decodeText, parseDecimal, quote } from "./text.js";

const MAX_YAML_CHARACTERS = 32 * 2 ** 20;
const MAX_YAML_DEPTH = 64;

/** Aliases may make a document this many values larger than its text has characters. */
const MAX_ALIASED_VALUES = 1_000_000;

/** The unit tags of xacro, which makers' limit files use. */
const UNIT_TAGS = { "!degrees": Math.PI / 180, "!radians": 1, "!meters": 1, "!millimeters": 1e-3 };

/**
 * The non-empty documents of a YAML or JSON text, as plain data. Loads the parser on first use.
 * `what` starts each message, as in "The joint limits file".
 */
export function parseYamlDocuments(source: string, what: string, code: ErrorCode): unknown[] {
  const tooLarge = (limit: string) => new IkLinkError("TOO_LARGE", `${what} is past the limit of ${limit}.`);
  if (source.length > MAX_YAML_CHARACTERS) throw tooLarge(`${MAX_YAML_CHARACTERS / 2 ** 20} MB`);
  const yaml = createRequire(import.meta.url)("yaml") as typeof Yaml;
  const text = decodeText(source);
  const lines = new yaml.LineCounter();
  const refuse = (offset: number, cause: string) =>
    new IkLinkError(code, `${what} is not valid YAML at line ${lines.linePos(offset).line}: ${quote(cause)}.`);

  // Depth is watched token by token, before anything recurses into the document.
  function* tokens() {
    const parser = new yaml.Parser(lines.addNewLine);
    lines.addNewLine(0);
    for (const lexeme of new yaml.Lexer().lex(text)) {
      yield* parser.next(lexeme);
      if (parser.stack.length > MAX_YAML_DEPTH) throw tooLarge(`${MAX_YAML_DEPTH} nested levels`);
    }
    yield* parser.end();
  }

  const customTags = Object.entries(UNIT_TAGS).map(([tag, factor]) => ({
    tag,
    resolve: (value: string) => parseDecimal(value) * factor,
  }));
  // The library's own check for repeated keys is quadratic.
  const composer = new yaml.Composer({ customTags, uniqueKeys: false });
  const budget = { values: text.length + MAX_ALIASED_VALUES };
  return Array.from(composer.compose(tokens()), ({ errors: [error], contents }) => {
    if (error) throw refuse(error.pos[0], error.message);
    return toData(contents, { yaml, anchors: new Map(), budget, refuse, tooLarge }).value;
  }).filter((document) => document !== null);
}

interface Conversion {
  yaml: typeof Yaml;
  anchors: Map<string, Data>;
  budget: { values: number };
  refuse: (offset: number, cause: string) => IkLinkError;
  tooLarge: (limit: string) => IkLinkError;
}

/** A value, with the size and depth that it has once its aliases are followed. */
interface Data {
  value: unknown;
  size: number;
  depth: number;
}

/** Converts in linear time, where the library searches the whole document for each alias. */
function toData(node: Yaml.ParsedNode | null, conversion: Conversion): Data {
  const { yaml, anchors, budget } = conversion;
  if (node === null) return { value: null, size: 1, depth: 0 };
  if (yaml.isAlias(node)) {
    const data = anchors.get(node.source);
    if (!data) throw conversion.refuse(node.range[0], `the alias *${node.source} has no finished anchor before it`);
    if ((budget.values -= data.size) < 0) throw conversion.tooLarge(`${MAX_ALIASED_VALUES} values made by aliases`);
    return data;
  }
  const data: Data = { value: undefined, size: 1, depth: 0 };
  const convert = (child: Yaml.ParsedNode | null) => {
    const { value, size, depth } = toData(child, conversion);
    data.size += size;
    data.depth = Math.max(data.depth, depth + 1);
    if (data.depth > MAX_YAML_DEPTH) throw conversion.tooLarge(`${MAX_YAML_DEPTH} nested levels`);
    return value;
  };
  if (yaml.isScalar(node)) data.value = node.value;
  else if (yaml.isSeq(node)) data.value = node.items.map((item) => (yaml.isPair(item) ? null : convert(item)));
  else data.value = toRecord(node, convert, conversion);
  if (node.anchor) anchors.set(node.anchor, data);
  return data;
}

function toRecord(
  map: Yaml.YAMLMap.Parsed,
  convert: (node: Yaml.ParsedNode | null) => unknown,
  { refuse }: Conversion,
) {
  const entries = new Map<string, unknown>();
  const merged: unknown[] = [];
  for (const pair of map.items) {
    const [key, value] = [convert(pair.key), convert(pair.value)];
    const offset = (pair.key ?? map).range[0];
    if (typeof key === "object" && key !== null) throw refuse(offset, "a key is not plain text");
    const name = typeof key === "symbol" ? "<<" : String(key);
    if (name === "<<") merged.push(value);
    else if (entries.has(name)) throw refuse(offset, `the key ${name} is given twice`);
    else entries.set(name, value);
  }
  for (const [name, value] of merged.flat().filter(isRecord).flatMap(Object.entries)) {
    if (!entries.has(name)) entries.set(name, value);
  }
  return Object.fromEntries(entries);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
