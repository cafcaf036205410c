import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import { lastPosture, postureOf } from "../problem.js";
import { TrackKernel } from "../trackKernel.js";
import { EXACT_MISFIT, fitsRow, rowView, type SmoothingJob } from "./job.js";
import type { Nodes } from "./nodes.js";
import { SelfMotion } from "./selfMotion.js";
import { Site } from "./site.js";

const MAX_ITERATIONS = 30;

/** The iterations end when one changes the cost by less than this share. */
const SETTLED = 4e-3;

/** Solutions of each linear model: every further one uses the one-sided costs that the last step ran into. */
const PASSES = 2;

/** The longest self-motion of a node in one iteration, and the shortest that is worth making. */
const MAX_STEP_RAD = 0.3;
const MIN_STEP_RAD = 2e-5;

/** Each node has its own damping, so that one hard place does not hold back the rest. */
const DAMPING = { first: 0.1, least: 0.01, calmed: 0.6, reversed: 3, blocked: 10 };

/** Makes the travel of a typical arm count about as much with weights as without. */
const TRAVEL_WEIGHT = 2;

/** The misfit that a node may have where the input has less. */
const NODE_MISFIT = 0.02;

/**
 * Gauss-Newton descent on the nodes' self-motions. The costs of single joints, and each step, are in `../wasm`.
 * After every step each node holds its pose, within the joint limits and free of collision.
 */
export class Relaxation {
  readonly postures: Float64Array;

  readonly #sites: Site[];
  readonly #bases: Float64Array;
  readonly #selfMotion: SelfMotion;
  readonly #damping: Float64Array;
  /** The step in joint space, and the one before it. */
  readonly #step: Float64Array;
  readonly #lastStep: Float64Array;
  readonly #moved: Float64Array;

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
    this.#selfMotion = new SelfMotion(kinematics);
    this.#sites = nodes.rows.map((row, node) => {
      const site = new Site(row, rowView(this.postures, node, dof), rowView(this.#bases, node, nullity * dof));
      site.posture.set(rowView(positions, row, dof));
      if (node % 256 === 0) job.checkpoint("smoothing", 0);
      kinematics.misfit(site.posture, track.poses, row);
      // A pinned node keeps its basis of zeros.
      if (!pinned[row]) site.examine(job, this.#selfMotion);
      return site;
    });
    this.#damping = new Float64Array(count).fill(DAMPING.first);
    this.#moved = new Float64Array(dof);
  }

  /** Returns the cost before and after. */
  run(): { before: number; after: number } {
    const kernel = this.#kernel();
    const before = this.#costAtRest(kernel);
    let cost = before;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      kernel.wasm.findSelfMotion(PASSES);
      this.#step.set(kernel.list("trial"));
      for (let node = 0; node < this.#sites.length; node++) {
        if (node % 256 === 0) this.job.checkpoint("smoothing", iteration / MAX_ITERATIONS);
        this.#move(node);
      }
      const last = cost;
      cost = this.#costAtRest(kernel);
      if (Math.abs(last - cost) < SETTLED * cost) break;
    }
    return { before, after: cost };
  }

  /** The kernel, with all that stays the same from step to step. */
  #kernel(): TrackKernel {
    const { kinematics, track, space, limits, preferences, freeStart, freeEnd } = this.job;
    const kernel = TrackKernel.shared().holding(kinematics);
    kernel.wasm.setKeepsTime(track.keepsTime);
    kernel.put("weights", preferences?.weights.map((weight) => TRAVEL_WEIGHT * weight) ?? space.metric.map(() => 1));
    kernel.put(
      "wanted",
      space.metric.map((_, j) => preferences?.posture[j] ?? NaN),
    );
    kernel.put("maxVelocity", limits.maxVelocity);
    kernel.put("maxAcceleration", limits.maxAcceleration);
    kernel.put("firstEnd", freeStart ? [] : postureOf(track, 0));
    kernel.put("lastEnd", freeEnd ? [] : lastPosture(track));
    kernel.put("spansS", this.nodes.spansS);
    kernel.put("budgetsS", this.nodes.budgetsS);
    return kernel;
  }

  /** Builds the model at the present postures, and returns their cost. */
  #costAtRest(kernel: TrackKernel): number {
    const packed: number[] = [];
    this.#sites.forEach(({ hazards }, node) => {
      for (const { value, weight, slope } of hazards) {
        packed.push(node, value, weight);
        for (let direction = 0; direction < slope.length; direction++) packed.push(slope[direction]);
      }
    });
    kernel.put("hazards", packed);
    kernel.put("postures", this.postures);
    kernel.put("bases", this.#bases);
    kernel.put("damping", this.#damping);
    return kernel.wasm.costAtRest(this.job.nullity);
  }

  /** Takes a node's step, or a part of it, or leaves the node where it is. */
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
    const change = !whole ? DAMPING.blocked : agreement < -squares / 2 ? DAMPING.reversed : DAMPING.calmed;
    this.#damping[node] = Math.max(DAMPING.least, this.#damping[node] * change);
  }

  #tryStep(node: number, share: number, length: number): boolean {
    const { job } = this;
    const { kinematics, track, space, checkers } = job;
    const site = this.#sites[node];
    const moved = this.#moved;
    for (let j = 0; j < moved.length; j++) moved[j] = site.posture[j] + share * this.#step[node * moved.length + j];
    const misfit = kinematics.solve(moved, track.poses, site.row, { box: space, goal: EXACT_MISFIT, maxIterations: 8 });
    let squares = 0;
    for (let j = 0; j < moved.length; j++) squares += (moved[j] - site.posture[j]) ** 2;
    // A correction that outgrows the step may have found another branch.
    if (Math.sqrt(squares) > 2 * share * length + 0.01) return false;
    if (!fitsRow(job, site.row, misfit, NODE_MISFIT) || checkers?.working.contactAt(moved, SEARCH_MARGIN_M))
      return false;
    site.posture.set(moved);
    if (misfit > NODE_MISFIT) kinematics.misfit(moved, track.poses, site.row);
    site.examine(job, this.#selfMotion);
    return true;
  }
}
