import assert from "node:assert/strict";
import { test } from "node:test";
import { checkPath } from "#dist/path/checkPath.js";
import { toCourses } from "#dist/program/courses.js";
import { densify } from "#dist/program/densify.js";
import { refusal } from "../support/urdf.js";

const at = (x, more) => ({ positionM: [x, 0, 0], orientation: [0, 0, 0, 1], ...more });
const refuses = (waypoints, message, code = "INVALID_PATH") =>
  assert.throws(() => checkPath({ waypoints }), refusal(code, message), JSON.stringify(waypoints[1]).slice(0, 200));

test("each field of a waypoint is refused where it cannot be meant", () => {
  for (const [key, values, message] of [
    ["positionM", [[0, 0], [0, 0, Infinity], "000", Array(3)], /no usable position/],
    ["orientation", [[0, 0, 1], [0, 0, NaN, 1], undefined], /no usable orientation/],
    [
      "orientation",
      [
        [0, 0, 0, 0.97],
        [0, 0, 0, 1.03],
      ],
      /quaternion of length/,
    ],
    ["speedMps", [0, -1, NaN, Infinity], /the speed/],
    ["turnSpeedRadS", [0, -1, NaN, Infinity], /the turn speed/],
    ["dwellS", [-0.001, NaN, Infinity], /the dwell/],
  ]) {
    for (const value of values)
      refuses([at(0), at(1, { [key]: value })], new RegExp(`^Waypoint 1 .*${message.source}`));
  }
  checkPath({ waypoints: [at(0, { orientation: [0, 0, 0, 0.99], dwellS: 0, speedMps: 1e-9 })] });
});

test("a time may be repeated only with its pose, in either sign", () => {
  const timed = (more) => [at(0, { timeS: 1 }), at(0, { timeS: 1, ...more })];
  for (const orientation of [
    [0, 0, 0, 1],
    [0, 0, 0, -1],
  ])
    checkPath({ waypoints: timed({ orientation }) });
  for (const more of [{ positionM: [0, 0, 1e-6] }, { orientation: [1, 0, 0, 0] }, { timeS: 0.5 }])
    refuses(timed(more), /no later than/);
  refuses(timed({ timeS: Infinity }), /has the time/);
});

test("delays that fall or exceed the dwell are accepted, since the order of the list decides", () => {
  const events = [{ name: "M3", delayS: 2 }, { name: "M8" }, { name: "M5", delayS: 9 }];
  assert.doesNotThrow(() => checkPath({ waypoints: [at(0), at(1, { dwellS: 3, events })] }));
  refuses([at(0), at(1, { events: [{ name: "M3", delayS: -1 }] })], /the delay -1/);
});

test("over a million events are refused", () => {
  const events = Array(500_001).fill({ name: "M3" });
  refuses([at(0, { events }), at(1, { events })], /1000002 events/, "TOO_LARGE");
});

const settings = { baseFromPath: at(0), speedMps: 1, rapidSpeedMps: 1, turnSpeedRadS: 1 };

test("a path of nothing but travel or rapids is refused", () => {
  for (const move of [{ travel: true }, { rapid: true }]) {
    assert.throws(
      () => toCourses({ waypoints: [at(0), at(1, move)] }, settings),
      refusal("INVALID_PATH", /only travel/),
    );
  }
});

test("steps are cut to 8 mm and 0.06 rad, and a path that would need over a million is refused", () => {
  const rowsTo = (end) => densify(toCourses({ waypoints: [at(0), end] }, settings))[0].timesS.length;
  assert.equal(rowsTo(at(0.081)), 12);
  assert.equal(rowsTo(at(0, { orientation: [Math.sin(0.31), 0, 0, Math.cos(0.31)] })), 12);
  assert.throws(() => rowsTo(at(8001)), refusal("TOO_LARGE", /limit is 1000000/));
});
