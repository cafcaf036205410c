// The rule for contact, on the UR5 with a tool of 100 mm that points down. The work's origin is at 0.45, 0, 0.15.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { checkPlan, readPath } from "iklink";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { judgeMotion } from "../support/judge.js";
import { refusal } from "../support/urdf.js";
import { gantry } from "./support.js";

const config = (name) => readFileSync(new URL(`../../config/robots/${name}`, import.meta.url), "utf8");
const UR5 = { urdf: config("ur5.urdf"), srdf: config("ur5.srdf") };
const ORIGIN = [0.45, 0, 0.15];
const OPTIONS = {
  baseLink: "base_link",
  tipLink: "tool0",
  maxAcceleration: 5,
  toolOffset: [0, 0, 0.1, 0, 0, 0],
  placement: [...ORIGIN, 0, 0, 0],
};

const poseAt = (positionM) => ({ positionM, orientation: [0, 0, 0, 1] });
/** A box between two corners, in millimetres from the work's origin. */
function box(name, low, high, role) {
  const positionM = low.map((value, axis) => (value + high[axis]) / 2000 + (role ? 0 : ORIGIN[axis]));
  const sizeM = low.map((value, axis) => (high[axis] - value) / 1000);
  return { name, role, shapes: [{ pose: poseAt(positionM), shape: { kind: "box", sizeM } }] };
}
const rod = (radiusM, lengthM) => ({
  name: "tool",
  role: "tool",
  shapes: [{ pose: poseAt([0, 0, lengthM / 2]), shape: { kind: "cylinder", radiusM, lengthM } }],
});

const PART = box("part", [-20, -80, -30], [60, 80, 0], "part");
const UNNAMED = box("plate", [-20, -80, -30], [60, 80, 0]);
const CLAMP = box("clamp", [10, -10, 0], [50, 10, 25]);

async function requestFor(program, objects, options, robot = UR5) {
  const { path, lines } = await readPath(`G21 G90 M83\n${program.replaceAll("; ", "\n")}\n`, { name: "job.gcode" });
  return { robot, path, pathLines: lines, scene: objects && { objects }, options: { ...OPTIONS, ...options } };
}
const planOf = async (...given) => runPlanner(await requestFor(...given));
const warningsOf = async (...given) => (await planOf(...given)).warnings.join("\n");
const isRefused = (pattern, ...given) => assert.rejects(planOf(...given), refusal("UNREACHABLE", pattern));

/** Two slots, with a rapid between them at a given height. */
const twoSlots = (height) => `G0 X0 Y-50 Z40; G0 Z2; G1 Z-3 F600; G1 X30; G0 Z${height}; G0 Y50; G1 Z-3; G1 X0; G0 Z40`;

test("a rapid never takes the tool into a clamp, whatever the work is, and the error names the clamp and the line", async () => {
  for (const objects of [[CLAMP], [CLAMP, UNNAMED], [CLAMP, PART]]) {
    const { message, places } = await planOf(twoSlots(22), objects).catch((error) => error);
    assert.match(message, /"clamp" collides with "the tool's line"/);
    assert.ok(places.some(({ line }) => line === 7));
    await planOf(twoSlots(32), objects);
  }
});

test("a rapid may skim the work, but not pass through it, for a line, a body or an allowed contact", async () => {
  const cutter = {
    ...UR5,
    urdf: UR5.urdf.replace(
      '<link name="tool0" />',
      '<link name="tool0"><collision><origin xyz="0 0 0.05"/><geometry><cylinder radius="0.004" length="0.1"/></geometry></collision></link>',
    ),
  };
  for (const given of [
    [[PART]],
    [[UNNAMED]],
    [[PART, rod(0.004, 0.1)]],
    [[UNNAMED], { allowedContacts: [["tool0", "plate"]] }, cutter],
  ]) {
    await planOf(twoSlots(0.2), ...given);
    await isRefused(/only where earlier feed moves have cleared the way/, twoSlots(-2), ...given);
  }
});

