/** A symmetric positive definite system that is a band but for its last few rows, which are full. */
export class BorderedSystem {
  /** The lower triangle by rows, each from its first column to the diagonal. */
  readonly entries: Float64Array;
  /** A row's entry in a column lies at `starts[row] + column`. */
  readonly starts: Int32Array;
  /** The right-hand side, which `solve` replaces with the solution. */
  readonly values: Float64Array;
  readonly #firstColumns: Int32Array;

  /** Each of the `banded` rows has `reach` entries before its diagonal. */
  constructor(banded: number, reach: number, full: number) {
    this.values = new Float64Array(banded + full);
    this.#firstColumns = Int32Array.from(this.values, (_, row) => (row < banded ? Math.max(0, row - reach) : 0));
    let length = 0;
    this.starts = this.#firstColumns.map((first, row) => (length += row - first + 1) - row - 1);
    this.entries = new Float64Array(length);
  }

  /** Solves by Cholesky factorisation, in place, in time linear in the size. */
  solve(): void {
    const { entries, starts, values } = this;
    const firsts = this.#firstColumns;
    for (let row = 0; row < values.length; row++) {
      const at = starts[row];
      const first = firsts[row];
      let value = values[row];
      let diagonal = entries[at + row];
      for (let column = first; column < row; column++) {
        const other = starts[column];
        let sum = entries[at + column];
        for (let k = Math.max(first, firsts[column]); k < column; k++) sum -= entries[at + k] * entries[other + k];
        entries[at + column] = sum *= entries[other + column];
        value -= sum * values[column];
        diagonal -= sum * sum;
      }
      // The diagonal is kept as its inverse.
      entries[at + row] = 1 / Math.sqrt(Math.max(diagonal, 1e-14 * entries[at + row]));
      values[row] = value * entries[at + row];
    }
    for (let row = values.length - 1; row >= 0; row--) {
      const at = starts[row];
      const value = (values[row] *= entries[at + row]);
      for (let column = firsts[row]; column < row; column++) values[column] -= entries[at + column] * value;
    }
  }
}
