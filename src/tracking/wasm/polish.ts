// Solves IK in double precision for every row of a track, starting from the search's postures. `../polish.ts` says what
// the result promises.
import { Chain, JOINTS, LEAST, MOST, at, set } from "../../kinematics/wasm/exact/memory";
import { solveExactly } from "../../kinematics/wasm/exact/solve";
import { List } from "../../kinematics/wasm/list";
import { lower, strides, upper } from "./arm";
import { POLISHED_MISFIT, ROWS_AT_A_TIME, given, maxMoveBetween, setGoal, timesS } from "./track";

const MAX_ITERATIONS = 5;

/** The farthest that polishing may move a joint. Near a singularity, more could carry it to another IK solution. */
const MAX_CORRECTION = 0.02;

/** A skipped row starts farther from its solution. It may move by this share of the motion between its solved neighbours. */
const SKIP_CORRECTION_SHARE = 0.25;

/** What rounding may add to a step. */
const ROUNDING = 1e-12;

/** The caller fills this, beside the track. For each row, it has 1 if the search skipped that. */
export const skipped = new List();

export const polished = new List();
/**
 * Each row's pose error in tolerances. It is Infinity where a step to or from a skipped row is too long or too fast.
 */
export const misfits = new List();

/** The next row that the search did not skip, and the last such row that is done. */
let nextRow = 0;
let doneRow = 0;
let keepsFirst = false;

/** The position of a joint on a row, as polished so far. */
function positionAt(row: i32, joint: i32): f64 {
  return polished[row * Chain.dof + joint];
}

function setPosition(row: i32, joint: i32, value: f64): void {
  polished[row * Chain.dof + joint] = value;
}

/** How far polishing has moved a joint on a row. */
function correctionAt(row: i32, joint: i32): f64 {
  return positionAt(row, joint) - given[row * Chain.dof + joint];
}

export function startPolishing(keepFirst: bool): void {
  polished.length = 0;
  polished.append(given.data, given.length);
  misfits.fill(timesS.length, 0);
  nextRow = doneRow = 0;
  keepsFirst = keepFirst;
}

/** Polishes the next rows, and tells whether any are left. */
export function polishSome(): bool {
  const lastRow = timesS.length - 1;
  const end = min(lastRow, nextRow + ROWS_AT_A_TIME);
  while (nextRow <= end) {
    const row = nextRow++;
    while (nextRow < lastRow && skipped[nextRow] != 0) nextRow++;
    if (row > 0 || !keepsFirst) solve(row, doneRow, min(lastRow, nextRow), MAX_CORRECTION, true);
    if (row > doneRow + 1) {
      solveBetween(doneRow, row);
      // The search has checked no step between these rows.
      for (let to = doneRow + 1; to <= row; to++) if (!isStepAllowed(to)) misfits[to] = Infinity;
    }
    doneRow = row;
  }
  return nextRow <= lastRow;
}

/** Whether the step to a row keeps the speed limits, and is no longer than a track's steps may be after polishing. */
function isStepAllowed(to: i32): bool {
  for (let j = 0; j < Chain.dof; j++) {
    const move = abs(positionAt(to, j) - positionAt(to - 1, j));
    if (move > strides[j] + 2 * MAX_CORRECTION) return false;
    if (move > maxMoveBetween(j, to - 1, to) + ROUNDING) return false;
  }
  return true;
}

/**
 * Solves the skipped rows between two solved ones, by bisection. Each starts from its interpolated posture plus the
 * interpolated corrections of those two.
 */
function solveBetween(first: i32, last: i32): void {
  if (last - first < 2) return;
  const middle = (first + last) >> 1;
  const spanS = timesS[last] - timesS[first];
  const share = spanS > 0 ? (timesS[middle] - timesS[first]) / spanS : 0;
  let longestMove: f64 = 0;
  for (let j = 0; j < Chain.dof; j++) {
    const correction = (1 - share) * correctionAt(first, j) + share * correctionAt(last, j);
    setPosition(middle, j, positionAt(middle, j) + correction);
    longestMove = max(longestMove, abs(positionAt(last, j) - positionAt(first, j)));
  }
  solve(middle, first, last, max(MAX_CORRECTION, SKIP_CORRECTION_SHARE * longestMove), false);
  solveBetween(first, middle);
  solveBetween(middle, last);
}

/**
 * Solves one row. Each joint stays within `maxCorrection` of where it is, within its position limits, and within its speed
 * limit from the row `from` and to the row `to`. If the search has accepted the posture, the bounds always include it.
 */
function solve(row: i32, from: i32, to: i32, maxCorrection: f64, isAccepted: bool): void {
  for (let j = 0; j < Chain.dof; j++) {
    const value = positionAt(row, j);
    const moveIn = maxMoveBetween(j, from, row);
    const moveOut = maxMoveBetween(j, row, to);
    const low = max(value - maxCorrection, max(positionAt(from, j) - moveIn, positionAt(to, j) - moveOut));
    const high = min(value + maxCorrection, min(positionAt(from, j) + moveIn, positionAt(to, j) + moveOut));
    set(LEAST, j, min(max(low, lower[j]), isAccepted ? value : upper[j]));
    set(MOST, j, max(min(high, upper[j]), isAccepted ? value : lower[j]));
    set(JOINTS, j, value);
  }
  setGoal(row);
  misfits[row] = solveExactly(POLISHED_MISFIT, MAX_ITERATIONS);
  for (let j = 0; j < Chain.dof; j++) setPosition(row, j, at(JOINTS, j));
}
