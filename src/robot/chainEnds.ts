import { IkLinkError } from "../base/errors.js";
import { option, say, type Text } from "../base/notice.js";
import { quote, quoteAll } from "../base/text.js";
import { MAX_STEPS } from "./chain.js";
import type { Joint, RobotModel } from "./model.js";
import { isMoving, jointsBetween, leaderOf, linkPoses } from "./tree.js";

export interface ChainEnds {
  baseLink: string;
  tipLink: string;
  /** The SRDF group that has these ends. */
  group?: string;
}

/** A chain that a user may want, with the joints that it would drive. */
export interface ChainCandidate extends ChainEnds {
  joints: string[];
}

/** The SRDF's groups that are chains, then the chains from the root to each frame at the end of an arm. */
export function listChains(model: RobotModel): ChainCandidate[] {
  const fromRoot = armEnds(model, model.rootLink).flatMap(framesOf);
  const groups = groupChains(model);
  const isNew = (tip: string) =>
    !groups.some(({ baseLink, tipLink }) => baseLink === model.rootLink && tipLink === tip);
  return [
    ...groups,
    ...fromRoot.filter(isNew).map((tipLink) => candidate(model, { baseLink: model.rootLink, tipLink })),
  ];
}

/**
 * Infers the base and the tip that the user left out, and refuses if there are several choices. A link that the user
 * names overrides the group's.
 */
export function chooseEnds(model: RobotModel, given: Partial<ChainEnds>): ChainEnds {
  const group = given.group ? namedGroup(model, given) : undefined;
  for (const role of ["baseLink", "tipLink"] as const) {
    const link = given[role] || group?.[role];
    if (!link || model.links.some(({ name }) => name === link)) continue;
    const source = given[role] ? "" : `, named by the SRDF group ${quote(group?.name ?? "")},`;
    const links = quoteAll(
      model.links.map(({ name }) => name),
      60,
    );
    throw new IkLinkError(
      "INVALID_CHAIN",
      `The ${role.slice(0, -4)} link ${quote(link)}${source} is not in the URDF. Its links are ${links}.`,
    );
  }
  const [baseLink, tipLink] = [given.baseLink || group?.baseLink, given.tipLink || group?.tipLink];
  if (baseLink && tipLink) return { baseLink, tipLink };
  const fromSrdf = inferGroup(model, baseLink, tipLink);
  const base = baseLink ?? fromSrdf?.baseLink ?? model.rootLink;
  return { baseLink: base, tipLink: tipLink ?? fromSrdf?.tipLink ?? inferTip(model, base) };
}

function candidate(model: RobotModel, ends: ChainEnds): ChainCandidate {
  const moving = jointsBetween(model, ends.baseLink, ends.tipLink).filter(({ joint }) => isMoving(joint));
  return { ...ends, joints: [...new Set(moving.map(({ joint }) => leaderOf(joint)))] };
}

function groupChains(model: RobotModel): ChainCandidate[] {
  return (model.semantics?.groups ?? []).flatMap(({ name, joints, baseLink, tipLink }) =>
    baseLink && tipLink && joints.length > 0 ? [candidate(model, { baseLink, tipLink, group: name })] : [],
  );
}

function namedGroup(model: RobotModel, { group: name = "", baseLink, tipLink }: Partial<ChainEnds>) {
  const refuse = (cause: Text) => new IkLinkError("INVALID_CHAIN", say`The group ${quote(name)} ${cause}`);
  if (!model.semantics)
    throw refuse(
      say`needs an SRDF. Give one with ${option("srdf")}, or name the links with ${option("baseLink")} and
        ${option("tipLink")}.`,
    );
  const group = model.semantics.groups.find((known) => known.name === name);
  const chains = quoteAll(groupChains(model).map(({ group = "" }) => group));
  if (!group) throw refuse(`is not in the SRDF. The groups that are chains: ${chains}.`);
  if (!group.tipLink && !tipLink) {
    const missing = baseLink ? option("tipLink") : say`${option("baseLink")} and ${option("tipLink")}`;
    throw refuse(say`is not one chain. Add ${missing}, or choose a group that is: ${chains}.`);
  }
  return group;
}

/**
 * Keeps the chains with more than half as many joints as the longest. That leaves out heads, wheels and positioners.
 */
function armsAmong<T>(all: T[], jointCount: (one: T) => number): T[] {
  const most = all.reduce((longest, one) => Math.max(longest, jointCount(one)), 0);
  return all.filter((one) => jointCount(one) > most / 2);
}

function inferGroup(model: RobotModel, base?: string, tip?: string): ChainEnds | undefined {
  const arms = armsAmong(groupChains(model), ({ joints }) => joints.length);
  const fitting = arms.filter(
    ({ baseLink, tipLink }) => baseLink === (base ?? baseLink) && tipLink === (tip ?? tipLink),
  );
  const [first] = fitting;
  if (fitting.every(({ baseLink, tipLink }) => baseLink === first.baseLink && tipLink === first.tipLink)) return first;
  const list = fitting
    .slice(0, 20)
    .map(({ group = "", baseLink, tipLink }) => `${quote(group)} (${quote(baseLink)} to ${quote(tipLink)})`);
  throw new IkLinkError(
    "INVALID_CHAIN",
    say`Several SRDF groups fit: ${list.join(", ")}. Choose with ${option("group")}, or ${option("baseLink")} and
      ${option("tipLink")}.`,
  );
}

