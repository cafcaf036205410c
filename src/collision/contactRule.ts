// The one rule that says what may touch what. `docs/collisions.md` states the same rule for users.
//
// Every two parts that can move relative to each other stay apart, unless they are exempt by the robot's design. The
// exception is the tool's working end: its line, and each of its bodies that reaches to the tool's point.
//
//   The working end and ...             Feed, retract, approach   Rapid                             Free motion
//   the work                            may touch                 may touch where the way is clear  apart
//   an object that feed moves graze     may graze                 may graze                         apart
//   what has been printed               may graze                 may graze                         apart
//
// To graze is to come up to a surface, as a pen does, and enter it by hardly more than the tolerance.
// `rapidContacts.ts` finds where earlier feed moves
// have cleared the way for a rapid. Elsewhere a rapid may only graze the work.
import type { Scene } from "../geometry/scene.js";
import type { Chain } from "../robot/chain.js";
import type { RobotModel } from "../robot/model.js";
import { jointsBetween, leaderOf } from "../robot/tree.js";
import type { RobotBodies } from "./bodies.js";
import { NamePairs, adjacentLinks, type NamePair } from "./exemptions.js";
import { placeLinks, type Frame } from "./frames.js";
import type { Part } from "./kernelBody.js";

/**
 * How near two parts may come, other than in free motion. `exempt` parts are never checked, not even there. With `work`,
 * one is the tool and the other its work.
 */
export type Nearness = "exempt" | "work" | "graze" | "apart";
export type ContactRule = (a: Part, b: Part) => Nearness;

/** The names of the parts that the tool's working end may come near. */
export interface Surroundings {
  /** What the user has named as the work. */
  named: readonly string[];
  /** What counts as the work only because a feed move enters it. */
  entered: readonly string[];
  grazed: readonly string[];
}

export interface RuleInputs {
  bodies: RobotBodies;
  chain: Chain;
  scene: Scene;
  allowedContacts: readonly NamePair[];
  /** The frames that carry the tip link and the base link. */
  tipFrame: Frame | undefined;
  baseFrame: Frame | undefined;
  /** The tool's line, and the bodies that reach to its point. */
  workingEnd: readonly Part[];
  /** All parts that are rigid with the tip. */
  toolParts: readonly Part[];
}

export function contactRule(inputs: RuleInputs, { named, entered, grazed }: Surroundings): ContactRule {
  const { bodies, chain, scene, allowedContacts, tipFrame, baseFrame, workingEnd, toolParts } = inputs;
  const exemptLinks = new NamePairs(bodies.model.semantics?.exemptPairs ?? adjacentLinks(bodies));
  const exemptByScene = new NamePairs(scene.exemptPairs ?? []);
  const allowed = new NamePairs(allowedContacts);
  const areRigid = rigidityOf(bodies.model, chain);
  // Where the tip stands still and the robot brings the work to it, the contact is made by what the robot holds.
  const movingSide = tipFrame ?? baseFrame;
  const toolLinks = toolParts.filter(({ isLink, role }) => isLink && role !== "line");

  const hasOffset = chain.tipFromTool.positionM.some((part) => part !== 0);

  const isExempt = (a: Part, b: Part): boolean =>
    areRigid(a, b) || exemptByScene.has(a.name, b.name) || (a.isLink && b.isLink && exemptLinks.has(a.name, b.name));

  // The line has no entry in an SRDF or in MoveIt's scene, so it is exempt where all of the tool's links are. But a line
  // with an offset reaches beyond those links, and may hit a link that they never could. It is then exempt only from the
  // link that carries the tool.
  const isLineExempt = (other: Part): boolean => {
    if (other.isLink && hasOffset && other.frame !== tipFrame?.parent) return false;
    return toolLinks.length > 0 && toolLinks.every((link) => isExempt(link, other));
  };

  const ofTool = (tool: Part, other: Part): Nearness | undefined => {
    if (!workingEnd.includes(tool)) return undefined;
    if (other.role === "deposit") return "graze";
    const isLine = tool.role === "line";
    if (isLine && isLineExempt(other)) return "exempt";
    if (named.includes(other.name)) return "work";
    if (isLine && toolParts.some(({ name }) => allowed.has(name, other.name))) return "work";
    // A link of the URDF that runs into an object has crashed, unless the user has said what the tool works on.
    if (!isLine && tool.role !== "tool" && named.length === 0) return undefined;
    return entered.includes(other.name) ? "work" : grazed.includes(other.name) ? "graze" : undefined;
  };

  return (a, b) => {
    if (isExempt(a, b)) return "exempt";
    if (allowed.has(a.name, b.name)) return (a.frame === movingSide) !== (b.frame === movingSide) ? "work" : "exempt";
    return ofTool(a, b) ?? ofTool(b, a) ?? "apart";
  };
}

/** Whether two parts would move as one even if no joint between the base and the tip were locked. */
function rigidityOf(model: RobotModel, { baseLink, tipLink, heldJoints }: Chain): (a: Part, b: Part) => boolean {
  const joints = jointsBetween(model, baseLink, tipLink).map(({ joint }) => ({ name: leaderOf(joint) }));
  const { links } = placeLinks(model, { joints, heldJoints });
  const unlocked = ({ isLink, name }: Part) => (isLink ? links.get(name)?.frame : undefined);
  // What is mounted on a link, or held by one, is rigid with all that shares its frame, whatever is locked.
  const isHeld = ({ isLink, frame, role }: Part) => role !== undefined || (!isLink && frame !== undefined);
  return (a, b) => a.frame === b.frame && (isHeld(a) || isHeld(b) || unlocked(a) === unlocked(b));
}
