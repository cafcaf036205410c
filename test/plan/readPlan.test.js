import assert from "node:assert/strict";
import { test } from "node:test";
import { planJson } from "#dist/files/writePlan.js";
import { MAX_PLAN_BYTES, readPlan } from "#dist/plan/readPlan.js";
import { refusal } from "../support/urdf.js";
import { program, storedPlan } from "./support.js";

const PLAN = await storedPlan(program());
const TEXT = [...planJson({ ...PLAN, warnings: ['A "quoted" word, and a bell: \u0007.'] })].join("");
const assertRefused = (content, message) =>
  assert.throws(() => readPlan(content, "p.json"), refusal("INVALID_PLAN", message));

test("a plan is read from its object, its text and its bytes, also with fields that a later release may add", () => {
  const plan = { ...PLAN, later: [1] };
  const text = JSON.stringify(plan);
  for (const content of [plan, text, Buffer.from(text), Buffer.from(`\uFEFF${text}`, "utf16le")]) {
    assert.deepEqual(readPlan(content), plan);
  }
});

test("a file that is cut off anywhere is said to be", () => {
  const whole = TEXT.trimEnd().length;
  // The start and the end have every kind of token. The trajectories between them have only numbers.
  for (let length = 1; length < whole; length += length < 1200 || length > whole - 1200 ? 1 : 97) {
    assertRefused(TEXT.slice(0, length), /^The plan file "p.json" is cut off at line \d+, column \d+\. Copy it again/);
  }
  assertRefused(" \n", /is empty/);
});

test("a fault of syntax comes with its line and column", () => {
  assertRefused(TEXT.replace('"tipLink"', "tipLink"), /not JSON: at line 4, column 3, it has "tipLink/);
  assertRefused('{"a": [1, NaN, 2]}', /line 1, column 11, it has "NaN/);
  assertRefused('{"a": [1, 2}', /column 12, it has "}"/);
  assertRefused('{"a": [[], {}],\n}', /line 2, column 1,/);
  assertRefused("{} {}", /column 4,/);
  assertRefused("time,x,y\n0,1,2\n", /not JSON: at line 1, column 1, it has "time/);
  assertRefused("[".repeat(200_000), /cut off/);
});

test("JSON that is no plan, or of a later format, is refused", () => {
  for (const content of ["null", "[]", '{"format": "iklink-cell/1"}', undefined, 3])
    assertRefused(content, /lacks "format"/);
  assertRefused({ ...PLAN, format: "iklink-plan/2" }, /"iklink-plan\/2".* Update iklink/);
});

test("a field that is missing or of the wrong type is named", () => {
  for (const [tamper, message] of [
    [(plan) => delete plan.segments, /"segments" is missing/],
    [
      (plan) => (plan.segments[1].trajectory.positions[2][3] = null),
      /"segments\[1\].trajectory.positions\[2\]\[3\]" must be a finite number, but is null/,
    ],
    [
      (plan) => (plan.leadOut.moves[0].kind = "jump"),
      /"leadOut.moves\[0\].kind" must be one of "rapid", .* but is "jump"/,
    ],
    [(plan) => plan.tool.offset.pop(), /"tool.offset" must be a list of 6, but is a list of 5/],
    [(plan) => (plan.heldJoints = { rail: "1" }), /"heldJoints.rail" must be a finite number/],
    [(plan) => (plan.events = {}), /"events" must be a list, but is an object/],
  ]) {
    const plan = structuredClone(PLAN);
    tamper(plan);
    assertRefused(plan, message);
  }
  assertRefused(TEXT.replace('"reconfigurations": 0', '"reconfigurations": 1e999'), /but is Infinity/);
});

test("a plan past the limit is refused unread", () => {
  assert.throws(() => readPlan(new Uint8Array(MAX_PLAN_BYTES + 1)), refusal("TOO_LARGE", /limit of 500 MB/));
});
