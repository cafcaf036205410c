// What a job makes of the options on posture, load and work, against values worked out by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { transformPoint } from "#dist/base/pose.js";
import { readOrigin } from "#dist/cell/origin.js";
import { snapToCourse } from "#dist/planner/search/startPosture.js";
import { checkRequest } from "#dist/job/checkRequest.js";
import { asPlaced } from "#dist/job/asPlaced.js";
import { buildJob } from "#dist/job/job.js";
import { denseCourses } from "#dist/planner/search/denseCourses.js";
import { at, ball, box, collision, object } from "../collision/support.js";
import { gantry } from "../planner/support.js";
import { fixed, joint, refusal, tag, urdf } from "../support/urdf.js";

const QUARTER = Math.PI / 2;
const rounded = (numbers) => Array.from(numbers, (number) => Number(number.toFixed(6)) + 0);
const request = (options, more) => ({ robot: gantry(1), path: { waypoints: [at(0, 0, 0)] }, options, ...more });
const refuses = (options, message, more) =>
  assert.throws(() => checkRequest(request(options, more)), refusal("INVALID_OPTION", message));

/** A gantry's slides on a stand that is lifted, turned and moved. */
const ON_STAND = {
  urdf: urdf([
    joint("lift", "world", "post", { type: "prismatic", xyz: "0 0 0", axis: "0 0 1" }),
    fixed("post", "base", { xyz: "1 0 0", rpy: `0 0 ${QUARTER}` }),
    fixed("world", "shelf", { xyz: "0 3 0", rpy: `${QUARTER} 0 0` }),
    joint("x", "base", "sled", { type: "prismatic", xyz: "0 0 0", axis: "1 0 0" }),
    joint("spin", "sled", "tool", { xyz: "0 0 0" }),
  ]),
};
const STAND = { baseLink: "base", tipLink: "tool", lockedJoints: { lift: 0.5 } };

test("a payload, a margin and a weight are refused past their ranges", () => {
  refuses({ payload: [100_001, 0, 0, 0] }, /mass from 0 to 100000 kg/);
  refuses({ payload: [1, 0, 8, 8] }, /centre within 10 m/);
  refuses({ jointWeights: { x: 1, y: 101 } }, /0\.01 to 100/);
  refuses({ preferredPositions: { elbow: 1 } }, /preferredPositions.*"elbow".*"spindle"/);
  refuses({ limitMarginRad: 0.3 }, /leaves "spindle" no range/, { robot: gantry(0.3) });
  const narrow = checkRequest(request({ limitMarginRad: 0.29 }, { robot: gantry(0.3) }));
  for (const { limits } of [narrow.withRequiredMargin, narrow.withPreferredMargin])
    assert.deepEqual(rounded([limits.lower[3], limits.upper[3]]), [-0.01, 0.01]);
  const soft = checkRequest(request({ limitMarginRad: 0.001 }));
  assert.deepEqual(
    rounded([soft.withRequiredMargin.limits.upper[3], soft.withPreferredMargin.limits.upper[3]]),
    [0.999, 0.98],
  );
});

test("weights multiply, and a preferred position comes before a preferred state", () => {
  const state = (name, values) =>
    `<group_state name="${name}" group="g">${Object.entries(values).map(([name, value]) => tag("joint", { name, value }))}</group_state>`;
  const states = [state("home", { x: 0.1, y: 0.2, finger: 1 }), state("away", { z: 1 }), state("open", { finger: 1 })];
  const robot = { ...gantry(1), srdf: `<robot>${states.join("")}</robot>` };
  const options = { jointWeights: { y: 4 }, preferredState: "home", preferredPositions: { y: -0.3 } };
  const [plain, own] = [{}, options].map((some) => checkRequest(request(some, { robot })).preferences);
  assert.deepEqual(rounded(own.weights.map((weight, j) => weight / plain.weights[j])), [1, 4, 1, 1]);
  assert.deepEqual(own.posture, [0.1, -0.3, undefined, undefined]);
  refuses({ preferredState: "open" }, /Those of this chain are "home", "away"\.$/, { robot });
  refuses({ preferredState: "home" }, /Give one that has it with --srdf/);
});

