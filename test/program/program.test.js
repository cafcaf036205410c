// A path as a list of strokes with their events.
import assert from "node:assert/strict";
import { test } from "node:test";
import { IDENTITY } from "#dist/base/pose.js";
import { sequenceAt, standstillsAt } from "#dist/program/eventSequence.js";
import { strokeAt, toProgram } from "#dist/program/program.js";
import { backwards, inPathOrder, inputWaypoint, onceRoundFrom, segmentEnd } from "#dist/program/visits.js";

const SETTINGS = { baseFromPath: IDENTITY, speedMps: 0.1, rapidSpeedMps: 0.5, turnSpeedRadS: 1 };
const [FEED, RAPID, TRAVEL] = [{}, { rapid: true }, { travel: true }];
const at = (x, more) => ({ positionM: [x / 10, 0, 0], orientation: [0, 0, 0, 1], ...more });
const programOf = (marks, more) =>
  toProgram({ waypoints: marks.map((mark, k) => at(k, mark)) }, { ...SETTINGS, ...more });
const spansOf = ({ strokes }) =>
  strokes.map(({ name, firstWaypoint, lastWaypoint }) => [name, firstWaypoint, lastWaypoint]);
const withEvent = (mark, k) => ({ ...mark, events: [{ name: `M${k}` }] });

const THREE_STROKES = [FEED, FEED, RAPID, RAPID, { stroke: "fillet" }, TRAVEL, TRAVEL, FEED, TRAVEL];

test("strokes have the path's names or else their numbers, also in a plan that resumes", () => {
  const program = programOf(THREE_STROKES);
  assert.deepEqual(spansOf(program), [
    ["1", 0, 1],
    ["fillet", 3, 4],
    ["3", 6, 7],
  ]);
  assert.deepEqual(spansOf(programOf(THREE_STROKES, { resumeAt: 6 })), [["3", 6, 7]]);
  assert.deepEqual([strokeAt(program, 3.5).name, strokeAt(program, 2)], ["fillet", undefined]);
});

test("each waypoint's events belong to one stroke, rapid or travel", () => {
  const program = programOf(THREE_STROKES.map(withEvent), { resumeAt: 1 });
  const owners = [
    ...program.strokes.map(({ events }) => events),
    program.rapidEvents,
    ...program.courses.map(({ skippedEvents }) => skippedEvents),
    program.finalEvents,
  ];
  const waypoints = owners.flatMap((events) => [...events.keys()]).sort();
  assert.deepEqual(waypoints, [1, 2, 3, 4, 5, 6, 7, 8]);
  assert.deepEqual([[...program.strokes.at(-1).events.keys()], [...program.finalEvents.keys()]], [[6, 7], [8]]);
  assert.deepEqual(program.pastEvents, [{ name: "M0" }]);
});

test("events bind a path to its order only inside its work, or in a dwell", () => {
  const marks = [FEED, RAPID, FEED, FEED, TRAVEL];
  const binds = (more) =>
    marks.map((_, index) => {
      const marked = marks.map((mark, k) => (k === index ? { ...withEvent(mark, k), ...more } : mark));
      return Number(!programOf(marked).mayBeReordered);
    });
  assert.deepEqual([binds().join(""), binds({ dwellS: 1 }).join("")], ["00100", "11111"]);
});

test("the events and dwells of a waypoint keep their order, and the arm stands still at each wait", () => {
  const events = [{ name: "on" }, { name: "ask", waits: true, delayS: 0.5 }, { name: "off", delayS: 1.5 }];
  const waypoint = at(0, { dwellS: 2, events });
  assert.deepEqual(sequenceAt(waypoint), [
    { event: { name: "on" } },
    { dwellS: 0.5 },
    { event: { name: "ask", waits: true } },
    { dwellS: 1 },
    { event: { name: "off" } },
  ]);
  assert.deepEqual(standstillsAt(waypoint), [0.5, 2]);
  assert.equal(sequenceAt({ ...waypoint, timeS: 0 }).length, 3);
});

test("a reversed order visits the same strokes from the last to the first", () => {
  const visits = backwards(inPathOrder(programOf(THREE_STROKES))).flatMap((visited) => visited.visits);
  assert.deepEqual(
    visits.map(({ stroke, reversed }) => [stroke.name, reversed]),
    ["3", "fillet", "1"].map((name) => [name, true]),
  );
});

test("past the end of a closed stroke, waypoints have the input's numbers, but a segment's end counts on", () => {
  const waypoints = [at(9), at(0, TRAVEL), at(1), at(2), at(0), at(9, TRAVEL)];
  const { strokes, courses } = toProgram({ waypoints }, SETTINGS);
  const round = onceRoundFrom(3, strokes[0], courses[0].course);
  assert.deepEqual(
    Array.from(round.course.waypoints, (waypoint) => inputWaypoint(round, waypoint)),
    [3, 4, 2, 3],
  );
  assert.equal(segmentEnd(round, round.course.waypoints.at(-1), waypoints.length), 3 + 5);
});
