import assert from "node:assert/strict";
import { test } from "node:test";
import { readPath } from "#dist/path/readPath.js";
import { waypointsOf } from "../support.js";
import { eventsOf, movesOf } from "./support.js";

const CUT = "G21 G0 X0 Y0 Z8\nG1 Z-30 F200\n";
const afterCut = async (lines, options) => (await movesOf(CUT + lines, options)).slice(2);

test("the rapids out of one pocket and into the next are followed", async () => {
  assert.deepEqual(await movesOf(`${CUT}G0 Z8\nX70\nZ-29\nG1 Z-31\nG0 Z8`), [
    ...["start 0,0,8", "feed 0,0,-30", "rapid 0,0,8", "rapid 70,0,8"],
    ...["rapid 70,0,-29", "feed 70,0,-31", "rapid 70,0,8"],
  ]);
});

test("the short steps between a print's lines are rapids", async () => {
  assert.deepEqual(await movesOf("G21 G0 X0 Y0 Z0.3\nG1 Y9 F900\nG0 X0.5\nG1 Y0"), [
    ...["start 0,0,0.3", "feed 0,9,0.3", "rapid 0.5,9,0.3", "feed 0.5,0,0.3"],
  ]);
});

test("rapids are free until every axis that the program uses has been given", async () => {
  assert.deepEqual(await movesOf("G21 G0 X5 Y5\nX6\nZ9\nZ1\nG1 Z0"), [
    ...["start 5,5,0", "free 6,5,0", "free 6,5,9", "rapid 6,5,1", "feed 6,5,0"],
  ]);
  assert.deepEqual(await movesOf("G21 G0 X5 Y5\nX6"), ["start 5,5,0", "rapid 6,5,0"]);
  assert.deepEqual((await movesOf("G21 G91 G0 Z5\nG90 X1 Y1\nX2")).at(-1), "free 2,1,5");
});

test("ignored homing lifts the tool, and rapids are free until the homed axes are given again", async () => {
  for (const [line, code] of [
    ["G91 G28 Z0\nG90", "G28"],
    ["G30 Z0", "G30"],
    ["G53 G0 Z0", "G53"],
    ["G28", "G28"],
    ["$H", "$h"],
  ]) {
    const expected = ["rapid 0,0,8", "free 40,1,8", "free 40,1,3", "rapid 40,1,1"];
    assert.deepEqual(await afterCut(`${line}\nG0 X40 Y1\nZ3\nZ1`, { ignoreCodes: [code] }), expected, line);
  }
  assert.deepEqual(await afterCut("G28 X\nG0 Z5\nX1\nY1", { ignoreCodes: ["G28"] }), [
    ...["free 0,0,5", "free 1,0,5", "rapid 1,1,5"],
  ]);
});

test("a feed after homing does not cross at the depth of the cut, and is warned of", async () => {
  const [lines, options] = ["G28 Z0\nG1 X40\nZ-1", { ignoreCodes: ["G28"] }];
  assert.deepEqual(await afterCut(lines, options), ["rapid 0,0,8", "feed 40,0,8", "feed 40,0,-1"]);
  assert.match((await readPath(CUT + lines, options)).warnings.join(), /Line 4: .* last Z, which G28 may have changed/);
});

test("after a macro or an unknown code, rapids are free and feeds are kept", async () => {
  for (const code of ["PARK", "G29"]) {
    const expected = ["free 4,4,-30", "feed 5,4,-30", "rapid 6,4,-30"];
    assert.deepEqual(await afterCut(`${code} T1\nG0 X4 Y4\nG1 X5\nG0 X6`, { ignoreCodes: [code] }), expected);
  }
});

test("an offset taken after probing is warned of", async () => {
  const { warnings } = await readPath(`${CUT}G38.2 Z-40\nG92 Z0\nG0 Z1`, { ignoreCodes: ["G38.2"] });
  assert.match(warnings.join(), /Line 4: The offset .* G38.2/);
});

test("a tool is not changed down in the cut", async () => {
  const program = `${CUT}T2 M6\nG0 X40\nZ2`;
  assert.deepEqual((await movesOf(program)).slice(2), ["rapid 0,0,8", "free 40,0,8", "free 40,0,2"]);
  assert.equal((await eventsOf(program))[2], "M6=2!");
});

test("the tool does not dwell at a place that is only assumed", async () => {
  const program = "G21 M3 S50\nG4 P2\nM8\nG0 X5 Y5\nZ9\nG1 Z0 F100";
  assert.deepEqual(await eventsOf(program), ["M3=50", "M8@2", "M9 M5"]);
  assert.deepEqual(
    (await waypointsOf(program)).map(({ dwellS }) => dwellS),
    [undefined, 2, undefined],
  );
});
