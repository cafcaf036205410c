// Carries a set of reachable postures forward over one block of rows.
//
// A redundant arm can change its posture while it tracks, so its set grows as it goes. To follow that growth, the
// outermost postures are pushed through the null space, with all the joint speed that tracking leaves. The
// results are then clustered, which keeps their number steady. An arm without redundancy has only one way on from each
// posture, except near a singularity, where it may change to another branch of the inverse kinematics.
import type { Random } from "../../base/random.js";
import { SEARCH_MARGIN_M, type Checkers } from "../../collision/checker.js";
import type { Kernel } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import { gather, postureAt } from "../postures.js";
import { TrackBuilder } from "../trackBuilder.js";
import { representatives, withoutDuplicates } from "./clustering.js";
import { Role, backPointers, subset, type Candidates, type History, type ReachableSet } from "./reachableSet.js";
import type { RowSkipping } from "./rowSkipping.js";
import { freeMembers } from "./sampling.js";
import type { SearchSize } from "./searchSize.js";
import { checkersOn } from "../checkersOn.js";

export interface PropagatorSettings {
  size: SearchSize;
  /** Also keep the cheapest way to each part of the set. Counting breaks does not need that, and choosing a motion does. */
  keepsCheapest: boolean;
  /**
   * Push each outermost posture only one way, as a rule in the direction of its last push. That takes a third less
   * time. It now and then misses a narrow way through, so it is only for a pass that need not settle the count.
   */
  pushesOneWay?: boolean;
  skipping: RowSkipping;
}

/** A set that has shrunk to a few postures pushes each in up to this many directions, to widen again soon. */
const MAX_PUSH_DIRECTIONS = 4;

/**
 * An arm without redundancy counts as near a singularity when this share of a push lies in its null space. A lower value
 * tries to change branch in more places, mostly in vain.
 */
const SINGULAR_NULL_SPACE_SHARE = 4e-4;

/** The motions to try from a set. Each has an entry in all three lists. */
class Motions {
  readonly parents: number[] = [];
  readonly pushSeeds: number[] = [];
  readonly pushStrengths: number[] = [];

  add(parent: number, pushSeed: number, pushStrength: number): void {
    this.parents.push(parent);
    this.pushSeeds.push(pushSeed);
    this.pushStrengths.push(pushStrength);
  }
}

export class Propagator {
  /** Whether the last block came so near a singularity that an arm without redundancy could change branch. */
  wasNearSingularity = false;

  constructor(
    private readonly kernel: Kernel,
    private readonly course: Course,
    private readonly checkers: Checkers | undefined,
    private readonly settings: PropagatorSettings,
    private readonly random: Random,
  ) {}

