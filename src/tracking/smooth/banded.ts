/** A symmetric positive definite system whose entries lie within `width - 1` places of the diagonal. */
export class BandedSystem {
  /** The lower triangle by rows, each ending on its diagonal entry. */
  readonly #band: Float64Array;
  /** The right-hand side, which `solve` replaces with the solution. */
  readonly values: Float64Array;

  constructor(
    size: number,
    private readonly width: number,
  ) {
    this.#band = new Float64Array(size * width);
    this.values = new Float64Array(size);
  }

  clear(): void {
    this.#band.fill(0);
    this.values.fill(0);
  }

  /** Adds to an entry on or below the diagonal. */
  add(row: number, column: number, value: number): void {
    this.#band[(row + 1) * (this.width - 1) + column] += value;
  }

  /** Solves by Cholesky factorisation, in place, in time linear in the size. */
  solve(): void {
    const band = this.#band;
    const { values } = this;
    const reach = this.width - 1;
    for (let row = 0; row < values.length; row++) {
      const first = Math.max(0, row - reach);
      const at = (row + 1) * reach;
      for (let column = first; column <= row; column++) {
        const other = (column + 1) * reach;
        let sum = band[at + column];
        for (let k = first; k < column; k++) sum -= band[at + k] * band[other + k];
        if (column < row) {
          band[at + column] = sum / band[other + column];
          values[row] -= band[at + column] * values[column];
        } else band[at + row] = Math.sqrt(Math.max(sum, 1e-14 * band[at + row]));
      }
      values[row] /= band[at + row];
    }
    for (let row = values.length - 1; row >= 0; row--) {
      const at = (row + 1) * reach;
      values[row] /= band[at + row];
      for (let column = Math.max(0, row - reach); column < row; column++)
        values[column] -= band[at + column] * values[row];
    }
  }
}
