// A fast parser for the plain block YAML that `ros2 topic echo` prints. It gives up on anything else.
// The full YAML parser needs 5 s and 500 MB for a path of 20,000 poses.
import { parseDecimal } from "../base/text.js";
import { checkWaypointCount } from "./reading.js";

type Mapping = Record<string, unknown>;

/** A mapping that is still being filled. */
interface Level {
  /** The column at which its keys stand. */
  indent: number;
  mapping: Mapping;
  /** Its last key, if that has no value yet or holds a list. Deeper lines belong to this key. */
  openKey?: string;
}

/** No path message nests deeper than this. */
const MAX_DEPTH = 8;

/** `key:`, `key: value` or `- key: value`, where a value is a number, a name or ''. */
const ENTRY = /( {0,40})(- )?([a-z][a-z_]{0,40}):(?: ([-+.\w/]{1,200}|''))?\n/y;
const KEYWORD = /^(?:true|false|null)$/i;

/** A value as a number or a name, or undefined if YAML might read it as something else. */
function scalar(text: string): number | string | undefined {
  if (text === "''") return "";
  if (/^[a-z/]/i.test(text)) return KEYWORD.test(text) ? undefined : text;
  const value = parseDecimal(text);
  return Number.isNaN(value) ? undefined : value;
}

/** Finds or opens the mapping that an entry belongs to. Returns undefined if the indentation fits no open mapping. */
function levelFor(levels: Level[], indent: number, isItem: boolean): Level | undefined {
  while (levels[levels.length - 1].indent > indent) levels.pop();
  const level = levels[levels.length - 1];
  if (level.indent === indent && !isItem) return level;
  const { mapping, openKey } = level;
  if (openKey === undefined || levels.length >= MAX_DEPTH) return undefined;
  const child: Level = { indent: indent + (isItem ? 2 : 0), mapping: {} };
  if (isItem) {
    // ROS 2 writes a list's dashes in the same column as the list's key.
    if (level.indent !== indent) return undefined;
    const list = (mapping[openKey] ??= []) as Mapping[];
    list.push(child.mapping);
    checkWaypointCount(list.length);
  } else {
    if (mapping[openKey] !== null) return undefined;
    mapping[openKey] = child.mapping;
    level.openKey = undefined;
  }
  levels.push(child);
  return child;
}

/** One message as plain data. Returns undefined for any other text, which is then left to the full parser. */
export function parseEchoedYaml(text: string): Mapping | undefined {
  const levels: Level[] = [{ indent: 0, mapping: {} }];
  let end = 0;
  ENTRY.lastIndex = 0;
  for (let entry = ENTRY.exec(text); entry; entry = ENTRY.exec(text)) {
    const [, indent, dash, key, written] = entry;
    const level = levelFor(levels, indent.length, dash !== undefined);
    const value = written === undefined ? null : scalar(written);
    if (!level || value === undefined || KEYWORD.test(key) || Object.hasOwn(level.mapping, key)) return undefined;
    level.mapping[key] = value;
    level.openKey = value === null ? key : undefined;
    end = ENTRY.lastIndex;
  }
  return end > 0 && /^(?:---)?\n*$/.test(text.slice(end)) ? levels[0].mapping : undefined;
}
