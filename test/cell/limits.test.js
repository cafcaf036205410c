import assert from "node:assert/strict";
import { test } from "node:test";
import { messageOf } from "#dist/base/notice.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { DEFAULT_ACCELERATION, DEFAULT_VELOCITY } from "#dist/options/optionTable.js";
import { joint, refusal, serial, urdf } from "../support/urdf.js";

const path = { waypoints: [0, 0.1].map((y) => ({ positionM: [0.2, y, 0.3], orientation: [0, 0, 0, 1] })) };
const ARM = urdf(serial(2));

function jobOf(jointLimits, { text = ARM, ...options } = {}) {
  const job = checkRequest({ robot: { urdf: text, jointLimits }, path, options: { maxAcceleration: 50, ...options } });
  return { ...job, warnings: job.warnings.map(messageOf) };
}

/** The range, speed and acceleration that the first joint is held to. */
function kept({ chain, limits }) {
  return [chain.joints[0].lower, chain.joints[0].upper, limits.maxVelocity[0], limits.maxAcceleration[0]];
}

const on = (kind, value) => `has_${kind}_limits: true, max_${kind}: ${value}`;
const AS_URDF = [-2, 2, 1, 50];

// The entry of j1, whose URDF gives it -2 to 2 rad and 1 rad/s; what is then kept; and the one warning.
const ENTRIES = {
  "flagged rates": [`${on("velocity", 0.5)}, ${on("acceleration", 4)}`, [-2, 2, 0.5, 4]],
  "rates that are switched off": [
    "has_velocity_limits: false, max_velocity: 9, has_acceleration_limits: false, max_acceleration: 0",
    AS_URDF,
  ],
  "a range, in degrees": ["min_position: !degrees -90, max_position: 1", [-Math.PI / 2, 1, 1, 50]],
  "the URDF's limits, rounded up": [`${on("velocity", 1.004)}, max_position: 2.001`, [-2, 2.001, 1.004, 50]],
  "a deceleration as Pilz writes it": [`${on("acceleration", 4)}, ${on("deceleration", -3)}`, [-2, 2, 1, 3]],
  "a deceleration above the acceleration": [`${on("acceleration", 4)}, ${on("deceleration", 9)}`, [-2, 2, 1, 4]],
  "a speed without its flag": ["max_velocity: 30", AS_URDF, /^For "j1",.*max_velocity without its flag/],
  "an acceleration without its flag": ["max_acceleration: 3", AS_URDF, /"has_acceleration_limits: true"/],
  "a flag without its value": ["has_velocity_limits: true", AS_URDF, /but no max_velocity/],
  "a range that is switched off": [
    "has_position_limits: false, min_position: -0.2, max_position: 0.2",
    [-0.2, 0.2, 1, 50],
    /range counts/,
  ],
  "a speed above the URDF's": [on("velocity", 3), [-2, 2, 3, 50], /higher velocity limit than the URDF/],
  "a range past the URDF's": ["min_position: -3", [-3, 2, 1, 50], /past the URDF's/],
  "an unknown key": [`${on("acceleration", 2)}, has_jerk: false`, [-2, 2, 1, 2], /unknown key "has_jerk"/],
  "a jerk": [on("jerk", 70), AS_URDF],
  "an effort": [on("effort", 0.7), AS_URDF, /max_effort for "j1", which the plan keeps only if it knows the load/],
  "an effort of zero": [on("effort", 0), AS_URDF, /Give --payload/],
  "soft limits": ["has_soft_limits: true, soft_upper_limit: 1", AS_URDF, /soft limits, which are left out/],
};
for (const [name, [entry, expected, warning]] of Object.entries(ENTRIES)) {
  test(`a joint limits file with ${name}`, () => {
    const job = jobOf(`joint_limits: {j1: {${entry}}}`);
    assert.deepEqual(kept(job), expected);
    assert.equal(job.warnings.length, warning ? 1 : 0, job.warnings.join("\n"));
    if (warning) assert.match(job.warnings[0], warning);
  });
}

test("the table may stand under a node's parameters", () => {
  const nested = `/**: {ros__parameters: {robot_description_planning: {joint_limits: {j1: {${on("velocity", 0.5)}}}}}}`;
  assert.deepEqual(kept(jobOf(nested)), [-2, 2, 0.5, 50]);
});

test("the file gives a joint what its URDF lacks", () => {
  const text = urdf([joint("j1", "base", "tip", { limit: null })]);
  const range = "min_position: 0, max_position: 1";
  const job = jobOf(`joint_limits: {j1: {${on("velocity", 2)}, ${range}}}`, { text });
  assert.deepEqual([kept(job), job.warnings], [[0, 1, 2, 50], []]);
  assert.throws(
    () => jobOf(`joint_limits: {j1: {max_velocity: 2, ${range}}}`, { text }),
    refusal("INVALID_ROBOT", /"has_velocity_limits: true"/),
  );
});

test("a continuous joint keeps a range, unless that is switched off", () => {
  const text = urdf([joint("j1", "base", "tip", { type: "continuous" })]);
  const ranged = (flag) => jobOf(`joint_limits: {j1: {${flag} min_position: -1, max_position: 1}}`, { text });
  assert.deepEqual(kept(ranged("")), [-1, 1, 1, 50]);
  assert.match(ranged("").warnings.join(), /MoveIt's own motions do not/);
  assert.deepEqual(kept(ranged("has_position_limits: false,")), [-Infinity, Infinity, 1, 50]);
});

test("a remark is made once for all its joints, and not for those that stand still", () => {
  const file = "joint_limits: {j1: {has_jerk: false}, j2: {has_jerk: false}}";
  const subjects = (options) => jobOf(file, options).warnings.map((warning) => warning.split(", the")[0]);
  assert.deepEqual(subjects({}), ['For "j1", "j2"']);
  assert.deepEqual(subjects({ lockedJoints: { j1: 0 } }), ['For "j2"']);
});

test("an entry for an absent joint is named only where a joint of the chain has none", () => {
  assert.deepEqual(jobOf("joint_limits: {j1: {}, j2: {}, finger: {}}").warnings, []);
  assert.match(jobOf("joint_limits: {j1: {}, elbow: {}}").warnings.join(), /^For "j2",.*"elbow", which the URDF lacks/);
});

test("MoveIt's default scaling is named, until the plan is given a scale", () => {
  const file = (factor) => `{default_velocity_scaling_factor: ${factor}, joint_limits: {j1: {}}}`;
  assert.match(jobOf(file(0.1)).warnings.join(), /use 0.1 of the limits.*--speed-scale/);
  assert.deepEqual([...jobOf(file(0.1), { speedScale: 0.5 }).warnings, ...jobOf(file(1)).warnings], []);
});

test("a joint limits file that cannot be meant is refused", () => {
  for (const [jointLimits, message] of [
    ["j1: {max_velocity: 1}", /no "joint_limits:"/],
    ["joint_limits: {elbow: {max_velocity: 1}}", /"elbow", which the URDF lacks/],
    ["joint_limits: {j1: {max_velocity: 1}, J2: {max_velocity: 1}}", /"J2"/],
    [`joint_limits: {j1: {${on("velocity", "'1,5'")}}}`, /finite number/],
    [`joint_limits: {j1: {${on("acceleration", -1)}}}`, /positive/],
    [`joint_limits: {j1: {${on("velocity", 0)}}}`, /positive/],
    ["joint_limits: {j1: {has_velocity_limits: maybe}}", /true or false/],
    ["joint_limits: {j1: 4}", /needs keys/],
  ]) {
    assert.throws(() => jobOf(jointLimits), refusal("INVALID_ROBOT", message), jointLimits);
  }
});

test("--max-acceleration lowers a file's limit and never raises it", () => {
  const text = urdf([joint("j1", "base", "l1", { limit: { acceleration: 9 } }), joint("j2", "l1", "l2")]);
  const file = `joint_limits: {j2: {${on("acceleration", 3)}}}`;
  const limitsAt = (maxAcceleration) => jobOf(file, { text, maxAcceleration }).limits.maxAcceleration;
  assert.deepEqual([undefined, 20, 5, 2].map(limitsAt), [
    [9, 3],
    [9, 3],
    [5, 3],
    [2, 2],
  ]);
});

test("a limit that nothing states is assumed, by the joint's kind, and named", () => {
  const text = urdf([
    joint("slide", "base", "l1", { type: "prismatic" }),
    joint("spin", "l1", "l2", { type: "continuous", limit: null }),
    joint("bend", "l2", "l3", { limit: { acceleration: 9, jerk: 70 } }),
  ]);
  const { limits, warnings, chain } = jobOf(undefined, { text, maxAcceleration: undefined });
  assert.deepEqual(limits, {
    maxVelocity: [1, DEFAULT_VELOCITY, 1],
    maxAcceleration: [DEFAULT_ACCELERATION.sliding, DEFAULT_ACCELERATION.turning, 9],
    maxJerk: [Infinity, Infinity, 70],
  });
  assert.equal(chain.joints[2].maxJerk, 70);
  assert.match(warnings.join("\n"), /^No acceleration .* "slide", "spin", so.*\nNo speed .* "spin", so.*$/);
});
