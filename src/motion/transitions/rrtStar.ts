import type { Random } from "../../base/random.js";
import type { FreeSpace, Posture } from "./freeSpace.js";
import { postureBetween, type RouteSpace } from "./routeSpace.js";

/** The search gives up after this many samples or motion checks. Counts, unlike a clock, keep it repeatable. */
const MAX_SAMPLES = 3000;
const MAX_MOTION_CHECKS = 3000;

/** Once there is a route, this many more samples or motion checks go to finding a shorter one. */
const REFINING_SAMPLES = 40;
const REFINING_MOTION_CHECKS = 60;

/** The step towards a sample, in `RouteSpace` distance. Long steps cross open space sooner; a short one is tried if blocked. */
const STEP = 1;
const SHORT_STEP = 0.2;

/**
 * Until there is a route, this share of the samples is drawn from the whole space, and the others near the direct motion.
 * A higher share finds a long detour sooner, and a short one later.
 */
const WIDE_SHARE = 0.25;

interface Vertex {
  posture: Posture;
  parent?: Vertex;
  /** The length of the way from the tree's root. */
  cost: number;
  children: Set<Vertex>;
}

/** What a search for a route works with. */
export interface RouteSearch {
  space: RouteSpace;
  free: FreeSpace;
  random: Random;
  /** This is called every few milliseconds, and throws if the work was cancelled. */
  checkpoint: () => void;
}

/**
 * RRT* (Karaman and Frazzoli, 2011) grown from both ends, each tree reaching for the other's newest vertex as in
 * RRT-Connect, with informed sampling once they have met. Gives the corners of the shortest route found.
 */
export function searchRrtStar(search: RouteSearch): Posture[] | undefined {
  const { space, free, random } = search;
  let checksLeft = MAX_MOTION_CHECKS;
  let samplesLeft = MAX_SAMPLES;
  const isMotionFree = (a: Posture, b: Posture) => {
    search.checkpoint();
    return checksLeft-- > 0 && free.isMotionFree(a, b);
  };
  const trees = [space.from, space.to].map((root) => new Tree(root, space, { isFree: free.isFree, isMotionFree }));
  // Each meeting is a vertex of each tree, with a free motion between the two.
  const meetings: Vertex[][] = [];
  const lengthOf = ([a, b]: Vertex[]) => a.cost + space.distance(a.posture, b.posture) + b.cost;
  const shortest = () => meetings.reduce((best, meeting) => (lengthOf(meeting) < lengthOf(best) ? meeting : best));
  const sample = (count: number) => {
    if (meetings.length > 0) return space.sampleWithin(lengthOf(shortest()), random);
    if (random() < WIDE_SHARE) return space.sampleAnywhere(random);
    // The region around the direct motion widens as the search goes on.
    const widthRad = STEP * (2 + Math.sqrt(count) / 2);
    return space.sampleWithin(Math.hypot(space.directDistance, widthRad), random);
  };

  for (let count = 0; samplesLeft-- > 0 && checksLeft > 0; count++) {
    search.checkpoint();
    // The smaller tree is the one that is hemmed in, so it gets three samples in four.
    const smaller = trees[0].size <= trees[1].size ? 0 : 1;
    const side = count % 4 === 3 ? 1 - smaller : smaller;
    const grown = trees[side].extend(sample(count));
    const met = grown && trees[1 - side].reach(grown.posture);
    if (!grown || !met) continue;
    meetings.push(side === 0 ? [grown, met] : [met, grown]);
    if (meetings.length === 1) [samplesLeft, checksLeft] = [REFINING_SAMPLES, REFINING_MOTION_CHECKS];
  }
  if (meetings.length === 0) return undefined;
  const [outward, inward] = shortest();
  return [...wayToRoot(outward).reverse(), ...wayToRoot(inward)];
}

