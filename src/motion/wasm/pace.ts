// The fastest way along the curve from rest to rest, at a rate of at most 1 and within the limits, jerk apart: a backward
// and a forward pass of reachability (Pham and Pham's TOPP-RA, 2018), on a grid that is refined where the rate changes.
import { square } from "../../kinematics/wasm/exact/memory";
import { knots } from "./curve";
import { highestEnd, highestStart, loadStep, useShare } from "./gridLimits";
import { checkpoint } from "./host";
import { List } from "../../kinematics/wasm/list";

/** A step is cut up while its change of rate costs more time than this, for a finer one might change it sooner. */
const MAX_STEP_LOSS_S = 0.002;
const STEP_PARTS = 4;
const MAX_ROUNDS = 16;

export const grid = new List();
const rates = new List();
const timesS = new List();
/** What `fastestAlongAt` last found. */
let rate: f64 = 0;

/** What the last round found on a step, in squared rates. Most steps meet the same ones at their ends in the next. */
@unmanaged
class Step {
  endCap: f64;
  highestStart: f64;
  start: f64;
  highestEnd: f64;
}
const STEP_SIZE = 4;
const steps = new List();
const finerGrid = new List();
const finerSteps = new List();

function stepAt(index: i32): Step {
  return changetype<Step>(steps.addressOf(STEP_SIZE * index));
}

/** Paces the curve with a share of the acceleration limits, and gives the seconds that it takes. */
export function paceCurve(share: f64): f64 {
  useShare(share);
  grid.length = 0;
  grid.append(knots.data, knots.length);
  steps.fill(STEP_SIZE * grid.length, NaN);
  findRates();
  for (let round = 0; round < MAX_ROUNDS && refine(round == 0 ? -1 : MAX_STEP_LOSS_S); round++) findRates();
  timesS.fill(1, 0);
  for (let node = 1; node < grid.length; node++) {
    timesS.push(timesS.last + (2 * (grid[node] - grid[node - 1])) / (rates[node - 1] + rates[node]));
  }
  return timesS.last;
}

/** Where on the curve the arm is at a time. Before the start and after the end, it stands there. */
export function fastestAlongAt(timeS: f64): f64 {
  const step = timesS.intervalAt(timeS);
  const stepS = timesS[step + 1] - timesS[step];
  const elapsedS = min(stepS, max(0, timeS - timesS[step]));
  rate = rates[step] + ((rates[step + 1] - rates[step]) * elapsedS) / stepS;
  return grid[step] + (elapsedS * (rates[step] + rate)) / 2;
}

export function fastestRate(): f64 {
  return rate;
}

export function fastestTimeAtS(along: f64): f64 {
  const step = grid.intervalAt(along);
  const covered = along - grid[step];
  const fraction = min(1, covered / (grid[step + 1] - grid[step]));
  const reached = sqrt(square(rates[step]) * (1 - fraction) + square(rates[step + 1]) * fraction);
  return timesS[step] + (covered > 0 ? (2 * covered) / (rates[step] + reached) : 0);
}

function findRates(): void {
  const last = grid.length - 1;
  for (let index = last - 1, endCap: f64 = 0; index >= 0; endCap = stepAt(index--).highestStart) {
    if (index % 4096 == 0) checkpoint(0);
    const step = stepAt(index);
    if (step.endCap == endCap) continue;
    loadStep(grid[index], grid[index + 1]);
    step.highestStart = highestStart(endCap);
    step.endCap = endCap;
    step.start = NaN;
  }
  rates.fill(1, 0);
  for (let index = 0, start: f64 = 0; index < last; index++) {
    if (index % 4096 == 0) checkpoint(0);
    const step = stepAt(index);
    if (step.start != start) {
      loadStep(grid[index], grid[index + 1]);
      step.start = start;
      step.highestEnd = highestEnd(start, step.endCap);
    }
    rates.push(sqrt((start = step.highestEnd)));
  }
}

/** Tells whether any step was cut. */
function refine(maxLossS: f64): bool {
  finerGrid.fill(1, grid[0]);
  finerSteps.length = 0;
  for (let index = 0; index < grid.length - 1; index++) {
    const length = grid[index + 1] - grid[index];
    const slowest = min(rates[index], rates[index + 1]);
    const fastest = max(rates[index], rates[index + 1]);
    const lossS = (2 * length) / (slowest + fastest) - length / fastest;
    if (slowest < 1 && !(lossS <= maxLossS) && length > 1e-11 * grid[index]) {
      for (let part = 1; part < STEP_PARTS; part++) finerGrid.push(grid[index] + (length * part) / STEP_PARTS);
      for (let i = 0; i < STEP_PARTS * STEP_SIZE; i++) finerSteps.push(NaN);
    } else finerSteps.append(changetype<usize>(stepAt(index)), STEP_SIZE);
    finerGrid.push(grid[index + 1]);
  }
  if (finerGrid.length == grid.length) return false;
  grid.swap(finerGrid);
  steps.swap(finerSteps);
  return true;
}
