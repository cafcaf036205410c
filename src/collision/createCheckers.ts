// Builds the collision checkers for a robot in a scene. It decides which bodies are checked against which, and how far
// apart they must stay.
import type { Checkpoint } from "../base/progress.js";
import { isSameData } from "../base/sameData.js";
import type { Chain } from "../robot/chain.js";
import type { RobotBodies } from "./bodies.js";
import { emptyObjectsWarning, overlapWarning } from "./warnings.js";
import { SEARCH_MARGIN_M, type Checkers } from "./checker.js";
import { checkRule, withLine, type Check, type CheckRule } from "./checkRule.js";
import { checkContactNames, type NamePair } from "./exemptions.js";
import { placeLinks } from "./frames.js";
import { createProximityQueries, type PaddedPair } from "./proximity.js";
import { reduceForCloseBodies, requireDistance } from "./requiredDistance.js";
import { CollisionKernel } from "./kernel.js";
import { addBody, mountOf, type Part } from "./kernelBody.js";
import { KernelChecker } from "./kernelChecker.js";
import { motionBoundsBetween, boundsByJoint, type Extent } from "./motionBounds.js";
import { listParts } from "./parts.js";
import type { Scene } from "../geometry/scene.js";
import { PairSampler } from "./pairSampler.js";
import { designOf } from "./robotDesign.js";
import { toolLine } from "./toolLine.js";

interface CheckerOptions {
  scene?: Scene;
  /** The distance to keep between whatever moves and whatever stands still. */
  paddingM?: number;
  /** The padding of the tool's line, which `toolLine.ts` describes. */
  linePaddingM?: number;
  /** The distance that searches keep beyond the padding. */
  clearanceM?: number;
  allowedContacts?: readonly NamePair[];
  checkpoint?: Checkpoint;
}

interface Body {
  /** The first of its parts. All parts of a body are checked by the same rules. */
  part: Part;
  address: number;
  extent: Extent;
}

/** The checkers that were last built for each robot. A thread that plans in one scene repeatedly reuses them. */
const lastBuilt = new WeakMap<RobotBodies, { given: unknown; checkers: Checkers; kernel: CollisionKernel }>();

export function createCheckers(
  bodies: RobotBodies,
  chain: Chain,
  { checkpoint, ...options }: CheckerOptions = {},
): Checkers {
  let last = lastBuilt.get(bodies);
  if (!last || !isSameData(last.given, [chain, options])) {
    last = { given: structuredClone([chain, options]), ...buildCheckers(bodies, chain, { ...options, checkpoint }) };
    lastBuilt.set(bodies, last);
  }
  // Cached distances can decide a borderline contact, and a plan must not depend on the plans before it.
  last.kernel.wasm.clearDistanceCaches();
  return last.checkers;
}

