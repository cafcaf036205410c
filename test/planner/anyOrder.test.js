// The option `anyOrder`: the order is a good one, it keeps the path's rules, and the process and the check follow it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { checkPlan, readPath } from "iklink";
import { messageOf } from "#dist/base/notice.js";
import { seededRandom } from "#dist/base/random.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { isBetter } from "#dist/plan/ranking.js";
import { phasesOf } from "#dist/plan/timeline.js";
import { isGain } from "#dist/planner/order/planInAnyOrder.js";
import { refusal } from "../support/urdf.js";
import { gantry, turntable, withoutStats } from "./support.js";

const config = (name) => readFileSync(new URL(`../../config/robots/${name}`, import.meta.url), "utf8");
const UR5 = { urdf: config("ur5.urdf"), srdf: config("ur5.srdf") };
const ON_UR5 = { baseLink: "base_link", tipLink: "tool0", maxAcceleration: 5, anyOrder: true };
const HOME = { x: -0.4, y: 0, z: 0.1, spindle: 0 };

/** Each stroke is its name, its points and the entries of further columns. */
async function tableOf(strokes, columns = [], orientation = () => [0, 0, 0, 1]) {
  const rows = strokes.flatMap(([name, points, ...more]) =>
    points.map(([x, y, z = 0], row) => {
      const entries = more.map((entry) => (Array.isArray(entry) ? entry[row] : entry));
      return [x, y, z, ...orientation(name), name, ...entries].join();
    }),
  );
  return (await readPath([["x,y,z,qx,qy,qz,qw,stroke", ...columns].join(), ...rows].join("\n"))).path;
}

const dash = (x, y = 0, z = 0) => [
  [x, y, z],
  [x + 0.02, y, z],
];
const onGantry = (path, options, more) => ({
  robot: gantry(3),
  path,
  options: { retractDirection: [0, 0, 1], maxAcceleration: 5, anyOrder: true, ...options },
  ...more,
});
const withOptions = (request, options) => ({ ...request, options: { ...request.options, ...options } });
const namesOf = ({ segments }) => segments.map(({ stroke }) => stroke).join("");

async function planned(request) {
  const onFailure = (failure) => assert.notEqual(failure.kind, "final-check", failure.text && messageOf(failure.text));
  const plan = await runPlanner(request, { onFailure });
  assert.deepEqual((await checkPlan(JSON.stringify(plan), request)).faults, []);
  return plan;
}

const SHUFFLED = [
  ["c", dash(0.1)],
  ["a", dash(-0.3)],
  ["d", dash(0.3)],
  ["b", dash(-0.1)],
];

test("strokes along a line are done from one end to the other, under their own waypoint numbers", async () => {
  const request = onGantry(await tableOf(SHUFFLED), { armPositions: HOME });
  const plan = await planned(request);
  assert.equal(namesOf(plan), "abcd");
  assert.deepEqual(
    plan.segments.map(({ waypoints }) => waypoints),
    [2, 6, 0, 4].map((first) => [first, first + 1]),
  );
  assert.deepEqual(withoutStats(await planned(request)), withoutStats(plan));

  const fromOtherEnd = await planned(withOptions(request, { armPositions: { ...HOME, x: 0.5 }, allowReverse: true }));
  assert.equal(namesOf(fromOtherEnd), "dcba");
  assert.ok(fromOtherEnd.segments.every(({ firstWaypoint, lastWaypoint }) => firstWaypoint > lastWaypoint));
});

test("the path's own order stays where it is the best, with no warning", async () => {
  const request = onGantry(await tableOf(SHUFFLED.toSorted()), { armPositions: HOME });
  const [plan, own] = [await planned(request), await planned(withOptions(request, { anyOrder: false }))];
  assert.deepEqual([plan.segments, plan.warnings], [own.segments, own.warnings]);
});

test("a wall that the straight way crosses is crossed only once", async () => {
  const strokes = [..."abcdef"].map((name, k) => [name, dash(k % 2 ? 0.06 : -0.08, 0.25 * Math.floor(k / 2) - 0.25)]);
  const pose = { positionM: [0, 0, 0], orientation: [0, 0, 0, 1] };
  const wall = { name: "wall", shapes: [{ pose, shape: { kind: "box", sizeM: [0.01, 1.8, 1.2] } }] };
  const crossings = (plan) => namesOf(plan).match(/(?=[ace][bdf]|[bdf][ace])/g).length;
  const path = await tableOf(strokes);
  assert.ok(crossings(await planned(onGantry(path))) >= 3);
  assert.equal(crossings(await planned(onGantry(path, {}, { scene: { objects: [wall] } }))), 1);
});

