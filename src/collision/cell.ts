// Decides which bodies are checked against which, and how far apart they must stay.
import type { Checkpoint } from "../base/progress.js";
import { isSameData } from "../base/sameData.js";
import type { Chain } from "../robot/chain.js";
import type { RobotBodies } from "./bodies.js";
import { emptyObjectsWarning, overlapWarning } from "./cellWarnings.js";
import { SEARCH_MARGIN_M, type Checkers } from "./checker.js";
import { checkRule, withLine, type Check, type CheckRule } from "./checkRule.js";
import { checkContactNames, type NamePair } from "./exemptions.js";
import { placeLinks } from "./frames.js";
import { createGauge, type GaugedPair } from "./gauge.js";
import { fitGap, keepGap } from "./keptGap.js";
import { CollisionKernel } from "./kernel.js";
import { addBody, mountOf, type Part } from "./kernelBody.js";
import { KernelChecker } from "./kernelChecker.js";
import { leversBetween, leversByJoint, type Extent } from "./levers.js";
import { listParts } from "./parts.js";
import type { Scene } from "../geometry/scene.js";
import { PairTrials } from "./pairTrials.js";
import { designOf } from "./robotDesign.js";
import { toolLine } from "./toolLine.js";

interface CellOptions {
  scene?: Scene;
  /** The clearance between whatever moves and whatever stands still. */
  paddingM?: number;
  /** The same for the tool's line. */
  linePaddingM?: number;
  /** What searches keep beyond the padding. */
  clearanceM?: number;
  allowedContacts?: readonly NamePair[];
  checkpoint?: Checkpoint;
}

interface Body {
  /** Speaks for all the parts of the body. */
  part: Part;
  address: number;
  extent: Extent;
}

/** The last cell of each robot, for a thread that plans in one again and again. */
const lastCells = new WeakMap<RobotBodies, { given: unknown; cell: Checkers; kernel: CollisionKernel }>();

export function createCheckers(
  bodies: RobotBodies,
  chain: Chain,
  { checkpoint, ...options }: CellOptions = {},
): Checkers {
  let last = lastCells.get(bodies);
  if (!last || !isSameData(last.given, [chain, options])) {
    last = { given: structuredClone([chain, options]), ...buildCell(bodies, chain, { ...options, checkpoint }) };
    lastCells.set(bodies, last);
  }
  // What it remembers decides near misses, and a plan must not depend on those before it.
  last.kernel.wasm.forgetGaps();
  return last.cell;
}

function buildCell(
  bodies: RobotBodies,
  chain: Chain,
  options: CellOptions,
): { cell: Checkers; kernel: CollisionKernel } {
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

  const trials = new PairTrials(kernel, chain.joints, mount);
  const { roundingM } = trials;
  const pairs: (GaugedPair & { check: Check; isAtTool: boolean })[] = [];
  const presumed: NamePair[] = [];
  for (const [a, b] of everyPair(added)) {
    const check = checkOf(a.part, b.part);
    if (check === "never") continue;
    checkpoint?.("preparing", 0.9);
    const levers = leversBetween(a.extent, b.extent, chain);
    const leverM = leversByJoint(levers, chain);
    const addPair = () => ({ address: kernel.addPair(a.address, b.address, levers, leverM), leverM });
    const bare = addPair();
    kernel.wasm.setClearance(bare.address, 0, 1, roundingM);
    // A lock has made these two one body, so they touch at every posture or at none.
    if (a.part.frame === b.part.frame && !trials.touchesMostly(bare, 1)) continue;

    const pairNames = [a.part.name, b.part.name] as const;
    const areLinks = a.part.isLink && b.part.isLink;
    const overlap = areLinks && !bodies.model.semantics && designOf(bodies).overlap(...pairNames, checkpoint);
    if (overlap === "presumed") presumed.push(pairNames);
    if (overlap) continue;

    const mayBeClose = !isObstacle(a.part) && !isObstacle(b.part) && b.part !== line;
    const wanted = {
      paddingM: paddingOf(a.part, b.part, b.part === line ? linePaddingM : paddingM, scene),
      clearanceM,
    };
    const byDesign = (capM: number) => designOf(bodies).usualGapM(...pairNames, capM, checkpoint);
    const gap = mayBeClose
      ? fitGap(wanted, (capM) => trials.usualGapM(bare, capM), areLinks ? byDesign : undefined)
      : wanted;
    const isAtTool = !mayBeClose && (a.part.frame === toolFrame || b.part.frame === toolFrame);
    pairs.push({ ...keepGap(kernel, addPair(), gap, roundingM), bare, paddingM: gap.paddingM, check, isAtTool });
  }
  // A query names the first contact that it finds. One of the tool with an obstacle is the cause that no posture avoids.
  pairs.sort((a, b) => Number(b.isAtTool) - Number(a.isAtTool));
  const atWork = pairs.filter(({ check }) => check === "always");
  const [names, dof] = [parts.map(({ name }) => name), chain.joints.length];
  const cell = {
    working: new KernelChecker(kernel, atWork, names, dof),
    moving: new KernelChecker(kernel, pairs, names, dof),
    gauge: createGauge(kernel, atWork, { names, dof, clearanceM }),
    warnings: [...overlapWarning(presumed), ...emptyObjectsWarning(scene, parts)],
  };
  return { cell, kernel };
}

const isObstacle = ({ isLink, frame }: Part) => !isLink && !frame;

function everyPair<T>(items: readonly T[]): [T, T][] {
  return items.flatMap((a, index) => items.slice(index + 1).map((b): [T, T] => [a, b]));
}

/** Each part of the robot is a body. Obstacles that are checked against the same parts are one body between them. */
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