test("a rapid may go back into a hole, but may not make one", async () => {
  const { warnings } = await planOf("G0 X0 Y0 Z5; G1 Z-10 F600; G0 Z5; G0 Z-9; G1 Z-20; G0 Z5", [PART]);
  assert.deepEqual(warnings, []);
  await isRefused(/"part"/, "G0 X0 Y0 Z5; G1 Z-10 F600; G0 Z5; G0 Z-14; G1 Z-20; G0 Z5", [PART]);
  await isRefused(/"part"/, "G0 X0 Y0 Z5; G0 Z-9; G1 Z-20 F600; G0 Z5", [PART]);
});

test("a rapid across a pocket is checked with the tool's radius, and draws a warning without it", async () => {
  const pocket = (stepover) =>
    `G0 X0 Y0 Z5; G1 Z-5 F900; G1 X30; G1 Y${stepover}; G1 X0; G1 Y${2 * stepover}; G1 X30; G0 X0 Y0; G0 Z5`;
  assert.match(await warningsOf(pocket(8), [PART]), /rapid to waypoint 7 is inside the work.*--tool-radius/);
  assert.equal(await warningsOf(pocket(8), [PART], { toolRadiusM: 0.005 }), "");
  await isRefused(/"part"/, pocket(16), [PART], { toolRadiusM: 0.005 });
});

test("an object that a feed move enters is the work with a warning, unless the work is named", async () => {
  const through = "G0 X0 Y0 Z40; G1 Z20 F900; G1 X60; G0 Z40";
  const plan = await planOf(through, [CLAMP, UNNAMED]);
  assert.match(plan.warnings.join(), /takes the tool (5|5\.5) mm into "clamp"/);
  assert.match(plan.checkedAgainst, /except where the tool works on "clamp"$/);
  await isRefused(/"clamp"/, through, [CLAMP, PART]);
  await isRefused(/"clamp"/, through, [CLAMP, UNNAMED], { workObjects: ["plate"], placement: [...ORIGIN, 0, 0, 0] });
});

test("a rapid is refused through a rib that two cuts have left, and may plunge beside the work", async () => {
  const slots = (y) =>
    `G0 X0 Y0 Z5; G1 Z-5 F900; G1 X30; G0 Z5; G0 X0 Y23; G1 Z-5; G1 X30; G0 Z5; G0 Y${y}; G0 Z-5; G0 X0; G0 Z5`;
  for (const y of [5.7, 11.5]) await isRefused(/"part"/, slots(y), [PART], { toolRadiusM: 0.01 });
  await planOf("G0 X-25 Y0 Z5; G0 Z-5; G1 X0 F900; G0 Z5", [PART], { toolRadiusM: 0.005 });
});

test("a feed move through a thin wall draws the warning too", async () => {
  const wall = box("guard", [30.2, -10, 0], [30.7, 10, 40]);
  assert.match(await warningsOf("G0 X0 Y0 Z50; G1 Z20 F900; G1 X60; G0 Z50", [wall]), /20(\.5)? mm into "guard"/);
});

test("a clamp that rides with the part is not the work if only the part is named", async () => {
  const given = ["G0 X0 Y0 Z40; G1 Z-1 F900; G1 X60; G0 Z40", [PART, box("clamp", [10, -10, 0], [50, 10, 25], "part")]];
  assert.deepEqual((await planOf(...given)).work, ["part", "clamp"]);
  await isRefused(/"clamp".*name it with --work/, ...given, { workObjects: ["part"] });
});

test("a holder that is given together with its cutter stays out of the work", async () => {
  const tool = { ...rod(0.003, 0.1), shapes: [...rod(0.003, 0.1).shapes, ...rod(0.025, 0.08).shapes] };
  await planOf("G0 X0 Y0 Z5; G1 Z-12 F900; G0 Z5", [PART, tool]);
  await isRefused(/"tool"/, "G0 X0 Y0 Z5; G1 Z-25 F900; G0 Z5", [PART, tool]);
});

test("a warning names an object that the path takes the tool too near to for the padding", async () => {
  const beside = box("clamp", [0, 6, 0], [30, 20, 20]);
  const slot = "G0 X0 Y0 Z40; G1 Z-1 F900; G1 X30; G0 Z40";
  assert.match(
    await warningsOf(slot, [PART, beside], { paddingM: 0.01 }),
    /closer to "clamp" than the --padding allows/,
  );
});

