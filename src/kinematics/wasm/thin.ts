import { add, all, get, least, most, mul, pick, put, scalar, spread, sub, wrap } from "./lanes";
import { Arm, COUNTS, KEYS, MAX_BATCH, MAX_JOINTS, METRIC, PERIOD, POSTURE, SCORES } from "./memory";
import { lanesInUse, loadGroup } from "./memory";

/** The batch in groups of four. */
const GROUPS: usize = memory.data(MAX_BATCH * MAX_JOINTS * 4, 16);
/** Each posture's squared distance to its nearest centre. */
const GAPS: usize = memory.data(MAX_BATCH * 4, 16);
const CENTRE: usize = memory.data(MAX_JOINTS * 4, 16);

/**
 * Farthest-point sampling: from the first posture on, takes the one farthest from all taken so far, until there are
 * `wanted` or none is farther than `spacing`. That keeps the edges of the set and its small, lone parts.
 * Lists the centres in `COUNTS` and returns their number. For each posture, `KEYS` gives the place of its nearest in that
 * list, and `SCORES` its squared distance to the next nearest.
 */
export function thin(count: i32, wanted: i32, spacing: f32): i32 {
  const groups = (count + 3) >> 2;
  for (let group = 0; group < groups; group++) {
    loadGroup(4 * group);
    for (let j = 0; j < Arm.dof; j++) put(GROUPS, group * Arm.dof + j, get(POSTURE, j));
    put(SCORES, group, all(Infinity));
    put(GAPS, group, pick(lanesInUse(4 * group, count), all(Infinity), all(-1)));
  }
  let centres = 0;
  for (let next = 0; centres < wanted; centres++) {
    store<i32>(COUNTS + ((centres as usize) << 2), next);
    const widest = addCentre(next, centres, groups);
    if (widest <= spacing * spacing) return centres + 1;
    next = 0;
    while (scalar(GAPS, next) != widest) next++;
  }
  return centres;
}

/** Returns the widest squared gap that is left. */
function addCentre(index: i32, place: i32, groups: i32): f32 {
  for (let j = 0; j < Arm.dof; j++) {
    store<f32>(CENTRE + ((j as usize) << 2), scalar(GROUPS, 4 * ((index >> 2) * Arm.dof + j) + (index & 3)));
  }
  let widest = all(0);
  for (let group = 0; group < groups; group++) {
    let squared = all(0);
    for (let j = 0; j < Arm.dof; j++) {
      let apart = sub(get(GROUPS, group * Arm.dof + j), spread(CENTRE, j));
      if (scalar(PERIOD, j) != 0) apart = wrap(apart, spread(PERIOD, j));
      apart = mul(apart, spread(METRIC, j));
      squared = add(squared, mul(apart, apart));
    }
    put(KEYS, group, pick(f32x4.lt(squared, get(GAPS, group)), i32x4.splat(place), get(KEYS, group)));
    put(SCORES, group, least(get(SCORES, group), most(get(GAPS, group), squared)));
    put(GAPS, group, least(get(GAPS, group), squared));
    widest = most(widest, get(GAPS, group));
  }
  const low = max(f32x4.extract_lane(widest, 0), f32x4.extract_lane(widest, 1));
  return max(low, max(f32x4.extract_lane(widest, 2), f32x4.extract_lane(widest, 3)));
}