function wayToRoot(leaf: Vertex): Posture[] {
  const way = [];
  for (let vertex: Vertex | undefined = leaf; vertex; vertex = vertex.parent) way.push(vertex.posture);
  return way;
}

class Tree {
  readonly #vertices: Vertex[];

  constructor(
    root: Posture,
    private readonly space: RouteSpace,
    private readonly free: FreeSpace,
  ) {
    this.#vertices = [{ posture: root, cost: 0, children: new Set() }];
  }

  get size(): number {
    return this.#vertices.length;
  }

  /** Takes one step towards the target, and gives the new vertex. */
  extend(target: Posture): Vertex | undefined {
    const nearest = this.#nearestTo(target);
    return this.#step(nearest, target, STEP) ?? this.#step(nearest, target, SHORT_STEP);
  }

  /** Steps towards the target until blocked. Gives a vertex from which the motion to it is free, if it gets there. */
  reach(target: Posture): Vertex | undefined {
    let vertex: Vertex | undefined = this.#nearestTo(target);
    while (vertex && this.space.distance(vertex.posture, target) > STEP) vertex = this.#step(vertex, target, STEP);
    return vertex && this.free.isMotionFree(vertex.posture, target) ? vertex : undefined;
  }

  #nearestTo(target: Posture): Vertex {
    let nearest = this.#vertices[0];
    let least = Infinity;
    for (const vertex of this.#vertices) {
      const distance = this.space.distance(vertex.posture, target);
      if (distance >= least) continue;
      nearest = vertex;
      least = distance;
    }
    return nearest;
  }

  #step(origin: Vertex, target: Posture, length: number): Vertex | undefined {
    const distance = this.space.distance(origin.posture, target);
    if (distance === 0) return undefined;
    const posture = postureBetween(origin.posture, target, Math.min(1, length / distance));
    if (!this.free.isFree(posture) || !this.free.isMotionFree(origin.posture, posture)) return undefined;
    return this.#insert(posture, origin);
  }

  /** Adds the posture as a child of the neighbour that gives the shortest way, then rewires the neighbours that gain by it. */
  #insert(posture: Posture, origin: Vertex): Vertex {
    const costVia = (vertex: Vertex) => vertex.cost + this.space.distance(vertex.posture, posture);
    const neighbours = this.#neighboursOf(posture).sort((a, b) => costVia(a) - costVia(b));
    const isBetter = (vertex: Vertex) => costVia(vertex) < costVia(origin) - 1e-9;
    const parent =
      neighbours.find((vertex) => isBetter(vertex) && this.free.isMotionFree(vertex.posture, posture)) ?? origin;
    const added: Vertex = { posture, parent, cost: costVia(parent), children: new Set() };
    parent.children.add(added);
    this.#vertices.push(added);
    for (const neighbour of neighbours) {
      const gain = neighbour.cost - added.cost - this.space.distance(posture, neighbour.posture);
      if (gain > 1e-9 && this.free.isMotionFree(posture, neighbour.posture)) rewire(neighbour, added, gain);
    }
    return added;
  }

  /** The e (1 + 1/d) log n nearest vertices that RRT* asks for, of those within a step and a half. */
  #neighboursOf(posture: Posture): Vertex[] {
    const count = Math.ceil(Math.E * (1 + 1 / posture.length) * Math.log(this.size + 1));
    const distanceOf = (vertex: Vertex) => this.space.distance(vertex.posture, posture);
    const near = this.#vertices.filter((vertex) => distanceOf(vertex) <= 1.5 * STEP);
    return near.sort((a, b) => distanceOf(a) - distanceOf(b)).slice(0, count);
  }
}

function rewire(vertex: Vertex, parent: Vertex, gain: number): void {
  vertex.parent?.children.delete(vertex);
  vertex.parent = parent;
  parent.children.add(vertex);
  const below = [vertex];
  for (const descendant of below) {
    descendant.cost -= gain;
    below.push(...descendant.children);
  }
}
