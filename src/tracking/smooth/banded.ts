// Builds a banded linear system, which the solver in `../wasm/banded.ts` then solves.
import { TrackKernel } from "../trackKernel.js";

/**
 * A symmetric positive definite system whose entries lie within `width - 1` places of the diagonal. Its last `fullRows`
 * rows may have entries in every column, for unknowns that are coupled to all the others.
 */
export class BandedSystem {
  /** The right-hand side, which `solve` replaces with the solution. */
  readonly values: Float64Array;
  /** The lower triangle, laid out as the solver's `band` is. */
  readonly #band: Float64Array;
  readonly #bandRows: number;

  constructor(
    size: number,
    private readonly width: number,
    private readonly fullRows = 0,
  ) {
    this.#bandRows = size - fullRows;
    this.#band = new Float64Array(this.#bandRows * width + fullRows * size);
    this.values = new Float64Array(size);
  }

  clear(): void {
    this.#band.fill(0);
    this.values.fill(0);
  }

  /** Takes over the matrix of another system of the same shape. */
  copyMatrixOf(other: BandedSystem): void {
    this.#band.set(other.#band);
  }

  /** Adds to an entry on or below the diagonal. */
  add(row: number, column: number, value: number): void {
    const bandRows = this.#bandRows;
    const offset =
      row < bandRows ? (row + 1) * (this.width - 1) : bandRows * this.width + (row - bandRows) * this.values.length;
    this.#band[offset + column] += value;
  }

  /** Solves by Cholesky factorisation, in time linear in the size. */
  solve(): void {
    const kernel = TrackKernel.shared();
    kernel.put("band", this.#band);
    kernel.put("values", this.values);
    kernel.wasm.setBandShape(this.width, this.fullRows);
    kernel.wasm.solveBanded();
    this.values.set(kernel.list("values"));
  }
}