test("the floor is the mount's plane or the path's lowest point, and the work lies behind its strokes", () => {
  const depthsAt = (x, waypoints, placement) => {
    const options = { ...STAND, placement, retractDirection: [0, 0, 1] };
    const { intrusion } = checkRequest({ robot: ON_STAND, path: { waypoints }, options }).preferences;
    intrusion.depthM([x, 0], 0);
    return { isFloorAtMount: intrusion.isFloorAtMount, isInWork: intrusion.inWorkM() > 0 };
  };
  const face = [at(0.3, -0.2, 0), at(0.9, 0.2, 0)];
  const raised = (z, x = 0) => [x, 0, z, 0, 0, 0];
  assert.deepEqual(depthsAt(0.6, face, raised(0.05)), { isFloorAtMount: true, isInWork: true });
  assert.deepEqual(depthsAt(0.6, face, raised(0.2)), { isFloorAtMount: true, isInWork: false });
  assert.deepEqual(depthsAt(0.6, face, raised(-0.05)), { isFloorAtMount: false, isInWork: false });
  // Work that holds the mount is evidently hollow.
  assert.deepEqual(depthsAt(0.1, face, raised(0.05, -0.7)), { isFloorAtMount: true, isInWork: false });
});

test("the work's objects follow the placement in the path's frame, wherever they hang, and others stay", () => {
  const pose = { positionM: [1, 1, 0.5], orientation: [0, 0, 0, 2] };
  const objects = [
    object("part", ball(0.1), pose),
    object("clamp", ball(0.1), at(1, 0.5, 2), { attachedTo: "shelf" }),
    object("wall", ball(0.1), pose),
  ];
  const options = { ...STAND, workObjects: ["part", "clamp"], findPlace: [1, 1, 1, 1] };
  const given = { robot: ON_STAND, path: { waypoints: [at(0, 0, 0)] }, scene: { objects, warnings: ["w"] }, options };
  const placement = [0.25, 0, 0, 0, 0, QUARTER];
  const { scene, ...rest } = asPlaced(given, { placement });
  const [part, clamp, wall] = scene.objects;
  // Both stand at (1, 0, 0) in the base, which the placement takes to (0.25, 1, 0).
  assert.deepEqual(rounded(transformPoint(part.shapes[0].pose, [1, 0, 0])), [0, 1.25, 0.5]);
  assert.deepEqual(rounded(clamp.shapes[0].pose.positionM), [0, 0.5, 2.75]);
  assert.deepEqual([wall, clamp.attachedTo, part.shapes[0].shape], [objects[2], "shelf", ball(0.1)]);
  assert.deepEqual(scene.warnings, ["w"]);
  const used = { ...STAND, placement, findPlace: undefined, workObjects: undefined };
  assert.deepEqual(rest, { robot: given.robot, path: given.path, options: used });
  for (const partial of [{ path: undefined }, { robot: undefined }, { robot: { urdf: "" } }]) {
    const drawn = asPlaced({ ...given, ...partial, options: { ...options, placement } });
    assert.deepEqual([drawn.scene, drawn.options.placement], [given.scene, placement]);
  }
});

test("a work object that the scene lacks is refused", async () => {
  const lacking = (more) => buildJob(request({ workObjects: ["part"] }, more), {});
  await assert.rejects(lacking(), refusal("INVALID_OPTION", /Give the scene with --scene/));
  const scene = { objects: [object("wall", ball(0.1))] };
  await assert.rejects(lacking({ scene }), refusal("INVALID_OPTION", /The scene has "wall"/));
});

test("a start just past either stop stands on it, and snaps only to a near and clear posture", async () => {
  const start = (values) => ({ startPositions: { x: 0, y: 0, z: 0, spindle: 0, ...values } });
  const job = await buildJob(request({}), {});
  const originAt = (values) => readOrigin({ ...job, settings: start(values) });
  assert.deepEqual(originAt({ x: -1.0004, y: 1.0004 }), { posture: [-1, 1, 0, 0], binding: true });
  for (const x of [-1.001, 1.001]) assert.throws(() => originAt({ x }), refusal("INVALID_START", /"x" starts at/));
  assert.throws(
    () => readOrigin({ ...job, settings: { armPositions: { x: 0 } } }),
    refusal("INVALID_OPTION", /armPositions.*lacks "y"/),
  );
  const snapped = (values, within = job) => snapToCourse(originAt(values), denseCourses(job)[0], within);
  assert.deepEqual(snapped({ x: 0.0004 }), [0.0004, 0, 0, 0]);
  assert.ok(Math.abs(snapped({ x: -0.019 })[0]) < 0.0006);
  for (const x of [-0.022, 0.022]) assert.equal(snapped({ x }), undefined);
  const scene = { objects: [object("wall", box(0.1, 1, 1), at(0.071, 0, 0))] };
  assert.equal(snapped({ x: -0.01 }, await buildJob(request({}, { scene }), {})), undefined);
});

