import type { Checkpoint } from "../../base/progress.js";
import { intervalAt } from "../spline.js";
import { CellLimits } from "./cellLimits.js";
import type { Curve } from "./curve.js";

/** A cell is cut up while its change of rate costs more time than this, for a finer one might change it sooner. */
const MAX_CELL_LOSS_S = 0.002;
const CELL_PARTS = 4;
const MAX_ROUNDS = 16;

/**
 * The fastest way along a curve from rest to rest, at a rate of at most 1 and within the acceleration limits: a
 * backward and a forward pass of reachability (Pham and Pham's TOPP-RA, 2018), on a grid that is refined where the rate
 * changes.
 */
export class Pace {
  readonly durationS: number;
  /** The rate at the time last given to `alongAt`. */
  rate = 0;

  readonly #grid: readonly number[];
  readonly #rates: Float64Array;
  readonly #timesS: Float64Array;

  constructor(curve: Curve, maxAcceleration: readonly number[], checkpoint: Checkpoint) {
    const limits = new CellLimits(curve, maxAcceleration);
    let grid = curve.knots;
    let rates = fastestRates(grid, limits, checkpoint);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const finer = refine(grid, rates, round === 0 ? -1 : MAX_CELL_LOSS_S);
      if (finer.length === grid.length) break;
      grid = finer;
      rates = fastestRates(grid, limits, checkpoint);
    }
    this.#grid = grid;
    this.#rates = rates;
    this.#timesS = new Float64Array(grid.length);
    for (let node = 1; node < grid.length; node++) {
      this.#timesS[node] =
        this.#timesS[node - 1] + (2 * (grid[node] - grid[node - 1])) / (rates[node - 1] + rates[node]);
    }
    this.durationS = this.#timesS[grid.length - 1];
  }

  /** Where on the curve the arm is at a time. Before the start and after the end, it stands there. */
  alongAt(timeS: number): number {
    const cell = intervalAt(this.#timesS, timeS);
    const cellS = this.#timesS[cell + 1] - this.#timesS[cell];
    const elapsedS = Math.min(cellS, Math.max(0, timeS - this.#timesS[cell]));
    const startRate = this.#rates[cell];
    this.rate = startRate + ((this.#rates[cell + 1] - startRate) * elapsedS) / cellS;
    return this.#grid[cell] + (elapsedS * (startRate + this.rate)) / 2;
  }

  timeAtS(along: number): number {
    const cell = intervalAt(this.#grid, along);
    const covered = along - this.#grid[cell];
    const fraction = Math.min(1, covered / (this.#grid[cell + 1] - this.#grid[cell]));
    const rate = Math.sqrt(this.#rates[cell] ** 2 * (1 - fraction) + this.#rates[cell + 1] ** 2 * fraction);
    return this.#timesS[cell] + (covered > 0 ? (2 * covered) / (this.#rates[cell] + rate) : 0);
  }
}

function fastestRates(grid: readonly number[], limits: CellLimits, checkpoint: Checkpoint): Float64Array {
  const squares = new Float64Array(grid.length);
  const unhindered = new Uint8Array(grid.length);
  for (let cell = grid.length - 2; cell >= 0; cell--) {
    if (cell % 4096 === 0) checkpoint("timing", 0);
    unhindered[cell] = Number(limits.load(grid[cell], grid[cell + 1]));
    squares[cell] = unhindered[cell] && squares[cell + 1] === 1 ? 1 : limits.highestStart(squares[cell + 1]);
  }
  squares[0] = 0;
  for (let cell = 0; cell < grid.length - 1; cell++) {
    if (cell % 4096 === 0) checkpoint("timing", 0);
    if (unhindered[cell] && squares[cell] >= squares[cell + 1]) continue;
    limits.load(grid[cell], grid[cell + 1]);
    squares[cell + 1] = limits.highestEnd(squares[cell], squares[cell + 1]);
  }
  return squares.map(Math.sqrt);
}

function refine(grid: readonly number[], rates: Float64Array, maxLossS: number): number[] {
  const finer = [grid[0]];
  for (let cell = 0; cell < grid.length - 1; cell++) {
    const length = grid[cell + 1] - grid[cell];
    const slowest = Math.min(rates[cell], rates[cell + 1]);
    const fastest = Math.max(rates[cell], rates[cell + 1]);
    const lossS = (2 * length) / (slowest + fastest) - length / fastest;
    if (slowest < 1 && !(lossS <= maxLossS) && length > 1e-11 * grid[cell]) {
      for (let part = 1; part < CELL_PARTS; part++) finer.push(grid[cell] + (length * part) / CELL_PARTS);
    }
    finer.push(grid[cell + 1]);
  }
  return finer;
}
