// Divides a batch of postures into clusters by farthest-point sampling.
import { FLOAT_BYTES, add, broadcast, get, maximum, minimum, mul, pick, put, putInteger } from "./lanes";
import { scalar, splat, sub, wrap } from "./lanes";
import { Arm, MAX_BATCH, MAX_JOINTS, METRIC, PERIODS, POSTURE, groupCount, lanesInUse, loadGroup } from "./memory";

// The results.

/** An i32 for each cluster: the index of the posture at its centre. */
export const CENTRES: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
/** An i32 for each posture: the cluster whose centre is nearest. */
export const CLUSTER_OF: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
/** An f32 for each posture: its squared distance to the second nearest centre. */
export const TO_SECOND_CENTRE: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);

/** An f32 for each posture: its squared distance to the nearest centre. */
const TO_NEAREST_CENTRE: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
/** An f32 for each posture: its squared distance to the centre that is being added. */
const TO_NEW_CENTRE: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
/** The batch again, joint by joint. Each value has been multiplied by its joint's `METRIC`, which is 1 where the joint wraps. */
const BY_JOINT: usize = memory.data(MAX_BATCH * MAX_JOINTS * FLOAT_BYTES, 16);

/** The address of an array with one joint's f32 for each posture. */
function valuesOf(j: i32): usize {
  return BY_JOINT + ((j * MAX_BATCH * FLOAT_BYTES) as usize);
}

/**
 * The first posture is the first centre. Each further centre is the posture that is farthest from all centres so far, until
 * there are `wanted` or no posture is farther than `spacing` from one. So the edges of the set and its small, lone parts get
 * centres early. Returns the number of centres.
 */
export function cluster(count: i32, wanted: i32, spacing: f32): i32 {
  const groups = groupCount(count);
  for (let group = 0; group < groups; group++) {
    loadGroup(group);
    for (let j = 0; j < Arm.dof; j++) put(valuesOf(j), group, mul(get(POSTURE, j), broadcast(METRIC, j)));
    put(TO_NEW_CENTRE, group, splat(0));
    put(TO_SECOND_CENTRE, group, splat(Infinity));
    // An unused lane gets a negative distance, so that it is never the farthest.
    put(TO_NEAREST_CENTRE, group, pick(lanesInUse(group, count), splat(Infinity), splat(-1)));
  }
  let centres = 0;
  for (let farthest = 0; centres < wanted; centres++) {
    putInteger(CENTRES, centres, farthest);
    const squaredFarthest = addCentre(farthest, centres, groups);
    if (squaredFarthest <= spacing * spacing) return centres + 1;
    farthest = 0;
    while (scalar(TO_NEAREST_CENTRE, farthest) != squaredFarthest) farthest++;
  }
  return centres;
}

/** Makes a posture the centre of a new cluster. Returns the largest squared distance from any posture to its centre. */
function addCentre(posture: i32, newCluster: i32, groups: i32): f32 {
  for (let j = 0; j < Arm.dof; j++) addSquaredDifferences(j, posture, groups);
  let farthest = splat(0);
  for (let group = 0; group < groups; group++) {
    const squared = get(TO_NEW_CENTRE, group);
    put(TO_NEW_CENTRE, group, splat(0));
    const nearestBefore = get(TO_NEAREST_CENTRE, group);
    put(CLUSTER_OF, group, pick(f32x4.lt(squared, nearestBefore), i32x4.splat(newCluster), get(CLUSTER_OF, group)));
    put(TO_SECOND_CENTRE, group, minimum(get(TO_SECOND_CENTRE, group), maximum(nearestBefore, squared)));
    put(TO_NEAREST_CENTRE, group, minimum(nearestBefore, squared));
    farthest = maximum(farthest, get(TO_NEAREST_CENTRE, group));
  }
  const ofFirstTwo = max(f32x4.extract_lane(farthest, 0), f32x4.extract_lane(farthest, 1));
  return max(ofFirstTwo, max(f32x4.extract_lane(farthest, 2), f32x4.extract_lane(farthest, 3)));
}

/** Adds one joint's part to `TO_NEW_CENTRE`. */
function addSquaredDifferences(j: i32, centre: i32, groups: i32): void {
  const values = valuesOf(j);
  const ofCentre = broadcast(values, centre);
  const wraps = scalar(PERIODS, j) != 0;
  for (let group = 0; group < groups; group++) {
    let apart = sub(get(values, group), ofCentre);
    if (wraps) apart = wrap(apart, broadcast(PERIODS, j));
    put(TO_NEW_CENTRE, group, add(get(TO_NEW_CENTRE, group), mul(apart, apart)));
  }
}