/** Links that fixed joints hold together. */
interface Body {
  links: string[];
  /** The links that carry no other link of the body. */
  leaves: Set<string>;
  /** The joints that move this body relative to the base. A mimic joint counts as the joint that it follows. */
  leaders: string[];
  carried: Joint[];
}

const FINGER = /finger|knuckle|jaw|claw/i;
const TOOL_FRAME = /(^|[_/-])(tool_?0?|tcp|flange|eef?|end_?effector)(_?(link|frame))?$/i;

/**
 * Returns a test of whether a joint moves a finger. Names alone mislead, because an arm's last link is often called
 * `gripper_link`. So a turning joint with such a name still counts as the arm's if it is the first to carry a tool
 * frame. It also does if only its link's name says "gripper", and it carries fingers or is called a wrist or a roll.
 */
function fingerRule({ joints }: RobotModel): (joint: Joint, before: Body) => boolean {
  const hasMimics = new Set(joints.flatMap(({ mimic }) => mimic?.joint ?? []));
  // Find the links that carry a tool frame or fingers through fixed joints, working from the leaves to the root.
  const [holdsTool, holdsFingers] = [new Set<string>(), new Set<string>()];
  for (const { name, type, parent, child } of joints.toReversed()) {
    if (TOOL_FRAME.test(child)) holdsTool.add(child);
    if (type === "fixed" && holdsTool.has(child)) holdsTool.add(parent);
    if (type === "fixed" ? holdsFingers.has(child) : /gripper/i.test(name) || FINGER.test(`${name} ${child}`)) {
      holdsFingers.add(parent);
    }
  }
  return ({ name, type, child, mimic }, before) => {
    const isNamed = FINGER.test(`${name} ${child}`);
    if (!isNamed && !/gripper/i.test(`${name} ${child}`)) return false;
    if (type === "prismatic" || mimic || hasMimics.has(name)) return true;
    if (holdsTool.has(child) && !holdsTool.has(before.links[0])) return false;
    return isNamed || /gripper/i.test(name) || !(holdsFingers.has(child) || /wrist|roll/i.test(name));
  };
}

/** The last rigid body of each arm below a link, not counting fingers. */
function armEnds(model: RobotModel, baseLink: string): Body[] {
  const newBody = (link: string, leaders: string[]): Body => ({
    links: [link],
    leaves: new Set([link]),
    leaders,
    carried: [],
  });
  // The base may be a side branch, as a UR's link `base` is. The search then starts from the link that it is fixed to.
  const climb = jointsBetween(model, baseLink, model.rootLink).map(({ joint }) => joint);
  const top = climb.find(({ type }) => type !== "fixed")?.child ?? model.rootLink;
  const isFinger = fingerRule(model);
  const bodies = new Map([[top, newBody(top, [])]]);
  for (const joint of model.joints) {
    const body = bodies.get(joint.parent);
    if (!body) continue;
    if (joint.type === "fixed") {
      body.links.push(joint.child);
      body.leaves.add(joint.child).delete(joint.parent);
      bodies.set(joint.child, body);
      continue;
    }
    body.carried.push(joint);
    if (isFinger(joint, body) && body.leaders.length > 0) continue;
    // Cutting the list bounds the work on a huge URDF. A chain this long is refused anyway.
    const leaders = [...new Set([...body.leaders, leaderOf(joint)])].slice(0, 2 * MAX_STEPS);
    bodies.set(joint.child, newBody(joint.child, leaders));
  }
  const ends = [...new Set(bodies.values())].filter(({ carried }) => carried.every(({ child }) => !bodies.has(child)));
  return armsAmong(ends, ({ leaders }) => leaders.length);
}

/**
 * The links that may be meant as the tip. If the body carries just one joint, which is not named as a finger, that may
 * be the arm's last joint after all, so its link is included.
 */
function framesOf({ links, carried }: Body): string[] {
  const isDoubtful = carried.length === 1 && !FINGER.test(`${carried[0].name} ${carried[0].child}`);
  return isDoubtful ? [...links, carried[0].child] : links;
}

function inferTip(model: RobotModel, baseLink: string): string {
  const ends = armEnds(model, baseLink);
  if (ends.length === 0) {
    throw new IkLinkError(
      "INVALID_CHAIN",
      say`No moving joint lies below the link ${quote(baseLink)}. Name the tip with ${option("tipLink")}.`,
    );
  }
  if (ends.length === 1 && ends[0].carried.length > 0) {
    // The body carries fingers. One of several frames is taken as the tool's only if its name says so.
    const [leaf, ...others] = ends[0].leaves;
    const isPalm = ends[0].carried.some(({ parent }) => parent === leaf);
    if (framesOf(ends[0]).length === 1) return leaf;
    if (others.length === 0 && !isPalm && TOOL_FRAME.test(leaf)) return leaf;
  } else if (ends.length === 1) {
    const leaves = [...ends[0].leaves];
    if (leaves.length === 1) return leaves[0];
    // ROS-Industrial calls the bare tool frame tool0. Other frames on the very same spot mean that no tool is mounted.
    const poses = linkPoses(model, {});
    const spots = leaves.map((leaf) => poses.get(leaf)?.positionM ?? []);
    const together = spots.every((spot) => spot.every((value, axis) => Math.abs(value - spots[0][axis]) < 1e-9));
    const named = leaves.filter((leaf) => leaf.endsWith("tool0"));
    if (together && named.length === 1) return named[0];
  }
  const candidates = quoteAll(ends.flatMap(framesOf), 40);
  throw new IkLinkError(
    "INVALID_CHAIN",
    say`The tip link could be any of ${candidates}. Choose one with ${option("tipLink")}.`,
  );
}
