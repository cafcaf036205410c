// Path files that other people's programs wrote.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { fromRollPitchYaw, rotate } from "#dist/base/pose.js";
import { needsShared, shared } from "../support/shared.js";
import { assertNear, assertRefused, assertSamePoses, waypointsOf } from "./support.js";

const bytes = (name) => readFileSync(shared("outside", name));
const numberRows = (name, skipped) =>
  String(bytes(name))
    .trim()
    .split("\n")
    .slice(skipped)
    .map((line) => line.split(",").map(Number));

test("CppFlow's paths are read with the scalar first", needsShared, async () => {
  const names = readdirSync(shared("outside/cppflow/paths")).map((name) => `cppflow/paths/${name}`);
  assert.equal(names.length, 9);
  for (const name of names) {
    const unnamed = bytes(name)[0] === ",".charCodeAt(0);
    if (unnamed) await assertRefused(bytes(name), /--columns/);
    const options = unnamed ? { columns: "time,x,y,z,qw,qx,qy,qz".split(",") } : {};
    const expected = numberRows(name, 1).map(([timeS, x, y, z, w, ...turn]) => ({
      timeS,
      positionM: [x, y, z],
      orientation: [...turn, w],
    }));
    assertSamePoses(await waypointsOf(bytes(name), options), expected, 1e-9, name);
  }
});

test("Tesseract's puzzle piece is read as millimetres and normals", needsShared, async () => {
  const name = "tesseract/support/urdf/puzzle_bent.csv";
  const waypoints = await waypointsOf(bytes(name), { columns: [..."-xyzijk"], lengthUnit: "mm", normals: "along" });
  assert.equal(waypoints.length, 437);
  numberRows(name, 2).forEach(([, x, y, z, ...normal], row) => {
    assertNear(waypoints[row].positionM, [x / 1000, y / 1000, z / 1000]);
    assertNear(rotate(waypoints[row].orientation, [0, 0, Math.hypot(...normal)]), normal, 1e-9);
  });
});

test("the Comau programs are read in metres and radians, and joint moves are refused", needsShared, async () => {
  const options = { lengthUnit: "m", angleUnit: "rad" };
  const program = (name) => bytes(`pybullet_industrial/g_codes/g_code_${name}.txt`);
  for (const [name, count] of Object.entries({ logger_robot_view: 180, logger_input: 4 })) {
    const last = {};
    const expected = String(program(name))
      .match(/^G1.*/gm)
      .map((line) => {
        for (const word of line.split(" ")) last[word[0]] = Number(word.slice(1));
        return { positionM: [last.X, last.Y, last.Z], orientation: fromRollPitchYaw(last.A, last.B, last.C) };
      });
    assert.equal(expected.length, count);
    assertSamePoses(await waypointsOf(program(name), options), expected, 1e-9, name);
    await assertRefused(program(name), /--angle-unit/, { lengthUnit: "m" });
  }
  await assertRefused(program("logger_joint_positions"), /Line 2: It moves joints/, options);
  await assertRefused(program("processor_example"), /Line 6: It moves joints/, options);
  await assertRefused(program("processor_example"), /Line 6: It moves joints/);
});

const MM = { lengthUnit: "mm" };
const R20_SWEEP = 2 * Math.asin(Math.hypot(10, 20) / 40);

/** Each program's options, where it ends and how far it feeds, in millimetres, worked out from its text. */
const PROGRAMS = {
  "arc-r.nc": [{ ...MM, straightArcs: true }, [10, 0, 0], 2 * (20 + 20 * R20_SWEEP)],
  "arc-yz-plane.nc": [MM, [0, 20, 0], 40 * Math.PI + 20 * Math.SQRT2],
  "arc-zx-plane.nc": [MM, [20, 0, 0], 40 * Math.PI + 20 * Math.SQRT2],
  "circle.nc": [MM, [0, 0, 5], 10 * Math.PI + 1],
  "g92offset.nc": [MM, [0, 0, 0], 0],
  "one-inch-circle.nc": [{}, [0, 0, 6.35], 25.4 * (Math.PI + 0.2)],
  "helical-thread-milling.nc": [
    { lengthUnit: "in", ignoreCodes: ["G42"] },
    [0.0244, 0.0974, -0.4743].map((inches) => 25.4 * inches),
    65.18,
  ],
  "t2laser.nc": [{}, [5.2 - 42.2, 0.9 - 49.95, 0]],
};

test("every three-axis program ends where it should, after the right length of cut", needsShared, async () => {
  const names = readdirSync(shared("outside/gcode-toolpath")).filter((name) => name.endsWith(".nc"));
  assert.deepEqual(names.sort(), Object.keys(PROGRAMS).sort());
  for (const [name, [options, end, cutMm]] of Object.entries(PROGRAMS)) {
    const waypoints = await waypointsOf(bytes(`gcode-toolpath/${name}`), options);
    const points = waypoints.map(({ positionM }) => positionM.map((part) => 1000 * part));
    const step = (row) => Math.hypot(...points[row].map((part, axis) => part - points[row - 1][axis]));
    const length = waypoints.reduce((sum, { travel }, row) => sum + (row === 0 || travel ? 0 : step(row)), 0);
    assertNear(points.at(-1), end, 1e-9, name);
    if (cutMm !== undefined) assertNear([length], [cutMm], 0.05, name);
  }
});

test("G92 offsets give the absolute positions that the program's comments state", needsShared, async () => {
  const waypoints = await waypointsOf(bytes("gcode-toolpath/g92offset.nc"), { lengthUnit: "m" });
  assertNear(
    waypoints.flatMap(({ positionM }) => positionM),
    [1, 2, 3, 2, 4, 6, 0, 0, 0, 0, 0, -1, 0, 0, 0],
  );
});