test("an order that saves the unwinding of a joint is taken before a shorter way for the tool", async () => {
  // The table turns by 3 rad each way, so its two ends are near each other and yet nearly a turn apart.
  const angles = { a: 2.8, b: -2.9, c: 1, d: -1 };
  const waypoints = Object.entries(angles).flatMap(([stroke, angle]) =>
    [angle, angle + 0.02].map((at, row) => ({
      ...{ stroke, travel: row === 0 && stroke !== "a" },
      positionM: [0.3 * Math.cos(at), 0.3 * Math.sin(at), 0],
      orientation: [0, 0, Math.sin(at / 2), Math.cos(at / 2)],
    })),
  );
  const options = { anyOrder: true, retractM: 0, maxAcceleration: 5 };
  const plan = await planned({ robot: turntable(3), path: { waypoints }, options });
  assert.equal(namesOf(plan), "bdca");
  assert.equal(plan.summary.postureChanges, 0);
});

test("on a UR5, strokes with a fixed roll take a fifth less time between them", async () => {
  const random = seededRandom(1);
  const strokes = Array.from({ length: 16 }, (_, k) => [k, dash(0.3 + 0.3 * random(), 0.6 * random() - 0.3, 0.1)]);
  const rolls = strokes.map(() => Math.PI * random());
  const path = await tableOf(strokes, [], (k) => [Math.cos(rolls[k]), Math.sin(rolls[k]), 0, 0]);
  const request = { robot: UR5, path, options: ON_UR5 };
  const betweenS = ({ transitions }) => transitions.reduce((sum, { trajectory }) => sum + trajectory.times.at(-1), 0);
  const [plan, own] = [await planned(request), await planned(withOptions(request, { anyOrder: false }))];
  assert.ok(betweenS(plan) < 0.8 * betweenS(own), `${betweenS(plan)} against ${betweenS(own)}`);
  assert.ok(!isBetter(plan, await planned(withOptions(request, { timeBudgetS: 1 }))));
});

/** The value of the process at a time, from the plan's events alone. */
function processAt({ events }, timeS) {
  return events.findLast((event) => event.timeS <= timeS)?.value ?? 0;
}

for (let seed = 1; seed <= 12; seed++) {
  test(`a random table keeps its groups, directions and process, and is no worse (seed ${seed})`, async () => {
    const random = seededRandom(seed);
    const strokes = [..."abcdefg"].map((name, k) => {
      const [x, y] = [random() - 0.5, random() - 0.5];
      const corners = random() < 0.4 ? [0, 1, 2, 3, 0] : [0, 1, 2];
      const points = corners.map((corner) => [x + 0.05 * (corner >> 1), y + 0.05 * (((corner + 1) >> 1) & 1)]);
      const [value, kind] = [Math.floor(3 * random()), random()];
      const changesAt = kind < 0.2 ? 1 : kind < 0.5 ? points.length - 1 : Infinity;
      const process = points.map((_, row) => (row < changesAt ? value : kind < 0.2 ? 7 : 0));
      return [name, points, process, k < 2 + (seed % 3) ? "root" : "cover", random() < 0.3 ? "no" : "yes"];
    });
    const path = await tableOf(strokes, ["process", "group", "reversible"]);
    const options = { allowReverse: seed % 4 > 0, startAnywhere: seed % 2 > 0, ...(seed % 3 > 0 && { home: HOME }) };
    const request = onGantry(path, { ...options, speedMps: 0.2 });
    const plan = await planned(request);
    const own = await planned(withOptions(request, { anyOrder: false, allowReverse: false, startAnywhere: false }));
    assert.ok(!isBetter(own, plan));
    assert.deepEqual(plan.warnings, own.warnings);
    assert.equal([...namesOf(plan)].sort().join(""), "abcdefg");

    const strokeOf = (segment) => strokes.find(([name]) => name === segment.stroke);
    const groups = plan.segments.map((segment) => strokeOf(segment)[3]);
    assert.deepEqual(groups, groups.toSorted().reverse());
    for (const { segment, startS, endS } of phasesOf(plan)) {
      if (!segment) {
        assert.equal(processAt(plan, (startS + endS) / 2), 0);
        continue;
      }
      const [name, points, process, , reversible] = strokeOf(segment);
      const first = path.waypoints.findIndex(({ stroke }) => stroke === name);
      const isBackwards = segment.firstWaypoint > segment.lastWaypoint;
      assert.ok(!isBackwards || (options.allowReverse && reversible === "yes"));
      assert.equal(segment.waypoints.length, points.length);
      segment.waypoints.forEach((waypoint, row) => {
        const [x, y] = segment.waypointPositions[row];
        assert.ok(Math.hypot(x - points[waypoint - first][0], y - points[waypoint - first][1]) < 1e-3);
        if (row === 0) return;
        const middleS = startS + (segment.waypointTimes[row - 1] + segment.waypointTimes[row]) / 2;
        const step = Math.min(waypoint, segment.waypoints[row - 1]) - first;
        assert.equal(processAt(plan, middleS), process[step], `stroke ${name}, step ${step}`);
      });
    }
  });
}

