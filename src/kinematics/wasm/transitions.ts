// Prices transitions, in seconds, as straight joint motions from rest to rest. Each goes from a source to a target posture.
import { FLOAT_BYTES, LANES, VECTOR_BYTES, add, broadcast, get, laneOf, maximum, mul, pick, put } from "./lanes";
import { putInteger, putScalar, scalar, splat, sub, wrap } from "./lanes";
import { Arm, MAX_BATCH, MAX_JOINTS, PERIODS, POSTURE, POSTURES, groupCount, loadGroup } from "./memory";

// Tables with one f32 for each joint, which the host fills.

/** The inverse of the joint's speed limit. */
export const CRUISE_S_PER_UNIT: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);
/** The time that the joint takes from rest to its speed limit. */
export const RAMP_S: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);
/** The price of a unit of the joint's motion, on top of the time that it takes. */
export const PRICE_S_PER_UNIT: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);

// Lists with one entry for each posture of the batch.

/** An f32, in seconds. Each function says what it does with these. */
export const TRANSITION_COSTS: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
/** An i32. There is no transition between a source and a target that have a bit in common. */
export const BARRED_BITS: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
/** An i32: the result of `findCheapestSources`. */
export const CHEAPEST_SOURCES: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);

/** The sources, as a vector for each joint of each group, with the cost of reaching each and its barred bits. */
const SOURCES: usize = memory.data(MAX_BATCH * MAX_JOINTS * FLOAT_BYTES, 16);
const SOURCE_COSTS: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
const SOURCE_BITS: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
let sourceCount = 0;

/** Room for one vector, whose lanes can then be read by a variable index. */
const SCRATCH: usize = memory.data(VECTOR_BYTES, 16);

/** Takes the batch as the sources, with their costs from `TRANSITION_COSTS` and their bits from `BARRED_BITS`. */
export function setSources(count: i32): void {
  sourceCount = count;
  for (let group = 0; group < groupCount(count); group++) {
    loadGroup(group);
    for (let j = 0; j < Arm.dof; j++) put(SOURCES, group * Arm.dof + j, get(POSTURE, j));
    put(SOURCE_COSTS, group, get(TRANSITION_COSTS, group));
    put(SOURCE_BITS, group, get(BARRED_BITS, group));
  }
}

/** Fills `TRANSITION_COSTS` with the price of the transition to each posture of the batch from the source with its index. */
export function pricePairs(count: i32): void {
  for (let group = 0; group < groupCount(count); group++) {
    loadGroup(group);
    put(TRANSITION_COSTS, group, priceFrom(group));
  }
}

/**
 * For each posture of the batch, finds the source whose cost plus the transition's price is least. If that beats the
 * posture's entry in `TRANSITION_COSTS`, it replaces the entry and the source goes into `CHEAPEST_SOURCES`. Otherwise -1 does.
 * The sources must be sorted by cost, since the scan ends at the first one that is too dear before any transition.
 */
export function findCheapestSources(count: i32): void {
  const groups = groupCount(sourceCount);
  for (let target = 0; target < count; target++) {
    for (let j = 0; j < Arm.dof; j++) put(POSTURE, j, broadcast(POSTURES, target * Arm.dof + j));
    const targetBits = broadcast(BARRED_BITS, target);
    let bestCost = scalar(TRANSITION_COSTS, target);
    let bestSource = -1;
    for (let group = 0; group < groups && laneOf(SOURCE_COSTS, group, 0) < bestCost; group++) {
      const costs = add(get(SOURCE_COSTS, group), priceFrom(group));
      const isAllowed = i32x4.eq(v128.and(get(SOURCE_BITS, group), targetBits), i32x4.splat(0));
      const isCheaper = v128.and(isAllowed, f32x4.lt(costs, splat(bestCost)));
      if (!v128.any_true(isCheaper)) continue;
      put(SCRATCH, 0, pick(isCheaper, costs, splat(Infinity)));
      for (let lane = 0; lane < LANES && LANES * group + lane < sourceCount; lane++) {
        if (scalar(SCRATCH, lane) >= bestCost) continue;
        bestCost = scalar(SCRATCH, lane);
        bestSource = LANES * group + lane;
      }
    }
    putScalar(TRANSITION_COSTS, target, bestCost);
    putInteger(CHEAPEST_SOURCES, target, bestSource);
  }
}

/** From a group of sources to `POSTURE`: the time that the slowest joint takes, plus the price of all the joints' travel. */
function priceFrom(group: i32): v128 {
  let slowestS = splat(0);
  let travelS = splat(0);
  for (let j = 0; j < Arm.dof; j++) {
    const difference = sub(get(SOURCES, group * Arm.dof + j), get(POSTURE, j));
    const distance = f32x4.abs(wrap(difference, broadcast(PERIODS, j)));
    const cruiseS = mul(distance, broadcast(CRUISE_S_PER_UNIT, j));
    const rampS = broadcast(RAMP_S, j);
    // The speed profile is a trapezium if the joint reaches its speed limit, and otherwise a triangle.
    const trapeziumS = add(cruiseS, rampS);
    const triangleS = mul(splat(2), f32x4.sqrt(mul(cruiseS, rampS)));
    slowestS = maximum(slowestS, pick(f32x4.gt(cruiseS, rampS), trapeziumS, triangleS));
    travelS = add(travelS, mul(distance, broadcast(PRICE_S_PER_UNIT, j)));
  }
  return add(slowestS, travelS);
}
