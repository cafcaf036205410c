// The search for a route, in a plane with a disc in it, where the shortest way is known.
import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { acceptRoute } from "#dist/motion/transitions/acceptRoute.js";
import { freeSpaceBetween } from "#dist/motion/transitions/freeSpace.js";
import { RouteSpace } from "#dist/motion/transitions/routeSpace.js";
import { searchRrtStar } from "#dist/motion/transitions/rrtStar.js";
import { shortcut } from "#dist/motion/transitions/shortcut.js";

const slides = (half) => [0, 1].map(() => ({ type: "prismatic", lower: -half, upper: half }));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const lengthOf = (route) =>
  mean(route.slice(1).map(([x, y], k) => Math.hypot(x - route[k][0], y - route[k][1]))) * (route.length - 1);
const near = (actual, expected, within) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual}, not ${expected}`);

/** A disc of radius 1 about the origin. */
const DISC = {
  contactAt: (posture, marginM) => DISC.contactBetween(posture, posture, marginM),
  contactBetween([x, y], [toX, toY], marginM) {
    const [dx, dy] = [toX - x, toY - y];
    const share = Math.min(1, Math.max(0, -(x * dx + y * dy) / (dx * dx + dy * dy) || 0));
    return Math.hypot(x + share * dx, y + share * dy) < 1 + marginM ? ["tool", "disc"] : undefined;
  },
};

test("samples fill the joints' inner range, or evenly the spheroid of routes up to a length", () => {
  const joints = [
    { type: "prismatic", lower: -10, upper: 30 },
    { type: "continuous", lower: -Infinity, upper: Infinity },
    { type: "revolute", lower: -9, upper: 3 },
  ];
  const [from, to] = [
    [1, 2, 0],
    [1.2, 1, 1],
  ];
  const space = new RouteSpace(from, to, joints, { maxVelocity: [0.1, 2, 1] });
  near(space.directDistance, Math.hypot(5 * 0.2, 1, 2), 1e-12);
  const random = seededRandom(1);
  const anywhere = Array.from({ length: 2000 }, () => space.sampleAnywhere(random));
  [
    [-9.97, 29.97],
    [1 - Math.PI, 2 + Math.PI],
    [-Math.PI, 2.97],
  ].forEach(([low, high], j) => {
    near(space.clamp([-99, -99, -99])[j], low, 0.005);
    near(space.clamp([99, 99, 99])[j], high, 0.005);
    assert.ok(anywhere.every((posture) => posture[j] > low - 0.005 && posture[j] < high + 0.005));
    near(mean(anywhere.map((posture) => posture[j])), (low + high) / 2, 0.03 * (high - low));
  });
  const within = Array.from({ length: 4000 }, () => space.sampleWithin(4, random));
  const lengths = within.map((posture) => space.distance(from, posture) + space.distance(posture, to));
  near(Math.max(...lengths), 4 - 0.01, 0.01);
  // A spheroid's volume goes with its length times the square of its width.
  near(mean(lengths.map((length) => Number(length < 3))), (3 * (9 - 6)) / (4 * (16 - 6)), 0.025);
  from.forEach((value, j) => near(mean(within.map((posture) => posture[j])), (value + to[j]) / 2, 0.04));
});

test("routes round a disc are free and short, and a shortcut leaves few corners", () => {
  const [from, to] = [
    [-3, 0],
    [3, 0],
  ];
  const shortest = 2 * Math.sqrt(8) + 2 * Math.asin(1 / 3);
  const [found, cut, checks, merged] = [[], [], [], []];
  for (let seed = 0; seed < 60; seed++) {
    const free = freeSpaceBetween(from, to, DISC);
    const space = new RouteSpace(from, to, slides(6), { maxVelocity: [1, 1] });
    let count = 0;
    const isMotionFree = (a, b) => ++count && free.isMotionFree(a, b);
    const search = { space, free: { ...free, isMotionFree }, random: seededRandom(seed), checkpoint: () => undefined };
    const route = searchRrtStar(search);
    checks.push(count);
    const corners = shortcut([from, [-4, 3], [-1, 4], [2, 3], [4, 2], to], search, lengthOf);
    for (const some of [route, corners]) {
      assert.deepEqual([some[0], some.at(-1)], [from, to]);
      assert.ok(some.slice(1).every((corner, k) => free.isMotionFree(some[k], corner)));
    }
    found.push(lengthOf(route) / shortest);
    cut.push(lengthOf(corners) / shortest);
    const tight = [from, [-0.9, 1.1], [0.9, 1.1], to];
    const stopping = (stretch) => lengthOf(stretch) + stretch.length;
    merged.push(shortcut(tight, search, stopping).length - 2);
  }
  const means = [found, cut, checks, merged].map(mean);
  assert.ok(
    [1.105, 1.085, 105, 1.05].every((most, k) => means[k] < most),
    `${means}`,
  );
});

test("free space keeps the margin that both ends have, and none on a leg from an end that has none", () => {
  const marginOn = (fromM, toM, leg) => {
    const ends = [
      [-1 - fromM, 0],
      [1 + toM, 0],
    ];
    let askedM;
    const free = freeSpaceBetween(...ends, { ...DISC, contactBetween: (a, b, marginM) => void (askedM = marginM) });
    free?.isMotionFree(...leg.map((end) => ends[end] ?? [0, 5]));
    return askedM;
  };
  assert.equal(marginOn(1, 1, [0, 1]), 0.003);
  for (const [fromM, toM] of [
    [0.002, 1],
    [1, 0.002],
  ])
    assert.equal(marginOn(fromM, toM, [0, 1]), 0.0015);
  const legs = [
    [0, 2],
    [2, 0],
    [1, 2],
    [2, 1],
    [2, 2],
  ];
  assert.deepEqual(
    legs.map((leg) => marginOn(0.001, 1, leg)),
    [0, 0, 0.0015, 0.0015, 0.0015],
  );
  assert.deepEqual(
    legs.map((leg) => marginOn(1, 0.001, leg)),
    [0.0015, 0.0015, 0, 0, 0.0015],
  );
  assert.deepEqual([marginOn(-0.1, 1, [0, 1]), marginOn(1, -0.1, [0, 1])], [undefined, undefined]);
});

test("an outside route is simplified to its corners, and refused if it misses an end, passes a limit or collides", () => {
  const [from, to] = [
    [-3, 0],
    [3, 0],
  ];
  const accepted = (inner, checker, ends = [from, to]) =>
    acceptRoute([ends[0], ...inner, ends[1]], [from, to], slides(5), checker)?.slice(1, -1);
  assert.deepEqual(
    accepted([
      [-2, 1.02],
      [-1, 2],
      [1, 0.98],
    ]),
    [[-1, 2]],
  );
  for (const beyond of [
    [4, 0],
    [-4, 0],
  ])
    assert.deepEqual(accepted([beyond]), [beyond]);
  assert.deepEqual(acceptRoute([from, to, from], [from, from], slides(5)), [from, to, from]);
  const grazing = [
    [-0.5, 1.001],
    [0.5, 1.001],
  ];
  assert.deepEqual(accepted(grazing, DISC), grazing);
  assert.equal(accepted([[0, 0.9]], DISC), undefined);
  for (const wrong of [[0, 5.1], [-5.1, 0], [NaN, 0], [0]]) assert.equal(accepted([wrong]), undefined);
  assert.deepEqual(
    accepted([], undefined, [
      [-3, 0.0009],
      [3.0009, 0],
    ]),
    [],
  );
  for (const ends of [
    [[-3, -0.002], to],
    [from, [3.002, 0]],
  ])
    assert.equal(accepted([], undefined, ends), undefined);
});