test("a closed stroke starts where the arm passes it", async () => {
  const square = [0.2, 0.2, 0, 0, 0.2].map((y, corner) => [[0, 0.1, 0.1, 0, 0][corner], y]);
  const path = await tableOf([
    ["a", dash(-0.2)],
    ["o", square],
    ["b", dash(0.3)],
  ]);
  const plan = await planned(onGantry(path, { startAnywhere: true, armPositions: HOME }));
  const { waypoints, waypointPositions } = plan.segments[1];
  assert.deepEqual([waypoints.length, waypoints[0]], [5, waypoints.at(-1)]);
  assert.ok(Math.abs(waypointPositions[0][1]) < 1e-3);
});

test("the check refuses an order, a direction or a process that the path does not allow", async () => {
  const table = (columns, more) =>
    tableOf(
      SHUFFLED.map((stroke, k) => [...stroke, more(k)]),
      columns,
    );
  const request = onGantry(await table(["process"], (k) => k + 1), {
    armPositions: { ...HOME, x: 0.5 },
    allowReverse: true,
  });
  const plan = await planned(request);
  const causeWith = async (other, tampered = plan) => (await checkPlan(tampered, other)).faults[0]?.cause;
  assert.match(await causeWith(withOptions(request, { anyOrder: false })), /begins at waypoint 5/);
  const warningsWith = async (other) => (await checkPlan(plan, other)).warnings.map(({ message }) => message).join();
  assert.match(await warningsWith(withOptions(request, { anyOrder: false })), /the check needs the same options/);
  assert.doesNotMatch(await warningsWith(withOptions(request, { maxAcceleration: 50 })), /needs the same options/);
  assert.match(await causeWith(withOptions(request, { allowReverse: false })), /runs stroke "d" backwards/);
  assert.match(
    await causeWith({ ...request, path: await table(["reversible"], (k) => Number(k !== 1)) }),
    /"a" backwards/,
  );
  assert.match(await causeWith({ ...request, path: await table(["group"], (k) => k >> 1) }), /"d" before stroke "c"/);
  assert.match(
    await causeWith({ ...request, path: await tableOf([...SHUFFLED, ["e", dash(0.4)]]) }),
    /goes on to waypoint 9/,
  );
  const events = plan.events.map((event) => (event.value === 2 ? { ...event, value: 4 } : event));
  assert.match(await causeWith(request, { ...plan, events }), /"process_on=2" is missing/);
});

test("a whole path is not run backwards against a fixed direction", async () => {
  const { waypoints } = await tableOf([["a", dash(0), "no"]], ["reversible"]);
  const free = onGantry({ waypoints: waypoints.map((one) => ({ ...one, reversible: true })) }, { allowReverse: true });
  const plan = await planned(withOptions(free, { armPositions: { ...HOME, x: 0.5 } }));
  assert.equal(plan.segments[0].firstWaypoint, 1);
  const fixed = onGantry({ waypoints }, { allowReverse: true, anyOrder: false, armPositions: { ...HOME, x: 0.5 } });
  assert.match((await checkPlan(plan, fixed)).faults[0].cause, /backwards/);
});

