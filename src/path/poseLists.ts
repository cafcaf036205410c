// Finds the lists of poses in a ROS message, or in what ROS-Industrial's raster tools save.
import { option, say, type Text } from "../base/notice.js";
import { quoteAll } from "../base/text.js";
import { isRecord } from "../base/yaml.js";
import type { PathOptions } from "./pathOptions.js";
import { refuse } from "./reading.js";

/** One stroke's poses, and the messages around them, whose headers may name their frame. */
export interface PoseList {
  poses: unknown[];
  owners: unknown[];
}

/** The keys under which raster tools list further lists. */
const LIST_KEYS = ["tool_paths", "paths", "segments"];

/** This stops the recursion on JSON that nests without end. The deepest real files, Noether's, need four levels. */
const MAX_DEPTH = 8;

const NO_LIST = "It has no list of `poses`, as a nav_msgs/Path or a PoseArray has, nor a list of such lists.";

/** A field of a value that may be anything, or undefined. */
export const member = (value: unknown, key: string): unknown => (isRecord(value) ? value[key] : undefined);
const isList = (value: unknown): value is unknown[] => Array.isArray(value);
const isPose = (value: unknown): boolean => ["pose", "position", "x"].some((key) => member(value, key) !== undefined);

/**
 * The one message to read. A file may hold several: as YAML documents, or as the items of a single list.
 * A recorded action goal has its message under `path`.
 */
function chooseMessage(documents: unknown[], { message }: PathOptions): unknown {
  if (documents.length === 0) refuse("It is empty.");
  const items = documents.length === 1 && isList(documents[0]) ? documents[0] : documents;
  const messages = isPose(items[0]) ? [{ poses: items }] : items.map((item) => member(item, "path") ?? item);
  if (message !== undefined) {
    return messages[message - 1] ?? refuse(`It has no message ${message}: there are ${messages.length}.`);
  }
  if (messages.length <= 1) return messages[0];
  // A list of nav_msgs/Path is a series of recordings. A list of anything else is one raster, with a stroke per item.
  const isNavPath = (item: unknown): boolean => {
    const poses = member(item, "poses");
    return isList(poses) && member(poses[0], "pose") !== undefined;
  };
  const isOneList = items !== documents;
  if (isOneList && !messages.some(isNavPath)) return messages;
  refuse(
    say`It holds ${messages.length} messages. Choose one with ${option("message")}, from 1 to ${messages.length}.`,
  );
}

/** The pose lists of a file that are not empty, in order. `isRaster` is false if the file is a single ROS message. */
export function findPoseLists(
  documents: unknown[],
  options: PathOptions,
): { lists: PoseList[]; isRaster: boolean; warnings: Text[] } {
  const lists: PoseList[] = [];
  const leftOut = new Set<string>();
  const collect = (value: unknown, owners: unknown[]): void => {
    const key = LIST_KEYS.find((name) => isList(member(value, name)));
    const poses = isList(value) && isPose(value[0]) ? value : member(value, "poses");
    const parts = key ? member(value, key) : value;
    if (isList(poses)) lists.push({ poses, owners: [...owners, value] });
    else if (isList(parts) && owners.length < MAX_DEPTH) {
      const fields = key ? Object.keys(value as object) : [];
      for (const name of fields) if (name !== key && name !== "header") leftOut.add(name);
      for (const part of parts) collect(part, [...owners, value]);
    } else if (value !== null || owners.length === 0) {
      refuse(NO_LIST);
    }
  };
  const message = chooseMessage(documents, options);
  collect(message, []);
  const filled = lists.filter(({ poses }) => poses.length > 0);
  if (filled.length === 0) refuse(lists.length > 0 ? "Its list of poses is empty." : NO_LIST);
  return {
    lists: filled,
    isRaster: !isList(member(message, "poses")),
    warnings: leftOut.size > 0 ? [`Fields left out: ${quoteAll([...leftOut])}.`] : [],
  };
}
