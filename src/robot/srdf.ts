import { IkLinkError } from "../base/errors.js";
import { quote } from "../base/text.js";
import { childrenNamed, type XmlElement } from "../base/xml.js";
import type { Joint, RobotModel, Semantics } from "./model.js";
import { isMoving, jointsBetween } from "./tree.js";
import { parseRobotXml } from "./urdf.js";

const MAX_GROUPS = 500;
const MAX_EXEMPT_PAIRS = 1_000_000;

/** As in MoveIt, names that the URDF lacks are passed over: one SRDF often serves a robot with and without its gripper. */
export function readSrdf(text: string, model: RobotModel): Semantics {
  const robot = parseRobotXml(text, "SRDF");
  if (childrenNamed(robot, "link").length > 0) {
    throw new IkLinkError("INVALID_ROBOT", "The SRDF defines links, as a URDF does. Check that it is the right file.");
  }
  const groups = new Map(childrenNamed(robot, "group").map((group) => [attribute(group, "name"), group]));
  if (groups.size > MAX_GROUPS)
    throw new IkLinkError("TOO_LARGE", `The SRDF is past the limit of ${MAX_GROUPS} groups.`);
  const chains = new Map<XmlElement, Joint[]>();
  const links = new Set(model.links.map(({ name }) => name));
  for (const chain of [...groups.values()].flatMap((group) => childrenNamed(group, "chain"))) {
    if (chains.size > MAX_GROUPS)
      throw new IkLinkError("TOO_LARGE", `The SRDF is past the limit of ${MAX_GROUPS} chains.`);
    const [base, tip] = [attribute(chain, "base_link"), attribute(chain, "tip_link")];
    chains.set(
      chain,
      links.has(base) && links.has(tip) ? jointsBetween(model, base, tip).map(({ joint }) => joint) : [],
    );
  }
  const states = childrenNamed(robot, "group_state").map(readState);
  const semantics = {
    groups: [...groups.keys()].map((name) => readGroup(name, membersOf(name, groups), chains, model)),
    exemptPairs: readExemptPairs(robot, links),
    ...(states.length > 0 && { states }),
  };
  const fits = semantics.exemptPairs.length > 0 || semantics.groups.some(({ joints }) => joints.length > 0);
  if (fits || childrenNamed(robot, "disable_collisions").length === 0) return semantics;
  throw new IkLinkError(
    "INVALID_ROBOT",
    "None of the SRDF's groups and link pairs is in the URDF. Check that the two are of one robot, with one name prefix.",
  );
}

/**
 * Reads a named posture. It skips joints with several numbers, such as planar ones, because no chain may have those.
 */
function readState(state: XmlElement): NonNullable<Semantics["states"]>[number] {
  const positions = childrenNamed(state, "joint").flatMap(({ attributes: { name, value } }): [string, number][] =>
    name && value?.trim() && Number.isFinite(Number(value)) ? [[name.trim(), Number(value)]] : [],
  );
  return { name: state.attributes.name?.trim() ?? "", positions };
}

function attribute(element: XmlElement, name: string): string {
  const text = element.attributes[name]?.trim();
  if (text) return text;
  throw new IkLinkError("INVALID_ROBOT", `SRDF line ${element.line}: <${element.tag}> needs the attribute ${name}.`);
}

/** A group's chains, joints and links, with those of its subgroups. */
function membersOf(name: string, groups: Map<string, XmlElement>): XmlElement[] {
  const included = new Set([name]);
  const members: XmlElement[] = [];
  for (const group of included) {
    for (const member of groups.get(group)?.children ?? []) {
      if (member.tag === "group") included.add(attribute(member, "name"));
      else members.push(member);
    }
  }
  return members;
}

function readGroup(name: string, members: XmlElement[], chains: Map<XmlElement, Joint[]>, model: RobotModel) {
  const named = (...tags: string[]) =>
    new Set(members.filter(({ tag }) => tags.includes(tag)).map((member) => attribute(member, "name")));
  const [jointNames, linkNames] = [named("joint", "passive_joint"), named("link")];
  const chainMembers = members.filter(({ tag }) => tag === "chain");
  const onChains = new Set(chainMembers.flatMap((chain) => chains.get(chain) ?? []));
  const joints = model.joints.filter(
    (joint) => onChains.has(joint) || jointNames.has(joint.name) || linkNames.has(joint.child),
  );
  const moving = joints.filter(isMoving);
  const group = { name, joints: moving.map((joint) => joint.name) };
  if (chainMembers.length === 1 && joints.every((joint) => onChains.has(joint))) {
    // Ends that the URDF lacks are kept, so that choosing this group can name them.
    return {
      ...group,
      baseLink: attribute(chainMembers[0], "base_link"),
      tipLink: attribute(chainMembers[0], "tip_link"),
    };
  }
  return { ...group, ...serialEnds(joints, model) };
}

/** The ends of joints that lie one after another, with no other moving joint between them. */
function serialEnds(joints: Joint[], model: RobotModel): { baseLink: string; tipLink: string } | undefined {
  if (!joints.some(isMoving)) return undefined;
  const [baseLink, tipLink] = [joints[0].parent, joints[joints.length - 1].child];
  const members = new Set(joints);
  const crossings = jointsBetween(model, baseLink, tipLink);
  const isSerial =
    crossings.every(({ joint, climbs }) => !climbs && (members.has(joint) || !isMoving(joint) || joint.mimic)) &&
    crossings.filter(({ joint }) => members.has(joint)).length === members.size;
  return isSerial ? { baseLink, tipLink } : undefined;
}

/**
 * The pairs of links that are never checked. As in MoveIt, `disable_default_collisions` applies first, then
 * `enable_collisions`, then `disable_collisions`, whatever their order in the file.
 */
function readExemptPairs(robot: XmlElement, links: Set<string>): [string, string][] {
  const pairs = new Map<string, [string, string]>();
  const keyOf = (pair: string[]) => JSON.stringify(pair.toSorted());
  const exempt = (a: string, b: string) => {
    if (a !== b) pairs.set(keyOf([a, b]), [a, b]);
    if (pairs.size <= MAX_EXEMPT_PAIRS) return;
    throw new IkLinkError(
      "TOO_LARGE",
      `The SRDF is past the limit of ${MAX_EXEMPT_PAIRS} exempt pairs, at ${quote(a)}.`,
    );
  };
  const pairsIn = (tag: string) =>
    childrenNamed(robot, tag).map((pair) => [attribute(pair, "link1"), attribute(pair, "link2")]);
  for (const link of new Set(
    childrenNamed(robot, "disable_default_collisions").map((entry) => attribute(entry, "link")),
  )) {
    if (links.has(link)) for (const other of links) exempt(link, other);
  }
  for (const pair of pairsIn("enable_collisions")) pairs.delete(keyOf(pair));
  for (const [a, b] of pairsIn("disable_collisions")) if (links.has(a) && links.has(b)) exempt(a, b);
  return [...pairs.values()];
}
