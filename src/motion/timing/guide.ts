import { POSE_SIZE, interpolatePose } from "../../base/pose.js";
import { JointSpace } from "../../kinematics/jointSpace.js";
import type { Kinematics } from "../../kinematics/kinematics.js";
import { stepLengthM } from "../../path/stepLength.js";
import type { Track, Workspace } from "../../tracking/problem.js";
import { intervalAt } from "../spline.js";
import type { MotionLimits } from "../trajectory.js";

/** The share of the spare tolerance that a straight joint step may use before a vertex is solved for in its middle. */
const CHORD_SHARE = 0.15;
const MAX_CHORD_HALVINGS = 8;

/** Over a step this long, summed over the joints, the error may change sign, so its middle alone says too little. */
const LONG_STEP_RAD = 0.15;

/** Keeps the clock rising over a repeated row. */
const MIN_STEP_S = 1e-8;

interface Vertex {
  posture: Float64Array;
  /** Its place in the track's step, from 0 to 1. */
  fraction: number;
  misfit: number;
}

/**
 * Some rows of a track as a joint polyline that holds the path between its vertices too. Its parameter, `along`, is the
 * track's own clock in seconds, stretched where a joint would be over its speed limit. So whatever follows the guide at
 * a rate of at most 1 is neither too fast for a joint nor faster than the path asks.
 */
export class Guide {
  readonly dof: number;
  readonly along = [0];
  /** Packed postures, one for each vertex. */
  readonly positions: number[] = [];
  /** How far the tool has come at each vertex, turning included. */
  readonly distancesM = [0];
  /** The vertex of each row. */
  readonly rowVertices = [0];
  /** The most that a unit of each joint's motion moves the tool, in tolerances. */
  readonly reach: Float64Array;
  /** Radians per unit of each joint, for comparing postures. */
  readonly metric: readonly number[];
  /** The share of the tolerance that the worst row leaves unused. */
  spare = 1;

  readonly #kinematics: Kinematics;
  readonly #poses: number[] = [];
  readonly #pose = new Float64Array(POSE_SIZE);
  readonly #posture: Float64Array;

  constructor(
    private readonly track: Track,
    [firstRow, lastRow]: [number, number],
    { kinematics, checkpoint }: Workspace,
    private readonly limits: MotionLimits,
  ) {
    this.#kinematics = kinematics;
    this.dof = kinematics.dof;
    this.metric = new JointSpace(kinematics.chain, kinematics.tolerance).metric;
    this.reach = new Float64Array(this.dof);
    this.#posture = new Float64Array(this.dof);
    let from = this.#vertexOfRow(firstRow);
    this.#store(from.posture, firstRow, 0);
    for (let row = firstRow; row < lastRow; row++) {
      if (row % 1024 === 0) checkpoint("timing", 0);
      const to = this.#vertexOfRow(row + 1);
      this.#addStep(row, { ...from, fraction: 0 }, to, 0);
      this.rowVertices.push(this.along.length - 1);
      from = to;
    }
  }

  get length(): number {
    return this.along[this.along.length - 1];
  }

  /** Writes the polyline's posture at a place. */
  postureAt(along: number, posture: Float64Array): void {
    const step = intervalAt(this.along, along);
    const fraction = this.#fractionOf(step, along);
    for (let j = 0, at = step * this.dof; j < this.dof; j++, at++) {
      posture[j] = this.positions[at] + fraction * (this.positions[at + this.dof] - this.positions[at]);
    }
  }

  distanceAtM(along: number): number {
    const step = intervalAt(this.along, along);
    return this.distancesM[step] + this.#fractionOf(step, along) * (this.distancesM[step + 1] - this.distancesM[step]);
  }

  /**
   * Whether a posture holds the path's pose at a place, using at most `share` of the tolerance that the polyline leaves
   * spare there. Leaves the Jacobian of that place in the kinematics.
   */
  admits(posture: Float64Array, along: number, share: number): boolean {
    const step = intervalAt(this.along, along);
    interpolatePose(this.#poses, step, this.#fractionOf(step, along), this.#pose);
    const misfit = this.#kinematics.misfit(posture, this.#pose, 0);
    if (misfit <= share) return true;
    this.postureAt(along, this.#posture);
    const own = this.#kinematics.misfit(this.#posture, this.#pose, 0);
    return misfit <= Math.min(1, own + share * (1 - own));
  }

  #fractionOf(step: number, along: number): number {
    return Math.min(1, Math.max(0, (along - this.along[step]) / (this.along[step + 1] - this.along[step])));
  }

  #vertexOfRow(row: number): Vertex {
    const posture = this.track.positions.subarray(row * this.dof, (row + 1) * this.dof);
    const misfit = this.#kinematics.misfit(posture, this.track.poses, row);
    this.spare = Math.min(this.spare, 1 - misfit);
    const { jacobian: m, tolerance } = this.#kinematics;
    for (let j = 0, at = 0; j < this.dof; j++, at += 6) {
      const shift = Math.sqrt(m[at] ** 2 + m[at + 1] ** 2 + m[at + 2] ** 2) / tolerance.positionM;
      const turn = Math.sqrt(m[at + 3] ** 2 + m[at + 4] ** 2 + m[at + 5] ** 2) / tolerance.rotationRad;
      this.reach[j] = Math.max(this.reach[j], shift, turn);
    }
    return { posture, fraction: 1, misfit };
  }

