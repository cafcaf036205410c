// Switches, dwells and stops at one place keep the order in which they are written.
import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { readPath } from "#dist/path/readPath.js";
import { pick, waypointsOf } from "./support.js";

/** A waypoint's rest as a list of steps: an event's name with `!` if it waits, or a number of seconds. */
function stepsOf({ dwellS = 0, events = [] }) {
  const steps = [];
  let clockS = 0;
  for (const { name, waits, delayS = 0 } of events) {
    if (delayS !== clockS) steps.push(delayS - clockS);
    clockS = delayS;
    steps.push(waits ? `${name}!` : name);
  }
  return dwellS === clockS ? steps : [...steps, dwellS - clockS];
}

/** Dwells that follow one another cannot be told from one long dwell. */
function withDwellsJoined(steps) {
  const joined = [];
  for (const step of steps) {
    if (typeof step === "number" && typeof joined.at(-1) === "number") joined.push(joined.pop() + step);
    else if (step !== 0) joined.push(step);
  }
  return joined;
}

/** Sums of these are exact. */
const DWELLS_S = [0, 0.25, 1, 2.5, 20];

const DIALECTS = {
  gcode: {
    start: "G21 G90 F600\nG0 X0 Y0 Z0",
    feedTo: (x) => `G1 X${x}`,
    dwell: (seconds) => `G4 P${seconds}`,
    events: { M3: "M3 S90", M4: "M4", M5: "M5", M7: "M7", M8: "M8", M9: "M9", M64: "M64 P1", "M0!": "M0", "M1!": "M1" },
  },
  apt: {
    start: "UNITS/MM\nFEDRAT/600\nGOTO/0,0,0",
    feedTo: (x) => `GOTO/${x},0,0`,
    dwell: (seconds) => `DELAY/${seconds}`,
    events: {
      M3: "SPINDL/RPM,90,CLW",
      M5: "SPINDL/OFF",
      M8: "COOLNT/FLOOD",
      M9: "COOLNT/OFF",
      M51: "AUXFUN/51",
      "M0!": "STOP",
      "M1!": "OPSTOP",
      "M6!": "AUXFUN/6",
    },
  },
};

for (const [format, { start, feedTo, dwell, events }] of Object.entries(DIALECTS)) {
  test(`${format} keeps random sequences of switches, dwells and stops as they are written`, async () => {
    for (let seed = 0; seed < 100; seed++) {
      const random = seededRandom(seed);
      const randomStep = () => pick(random, random() < 0.4 ? DWELLS_S : Object.keys(events));
      const rests = Array.from({ length: 4 }, () => Array.from({ length: Math.floor(9 * random()) }, randomStep));
      const lines = rests.flatMap((steps, place) => [
        ...steps.map((step) => (typeof step === "number" ? dwell(step) : events[step])),
        feedTo(place + 1),
      ]);
      // The last waypoint is left out, since the program's end switches things off there.
      const waypoints = (await waypointsOf([start, ...lines].join("\n"), { format })).slice(0, -1);
      assert.deepEqual(waypoints.map(stepsOf), rests.map(withDwellsJoined), `seed ${seed}`);
    }
  });
}

test("a table's random rows each switch the process and then dwell, and the end switches it off", async () => {
  for (let seed = 0; seed < 100; seed++) {
    const random = seededRandom(seed);
    const rows = Array.from({ length: 6 }, () => [pick(random, [0, 0, 50, 80]), pick(random, DWELLS_S)]);
    const text = ["x,y,z,qx,qy,qz,qw,process,dwell", ...rows.map((row) => `0,0,0,1,0,0,0,${row}`)].join("\n");
    const written = rows.flatMap(([level, dwellS], row) =>
      level === (rows[row - 1]?.[0] ?? 0) ? [dwellS] : [level ? "process_on" : "process_off", dwellS],
    );
    if (rows.at(-1)[0]) written.push("process_off");
    const read = (await waypointsOf(text)).flatMap(stepsOf);
    assert.deepEqual(withDwellsJoined(read), withDwellsJoined(written), `seed ${seed}`);
  }
});

test("a tool change that NX both implies and writes happens once, where it is written", async () => {
  const operations = "UNITS/MM\nTOOL PATH/A,TOOL,MILL\nGOTO/0,0,0\nTOOL PATH/B,TOOL,DRILL";
  const [first] = await waypointsOf(`${operations}\nSPINDL/OFF\nDELAY/5\nLOAD/TOOL,2\nDELAY/1\nGOTO/1,0,0`);
  assert.deepEqual(stepsOf(first), ["M5", 5, "M6!", 1]);
  assert.equal(first.events[1].value, 2);
});

test("a first tool without a number does not take the place of a change after the first move", async () => {
  const [first] = await waypointsOf("UNITS/MM\nAUXFUN/6\nGOTO/0,0,0\nLOAD/TOOL,2\nGOTO/1,0,0");
  assert.deepEqual(stepsOf(first), ["M6", "M6!"]);
});

test("a warning says when events move away from a place that is only assumed", async () => {
  const warningsOf = async (rest) => (await readPath(`G21 G0 X0 Y0\n${rest}\nG0 X5 Z9\nG1 Z0`)).warnings.join();
  assert.match(await warningsOf("M3\nG4 P1\nM5"), /^Line 5: .*the dwell and the M5 before it happen at its end/);
  assert.equal(await warningsOf("M3\nG4 P1"), "");
});
