import type { Random } from "../../base/random.js";
import { SEARCH_MARGIN_M, type CollisionChecker } from "../../collision/checker.js";
import type { Kernel } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import { gather, postureAt } from "../postures.js";
import { TrackBuilder } from "../trackBuilder.js";
import { Role, allocate, subset, type Batch, type Front, type Lineage } from "./front.js";
import type { Leaps } from "./leaps.js";
import { freeMembers } from "./sampling.js";
import { mergeTwins, select } from "./thinning.js";

export interface GrowthSettings {
  /** The arm has joints to spare for the task, so it can move while the tool stands still. */
  redundant: boolean;
  /** How many postures mark out the reachable set. */
  scouts: number;
  /** Also keep the cheapest way to each part of it. */
  withKeepers: boolean;
  leaps: Leaps;
}

/** When scouts are few, each is sent in up to this many pairs of opposite directions. */
const MAX_PAIRS = 4;

/** A non-redundant arm whose nullSpaceShares passes this is near a singularity, where it may change branch. */
const BRANCHING_LOOSENESS = 4e-4;

type Children = { parents: number[]; pushSeeds: number[]; pushStrengths: number[] };

/** Carries a front along the course, widening it as fast as the joints allow and thinning it to a steady size. */
export class Growth {
  /** Whether the last block came so near a singularity that an arm without redundancy could change branch. */
  hasBranched = false;

  constructor(
    private readonly kernel: Kernel,
    private readonly course: Course,
    private readonly checker: CollisionChecker | undefined,
    private readonly settings: GrowthSettings,
    private readonly random: Random,
  ) {}

  /** The front at `toRow`, unless nothing gets there. Collisions are checked there and, if `swept`, on the way too. */
  advance(front: Front, toRow: number, swept: boolean): Front | undefined {
    const { kernel } = this;
    const children = this.settings.redundant ? this.#scouting(front) : this.#probing(front);
    const plain = this.#follow(front, children, toRow);
    const branched = !this.settings.redundant && this.#addBranches(children, plain.nullSpaceShares);
    this.hasBranched = branched;
    const { batch, rows } = branched ? this.#follow(front, children, toRow) : plain;
    const arrived: number[] = [];
    for (let i = 0; i < rows.length; i++) if (rows[i] === toRow) arrived.push(i);
    let members = freeMembers(this.checker, batch.postures, arrived, kernel.dof);
    if (swept && this.checker) members = members.filter((member) => this.#isFreeOnTheWay(front, batch.lineage, member));
    if (members.length === 0) return undefined;
    if (this.settings.redundant || branched) return this.thin(batch, members);
    return { ...subset(batch, members, kernel.dof), roles: new Uint8Array(members.length).fill(Role.KEEPER) };
  }

  thin(batch: Batch, members: number[]): Front {
    const { redundant, scouts, withKeepers } = this.settings;
    return redundant
      ? select(this.kernel, batch, members, scouts, withKeepers)
      : mergeTwins(this.kernel, batch, members);
  }

  #scouting({ roles }: Front): Children {
    const children: Children = { parents: [], pushSeeds: [], pushStrengths: [] };
    let scouts = 0;
    for (let i = 0; i < roles.length; i++) scouts += roles[i] & Role.SCOUT;
    const pairs = Math.min(MAX_PAIRS, Math.floor(this.settings.scouts / scouts));
    for (let parent = 0; parent < roles.length; parent++) {
      for (let pair = 0; roles[parent] & Role.SCOUT && pair < Math.max(1, pairs); pair++) {
        this.#addPair(children, parent, pair === 0 ? 1 : this.random());
      }
    }
    // Last and together, so that whole groups of lanes skip the work of driving.
    for (let parent = 0; parent < roles.length; parent++) {
      if (roles[parent] & Role.KEEPER || pairs > 1) add(children, parent, 0, 0);
    }
    return children;
  }

  /** A heading with no throttle moves nothing, but makes the kernel report the nullSpaceShares. */
  #probing({ roles }: Front): Children {
    const children: Children = { parents: [], pushSeeds: [], pushStrengths: [] };
    for (let parent = 0; parent < roles.length; parent++) add(children, parent, this.#heading(), 0);
    return children;
  }

  #addBranches(children: Children, nullSpaceShares: Float32Array): boolean {
    const count = children.parents.length;
    for (let parent = 0; parent < count && children.parents.length < 3 * this.kernel.maxBatch; parent++) {
      if (nullSpaceShares[parent] > BRANCHING_LOOSENESS) this.#addPair(children, parent, 1);
    }
    return children.parents.length > count;
  }

  #addPair(children: Children, parent: number, throttle: number): void {
    const heading = this.#heading();
    add(children, parent, heading, throttle);
    add(children, parent, heading, -throttle);
  }

  #heading(): number {
    return (this.random() * 2 ** 32) | 1;
  }

  #follow(
    front: Front,
    children: Children,
    row: number,
  ): { batch: Batch; rows: Int32Array; nullSpaceShares: Float32Array } {
    const lineage: Lineage = { row, before: front.lineage, ...allocate(children.parents.length) };
    lineage.parents.set(children.parents);
    lineage.pushSeeds.set(children.pushSeeds);
    lineage.pushStrengths.set(children.pushStrengths);
    const postures = gather(front.postures, lineage.parents, this.kernel.dof);
    const followed = this.kernel.follow(
      postures,
      this.course,
      this.settings.leaps.rowsOf(front.lineage.row, row),
      lineage,
    );
    const costs = new Float64Array(followed.costs);
    for (let i = 0; i < costs.length; i++) costs[i] += front.costs[lineage.parents[i]];
    return { batch: { postures, costs, lineage }, rows: followed.rows, nullSpaceShares: followed.nullSpaceShares };
  }

  /** Checks the very steps that the finished track would have. */
  #isFreeOnTheWay(front: Front, { row, parents, pushSeeds, pushStrengths }: Lineage, child: number): boolean {
    const { kernel, course, checker } = this;
    const { dof } = kernel;
    const start = postureAt(front.postures, parents[child], dof).slice();
    const builder = new TrackBuilder(course, kernel.space, front.lineage.row, start);
    builder.append(
      kernel.trace(
        start,
        course,
        this.settings.leaps.rowsOf(front.lineage.row, row),
        pushSeeds[child],
        pushStrengths[child],
      ),
    );
    const { positions } = builder.build();
    for (let at = dof; at < positions.length; at += dof) {
      const [from, to] = [positions.subarray(at - dof, at), positions.subarray(at, at + dof)];
      if (checker?.contactBetween(from, to, SEARCH_MARGIN_M)) return false;
    }
    return true;
  }
}

function add(children: Children, parent: number, heading: number, throttle: number): void {
  children.parents.push(parent);
  children.pushSeeds.push(heading);
  children.pushStrengths.push(throttle);
}
