// The wiring from a request to a job, against values worked out by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { transformPoint } from "#dist/base/pose.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { fixed, joint, refusal, urdf } from "../support/urdf.js";

const QUARTER = Math.PI / 2;
const robot = {
  urdf: urdf([
    fixed("world", "base", { xyz: "0 0 1" }),
    fixed("world", "table", { xyz: "2 0 0", rpy: `0 0 ${QUARTER}` }),
    joint("lift", "table", "tray", { type: "prismatic", xyz: "0 0 0", axis: "0 0 1" }),
    joint("j1", "base", "l1"),
    joint("j2", "l1", "l2", { axis: "0 0 1" }),
    fixed("l2", "tip", { xyz: "0 0 0.1", rpy: `0 0 ${QUARTER}` }),
  ]),
  srdf: '<robot><group name="short"><chain base_link="base" tip_link="l1"/></group></robot>',
};
const waypoints = [0, 0.1].map((y) => ({ positionM: [0.2, y, 0.3], orientation: [0, 0, 0, 1] }));
const jobOf = (options, path) =>
  checkRequest({ robot, path: { waypoints, ...path }, options: { baseLink: "base", tipLink: "tip", ...options } });
const rounded = (numbers) => numbers.map((number) => Number(number.toFixed(9)) + 0);
const inBase = (point, ...request) => rounded(transformPoint(jobOf(...request).baseFromPath, point));

test("--place moves the path inside its frame, and turns it about x, then y, then z", () => {
  assert.deepEqual(inBase([1, 2, 3]), [1, 2, 3]);
  assert.deepEqual(inBase([1, 0, 0], {}, { frame: "table" }), [2, 1, -1]);
  assert.deepEqual(inBase([1, 2, 3], { placement: [10, 20, 30, QUARTER, 0, 0] }), [11, 17, 32]);
  assert.deepEqual(inBase([1, 2, 3], { placement: [0, 0, 0, 0, QUARTER, 0] }), [3, 2, -1]);
  assert.deepEqual(inBase([1, 2, 3], { placement: [0, 0, 0, QUARTER, 0, QUARTER] }), [3, 1, 2]);
  assert.deepEqual(inBase([0, 1, 0], { placement: [0.5, 0, 0, QUARTER, 0, 0] }, { frame: "table" }), [2, 0.5, 0]);
});

test("a frame on a joint counts where that is locked, and is refused where it is not", () => {
  assert.deepEqual(inBase([0, 0, 0], { lockedJoints: { lift: 0.25 } }, { frame: "tray" }), [2, 0, -0.75]);
  assert.throws(() => jobOf({}, { frame: "tray" }), refusal("UNKNOWN_FRAME", /one of "world", "base", "table"\./));
});

test("--tcp is in the tip's frame", () => {
  const { chain, kinematics } = jobOf({ toolOffset: [0.3, 0, 0.05, QUARTER, 0, 0] });
  assert.deepEqual(rounded(transformPoint(chain.lastFromTool, [0, 1, 0])), [0, 0.3, 1.15]);
  assert.equal(kinematics.chain, chain);
});

test("the group, the ends and the locks choose the joints", () => {
  const names = (options) => jobOf(options).chain.joints.map(({ name }) => name);
  assert.deepEqual(names({}), ["j1", "j2"]);
  assert.deepEqual(names({ baseLink: undefined, tipLink: undefined, group: "short" }), ["j1"]);
  assert.deepEqual(names({ baseLink: "tray" }), ["lift", "j1", "j2"]);
  assert.deepEqual(names({ lockedJoints: { j1: 1 } }), ["j2"]);
});

test("an axis's tolerance includes the general one, and half a turn or free roll frees an axis", () => {
  const general = { positionToleranceM: 0.002, rotationToleranceRad: 0.03 };
  const freedom = (options, path) => rounded(jobOf({ ...general, ...options }, path).kinematics.tolerance.freedom);
  const { positionM, rotationRad } = jobOf(general).kinematics.tolerance;
  assert.deepEqual([positionM, rotationRad], [0.002, 0.03]);
  assert.deepEqual(freedom({}), [0, 0, 0, 0, 0, 0]);
  assert.deepEqual(freedom({ axisTolerance: [0.001, 0.01, 4, 0.02, 0.1, 3] }), [0, 0.008, 3.998, 0, 0.07, 2.97]);
  assert.deepEqual(freedom({ axisTolerance: [0, 0, 0, Math.PI, 0, 0] }), [0, 0, 0, Infinity, 0, 0]);
  assert.deepEqual(freedom({ freeRoll: true }), [0, 0, 0, 0, 0, Infinity]);
  assert.deepEqual(freedom({}, { freeRoll: true }), [0, 0, 0, 0, 0, Infinity]);
});

test("the seed and the checkpoint reach the job", () => {
  const checkpoint = () => undefined;
  const job = checkRequest({ robot, path: { waypoints }, options: { seed: 41 } }, checkpoint);
  assert.deepEqual([job.seed, job.checkpoint], [41, checkpoint]);
});
