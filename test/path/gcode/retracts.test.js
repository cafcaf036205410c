import assert from "node:assert/strict";
import { test } from "node:test";
import { IDENTITY } from "#dist/base/pose.js";
import { readPath } from "#dist/path/readPath.js";
import { Work } from "#dist/program/work.js";
import { assertRefused } from "../support.js";
import { eventsOf, movesOf } from "./support.js";

/** It ends deep in a cut. Its clearance height is 15. */
const CUT = "G21 G0 X5 Y5 Z15\nZ2\nG1 Z-30 F200\n";
const UP = "rapid 5,5,15";
const afterCut = async (lines, options) => (await movesOf(CUT + lines, options)).slice(3);

const PRINT = "M104 S200\nG28 W\nG1 X10 Y10 Z0.2 F600\nG1 X20 E1\n";

test("each retract goes straight up, and the tool stays there until Z is given", async () => {
  for (const line of [
    "G91 G28 Z0",
    "G28 G91 Z0.",
    "G0G91G28Z0",
    "G28",
    "G28 Z",
    "G30",
    "G30 P2",
    "G53 G0 Z0",
    "G53 Z-9",
  ]) {
    const program = `${line}\nG90 G0 X40 Y1\nG43 Z3 H2\nZ1`;
    assert.deepEqual(await afterCut(program), [UP, "free 40,1,15", "free 40,1,3", "rapid 40,1,1"], line);
    assert.match((await readPath(CUT + program)).warnings.join(), /^Line 4: G(28|30|53) .*clearance height[^:]*$/);
  }
});

test("a retract of X and Y rises too, and a later feed without Z stays up, with a warning", async () => {
  for (const line of ["G91 G28 X0 Y0", "G53 G0 X-300 Y0", "G28"]) {
    const program = `${line}\nG90 G0 X40 Y1\nG1 X50\nG0 Y9`;
    assert.deepEqual(await afterCut(program), [UP, "free 40,1,15", "feed 50,1,15", "rapid 50,9,15"], line);
    assert.match((await readPath(CUT + program)).warnings.join(), /Line 6: No Z is given since G\d+/);
  }
});

test("the intermediate point is passed after the rise, and is never a way down", async () => {
  assert.deepEqual(await afterCut("G28 X0 Y0"), [UP, "rapid 0,0,15"]);
  assert.deepEqual(await afterCut("G28 X9 Z-50"), [UP, "rapid 9,5,15"]);
  assert.deepEqual(await afterCut("G30 Y9 Z40"), [UP, "rapid 5,5,40", "rapid 5,9,40"]);
  assert.deepEqual(await afterCut("G91 G28 X2 Z50"), [UP, "rapid 5,5,20", "rapid 7,5,20"]);
  assert.deepEqual(await afterCut("G91 G28 Z0\nG28 X0 Y0\nG28 Z50"), [UP]);
});

test("the height is the planner's clearance height, even if only a later move shows it", async () => {
  for (const [rest, heightMm] of [
    ["G0 X9 Y9 Z60\nZ2\nG1 Z-1\nG0 Z200", 60],
    ["G0 X9 Y9 Z30\nG1 Z-1", 35],
  ]) {
    const program = `${CUT}G28\n${rest}`;
    assert.equal((await movesOf(program))[3], `rapid 5,5,${heightMm}`);
    const { stock } = new Work((await readPath(program)).path, IDENTITY, { retractDirection: [0, 0, -1] });
    assert.ok(Math.abs(stock.top.leastM - heightMm / 1000) < 1e-9);
  }
});

test("a program that begins with a retract begins at the clearance height, and does not wait", async () => {
  for (const head of ["G28 G91 Z0.\nG90 G21\nT1 M6", "G21 G53 G0 Z0\nT1 M6"]) {
    const program = `${head}\nG49 H0\nG0 X5 Y6\nG43 Z15 H1\nZ2\nG1 Z-1 F100`;
    assert.deepEqual(await movesOf(program), ["start 5,6,15", "free 5,6,15", "rapid 5,6,2", "feed 5,6,-1"], head);
    assert.equal((await eventsOf(program))[0], "M6=1");
  }
});

test("a tool change has the number that was last selected", async () => {
  const program = "T7\nG0 Z2\nM6\nT8\nG0 X40\nG98 G81 Z-3 R2\nG80 M06";
  assert.deepEqual((await eventsOf(CUT + program)).filter(Boolean), ["M6=7!", "M6=8!"]);
});

test("after a retract of X and Y, relative moves and offsets count from the program's own Z", async () => {
  assert.deepEqual(await afterCut("G53 G0 X0 Y0\nG91 G0 Z32\nX1"), [UP, "free 5,5,2", "free 6,5,2"]);
  assert.deepEqual(await afterCut("G53 G0 X0 Y0\nG91 G1 Z-1"), [UP, "free 5,5,-30", "feed 5,5,-31"]);
  assert.equal((await afterCut("G0 Z2\nG53 G0 X0 Y0\nG91 G81 R-1 Z-4")).at(-2), "feed 5,5,-3");
  assert.equal((await afterCut("G0 Z2\nG53 G0 X0 Y0\nG92 Z0\nG1 Z-1")).at(-1), "feed 5,5,1");
});

test("after a retract of Z, a relative move may go up but not down", async () => {
  assert.deepEqual(await afterCut("G91 G28 Z0\nG0 Z5"), [UP, "free 5,5,20"]);
  for (const line of ["G0 Z-50", "G81 R-50 Z-5"]) {
    await assertRefused(`${CUT}G91 G28 Z0\n${line}`, /Line 5: Under G91.*Give a Z under G90/);
  }
});

test("a tilted tool leaves by free travel, and a program without Z does not rise", async () => {
  assert.deepEqual((await movesOf("G21 G0 X5 Y5 Z15 A30\nZ2\nG1 Z-3\nG28")).at(-1), "free 5,5,15");
  assert.deepEqual(await movesOf("G21 G28\nG0 X1 Y1\nG1 X2\nG53 G0 Z0\nT2 M6\nG1 X3"), [
    ...["start 1,1,0", "feed 2,1,0", "feed 3,1,0"],
  ]);
});

test("a printer's G28 has no intermediate point, and the print goes on in its layer", async () => {
  const start = ["start 10,10,0.2", "feed 20,10,0.2", "rapid 20,10,5.2"];
  assert.deepEqual(await movesOf(`${PRINT}G28 X0 Y0\nM84`), start);
  assert.deepEqual(await movesOf(`${PRINT}G28 X\nG0 X30\nG1 Y20 E2`), [
    ...[...start, "free 30,10,5.2", "free 30,10,0.2", "feed 30,20,0.2"],
  ]);
  assert.match((await eventsOf(`${PRINT}G28`))[1], /extrude_off/);
});

test("a feed in machine coordinates, a printer's probing and a lathe's G28 are refused", async () => {
  await assertRefused(`${CUT}G53 X10`, /Line 4: G53 under G1 is a feed.*--ignore-codes G53/);
  await assertRefused(`${PRINT}G30 X5 Y5`, /--ignore-codes G30/);
  await assertRefused(`${CUT}G28 U0 W0`, /--ignore-codes G28/);
});

test("in APT, a change without a number takes the selected tool", async () => {
  const program =
    "UNITS/MM\nGOTO/0,0,0\nSELECT/TOOL,4\nAUXFUN/6\nGOTO/1,0,0\nSELCTL/5\nAUXFUN/6\nLOADTL/5\nGOTO/2,0,0\nAUXFUN/6";
  assert.deepEqual(await eventsOf(program), ["M6=4!", "M6=5!", "M6!"]);
});
