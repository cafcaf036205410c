import { IkLinkError } from "../base/errors.js";
import { joinTexts, type Text } from "../base/notice.js";
import { normalise, type Quaternion, type Vector3 } from "../base/pose.js";
import { parseDecimal, quote } from "../base/text.js";
import { childrenNamed, type XmlElement } from "../base/xml.js";

const MAX_LISTED = 30;

/** A fault of the URDF. `owner` is the link or joint concerned, as in `joint "elbow"`. */
export function urdfError(element: XmlElement, owner: string, cause: string): IkLinkError {
  return new IkLinkError("INVALID_ROBOT", `URDF line ${element.line}, ${owner}: ${cause}`);
}

export function onlyChild(parent: XmlElement, tag: string, owner: string): XmlElement | undefined {
  const [first, second] = childrenNamed(parent, tag);
  if (second) throw urdfError(second, owner, `there is a second <${tag}>. Keep one.`);
  return first;
}

export function requiredText(element: XmlElement, name: string, owner: string): string {
  const text = element.attributes[name];
  if (!text) throw urdfError(element, owner, `<${element.tag}> needs the attribute ${name}.`);
  return text;
}

/** Larger numbers are refused. Nothing in a robot is this large, and sums of smaller numbers cannot overflow. */
const MAX_MAGNITUDE = 1e9;

/** An attribute of `count` numbers, or `fallback` where it is absent. */
export function readNumbers(
  element: XmlElement,
  name: string,
  count: number,
  owner: string,
  fallback?: number[],
): number[] {
  if (fallback && element.attributes[name] === undefined) return fallback;
  const text = requiredText(element, name, owner);
  const numbers = text.trim().split(/\s+/).map(parseDecimal);
  if (numbers.length === count && numbers.every((number) => Math.abs(number) <= MAX_MAGNITUDE)) return numbers;
  const wanted = count === 1 ? "a number" : `${count} numbers with spaces between`;
  throw urdfError(element, owner, `<${element.tag}> has ${name}=${quote(text)}. It needs ${wanted}${advice(text)}.`);
}

/** The numbers of an `<origin>`. A quaternion stands in place of `rpy`. */
export interface Origin {
  xyz: Vector3;
  rpy: Vector3;
  quaternion?: Quaternion;
}

export function readOrigin(parent: XmlElement, owner: string): Origin {
  const origin = onlyChild(parent, "origin", owner);
  const stray = Object.keys(origin?.attributes ?? {}).find(
    (name) => /^([xyz]{3}|[rpy]{3}|quat.*)$/i.test(name) && !["xyz", "rpy", "quat_xyzw"].includes(name),
  );
  if (origin && stray) {
    throw urdfError(origin, owner, `<origin> has ${quote(stray)}. Only xyz, rpy and quat_xyzw are read.`);
  }
  const read = (name: string) =>
    (origin?.attributes[name]?.trim() ? readNumbers(origin, name, 3, owner) : [0, 0, 0]) as Vector3;
  const numbers = { xyz: read("xyz"), rpy: read("rpy") };
  if (origin?.attributes.quat_xyzw === undefined) return numbers;
  if (origin.attributes.rpy !== undefined) throw urdfError(origin, owner, "<origin> has rpy and quat_xyzw. Keep one.");
  const quaternion = readNumbers(origin, "quat_xyzw", 4, owner) as Quaternion;
  if (Math.hypot(...quaternion) < 1e-9) throw urdfError(origin, owner, 'quat_xyzw is zero. No turn is "0 0 0 1".');
  return { ...numbers, quaternion: normalise(quaternion) };
}

/** A limit, which may be of any size and even infinite. */
export function readLimit(element: XmlElement | undefined, name: string, owner: string): number | undefined {
  const text = element?.attributes[name];
  if (element === undefined || text === undefined) return undefined;
  const value = /^\s*[+-]?inf(inity)?\s*$/i.test(text)
    ? text.includes("-")
      ? -Infinity
      : Infinity
    : parseDecimal(text);
  if (!Number.isNaN(value)) return value;
  throw urdfError(element, owner, `<${element.tag}> has ${name}=${quote(text)}. It needs a number${advice(text)}.`);
}

function advice(text: string): string {
  if (/\$[{(]/.test(text)) return ". This is xacro: expand it first, with `xacro FILE > robot.urdf`";
  return /\d,\d/.test(text) ? ", and decimal points" : "";
}

/** One error that lists several faults, a line each. */
export function together(faults: readonly Text[]): IkLinkError {
  const rest = faults.length > MAX_LISTED ? [`And ${faults.length - MAX_LISTED} more faults.`] : [];
  return new IkLinkError("INVALID_ROBOT", joinTexts([...faults.slice(0, MAX_LISTED), ...rest], "\n"));
}

/**
 * Runs `read`, and returns the message of its refusal instead of throwing it. This is for faults that matter only if
 * that part of the robot is used.
 */
export function faultOf(read: () => void): string | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (error instanceof IkLinkError) return error.message;
    throw error;
  }
}
