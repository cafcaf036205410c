import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { sampleTrajectory } from "#dist/motion/spline.js";
import { Arm } from "#dist/ros/execution/arm.js";
import { ControllerClock } from "#dist/ros/execution/controllerClock.js";
import { MoveProgress } from "#dist/ros/execution/moveProgress.js";
import { joints, settings, through } from "../twoJoints.js";

const UNKNOWN = { earliestS: -Infinity, latestS: Infinity, exact: false };
const exactly = (timeS) => ({ earliestS: timeS, latestS: timeS, exact: true });

function progressOn(...positions) {
  const trajectory = through(...positions);
  const progress = new MoveProgress(trajectory, new Arm(joints, undefined, settings), 0);
  const update = (measured, controller, stands = false) => {
    progress.update({ measured, controller, stands, elapsedS: 0.01 });
    return progress.timeS;
  };
  return { trajectory, progress, update, at: (timeS) => sampleTrajectory(trajectory, timeS).positions };
}

const assertNear = (actual, expected, within = 0.005) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not ${expected}`);

test("progress follows an arm that lags, and is never ahead of the controller", () => {
  const { update, at } = progressOn([0, 0], [1, 0], [1, 1], [2, 1]);
  assertNear(update(at(0.7), exactly(1.2)), 0.7);
  assert.equal(update(at(2.5), exactly(1.5)), 1.5);
});

test("progress goes through a dwell, but not round a loop that the arm never left for", () => {
  assert.equal(progressOn([0, 0], [0, 0], [1, 0]).update([0.0001, 0], exactly(1)), 1);
  assert.ok(progressOn([0, 0], [1, 0], [0, 0]).update([0, 0], exactly(2)) < 0.05);
});

test("an arm that lags on its way into a hole is not taken to be on its way out", () => {
  const { update, at } = progressOn([0, 0], [1, 0], [0, 0]);
  assertNear(update(at(0.7), exactly(1.4)), 0.7);
  assertNear(update(at(1.6), exactly(1.9)), 1.6);
});

test("an arm that comes to rest a little short of a dwell is in it", () => {
  const { update } = progressOn([0, 0], [1, 0], [1, 0], [2, 0]);
  assert.ok(update([0.997, 0], exactly(1.5)) < 1);
  assert.equal(update([0.997, 0], exactly(1.5), true), 1.5);
  assert.ok(progressOn([0, 0], [1, 0], [1, 0], [2, 0]).update([0.98, 0], exactly(1.5), true) < 1);
});

/** What each kind of controller puts into its feedback at a time. */
const REPORTS = {
  time: (timeS) => timeS,
  "next point": (timeS, times) => times.find((pointS) => pointS > timeS) ?? times.at(-1),
  zero: () => 0,
};

for (const [kind, report] of Object.entries(REPORTS)) {
  test(`with feedback of the kind "${kind}", a noisy arm is placed through laps, holes, dwells and a pause`, () => {
    for (let seed = 1; seed <= 5; seed++) {
      const random = seededRandom(seed);
      const corners = Array.from({ length: 3 }, () => [random(), random()]);
      const { trajectory, update, at } = progressOn(
        ...[0, 1, 2, 0, 1, 1, 2, 1, 2, 2, 0].map((index) => corners[index]),
      );
      const clock = new ControllerClock(trajectory.times);
      let timeS = 0;
      for (let step = 0; timeS < 10; step++) {
        const paused = step >= 350 && step < 500;
        if (!paused) timeS += 0.01;
        if (step % 5 === 0) clock.record(report(timeS, trajectory.times), step / 100);
        const measured = at(timeS - 0.03).map((position) => position + 0.0002 * (random() - 0.5));
        // Postures tell the time to within a milliradian of motion, and so only roughly close to a stop.
        const speed = Math.hypot(...sampleTrajectory(trajectory, timeS - 0.03).velocities);
        const within = Math.min(0.15, 0.01 + 0.001 / speed);
        assertNear(update(measured, clock.read(step / 100)), timeS - 0.03, within);
      }
    }
  });
}

test("the time of the last point starts no deadline, unless the controller is known to give its own time", () => {
  const clock = new ControllerClock([0.1, 1.1, 60.1]);
  for (const reportedS of [0, 1.1, 60.1]) clock.record(reportedS, 5);
  assert.deepEqual([clock.hasReachedEnd, clock.read(5)], [false, { earliestS: 1.1, latestS: 60.1, exact: false }]);
  for (const reportedS of [60.05, 60.1]) clock.record(reportedS, 6);
  assert.equal(clock.hasReachedEnd, true);
});

test("a paused controller's time stands between its messages, and a running one's goes on", () => {
  const clock = new ControllerClock([0.1, 9]);
  for (const nowS of [1, 2]) clock.record(0.5 * nowS, nowS);
  assert.equal(clock.read(2.5).latestS, 1.25);
  clock.record(1, 3);
  assert.equal(clock.read(3.5).latestS, 1);
});

test("an arm that lags and cuts corners does not stray, and one that is stuck or pushed aside does", () => {
  const { progress, update, at } = progressOn([0, 0], [1, 0], [1, 1], [2, 1], [3, 1]);
  assert.equal(progress.straying([0.9, 0.2], exactly(1.6), 1), undefined);
  assert.match(progress.straying(at(0.5), exactly(3), 1), /"turn" is 0\.500 rad off/);
  update(at(0.5), UNKNOWN);
  assert.equal(progress.straying(at(0.5), UNKNOWN, 0.5), undefined);
  assert.match(progress.straying([0.5, -0.02], UNKNOWN, 0.5), /"spin"/);
});
