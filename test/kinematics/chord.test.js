import assert from "node:assert/strict";
import { test } from "node:test";
import { distanceFromChordM, nearestShareOfChord } from "#dist/kinematics/chord.js";

const chord = { from: [1, 2], to: [3, 2] };
const motionBoundsM = [0.5, 0.25];

test("the distance from a chord sums each joint's offset times its lever", () => {
  assert.equal(distanceFromChordM(chord, 0.5, motionBoundsM, [2, 2]), 0);
  assert.equal(distanceFromChordM(chord, 0.25, motionBoundsM, [2, 1]), 0.5 * 0.5 + 0.25 * 1);
  assert.equal(distanceFromChordM(chord, 0.25, motionBoundsM, [9, 9, 2, 1], 2), 0.5 * 0.5 + 0.25 * 1);
});

test("the nearest share of a chord is the weighted projection, kept between the ends", () => {
  assert.equal(nearestShareOfChord(chord, motionBoundsM, [1.5, 7]), 0.25);
  assert.equal(nearestShareOfChord(chord, motionBoundsM, [0, 2]), 0);
  assert.equal(nearestShareOfChord(chord, motionBoundsM, [4, 2]), 1);
  assert.equal(nearestShareOfChord({ from: [0, 0], to: [1, 1] }, [2, 1], [1, 0]), 0.8);
  assert.equal(nearestShareOfChord({ from: [1, 2], to: [1, 2] }, motionBoundsM, [5, 5]), 0);
});
