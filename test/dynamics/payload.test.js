import assert from "node:assert/strict";
import { test } from "node:test";
import { summarise } from "#dist/cli/summary.js";
import { messageOf } from "#dist/base/notice.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { planFreeMotion } from "#dist/motion/transitions/freeMotion.js";
import { verifyTrajectory } from "#dist/motion/verify.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { samplesOf } from "../support/motion.js";
import { fixed, joint, refusal, urdf } from "../support/urdf.js";
import { UR5, zigzag } from "./support.js";

const mass = (kg, xyz = "0 0 0") =>
  `<inertial><origin xyz="${xyz}"/><mass value="${kg}"/><inertia ixx="0" iyy="0" izz="0" ixy="0" ixz="0" iyz="0"/></inertial>`;

/** A carriage of 10 kg that rises by 1 m on a slide of 300 N. */
const lift = (loadKg, options) => ({
  robot: {
    urdf: urdf(
      [joint("z", "base", "tip", { type: "prismatic", axis: "0 0 1", limit: { velocity: 50, effort: 300 } })],
      {
        tip: mass(10),
      },
    ),
  },
  path: { waypoints: [0, 1].map((z) => ({ positionM: [0, 0, z], orientation: [0, 0, 0, 1] })) },
  options: { payload: [loadKg, 0, 0, 0], maxAcceleration: 100, speedMps: 10, ignoreCollisions: true, ...options },
});

test("a lift rises in about the least time that its force allows, and brakes harder than it starts", async () => {
  for (const loadKg of [0, 10, 20]) {
    const plan = await runPlanner(lift(loadKg));
    const [up, down] = [300 / (10 + loadKg) - 9.81, 300 / (10 + loadKg) + 9.81];
    const leastS = Math.sqrt(2 / up + 2 / down);
    const { cycleSeconds, limitUse } = plan.summary;
    assert.ok(cycleSeconds > leastS && cycleSeconds < 1.06 * leastS, `${cycleSeconds} s for ${leastS} s`);
    const forces = [...samplesOf(plan.segments[0].trajectory, 50)].map(([, , , [a]]) => (10 + loadKg) * (9.81 + a));
    const share = Math.max(...forces.map(Math.abs)) / 300;
    assert.ok(share <= 1.0001 && Math.abs(limitUse[0].effort - share) < 1e-3);
    assert.equal(plan.segments[0].slowdowns[0].limit, "effort");
    assert.match(summarise(plan).join("\n"), /by the effort limit of z\.[^]*, effort (9\d|100)% \(z\)\./);
  }
});

test("a load that needs no slowing changes nothing, and without one no effort is reported", async () => {
  const gentle = { maxAcceleration: 2, transitionSpeedScale: 0.3 };
  const [bare, loaded] = [
    await runPlanner(zigzag(gentle)),
    await runPlanner(zigzag({ ...gentle, payload: [1, 0, 0, 0] })),
  ];
  assert.ok(Math.abs(loaded.summary.cycleSeconds / bare.summary.cycleSeconds - 1) < 1e-3);
  assert.deepEqual(Object.keys(bare.summary.limitUse[0]), ["joint", "position", "velocity", "acceleration"]);
  assert.deepEqual(loaded.warnings, bare.warnings);
});

test("a load that cannot be held is refused with place, joint, figures and a mass that can", async () => {
  const message =
    /at waypoint 0, the worst place from waypoint 0 to 1: .* z needs 392.4 N, 131% of its limit of 300 N\. .* hold 20.27 kg/;
  await assert.rejects(runPlanner(lift(30)), refusal("OVERLOAD", message));
  assert.ok((await runPlanner(lift(20.27))).summary.limitUse[0].effort <= 1.0001);
  await assert.rejects(runPlanner(lift(30, { armPositions: { z: 1 } })), refusal("OVERLOAD", /where it starts/));
  await assert.rejects(runPlanner(lift(-1)), refusal("INVALID_OPTION", /payload/));
});

