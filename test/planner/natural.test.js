// Motion that an operator would have chosen.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { multiplyQuaternions, normalise } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { linkPoses } from "#dist/robot/tree.js";
import { samplesOf } from "../support/motion.js";
import { fixed, joint, refusal, urdf } from "../support/urdf.js";
import { arc, checkedPlan, gantry, turntable } from "./support.js";

const config = (name) => readFileSync(new URL(`../../config/robots/${name}`, import.meta.url), "utf8");
const UR5 = { urdf: config("ur5.urdf"), srdf: config("ur5.srdf") };
const OPTIONS = { maxAcceleration: 5, ignoreCollisions: true };
const down = (x, y, z, turn = 0) => ({
  positionM: [x, y, z],
  orientation: [Math.cos(turn / 2), Math.sin(turn / 2), 0, 0],
});
const at = (...positionM) => ({ positionM, orientation: [0, 0, 0, 1] });
const planned = (robot, waypoints, options, plan = checkedPlan) =>
  plan({ robot, path: { waypoints }, options: { ...OPTIONS, ...options } });
const posturesOf = ({ segments }) =>
  segments.flatMap(({ trajectory }) => Array.from(samplesOf(trajectory, 8), ([, q]) => q));
const spanOf = (values) => Math.max(...values) - Math.min(...values);
const rangesOf = (plan) => plan.jointNames.map((_, j) => spanOf(posturesOf(plan).map((posture) => posture[j])));
const valuesOf = ({ jointNames }, posture) => Object.fromEntries(jointNames.map((name, j) => [name, posture[j]]));
const modelOf = (robot, options) => checkRequest({ robot, path: { waypoints: [at(0, 0, 0)] }, options }).model;

const turning = (name, parent, axis, z, half = 3) =>
  joint(name, parent, `on_${name}`, { xyz: `0 0 ${z}`, axis, limit: { lower: -half, upper: half, velocity: 2 } });
const [Y, Z] = ["0 1 0", "0 0 1"];
const serialArm = (rows, from = "base") => [
  ...rows.map(([axis, z, half], k) => turning(`j${k + 1}`, k === 0 ? from : `on_j${k}`, axis, z, half)),
  fixed(`on_j${rows.length}`, "tool", { xyz: "0 0 0.08" }),
];
const SIX = [
  [Z, 0.1],
  [Y, 0.15],
  [Y, 0.42],
  [Z, 0.1],
  [Y, 0.3],
  [Z, 0.05],
];
const SEVEN = [
  [Z, 0.15],
  [Y, 0.15],
  [Z, 0.2],
  [Y, 0.2],
  [Z, 0.2],
  [Y, 0.2],
  [Z, 0.05],
];

test("table-top jobs keep the arm above the plane that it is mounted on", async () => {
  const [random, model] = [seededRandom(5), modelOf(UR5)];
  for (let job = 0; job < 10; job++) {
    const [angle, reachM, z] = [6 * random(), 0.35 + 0.3 * random(), 0.02 + 0.1 * random()];
    const [x, y] = [reachM * Math.cos(angle), reachM * Math.sin(angle)];
    const plan = await planned(UR5, [down(x, y, z), down(x + 0.05, y + 0.04, z)], {
      seed: job,
      freeRoll: job % 2 === 1,
    });
    for (const posture of plan.segments[0].waypointPositions) {
      for (const [link, { positionM }] of linkPoses(model, valuesOf(plan, posture)))
        assert.ok(positionM[2] >= 0, `job ${job}: ${link}`);
    }
    assert.deepEqual(plan.warnings, []);
  }
});

test("a plan that must reach below its mount says so, unless the work lies there too", async () => {
  const up = (z) => [at(0.6, 0, z), at(0.6, 0.05, z)];
  assert.match((await planned(UR5, up(0.01))).warnings.join(), /reaches \d+ mm below the plane that it is mounted on/);
  assert.doesNotMatch((await planned(UR5, [down(0.5, 0, -0.2), down(0.5, 0.1, -0.2)])).warnings.join(), /mounted/);
});

