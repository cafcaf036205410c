// The plain block YAML that `ros2 topic echo` prints. On 20,000 poses the full parser takes 5 s and 500 MB.
import { parseDecimal } from "../base/text.js";
import { checkWaypointCount } from "./reading.js";

type Mapping = Record<string, unknown>;

/** A mapping whose keys stand at `indent`, and its last key if that has no value yet or holds a list. */
interface Level {
  indent: number;
  mapping: Mapping;
  openKey?: string;
}

const MAX_DEPTH = 8;

/** `key:`, `key: value` or `- key: value`, where a value is a number, a name or ''. */
const ENTRY = /( {0,40})(- )?([a-z][a-z_]{0,40}):(?: ([-+.\w/]{1,200}|''))?\n/y;
const KEYWORD = /^(?:true|false|null)$/i;

function scalar(text: string): number | string | undefined {
  if (text === "''") return "";
  if (/^[a-z/]/i.test(text)) return KEYWORD.test(text) ? undefined : text;
  const value = parseDecimal(text);
  return Number.isNaN(value) ? undefined : value;
}

/** Finds or opens the mapping that an entry belongs to, unless the entry does not fit those before it. */
function levelFor(levels: Level[], indent: number, isItem: boolean): Level | undefined {
  while (levels[levels.length - 1].indent > indent) levels.pop();
  const level = levels[levels.length - 1];
  if (level.indent === indent && !isItem) return level;
  const { mapping, openKey } = level;
  if (openKey === undefined || levels.length >= MAX_DEPTH) return undefined;
  const child: Level = { indent: indent + (isItem ? 2 : 0), mapping: {} };
  if (isItem) {
    // ROS 2 sets a list's dashes level with its key.
    if (level.indent !== indent) return undefined;
    checkWaypointCount(((mapping[openKey] ??= []) as Mapping[]).push(child.mapping));
  } else {
    if (mapping[openKey] !== null) return undefined;
    mapping[openKey] = child.mapping;
    level.openKey = undefined;
  }
  return levels[levels.push(child) - 1];
}

/** One message as plain data, or nothing if the text has anything else, which the full parser must then judge. */
export function parseEchoedYaml(text: string): Mapping | undefined {
  const levels: Level[] = [{ indent: 0, mapping: {} }];
  let end = (ENTRY.lastIndex = 0);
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
