// A long job is timed on two threads, and must come out just as it does on one.
import assert from "node:assert/strict";
import { test } from "node:test";
import { writePose } from "#dist/base/pose.js";
import { MANY_SPANS, timeSpans } from "#dist/motion/timing/timeSpans.js";
import { timeTrack } from "#dist/motion/timing/timeTrack.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { densify } from "#dist/program/densify.js";
import { helperHooks } from "#dist/threads/helpers.js";
import { startTimingThread } from "#dist/threads/timingThread.js";
import { sliceTrack } from "#dist/tracking/problem.js";
import { readPath, loadRobot } from "iklink";
import { ROOT } from "../cli/support.js";
import { withoutStats } from "../planner/support.js";
import { LIMITS, READY, arm, ball, workspaceOf } from "./transitionCell.js";

const ARM = arm();
const HOME = ARM.toolPose(READY);
const offHome = (x, y) => [x, y, 0].map((value, axis) => value + HOME.positionM[axis]);

/** A track round one right-angled corner, and that track listed as the many spans of a long job. */
function longJob() {
  const corners = [offHome(0, 0), offHome(0.02, 0), offHome(0.02, 0.02)];
  const poses = new Float64Array(7 * corners.length);
  corners.forEach((positionM, row) => writePose(poses, row, { ...HOME, positionM }));
  const [timesS, waypoints] = [Float64Array.of(0, 0.1, 0.2), Float64Array.of(0, 1, 2)];
  const [course] = densify([{ poses, timesS, waypoints, keepsTime: false }]);
  const posture = Float64Array.from(READY);
  const positions = Array.from(course.timesS).flatMap((_, row) => {
    assert.ok(ARM.solve(posture, course.poses, row) < 1e-3);
    return [...posture];
  });
  const track = { ...course, positions: Float64Array.from(positions) };
  const lastRow = track.timesS.length - 1;
  // Only the last span turns the corner.
  const spans = Array.from({ length: MANY_SPANS }, (_, index) => ({
    firstRow: 0,
    lastRow: index === MANY_SPANS - 1 ? lastRow : 1,
  }));
  return { track, spans };
}

/** Starts the real thread, and leaves every span to it. */
const helperAlone = async (work) => ({ ...startTimingThread(work), claimNext: () => false });

test("a long print gets the same plan with a helping thread as without, also with a payload and a limit on jerk", async () => {
  const strokes = Array.from({ length: MANY_SPANS / 2 + 1 }, (_, index) => {
    const [x, y] = [400 + 4 * (index % 20), 4 * Math.floor(index / 20)];
    return `G0 X${x} Y${y} Z200\nG1 X${x + 2} F3000`;
  });
  const { path } = await readPath(new TextEncoder().encode(`G21 G90\n${strokes.join("\n")}\n`));
  const robot = await loadRobot({ urdfFile: `${ROOT}/config/robots/ur5.urdf` });
  const common = { baseLink: "base_link", tipLink: "tool0", maxAcceleration: 5 };
  for (const more of [{}, { payload: [2, 0, 0, 0.05], maxJerk: 200, ignoreCollisions: true }]) {
    const request = { robot, path, options: { ...common, ...more } };
    let helped = 0;
    const startTimingHelper = async (work) => {
      const helper = startTimingThread(work);
      // The helper takes what this thread has not taken by the middle of the job.
      let claimed = 0;
      const claimNext = () => claimed++ < MANY_SPANS / 2 && helper.claimNext();
      const results = async (checkpoint) => {
        const found = await helper.results(checkpoint);
        helped += found.byIndex.size;
        return found;
      };
      return { ...helper, claimNext, results };
    };
    const [alone, shared] = [await runPlanner(request, {}), await runPlanner(request, { startTimingHelper })];
    assert.ok(helped >= MANY_SPANS / 2, `The helper timed ${helped} spans.`);
    assert.deepEqual(withoutStats(shared), withoutStats(alone));
  }
});

test("a span that would cut its corner into an obstacle is timed again, whichever thread took it", async () => {
  const { track, spans } = longJob();
  const workspace = workspaceOf(ARM, [ball(offHome(0.02 - 0.0006, 0.0006), 0.0003)]);
  const rows = sliceTrack(track, 0, spans.at(-1).lastRow);
  const careful = timeTrack(rows, workspace, LIMITS);
  assert.ok(!("failed" in careful));
  assert.notDeepEqual(careful, timeTrack(rows, workspaceOf(ARM), LIMITS));
  for (const startHelper of [undefined, helperAlone]) {
    assert.deepEqual((await timeSpans(track, spans, workspace, LIMITS, startHelper)).at(-1), careful);
  }
});

test("if the helper fails, the planner's thread times its spans too", async () => {
  const { track, spans } = longJob();
  const failing = (work) => helperAlone({ ...work, chain: undefined });
  assert.deepEqual(
    await timeSpans(track, spans, workspaceOf(ARM), LIMITS, failing),
    await timeSpans(track, spans, workspaceOf(ARM), LIMITS),
  );
});

test("a cancel ends the wait for the helper, and stops it", async () => {
  const { track, spans } = longJob();
  let [checkpoints, isStopped] = [0, false];
  const checkpoint = () => assert.ok(++checkpoints < 2, "cancelled");
  const startHelper = async (work) => {
    const helper = await helperAlone(work);
    return { ...helper, stop: () => void (isStopped = helper.stop() === undefined) };
  };
  await assert.rejects(timeSpans(track, spans, { ...workspaceOf(ARM), checkpoint }, LIMITS, startHelper), /cancelled/);
  assert.ok(isStopped);
});

test("there is no helper with one thread, or under a time budget", async () => {
  for (const options of [{ threads: 1 }, { threads: 4, timeBudgetS: 1 }]) {
    assert.equal(await helperHooks(options).startTimingHelper({ spans: [] }), undefined);
  }
});
