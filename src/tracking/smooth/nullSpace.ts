// Finds the null space of the tool's constraints: the joint motions that leave the tool on the path. It runs for every
// node in every iteration of smoothing, so it uses Gram-Schmidt on reused buffers and not a library's SVD.
import type { Kinematics } from "../../kinematics/kinematics.js";

/** Shifts of the tool are measured in this length, a forearm's, so that they compare with its turns. */
const UNIT_M = 0.3;

/** A row of the Jacobian that is shorter than this after orthogonalising depends on the others, as on a planar arm. */
const DEPENDENT = 1e-8;

/** Splits joint space, at the posture that the kinematics last measured, into what moves the tool and what does not. */
export class NullSpace {
  /** The number of independent constraints. */
  rank = 0;

  /** Orthonormal rows: first those that span the constraints, then those that complete them. */
  readonly #rows: Float64Array;
  /** The inverse of the triangle that Gram-Schmidt leaves. */
  readonly #inverse = new Float64Array(36);
  readonly #overlaps: Float64Array;

  constructor(private readonly kinematics: Kinematics) {
    this.#rows = new Float64Array((kinematics.dof + 1) * kinematics.dof);
    this.#overlaps = new Float64Array(kinematics.dof);
  }

  /**
   * Orthonormalises the Jacobian's rows for the constrained axes. Returns a smooth estimate of their least singular
   * value, which is 0 at a singularity.
   */
  measure(): number {
    const { dof, jacobian, tolerance } = this.kinematics;
    const inverse = this.#inverse;
    let inverseSquares = 0;
    let rank = 0;
    for (let axis = 0; axis < 6 && rank < dof; axis++) {
      if (tolerance.freedom[axis] > 0) continue;
      for (let j = 0; j < dof; j++) this.#rows[rank * dof + j] = jacobian[6 * j + axis] / (axis < 3 ? UNIT_M : 1);
      const pivot = this.#orthonormalise(rank);
      if (pivot < DEPENDENT) continue;
      for (let column = 0; column <= rank; column++) {
        let sum = column === rank ? 1 : 0;
        for (let k = column; k < rank; k++) sum -= this.#overlaps[k] * inverse[6 * k + column];
        inverse[6 * rank + column] = sum / pivot;
        inverseSquares += (sum / pivot) ** 2;
      }
      rank++;
    }
    this.rank = rank;
    return 1 / Math.sqrt(inverseSquares);
  }

  /**
   * After `measure`, fills `basis` with orthonormal directions that leave the constrained axes alone, then with zeros.
   */
  writeBasis(basis: Float64Array): void {
    const { dof } = this.kinematics;
    const rows = this.#rows;
    basis.fill(0);
    for (let row = this.rank, at = 0; row < dof && at < basis.length; row++, at += dof) {
      // Start from the joint axis that the earlier rows cover least, so that much of it survives orthogonalising.
      let freest = 0;
      let least = Infinity;
      for (let j = 0; j < dof; j++) {
        let covered = 0;
        for (let k = 0; k < row; k++) covered += rows[k * dof + j] ** 2;
        if (covered < least) {
          freest = j;
          least = covered;
        }
      }
      for (let j = 0; j < dof; j++) rows[row * dof + j] = j === freest ? 1 : 0;
      this.#orthonormalise(row);
      for (let j = 0; j < dof; j++) basis[at + j] = rows[row * dof + j];
    }
  }

  /** Makes a row orthogonal to the earlier ones, and scales it to length 1. Returns its length before the scaling. */
  #orthonormalise(row: number): number {
    const { dof } = this.kinematics;
    const rows = this.#rows;
    const at = row * dof;
    for (let k = 0; k < row; k++) {
      let overlap = 0;
      for (let j = 0; j < dof; j++) overlap += rows[at + j] * rows[k * dof + j];
      for (let j = 0; j < dof; j++) rows[at + j] -= overlap * rows[k * dof + j];
      this.#overlaps[k] = overlap;
    }
    let squares = 0;
    for (let j = 0; j < dof; j++) squares += rows[at + j] ** 2;
    const length = Math.sqrt(squares);
    for (let j = 0; j < dof; j++) rows[at + j] /= length;
    return length;
  }
}
