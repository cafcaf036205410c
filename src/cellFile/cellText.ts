// Writes a cell file's text. It uses nothing of Node's, so the studio's page can save one too.
import { Document, isCollection, isMap, isScalar, parseDocument, visit, type Node } from "yaml";
import { CELL_FORMAT, entriesOf, type CellFile } from "./keys.js";

const OPENING_COMMENT = " Metres, radians and seconds. File names are relative to this file.";

/** With `compat`, names such as `y` and `off` get quotes. A reader of YAML 1.1 would take them for true and false. */
const OPTIONS = { compat: "yaml-1.1", aliasDuplicateObjects: false } as const;

/**
 * The document to put the values into: the earlier file if that is a sound cell file, or else an empty one. A file with
 * YAML aliases is not reused, since changing one value there could change another.
 */
function startingPoint(earlier: string): Document {
  const document = parseDocument(earlier, { ...OPTIONS, uniqueKeys: false });
  let hasAlias = false;
  visit(document, { Alias: () => void (hasAlias = true) });
  const isCell = document.errors.length === 0 && isMap(document.contents) && document.get("format") === CELL_FORMAT;
  if (isCell && !hasAlias) return document;
  const fresh = new Document({ format: CELL_FORMAT }, OPTIONS);
  fresh.commentBefore = OPENING_COMMENT;
  return fresh;
}

/** The YAML node for a value. A list of plain values is written on one line. */
function nodeOf(document: Document, value: unknown): Node {
  const node = document.createNode(value);
  visit(node, { Seq: (_, list) => void (list.flow = !list.items.some(isCollection)) });
  return node;
}

/**
 * File names are written as they are given, so give them relative to where the text will lie, or absolute.
 * `earlier` is the text that this one replaces. If it is a cell file, its order and comments are kept.
 */
export function cellText(cell: CellFile, earlier = ""): string {
  const document = startingPoint(earlier);
  const values = new Map(entriesOf(cell).map(([{ name }, value]) => [name, value]));
  const before = document.toJS() as Record<string, unknown>;
  for (const name of Object.keys(before)) if (name !== "format" && !values.has(name)) document.delete(name);
  for (const [name, value] of values) {
    if (JSON.stringify(before[name]) === JSON.stringify(value)) continue;
    const [old, node] = [document.get(name, true), nodeOf(document, value)];
    if (isScalar(old) || isCollection(old))
      Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
    document.set(name, node);
  }
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