  /** The set on `toRow`, unless nothing gets there. Collisions are checked on that row and, if asked, on the way too. */
  advance(set: ReachableSet, toRow: number, checksEveryStep: boolean): ReachableSet | undefined {
    const { kernel } = this;
    const checker = checkersOn(this.checkers, this.course, toRow)?.working;
    const { isRedundant } = this.settings.size;
    const motions = isRedundant ? this.#wideningMotions(set) : this.#unpushedMotions(set);
    let followed = this.#follow(set, motions, toRow);
    this.wasNearSingularity = !isRedundant && this.#addBranchChanges(motions, followed.nullSpaceShares);
    if (this.wasNearSingularity) followed = this.#follow(set, motions, toRow);

    const { candidates, rows } = followed;
    const arrived: number[] = [];
    for (let i = 0; i < rows.length; i++) if (rows[i] === toRow) arrived.push(i);
    let free = freeMembers(checker, candidates.postures, arrived, kernel.dof);
    if (checksEveryStep && checker) free = free.filter((index) => this.#isFreeOnTheWay(set, candidates.history, index));
    if (free.length === 0) return undefined;
    if (isRedundant || this.wasNearSingularity) return this.reduce(candidates, free);
    return { ...subset(candidates, free, kernel.dof), roles: new Uint8Array(free.length).fill(Role.CHEAPEST) };
  }

  /** Chooses, among the candidates with the indices `members`, those that are worth carrying on. */
  reduce(candidates: Candidates, members: number[]): ReachableSet {
    const { size, keepsCheapest } = this.settings;
    return size.isRedundant
      ? representatives(this.kernel, candidates, members, size.clusters, keepsCheapest)
      : withoutDuplicates(this.kernel, candidates, members);
  }

  #wideningMotions({ roles, history }: ReachableSet): Motions {
    const { size, pushesOneWay } = this.settings;
    const motions = new Motions();
    let outermostCount = 0;
    for (let i = 0; i < roles.length; i++) if (roles[i] & Role.OUTERMOST) outermostCount++;
    const directions = Math.max(1, Math.min(MAX_PUSH_DIRECTIONS, Math.floor(size.clusters / outermostCount)));
    for (let parent = 0; parent < roles.length; parent++) {
      if (!(roles[parent] & Role.OUTERMOST)) continue;
      if (pushesOneWay && directions === 1 && history.pushSeeds[parent] !== 0) {
        motions.add(parent, history.pushSeeds[parent], Math.sign(history.pushStrengths[parent]));
        continue;
      }
      for (let direction = 0; direction < directions; direction++) {
        // The first push goes at full strength, and any others fill the space between.
        const strength = direction === 0 ? 1 : this.random();
        if (pushesOneWay) motions.add(parent, this.#newPushSeed(), strength);
        else this.#addOppositePushes(motions, parent, strength);
      }
    }
    // The motions without a push come last and together, so that the kernel can skip the pushing for whole groups of four.
    for (let parent = 0; parent < roles.length; parent++) {
      if (roles[parent] & Role.CHEAPEST || directions > 1) motions.add(parent, 0, 0);
    }
    return motions;
  }

  /** A push of no strength moves nothing, but it makes the kernel report how much of it lay in the null space. */
  #unpushedMotions({ roles }: ReachableSet): Motions {
    const motions = new Motions();
    for (let parent = 0; parent < roles.length; parent++) motions.add(parent, this.#newPushSeed(), 0);
    return motions;
  }

  /** Adds pushes for the postures that passed near a singularity. Returns whether there were any. */
  #addBranchChanges(motions: Motions, nullSpaceShares: Float32Array): boolean {
    const count = motions.parents.length;
    const mostMotions = 3 * this.kernel.maxBatch;
    for (let parent = 0; parent < count && motions.parents.length < mostMotions; parent++) {
      if (nullSpaceShares[parent] > SINGULAR_NULL_SPACE_SHARE) this.#addOppositePushes(motions, parent, 1);
    }
    return motions.parents.length > count;
  }

  #addOppositePushes(motions: Motions, parent: number, strength: number): void {
    const seed = this.#newPushSeed();
    motions.add(parent, seed, strength);
    motions.add(parent, seed, -strength);
  }

  /** Random bits that are never all zero, which would mean no push. */
  #newPushSeed(): number {
    return (this.random() * 2 ** 32) | 1;
  }

  /** Has the kernel make the motions. `rows` says how far each got. */
  #follow(
    set: ReachableSet,
    motions: Motions,
    toRow: number,
  ): { candidates: Candidates; rows: Int32Array; nullSpaceShares: Float32Array } {
    const history: History = { row: toRow, before: set.history, ...backPointers(motions.parents.length) };
    history.parents.set(motions.parents);
    history.pushSeeds.set(motions.pushSeeds);
    history.pushStrengths.set(motions.pushStrengths);
    const postures = gather(set.postures, history.parents, this.kernel.dof);
    const via = this.settings.skipping.rowsToSolve(set.history.row, toRow);
    const { rows, nullSpaceShares, costs: motionCosts } = this.kernel.follow(postures, this.course, via, history);
    const costs = new Float64Array(motionCosts);
    for (let i = 0; i < costs.length; i++) costs[i] += set.costs[history.parents[i]];
    return { candidates: { postures, costs, history }, rows, nullSpaceShares };
  }

  /** Repeats one motion of the block, and checks the very steps that the finished track would have. */
  #isFreeOnTheWay(set: ReachableSet, { row, parents, pushSeeds, pushStrengths }: History, index: number): boolean {
    const { kernel, course, checkers } = this;
    const { dof } = kernel;
    const start = postureAt(set.postures, parents[index], dof).slice();
    const builder = new TrackBuilder(course, kernel.space, set.history.row, start);
    const via = this.settings.skipping.rowsToSolve(set.history.row, row);
    builder.append(kernel.trace(start, course, via, pushSeeds[index], pushStrengths[index]));
    const track = builder.build();
    const { positions } = track;
    for (let at = dof; at < positions.length; at += dof) {
      const checker = checkersOn(checkers, track, at / dof - 1, at / dof)?.working;
      const [from, to] = [positions.subarray(at - dof, at), positions.subarray(at, at + dof)];
      if (checker?.contactBetween(from, to, SEARCH_MARGIN_M)) return false;
    }
    return true;
  }
}