const hole = (x, y = 0) => `G0 X${x} Y${y}\nG0 Z2\nG1 Z-5 F3000\nG0 Z10`;
const slot = (x, z) => `G0 X${x} Y0\nG1 Z${z} F3000\nG1 Y20\nG0 Z10`;
async function onProgram(lines, options) {
  const { path } = await readPath(["G21 G90\nG0 X-150 Y0 Z10", ...lines, "M2"].join("\n"), { format: "gcode" });
  const placement = [0.45, 0, 0.15, 0, 0, Math.PI / 2];
  return { robot: UR5, path, options: { ...ON_UR5, toolOffset: [0, 0, 0.1, 0, 0, 0], placement, ...options } };
}
const placesOf = ({ segments }, { path }) =>
  segments.map(({ lastWaypoint }) => Math.round(1000 * path.waypoints[lastWaypoint].positionM[0]));

test("a program's holes change places, but not past a stop, and each has its own spindle speed", async () => {
  const request = await onProgram(
    ["M3 S1000", hole(150), hole(-140), hole(140), "S2000", hole(-130), hole(130), "M0", hole(-120), hole(-150), "M5"],
    { rapidSpeedMps: 0.1 },
  );
  const plan = await planned(request);
  const places = placesOf(plan, request);
  assert.deepEqual(places.slice(0, 2), [-140, -130]);
  assert.deepEqual(places.slice(4, 5), [130]);
  assert.match(plan.warnings.join(), /free travel in place of the rapids/);
  for (const { segment, startS } of phasesOf(plan).filter((phase) => phase.segment)) {
    const [place] = placesOf({ segments: [segment] }, request);
    assert.equal(processAt(plan, startS + 0.01), [150, -140, 140].includes(place) ? 1000 : 2000);
  }
});

test("a program keeps its layers and its tools in order", async () => {
  const layer = (z) => [150, -150, 75, -75].map((x) => slot(x, z));
  const tools = { 1: {}, 2: { toolOffset: [0, 0, 0.12, 0, 0, 0] } };
  const lines = ["T1 M6", ...layer(-1), ...layer(-2), "T2 M6", hole(-100), hole(100), hole(-90), hole(90)];
  const request = await onProgram(lines, { tools, rapidSpeedMps: 0.1 });
  const plan = await planned(request);
  const depths = plan.segments.map(({ lastWaypoint }) =>
    Math.round(-1000 * request.path.waypoints[lastWaypoint].positionM[2]),
  );
  assert.deepEqual(depths, [1, 1, 1, 1, 2, 2, 2, 2, 5, 5, 5, 5]);
  assert.deepEqual(placesOf(plan, request).slice(0, 4), [-150, -75, 75, 150]);
  assert.notDeepEqual(placesOf(plan, request).slice(8), [-100, 100, -90, 90]);
});

test("the option is refused, with the reason, where the order must stay", async () => {
  const refused = async (request, words) => assert.rejects(runPlanner(await request), refusal("INVALID_OPTION", words));
  await refused(onProgram([slot(0, -1), slot(10, -1), slot(20, -1)]), /stays after one that it overlaps/);
  await refused(onProgram(["M83\nG1 Z0.2 F600\nG1 X0 E1\nG0 Y9\nG1 X-9 E1"]), /it is a print/);
  await refused(
    onGantry(
      await tableOf(
        SHUFFLED.map((stroke, k) => [...stroke, k % 2]),
        ["group"],
      ),
    ),
    /group "0" begins again at waypoint 4/,
  );
  await refused(onGantry(await tableOf(SHUFFLED), { resumeAt: 2 }), /resume the stored plan/);
});

test("a process gets the start-up time that the path gave it for each stroke, in whatever order they run", async () => {
  const lines = [
    "M3 S1000\nG4 P0.5",
    hole(150),
    hole(-140),
    "M5",
    "G0 X0 Y9\nM3 S1000\nG0 X1",
    hole(140),
    hole(-130),
    "M5",
  ];
  const request = await onProgram(lines, { rapidSpeedMps: 0.05 });
  const plan = await planned(request);
  const restsS = new Map(placesOf(plan, request).map((place, k) => [place, plan.segments[k].startUpSeconds ?? 0]));
  assert.ok(placesOf(plan, request).indexOf(-130) < placesOf(plan, request).indexOf(150));
  assert.deepEqual(
    [150, -140, 140, -130].map((place) => restsS.get(place) > 0),
    [true, true, false, false],
  );
});

