import assert from "node:assert/strict";
import { test } from "node:test";
import { readPath } from "#dist/path/readPath.js";
import { assertNear, assertRefused, waypointsOf } from "../support.js";
import { eventsOf, movesOf } from "./support.js";

const START = "G21 G0 X0 Y0 Z0\n";
const PRINT = "G21\nG1 X1 Y1 Z0.3 F900\nG1 Y21 E0.8\n";
const PRINTED = ["start 1,1,0.3", "feed 1,21,0.3"];

test("a safety line may cancel cycles beside a move, which stays in force", async () => {
  const program = "G90 G80 G49 G40.1 G0 G53 G21\nX1 Y1 Z4\nG80\nZ2";
  assert.deepEqual(await movesOf(program), ["start 1,1,4", "rapid 1,1,2"]);
});

test("a printer's M codes keep their arguments to themselves", async () => {
  const lines = ["M18 X Z E", "M203 X90 Y90 E20", "M207 S2 F60", 'M862.3 P "G1 X9"', "M115 U4.2.1", "M117 G0 Z5 (1"];
  for (const line of [...lines, "M1002 set_state : 3", "EXCLUDE_OBJECT_START NAME=G1_X9", "M73 P5 R20"]) {
    const program = `${PRINT}${line}\nY22`;
    assert.deepEqual(await movesOf(program), [...PRINTED, "feed 1,22,0.3"], line);
    assertNear([(await waypointsOf(program))[2].speedMps], [0.015], 1e-12, line);
  }
  assert.equal((await movesOf(`${START}M84 X Y`)).length, 1);
});

test("one refusal names every code and macro to pass over, and that is enough", async () => {
  const program = `start_print HEAT=200\nG28 X Y W\nG029 L1\nM290 Z0.1\n${PRINT}END_PRINT`;
  await assertRefused(program, /Line 1: START_PRINT is a macro.*--ignore-codes START_PRINT,G29,M290,END_PRINT\.$/);
  const options = { ignoreCodes: ["start_print", "G28", "G29", "M290", "END_PRINT"] };
  assert.deepEqual(await movesOf(program, options), PRINTED);
  const { warnings } = await readPath(program, options);
  for (const code of options.ignoreCodes) assert.match(warnings.join(), new RegExp(code, "i"));
});

test("a code that the reader knows can be passed over too", async () => {
  const program = `${START}G1 X1 M3 S4 M8\nM01\nG4 P9\nG81 X5 Z-9 R1\nX6\nG80\nG1 X2`;
  const options = { ignoreCodes: ["M8", "M1", "G04", "G81"] };
  assert.deepEqual(await movesOf(program, options), ["start 0,0,0", "feed 1,0,0", "feed 2,0,0"]);
  assert.deepEqual(await eventsOf(program, options), ["M3=4", "", "M5"]);
});

test("the axis words of a code that is passed over are no move", async () => {
  for (const line of ["G50 X9 Z9", "G68 X9 Y9 R30", "M206 X9", "G92 X9"]) {
    const options = { ignoreCodes: [line.split(" ")[0]] };
    assert.deepEqual(await movesOf(`${START}${line}\nG1 X1`, options), ["start 0,0,0", "feed 1,0,0"], line);
  }
});

test("codes in comments do nothing, and a misspelt code is refused", async () => {
  assert.deepEqual(await movesOf(`${START}(G20 (or M30) G28) G1 X1 ; G91 E5`), ["start 0,0,0", "feed 1,0,0"]);
  for (const line of ["G-1 X1", "G2 0", "M.5"]) await assertRefused(START + line, /no code/);
});

test("jumps and loops are not offered for passing over", async () => {
  for (const line of ["GOTO10", "IF [#1 GT 2] GOTO 5", "END1"]) await assertRefused(START + line, /jump or a loop/);
});

test("a dwell is read in each control's spelling, and is no feed", async () => {
  for (const dwell of ["F3", "P3", "X3.", "U3", "S3"]) {
    const [, rest, next] = await waypointsOf(`${START}G1 X5 F120\nG4 ${dwell}\nX9`);
    assert.deepEqual([rest.dwellS, next.speedMps], [3, 0.002], dwell);
  }
  assert.equal((await waypointsOf(`${PRINT}G4 P20`))[1].dwellS, 0.02);
  assert.equal((await waypointsOf(`G4 P2\n${START}`))[0].dwellS, 2);
  await assertRefused(`${START}G4 X2000`, /--time-unit/);
  await assertRefused(`${START}G4 H2`, /not from H/);
  await assertRefused(`${START}G4 P1 Y2`, /dwell and a move/);
});

test("G70 and G71 are units, unless their words make them cycles", async () => {
  assert.deepEqual(await movesOf("G70 G0 X1 Y0 Z0\nG71\nG1 X1"), ["start 25.4,0,0", "feed 1,0,0"]);
  for (const line of ["G71 U2 R1", "G70 P10 Q20", "G70 I5 J0 L6"]) await assertRefused(START + line, /a cycle here/);
});

test("a print without a unit is in millimetres, with a warning", async () => {
  const program = PRINT.replace("G21\n", "");
  assert.deepEqual(await movesOf(program), PRINTED);
  assert.match((await readPath(program)).warnings.join(), /taken to be mm/);
});

test("a drilling cycle pecks, repeats and returns as G98 or G99 says", async () => {
  const holes = async (lines) => (await movesOf(`G21 G0 X0 Y0 Z9 F50\n${lines}`)).slice(1).join("; ");
  assert.equal(
    await holes("G99 G83 X4 Z-2 R1 Q2\nG80 Z9"),
    "rapid 4,0,9; rapid 4,0,1; feed 4,0,-1; rapid 4,0,1; rapid 4,0,-0.746; feed 4,0,-2; rapid 4,0,1; rapid 4,0,9",
  );
  assert.equal(
    await holes("G91 G98 G81 Y3 Z-4 R-7 L2"),
    "rapid 0,3,9; rapid 0,3,2; feed 0,3,-2; rapid 0,3,9; rapid 0,6,9; rapid 0,6,2; feed 0,6,-2; rapid 0,6,9",
  );
  assert.equal(
    await holes("G99 G85 Z0 R1\nG98 X2"),
    "rapid 0,0,1; feed 0,0,0; feed 0,0,1; rapid 0,0,9; rapid 2,0,9; rapid 2,0,1; feed 2,0,0; feed 2,0,1; rapid 2,0,9",
  );
});

test("a cycle that lacks a word, or would never end, is refused", async () => {
  await assertRefused(`${START}G81 Z-1`, /needs R/);
  await assertRefused(`${START}G83 Z-1 R1`, /needs Q/);
  await assertRefused(`${START}G83 Z-1 R1 Q0`, /above 0/);
  await assertRefused(`${START}G81 Z2 R1`, /above its top/);
  await assertRefused(`${START}G73 Z-9 R1 Q0.00000000000000000001`, /waypoints/, {}, "TOO_LARGE");
  await assertRefused(`${START}G81 Z-1 R1 L99999999`, /waypoints/, {}, "TOO_LARGE");
});
