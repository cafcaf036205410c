// Rounds the guide's corners. Knots are added until the curve is close enough everywhere.
import { Chain, at, greater } from "../../kinematics/wasm/exact/memory";
import { MAX_JOINTS } from "../../kinematics/wasm/memory";
import { metric } from "./arm";
import { POSITION, buildCurve, evaluateCurve, knots } from "./curve";
import { admits, alongs, distancesM, postureAt, postures, reach } from "./guide";
import { checkpoint } from "./host";
import { List } from "../../kinematics/wasm/list";

/** The share of the spare tolerance that rounding may use. */
const ROUNDING_SHARE = 0.45;

/** How far rounding may move a joint from the guide, however little that moves the tool. */
const MAX_ROUNDING_RAD = 0.006;

/** Closer to the guide than this, in tolerances, the curve has nothing to gain from more knots. */
const NEGLIGIBLE = 1e-3;

/** Knots start this far apart in time and in the tool's or a joint's motion, which evens out noise in dense input. */
const SPACING_S = 0.03;
const SPACING_M = 0.003;
const SPACING_RAD = 0.02;

const MAX_ROUNDS = 40;

/** The host's: scales what rounding may use on each of the guide's steps, from 0 to 1. */
export const freedom = new List();

// For each span: whether it is to be halved.
const splits = new List();
const finer = new List();
const ON_GUIDE: usize = memory.data(8 * MAX_JOINTS, 16);

export function roundGuide(): void {
  placeFirstKnots();
  for (let round = 0; ; round++) {
    buildCurve();
    if (!markSplits() || round == MAX_ROUNDS) return;
    split();
  }
}

function placeFirstKnots(): void {
  const dof = Chain.dof;
  knots.fill(1, 0);
  for (let vertex = 1, last = 0; vertex < alongs.length - 1; vertex++) {
    const span = alongs[vertex] - alongs[last];
    if (span < SPACING_S || alongs.last - alongs[vertex] < span / 2) continue;
    let moved = distancesM[vertex] - distancesM[last] >= SPACING_M;
    for (let j = 0; j < dof && !moved; j++) {
      moved = abs(postures[vertex * dof + j] - postures[last * dof + j]) * metric[j] >= SPACING_RAD;
    }
    if (!moved) continue;
    knots.push(alongs[vertex]);
    last = vertex;
  }
  knots.push(alongs.last);
}

function markSplits(): bool {
  let isAny = false;
  splits.fill(knots.length, 0);
  for (let span = 0; span < knots.length - 1; span++) {
    if (span % 1024 == 0) checkpoint(0);
    if (fits(span)) continue;
    isAny = true;
    splits[span] = 1;
    // A longer neighbour spreads its error into this span.
    const length = knots[span + 1] - knots[span];
    if (span > 0 && knots[span] - knots[span - 1] > 1.5 * length) splits[span - 1] = 1;
    if (span + 2 < knots.length && knots[span + 2] - knots[span + 1] > 1.5 * length) splits[span + 1] = 1;
  }
  return isAny;
}

/** Tests a span at its ends and middle, and at each of the guide's vertices, where the corners are. */
function fits(span: i32): bool {
  const start = knots[span];
  const end = knots[span + 1];
  let step = alongs.intervalAt(start);
  if (!fitsAt(start, freedom[step]) || !fitsAt((start + end) / 2, freedom[step])) return false;
  for (step++; alongs[step] < end; step++) if (!fitsAt(alongs[step], freedom[step])) return false;
  return fitsAt(end, freedom[step - 1]);
}

function fitsAt(along: f64, share: f64): bool {
  evaluateCurve(along);
  postureAt(along, ON_GUIDE);
  let sweep: f64 = 0;
  let offRad: f64 = 0;
  for (let j = 0; j < Chain.dof; j++) {
    const off = abs(at(POSITION, j) - at(ON_GUIDE, j));
    sweep += off * reach[j];
    offRad = greater(offRad, off * metric[j]);
  }
  if (offRad > MAX_ROUNDING_RAD * share) return false;
  return sweep < NEGLIGIBLE || admits(POSITION, along, ROUNDING_SHARE * share);
}

/** Halves the marked spans. */
function split(): void {
  finer.length = 0;
  for (let span = 0; span < knots.length; span++) {
    finer.push(knots[span]);
    if (splits[span] == 0) continue;
    const middle = (knots[span] + knots[span + 1]) / 2;
    if (!(middle > knots[span] && middle < knots[span + 1])) continue;
    finer.push(middle);
  }
  knots.swap(finer);
}
