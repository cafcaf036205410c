// A path's courses: their rows and times, their corners, and their other orders.
import assert from "node:assert/strict";
import { test } from "node:test";
import { IDENTITY } from "#dist/base/pose.js";
import { roundCorners } from "#dist/program/corners.js";
import { retimed, toCourses } from "#dist/program/courses.js";
import { densify } from "#dist/program/densify.js";
import { isInRapid, markRapids } from "#dist/program/rapids.js";
import { backwards, isClosed, onceRoundFrom } from "#dist/program/visits.js";
import { Work } from "#dist/program/work.js";
import { refusal } from "../support/urdf.js";

const PACE = { baseFromPath: IDENTITY, speedMps: 0.1, rapidSpeedMps: 0.5, turnSpeedRadS: 1 };
const at = (x, y = 0, more = {}) => ({ positionM: [x, y, 0], orientation: [0, 0, 0, 1], ...more });
const turned = (angle) => ({ orientation: [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)] });
const rounded = (numbers) => Array.from(numbers, (number) => Number(number.toFixed(6)) + 0);
const coursesOf = (waypoints, more) => toCourses({ waypoints }, { ...PACE, ...more });
const reversed = (course) => backwards([{ course, visits: [] }])[0].course;
const rowsOf = ({ waypoints, timesS, rapids }) =>
  rounded(timesS)
    .map((timeS, row) => `${rapids?.[row] ? "^" : ""}${waypoints[row]}@${timeS}`)
    .join(" ");
const [TRAVEL, RAPID, WAIT] = [{ travel: true }, { rapid: true }, { events: [{ name: "M0", waits: true }] }];

test("rows take the time of their speeds, dwells and waits, and a lone waypoint counts only with a dwell or at the end", () => {
  for (const [waypoints, expected, more] of [
    [
      [at(0), at(1, 0, { ...TRAVEL, dwellS: 2 }), at(2, 0, TRAVEL), at(2.1)],
      ["1@0 1@2", "2@0 3@1"],
    ],
    [
      [at(0), at(1, 0, { ...RAPID, ...WAIT }), at(2, 0, { ...RAPID, speedMps: 0.25 }), at(2, 0, turned(2))],
      ["0@0 ^1@2 ^1@2.1 ^2@6.1 3@8.1"],
    ],
    [[at(0), at(1, 0, { ...RAPID, dwellS: 1 }), at(2, 0, { ...RAPID, speedMps: 9 })], ["0@0 ^1@2 1@3 ^2@5"]],
    [
      [at(0), at(0.1, 0, { ...turned(1), turnSpeedRadS: 0.25 }), at(0.1, 0, turned(3))],
      ["0@0 1@4 2@4"],
      { freeRoll: true },
    ],
    [
      [at(0, 0, { timeS: 5 }), at(1, 0, { timeS: 6, ...RAPID, ...WAIT }), at(2, 0, { timeS: 7, dwellS: 3 })],
      ["0@0 ^1@2 1@2.1 2@3.1"],
    ],
  ]) {
    assert.deepEqual(coursesOf(waypoints, more).map(rowsOf), expected);
  }
  const waypoints = [at(0), at(1), at(2, 0, TRAVEL), at(3, 0, TRAVEL)];
  assert.deepEqual(coursesOf(waypoints, { resumeAt: 1 }).map(rowsOf), ["3@0"]);
  assert.throws(() => coursesOf(waypoints.slice(1)), refusal("INVALID_PATH", /only travel/));
  assert.throws(() => coursesOf([at(0), at(1, 0, RAPID)]), refusal("INVALID_PATH", /only travel/));
});

test("moved poses are timed anew at their own speeds, and dwells and timed turns keep their time", () => {
  const waypoints = [
    at(0),
    at(0.1, 0, { dwellS: 3 }),
    at(0.2, 0, { speedMps: 0.05 }),
    at(0.2, 0, { ...turned(1), turnSpeedRadS: 0.5 }),
  ];
  const [course] = coursesOf(waypoints);
  const timesOf = (some) =>
    rounded(retimed({ ...some, poses: some.poses.map((part, k) => (k % 7 ? part : part / 2)) }, { waypoints }, PACE));
  assert.deepEqual(timesOf(course), [0, 0.5, 3.5, 4.5, 6.5]);
  assert.deepEqual(timesOf(reversed(course)), [0, 2, 3, 6, 6.5]);
});

