// Reads a nav_msgs/Path, a geometry_msgs/PoseArray or a run of PoseStamped messages, as YAML or JSON.
import type { Quaternion, Vector3 } from "../base/pose.js";
import { parseDecimal, quote, quoteAll } from "../base/text.js";
import { isRecord, parseYamlDocuments } from "../base/yaml.js";
import { parseEchoedYaml } from "./echoedYaml.js";
import { givenOrientation, unitQuaternion } from "./orientation.js";
import { UNITS, usesFileTimes, type PathOptions } from "./pathOptions.js";
import { checkWaypointCount, readAt, refuse, type PathReading } from "./reading.js";
import type { Waypoint } from "./toolPath.js";

type Stamp = [seconds: number, nanoseconds: number];

const member = (value: unknown, key: string): unknown => (isRecord(value) ? value[key] : undefined);
const isList = (value: unknown): value is unknown[] => Array.isArray(value);
const isScalar = (value: unknown): value is string | number | boolean => typeof value !== "object";
const isPose = (value: unknown): boolean => (member(value, "pose") ?? member(value, "position")) !== undefined;

function parseDocuments(text: string): unknown[] {
  try {
    // Far quicker than the YAML parser, which also reads JSON and words its faults with a line number.
    return [JSON.parse(text)];
  } catch {
    const echoed = parseEchoedYaml(text);
    return echoed ? [echoed] : parseYamlDocuments(text, "It", "INVALID_PATH");
  }
}

/** The message that holds `poses`. An action's goal has it under `path`. */
function chooseMessage(documents: unknown[], { message }: PathOptions): unknown {
  if (documents.length === 0) refuse("It is empty.");
  const items = documents.length === 1 && isList(documents[0]) ? documents[0] : documents;
  const messages = isPose(items[0]) ? [{ poses: items }] : items.map((item) => member(item, "path") ?? item);
  if (message !== undefined) {
    return messages[message - 1] ?? refuse(`It has no message ${message}: there are ${messages.length}.`);
  }
  if (messages.length <= 1) return messages[0];
  refuse(`It holds ${messages.length} messages. Choose one with --message, from 1 to ${messages.length}.`);
}

function numberAt(record: unknown, what: string, key: string): number {
  const found = member(record, key);
  const value = typeof found === "string" ? parseDecimal(found) : found;
  if (typeof value === "number" && Number.isFinite(value)) return value;
  if (found === undefined || found === null) refuse(`It has no ${what}.${key}.`);
  refuse(`Its ${what}.${key} is ${isScalar(found) ? `${quote(String(found))}, ` : ""}not a number.`);
}

function readOrientation(orientation: unknown): Quaternion {
  if (orientation === undefined) refuse("It has no orientation. Give one for the whole path with --orientation.");
  // People write the identity as `{w: 1}`. Any other part that is left out may have been lost.
  const isShort = isRecord(orientation) && Object.keys(orientation).join() === "w";
  const [x, y, z, w] = [..."xyzw"].map((key) =>
    isShort && key !== "w" ? 0 : numberAt(orientation, "orientation", key),
  );
  return unitQuaternion(x, y, z, w);
}

/** ROS 2 calls a stamp's parts `sec` and `nanosec`, ROS 1 `secs` and `nsecs`. A part that is left out is 0. */
function readStamp(stamp: unknown): Stamp {
  if (stamp === undefined) return [0, 0];
  if (!isRecord(stamp)) refuse("Its stamp is not made of sec and nanosec. --untimed leaves the stamps out.");
  const parts: Stamp = [0, 0];
  for (const key of Object.keys(stamp)) {
    if (!/^(?:secs?|nanosec|nsecs?)$/.test(key)) refuse(`Its stamp has ${quote(key)}, which is not sec or nanosec.`);
    parts[key.startsWith("sec") ? 0 : 1] = numberAt(stamp, "stamp", key);
  }
  return parts;
}

/** Sets times that count from the first stamp, unless all stamps are equal. */
function setTimes(waypoints: Waypoint[], stamps: Stamp[]): void {
  const timesS = stamps.map(([sec, nanosec]) => sec - stamps[0][0] + (nanosec - stamps[0][1]) / 1e9);
  if (timesS.every((timeS) => timeS === 0)) return;
  timesS.forEach((timeS, index) => {
    if (index > 0 && timeS <= timesS[index - 1]) {
      refuse(`Pose ${index}: Its stamp is not later than the one before. --untimed leaves the stamps out.`);
    }
    waypoints[index].timeS = timeS;
  });
}

function commonFrame(stamped: unknown[]): string | undefined {
  const ids = stamped.map((item) => member(member(item, "header"), "frame_id") ?? "");
  if (!ids.every(isScalar)) refuse("A frame_id is not a name.");
  const frames = [...new Set(ids.map((id) => String(id).replace(/^\//, "")))].filter(Boolean);
  if (frames.length <= 1) return frames[0];
  refuse(`Its poses are in different frames: ${quoteAll(frames)}. If they are all one, name it with --frame.`);
}

export function readRosMessage(text: string, options: PathOptions): PathReading {
  const message = chooseMessage(parseDocuments(text), options);
  const poses = member(message, "poses");
  if (!isList(poses)) refuse("It has no list of `poses`, as a nav_msgs/Path or a PoseArray has.");
  if (poses.length === 0) refuse("Its list of poses is empty.");
  if (poses.includes("...")) refuse("Its poses were cut short. Record it with `ros2 topic echo --full-length`.");
  checkWaypointCount(poses.length);

  const given = givenOrientation(options.orientation);
  const perMetre = UNITS.length[options.lengthUnit ?? "m"];
  const waypoints: Waypoint[] = [];
  const stamps: Stamp[] = [];
  const place = (): string => `Pose ${waypoints.length}`;
  readAt(place, () => {
    for (const item of poses) {
      const pose = member(item, "pose") ?? item;
      const positionM = [..."xyz"].map((key) => numberAt(member(pose, "position"), "position", key) / perMetre);
      if (usesFileTimes(options)) stamps.push(readStamp(member(member(item, "header"), "stamp")));
      waypoints.push({
        positionM: positionM as Vector3,
        orientation: given ? [...given] : readOrientation(member(pose, "orientation")),
      });
    }
  });
  setTimes(waypoints, stamps);

  const frame = options.frame ?? commonFrame([message, ...poses]);
  const kind = member(poses[0], "pose") === undefined ? "geometry_msgs/PoseArray" : "nav_msgs/Path";
  const notes = [`A ${kind}, ${waypoints[0].timeS === undefined ? "without times" : "timed by its poses' stamps"}.`];
  if (given) notes.push("Orientation: as --orientation gives it.");
  return { path: frame ? { waypoints, frame } : { waypoints }, format: "ros", notes, warnings: [] };
}
