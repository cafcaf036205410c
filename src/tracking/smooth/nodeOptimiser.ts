// Optimises the postures of the nodes, by damped Gauss-Newton steps in their null spaces.
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import { lastPosture, postureOf } from "../problem.js";
import { TrackKernel } from "../trackKernel.js";
import { EXACT_MISFIT, rowView, type SmoothingJob } from "./job.js";
import type { Nodes } from "./nodes.js";
import { SmoothingNode } from "./penalties.js";
import { checkersOn } from "../checkersOn.js";

const MAX_ITERATIONS = 30;

/**
 * The iterations end when one changes the cost by less than this share. A smaller one is a little smoother, and slower.
 */
const SETTLED = 4e-3;

/** Solutions of each linear model: every further one uses the one-sided costs that the last step ran into. */
const PASSES = 2;

/**
 * The longest step of a node in one iteration, which bounds the error of the linear model, and the shortest worth an IK
 * solve.
 */
const MAX_STEP_RAD = 0.3;
const MIN_STEP_RAD = 2e-5;

/**
 * Each node has its own damping, so that one hard place does not hold back the rest. It starts at `first`. After each
 * step it is multiplied by one of the last three, as the step was accepted, reversed the one before, or was blocked.
 */
const DAMPING = { first: 0.1, least: 0.01, accepted: 0.6, reversed: 3, blocked: 10 };

/**
 * The preferences' joint weights are mostly below 1. This factor makes a typical arm's travel count about as it does
 * unweighted.
 */
const TRAVEL_WEIGHT = 2;

/** The pose error, in tolerances, that a step may leave at a node. */
const NODE_MISFIT = 0.02;

/**
 * After every step each node holds its pose, within the joint limits and free of collision. The costs of single joints
 * and the linear solve are in `../wasm`.
 */
export class NodeOptimiser {
  readonly postures: Float64Array;

  readonly #states: SmoothingNode[];
  readonly #bases: Float64Array;
  readonly #damping: Float64Array;
  /** The step in joint space, and the one before it. */
  readonly #step: Float64Array;
  readonly #lastStep: Float64Array;
  readonly #moved: Float64Array;
  readonly #kernel: TrackKernel;

  /** Starts from the nodes' rows of `positions`. */
  constructor(
    private readonly job: SmoothingJob,
    private readonly nodes: Nodes,
    positions: Float64Array,
  ) {
    const { kinematics, nullity, track, pinned } = job;
    const { dof } = kinematics;
    const count = nodes.rows.length;
    [this.postures, this.#step, this.#lastStep] = [0, 1, 2].map(() => new Float64Array(count * dof));
    this.#bases = new Float64Array(count * nullity * dof);
    this.#states = nodes.rows.map((row, node) => {
      const state = new SmoothingNode(
        row,
        rowView(this.postures, node, dof),
        rowView(this.#bases, node, nullity * dof),
      );
      state.posture.set(rowView(positions, row, dof));
      if (node % 256 === 0) job.checkpoint("smoothing", 0);
      kinematics.misfit(state.posture, track.poses, row);
      // A pinned node keeps its basis of zeros.
      if (!pinned[row]) state.linearise(job);
      return state;
    });
    this.#damping = new Float64Array(count).fill(DAMPING.first);
    this.#moved = new Float64Array(dof);
    this.#kernel = this.#loadedKernel();
  }