test("--max-tilt is measured in the room, beside the obstacles, and leaves free motion alone", async () => {
  const robot = {
    urdf: urdf(
      [
        joint("lead", "base", "gear", { axis: "1 0 0" }),
        joint("slide", "base", "sled", { type: "prismatic", rpy: "0.4 0.3 0" }),
        joint("tilt", "sled", "work", { axis: "1 0 0", extra: tag("mimic", { joint: "lead", offset: 0.5 }) }),
        joint("nod", "base", "tool", { xyz: "1 0 1", rpy: `${Math.PI} 0 0` }),
      ],
      { tool: collision("sphere", { radius: 0.01 }, "0 0 0.5") },
    ),
  };
  const scene = { objects: [object("post", ball(0.01), at(1 + 0.5 * Math.sin(0.1), 0, 1 - 0.5 * Math.cos(0.1)))] };
  for (const ignoreCollisions of [false, true]) {
    const options = { baseLink: "work", tipLink: "tool", maxTiltRad: 0.3, ignoreCollisions };
    const { checkers, lean, chain } = await buildJob(request(options, { robot, scene }), {});
    const meets = (checker) => [-0.29, -0.31, 0.1].map((nod) => checker.contactAt([1, 0.5, nod], 0) !== undefined);
    assert.deepEqual(meets(checkers.working), [false, true, !ignoreCollisions]);
    assert.deepEqual(meets(checkers.moving), [false, false, !ignoreCollisions]);
    assert.deepEqual([checkers.proximity, lean.checkersWithoutLean].map(Boolean), [
      !ignoreCollisions,
      !ignoreCollisions,
    ]);
    assert.ok(lean.steps === 2 && lean.aimRad > 0.25 && lean.aimRad < 0.3);
    // In the frame of the positioner's last step, down is where a tool at no nod points.
    const nodFrame = chain.steps[2].previousFromJoint;
    const pointing = [0, 1].map((z) => transformPoint(nodFrame, transformPoint(chain.lastFromTool, [0, 0, z])));
    assert.deepEqual(rounded(lean.down), rounded(pointing[1].map((part, axis) => part - pointing[0][axis])));
  }
  const plain = await buildJob(request({}), {});
  assert.equal(plain.lean, undefined);
});

test("free motion keeps out of a program's placed work, and above its clearance height", async () => {
  const waypoints = [{ ...at(0, 0, 0.05), rapid: true }, at(0, 0, -0.1), at(0.2, 0.1, -0.1), at(0.2, 0.1, 0)];
  const options = { retractDirection: [0, 0, 1], placement: [0.5, 0, 0.3, 0, 0, QUARTER] };
  const held = object("held", ball(0.01), at(0.1, 0, 0), { attachedTo: "tool" });
  const rulesOf = async (more, path = { waypoints }) =>
    (await buildJob(request({ ...options, ...more }, { path, scene: { objects: [held] } }), {})).workRules();
  const ends = [-0.5, 0.9].map((y) => [0, y, 0.6, 0]);
  const { stock, planes } = (await rulesOf()).keepOutFor(ends, ends);
  const [{ name, attachedTo, shapes }] = stock.objects;
  assert.deepEqual([name, attachedTo, rounded(shapes[0].pose.positionM)], ["the work", "base", [0.45, 0.1, 0.2725]]);
  assert.deepEqual(rounded(shapes[0].shape.sizeM), [0.21, 0.11, 0.155]);
  const touched = (checker, x, z) => checker.contactAt([x, 0.1, z, 0], 0)?.join();
  assert.deepEqual(
    [0.52, 0.53, 0.3].map((x) => touched(stock.checker, x, 0.3)),
    ["tool,the work", undefined, "held,the work"],
  );
  const bare = (await rulesOf({ ignoreCollisions: true })).keepOutFor(ends, ends).stock.checker;
  assert.deepEqual([0.52, 0.3, 0.5].map((x) => Boolean(touched(bare, x, 0.3))).join(), "false,false,true");
  const assertPlaneAt = (checker, heightM) =>
    assert.ok(touched(checker, 0, heightM - 0.001) && !touched(checker, 0, heightM + 0.001), `at ${heightM} m`);
  assertPlaneAt(planes[0], 0.35);
  assertPlaneAt((await rulesOf()).keepOutFor(ends, [ends[0], [0, 0, 0.1, 0]]).planes[0], 0.095);

  const strokes = await rulesOf({}, { waypoints: waypoints.slice(1) });
  const [floor, side] = strokes.keepOutFor([ends[0], [0, 0, 0.28, 0]], ends).planes;
  assertPlaneAt(floor, 0.2);
  assertPlaneAt(side, 0.28);
});
