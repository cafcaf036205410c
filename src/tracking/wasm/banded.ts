// Solves a symmetric positive definite system by Cholesky factorisation. The matrix is a band, perhaps with a few full
// rows below it, so the time is linear in its size. `../smooth/banded.ts` fills the same layout from JavaScript.
import { List } from "../../kinematics/wasm/list";

/**
 * The lower triangle, row by row. A row of the band has `width` entries and ends on the diagonal. A full row has an entry
 * for every column.
 */
export const band = new List();
/** The right-hand side, which `solveBanded` replaces with the solution. */
export const values = new List();

/** Rounding can leave a pivot of a nearly singular matrix negative. It is raised to this share of its diagonal entry. */
const LEAST_PIVOT_SHARE = 1e-14;

let width = 0;
let bandRows = 0;

/** States the shape of the matrix that `band` holds. `values` must have its length already. */
export function setBandShape(bandWidth: i32, fullRows: i32): void {
  width = bandWidth;
  bandRows = values.length - fullRows;
}

/** Starts a system of zeros that has no full rows. */
export function clearBand(size: i32, bandWidth: i32): void {
  band.fill(size * bandWidth, 0);
  values.fill(size, 0);
  setBandShape(bandWidth, 0);
}

/** Adds to an entry on or below the diagonal. */
export function addToBand(row: i32, column: i32, value: f64): void {
  band.add(offsetOfRow(row) + column, value);
}

/** A row's entry in some column lies at this index plus the column. */
function offsetOfRow(row: i32): i32 {
  return row < bandRows ? (row + 1) * (width - 1) : bandRows * width + (row - bandRows) * values.length;
}

function firstColumnOf(row: i32): i32 {
  return row < bandRows ? max(0, row - width + 1) : 0;
}

/** Replaces the matrix with its Cholesky factor, and `values` with the solution. */
export function solveBanded(): void {
  // Factorise each row, and substitute forwards with it at once.
  for (let row = 0; row < values.length; row++) {
    const first = firstColumnOf(row);
    const own = offsetOfRow(row);
    for (let column = first; column <= row; column++) {
      const other = offsetOfRow(column);
      let sum = band[own + column];
      for (let k = max(first, firstColumnOf(column)); k < column; k++) sum -= band[own + k] * band[other + k];
      if (column < row) {
        band[own + column] = sum / band[other + column];
        values.add(row, -band[own + column] * values[column]);
      } else band[own + row] = sqrt(max(sum, LEAST_PIVOT_SHARE * band[own + row]));
    }
    values[row] = values[row] / band[own + row];
  }
  // Substitute backwards.
  for (let row = values.length - 1; row >= 0; row--) {
    const own = offsetOfRow(row);
    values[row] = values[row] / band[own + row];
    for (let column = firstColumnOf(row); column < row; column++) values.add(column, -band[own + column] * values[row]);
  }
}
