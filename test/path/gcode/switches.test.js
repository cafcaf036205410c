import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { readPath } from "#dist/path/readPath.js";
import { between } from "../../support/chains.js";
import { assertNear, pick, waypointsOf } from "../support.js";
import { eventsOf } from "./support.js";

const START = "G21 G0 X0 Y0 Z0 F600\n";

test("a line switches before its dwell and move, and stops after them", async () => {
  assert.deepEqual(await eventsOf(`${START}M0 G1 X1 G4 P2 M8 M3 S90\nG4 P1\nM9\nX2 M5`), [
    ...["M3=90 M8", "M0! M9@1 M5@1", ""],
  ]);
});

test("a new speed is announced only while the spindle runs", async () => {
  assert.deepEqual(await eventsOf(`${START}G1 X1 S10\nM4 X2\nX3 S10\nX4 S20\nG4 S3\nM5 S30`), [
    ...["", "M4=10", "", "M4=20", "M5@3"],
  ]);
});

test("an event names what switches it off, and the end switches off what is on", async () => {
  for (const end of ["", "M2", "M30"]) {
    const [first, last] = await waypointsOf(`M3 S5\nM7\nM8\n${START}G1 X1 ${end}`);
    assert.deepEqual(first.events, [
      { name: "M3", value: 5, offBy: "M5" },
      { name: "M7", offBy: "M9" },
      { name: "M8", offBy: "M9" },
    ]);
    assert.deepEqual(last.events, [{ name: "M9" }, { name: "M5" }]);
  }
});

test("a flat program that keeps M3 on along a rapid is warned of, as it may be a laser's", async () => {
  const warningsFor = async (line) => (await readPath(`G21 G0 X0 Y0\nM3 S255 G1 X1\n${line}`)).warnings.join();
  assert.match(await warningsFor("G0 X5"), /Line 3: .*laser/);
  for (const line of ["G0 X5 S0", "M5 G0 X5"]) assert.equal(await warningsFor(line), "");
});

test("each output is switched off by itself, whichever pair of codes it used", async () => {
  assert.deepEqual(await eventsOf(`${START}M62 P1\nM64 P2\nM62 P3\nM65 P1\nM67 E0 Q4.5\nG1 X1`), [
    ...["M62=1 M64=2 M62=3 M63=1 M65=1 M67=4.5", "M63=3 M65=2"],
  ]);
});

test("the first tool is told of, and a change waits with the spindle stopped", async () => {
  const program = `T1 M6\n${START}M3 S7 T4\nG1 X1\nM6\nX2`;
  assert.deepEqual(await eventsOf(program), ["M6=1 M3=7", "M5 M6=4!", ""]);
  const [first, change] = (await readPath(program)).warnings;
  assert.match(first, /Line 1: .*starts with tool 1/);
  assert.match(change, /Line 5: .*waits here for tool 4\.$/);
});

test("a printer's T changes the tool, but not among a heater's arguments", async () => {
  const program = `${START}T0\nM104 T1 S210\nM106 S128\nG1 X10 E1\nT1\nX20\nM600 X5 Y5\nM0 Press to go on`;
  assert.deepEqual(await eventsOf(program), [
    "M6=0 M104=210 M106=128 extrude=0.1",
    "extrude_off M6=1!",
    "M600! M0! M107",
  ]);
});

test("the extruder's flow is announced when it changes, in every way of counting E", async () => {
  const expected = ["extrude=0.05", "", "extrude=0.1", "extrude_off filament=-0.002", "filament=0.002 extrude=0.1"];
  const programs = [
    "G1 X10 E0.5\nX20 E1.001\nG92 E0\nX30 E1\nE-1\nG0 X40\nG1 E1\nX50 E2",
    "M83\nG1 X10 E0.5\nX20 E0.501\nX30 E1\nE-2\nG0 X40\nG1 E2\nX50 E1",
    "G91\nG1 X10 E0.5\nX10 E0.501\nX10 E1\nE-2\nG0 X10\nG1 E2\nG0 X10 E1",
  ];
  for (const program of programs) assert.deepEqual(await eventsOf(START + program), [...expected, "extrude_off"]);
});

test("the extruder is off wherever the tool stands, and the firmware's retraction is an event", async () => {
  assert.deepEqual(await eventsOf(`${START}G1 X10 E1\nG4 P500\nX20 E2\nM0\nX30 E3\nG10\nG11`), [
    ...["extrude=0.1", "extrude_off extrude=0.1@0.5", "extrude_off M0! extrude=0.1", "extrude_off G10 G11"],
  ]);
});

test("the events feed the filament that the program does, within 2% (seeds 1 to 20)", async () => {
  for (let seed = 1; seed <= 20; seed++) {
    const random = seededRandom(seed);
    let [program, askedMm, ratio] = [`${START}M83\n`, 0, 0.04];
    for (let move = 0; move < 200; move++) {
      const lengthMm = pick(random, [0.02, 0.3, 8]);
      ratio *= between(random, 0.97, 1.04);
      const filamentMm = pick(random, [1, 1, 1, 1, 0]) * Number((ratio * lengthMm).toFixed(5));
      program += `G91 G1 X${lengthMm} E${filamentMm}\n`;
      askedMm += filamentMm;
    }
    let [flow, fedMm, x] = [0, 0, 0];
    for (const { positionM, events = [] } of await waypointsOf(program)) {
      fedMm += 1000 * flow * (positionM[0] - x);
      x = positionM[0];
      for (const { value = 0 } of events) flow = value;
    }
    assertNear([fedMm], [askedMm], 0.02 * askedMm, `seed ${seed}`);
  }
});