test("what is left of a stroke keeps its direction, whichever of its rows fixes that", async () => {
  const points = [0, 0.1, 0.1, 0.2, 0.3].map((x, row) => [x, row === 2 ? 5 : 0]);
  const path = await tableOf(
    [
      ["a", points, ["no", "", "", "", ""]],
      ["b", dash(-0.2), ""],
    ],
    ["reversible"],
  );
  const options = { allowReverse: true, skipUnreachable: true, armPositions: { ...HOME, x: 0.5 }, speedMps: 1 };
  const pieces = (await planned(onGantry(path, options))).segments.filter(({ stroke }) => stroke === "a");
  assert.deepEqual(
    pieces.map(({ firstWaypoint, lastWaypoint }) => firstWaypoint < lastWaypoint),
    [true, true],
  );
});

test("a program's dots change places if each switches its own process, and a dwell that others rely on stays", async () => {
  const dots = (before, after) =>
    [150, -140, 140, -130].map((x) => `G0 X${x}\nG0 Z0\n${before}G4 P0.1\n${after}G0 Z10`);
  const request = await onProgram(dots("M3 S1\n", "M5\n"), { rapidSpeedMps: 0.1 });
  const plan = await planned(request);
  assert.deepEqual(placesOf(plan, request), [-140, -130, 140, 150]);
  for (const { segment, startS, endS } of phasesOf(plan)) {
    assert.equal(processAt(plan, (startS + endS) / 2), segment ? 1 : 0);
  }
  for (const before of ["", "M3 S1\n"]) {
    await assert.rejects(runPlanner(await onProgram(dots(before, ""))), refusal("INVALID_OPTION", /a dwell between/));
  }
});

test("a program that keeps a roundabout order says why", async () => {
  const plan = await planned(await onProgram(["M3 S1000\nG4 P3", hole(150), hole(-140), hole(140), hole(-130), "M5"]));
  assert.match(plan.warnings.join(), /keeps its order.* s longer.* rest for [\d.]+ s more/);
  const lines = ["T1 M6\nM3 S1000\nG4 P3", hole(150), hole(-140), hole(140), hole(-130), "M5\nT2 M6", hole(0)];
  const ofTools = await planned(await onProgram(lines, { tools: { 1: {}, 2: {} } }));
  assert.match(ofTools.warnings.join(), /strokes of one tool keep their order/);
});

test("a chosen order adds no change of posture next to a stroke with a reconfiguration", async () => {
  const rolling = Array.from({ length: 40 }, (_, row) => [0.4 + 0.002 * row, -0.3, (17.5 * row) / 39]);
  const straight = (y) => [0.4, 0.45].map((x) => [x, y, 0]);
  const waypoints = [straight(0.3), rolling, straight(0.1), straight(-0.1)].flatMap((points, stroke) =>
    points.map(([x, y, roll], row) => ({
      ...{ positionM: [x, y, 0.1], orientation: [Math.cos(roll / 2), Math.sin(roll / 2), 0, 0] },
      travel: row === 0 && stroke > 0,
    })),
  );
  const plan = await planned({ robot: UR5, path: { waypoints }, options: { ...ON_UR5, allowReverse: true } });
  assert.deepEqual([plan.reconfigurations, plan.summary.postureChanges], [1, 0]);
  assert.notEqual(namesOf(plan), "12234");
});

test("another order is taken for a longer cycle only if it saves a change of posture", () => {
  const planOf = (postureChanges, cycleSeconds, motionCost) => ({
    reconfigurations: 0,
    summary: { postureChanges, cycleSeconds, motionCost },
  });
  const others = [planOf(1, 9, 19), planOf(1, 11, 19), planOf(1, 9, 21), planOf(0, 11, 21)];
  assert.deepEqual(
    others.map((other) => isGain(other, planOf(1, 10, 20))),
    [true, false, false, true],
  );
});
