// Polishing moves postures and solves skipped rows, and must not break a limit in doing so.
import assert from "node:assert/strict";
import { test } from "node:test";
import { polish, polishWithSkippedRows } from "#dist/tracking/polish.js";
import { refusal } from "../support/urdf.js";
import { courseOf, planarArm, workspaceOf } from "./arms.js";

/** One joint with a link of 5 cm. A pose error of one tolerance is then 0.01 rad, from the tolerance of rotation. */
const dial = (limits) => planarArm([{ lengthM: 0.05, ...limits }]);

/** A track with a row each second, whose poses ask for the angles `wanted` and whose postures are `given`. */
function trackOf(arm, wanted, given = wanted) {
  return { ...courseOf(wanted.length, (row) => arm.toolPose([wanted[row]]), 1), positions: Float64Array.from(given) };
}

function assertNear(actual, expected) {
  expected.forEach((value, row) => assert.ok(Math.abs(actual[row] - value) < 2e-5, `${actual} is not ${expected}`));
}

test("postures are brought onto their poses, on a long track too, and the first is kept if asked", () => {
  const arm = dial({});
  const wanted = Array.from({ length: 5000 }, (_, row) => row / 100);
  const given = wanted.map((angle) => angle + 0.005);
  assertNear(polish(trackOf(arm, wanted, given), workspaceOf(arm)).positions, wanted);
  assertNear(polish(trackOf(arm, wanted, given), workspaceOf(arm), true).positions, wanted.with(0, given[0]));
});

test("a posture stops short of its pose at a position limit, and at the speed limit to either neighbour", () => {
  for (const sign of [1, -1]) {
    const polished = (limits, wanted, given) => {
      const arm = dial(limits);
      const track = trackOf(arm, ...[wanted, given].map((angles) => angles.map((angle) => sign * angle)));
      return polish(track, workspaceOf(arm)).positions.map((angle) => sign * angle);
    };
    // A track keeps 0.1 mrad inside a position limit.
    assertNear(polished({ lower: -1, upper: 1 }, [1.004], [0.998]), [0.9999]);
    assertNear(polished({ maxVelocity: 0.1 }, [0, 0.104], [0, 0.098]), [0, 0.1]);
    assertNear(polished({ maxVelocity: 0.1 }, [0.104, 0], [0.098, 0]), [0.1, 0]);
  }
});

test("a posture that is far from its pose is an error, and is not replaced by another solution", () => {
  const arm = dial({});
  assert.throws(
    () => polish(trackOf(arm, [0, 0.1], [0, 0.04]), workspaceOf(arm)),
    refusal("INTERNAL_ERROR", /waypoint 1 is off the path/),
  );
});

test("skipped rows are solved, and one that misses its pose is a fault", () => {
  const polished = (arm) =>
    polishWithSkippedRows(trackOf(arm, [0, 0.06, 0.1], [0, 0.05, 0.1]), workspaceOf(arm), false, [0, 1, 0]);
  assertNear(polished(dial({})).polished.positions, [0, 0.06, 0.1]);
  assert.deepEqual(polished(dial({})).faults, []);
  assert.deepEqual(polished(dial({ maxVelocity: 0.051 })).faults, [1]);
});

test("a step to or from a skipped row that is too fast is a fault, although every pose is held", () => {
  const arm = dial({ maxVelocity: 0.05 });
  for (const sign of [1, -1]) {
    for (const fastRow of [1, 2, 3, 4]) {
      // One step is 0.1 rad, and the others are 0.04. So even the mean speed between the solved rows is too high.
      const angles = [0, 1, 2, 3, 4].map((row) => sign * (0.04 * row + (row >= fastRow ? 0.06 : 0)));
      const [track, skipped] = [trackOf(arm, angles), [0, 1, 1, 1, 0]];
      const { polished, faults } = polishWithSkippedRows(track, workspaceOf(arm), false, skipped);
      const tooFast = [1, 2, 3, 4].filter(
        (row) => Math.abs(polished.positions[row] - polished.positions[row - 1]) > 0.05 + 1e-9,
      );
      assert.ok(tooFast.length > 0 && tooFast.every((row) => faults.includes(row)), `row ${fastRow}: ${faults}`);
      assert.deepEqual(
        polishWithSkippedRows({ ...track, keepsTime: false }, workspaceOf(arm), false, skipped).faults,
        [],
      );
    }
  }
});

test("a step to or from a skipped row that is too long is a fault, however much time it has", () => {
  const arm = dial({});
  const faultsOf = (angles) => polishWithSkippedRows(trackOf(arm, angles), workspaceOf(arm), false, [0, 1, 0]).faults;
  assert.deepEqual(faultsOf([0, 0.5, 0.6]), [1]);
  assert.deepEqual(faultsOf([0, -0.1, -0.6]), [2]);
});