test("corners are cut by their radius, or by the room to the next, but not ends, reversals, rests or rapids", () => {
  // At a right angle, the cut is the reach over the root of 8.
  const reachesMm = (waypoints) => {
    const { poses, waypoints: numbers } = roundCorners(densify(coursesOf(waypoints))[0], 0.02);
    return waypoints.map(({ positionM: [x, y] }, k) => {
      const row = 7 * numbers.indexOf(k);
      return Math.round(1000 * Math.sqrt(8) * Math.hypot(poses[row] - x, poses[row + 1] - y));
    });
  };
  const stairs = (more) => [at(0), at(0.1), at(0.1, 0.1, more), at(0.11, 0.1), at(0.11, 0.2), at(0.103, 0.2)];
  assert.deepEqual(reachesMm(stairs()), [0, 20, 5, 5, 7, 0]);
  assert.deepEqual(reachesMm(stairs({ dwellS: 1 })), [0, 20, 0, 10, 7, 0]);
  assert.deepEqual(reachesMm([at(0), at(0.1), at(0.1), at(0.1, 0.1)]), [0, 20, 20, 0]);
  assert.deepEqual(reachesMm([at(0), at(0.1), at(0.2, 0.01), at(0.1, 0.01)]), [0, 0, 0, 0]);
  assert.deepEqual(reachesMm([at(0), at(0.1), at(0.1, 0.1, RAPID), at(0.2, 0.1, RAPID)]), [0, 0, 0, 0]);
  const [straight] = densify(coursesOf(stairs().slice(0, 3)));
  const { poses, timesS } = roundCorners(straight, 0.02);
  const inBlend = Array.from(timesS.keys()).filter((row) => poses[7 * row] > 0.08 && poses[7 * row + 1] < 0.02);
  assert.ok(inBlend.length >= 15 && timesS.length <= straight.timesS.length + 24);
  for (const row of inBlend) {
    assert.ok(Math.abs(Math.sqrt(0.1 - poses[7 * row]) + Math.sqrt(poses[7 * row + 1]) - Math.sqrt(0.02)) < 1e-6);
  }
});

test("a course runs backwards or once round from elsewhere, with its times, rapids and roll", () => {
  const [program] = coursesOf([at(0), at(0.5, 0, RAPID), at(0.7)]);
  assert.equal(rowsOf(reversed(program)).replace(/^\^/, ""), "2@0 1@2 ^0@3");
  const square = [
    at(9),
    at(0, 0, turned(0.1)),
    at(0.1, 0, turned(0.1)),
    at(0.1, 0.1, turned(0.1)),
    at(0, 0.1, turned(0.1)),
    at(0, 0, turned(0.3)),
  ];
  const [loop] = coursesOf(square, { resumeAt: 1 });
  const later = { ...loop, timesS: loop.timesS.map((timeS) => timeS + 7) };
  const { course: round } = onceRoundFrom(3, { firstWaypoint: 1, lastWaypoint: 5 }, later);
  assert.equal(rowsOf(round), "3@9 4@10 5@11 6@12 7@13");
  assert.deepEqual(rounded(round.poses.slice(-7)), rounded([0.1, 0.1, 0, ...turned(0.3).orientation]));
  const closes = (last, anyRoll) => isClosed(coursesOf([at(0), at(1), last])[0], 0.001, 0.01, anyRoll);
  const tilted = at(0, 0, { orientation: [0.01, 0, 0, 1] });
  const ends = [at(0.0009), at(0.0011), at(0, 0, turned(0.011)), tilted];
  assert.deepEqual(
    ends.map((end) => closes(end, false)),
    [true, false, false, false],
  );
  assert.deepEqual(
    ends.map((end) => closes(end, true)),
    [true, false, true, false],
  );
  assert.equal(isClosed(coursesOf([at(0), at(0)])[0], 1, 1, true), false);
});

test("a rapid is marked where it is farthest from the work, and where it ends", () => {
  const heights = [0, 0, 1, 2, 2, 2, 1, 0, 0];
  const [course] = coursesOf(heights.map((y, k) => at(k, y, k > 1 && k < 8 && RAPID)));
  assert.equal(markRapids(course, [0, 1, 0]).join(""), "000101020");
  assert.equal(heights.map((_, row) => Number(isInRapid(course, row))).join(""), "011111110");
});

test("a tool leaves work that it goes all round by the far face, and needs no way out if it misses it", () => {
  const waypoints = [at(-0.09, -0.09, RAPID), at(0.09, 0.09, { orientation: [1, 0, 0, 0] })];
  const work = new Work({ waypoints }, IDENTITY, { retractDirection: [0, 0, 1] });
  const slanting = [0, Math.sin(Math.PI / 8), 0, Math.cos(Math.PI / 8)];
  const outM = (...positionM) => work.wayOut({ positionM, orientation: slanting }).leastM / Math.SQRT2;
  const starts = [
    [0, 0, -0.05],
    [0.095, 0, 0],
    [-0.2, 0, -0.05],
    [0, 0, 0.05],
    [0, 0.2, 0],
  ];
  assert.deepEqual(rounded(starts.map((start) => outM(...start))), [0.06, 0.005, 0, 0, 0]);
});
