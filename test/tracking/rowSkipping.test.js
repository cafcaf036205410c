// A search that solves only some rows must give what one that solves them all would.
import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { Kernel } from "#dist/kinematics/kernel.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { AutoSearch } from "#dist/tracking/auto/autoSearch.js";
import { chooseSize } from "#dist/tracking/auto/searchSize.js";
import { RowSkipping } from "#dist/tracking/auto/rowSkipping.js";
import { blockedSteps } from "#dist/tracking/blockedSteps.js";
import { EXACT, randomChain, smoothTrack } from "../support/chains.js";
import { POSITION_ONLY, cellOf, courseOf, level, planarArm, workspaceOf } from "./arms.js";

function fewest(kinematics, course) {
  const kernel = new Kernel(kinematics);
  const rules = { size: chooseSize(kernel, kinematics), noBreak: [], away: [0, 0, -1] };
  return { kernel, outcome: new AutoSearch(kernel, course, workspaceOf(kinematics), rules).fewestBreaks() };
}

test("a skip covers 25 mm of an even line, and ends at a corner, a dwell and a change of speed", () => {
  const solvedRows = (poseAt) => new RowSkipping(courseOf(41, poseAt)).rowsToSolve(0, 40);
  assert.deepEqual(solvedRows((row) => level(0.004 * row, 0)).slice(0, 4), [0, 6, 12, 18]);
  assert.ok(solvedRows((row) => level(0.004 * Math.min(row, 9), 0.004 * Math.max(0, row - 9))).includes(9));
  assert.ok(solvedRows((row) => level(0.004 * Math.min(row, 9), 0)).includes(9));
  assert.ok(solvedRows((row) => level(0.002 * row + 0.004 * Math.max(0, row - 9), 0)).includes(9));
});

test("ten times the rows on one motion cost the search less than twice the iterations", () => {
  const kinematics = planarArm([{ lengthM: 0.4 }, { lengthM: 0.3 }, { lengthM: 0.2 }], POSITION_ONLY);
  const iterationsFor = (rows) => {
    const course = courseOf(rows, (row) => level(0.5, (0.6 * row) / rows - 0.3), 10 / rows);
    const { kernel, outcome } = fewest(kinematics, course);
    assert.equal(outcome[0].timesS.length, rows);
    return kernel.iterations;
  };
  assert.ok(iterationsFor(3000) < 2 * iterationsFor(300));
});

test("the rows that were skipped hold their poses within the limits, on random chains", () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 30; trial++) {
    const kinematics = new Kinematics(randomChain(random, 5 + (trial % 4)), EXACT);
    const { outcome } = fewest(kinematics, smoothTrack(random, kinematics, 200, 0.05));
    for (const track of outcome) {
      track.timesS.forEach((timeS, row) => {
        assert.ok(kinematics.misfitOfRow(track, row) <= 0.75, `trial ${trial}, row ${row}`);
        kinematics.chain.joints.forEach(({ lower, upper, maxVelocity }, j) => {
          const [before, now] = [row - 1, row].map((at) => track.positions[at * kinematics.dof + j]);
          assert.ok(now >= lower && now <= upper);
          assert.ok(row === 0 || Math.abs(now - before) <= maxVelocity * (timeS - track.timesS[row - 1]) + 1e-9);
        });
      });
    }
  }
});

test("a row out of reach is found although it may be skipped", () => {
  const kinematics = planarArm([{ lengthM: 0.4 }, { lengthM: 0.3 }], POSITION_ONLY);
  const onRim = (row) => {
    const radiusM = row === 33 ? 0.701 : 0.6999;
    return level(radiusM * Math.cos(0.002 * row), radiusM * Math.sin(0.002 * row));
  };
  const course = courseOf(100, onRim);
  assert.ok(!new RowSkipping(course).rowsToSolve(0, 99).includes(33));
  assert.equal(fewest(kinematics, course).outcome.row, 32);
});

test("a run of steps is not called free for a chord that misses what one of them touches", () => {
  const kinematics = planarArm([{ lengthM: 0.4 }, { lengthM: 0.3 }]);
  const checkers = cellOf(() => undefined, 2);
  checkers.working.contactBetween = (from, to, marginM) =>
    Math.max(from[1], to[1]) + marginM > 0.004 ? ["arm", "wall"] : undefined;
  const positions = Float64Array.from({ length: 80 }, (_, at) => (at % 2 ? (at === 43 ? 0.0025 : 0) : at / 100));
  assert.deepEqual(blockedSteps({ positions }, workspaceOf(kinematics, { checkers })), [20, 21]);
});