  /** Returns the cost before and after. */
  run(): { before: number; after: number } {
    const kernel = this.#kernel;
    const before = this.#currentCost();
    let cost = before;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      kernel.wasm.findNullSpaceStep(PASSES);
      this.#step.set(kernel.list("trialStep"));
      for (let node = 0; node < this.#states.length; node++) {
        if (node % 256 === 0) this.job.checkpoint("smoothing", iteration / MAX_ITERATIONS);
        this.#move(node);
      }
      const last = cost;
      cost = this.#currentCost();
      if (Math.abs(last - cost) < SETTLED * cost) break;
    }
    return { before, after: cost };
  }

  /** Loads the kernel with everything that stays the same from step to step. */
  #loadedKernel(): TrackKernel {
    const { kinematics, track, space, limits, preferences, freeStart, freeEnd } = this.job;
    const kernel = TrackKernel.shared().holding(kinematics);
    kernel.wasm.setKeepsTime(track.keepsTime);
    kernel.put("weights", preferences?.weights.map((weight) => TRAVEL_WEIGHT * weight) ?? space.metric.map(() => 1));
    kernel.put(
      "preferred",
      space.metric.map((_, j) => preferences?.posture[j] ?? NaN),
    );
    kernel.put("maxVelocity", limits.maxVelocity);
    kernel.put("maxAcceleration", limits.maxAcceleration);
    kernel.put("firstEnd", freeStart ? [] : postureOf(track, 0));
    kernel.put("lastEnd", freeEnd ? [] : lastPosture(track));
    kernel.put("spansS", this.nodes.spansS);
    kernel.put("pathSpansS", this.nodes.pathSpansS);
    return kernel;
  }

  /** Builds the model at the present postures, and returns their cost. */
  #currentCost(): number {
    const kernel = this.#kernel;
    const packed: number[] = [];
    this.#states.forEach(({ penalties }, node) => {
      for (const { value, weight, slope } of penalties) {
        packed.push(node, value, weight);
        for (let direction = 0; direction < slope.length; direction++) packed.push(slope[direction]);
      }
    });
    kernel.put("penalties", packed);
    kernel.put("postures", this.postures);
    kernel.put("bases", this.#bases);
    kernel.put("damping", this.#damping);
    return kernel.wasm.currentCost(this.job.nullity);
  }

  /** Takes a node's step, or a third of it if the whole is not valid, or leaves the node where it is. */
  #move(node: number): void {
    const { dof } = this.job.kinematics;
    let squares = 0;
    let agreement = 0;
    for (let at = node * dof; at < (node + 1) * dof; at++) {
      squares += this.#step[at] ** 2;
      agreement += this.#step[at] * this.#lastStep[at];
      this.#lastStep[at] = this.#step[at];
    }
    const length = Math.sqrt(squares);
    if (!(length > MIN_STEP_RAD)) return;
    const share = Math.min(1, MAX_STEP_RAD / length);
    const whole = this.#tryStep(node, share, length);
    if (!whole) this.#tryStep(node, share / 3, length);
    const change = !whole ? DAMPING.blocked : agreement < -squares / 2 ? DAMPING.reversed : DAMPING.accepted;
    this.#damping[node] = Math.max(DAMPING.least, this.#damping[node] * change);
  }

  /**
   * Moves a node by a share of its step and back onto its pose, if the result is valid. `length` is the whole step's.
   */
  #tryStep(node: number, share: number, length: number): boolean {
    const { job } = this;
    const { kinematics, track, space, checkers } = job;
    const state = this.#states[node];
    const moved = this.#moved;
    for (let j = 0; j < moved.length; j++) moved[j] = state.posture[j] + share * this.#step[node * moved.length + j];
    const misfit = kinematics.solve(moved, track.poses, state.row, {
      box: space,
      goal: EXACT_MISFIT,
      maxIterations: 8,
    });
    let squares = 0;
    for (let j = 0; j < moved.length; j++) squares += (moved[j] - state.posture[j]) ** 2;
    // If IK moved the joints much farther than the step did, it may have found another branch.
    if (Math.sqrt(squares) > 2 * share * length + 0.01) return false;
    if (!(misfit <= NODE_MISFIT || misfit <= this.#allowedMisfit(state.row))) return false;
    if (checkersOn(checkers, track, state.row)?.working.contactAt(moved, SEARCH_MARGIN_M)) return false;
    state.posture.set(moved);
    // For such a misfit the input's posture was measured last, so this one must be measured again.
    if (misfit > NODE_MISFIT) kinematics.misfit(moved, track.poses, state.row);
    state.linearise(job);
    return true;
  }

  /** Where the input itself misses a row's pose, a node may miss it by as much as filling then allows that row. */
  #allowedMisfit(row: number): number {
    return this.#kernel.wasm.allowedMisfit(this.job.kinematics.misfitOfRow(this.job.track, row));
  }
}
