// What a program tells of its work, whichever side the tool comes from.
import assert from "node:assert/strict";
import { test } from "node:test";
import { IDENTITY } from "#dist/base/pose.js";
import { Work } from "#dist/program/work.js";
import { assertNear } from "../path/support.js";

const SIDES = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => ({ axis, sign })));

for (const { axis, sign } of SIDES) {
  /** A height along the side's direction, and two distances across it. */
  const point = (height, ...across) => across.toSpliced(axis, 0, sign * height);
  const at = (height, a, b, more) => ({ ...IDENTITY, positionM: point(height, a, b), ...more });
  const rapid = { rapid: true };
  const cut = [at(0.03, 0, 0, rapid), at(0.002, 0, 0, rapid), at(-0.04, 0, 0), at(-0.04, 0.1, 0.2)];
  const workOf = (waypoints) => new Work({ waypoints }, IDENTITY, { retractDirection: point(3, 0, 0) });

  test(`work that is cut from ${sign > 0 ? "+" : "-"}${"xyz"[axis]} reaches up to the clearance height`, () => {
    const work = workOf([...cut, at(0.5, 0.1, 0.2, rapid)]);
    const corners = [point(-0.045, -0.005, -0.005), point(0.025, 0.105, 0.205)];
    const [low, high] = [Math.min, Math.max].map((most) => corners[0].map((value, k) => most(value, corners[1][k])));
    assertNear([...work.stock.low, ...work.stock.high], [...low, ...high]);
    assertNear([...work.stock.top.up, ...work.side], [...point(1, 0, 0), ...point(1, 0, 0)]);
    // The parking move is worth rising to, but the height between the strokes will do.
    assertNear(Object.values(work.wayOut(at(-0.02, 0, 0))), [0.05, 0.52]);
    assertNear(Object.values(work.wayOut(at(0.6, 0, 0))), [0, 0]);
    assert.deepEqual([work.isAt(point(0, 0.09, 0.01), 0), work.isAt(point(0, 0.12, 0.01), 0.01)], [true, false]);
  });

  test(`a program from ${sign > 0 ? "+" : "-"}${"xyz"[axis]} that never rises is left by 5 mm`, () => {
    assertNear([workOf([at(0.002, 0, 0, rapid), ...cut.slice(2)]).stock.top.leastM], [0.007]);
    assertNear([workOf([at(0.002, 0, 0, rapid), ...cut.slice(2), at(0.5, 0, 0, rapid)]).stock.top.leastM], [0.5]);
    assert.equal(workOf([at(0, 0, 0, rapid), at(0, 0.1, 0)]).stock, undefined);
  });
}

test("work that the tool goes all round has no top, and is left through its nearest face", () => {
  const round = (turns, radiusM, more) => {
    const angle = 2 * Math.PI * turns;
    const orientation = [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)];
    return { positionM: [radiusM * Math.cos(angle), radiusM * Math.sin(angle), 0], orientation, ...more };
  };
  const waypoints = [0, 0.25, 0.5, 0.75].map((turns) => round(turns, 0.1, { rapid: turns === 0 }));
  const work = new Work({ waypoints }, IDENTITY, { retractDirection: [1, 0, 0] });
  assert.deepEqual([work.stock.top, work.side], [undefined, undefined]);
  assertNear(Object.values(work.wayOut(round(0.125, 0.1))), Array(2).fill(0.11 * Math.SQRT2 - 0.1));
  assertNear(Object.values(work.wayOut(round(0.125, 0.2))), [0, 0]);
});

test("the work's floor and its nearness are those of the placed path", () => {
  const at = (x, z, more) => ({ ...IDENTITY, positionM: [x, 0, z], ...more });
  const waypoints = [
    at(0, 0),
    at(0.1, -0.02),
    at(0.3, -0.5, { travel: true }),
    at(0.5, 0, { travel: true }),
    at(0.6, 0),
  ];
  const work = new Work({ waypoints }, { ...IDENTITY, positionM: [0, 1, 0.3] }, { retractDirection: [0, 0, 1] });
  assertNear([work.floorM], [0.28]);
  assert.deepEqual([work.isProgram, work.stock, work.wayOut(at(0, 0))], [false, undefined, { leastM: 0, wantedM: 0 }]);
  assert.deepEqual(
    [0.55, 0.64, 0.66, 0.4].map((x) => work.isAt([x, 1, 0.3], 0.05)),
    [true, true, false, false],
  );
  assert.equal(work.isAt([0.2, 1, 0.04], 0.05), false, "the middle of a travel move");
});