  #addStep(row: number, from: Vertex, to: Vertex, halvings: number): void {
    if (halvings < MAX_CHORD_HALVINGS && this.#sags(row, from, to)) {
      const middle = this.#solveMiddle(row, from, to);
      this.#addStep(row, from, middle, halvings + 1);
      this.#addStep(row, middle, to, halvings + 1);
      return;
    }
    const askedS = (to.fraction - from.fraction) * (this.track.timesS[row + 1] - this.track.timesS[row]);
    let neededS = 0;
    for (let j = 0; j < this.dof; j++) {
      neededS = Math.max(neededS, Math.abs(to.posture[j] - from.posture[j]) / this.limits.maxVelocity[j]);
    }
    // A stretch that is slowed anyway stays 1% under the limit, which lets one long quintic cover it.
    const durationS = neededS > askedS ? neededS + Math.min(neededS - askedS, 0.01 * neededS) : askedS;
    const vertex = this.along.length - 1;
    this.along.push(this.length + Math.max(durationS, MIN_STEP_S, 1e-14 * this.length));
    this.#store(to.posture, row, to.fraction);
    this.distancesM.push(this.distancesM[vertex] + stepLengthM(this.#poses, vertex));
  }

  #store(posture: Float64Array, row: number, fraction: number): void {
    interpolatePose(this.track.poses, row, fraction, this.#pose);
    for (let i = 0; i < POSE_SIZE; i++) this.#poses.push(this.#pose[i]);
    for (let j = 0; j < this.dof; j++) this.positions.push(posture[j]);
  }

  /** Whether the straight joint step takes the tool too far from the path. */
  #sags(row: number, from: Vertex, to: Vertex): boolean {
    const worst = Math.max(from.misfit, to.misfit);
    const spare = CHORD_SHARE * Math.max(0.01, 1 - worst);
    let moveRad = 0;
    let sweep = 0;
    for (let j = 0; j < this.dof; j++) {
      const move = Math.abs(to.posture[j] - from.posture[j]);
      moveRad += move * this.metric[j];
      sweep += move * this.reach[j];
    }
    // The tool's arc bends by no more than the joints turn, and an arc's sagitta is its length times its bend over 8.
    if ((sweep * moveRad) / 4 < spare) return false;
    const parts = moveRad > LONG_STEP_RAD ? 4 : 2;
    for (let part = 1; part < parts; part++) {
      this.#blend(row, from, to, part / parts);
      if (this.#kinematics.misfit(this.#posture, this.#pose, 0) > worst + spare) return true;
    }
    return false;
  }

  #solveMiddle(row: number, from: Vertex, to: Vertex): Vertex {
    this.#blend(row, from, to, 0.5);
    const posture = this.#posture.slice();
    // Near a singularity the exact solution may lie far off, so the vertex stays within the step's own size.
    const room = Math.max(...posture.map((value, j) => Math.abs(value - from.posture[j]) * this.metric[j]));
    const { lower, upper } = this.#kinematics.limits;
    const box = {
      lower: posture.map((value, j) => Math.max(lower[j], value - room / this.metric[j])),
      upper: posture.map((value, j) => Math.min(upper[j], value + room / this.metric[j])),
    };
    const goal = Math.max(0.01, from.misfit, to.misfit);
    const misfit = this.#kinematics.solve(posture, this.#pose, 0, { box, goal });
    return { posture, fraction: (from.fraction + to.fraction) / 2, misfit };
  }

  /** Puts the posture and the pose at `part` of a step into the scratch arrays. */
  #blend(row: number, from: Vertex, to: Vertex, part: number): void {
    for (let j = 0; j < this.dof; j++) this.#posture[j] = from.posture[j] + part * (to.posture[j] - from.posture[j]);
    interpolatePose(this.track.poses, row, from.fraction + part * (to.fraction - from.fraction), this.#pose);
  }
}