test("placing slides a part along a fence that it rests against, but not into it", async () => {
  const shapeAt = (positionM, sizeM) => [{ pose: poseAt(positionM), shape: { kind: "box", sizeM } }];
  const objects = [
    { name: "part", role: "part", shapes: shapeAt([1.05, 0, -0.1], [0.1, 0.1, 0.1]) },
    { name: "fence", shapes: shapeAt([0.95, 0, -0.1], [0.1, 3, 0.1]) },
  ];
  const find = (x, y, findPlace) => {
    const path = { waypoints: [0, 0.01].map((dx) => poseAt([x + dx, y, 0])) };
    return runPlanner({ robot: gantry(1), path, scene: { objects }, options: { maxAcceleration: 5, findPlace } });
  };
  assert.ok((await find(0.9, 1.03, [0, 0.1, 0, 0])).placement[1] < -0.029);
  await assert.rejects(find(1.03, 0, [0.1, 0, 0, 0]), { code: "UNREACHABLE" });
});

test("a tool may draw on a surface that is not the work, but not cut into it", async () => {
  const sheet = box("part", [-20, -80, 0], [10, 80, 0.1], "part");
  const line = (depth) => `G0 X0 Y0 Z10; G1 Z${-depth} F900; G1 X40; G0 Z10`;
  assert.equal(await warningsOf(line(0), [sheet, UNNAMED]), "");
  assert.equal(await warningsOf(line(0), [UNNAMED]), "");
  await isRefused(/"plate"/, line(2), [sheet, UNNAMED]);
});

test("a part that is a link of the URDF is worked on and avoided like any other", async () => {
  const part =
    '<link name="block"><collision><origin xyz="0.47 0 0.135"/><geometry><box size="0.08 0.16 0.03"/></geometry></collision></link><joint name="to_block" type="fixed"><parent link="base_link"/><child link="block"/></joint></robot>';
  const robot = { ...UR5, urdf: UR5.urdf.replace("</robot>", part) };
  assert.match(await warningsOf(twoSlots(5), undefined, {}, robot), /mm into "block"/);
  assert.equal(await warningsOf(twoSlots(5), undefined, { workObjects: ["block"] }, robot), "");
  await isRefused(/"block"/, twoSlots(-2), undefined, { workObjects: ["block"] }, robot);
});

test("a body that stays short of the tool's point is kept out of the work, unless that is allowed", async () => {
  const deep = "G0 X0 Y0 Z5; G1 Z-20 F900; G1 Z5";
  await planOf(deep, [PART, rod(0.015, 0.07)]);
  await isRefused(/"tool" collides with "part"|"part" collides with "tool"/, deep, [PART, rod(0.015, 0.085)]);
  await planOf(deep, [PART, rod(0.015, 0.085)], { allowedContacts: [["tool", "part"]] });
});

test("a long tool stays out of the arm's own links", async () => {
  // Between these two strokes, the straight joint motion of some postures sweeps the tool through the forearm.
  let [planned, state] = [0, 7];
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
  for (let trial = 0; trial < 25; trial++) {
    const waypoints = [0, 1].flatMap((stroke) => {
      const [positionM, orientation] = [
        [random(), random(), 0.3 + 0.3 * random()],
        [random(), random(), random(), random()],
      ];
      const unit = orientation.map((part) => part / Math.hypot(...orientation));
      return [0, 0.02].map((dx) => ({
        positionM: positionM.with(0, positionM[0] + dx),
        orientation: unit,
        travel: stroke > 0 && dx === 0,
      }));
    });
    const request = {
      robot: UR5,
      path: { waypoints },
      options: { ...OPTIONS, placement: undefined, toolOffset: [0, 0, 0.3, 0, 0, 0] },
    };
    const plan = await runPlanner(request).catch((error) => assert.match(error.code, /UNREACHABLE|NO_TRANSITION/));
    if (plan) planned += Boolean(judgeMotion(request, plan));
  }
  assert.ok(planned >= 12, `${planned}`);
});

const tower = (x, height) => `G0 X${x} Y0 Z0.2; G1 X${x + 20} E1 F3000; G1 Z${height} E5; G0 Z${height + 1}`;