test("what the robot's files lack is refused or warned of, but only with a payload", () => {
  const changed = (from, to) => ({ urdf: UR5.urdf.replace(from, to) });
  const warningsOf = (robot) =>
    checkRequest(zigzag({ payload: [0, 0, 0, 0] }, robot))
      .warnings.map(messageOf)
      .join("\n");
  for (const [robot, message] of [
    [changed(/<inertial>[^]*?<\/inertial>/g, ""), /no link that the joints carry has a mass/],
    [changed(/effort="\d+"/g, 'effort="0"'), /no joint has an effort limit/],
    [changed('value="2.33"', 'value="2,33"'), /line \d+, link "forearm_link": .*decimal points/],
    [changed('value="2.33"', 'value="-2"'), /mass is negative/],
    [changed('effort="28"', 'effort="much"'), /joint "wrist_1_joint": .*needs a number/],
  ]) {
    assert.throws(() => warningsOf(robot), refusal("INVALID_ROBOT", message));
    assert.deepEqual(checkRequest(zigzag({}, robot)).warnings, []);
  }
  assert.match(warningsOf(changed(/<inertial>[^]*?<\/inertial>/, "")), /no mass for "shoulder_link"/);
  assert.match(warningsOf(changed(' effort="28"', "")), /No effort limit is given for "wrist_1_joint"/);
  const loadOn = (robot) => checkRequest(zigzag({ payload: [0, 0, 0, 0] }, robot));
  assert.deepEqual(loadOn(changed(' effort="28"', "")).warnings[0].remedies, [{ option: "jointLimits" }]);
  assert.throws(() => loadOn(changed(/effort="\d+"/g, 'effort="0"')), {
    remedies: [{ option: "jointLimits" }, { option: "payload" }],
  });
  const pedestal = zigzag({ baseLink: "tool0", tipLink: "base_link", payload: [1, 0, 0, 0] });
  assert.match(checkRequest(pedestal).warnings.map(messageOf).join(), /no joint carries the payload/);
});

test("max_effort in a limits file counts, and is warned of without a payload", () => {
  const robot = { ...UR5, jointLimits: "joint_limits: {elbow_joint: {has_effort_limits: true, max_effort: 90}}" };
  assert.match(
    checkRequest(zigzag({}, robot)).warnings.map(messageOf).join(),
    /max_effort for "elbow_joint".*Give --payload/,
  );
  const { limits, warnings } = checkRequest(zigzag({ payload: [0, 0, 0, 0] }, robot));
  assert.deepEqual([limits.dynamics.joints[2].maxEffort, warnings], [90, []]);
});

test("free motion folds an arm that could not hold its load stretched out", async () => {
  const limit = { lower: -3, upper: 3, effort: 15 };
  const joints = [
    joint("shoulder", "base", "upper", { limit }),
    joint("elbow", "upper", "fore", { limit, xyz: "0 0 1" }),
    fixed("fore", "tip", { xyz: "0 0 1" }),
  ];
  const request = lift(0.9);
  const job = checkRequest({ ...request, robot: { urdf: urdf(joints, { upper: mass(1), fore: mass(0.1, "0 0 1") }) } });
  const ends = [
    [0.3, 0],
    [2.8, 0],
  ];
  const { trajectory } = await planFreeMotion(ends, job, { limits: job.limits, keepOut: { planes: [] } });
  for (const [, [a, b], [da, db], [dda, ddb]] of samplesOf(trajectory, 20)) {
    // One kilogram on the end of two arms of 1 m.
    const inertial = 2 * (1 + Math.cos(b)) * dda + (1 + Math.cos(b)) * ddb - Math.sin(b) * db * (2 * da + db);
    const held = -9.81 * (Math.sin(a) + Math.sin(a + b));
    assert.ok(Math.abs(held) <= 15 && Math.abs(held + inertial) <= 15.01);
  }
  const rest = ends.map(() => [0, 0]);
  const straight = { times: [0, 100], positions: ends, velocities: rest, accelerations: rest };
  assert.match(verifyTrajectory(straight, job), /shoulder reaches an effort of 19.62, past its limit of 15/);
});
