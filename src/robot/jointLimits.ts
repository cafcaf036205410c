import { IkLinkError } from "../base/errors.js";
import { quote, quoteAll } from "../base/text.js";
import { isRecord, parseYamlDocuments } from "../base/yaml.js";
import { faultOf } from "./elements.js";
import { applyEntry } from "./limitsEntry.js";
import type { Joint, RobotModel } from "./model.js";
import { isMoving } from "./tree.js";

const WHAT = "The joint limits file";
const MAX_CHARACTERS = 2 ** 20;

/** The robot, with its limits overridden by the text of a `joint_limits.yaml`. */
export function overrideLimits(model: RobotModel, text: string): RobotModel {
  if (text.length > MAX_CHARACTERS) throw new IkLinkError("TOO_LARGE", `${WHAT} is past the limit of 1 MB.`);
  const sections = parseYamlDocuments(text, WHAT, "INVALID_ROBOT").flatMap(findSections);
  if (sections.length !== 1) {
    const cause = sections.length === 0 ? "no" : "more than one";
    throw new IkLinkError("INVALID_ROBOT", `${WHAT} has ${cause} "joint_limits:" with an entry per joint under it.`);
  }
  const entries = new Map(Object.entries(sections[0].joint_limits));
  const unknownNames = checkNames([...entries.keys()], model.joints);
  const joints = model.joints.map((joint) => {
    const entry = entries.get(joint.name) ?? undefined;
    if (!isMoving(joint)) return joint;
    if (entry === undefined) {
      const remark = `the joint limits file has no entry, while it has one for ${quoteAll(unknownNames)}, which the URDF lacks.`;
      return unknownNames.length > 0 && !joint.mimic ? { ...joint, remarks: [remark] } : joint;
    }
    let overridden = joint;
    const fault = faultOf(() => (overridden = applyEntry(joint, entry)));
    return fault ? { ...joint, fault } : overridden;
  });
  const factors = [sections[0].default_velocity_scaling_factor, sections[0].default_acceleration_scaling_factor];
  const defaultScaling = Math.min(...factors.map(Number).filter((factor) => factor > 0));
  return { ...model, joints, ...(defaultScaling < 1 && { defaultScaling }) };
}

type Section = Record<string, unknown> & { joint_limits: Record<string, unknown> };

/**
 * Finds each `joint_limits` mapping. It may be at the top, or under a node's `ros__parameters` and
 * `robot_description_planning`.
 */
function findSections(value: unknown): Section[] {
  if (!isRecord(value)) return [];
  const { joint_limits } = value;
  return isRecord(joint_limits) ? [{ ...value, joint_limits }] : Object.values(value).flatMap(findSections);
}

/**
 * Returns the listed names that the URDF lacks. They are common, for example where a gripper is not mounted. But if one
 * resembles a joint that has no entry, it is probably misspelt, and the file is refused.
 */
function checkNames(listed: string[], joints: Joint[]): string[] {
  const names = new Set(joints.map(({ name }) => name));
  const unknown = listed.filter((name) => !names.has(name));
  const unlisted = joints
    .filter((joint) => isMoving(joint) && !joint.mimic && !listed.includes(joint.name))
    .map(({ name }) => name);
  const misspelt =
    unknown.length === listed.length
      ? unknown.at(0)
      : unknown.find((name) => unlisted.some((other) => resemble(name, other)));
  if (misspelt === undefined || unlisted.length === 0) return unknown;
  throw new IkLinkError(
    "INVALID_ROBOT",
    `${WHAT} has limits for ${quote(misspelt)}, which the URDF lacks, and none for ${quoteAll(unlisted)}. Correct the name, or remove the entry.`,
  );
}

/** True when two names differ only in case and in one stretch of at most two characters, or by a prefix or suffix. */
function resemble(first: string, second: string): boolean {
  const [a, b] = [first.toLowerCase(), second.toLowerCase()].sort((x, y) => x.length - y.length);
  let [head, tail] = [0, 0];
  while (head < a.length && a[head] === b[head]) head++;
  while (head + tail < a.length && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return b.length - head - tail <= 2 || b.startsWith(a) || b.endsWith(a);
}