test("a spin about the tool's axis turns the last joint alone, unless that joint is made dear", async () => {
  const robot = { urdf: urdf(serialArm(SEVEN)) };
  const startPositions = { j1: 0, j2: 0.6, j3: 0, j4: 1.4, j5: 0, j6: Math.PI - 2, j7: -2 };
  const start = linkPoses(modelOf(robot), startPositions).get("tool");
  const waypoints = [0, 1, 2, 3, 4].map((turn) => ({
    ...start,
    orientation: multiplyQuaternions(start.orientation, [0, 0, Math.sin(turn / 2), Math.cos(turn / 2)]),
  }));
  const ranges = rangesOf(await planned(robot, waypoints, { startPositions }));
  assert.ok(Math.max(...ranges.slice(0, 6)) < 0.02 && ranges[6] > 3.95, `${ranges}`);
  const dear = rangesOf(await planned(robot, waypoints, { startPositions, jointWeights: { j7: 100 } }));
  assert.ok(dear[6] < 3.7, `${dear}`);
  await assert.rejects(planned(robot, waypoints, { jointWeights: { j8: 2 } }), refusal("INVALID_OPTION", /"j8".*"j7"/));
  await assert.rejects(
    planned(robot, waypoints, { jointWeights: { j7: 0 } }),
    refusal("INVALID_OPTION", /0\.01 to 100/),
  );
});

test("a rail leaves a short line to the arm", async () => {
  const rail = joint("rail", "base", "carriage", { type: "prismatic", xyz: "0 0 0", limit: { lower: -1, upper: 1 } });
  const robot = { urdf: urdf([rail, ...serialArm(SIX, "carriage")]) };
  const [railM] = rangesOf(await planned(robot, [down(0.5, -0.1, 0.2, 2), down(0.5, 0.1, 0.2, 2)]));
  assert.ok(railM < 0.04, `${railM}`);
});

test("a reconfiguration that only unwinds the wrist wins over a flip of the arm", async () => {
  const waypoints = Array.from({ length: 91 }, (_, step) => down(0.5, 0.1, 0.2, 0.15 * step));
  for (const seed of [1, 2, 3]) {
    const { transitions } = await planned(UR5, waypoints, { seed });
    const { positions } = transitions[0].trajectory;
    const moves = positions[0].map((value, j) => Math.abs(positions.at(-1)[j] - value));
    assert.ok(transitions.length === 1 && Math.max(...moves.slice(0, 5)) < 0.01, `${moves}`);
  }
});

test("a resume goes on in the turn that the arm is on", async () => {
  const waypoints = Array.from({ length: 21 }, (_, step) => down(0.45, 0.02 * step - 0.2, 0.2));
  for (const seed of [1, 2, 3]) {
    const whole = await planned(UR5, waypoints, { freeRoll: true, seed });
    const stopped = whole.segments[0].waypointPositions[12].map((value, j) =>
      j === 3 ? value - 2 * Math.PI * Math.sign(value) : value,
    );
    const { leadIn } = await planned(UR5, waypoints, {
      freeRoll: true,
      seed,
      resumeAt: 9,
      armPositions: valuesOf(whole, stopped),
    });
    const moves = leadIn.trajectory.positions.at(-1).map((value, j) => Math.abs(value - stopped[j]));
    assert.ok(Math.max(...moves) < 0.5, `${moves}`);
  }
});

test("a preferred posture chooses the branch, given by joints or as a state of the SRDF", async () => {
  const waypoints = [down(0.45, 0, 0.3), down(0.45, 0.1, 0.3)];
  const state = `<group_state name="flipped" group="arm"><joint name="wrist_2_joint" value="1.5"/></group_state></robot>`;
  const robot = { ...UR5, srdf: UR5.srdf.replace("</robot>", state) };
  const wristOf = async (options) => (await planned(robot, waypoints, options)).segments[0].waypointPositions[0][4];
  assert.ok(Math.abs((await wristOf({ preferredPositions: { wrist_2_joint: -1.5 } })) + Math.PI / 2) < 0.01);
  assert.ok(Math.abs((await wristOf({ preferredState: "flipped" })) - Math.PI / 2) < 0.01);
  await assert.rejects(wristOf({ preferredState: "parked" }), refusal("INVALID_OPTION", /"parked".*"flipped"/));
});

