import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fromAxisAngle } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { buildChain } from "#dist/robot/buildChain.js";
import { readRobot } from "#dist/robot/readRobot.js";
import { diagnoseCourses } from "#dist/tracking/diagnosis/diagnoseCourses.js";
import { explainStop } from "#dist/tracking/diagnosis/explainStop.js";
import { LEAN_CONTACT } from "#dist/tracking/leanChecker.js";
import { EXACT, randomChain, smoothTrack } from "../support/chains.js";
import { needsShared, shared } from "../support/shared.js";
import { POSITION_ONLY, cellOf, courseOf, level, planarArm, workspaceOf } from "./arms.js";

const diagnoseCourse = (course, workspace) => diagnoseCourses([course], workspace);
const twoLinks = planarArm([{ lengthM: 0.5 }, { lengthM: 0.5 }], POSITION_ONLY);
const dial = (limits) => planarArm([{ lengthM: 0.5, ...limits }]);
const turning = (arm, rows, radPerRow, stepS) => courseOf(rows, (row) => arm.toolPose([row * radPerRow]), stepS);
const spans = ({ stretches }) => stretches.map(({ firstWaypoint, lastWaypoint }) => [firstWaypoint, lastWaypoint]);
const near = (actual, expected, within) => assert.ok(Math.abs(actual - expected) <= within, `${actual} vs ${expected}`);

test("finds nothing wrong with a random chain's own motion", () => {
  for (let seed = 1; seed <= 24; seed++) {
    const random = seededRandom(seed);
    const kinematics = new Kinematics(randomChain(random, 1 + (seed % 12)), EXACT);
    const error = diagnoseCourse(smoothTrack(random, kinematics, 120), workspaceOf(kinematics));
    assert.equal(error?.message, undefined, `seed ${seed}`);
  }
});

test("lists every stretch that is out of reach, with its distance", () => {
  const radiusM = (row) => (row >= 10 && row <= 14 ? 1.2 : row >= 30 ? 1.05 : 0.8);
  const error = diagnoseCourse(
    courseOf(80, (row) => level(radiusM(row % 40), 0)),
    workspaceOf(twoLinks),
  );
  assert.equal(error.code, "UNREACHABLE");
  assert.deepEqual(spans(error), [
    [10, 14],
    [30, 39],
    [50, 54],
    [70, 79],
  ]);
  near(error.stretches[0].cause.excessM, 0.2, 1e-3);
  near(error.stretches[1].cause.excessM, 0.05, 1e-3);
  assert.match(error.message, /Waypoints 10 to 14: out of reach by up to 200 mm/);
  assert.doesNotMatch(error.message, /millimetres|frame|roll/);
});

test("measures the distance to a hole in the middle of the reach", () => {
  const arm = planarArm([{ lengthM: 0.7 }, { lengthM: 0.3 }], POSITION_ONLY);
  const error = diagnoseCourse(
    courseOf(1, () => level(0.25, 0)),
    workspaceOf(arm),
  );
  near(error.stretches[0].cause.excessM, 0.15, 2e-3);
  assert.match(error.message, /Waypoint 0: /);
});

test("suggests millimetres for a long path that would fit in them, at the cost of no search", () => {
  let checkpoints = 0;
  const course = courseOf(200_000, (row) => level(600, row / 1000));
  const error = diagnoseCourse(course, workspaceOf(twoLinks, { checkpoint: () => checkpoints++ }));
  assert.deepEqual(spans(error), [[0, 199_999]]);
  assert.match(error.message, /millimetres/);
  assert.ok(checkpoints > 10 && checkpoints < 1000, `${checkpoints} checkpoints`);
});

test("suggests another frame when most of the path is out of reach", () => {
  const error = diagnoseCourse(
    courseOf(20, (row) => level(2, row / 100)),
    workspaceOf(twoLinks),
  );
  assert.match(error.message, /frame.*"tip" in "base"/);
  assert.doesNotMatch(error.message, /millimetres/);
});

test("keeps the message short however many stretches there are", () => {
  const error = diagnoseCourse(
    courseOf(3000, (row) => level(row % 10 < 7 ? 0.8 : 1.1, 0)),
    workspaceOf(twoLinks),
  );
  assert.equal(error.stretches.length, 300);
  assert.match(error.message, /20 of 300 stretches; the last ends at waypoint 2999/);
  assert.ok(error.message.length < 1500);
});

test("names the joint whose limit is in the way, and finds both ends of a long stretch", () => {
  const arm = dial({ lower: -1, upper: 1.001 });
  const course = courseOf(4001, (row) => arm.toolPose([2 - Math.abs(row - 2000) / 250 / 4]), 1);
  const error = diagnoseCourse(course, workspaceOf(arm));
  assert.equal(error.stretches.length, 1);
  near(error.stretches[0].firstWaypoint, 1003, 1);
  near(error.stretches[0].lastWaypoint, 2997, 1);
  assert.deepEqual(error.stretches[0].cause, { kind: "joint-limit", joint: "joint0" });
  assert.match(error.message, /upper limit of 1.001 rad/);
});

