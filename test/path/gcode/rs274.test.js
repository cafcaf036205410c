import assert from "node:assert/strict";
import { test } from "node:test";
import { angleBetween, fromRollPitchYaw } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { ProcessState } from "#dist/path/process.js";
import { readPath } from "#dist/path/readPath.js";
import { assertNear } from "../support.js";
import { randomProgram } from "./randomProgram.js";
import { interpret, needsRs274 } from "./rs274.js";

const SEEDS = Number(process.env.RS274_SEEDS ?? 12);

/** rs274 prints inches to four decimals, and an arc's point comes from several such numbers. */
const SLACK_MM = 0.03;

const isMove = ({ kind }) => kind === "feed" || kind === "rapid";

/** The reading in the form of rs274's steps, with one step for each waypoint that moves the tool. */
function stepsOf({ path: { waypoints }, lines }) {
  const steps = [];
  const state = new ProcessState();
  const named = ({ name, value = 0, offBy }) => (offBy === "M5" ? `${name}=${value}` : name);
  const add = (step) => steps.push({ ...step, on: state.onEvents().map(named).sort() });
  let before = { positionM: [0, 0, 0], orientation: [0, 0, 0, 1] };
  for (const [row, waypoint] of waypoints.entries()) {
    const { positionM, orientation, speedMps, turnSpeedRadS, events = [], dwellS = 0 } = waypoint;
    const lengthM = Math.hypot(...positionM.map((part, axis) => part - before.positionM[axis]));
    const turnRad = angleBetween(before.orientation, orientation);
    const seconds = speedMps ? lengthM / speedMps : turnRad / turnSpeedRadS;
    const kind = waypoint.rapid ? "rapid" : waypoint.travel ? "travel" : "feed";
    if (lengthM > 5e-6 || turnRad > 1e-9) add({ kind, line: lines[row], positionM, orientation, seconds });
    let restedS = 0;
    for (const event of [...events, { delayS: dwellS }]) {
      if (event.delayS > restedS) add({ kind: "dwell", seconds: event.delayS - restedS });
      restedS = event.delayS ?? 0;
      if (event.waits) add({ kind: event.name === "M6" ? `tool ${event.value}` : "stop" });
      if (event.name) state.apply(event);
    }
    before = waypoint;
  }
  add({ kind: "end" });
  return steps;
}

/** Two dwells with nothing switched between them are one. */
function withDwellsJoined(steps) {
  const joined = [];
  for (const step of steps) {
    const last = joined.at(-1);
    if (step.kind === "dwell" && last?.kind === "dwell" && String(last.on) === String(step.on))
      last.seconds += step.seconds;
    else joined.push(step);
  }
  return joined;
}

function assertSameSteps(actual, expected, seed) {
  const count = (steps, line) => steps.filter((step) => isMove(step) && step.line === line).length;
  for (const step of expected) {
    const label = `seed ${seed}, ${step.kind} on line ${step.line}:`;
    // Only a cycle makes several moves of one line, and its moves are not subdivided.
    const pieces = actual.splice(0, isMove(step) && count(expected, step.line) === 1 ? count(actual, step.line) : 1);
    assert.ok(pieces.length > 0, label);
    pieces.forEach(({ kind, line, on, positionM, orientation }, piece) => {
      assert.deepEqual([label, kind, line, on], [label, step.kind, step.line, step.on]);
      if (!isMove(step)) return;
      const point = step.at((piece + 1) / pieces.length);
      const millimetres = positionM.map((part) => 1000 * part);
      assertNear(millimetres, point.slice(0, 3), SLACK_MM, label);
      const turn = fromRollPitchYaw(...point.slice(3).map((degrees) => (degrees * Math.PI) / 180));
      assert.ok(angleBetween(orientation, turn) < 1e-6, label);
    });
    const seconds = pieces.reduce((sum, piece) => sum + piece.seconds, 0);
    if (step.kind === "dwell") assertNear([seconds], [step.seconds], 1e-9, label);
    if (step.kind === "feed") assertNear([seconds], [step.seconds], 0.002 * step.seconds + 0.005, label);
  }
  assert.deepEqual(actual, []);
}

test(`random programs move, rest and switch as LinuxCNC has them (seeds 1 to ${SEEDS})`, needsRs274, async () => {
  for (let seed = 1; seed <= SEEDS; seed++) {
    const program = randomProgram(seededRandom(seed), 60);
    const expected = withDwellsJoined(interpret(program));
    assert.ok(expected.filter(isMove).length > 30);
    assertSameSteps(withDwellsJoined(stepsOf(await readPath(program, { angleUnit: "deg" }))), expected, seed);
  }
});
