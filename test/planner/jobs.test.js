// Whole jobs on a gantry, whose first three joints are the tool's position, so that all can be read off the plan.
import assert from "node:assert/strict";
import { test } from "node:test";
import { phasesOf } from "#dist/plan/timeline.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { samplesOf } from "../support/motion.js";
import { refusal } from "../support/urdf.js";
import { checkedPlan, gantry, spans } from "./support.js";

// The gantry's tool points up, so it backs off along its own z.
const OPTIONS = { ignoreCollisions: true, maxAcceleration: 10, retractDirection: [0, 0, 1] };
const feed = (x, y, z, turn = 0, more = {}) => ({
  positionM: [x, y, z],
  orientation: [0, 0, Math.sin(turn / 2), Math.cos(turn / 2)],
  ...more,
});
const rapid = (x, y, z, turn, more) => feed(x, y, z, turn, { travel: true, rapid: true, ...more });
const planned = (waypoints, options, robot = gantry(2.2)) =>
  checkedPlan({ robot, path: { waypoints }, options: { ...OPTIONS, ...options } });
const posturesOf = ({ trajectory }) => Array.from(samplesOf(trajectory, 20), ([, posture]) => posture);
const named = ({ events }) => events.map(({ name, waypoint, added }) => `${added ? "+" : ""}${name}@${waypoint}`);
const near = (actual, expected, within) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual}, not ${expected}`);

const ON = { name: "on", value: 7, offBy: "off" };
const OFF = { name: "off" };

/** Two slots 0.2 m deep, each with the spindle's turns at its two ends. The clearance height is 0.03. */
const slots = ([a, b], [c, d]) => [
  rapid(0, 0, 0.03, a, { travel: undefined }),
  rapid(0, 0, -0.19, a),
  feed(0, 0, -0.2, a),
  feed(0.1, 0, -0.2, b),
  rapid(0.1, 0, 0.03, b),
  rapid(0.1, 0.3, 0.03, c),
  rapid(0.1, 0.3, -0.19, c),
  feed(0.1, 0.3, -0.2, c),
  feed(0, 0.3, -0.2, d),
  rapid(0, 0.3, 0.03, d),
];

/** A slot whose spindle turns by more than its range, so that it must be broken at depth. */
const twistedSlot = (more = {}) => [
  rapid(0, 0, 0.03, -3, { travel: undefined }),
  rapid(0, 0, -0.2, -3, more),
  ...Array.from({ length: 20 }, (_, step) => feed(0.01 * (step + 1), 0, -0.2, -3 + 0.4 * (step + 1))),
  rapid(0.2, 0, 0.03, 5),
];

/** Below the clearance height, the tool is only ever on one of these vertical lines. */
function assertOnlyPlunges(transition, places, clearanceM) {
  const postures = posturesOf(transition);
  for (const [x, y, z] of postures) {
    assert.ok(z > clearanceM - 0.002 || places.some((at) => Math.hypot(x - at[0], y - at[1]) < 1e-3), `${[x, y, z]}`);
  }
  assert.ok(Math.max(...postures.map((posture) => posture[2])) > clearanceM - 1e-3);
}

test("rapids are followed at their own speed, before, between and after the strokes", async () => {
  const plan = await planned(slots([0, 0], [0, 0]), { rapidSpeedMps: 0.1 });
  const { leadIn, transitions, leadOut } = plan;
  assert.deepEqual(spans(plan).flat(), [1, 3, 6, 8]);
  assert.deepEqual(
    [leadIn, ...transitions, leadOut].map(({ kind, planner, waypoints }) => [kind, planner, waypoints]),
    [
      ["lead-in", "rapid", [0, 1]],
      ["travel", "rapid", [3, 4, 5, 6]],
      ["travel", "rapid", [8, 9]],
    ],
  );
  assertOnlyPlunges(
    transitions[0],
    [
      [0.1, 0],
      [0.1, 0.3],
    ],
    0.03,
  );
  near(transitions[0].trajectory.times.at(-1), (0.23 + 0.3 + 0.22) / 0.1, 0.15);
  near(leadOut.trajectory.positions.at(-1)[2], 0.03, 1e-5);
  assert.equal(plan.summary.cycleSeconds, phasesOf(plan).at(-1).endS);
});

for (const method of ["auto", "iklink", "greedy"]) {
  test(`a change of posture goes to the top of a rapid and breaks no stroke, by ${method}`, async () => {
    // Each slot fits the spindle's range by itself, and the second only a whole turn from where the rapid leaves it.
    const plan = await planned(slots([-1, 2], [3, 5]), { method, samples: 30 }, gantry(3.4));
    assert.equal(plan.reconfigurations, 0);
    assert.deepEqual(spans(plan).flat(), [1, 3, 6, 8]);
    const changes = [plan.leadIn, ...plan.transitions].flatMap(({ postureChanges = [] }) => postureChanges);
    assert.ok(method !== "auto" || changes.join() === "5", changes.join());
    assertOnlyPlunges(
      plan.transitions[0],
      [
        [0.1, 0],
        [0.1, 0.3],
      ],
      0.03,
    );
  });
}

test("a no-break stretch does not forbid a change of posture in a rapid", async () => {
  const plan = await planned(slots([-1, 2], [3, 5]), { noBreak: [[0, 9]] }, gantry(3.4));
  assert.deepEqual([plan.reconfigurations, plan.transitions[0].postureChanges], [0, [5]]);
});

test("a reconfiguration at depth rises to the clearance height, whatever the retract", async () => {
  for (const retractM of [0, 0.05]) {
    const { transitions, reconfigurations } = await planned(twistedSlot(), { retractM }, gantry(3.6));
    assert.equal(reconfigurations, 1);
    near(transitions[0].retractM, 0.23, 1e-3);
    assertOnlyPlunges(transitions[0], [transitions[0].trajectory.positions[0]], 0.03);
  }
});

test("a gap is refused where the tool cannot rise to the clearance height", async () => {
  const scene = {
    objects: [{ name: "lid", shapes: [{ pose: feed(0.1, 0, -0.1), shape: { kind: "box", sizeM: [0.15, 1, 0.01] } }] }],
  };
  const request = {
    robot: gantry(3.6),
    path: { waypoints: twistedSlot() },
    scene,
    options: { ...OPTIONS, ignoreCollisions: false },
  };
  await assert.rejects(runPlanner(request), refusal("NO_TRANSITION", /clearance height/));
});

test("a lead-in leaves the work upwards, or goes round it, and enters from above", async () => {
  const waypoints = slots([0, 0], [0, 0]);
  const inside = await planned(waypoints, { armPositions: { x: 0.05, y: 0.3, z: -0.2, spindle: 0 }, resumeAt: 2 });
  assertOnlyPlunges(
    inside.leadIn,
    [
      [0.05, 0.3],
      [0, 0],
    ],
    0.03,
  );
  const beside = await planned(waypoints, { armPositions: { x: 0.3, y: 0.4, z: -0.3, spindle: 0 }, resumeAt: 2 });
  for (const [x, y, z] of posturesOf(beside.leadIn)) {
    const isInStock = x > 0 && x < 0.1 && y > 0 && y < 0.3 && z > -0.2 && z < 0.025;
    assert.ok(!isInStock || Math.hypot(x, y) < 1e-3, `${[x, y, z]}`);
  }
});

test("free travel in a program goes over the clearance height, and so does its end", async () => {
  const waypoints = slots([0, 0], [0, 0]);
  for (const index of [4, 5, 6, 9]) delete waypoints[index].rapid;
  const { transitions, leadOut } = await planned(waypoints);
  assertOnlyPlunges(
    transitions[0],
    [
      [0.1, 0],
      [0.1, 0.3],
    ],
    0.03,
  );
  assert.ok(leadOut.trajectory.positions.at(-1)[2] > 0.029);
});

test("a plan resumed in the last rapids runs them", async () => {
  const waypoints = [...slots([0, 0], [0, 0]), rapid(0, 0, 0.03)];
  const plan = await planned(waypoints, { resumeAt: 9 });
  assert.deepEqual([spans(plan), plan.leadOut.waypoints], [[[9, 9]], [9, 10]]);
  assert.deepEqual(plan.segments[0].slowdowns, []);
  waypoints[9].events = [{ name: "stop", waits: true }];
  const { segments } = await planned(waypoints, { resumeAt: 9 });
  assert.ok(segments[0].trajectory.times.at(-1) >= 0.1);
});

test("events come at their waypoints, in a dwell after their delay, and on the slowed clock", async () => {
  const waypoints = slots([0, 0], [0, 0]);
  Object.assign(waypoints[1], { dwellS: 1, events: [ON, { name: "ready", delayS: 0.4 }] });
  waypoints[2].events = [{ name: "deep" }];
  waypoints[5].events = [{ name: "across" }];
  waypoints[8].events = [OFF];
  const plan = await planned(waypoints, { speedScale: 0.5 });
  assert.deepEqual(named(plan), ["on@1", "ready@1", "deep@2", "across@5", "off@8"]);
  const [, first, travel, second] = phasesOf(plan);
  const expected = [
    first.startS,
    first.startS + 0.8,
    first.startS + first.segment.waypointTimes[1],
    travel.startS + travel.transition.waypointTimes[2],
    second.endS,
  ];
  plan.events.forEach(({ timeS }, index) => near(timeS, expected[index], 1e-9));
  assert.equal(plan.events[0].value, 7);
});

test("a process is off for a reconfiguration and at the end, and on again at a resume", async () => {
  const waypoints = twistedSlot({ events: [ON] });
  const plan = await planned(waypoints, {}, gantry(3.6));
  const at = plan.segments[0].lastWaypoint;
  assert.deepEqual(named(plan), ["on@1", `+off@${at}`, `+on@${at}`, "+off@22"]);
  const gap = phasesOf(plan)[2];
  assert.deepEqual([plan.events[1].timeS, plan.events[2].timeS, plan.events[2].value], [gap.startS, gap.endS, 7]);
  const armPositions = { x: 0.5, y: 0, z: 0.2, spindle: 0 };
  const resumed = await planned(waypoints, { resumeAt: 18, armPositions }, gantry(3.6));
  assert.deepEqual(named(resumed), ["+on@18", "+off@22"]);
  assert.equal(resumed.events[0].timeS, resumed.leadIn.trajectory.times.at(-1));
});

test("the arm stands at an event that waits, in a stroke or a rapid, with the process off", async () => {
  const waypoints = slots([0, 0], [0, 0]);
  waypoints[1].events = [ON];
  for (const index of [2, 4]) waypoints[index].events = [{ name: "stop", waits: true }];
  const plan = await planned(waypoints);
  assert.deepEqual(named(plan), ["on@1", "+off@2", "stop@2", "+on@2", "+off@4", "stop@4", "+on@4", "+off@9"]);
  assert.equal(plan.segments.length, 2);
  for (const { timeS } of plan.events.filter(({ waits }) => waits)) {
    const { trajectory, startS } = phasesOf(plan).find(({ endS }) => endS > timeS);
    const point = trajectory.times.findIndex((own) => Math.abs(startS + own - timeS) < 1e-8);
    assert.deepEqual(trajectory.velocities[point], [0, 0, 0, 0]);
  }
});

test("events of waypoints that free travel leaves out come once the tool is clear, and switch nothing on", async () => {
  const waypoints = [
    feed(0, 0, 0, 0, { events: [ON] }),
    feed(0.1, 0, 0),
    feed(0.5, 0.5, 0.5, 0, {
      travel: true,
      events: [
        { name: "change", waits: true },
        { ...ON, value: 9 },
      ],
    }),
    feed(0.1, 0.1, 0, 0, { travel: true }),
    feed(0, 0.1, 0),
  ];
  const plan = await planned(waypoints);
  assert.deepEqual(named(plan), ["on@0", "+off@1", "change@2", "+on@3", "+off@4"]);
  const { trajectory, startS } = phasesOf(plan)[1];
  const point = trajectory.times.findIndex((timeS) => startS + timeS === plan.events[2].timeS);
  near(trajectory.positions[point][2], 0.05, 1e-4);
  assert.equal(plan.events[3].value, 9);
});

test("a closed stroke between rapids starts anywhere, with numbers that map back", async () => {
  const circle = Array.from({ length: 41 }, (_, step) => (2 * Math.PI * step) / 40);
  const ring = circle.map((angle) => feed(0.1 * Math.cos(angle), 0.1 * Math.sin(angle), -0.1, angle));
  const waypoints = [rapid(0.1, 0, 0.1), rapid(0.1, 0, 0), { ...ring[0], rapid: true, events: [ON] }, ...ring.slice(1)];
  waypoints.push(rapid(0.1, 0, 0.1, 0, { events: [OFF] }));
  const plan = await planned(waypoints, { startAnywhere: true }, gantry(3.5));
  const [{ firstWaypoint, lastWaypoint, waypoints: passed }] = plan.segments;
  assert.deepEqual([plan.reconfigurations, lastWaypoint - (waypoints.length - 1)], [0, firstWaypoint]);
  assert.deepEqual([passed.length, passed.at(-1), passed[passed.indexOf(42) + 1]], [41, firstWaypoint, 3]);
  assert.deepEqual(
    plan.events.map(({ name, timeS }) => [name, timeS]),
    [
      ["on", 0],
      ["off", phasesOf(plan)[0].endS],
    ],
  );
  assert.ok(plan.leadOut.trajectory.positions.at(-1)[2] > 0.099);

  waypoints[20].events = [{ name: "mark" }];
  const bound = await planned(waypoints, { startAnywhere: true }, gantry(3.5));
  assert.deepEqual([bound.reconfigurations, bound.segments[0].firstWaypoint], [1, 2]);
  assert.match(bound.warnings.join(), /keeps its own start/);
});

test("a dwell on a timed path is named in a warning", async () => {
  const plan = await planned([feed(0, 0, 0, 0, { timeS: 0 }), feed(0.1, 0, 0, 0, { timeS: 1, dwellS: 2 })]);
  assert.match(plan.warnings.join(), /dwells are left out, the first at waypoint 1/);
});

test("a turn with a speed of its own takes its time, also where the roll is free", async () => {
  for (const freeRoll of [false, true]) {
    const plan = await planned([feed(0, 0, 0), feed(0, 0, 0, 1, { turnSpeedRadS: 0.1 })], { freeRoll });
    near(plan.summary.cycleSeconds, 10, 0.1);
  }
});

test("many strokes with free travel keep their posture, and change it where they must", async () => {
  const waypoints = Array.from({ length: 30 }, (_, stroke) => [
    feed(0, 0.01 * stroke, 0, 0.3 * stroke, { travel: stroke > 0 }),
    feed(0.02, 0.01 * stroke, 0, 0.3 * stroke + 0.1),
  ]).flat();
  const { reconfigurations, transitions } = await planned(waypoints, {}, gantry(3.4));
  const turns = transitions.map(({ trajectory: { positions } }) => positions.at(-1)[3] - positions[0][3]);
  assert.equal(reconfigurations, 0);
  assert.equal(turns.filter((turn) => Math.abs(turn - 0.2) > 0.01).length, 1);
});

test("bad events are refused with their waypoint", async () => {
  for (const events of [{}, [null], [{ name: "" }], [{ name: "a", value: NaN }], [{ name: "a", delayS: -1 }]]) {
    await assert.rejects(
      planned([feed(0, 0, 0), feed(1, 0, 0, 0, { events })]),
      refusal("INVALID_PATH", /Waypoint 1 .*event/),
    );
  }
});