test("what has been printed is an obstacle from then on, with the padding, and nothing is before that", async () => {
  const next = (x) => `G0 X${x}; G0 Z0.2; G1 X${x + 20} E1; G0 Z5`;
  await isRefused(/wrist.* collides with "what has been printed"/, `${tower(0, 115)}; ${next(45)}`);
  const { warnings, checkedAgainst } = await planOf(`G0 X45 Y0 Z0.2; G1 X65 E1 F3000; G0 Z1; ${tower(0, 115)}`);
  assert.deepEqual([warnings, checkedAgainst], [[], "the robot itself and its print, with no scene"]);
  await planOf(`${tower(0, 90)}; ${next(45)}`);
  await isRefused(/"what has been printed"/, `${tower(0, 90)}; ${next(45)}`, undefined, { paddingM: 0.01 });
  await isRefused(
    /"the tool's line" collides with "what has been printed"/,
    `${tower(0, 30)}; G0 X45; G0 Z10; G0 X-20; G1 X-30 E1`,
  );
});

test("a link that sinks into a program's stock draws a warning, by its real shape and with the padding", async () => {
  const slot = (depth) => `G0 X0 Y0 Z5; G1 Z0 F900; G1 X30; G1 Z${-depth}; G1 X0; G0 Z5`;
  assert.match(await warningsOf(slot(105)), /"wrist_3_link" runs into the space that the program's feed moves span/);
  assert.equal(await warningsOf(slot(85)), "");
  assert.match(await warningsOf(slot(85), undefined, { paddingM: 0.015 }), /runs into the space/);
});

test("placing and its advice never move the path into an object", async () => {
  // The gantry reaches up to 1 m, so the nearest places in reach are lower, inside the table.
  const path = { waypoints: [0, 0.1].map((x) => poseAt([x, 0, 1.03])) };
  const table = (topM) => ({
    objects: [
      { name: "table", shapes: [{ pose: poseAt([0, 0, topM - 0.1]), shape: { kind: "box", sizeM: [3, 3, 0.2] } }] },
    ],
  });
  const robot = { urdf: gantry(1).urdf.replace(/<collision>.*<\/collision>/, "") };
  const find = (topM, findPlace) =>
    runPlanner({
      robot,
      path,
      scene: table(topM),
      options: { maxAcceleration: 5, retractDirection: [0, 0, 1], findPlace },
    });
  const { placement } = await find(0.98, [0.1, 0.1, 0.1, 0]);
  assert.ok(placement[2] > -0.051 && placement[2] < -0.029, `${placement}`);
  await assert.rejects(find(1.02, [0.1, 0.1, 0.1, 0]), { code: "UNREACHABLE" });
  await assert.rejects(find(1.02), ({ message }) => !message.includes("can be tracked"));
});

test("the check of a stored plan finds a clamp that has been moved into a stroke or a rapid, and a print in the way", async () => {
  const request = await requestFor(twoSlots(10), [UNNAMED]);
  const plan = await runPlanner(request);
  const faultsWith = async (changed) =>
    (await checkPlan(plan, { ...request, ...changed })).faults.map(({ kind, phase }) => `${kind} in ${phase}`);
  assert.deepEqual(await faultsWith({}), []);
  assert.deepEqual(await faultsWith({ scene: { objects: [UNNAMED, box("clamp", [10, -55, 0], [20, -45, 8])] } }), [
    "collision in segment 0",
  ]);
  assert.deepEqual(await faultsWith({ scene: { objects: [UNNAMED, CLAMP] } }), ["collision in travel 0"]);
  const boss = { ...UNNAMED, shapes: [...UNNAMED.shapes, ...CLAMP.shapes] };
  assert.deepEqual(await faultsWith({ scene: { objects: [boss] } }), ["collision in travel 0"]);

  const print = await requestFor(`${tower(0, 115)}; G0 X45; G0 Z0.2; G1 X65 E1`);
  const blind = await runPlanner({ ...print, options: { ...print.options, ignoreCollisions: true } });
  assert.match((await checkPlan(blind, print)).faults[0].message, /in travel 0 .*"what has been printed"/);
});
