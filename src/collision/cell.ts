// Decides which bodies are checked against which, and how far apart they must stay.
import { seededRandom } from "../base/random.js";
import type { Chain } from "../robot/chain.js";
import type { RobotBodies } from "./bodies.js";
import { SEARCH_MARGIN_M, type Cell } from "./checker.js";
import { NamePairs, adjacentLinks, checkContactNames } from "./exemptions.js";
import { leversOf, lineage, pairLevers, placeLinks, type Frame } from "./frames.js";
import { CollisionKernel } from "./kernel.js";
import { addBody, type Mount, type Part } from "./kernelBody.js";
import { KernelChecker, type KernelPair } from "./kernelChecker.js";
import { listParts } from "./parts.js";
import type { Scene } from "./scene.js";

export interface CellOptions {
  scene?: Scene;
  /** The clearance between whatever moves and whatever stands still. */
  paddingM?: number;
  allowedContacts?: readonly (readonly [string, string])[];
}

/** How much wider than asked a gap may be, and yet be called a contact. It is the least step of a swept check. */
const TOLERANCE_M = 0.00025;
/** Covers rounding in singles, within some tens of metres of the root link. */
const ROUNDING_M = 0.00002;

/** The random postures by which pairs of links are judged. */
const SURVEY_POSTURES = 120;
const CLOSENESS_POSTURES = 32;
/** As in MoveIt's setup assistant. */
const ALWAYS_TOUCHING_SHARE = 0.95;

/** When two parts are checked against each other. */
type Check = "never" | "moving" | "always";

interface Body {
  /** Speaks for all the parts of the body. */
  part: Part;
  address: number;
  levers: Map<Frame, number>;
}

export function createCell(bodies: RobotBodies, chain: Chain, options: CellOptions = {}): Cell {
  const { scene = { objects: [] }, paddingM = 0, allowedContacts = [] } = options;
  checkContactNames(allowedContacts, bodies, scene);
  const { frames, links } = placeLinks(bodies.model, chain);
  const parts = listParts(bodies, scene, links);
  const { semantics } = bodies.model;
  const exempt = new NamePairs([...(semantics?.exemptPairs ?? adjacentLinks(bodies)), ...(scene.exemptPairs ?? [])]);
  // Where the tip stands still and the robot brings the work to it, the work is what makes the tool's contact.
  const toolFrame = links.get(chain.tipLink)?.frame ?? links.get(chain.baseLink)?.frame;
  const allowed = new NamePairs(allowedContacts);
  const checkOf = (a: Part, b: Part): Check => {
    if (a.frame === b.frame || exempt.has(a.name, b.name)) return "never";
    if (!allowed.has(a.name, b.name)) return "always";
    return a.frame === toolFrame || b.frame === toolFrame ? "moving" : "never";
  };

  const kernel = new CollisionKernel(frames);
  const mount = mountOf(frames);
  const added = groupParts(parts, checkOf).map((group): Body => {
    const { address, extent } = addBody(kernel, group, mount);
    const part = group[0][1];
    return { part, address, levers: leversOf(part.frame, extent, chain) };
  });

  const names = parts.map(({ name }) => name);
  const checkerOf = (pairs: KernelPair[]) => new KernelChecker(kernel, pairs, names, chain.joints.length);
  const postures = surveyPostures(chain);
  const pairs: (KernelPair & { check: Check })[] = [];
  for (const [a, b] of everyPair(added)) {
    const check = checkOf(a.part, b.part);
    if (check === "never") continue;
    const leverM = pairLevers(a.levers, b.levers, chain.joints.length);
    const pair = { address: kernel.wasm.addPair(a.address, b.address, kernel.putLevers(leverM)), leverM, check };
    const keptM = paddingOf(a.part, b.part, paddingM, scene);
    let share = 1;
    if (!isObstacle(a.part) && !isObstacle(b.part)) {
      kernel.wasm.setClearance(pair.address, 0, 1, ROUNDING_M);
      const alone = checkerOf([pair]);
      if (!semantics && a.part.isLink && b.part.isLink && alwaysTouch(alone, postures)) continue;
      share = affordableShare(alone, postures, keptM + SEARCH_MARGIN_M);
    }
    const toleranceM = Math.min(TOLERANCE_M, Math.max(ROUNDING_M, (share * SEARCH_MARGIN_M) / 4));
    kernel.wasm.setClearance(pair.address, share * keptM + ROUNDING_M, share, toleranceM);
    pairs.push(pair);
  }
  return { working: checkerOf(pairs.filter(({ check }) => check === "always")), moving: checkerOf(pairs) };
}

const isObstacle = ({ isLink, frame }: Part) => !isLink && !frame;

function everyPair<T>(items: readonly T[]): [T, T][] {
  return items.flatMap((a, index) => items.slice(index + 1).map((b): [T, T] => [a, b]));
}

/** Each part of the robot is a body. Obstacles that are checked against the same parts are one body between them. */
function groupParts(parts: readonly Part[], checkOf: (a: Part, b: Part) => Check): [number, Part][][] {
  const moving = parts.filter(({ frame }) => frame);
  const groups = new Map<string | Part, [number, Part][]>();
  parts.forEach((part, owner) => {
    const key = isObstacle(part) ? moving.map((other) => checkOf(part, other)[0]).join("") : part;
    const group = groups.get(key) ?? [];
    group.push([owner, part]);
    groups.set(key, group);
  });
  return [...groups.values()];
}

function mountOf(frames: readonly Frame[]): Mount {
  const spanM = (frame: Frame) => (frame.parent ? Math.hypot(...frame.previousFromJoint.positionM) : 0);
  const sizeM = Math.max(...frames.map((frame) => lineage(frame).reduce((sum, next) => sum + spanM(next), 0)));
  return { positionM: frames[0].previousFromJoint.positionM, sizeM };
}

function paddingOf(a: Part, b: Part, paddingM: number, { linkPaddingM = {} }: Scene): number {
  const extraM = (link: Part, other: Part) =>
    isObstacle(other) && Object.hasOwn(linkPaddingM, link.name) ? Math.max(0, linkPaddingM[link.name]) : 0;
  return a.frame && b.frame ? 0 : paddingM + extraM(a, b) + extraM(b, a);
}

/** The same postures whatever the plan's seed, so that what is checked depends on the robot alone. */
function surveyPostures({ joints }: Chain): number[][] {
  const random = seededRandom(0);
  return Array.from({ length: SURVEY_POSTURES }, () =>
    joints.map(({ lower, upper }) =>
      Number.isFinite(upper - lower) ? lower + random() * (upper - lower) : (2 * random() - 1) * Math.PI,
    ),
  );
}

function alwaysTouch(pair: KernelChecker, postures: readonly number[][]): boolean {
  let spare = (1 - ALWAYS_TOUCHING_SHARE) * postures.length;
  return postures.every((posture) => pair.contactAt(posture, 0) || --spare >= 0);
}

/**
 * Some links sit close together by design, and could never keep the padding and the search's margin. Such a pair keeps
 * a share of both: half of the gap that it has in three quarters of its free postures. It still may never touch.
 */
function affordableShare(pair: KernelChecker, postures: readonly number[][], wantedM: number): number {
  const gapsM = postures
    .slice(0, CLOSENESS_POSTURES)
    .map((posture) => (pair.contactAt(posture, 2 * wantedM) ? pair.clearanceM(posture, 2 * wantedM) : Infinity))
    .filter((gapM) => gapM > 0)
    .sort((a, b) => a - b);
  return Math.min(1, (gapsM[gapsM.length >> 2] ?? Infinity) / (2 * wantedM));
}
