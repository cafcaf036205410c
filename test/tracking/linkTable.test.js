// The published method's parts, each against a plain version.
import assert from "node:assert/strict";
import { test } from "node:test";
import clustering from "density-clustering";
import { seededRandom } from "#dist/base/random.js";
import { JointSpace } from "#dist/kinematics/jointSpace.js";
import { MERGE_DISTANCE, mergePostures, withoutRepeats } from "#dist/tracking/published/merge.js";
import { PostureTree } from "#dist/tracking/published/postureTree.js";
import { LinkTable } from "#dist/tracking/published/table.js";
import { EXACT, randomChain } from "../support/chains.js";

const randomSpace = (random, dof) => new JointSpace(randomChain(random, dof), EXACT);
const unpack = (postures, dof) =>
  Array.from({ length: postures.length / dof }, (_, i) => postures.subarray(i * dof, (i + 1) * dof));
const moves = (space, from, to) => Array.from(from, (value, j) => Math.abs(space.difference(j, value, to[j])));
const isWithin = (space, from, to, reach) => moves(space, from, to).every((move, j) => move <= reach[j]);

test("the tree finds just the postures that a scan finds, across a continuous joint's seam too", () => {
  let found = 0;
  for (let seed = 1; seed <= 40; seed++) {
    const random = seededRandom(seed);
    const dof = 1 + (seed % 4);
    const space = randomSpace(random, dof);
    const postures = space.randomPostures(5 * seed, random).map((value) => (seed % 3 ? value : Math.round(value)));
    const tree = new PostureTree(postures, space);
    for (const posture of unpack(space.randomPostures(20, random), dof)) {
      const reach = space.wraps.map(() => 1.5 * random());
      const expected = unpack(postures, dof).flatMap((other, i) => (isWithin(space, other, posture, reach) ? [i] : []));
      assert.deepEqual(
        tree.within(posture, reach).sort((a, b) => a - b),
        expected,
        `seed ${seed}`,
      );
      found += expected.length;
    }
  }
  assert.ok(found > 1000);
});

test("linking looks at far fewer than all pairs of postures", () => {
  const random = seededRandom(1);
  const space = randomSpace(random, 7);
  const postures = space.randomPostures(4000, random);
  const difference = space.difference.bind(space);
  let comparisons = 0;
  space.difference = (...values) => (comparisons++, difference(...values));
  const steps = { breakCost: 1, reach: space.strides, origins: [], allows: () => true };
  assert.ok(new LinkTable(space, postures).extend(postures, steps));
  assert.ok(comparisons < 4000 * 100, `${comparisons} comparisons`);
});

test("merging by groups keeps just what DBSCAN on the whole set keeps", () => {
  let merged = 0;
  for (let seed = 1; seed <= 40; seed++) {
    const random = seededRandom(seed);
    const dof = 1 + (seed % 7);
    const space = randomSpace(random, dof);
    const centres = unpack(space.randomPostures(15, random), dof);
    centres[0].fill(3.14);
    // Every other set is one crowd, which no gap splits.
    const [crowds, spread] = seed % 2 ? [15, 0.1] : [1, 0.1 + 1 / dof ** 2];
    const jitter = (value, j) => space.difference(j, 0, value + (spread * (random() - 0.5)) / space.metric[j]);
    const points = Array.from({ length: 90 }, (_, i) => Array.from(centres[i % crowds].map(jitter)));
    const distance = (a, b) => Math.hypot(...moves(space, a, b).map((move, j) => move * space.metric[j]));
    const dbscan = new clustering.DBSCAN();
    const firsts = dbscan.run(points, MERGE_DISTANCE, 2, distance).map((cluster) => Math.min(...cluster));
    const expected = [...firsts, ...dbscan.noise].sort((a, b) => a - b);
    assert.deepEqual(mergePostures(Float32Array.from(points.flat()), space), expected, `seed ${seed}`);
    merged += points.length - expected.length;
  }
  assert.ok(merged > 500);
});

test("a solution that is found again is dropped, unless it was carried forward", () => {
  const postures = Float32Array.of(1, 2, 1, 2, 2, 1, 1.001, 2, 1.02, 2);
  assert.deepEqual(withoutRepeats(postures, 2, { metric: [1, 1] }), Float32Array.of(1, 2, 1, 2, 2, 1, 1.02, 2));
});

/** Tries every choice of a posture to leave each row from and one to arrive in. */
function bruteForce(columns, isStep, lengthOf, row = 0, arrived = undefined) {
  if (row === columns.length - 1) return [0, 0];
  let best = [Infinity, 0];
  for (const from of columns[row]) {
    for (const to of columns[row + 1].filter((to) => isStep(from, to))) {
      const rest = bruteForce(columns, isStep, lengthOf, row + 1, to);
      const score = [rest[0] + Number(row > 0 && from !== arrived), rest[1] + lengthOf(from, to)];
      if (score[0] < best[0] || (score[0] === best[0] && score[1] < best[1])) best = score;
    }
  }
  return best;
}

test("the dynamic programme agrees with brute force on small tables", () => {
  const outcomes = new Set();
  for (let seed = 1; seed <= 300; seed++) {
    const random = seededRandom(seed);
    const space = randomSpace(random, 2);
    const packed = Array.from({ length: 5 }, () => space.randomPostures(2 + Math.floor(4 * random()), random));
    const reach = space.metric.map((metric) => 1.5 / metric);
    const allows = (from, to) => Math.floor(1000 * Math.abs(from[0] + to[1])) % 4 > 0;
    const isStep = (from, to) => isWithin(space, from, to, reach) && allows(from, to);
    const lengthOf = (from, to) => Math.hypot(...moves(space, from, to));
    const [breaks, travel] = bruteForce(
      packed.map((column) => unpack(column, 2)),
      isStep,
      lengthOf,
    );
    outcomes.add(breaks);
    const table = new LinkTable(space, packed[0]);
    const linked = packed
      .slice(1)
      .every((column) => table.extend(column, { breakCost: 1, reach, origins: [], allows }));
    assert.equal(linked, breaks < Infinity, `seed ${seed}`);
    if (!linked) continue;
    const segments = table.traceBack();
    const steps = segments.flatMap(({ postures }) => postures.slice(1).map((to, i) => [postures[i], to]));
    assert.equal(segments.length - 1, breaks, `seed ${seed}`);
    assert.ok(steps.length === 4 && steps.every((step) => isStep(...step)), `seed ${seed}`);
    assert.ok(Math.abs(steps.reduce((sum, step) => sum + lengthOf(...step), 0) - travel) < 1e-9, `seed ${seed}`);
  }
  assert.ok([0, 1, 2, 3, Infinity].every((breaks) => outcomes.has(breaks)));
});
