// Each seam keeps the axis tolerances that its waypoints give, and no wider ones.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runCheck } from "#dist/entry/runCheck.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { readPath } from "#dist/path/readPath.js";
import { gantry } from "./support.js";

// The gantry's spindle turns by 1 rad each way, and its slides reach to 1 m.
const ROBOT = gantry(1);
const NONE = [null, null, null, null, null, null];
const roll = (widthRad) => NONE.with(5, widthRad);

/** A straight seam along which the tool's roll goes from one angle to another. */
function seam(x, [fromRad, toRad], axisTolerance, y = 0) {
  return [0, 0.5, 1].map((share) => {
    const angle = fromRad + share * (toRad - fromRad);
    const orientation = [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)];
    return { positionM: [x + 0.1 * share, y, 0], orientation, travel: share === 0 && x > 0, axisTolerance };
  });
}

const requestOf = (seams, options) => ({
  robot: ROBOT,
  path: { waypoints: seams.flat() },
  options: { maxAcceleration: 20, ...options },
});
const planned = (request) => runPlanner(request, { onFailure: ({ kind }) => assert.notEqual(kind, "final-check") });
const rollsOf = ({ waypointPositions }) => waypointPositions.map((posture) => posture[3]);

/** The spindle cannot hold these rolls without a tolerance. */
const PAST_LIMIT = [1.1, 1.2];

test("a narrow seam keeps its tolerance while its neighbour uses a wide one, with any method and either as the option", async () => {
  for (const method of ["auto", "iklink", "greedy"]) {
    for (const [narrow, wide, options] of [
      [roll(0), undefined, { axisTolerance: [0, 0, 0, 0, 0, 0.5] }],
      [undefined, roll(0.5), {}],
    ]) {
      const seams = [seam(0, PAST_LIMIT, wide), seam(0.2, [-0.3, 0.3], narrow), seam(0.4, PAST_LIMIT, wide)];
      const request = requestOf(seams, { ...options, method });
      const plan = await planned(request);
      rollsOf(plan.segments[1]).forEach((angle, row) => assert.ok(Math.abs(angle - 0.3 * (row - 1)) <= 0.01, method));
      assert.ok(plan.summary.axisErrors[5] >= 0.2 && plan.summary.pathErrorRad <= 0.01);
      assert.doesNotMatch(plan.warnings.join(), /tolerances/);
      assert.deepEqual((await runCheck(plan, request)).faults, []);
    }
  }
});

test("the diagnosis names only the seam that its own tolerance puts out of reach, and skipping leaves out only that", async () => {
  const seams = [seam(0, PAST_LIMIT, roll(0.5)), seam(0.2, PAST_LIMIT, roll(0.05)), seam(0.4, PAST_LIMIT, roll(0.5))];
  const spansOf = (stretches) => stretches.map(({ firstWaypoint, lastWaypoint }) => [firstWaypoint, lastWaypoint]);
  await assert.rejects(planned(requestOf(seams)), ({ stretches }) => {
    assert.deepEqual(spansOf(stretches), [[3, 5]]);
    return true;
  });
  assert.deepEqual(spansOf((await planned(requestOf(seams, { skipUnreachable: true }))).skipped), [[3, 5]]);
});

test("the check faults a plan that is outside one seam's tolerance, and sees that the path has changed", async () => {
  const withSecond = (own) =>
    requestOf([seam(0, PAST_LIMIT), seam(0.2, PAST_LIMIT, own)], { axisTolerance: [0, 0, 0, 0, 0, 0.5] });
  const plan = await planned(withSecond(NONE.with(0, 0)));
  const { faults, changedInputs } = await runCheck(plan, withSecond([0, 0, 0, 0, 0, 0]));
  assert.deepEqual(
    faults.map(({ kind, place }) => [kind, place.waypoint]),
    [["path", 3]],
  );
  assert.deepEqual(changedInputs, ["path"]);
});

test("a seam may run backwards, and a place is found by each seam's own tolerance", async () => {
  const seams = [seam(0, [0, 0], NONE.with(1, 0.2), 1.2), seam(0.2, [0, 0], undefined, 1.02)];
  const { placement } = await planned(requestOf(seams, { findPlace: [0, 0.1, 0, 0], allowReverse: true }));
  assert.ok(placement[1] <= -0.019, `${placement}`);
});

test("where the values differ without free travel, the narrowest holds and a warning names the place", async () => {
  const mixed = (rolls) => seam(0, rolls, roll(0.5)).with(2, seam(0, rolls, roll(0.05))[2]);
  await assert.rejects(planned(requestOf([mixed([1.2, 0.9])])), { code: "UNREACHABLE" });
  const { warnings } = await planned(requestOf([mixed([0, 0])]));
  assert.match(warnings.join(), /tolerances change at waypoint 2.*narrowest/);
});

test("a tolerance about z draws a warning where the roll is free", async () => {
  const { warnings } = await planned(requestOf([seam(0, [0, 0], roll(0))], { freeRoll: true }));
  assert.match(warnings.join(), /about z have no effect, the first at waypoint 0/);
});

test("a waypoint's tolerances that cannot be meant are refused", async () => {
  for (const bad of [[0, 0], roll(-1), roll(NaN), roll("1"), 0.1, null]) {
    await assert.rejects(planned(requestOf([seam(0, [0, 0], bad)])), { code: "INVALID_PATH", message: /^Waypoint 0/ });
  }
});

const table = (columns, rows, options, poses = "x,y,z") =>
  readPath([`${poses},qx,qy,qz,qw,${columns}`, ...rows.map((row) => `0.1,0,0,0,0,0,1,${row}`)].join("\n"), options);

test("a table's tolerance columns are read in their units, and an empty cell is left to the option", async () => {
  const { path, notes, warnings } = await table("Tolerance Y [mm],tol_rx_deg", ["2,90", ",0", ","]);
  assert.deepEqual(
    path.waypoints.map(({ axisTolerance }) => axisTolerance),
    [[null, 0.002, null, Math.PI / 2, null, null], NONE.with(3, 0), undefined],
  );
  assert.match(notes.join(), /8 = tolerance_y \[mm\], 9 = tolerance_rx \[deg\]/);
  assert.deepEqual(warnings, []);
  const given = await table("tolerance_z", ["5"], { lengthUnit: "mm" });
  assert.deepEqual(given.path.waypoints[0].axisTolerance, NONE.with(2, 0.005));
});

test("a tolerance column with a bad entry or a doubtful unit is refused", async () => {
  await assert.rejects(table("tolerance_x", ["0", "-1"]), /Line 3.*0 or more/);
  await assert.rejects(table("tolerance_x", ["tight", "loose"]), /Line 2.*0 or more/);
  await assert.rejects(table("tolerance_rx", ["10"]), /may be degrees/);
  await assert.rejects(table("tolerance_rx [mm]", ["1"]), /units of angle/);
  await assert.rejects(table("tolerance_x", ["1"], {}, "x_mm,y_mm,z_mm"), /neighbour is in mm/);
});

test("a wide position tolerance needs a unit", async () => {
  await assert.rejects(table("tolerance_x", ["0.1", "2"]), /Line 3.*no unit and may be millimetres/);
  await table("tolerance_x [m]", ["0.1", "2"]);
  await table("tolerance_x", ["0.1", "2"], { lengthUnit: "m" });
});
