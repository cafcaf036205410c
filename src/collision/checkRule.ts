// Decides from the names and frames of two parts when they are checked against each other.
import type { Scene } from "../geometry/scene.js";
import type { Chain } from "../robot/chain.js";
import type { RobotModel } from "../robot/model.js";
import { jointsBetween, leaderOf } from "../robot/tree.js";
import type { RobotBodies } from "./bodies.js";
import { NamePairs, adjacentLinks, type NamePair } from "./exemptions.js";
import { placeLinks, type Frame } from "./frames.js";
import type { Part } from "./kernelBody.js";

/** "moving" means only in free motion, and not while tracking, retracting or approaching. */
export type Check = "never" | "moving" | "always";
export type CheckRule = (a: Part, b: Part) => Check;

export function checkRule(
  bodies: RobotBodies,
  chain: Chain,
  scene: Scene,
  allowedContacts: readonly NamePair[],
  toolFrame: Frame | undefined,
): CheckRule {
  const exemptLinks = new NamePairs(bodies.model.semantics?.exemptPairs ?? adjacentLinks(bodies));
  const exempt = new NamePairs(scene.exemptPairs ?? []);
  const allowed = new NamePairs(allowedContacts);
  const areRigid = rigidityOf(bodies.model, chain);
  return (a, b) => {
    if (areRigid(a, b) || exempt.has(a.name, b.name)) return "never";
    if (a.isLink && b.isLink && exemptLinks.has(a.name, b.name)) return "never";
    if (!allowed.has(a.name, b.name)) return "always";
    return (a.frame === toolFrame) !== (b.frame === toolFrame) ? "moving" : "never";
  };
}

/** Whether two parts would move as one even if no joint between the base and the tip were locked. */
function rigidityOf(model: RobotModel, { baseLink, tipLink, heldJoints }: Chain): (a: Part, b: Part) => boolean {
  const joints = jointsBetween(model, baseLink, tipLink).map(({ joint }) => ({ name: leaderOf(joint) }));
  const { links } = placeLinks(model, { joints, heldJoints });
  const unlocked = ({ isLink, name }: Part) => (isLink ? links.get(name)?.frame : undefined);
  const isHeld = ({ isLink, frame }: Part) => !isLink && frame !== undefined;
  return (a, b) => a.frame === b.frame && (isHeld(a) || isHeld(b) || unlocked(a) === unlocked(b));
}

/** The tool's line stays out of the scene in free motion, except for objects that the whole tool may always touch. */
export function withLine(checkOf: CheckRule, line: Part, parts: readonly Part[]): CheckRule {
  const tool = parts.filter((part) => part !== line && part.isLink && part.frame === line.frame);
  const checkOfLine = (other: Part): Check => {
    if (other.isLink || other.frame === line.frame) return "never";
    return tool.length > 0 && tool.every((part) => checkOf(part, other) === "never") ? "never" : "moving";
  };
  return (a, b) => (a === line ? checkOfLine(b) : b === line ? checkOfLine(a) : checkOf(a, b));
}