test("suggests free roll only where it would help", () => {
  const arm = dial({});
  const rolled = diagnoseCourse(
    courseOf(3, () => level(0.5, 0, 0.4)),
    workspaceOf(arm),
  );
  assert.equal(rolled.stretches[0].cause.kind, "orientation");
  near(rolled.stretches[0].cause.errorRad, 0.4, 0.01);
  assert.match(rolled.message, /--free-roll/);
  const tilt = { positionM: [0.5, 0, 0], orientation: fromAxisAngle([1, 0, 0], 0.3) };
  const tilted = diagnoseCourse(
    courseOf(3, () => tilt),
    workspaceOf(arm),
  );
  near(tilted.stretches[0].cause.errorRad, 0.3, 0.01);
  assert.doesNotMatch(tilted.message, /--free-roll/);
});

test("names the two bodies of each collision, even where two obstacles touch", () => {
  const arm = dial({});
  const checkers = cellOf(
    ([q]) => (q > 0.25 && q < 0.85 ? ["tip", q < 0.55 ? "vice" : "\u001b[2Jpost"] : undefined),
    1,
  );
  const error = diagnoseCourse(turning(arm, 12, 0.1, 1), workspaceOf(arm, { checkers }));
  assert.deepEqual(spans(error), [
    [3, 5],
    [6, 8],
  ]);
  assert.deepEqual(error.stretches[0].cause, { kind: "collision", bodies: ["tip", "vice"] });
  assert.match(error.message, /--allow-contact/);
  assert.ok(!error.message.includes("\u001b"));
});

test("names a thin plate that lies between two free waypoints", () => {
  const arm = dial({});
  const checkers = cellOf(([q]) => (q > 0.44 && q < 0.46 ? ["tip", "plate"] : undefined), 1);
  const error = diagnoseCourse(turning(arm, 12, 0.1, 1), workspaceOf(arm, { checkers }));
  assert.match(error.message, /Between waypoints 4 and 5: "tip" collides with "plate"/);
});

test("numbers stretches as the input does, whatever rows were put in and whichever way the course runs", () => {
  const course = courseOf(21, (row) => level([6, 7, 8, 9, 10, 11, 12, 13, 17, 18].includes(row) ? 1.1 : 0.8, 0), 10);
  course.waypoints = course.waypoints.map((row) => row / 4);
  assert.deepEqual(spans(diagnoseCourse(course, workspaceOf(twoLinks))), [
    [2, 3],
    [4, 5],
  ]);
  course.waypoints.reverse();
  assert.deepEqual(spans(diagnoseCourse(course, workspaceOf(twoLinks))), [
    [0, 1],
    [2, 3],
  ]);
});

test("names the joint that is too slow, unless the arm may slow down", () => {
  const arm = dial({ maxVelocity: 1 });
  const course = turning(arm, 40, 0.05, 0.1);
  course.timesS = course.timesS.map((timeS, row) => timeS - 0.09 * Math.min(10, Math.max(0, row - 20)));
  const error = diagnoseCourse(course, workspaceOf(arm));
  assert.deepEqual(spans(error), [[20, 30]]);
  assert.match(error.message, /"joint0" is too slow: it needs 5 rad\/s, and its limit is 1 rad\/s.*--slow-down/);
  assert.equal(diagnoseCourse({ ...course, keepsTime: false }, workspaceOf(arm)), undefined);
});

test("stops when a checkpoint throws", () => {
  const checkpoint = (stage) => assert.fail(stage);
  assert.throws(() => diagnoseCourse(turning(dial({}), 5, 0.01), workspaceOf(dial({}), { checkpoint })), /diagnosing/);
});

test("finds the stretch of CppFlow's square that the Panda cannot hold", needsShared, () => {
  const model = readRobot({ urdf: readFileSync(shared("robots", "panda.urdf"), "utf8") });
  const kinematics = new Kinematics(buildChain(model, { baseLink: "panda_link0", tipLink: "panda_hand" }), EXACT);
  const lines = readFileSync(shared("problems", "panda__square.csv"), "utf8").trim().split("\n").slice(1);
  const rows = lines.map((line) => line.split(",").map(Number));
  const poseAt = (row) => ({ positionM: rows[row].slice(1, 4), orientation: rows[row].slice(4) });
  const { stretches } = diagnoseCourse(courseOf(rows.length, poseAt, rows[1][0]), workspaceOf(kinematics));
  assert.equal(stretches.length, 1);
  near(stretches[0].firstWaypoint, 153, 2);
  near(stretches[0].lastWaypoint, 181, 2);
});

test("a stop is explained by the limit, the speed or the obstacle just ahead", () => {
  const causeOf = (arm, stepS, more) =>
    explainStop([0.5], turning(arm, 30, 0.05, stepS), 10, workspaceOf(arm, more)).cause;
  assert.deepEqual(causeOf(dial({ lower: -1, upper: 0.52 }), 1), { kind: "joint-limit", joint: "joint0" });
  assert.deepEqual(causeOf(dial({ lower: -1, upper: 0.9 }), 1), { kind: "joint-limit", joint: "joint0" });
  assert.deepEqual(causeOf(dial({}), 0.01), { kind: "joint-speed", joint: "joint0" });
  const checkers = cellOf(([q]) => (q > 0.53 ? ["tip", "wall"] : undefined), 1);
  assert.deepEqual(causeOf(dial({}), 1, { checkers }), { kind: "collision", bodies: ["tip", "wall"] });
});

