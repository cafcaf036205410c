// Puts a cell's parts into the collision kernel, with a pair for each two that are checked and the distance that they keep.
import type { Checkpoint } from "../base/progress.js";
import type { CellParts } from "./cellParts.js";
import { PREFERRED_TRAVEL_CLEARANCE_M, SEARCH_MARGIN_M, type Checkers } from "./checker.js";
import type { ContactRule } from "./contactRule.js";
import type { NamePair } from "./exemptions.js";
import { CollisionKernel } from "./kernel.js";
import { addBody, type Part } from "./kernelBody.js";
import { KernelChecker } from "./kernelChecker.js";
import { boundsByJoint, motionBoundsBetween, type Extent } from "./motionBounds.js";
import { PairSampler } from "./pairSampler.js";
import { createProximityQueries, type PaddedPair } from "./proximity.js";
import {
  GRAZING_CLEARANCE_M,
  reduceForCloseBodies,
  requireDistance,
  type RequiredDistance,
} from "./requiredDistance.js";
import { ALWAYS_TOUCHING_SHARE, designOf } from "./robotDesign.js";

export interface Distances {
  /** The distance to keep between whatever moves and whatever stands still. */
  paddingM: number;
  /** The padding of the tool's line. */
  linePaddingM: number;
  /** The distance that searches keep beyond the padding. */
  clearanceM: number;
  /** The distance that free motion must keep from the scene and the work. */
  travelClearanceM?: number;
}

interface Body {
  /** The first of its parts. All parts of a body are checked by the same rules. */
  part: Part;
  /** Each part, with the index of its name. */
  group: [owner: number, part: Part][];
  address: number;
  extent: Extent;
}

type Pair = PaddedPair & { isAtTool: boolean };

export class CheckedPairs {
  /** Links that are exempt only because they were seen to overlap. */
  readonly presumedOverlaps: NamePair[] = [];
  readonly toolAndWork: [tool: Part, work: Part][] = [];
  /** Whether some contact is allowed in feed moves that is not allowed in every rapid. */
  readonly differsInRapids: boolean;
  readonly #kernel: CollisionKernel;
  readonly #sampler: PairSampler;
  readonly #backedOff = new Map<Body, Body>();
  /** The pairs to check where the tool may touch the work, where it may only graze it, and in free motion. */
  readonly #pairs = { touching: [] as Pair[], grazing: [] as Pair[], free: [] as Pair[] };
  readonly #checkers: Record<"touching" | "grazing" | "free", KernelChecker>;
  /** The bodies that the travel clearance keeps apart. */
  readonly #travelBodies: [Body, Body][] = [];
  #travelChecker?: KernelChecker;
  readonly #lastCheckers: Partial<Record<"touching" | "grazing", { beads: number; checkers: Checkers }>> = {};
  readonly #checkerOf: (pairs: Pair[]) => KernelChecker;
  readonly #proximity: Record<"touching" | "grazing", ReturnType<typeof createProximityQueries>>;

