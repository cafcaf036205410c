import assert from "node:assert/strict";
import { test } from "node:test";
import { Subject } from "rxjs";
import { IkLinkError } from "#dist/base/errors.js";
import { isBetter } from "#dist/plan/ranking.js";
import { bestOf } from "#dist/threads/bestOf.js";

/** What comes out when three searches act in this order. A number is a plan with that many reconfigurations. */
function outcome(...steps) {
  const searches = [new Subject(), new Subject(), new Subject()];
  const seen = [];
  bestOf(searches).subscribe({
    next: (event) => seen.push(event.plan?.reconfigurations ?? event.stage),
    error: ({ code }) => seen.push(code),
    complete: () => seen.push("end"),
  });
  for (const [index, act] of steps) {
    if (typeof act === "number") searches[index].next({ type: "plan", plan: { reconfigurations: act, summary: {} } });
    else if (act === "end") searches[index].complete();
    else if (/^[A-Z]/.test(act)) searches[index].error(new IkLinkError(act, ""));
    else searches[index].next({ type: "progress", stage: act, fraction: 0 });
  }
  return seen;
}

test("only better plans pass, and the first search is awaited and ends the others", () => {
  assert.deepEqual(outcome([1, 3], [2, 4], [1, "end"], [0, 2], [0, "end"], [2, 1]), [3, 2, "end"]);
});

for (const code of ["UNREACHABLE", "NO_TRANSITION", "NO_SAFE_MOTION"]) {
  test(`the first search's ${code} loses no plan, delivered or still to come`, () => {
    assert.deepEqual(outcome([1, 3], [0, code], [2, 2], [2, "end"], [1, 1]), [3, 2, "end"]);
    assert.deepEqual(outcome([1, 3], [1, "end"], [0, code]), [3, "end"]);
    assert.deepEqual(outcome([1, "INTERNAL_ERROR"], [0, code], [2, "CANCELLED"]), [code]);
  });
}

test("bad input is reported at once", () => {
  assert.deepEqual(outcome([0, "INVALID_START"], [1, 3]), ["INVALID_START"]);
});

test("progress is that of the first search that is still at work", () => {
  assert.deepEqual(outcome([1, "a"], [0, "b"], [0, "NO_TRANSITION"], [2, "c"], [1, "d"]), ["b", "d"]);
});

test("a plan that leaves out less is better, even with more reconfigurations", () => {
  const [more, less] = [0.2, 0.1].map((skippedShare, count) => ({
    reconfigurations: count,
    summary: { skippedShare },
  }));
  assert.deepEqual([isBetter(less, more), isBetter(more, less)], [true, false]);
});