test("the arm stays 0.02 rad off its stops wherever the count allows, and says where it does not", async () => {
  // Only the middle of the range is nearer than the other turn, and it ends 0.005 rad from the stop.
  const robot = turntable(4);
  const roomy = await checkedPlan({
    robot,
    path: arc(3, 3.995, 30),
    options: { ...OPTIONS, armPositions: { turn: 2.5 } },
  });
  assert.ok(roomy.segments[0].waypointPositions[0][0] < 0);
  assert.deepEqual(roomy.warnings, []);

  const request = (options) => ({ robot, path: arc(-3, 3.995, 140), options: { ...OPTIONS, retractM: 0, ...options } });
  const tight = await checkedPlan(request());
  assert.equal(tight.reconfigurations, 0);
  assert.match(tight.warnings.join(), /"turn" comes within 0\.005 rad of its limit at waypoint 139/);
  const bound = await checkedPlan(request({ limitMarginRad: 0.1 }));
  assert.equal(bound.reconfigurations, 1);
  assert.ok(posturesOf(bound).every(([turn]) => Math.abs(turn) <= 3.9));
  await assert.rejects(
    runPlanner({ robot: turntable(1), path: arc(0, 0.95, 9), options: { ...OPTIONS, limitMarginRad: 0.1 } }),
    refusal("UNREACHABLE", /--limit-margin of 0\.1/),
  );
});

test("a lead-in may start inside a binding margin", async () => {
  const options = { ...OPTIONS, limitMarginRad: 0.1, armPositions: { turn: 0.99 } };
  const { leadIn } = await checkedPlan({ robot: turntable(1), path: arc(0, 0.5, 9), options });
  assert.deepEqual(leadIn.trajectory.positions[0], [0.99]);
});

test("a line that ends a little out of reach uses the tolerance instead of a break", async () => {
  const robot = { urdf: urdf(serialArm(SIX)) };
  for (const [toleranceM, share] of [
    [0.005, 0.6],
    [0.001, 0.5],
    [0.01, 0.3],
  ]) {
    const end = down(0.82 + share * toleranceM, 0, 0.25 - 0.13, 2);
    const plan = await planned(robot, [down(0.6, 0, 0.12, 2), end], { positionToleranceM: toleranceM });
    assert.equal(plan.reconfigurations, 0, `${toleranceM}`);
  }
});

test("an axis tolerance is used only where it buys something", async () => {
  const line = [down(0.4, -0.2, 0.2), down(0.5, 0.2, 0.3, 1)];
  const { summary } = await planned(UR5, line, { axisTolerance: [0, 0, 0.02, 0.3, 0.3, 0.5] });
  assert.ok(summary.axisErrors[2] < 2e-4 && Math.max(...summary.axisErrors.slice(3)) < 0.005, `${summary.axisErrors}`);
  const options = { ...OPTIONS, axisTolerance: [0, 0, 0, 0, 0, 0.3] };
  const [{ waypointPositions }] = (await checkedPlan({ robot: gantry(3), path: arc(0, 3.1, 101), options })).segments;
  assert.ok(Math.abs(waypointPositions[50][3] - 1.55) < 0.005 && waypointPositions[100][3] <= 2.98);
});