  constructor(
    private readonly cell: CellParts,
    deposit: Part | undefined,
    rule: ContactRule,
    private readonly distances: Distances,
    private readonly checkpoint?: Checkpoint,
  ) {
    const kernel = (this.#kernel = new CollisionKernel(cell.frames));
    this.#sampler = new PairSampler(kernel, cell.chain.joints, cell.mount);
    // The kernel expects the beads of a print as the second body of a pair, so they come last.
    const parts = deposit ? [...cell.all, deposit] : cell.all;
    const bodies = groupParts(parts, rule).map((group) => this.#addBody(group));
    bodies.forEach((a, index) => bodies.slice(index + 1).forEach((b) => this.#addPairs(a, b, rule)));

    // A query names the first contact that it finds. The tool's contacts with obstacles come first, because no other
    // posture can avoid them, so they are the most useful to report.
    const { touching, grazing, free } = this.#pairs;
    for (const list of [touching, grazing, free]) list.sort((a, b) => Number(b.isAtTool) - Number(a.isAtTool));
    const [names, dof] = [parts.map(({ name }) => name), cell.chain.joints.length];
    const checkerOf = (pairs: Pair[]): KernelChecker => new KernelChecker(kernel, pairs, names, dof);
    this.#checkerOf = checkerOf;
    const proximityOf = (pairs: Pair[]) => createProximityQueries(kernel, pairs, { names, dof, ...distances });
    this.#checkers = { touching: checkerOf(touching), grazing: checkerOf(grazing), free: checkerOf(free) };
    this.#proximity = { touching: proximityOf(touching), grazing: proximityOf(grazing) };
    this.differsInRapids = grazing.length > touching.length;
  }

  /** The checkers for a place at which the tool may touch the work or may not, and so many beads have been printed. */
  checkers(mayTouchWork: boolean, beads: number): Checkers {
    const kind = mayTouchWork ? "touching" : "grazing";
    // Every stage asks for these for each step that it checks, and most steps lay no new bead.
    const last = this.#lastCheckers[kind];
    if (last?.beads === beads) return last.checkers;
    const { travelClearanceM } = this.distances;
    const clearanceM = travelClearanceM ?? PREFERRED_TRAVEL_CLEARANCE_M;
    const travel = {
      clearanceM,
      isBinding: travelClearanceM !== undefined,
      checker: () => (this.#travelChecker ??= this.#checkerOf(this.#travelPairs(clearanceM))).withBeads(beads),
    };
    const checkers = {
      travel: this.#travelBodies.length > 0 ? travel : undefined,
      working: this.#checkers[kind].withBeads(beads),
      moving: this.#checkers.free.withBeads(beads),
      proximity: this.#proximity[kind](beads),
    };
    this.#lastCheckers[kind] = { beads, checkers };
    return checkers;
  }

  forgetDistances(): void {
    this.#kernel.wasm.clearDistanceCaches();
  }

  /** A link that can never gain the clearance, such as a shoulder just above its table, is left out. */
  #travelPairs(paddingM: number): Pair[] {
    const wanted = { paddingM, clearanceM: SEARCH_MARGIN_M };
    return this.#travelBodies.flatMap(([a, b]) => {
      const distanceOf = (unpadded: Pair["unpadded"]): RequiredDistance | undefined =>
        this.#sampler.isAlwaysWithin(unpadded, paddingM + SEARCH_MARGIN_M) ? undefined : wanted;
      return this.#pairOf(a, b, distanceOf) ?? [];
    });
  }

  #addBody(group: Body["group"]): Body {
    return { part: group[0][1], group, ...addBody(this.#kernel, group, this.cell.mount, this.checkpoint) };
  }

  #addPairs(a: Body, b: Body, rule: ContactRule): void {
    const nearness = rule(a.part, b.part);
    if (nearness === "exempt") return;
    this.checkpoint?.("preparing", 0.9);
    const apart = this.#pairOf(a, b, (unpadded) => this.#distanceToKeep(a.part, b.part, unpadded));
    if (!apart) return;
    const { touching, grazing, free } = this.#pairs;
    free.push(apart);
    if (nearness !== "apart" || [a, b].some(({ part }) => isObstacle(part) || isWork(part))) {
      this.#travelBodies.push([a, b]);
    }
    if (nearness === "apart") {
      touching.push(apart);
      grazing.push(apart);
      return;
    }

    const [tool, other] = a.part.frame === this.cell.tipFrame ? [a, b] : [b, a];
    const grazes = this.#pairOf(this.#backedOffBody(tool), other, () => ({
      paddingM: 0,
      clearanceM: GRAZING_CLEARANCE_M,
    }));
    if (grazes) {
      // A tool that cannot even graze has entered the object, so a diagnosis must not call that a near miss.
      this.#kernel.wasm.setClearance(grazes.unpadded.address, 2 * GRAZING_CLEARANCE_M, 1, this.#sampler.roundingM);
      grazes.isSetByPath = tool.part.role === "line";
      grazing.push(grazes);
      if (nearness === "graze") touching.push(grazes);
    }
    if (nearness !== "work") return;
    for (const [, one] of tool.group) for (const [, work] of other.group) this.toolAndWork.push([one, work]);
  }

  #backedOffBody(body: Body): Body {
    const moved =
      this.#backedOff.get(body) ?? this.#addBody(body.group.map(([owner, part]) => [owner, this.cell.backedOff(part)]));
    this.#backedOff.set(body, moved);
    return moved;
  }

  /** There is no pair if `distanceOf` gives nothing. It is handed the two bodies as a pair without any padding. */
  #pairOf(
    a: Body,
    b: Body,
    distanceOf: (unpadded: Pair["unpadded"]) => RequiredDistance | undefined,
  ): Pair | undefined {
    const { chain, tipFrame, baseFrame } = this.cell;
    const [kernel, { roundingM }] = [this.#kernel, this.#sampler];
    const frameBounds = motionBoundsBetween(a.extent, b.extent, chain);
    const motionBoundsM = boundsByJoint(frameBounds, chain);
    // What has been printed grows, so a distance from it cannot be remembered.
    const isCached = b.part.role !== "deposit";
    const addPair = () => ({
      address: kernel.addPair(a.address, b.address, frameBounds, motionBoundsM, isCached),
      motionBoundsM,
    });
    const unpadded = addPair();
    kernel.wasm.setClearance(unpadded.address, 0, 1, roundingM);
    const required = distanceOf(unpadded);
    if (!required) return undefined;
    const isAtTool = [a, b].some(({ part }) => part.frame === (tipFrame ?? baseFrame)) && !areOfRobot(a.part, b.part);
    return {
      ...requireDistance(kernel, addPair(), required, roundingM),
      unpadded,
      paddingM: required.paddingM,
      isAtTool,
    };
  }

  /** How far apart two parts must stay. Gives nothing for two that are not checked, because of the way they are built. */
  #distanceToKeep(a: Part, b: Part, unpadded: Pair["unpadded"]): RequiredDistance | undefined {
    const { bodies } = this.cell;
    const [sampler, { checkpoint }] = [this.#sampler, this];
    // A locked joint has made these two rigid with each other. They touch at every posture or at none.
    if (a.frame === b.frame && !sampler.touchesMostly(unpadded, 1)) return undefined;

    const names = [a.name, b.name] as const;
    const areLinks = [a, b].every(({ isLink, role }) => isLink && role !== "line");
    const overlap = areLinks && !bodies.model.semantics && designOf(bodies).overlap(...names, checkpoint);
    if (overlap === "presumed") this.presumedOverlaps.push(names);
    if (overlap) return undefined;
    // No SRDF knows the tool's line, its body or the part. Each may overlap a link that lies next to where it is mounted.
    const [mounted, link] = a.role ? [a, b] : [b, a];
    const isMounted = mounted.role !== undefined && mounted.role !== "deposit" && mounted.frame !== undefined;
    if (isMounted && link.isLink && !link.role && sampler.touchesMostly(unpadded, ALWAYS_TOUCHING_SHARE)) {
      if (mounted.role !== "line" && mounted.frame?.parent !== link.frame) this.presumedOverlaps.push(names);
      return undefined;
    }

    const wanted = { paddingM: this.#paddingOf(a, b), clearanceM: this.distances.clearanceM };
    if (!areOfRobot(a, b)) return wanted;
    const byDesign = (capM: number) => designOf(bodies).medianDistanceM(...names, capM, checkpoint);
    return reduceForCloseBodies(
      wanted,
      (capM) => sampler.medianDistanceM(unpadded, capM),
      areLinks ? byDesign : undefined,
    );
  }

  #paddingOf(a: Part, b: Part): number {
    const { linkPaddingM = {} } = this.cell.scene;
    const extraM = (link: Part, other: Part) =>
      isObstacle(other) && Object.hasOwn(linkPaddingM, link.name) ? Math.max(0, linkPaddingM[link.name]) : 0;
    const { paddingM, linePaddingM } = this.distances;
    // A part or a print on a positioner moves, but it gets the padding as it would on a table.
    const hasWork = [a, b].some(isWork);
    const bothMove = a.frame !== undefined && b.frame !== undefined;
    const areNeighbours = a.frame === b.frame?.parent || b.frame === a.frame?.parent;
    if (bothMove && (!hasWork || areNeighbours)) return 0;
    return (a.role === "line" || b.role === "line" ? linePaddingM : paddingM) + extraM(a, b) + extraM(b, a);
  }
}

const isObstacle = ({ isLink, frame, role }: Part): boolean => !isLink && !frame && role !== "tool";
const isWork = ({ role }: Part): boolean => role === "part" || role === "deposit";

/** Whether both are links, or are carried by the robot. Two such parts may sit close by design. */
const areOfRobot = (a: Part, b: Part): boolean =>
  (a.role === "line" || b.role === "line" ? a.isLink && b.isLink : true) &&
  [a, b].every((part) => !isObstacle(part) && part.role !== "deposit");

/** Each part of the robot is a body. Plain obstacles that are checked against the same parts are merged into one body. */
function groupParts(parts: readonly Part[], rule: ContactRule): Body["group"][] {
  const own = parts.filter((part) => !isObstacle(part));
  const groups = new Map<string | Part, Body["group"]>();
  parts.forEach((part, owner) => {
    const key = isObstacle(part) && !part.role ? own.map((other) => rule(part, other)).join() : part;
    const group = groups.get(key) ?? [];
    group.push([owner, part]);
    groups.set(key, group);
  });
  return [...groups.values()];
}