test("an arm that slides along a limit into an obstacle is stopped by the obstacle", () => {
  const arm = planarArm([{ lengthM: 0.4, lower: -1, upper: 0 }, { lengthM: 0.4 }, { lengthM: 0.4 }], POSITION_ONLY);
  const course = courseOf(2, (row) => arm.toolPose([0, 0.3 + 0.05 * row, 0.5]), 1);
  const causeIn = (checkers) => explainStop([0, 0.3, 0.5], course, 0, workspaceOf(arm, { checkers })).cause.kind;
  assert.equal(causeIn(undefined), "joint-limit");
  assert.equal(causeIn(cellOf(([, elbow]) => (elbow > 0.34 ? ["elbow", "wall"] : undefined), 3)), "collision");
});

test("a stop is explained by the end of the reach, or by a singularity", () => {
  const postureOn = (course, row) => {
    const posture = Float64Array.of(-0.5, 1);
    assert.ok(twoLinks.solve(posture, course.poses, row, { maxIterations: 200 }) < 1);
    return posture;
  };
  const outwards = courseOf(3, (row) => level(0.99 + 0.02 * row, 0), 1);
  const { cause } = explainStop(postureOn(outwards, 0), outwards, 0, workspaceOf(twoLinks));
  assert.equal(cause.kind, "reach");
  near(cause.excessM, 0.01, 2e-3);
  const pastShoulder = courseOf(3, (row) => level(0.004, 0.006 * (row - 1)));
  const folded = [
    Math.atan2(-0.006, 0.004) - Math.acos(Math.hypot(0.004, 0.006)),
    2 * Math.acos(Math.hypot(0.004, 0.006)),
  ];
  assert.equal(explainStop(folded, pastShoulder, 0, workspaceOf(twoLinks)).cause.kind, "singularity");
});

test("a limit on the way round a singularity is what stops an arm that has time", () => {
  const arm = planarArm([{ lengthM: 0.5, lower: -3, upper: -2.4 }, { lengthM: 0.5 }], POSITION_ONLY);
  const course = { ...courseOf(2, (row) => level(0.004, 0.006 * (row - 1))), keepsTime: false };
  const bend = Math.acos(Math.hypot(0.004, 0.006));
  const { cause } = explainStop([Math.atan2(-0.006, 0.004) - bend, 2 * bend], course, 0, workspaceOf(arm));
  assert.deepEqual(cause, { kind: "joint-limit", joint: "joint0" });
});

test("does not doubt the frame of a path whose waypoints are all in reach", () => {
  const arm = planarArm([{ lengthM: 0.7 }, { lengthM: 0.3 }], POSITION_ONLY);
  const course = courseOf(101, (row) => level(0.3, row / 100 - 0.5), 1);
  const { message } = diagnoseCourse(
    { ...course, waypoints: course.waypoints.map((row) => row / 100) },
    workspaceOf(arm),
  );
  assert.match(message, /Between waypoints 0 and 1: out of reach.*--place/);
  assert.doesNotMatch(message, /frame/);
});

test("an error carries the ends of its stretches as places, and its advice as remedies, for several courses too", () => {
  const course = courseOf(20, (row) => level(row >= 10 && row <= 14 ? 1.2 : 0.8, 0));
  const later = { ...course, waypoints: course.waypoints.map((index) => index + 20) };
  const { places, remedies, message } = diagnoseCourses([course, later], workspaceOf(twoLinks));
  assert.deepEqual(
    places.map(({ waypoint }) => waypoint),
    [10, 14, 30, 34],
  );
  assert.deepEqual(remedies, [{ option: "placement" }]);
  assert.match(message, /Waypoints 10 to 14: out of reach.*Waypoints 30 to 34: out of reach.*with --place\.$/);
});

test("a proposed tool offset, a unit and the bound on tilt are named as data", () => {
  const remediesOf = (course, arm, more) => diagnoseCourse(course, workspaceOf(arm, more)).remedies;
  const flipped = courseOf(5, () => ({ positionM: [0.5, 0, 0], orientation: [1, 0, 0, 0] }));
  assert.deepEqual(remediesOf(flipped, dial({})), [{ option: "toolOffset", value: [0, 0, 0, 3.14159, 0, 0] }]);
  const far = courseOf(5, () => level(600, 0));
  assert.deepEqual(remediesOf(far, twoLinks), [{ option: "lengthUnit", value: "mm" }]);
  const checkers = cellOf(() => LEAN_CONTACT, 1);
  assert.deepEqual(remediesOf(turning(dial({}), 5, 0.01), dial({}), { checkers })[0], { option: "maxTiltRad" });
});
