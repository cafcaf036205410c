import assert from "node:assert/strict";
import { test } from "node:test";
import { OPTIONS } from "#dist/options/optionTable.js";
import { resolveOptions } from "#dist/options/settings.js";
import { refusal } from "../support/urdf.js";

const refuses = (options, message) =>
  assert.throws(() => resolveOptions(options), refusal("INVALID_OPTION", message), JSON.stringify(options));

/** For each kind of option, values that it takes and values that it refuses. */
const VALUES = {
  flag: () => [
    [true, false],
    [1, "true", null],
  ],
  name: () => [["a"], ["", 1, ["a"]]],
  choice: ({ choices }) => [choices, ["", choices[0].toUpperCase()]],
  number: ({ min, max, whole }) => [
    [min, max],
    [min - 1e-9, 1.001 * max, NaN, `${min}`, ...(whole ? [min + 0.5] : [])],
  ],
  numbers: ({ length }) => {
    const ones = Array(length).fill(1);
    return [[ones], [ones.slice(1), [...ones, 1], ones.with(-1, Infinity), ones.with(0, "1"), Array(length), 1]];
  },
  names: () => [
    [[], ["a", "b"]],
    ["a", [""], [1]],
  ],
  "joint-values": () => [
    [{}, { a: -1 }],
    [{ a: 1, b: NaN }, { a: "1" }, [1], new Map()],
  ],
  posture: () => [
    ["ready", { a: -1 }],
    ["", { a: "1" }, [1], 1],
  ],
  "name-pairs": () => [
    [[], [["a", "b"]]],
    [[["a"]], [["a", ""]], ["a", "b"], Array(10_001).fill(["a", "b"])],
  ],
  ranges: () => [[[[0, 1]]], [[[1, 1]], [[2, 1]], [[-1, 1]], [[0, 1.5]], [0, 1]]],
  tools: () => [
    [{}, { 0: {}, 3: { toolOffset: [0, 0, 0.06, 0, 0, 0], toolRadiusM: 0.005, payload: [1, 0, 0, 0], startUpS: 0 } }],
    [[{}], { 3: 0.06 }, { 3: null }, { ...Array(1001).fill({}) }],
  ],
};

test("each option takes the values of its kind, and refuses others by its name and its flag", () => {
  for (const [key, { flag, type }] of Object.entries(OPTIONS)) {
    const [good, bad] = VALUES[type.kind](type);
    for (const value of good) assert.deepEqual(resolveOptions({ [key]: value })[key], value, key);
    const message = new RegExp(
      `${key} \\(${flag ? `--${flag}` : `the cell file's \`${key}\``}\\) is .*Give (?!true\\.)`,
    );
    for (const value of bad) refuses({ [key]: value }, message);
  }
});

test("a refusal shows the value and what is wanted", () => {
  refuses({ seed: 0.5 }, /is 0\.5\. Give a whole number from 0 to/);
  refuses({ speedMps: "fast" }, /is "fast"\. Give a number from/);
  refuses({ placement: Array(30).fill(1) }, /is "(1,){19}1"\. Give 6 finite numbers\.$/);
  refuses({ lockedJoints: { a: NaN } }, /is "a,NaN"\. Give a finite number for each joint\.$/);
  refuses({ speed: 1 }, /no option "speed"\. The options are .*speedMps/);
  refuses({ toString: 1 }, /no option "toString"/);
});

test("a tool's number and settings are checked, and the refusal names the tool", () => {
  for (const number of ["T3", "03", "-1", "1.5", "2147483648"]) refuses({ tools: { [number]: {} } }, /by its number/);
  refuses({ tools: { 3: { length: 1 } } }, /gives tool 3 the setting "length"\. A tool takes toolOffset, /);
  refuses({ tools: { 3: {}, 4: { toolRadiusM: 5 } } }, /tool 4 whose toolRadiusM is 5\. Give a number from/);
  resolveOptions({ tools: { 3: { payload: undefined } } });
});

test("a search for a place reaches up to 20 m and any turn", () => {
  for (const reach of [Array(4).fill(0), [20, 20, 20, 2 * Math.PI]]) resolveOptions({ findPlace: reach });
  for (const [axis, reach] of [-1, 21, 21, 8].entries())
    refuses({ findPlace: [0, 0, 0, 0].with(axis, reach) }, /range/);
});

test("an option that is undefined keeps its default", () => {
  assert.deepEqual(resolveOptions({ speedMps: undefined }), resolveOptions());
  refuses([], /must be an object/);
});

test("options that are at odds are refused", () => {
  refuses({ axisTolerance: [0, 0, 0, 0, 0, -0.1] }, /negative/);
  refuses({ retractDirection: [0, 0, 0] }, /no length/);
  refuses({ startPositions: {}, armPositions: {} }, /Give one/);
  for (const key of ["allowReverse", "startAnywhere"]) {
    refuses({ resumeAt: 1, [key]: true }, /its own order/);
    assert.equal(resolveOptions({ resumeAt: 0, [key]: true })[key], true);
  }
});

test("the published methods refuse what they cannot honour, unless it is switched off", () => {
  const options = {
    timeBudgetS: [1, 0],
    noBreak: [[[0, 1]], []],
    allowReverse: [true, false],
    startAnywhere: [true, false],
    jointWeights: [{ a: 1 }, {}],
    preferredPositions: [{ a: 1 }, {}],
    preferredState: ["home"],
    maxTiltRad: [1],
    maxSlopeRad: [1],
    findPlace: [[1, 1, 1, 1]],
  };
  for (const method of ["iklink", "multigik", "greedy"]) {
    for (const [key, [on, off]] of Object.entries(options)) {
      refuses({ method, [key]: on }, new RegExp(`${key} .*not part of the method ${method}`));
      assert.equal(resolveOptions({ method, [key]: off }).method, method);
    }
  }
});
