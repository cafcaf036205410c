// What the limits allow on one step of a grid along the curve, a piece of a single span. With x the squared rate along
// the curve and linear across the step, a joint's acceleration is a quadratic whose three Bernstein coefficients are
// each linear in x at the two ends. Bounding these bounds the whole step, and not only its ends. An effort is taken for
// the quadratic through the ends and the middle.
import { Chain, at, greater, lesser, copyPosture } from "../../kinematics/wasm/exact/memory";
import { MAX_JOINTS } from "../../kinematics/wasm/memory";
import { maxAcceleration } from "./arm";
import { BEND, SLOPE, evaluateCurve } from "./curve";
import { writeEfforts } from "./host";
import { List } from "../../kinematics/wasm/list";

/** Three slots for the host's pairs of factors, as `CurveLoad` gives them. Empty without a payload. */
export const efforts = new List();

/** The share of the acceleration limits that may be used. */
let limitShare: f64 = 1;
/** The inverse of the highest x at either end. */
let strain: f64 = 1;
/** Pairs (a, b), both positive: for a x0 - b x1 <= 1, which bounds braking, and for b x1 - a x0 <= 1. */
const floors = new List();
const roofs = new List();
const FIRST_SLOPE: usize = memory.data(8 * MAX_JOINTS, 16);
const FIRST_BEND: usize = memory.data(8 * MAX_JOINTS, 16);

export function useShare(share: f64): void {
  limitShare = share;
}

/** Takes up a step. */
export function loadStep(start: f64, end: f64): void {
  evaluateCurve(start);
  copyPosture(SLOPE, FIRST_SLOPE);
  copyPosture(BEND, FIRST_BEND);
  evaluateCurve(end);
  strain = 1;
  floors.length = roofs.length = 0;
  const gain = 1 / (2 * (end - start));
  for (let j = 0; j < Chain.dof; j++) {
    const scale = 1 / (limitShare * maxAcceleration[j]);
    const bendIn = at(FIRST_BEND, j) * scale;
    const bendOut = at(BEND, j) * scale;
    const first = at(FIRST_SLOPE, j) * gain * scale;
    const middle = first + bendIn * 0.25;
    const last = at(SLOPE, j) * gain * scale;
    addBoth(bendIn - first, first);
    addBoth(bendOut * 0.5 - middle, bendIn * 0.5 + middle);
    addBoth(-last, bendOut + last);
  }
  if (efforts.length > 0) addEfforts(start, end);
}

/** The highest x at the end that can follow `startX`, up to `endCap`. */
export function highestEnd(startX: f64, endCap: f64): f64 {
  let endX = lesser(endCap, 1 / strain);
  for (let i = 0; i < roofs.length; i += 2) endX = lesser(endX, (1 + roofs[i] * startX) / roofs[i + 1]);
  return endX;
}

/** The highest x at the start from which the step can end at or below `endCap`. */
export function highestStart(endCap: f64): f64 {
  let startX = 1 / strain;
  const endX = lesser(endCap, startX);
  for (let i = 0; i < floors.length; i += 2) startX = lesser(startX, (1 + floors[i + 1] * endX) / floors[i]);
  // One constraint may force x up by more than another lets it rise. The start must then lie below where they cross.
  // Each pair holds up to some start, so a floor that crosses no roof at this one crosses none lower down.
  const firstX = startX;
  const reachedX = highestEnd(firstX, endX);
  for (let floor = 0; floor < floors.length; floor += 2) {
    if (firstX <= (1 + floors[floor + 1] * reachedX) / floors[floor]) continue;
    for (let roof = 0; roof < roofs.length; roof += 2) {
      const closing = floors[floor] * roofs[roof + 1] - roofs[roof] * floors[floor + 1];
      const gap = floors[floor + 1] + roofs[roof + 1];
      if (closing * startX > gap) startX = gap / closing;
    }
  }
  return startX;
}

function addEfforts(start: f64, end: f64): void {
  writeEfforts(start, 0);
  writeEfforts((start + end) / 2, 1);
  writeEfforts(end, 2);
  const size = efforts.length / 3;
  const gain = 1 / (end - start);
  for (let i = 0; i < size; i += 2) {
    const first = efforts[i];
    const last = efforts[2 * size + i];
    const early = efforts[i + 1] * gain;
    const late = efforts[2 * size + i + 1] * gain;
    const push = 2 * efforts[size + i + 1] * gain - (early + late) / 2;
    const startShare = efforts[size + i] - first / 2;
    const endShare = efforts[size + i] - last / 2;
    add(first - early, early);
    add(startShare - push, endShare + push);
    add(-late, last + late);
  }
}

function addBoth(a: f64, b: f64): void {
  inline.always(add(a, b));
  inline.always(add(-a, -b));
}

/**
 * Adds a x0 + b x1 <= 1. Where both are positive, speed at one end would cost speed at the other and could bring the
 * arm to a halt, so both get the same ceiling instead.
 */
function add(a: f64, b: f64): void {
  if (a >= 0 && b >= 0) strain = greater(strain, a + b);
  else if (a > 1) {
    floors.push(a);
    floors.push(-b);
  } else if (b > 1) {
    roofs.push(-a);
    roofs.push(b);
  }
}
