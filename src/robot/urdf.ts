import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import { quote, quoteAll } from "../base/text.js";
import { childrenNamed, parseXml, type XmlElement } from "../base/xml.js";
import { faultOf, together, urdfError } from "./elements.js";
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
    const hint =
      childrenNamed(robot, "group").length > 0 ? say` It looks like an SRDF, which goes in ${option("srdf")}.` : "";
    throw new IkLinkError("INVALID_ROBOT", say`The URDF has no <link>.${hint}`);
  }
  if (Math.max(elements.length, childrenNamed(robot, "joint").length) > MAX_LINKS) {
    throw new IkLinkError("TOO_LARGE", `The URDF is past the limit of ${MAX_LINKS} links and as many joints.`);
  }
  // Independent faults are collected, so that one error lists them all.
  const faults: string[] = [];
  const each = <T>(tag: string, read: (element: XmlElement) => T): T[] => {
    const found: T[] = [];
    for (const element of childrenNamed(robot, tag)) {
      const fault = faultOf(() => found.push(read(element)));
      if (fault) faults.push(fault);
    }
    return found;
  };
  const [links, joints] = [each("link", readLink), each("joint", checkJoint)];
  faults.push(...duplicateNames(robot, "link"), ...duplicateNames(robot, "joint"), ...connectionFaults(links, joints));
  if (faults.length > 0) throw together(faults);
  const rootLink = findRoot(links, joints);
  resolveMimics(joints);
  const warnings = versionWarnings(robot);
  return {
    name: robot.attributes.name ?? "",
    rootLink,
    links,
    joints: assembleJoints(rootLink, inTreeOrder(rootLink, joints)),
    ...(warnings.length > 0 && { warnings }),
  };
}

/** ROS's parser passes over the geometry of URDF 1.1 in a file that does not declare that version. */
function versionWarnings(robot: XmlElement): string[] {
  if (Number(robot.attributes.version) >= 1.1) return [];
  const placed = [
    ...childrenNamed(robot, "joint"),
    ...childrenNamed(robot, "link").flatMap((link) => childrenNamed(link, "collision")),
  ];
  const newer = placed
    .flatMap(({ children }) => children.flatMap((child) => [child, ...child.children]))
    .find(({ tag, attributes }) => tag === "capsule" || attributes.quat_xyzw !== undefined);
  if (!newer) return [];
  return [
    `URDF line ${newer.line}: ${newer.tag === "capsule" ? "<capsule>" : "quat_xyzw"} is read here, but MoveIt and TF ` +
      'leave it out and see another robot. It needs <robot version="1.1">, and a ROS whose urdfdom knows that version.',
  ];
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

function* duplicateNames(robot: XmlElement, tag: string): Generator<string> {
  const lines = new Map<string, number>();
  for (const element of childrenNamed(robot, tag)) {
    const { name } = element.attributes;
    if (!name) continue;
    const first = lines.get(name);
    if (!first) lines.set(name, element.line);
    else yield urdfError(element, `${tag} ${quote(name)}`, `the ${tag} at line ${first} has the same name.`).message;
  }
}

function* connectionFaults(links: Link[], joints: CheckedJoint[]): Generator<string> {
  const names = new Set(links.map(({ name }) => name));
  const carriers = new Map<string, string>();
  for (const { element, owner, parent, child } of joints) {
    const fault = (cause: string) => urdfError(element, owner, cause).message;
    for (const [role, link] of Object.entries({ parent, child })) {
      if (!names.has(link)) yield fault(`its ${role} link ${quote(link)} is not defined.`);
    }
    const other = carriers.get(child);
    if (other) yield fault(`${quote(child)} is already the child of ${other}. Links must form a tree.`);
    carriers.set(child, owner);
  }
}

function findRoot(links: Link[], joints: CheckedJoint[]): string {
  const carried = new Set(joints.map(({ child }) => child));
  const roots = links.map(({ name }) => name).filter((name) => !carried.has(name));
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
