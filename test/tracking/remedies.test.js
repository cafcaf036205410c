// The advice of a diagnosis is followed, and must then give a plan.
import assert from "node:assert/strict";
import { test } from "node:test";
import { fromRollPitchYaw } from "#dist/base/pose.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { explainStop } from "#dist/tracking/diagnosis/explainStop.js";
import { at, ball, box, cellOf, gantry, object } from "../collision/support.js";
import { EXACT } from "../support/chains.js";
import { joint, urdf } from "../support/urdf.js";
import { courseOf, workspaceOf } from "./arms.js";

const planOf = (text, waypoints, objects, options) =>
  runPlanner({
    robot: { urdf: text },
    path: { waypoints },
    scene: { objects },
    options: { baseLink: "base", tipLink: "tip", ...options },
  });
const failureOf = (...request) =>
  planOf(...request).then(
    () => assert.fail("It was planned."),
    (error) => error,
  );

const LINE = [at(0, 0, 0), at(0.1, 0, 0), at(0.2, 0, 0)];
/** The tool's ball passes it at `gapM`, in the middle of the line. */
const beside = (gapM, shape = ball(0.02)) => [object("post", shape, at(0.1, 0.03 + gapM, 0))];

test("a near miss gives its gap, and a clearance with which it is planned", async () => {
  for (const gapM of [0.0006, 0.0014, 0.0025]) {
    for (const objects of [beside(gapM), beside(gapM, box(1, 0.04, 1))]) {
      const { message, stretches } = await failureOf(gantry(), LINE, objects);
      assert.ok(Math.abs(stretches[0].cause.gapM - gapM) < 1e-4, message);
      assert.match(message, new RegExp(`"tip" clears "post" by only ${1000 * gapM} mm`));
      assert.doesNotMatch(message, /collides|--allow-contact/);
      const clearanceM = Number(/--clearance ([\d.]+\d)/.exec(message)[1]);
      assert.equal((await planOf(gantry(), LINE, objects, { clearanceM })).reconfigurations, 0);
    }
  }
});

test("a contact is a collision at any clearance, although its edges are near misses", async () => {
  for (const clearanceM of [0.0002, 0.003, 0.02]) {
    const { message, stretches } = await failureOf(gantry(), LINE, beside(-0.0001), { clearanceM });
    assert.deepEqual(stretches[0].cause, { kind: "collision", bodies: ["tip", "post"] });
    assert.match(message, new RegExp(`collides.* ${1000 * clearanceM} mm apart.*--allow-contact`));
  }
});

test("a wider clearance and the padding are kept, and named", async () => {
  assert.match(
    (await failureOf(gantry(), LINE, beside(0.008), { clearanceM: 0.01 })).message,
    /8 mm, which is inside the clearance/,
  );
  assert.match(
    (await failureOf(gantry(), LINE, beside(0.008), { paddingM: 0.01 })).message,
    /8 mm, which is inside the padding.*smaller/,
  );
  assert.equal((await planOf(gantry(), LINE, beside(0.012), { clearanceM: 0.01 })).reconfigurations, 0);
});

test("what stops a posture is a near miss only if the arm would pass without touching", async () => {
  const stopAt = async (gapM) => {
    const checkers = await cellOf(gantry(), { objects: beside(gapM) });
    const course = courseOf(41, (row) => at(0.005 * row, 0, 0), 1);
    return explainStop([0, 0, 0], course, 0, workspaceOf(new Kinematics(checkers.chain, EXACT), { checkers }));
  };
  assert.match((await stopAt(0.0014)).message, /only 1.4 mm, which is inside the clearance/);
  assert.match((await stopAt(0.0035)).message, /only 3.5 mm, which is at the edge of the clearance/);
  assert.deepEqual((await stopAt(-0.001)).cause, { kind: "collision", bodies: ["tip", "post"] });
});

const link = (name, parent, child, xyz) => joint(name, parent, child, { xyz, axis: "0 0 1" });
const SCARA = urdf([
  link("j", "base", "a", "0 0 0"),
  link("k", "a", "b", "0.25 0 0"),
  link("l", "b", "tip", "0.25 0 0"),
]);
const side = (...angles) =>
  [0, 0.04].map((y) => ({ positionM: [0.3, y, 0], orientation: fromRollPitchYaw(...angles) }));

test("a tool that points the wrong way gets the --tcp that cures it", async () => {
  const cases = [
    [side(Math.PI, 0, 0), undefined, "0,0,0,3.14159,0,0"],
    [side(0, 0, 0), [-0.05, 0, 0, 3.14159, 0, 0], "-0.05,0,0,0,0,0"],
    [side(0, Math.PI / 2, 0), undefined, "0,0,0,0,1.5708,0"],
    [side(Math.PI / 2, Math.PI / 2, 0)],
    [side(-Math.PI / 2, 0.0, 1), [0, 0, 0, 0, 0, 0.3]],
  ];
  for (const [waypoints, toolOffset, expected] of cases) {
    const { message } = await failureOf(SCARA, waypoints, [], { toolOffset });
    const [, tcp] = /--tcp (-?\d\S*) /.exec(message) ?? assert.fail(message);
    if (expected) assert.equal(tcp, expected);
    assert.equal((await planOf(SCARA, waypoints, [], { toolOffset: tcp.split(",").map(Number) })).reconfigurations, 0);
  }
});

test("no --tcp is offered that would not cure the whole path", async () => {
  for (const waypoints of [side(2.5, 0, 0), [...side(Math.PI, 0, 0), ...side(2.5, 0, 0)]]) {
    assert.doesNotMatch((await failureOf(SCARA, waypoints, [])).message, /--tcp -?\d/);
  }
});