function buildCheckers(
  bodies: RobotBodies,
  chain: Chain,
  options: CheckerOptions,
): { checkers: Checkers; kernel: CollisionKernel } {
  const { scene = { objects: [] }, paddingM = 0, linePaddingM = 0, allowedContacts = [], checkpoint } = options;
  const { clearanceM = SEARCH_MARGIN_M } = options;
  checkContactNames(allowedContacts, bodies, scene);
  const { frames, links } = placeLinks(bodies.model, chain);
  const line = toolLine(chain, links);
  const parts = [...listParts(bodies, scene, links, checkpoint), line];
  // Where the tip stands still and the robot brings the work to it, the work is what makes the tool's contact.
  const toolFrame = links.get(chain.tipLink)?.frame ?? links.get(chain.baseLink)?.frame;
  const checkOf = withLine(checkRule(bodies, chain, scene, allowedContacts, toolFrame), line, parts);

  const kernel = new CollisionKernel(frames);
  const mount = mountOf(frames);
  const added = groupParts(parts, checkOf).map((group): Body => ({
    part: group[0][1],
    ...addBody(kernel, group, mount, checkpoint),
  }));

  const sampler = new PairSampler(kernel, chain.joints, mount);
  const { roundingM } = sampler;
  const pairs: (PaddedPair & { check: Check; isAtTool: boolean })[] = [];
  const presumedOverlaps: NamePair[] = [];
  for (const [a, b] of everyPair(added)) {
    const check = checkOf(a.part, b.part);
    if (check === "never") continue;
    checkpoint?.("preparing", 0.9);
    const frameBounds = motionBoundsBetween(a.extent, b.extent, chain);
    const motionBoundsM = boundsByJoint(frameBounds, chain);
    const addPair = () => ({
      address: kernel.addPair(a.address, b.address, frameBounds, motionBoundsM),
      motionBoundsM,
    });
    const unpadded = addPair();
    kernel.wasm.setClearance(unpadded.address, 0, 1, roundingM);
    // A locked joint has made these two rigid with each other. They touch at every posture or at none.
    if (a.part.frame === b.part.frame && !sampler.touchesMostly(unpadded, 1)) continue;

    const pairNames = [a.part.name, b.part.name] as const;
    const areLinks = a.part.isLink && b.part.isLink;
    const overlap = areLinks && !bodies.model.semantics && designOf(bodies).overlap(...pairNames, checkpoint);
    if (overlap === "presumed") presumedOverlaps.push(pairNames);
    if (overlap) continue;

    const mayBeClose = !isObstacle(a.part) && !isObstacle(b.part) && b.part !== line;
    const wanted = {
      paddingM: paddingOf(a.part, b.part, b.part === line ? linePaddingM : paddingM, scene),
      clearanceM,
    };
    const byDesign = (capM: number) => designOf(bodies).medianDistanceM(...pairNames, capM, checkpoint);
    const required = mayBeClose
      ? reduceForCloseBodies(wanted, (capM) => sampler.medianDistanceM(unpadded, capM), areLinks ? byDesign : undefined)
      : wanted;
    const isAtTool = !mayBeClose && (a.part.frame === toolFrame || b.part.frame === toolFrame);
    pairs.push({
      ...requireDistance(kernel, addPair(), required, roundingM),
      unpadded,
      paddingM: required.paddingM,
      check,
      isAtTool,
    });
  }
  // A query names the first contact that it finds. The tool's contacts with obstacles come first, because no other
  // posture can avoid them, so they are the most useful to report.
  pairs.sort((a, b) => Number(b.isAtTool) - Number(a.isAtTool));
  const workingPairs = pairs.filter(({ check }) => check === "always");
  const [names, dof] = [parts.map(({ name }) => name), chain.joints.length];
  const checkers = {
    working: new KernelChecker(kernel, workingPairs, names, dof),
    moving: new KernelChecker(kernel, pairs, names, dof),
    proximity: createProximityQueries(kernel, workingPairs, { names, dof, clearanceM }),
    warnings: [...overlapWarning(presumedOverlaps), ...emptyObjectsWarning(scene, parts)],
  };
  return { checkers, kernel };
}

const isObstacle = ({ isLink, frame }: Part) => !isLink && !frame;

function everyPair<T>(items: readonly T[]): [T, T][] {
  return items.flatMap((a, index) => items.slice(index + 1).map((b): [T, T] => [a, b]));
}

/** Each part of the robot is a body. Obstacles that are checked against the same parts are merged into one body. */
function groupParts(parts: readonly Part[], checkOf: CheckRule): [number, Part][][] {
  const own = parts.filter((part) => !isObstacle(part));
  const groups = new Map<string | Part, [number, Part][]>();
  parts.forEach((part, owner) => {
    const key = isObstacle(part) ? own.map((other) => checkOf(part, other)[0]).join("") : part;
    const group = groups.get(key) ?? [];
    group.push([owner, part]);
    groups.set(key, group);
  });
  return [...groups.values()];
}

function paddingOf(a: Part, b: Part, paddingM: number, { linkPaddingM = {} }: Scene): number {
  const extraM = (link: Part, other: Part) =>
    isObstacle(other) && Object.hasOwn(linkPaddingM, link.name) ? Math.max(0, linkPaddingM[link.name]) : 0;
  return a.frame && b.frame ? 0 : paddingM + extraM(a, b) + extraM(b, a);
}