test("on a positioner, the tool keeps pointing down in the room", async () => {
  const table = [
    joint("tilt", "base", "cradle", { xyz: "0.55 0 0.1", axis: "1 0 0", limit: { lower: -2, upper: 2 } }),
    joint("spin", "cradle", "work", { type: "continuous", xyz: "0 0 0.05", axis: "0 0 1" }),
  ];
  const robot = { urdf: urdf([...table, ...serialArm(SIX)]) };
  // A fillet weld round a pipe, with the torch at 45 degrees.
  const waypoints = Array.from({ length: 61 }, (_, step) => {
    const angle = (2 * Math.PI * step) / 60;
    const orientation = multiplyQuaternions(
      [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)],
      [0, -Math.sin(0.375 * Math.PI), 0, Math.cos(0.375 * Math.PI)],
    );
    return { positionM: [0.08 * Math.cos(angle), 0.08 * Math.sin(angle), 0.02], orientation };
  });
  // A table that would rather stay level makes the torch lean by its 45 degrees.
  const options = { baseLink: "work", tipLink: "tool", freeRoll: true, preferredPositions: { tilt: 0 } };
  const model = modelOf(robot, options);
  const leanOf = (plan) =>
    Math.max(
      ...posturesOf(plan).map((posture) => {
        const [x, y] = linkPoses(model, valuesOf(plan, posture)).get("tool").orientation;
        return Math.acos(2 * (x * x + y * y) - 1);
      }),
    );
  assert.ok(leanOf(await planned(robot, waypoints, options)) > 0.3);
  for (const maxTiltRad of [0.04, 0.2]) {
    const plan = await planned(robot, waypoints, { ...options, maxTiltRad });
    assert.ok(plan.reconfigurations === 0 && leanOf(plan) <= maxTiltRad, `${plan.reconfigurations}, ${leanOf(plan)}`);
  }
  await assert.rejects(
    planned(robot, waypoints, { ...options, preferredPositions: {}, maxTiltRad: 0.2, lockedJoints: { tilt: 0.3 } }),
    refusal("UNREACHABLE", /--max-tilt of 0\.2/),
  );
});

for (const [kind, draw] of Object.entries({
  even: (random) => 2 * random() - 1,
  bell: (random) => random() + random() + random() + random() - 2,
})) {
  test(`${kind} noise of a fifth of the tolerance costs under 5% of the time, timed or not`, async () => {
    const random = seededRandom(3);
    const circle = (noise, isTimed) =>
      Array.from({ length: 500 }, (_, step) => {
        const { positionM, orientation } = down(0.45 + 0.1 * Math.cos(step / 80), 0.1 * Math.sin(step / 80), 0.25);
        return {
          positionM: positionM.map((value) => value + noise * 2e-4 * draw(random)),
          orientation: normalise(orientation.map((value) => value + noise * 1e-3 * draw(random))),
          ...(isTimed && { timeS: step / 200 }),
        };
      });
    for (const isTimed of [true, false]) {
      const cycleOf = async (noise) =>
        (await planned(UR5, circle(noise, isTimed), { speedMps: 0.1 }, runPlanner)).summary;
      const [clean, noisy] = [await cycleOf(0), await cycleOf(1)];
      assert.ok(
        Math.abs(noisy.cycleSeconds / clean.cycleSeconds - 1) < (isTimed ? 0.05 : 0.01),
        `${noisy.cycleSeconds}, ${clean.cycleSeconds}`,
      );
      assert.ok(clean.positionErrorM < 1e-5 && noisy.pathErrorM > 1e-4 && noisy.pathErrorM < 1e-3);
    }
  });
}

test("a corner with a radius is taken at full speed, and the rest of the stroke as exactly as before", async () => {
  const corner = [at(0, 0, 0), at(0.1, 0, 0), at(0.1, 0.1, 0)];
  const dense = Array.from({ length: 201 }, (_, step) =>
    at(Math.min(0.1, step / 1000), Math.max(0, step / 1000 - 0.1), 0),
  );
  for (const waypoints of [corner, dense]) {
    const options = { speedMps: 0.1, maxAcceleration: 1.2, cornerRadiusM: 0.02 };
    const [{ trajectory }] = (await planned(gantry(1), waypoints, options, runPlanner)).segments;
    const samples = [...samplesOf(trajectory, 40)].filter(([, [x, y]]) => x > 0.02 && y < 0.08);
    assert.ok(samples.every(([, , [vx, vy]]) => Math.abs(Math.hypot(vx, vy) - 0.1) < 0.003));
    const missM = Math.min(...samples.map(([, [x, y]]) => Math.hypot(x - 0.1, y)));
    assert.ok(Math.abs(missM - 0.02 / Math.sqrt(8)) < 1e-3, `${missM}`);
    assert.ok(samples.every(([, [x, y]]) => (x > 0.08 && y < 0.02) || Math.min(Math.abs(y), Math.abs(x - 0.1)) < 1e-3));
  }
  const resting = await planned(gantry(1), corner.with(1, { ...corner[1], dwellS: 0.2 }), { cornerRadiusM: 0.02 });
  assert.ok(Math.abs(resting.segments[0].waypointPositions[1][0] - 0.1) < 1e-5);
});
