import assert from "node:assert/strict";
import { test } from "node:test";
import { Matrix, solve } from "ml-matrix";
import { seededRandom } from "#dist/base/random.js";
import { BandedSystem } from "#dist/tracking/smooth/banded.js";

test("a band with full rows below it is solved as a dense system is", () => {
  const random = seededRandom(1);
  for (const [banded, reach, full] of [
    [20, 3, 4],
    [2, 7, 4],
    [9, 1, 0],
  ]) {
    const system = new BandedSystem(banded + full, reach + 1, full);
    const dense = Matrix.zeros(banded + full, banded + full);
    for (let row = 0; row < dense.rows; row++) {
      system.values[row] = random();
      for (let column = row < banded ? Math.max(0, row - reach) : 0; column <= row; column++) {
        const entry = column === row ? 12 : random() - 0.5;
        system.add(row, column, entry);
        dense.set(row, column, entry).set(column, row, entry);
      }
    }
    const expected = solve(dense, Matrix.columnVector([...system.values])).to1DArray();
    system.solve();
    expected.forEach((value, row) => assert.ok(Math.abs(value - system.values[row]) < 1e-12, `row ${row}`));
  }
});
