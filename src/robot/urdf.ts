import { IkLinkError } from "../base/errors.js";
import { quote, quoteAll } from "../base/text.js";
import { childrenNamed, parseXml, type XmlElement } from "../base/xml.js";
import { urdfError } from "./elements.js";
import type { Link, RobotModel } from "./model.js";
import { checkJoint, type CheckedJoint } from "./urdfJoints.js";
import { readLink } from "./urdfLinks.js";
import { assembleJoints } from "./urdfLoader.js";
import { findXacro } from "./xacroSigns.js";

const MAX_LINKS = 5000;

export function readUrdf(text: string): RobotModel {
  const robot = parseRobotXml(text, "URDF");
  const elements = childrenNamed(robot, "link");
  if (elements.length === 0) {
    const hint = childrenNamed(robot, "group").length > 0 ? " It looks like an SRDF, which goes in --srdf." : "";
    throw new IkLinkError("INVALID_ROBOT", `The URDF has no <link>.${hint}`);
  }
  if (Math.max(elements.length, childrenNamed(robot, "joint").length) > MAX_LINKS) {
    throw new IkLinkError("TOO_LARGE", `The URDF is past the limit of ${MAX_LINKS} links and as many joints.`);
  }
  const links = elements.map(readLink);
  const joints = childrenNamed(robot, "joint").map(checkJoint);
  refuseTwins(robot, "link");
  refuseTwins(robot, "joint");
  const rootLink = findRoot(links, joints);
  resolveMimics(joints);
  return {
    name: robot.attributes.name ?? "",
    rootLink,
    links,
    joints: assembleJoints(rootLink, inTreeOrder(rootLink, joints)),
  };
}

/** The `<robot>` of an expanded URDF or SRDF. */
export function parseRobotXml(text: string, format: "URDF" | "SRDF"): XmlElement {
  const robot = parseXml(text, `The ${format}`, "INVALID_ROBOT");
  if (robot.tag !== "robot") {
    throw new IkLinkError("INVALID_ROBOT", `The ${format} starts with the element ${quote(robot.tag)}, not <robot>.`);
  }
  const xacro = findXacro(robot);
  if (xacro) {
    throw new IkLinkError(
      "INVALID_ROBOT",
      `The ${format} has unexpanded xacro at line ${xacro.line}. Expand it first: xacro FILE > robot.${format.toLowerCase()}`,
    );
  }
  return robot;
}

function refuseTwins(robot: XmlElement, tag: string): void {
  const lines = new Map<string, number>();
  for (const element of childrenNamed(robot, tag)) {
    const { name = "" } = element.attributes;
    const first = lines.get(name);
    if (first) throw urdfError(element, `${tag} ${quote(name)}`, `the ${tag} at line ${first} has the same name.`);
    lines.set(name, element.line);
  }
}

function findRoot(links: Link[], joints: CheckedJoint[]): string {
  const names = new Set(links.map(({ name }) => name));
  const carriers = new Map<string, string>();
  for (const { element, owner, parent, child } of joints) {
    for (const [role, link] of Object.entries({ parent, child })) {
      if (!names.has(link)) throw urdfError(element, owner, `its ${role} link ${quote(link)} is not defined.`);
    }
    const other = carriers.get(child);
    if (other)
      throw urdfError(element, owner, `${quote(child)} is already the child of ${other}. Links must form a tree.`);
    carriers.set(child, owner);
  }
  const roots = [...names].filter((name) => !carriers.has(name));
  if (roots.length === 1) return roots[0];
  const cause = roots.length === 0 ? "no root link: its joints form a loop" : `several root links, ${quoteAll(roots)}`;
  throw new IkLinkError("INVALID_ROBOT", `The URDF has ${cause}. Its joints must join all links into one tree.`);
}

/** Depth first, with siblings in file order. */
function inTreeOrder(rootLink: string, joints: CheckedJoint[]): CheckedJoint[] {
  const carried = new Map<string, CheckedJoint[]>(joints.map(({ parent }) => [parent, []]));
  for (const joint of joints.toReversed()) carried.get(joint.parent)?.push(joint);
  const ordered = new Set<CheckedJoint>();
  const waiting = [...(carried.get(rootLink) ?? [])];
  for (let joint = waiting.pop(); joint; joint = waiting.pop()) {
    ordered.add(joint);
    waiting.push(...(carried.get(joint.child) ?? []));
  }
  const lost = joints.find((joint) => !ordered.has(joint));
  if (lost) throw urdfError(lost.element, lost.owner, "it hangs on a loop of joints. Links must form a tree.");
  return [...ordered];
}

/** Makes each mimic follow a joint that mimics no other. */
function resolveMimics(joints: CheckedJoint[]): void {
  const byName = new Map(joints.map((joint) => [joint.name, joint]));
  for (const { mimic, element, owner } of joints) {
    for (let hops = 0; mimic; hops++) {
      const leader = byName.get(mimic.joint);
      if (!leader) throw urdfError(element, owner, `it mimics ${quote(mimic.joint)}, which is not defined.`);
      if (hops > joints.length) throw urdfError(element, owner, "its mimics form a loop, so nothing leads them.");
      if (!leader.mimic) break;
      const { joint, multiplier, offset } = leader.mimic;
      Object.assign(mimic, {
        joint,
        multiplier: mimic.multiplier * multiplier,
        offset: mimic.multiplier * offset + mimic.offset,
      });
    }
  }
}
