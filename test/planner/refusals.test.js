// Requests that the planner must turn down, or may reorder only so far.
import assert from "node:assert/strict";
import { test } from "node:test";
import { checkRequest } from "#dist/job/checkRequest.js";
import { PathErrorMeter } from "#dist/motion/pathError.js";
import { refusal } from "../support/urdf.js";
import { arc, checkedPlan, gantry, spans, turntable } from "./support.js";

const TURN = 2 * Math.PI;
const at = (x, y, z, more) => ({ positionM: [x, y, z], orientation: [0, 0, 0, 1], ...more });
const UP = { maxAcceleration: 10, retractDirection: [0, 0, 1] };
const planned = (waypoints, options) =>
  checkedPlan({ robot: gantry(1), path: { waypoints }, options: { ...UP, ...options } });

test("a start that names a joint off the chain is refused", async () => {
  const armPositions = { x: 0, y: 0, z: 0, spindle: 0, finger: 0 };
  await assert.rejects(planned([at(0, 0, 0)], { armPositions }), refusal("INVALID_OPTION", /"finger".*--lock/));
});

test("a path in millimetres is called out of reach, and not too large", async () => {
  await assert.rejects(planned([at(0, 0, 0), at(9000, 0, 0)]), refusal("UNREACHABLE", /reach/));
});

test("a program whose tool cannot leave the work at its end is refused", async () => {
  const waypoints = [at(0, 0, 0.9, { rapid: true }), at(0, 0, 0.999), at(0.1, 0, 0.999), at(0, 0, 0, { travel: true })];
  await assert.rejects(planned(waypoints), refusal("NO_TRANSITION", /leave the work after waypoint 2/));
});

test("a published method that finds no transition says so", async () => {
  const post = { name: "post", shapes: [{ pose: at(0, -0.3, 0), shape: { kind: "sphere", radiusM: 0.05 } }] };
  const options = { method: "greedy", armPositions: { turn: -2.5 } };
  const request = { robot: turntable(3), path: arc(0, 1, 31), scene: { objects: [post] }, options };
  await assert.rejects(checkedPlan(request), refusal("NO_TRANSITION", /method greedy/));
});

test("a no-break stretch holds past the seam of a path that starts elsewhere", async () => {
  const request = { robot: gantry(0.55 * TURN), path: arc(0, 2 * TURN, 101) };
  const breakWith = async (noBreak) => {
    const plan = await checkedPlan({ ...request, options: { ...UP, startAnywhere: true, noBreak } });
    assert.equal(plan.reconfigurations, 1);
    return spans(plan)[0][1] % 100;
  };
  const free = await breakWith([]);
  assert.notEqual(await breakWith([[free - 1, free + 1]]), free);
});

test("the path's last check finds a swerve between poses, and one near a pose that the middle does not show", () => {
  const { kinematics } = checkRequest({ robot: gantry(1), path: { waypoints: [at(0, 0, 0)] } });
  const passage = {
    poses: Float64Array.of(0, 0, 0, 0, 0, 0, 1, 0.4, 0, 0, 0, 0, 0, 1),
    rowTimesS: Float64Array.of(0, 4),
  };
  const measure = (swerving, joint, by) => {
    const times = [0, 1, 2, 3, 4];
    const positions = times.map((timeS) => [timeS / 10, 0, 0, 0].with(joint, timeS === swerving ? by : 0));
    const rest = times.map(() => [0, 0, 0, 0]);
    const meter = new PathErrorMeter(kinematics);
    const row = meter.measure({ times, positions, velocities: rest, accelerations: rest }, [0, 4], passage);
    return [row, joint === 3 ? meter.rotationRad / 10 : meter.positionM];
  };
  for (const swerving of [1, 2, 3]) {
    for (const [joint, tolerance] of [
      [1, 0.001],
      [2, 0.001],
      [3, 0.01],
    ]) {
      const [row, error] = measure(swerving, joint, 0.9 * tolerance);
      assert.ok(row === undefined && Math.abs(error - 0.0009) < 1e-6, `${row}, ${error}`);
      assert.equal(measure(swerving, joint, -1.1 * tolerance)[0], 0);
    }
  }
});
