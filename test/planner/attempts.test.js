// The retry loop: first alone, and then each of its retries in the real planner.
import assert from "node:assert/strict";
import { test } from "node:test";
import { IkLinkError } from "#dist/base/errors.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { buildJob } from "#dist/job/job.js";
import { PathErrorMeter } from "#dist/motion/pathError.js";
import { TimingHost } from "#dist/motion/timing/timingHost.js";
import { isBetter } from "#dist/plan/ranking.js";
import { runAttempts } from "#dist/planner/attempts.js";
import { refusalAfter } from "#dist/planner/failures.js";
import { arc, checkedPlan, gantry } from "./support.js";

const TURN = 2 * Math.PI;
const OPTIONS = { maxAcceleration: 10, ignoreCollisions: true, retractM: 0.02 };
/** The spindle turns a little more than a turn, so one turn of the path needs one reconfiguration. */
const ONE_BREAK = { robot: gantry(0.7 * TURN), path: arc(0, TURN, 101), options: OPTIONS };

const planOf = (reconfigurations) => ({ reconfigurations, summary: { motionCost: 1, cycleSeconds: 1 } });
const failed = (kind, count = 1) => Array.from({ length: count }, () => ({ kind }));

/** Runs the loop on attempts that end as given. Gives its result, and each attempt's round and number of failures. */
async function loop(outcomes, rules) {
  const asked = [];
  const attempt = async (round, failures) => {
    const outcome = outcomes[asked.push(`${round}:${failures.length}`) - 1];
    if (outcome instanceof Error) throw outcome;
    return outcome;
  };
  const result = await runAttempts({ attempt, mayRetry: true, keepsImproving: false, ...rules }, {});
  return { result, asked: asked.join(" ") };
}

test("each kind of failure has its own number of attempts, and giving up leaves the record of them", async () => {
  const plan = planOf(0);
  for (const [kind, most] of Object.entries({ "no-transition": 10, "no-timing": 3, "final-check": 3, overload: 1 })) {
    assert.equal((await loop([...failed(kind, most - 1), plan])).result, plan, kind);
    assert.deepEqual((await loop([...failed(kind, most), plan])).result, failed(kind, most), kind);
  }
  const mixed = [...failed("no-timing", 2), ...failed("final-check", 2), plan];
  assert.deepEqual(await loop(mixed), { result: plan, asked: "0:0 0:1 0:2 0:3 0:4" });
  assert.deepEqual((await loop(mixed, { mayRetry: false })).result, failed("no-timing"));
});

test("under a time budget the best plan is kept, a failed round is passed over, and only a cancel ends it well", async () => {
  const [first, best] = [planOf(2), planOf(1)];
  const rounds = [first, ...failed("no-timing"), ...failed("overload"), best, planOf(3)];
  const improving = (last) => loop([...rounds, last], { keepsImproving: true });
  const cancelled = new IkLinkError("CANCELLED", "");
  assert.deepEqual(await improving(cancelled), { result: best, asked: "0:0 1:0 1:1 2:0 3:0 4:0" });
  await assert.rejects(improving(new IkLinkError("INTERNAL_ERROR", "")), { code: "INTERNAL_ERROR" });
  await assert.rejects(improving(new TypeError("a host's own")), TypeError);
  await assert.rejects(loop([cancelled], { keepsImproving: true }), { code: "CANCELLED" });
});

test("a refusal explains the failure that ended the attempts, and counts the others", async () => {
  const noTransition = { kind: "no-transition", transition: "travel", waypoint: 4 };
  const noTiming = { kind: "no-timing", waypoint: 7, cause: "the tool leaves the path" };
  const error = refusalAfter([noTransition, noTiming, noTiming], await buildJob(ONE_BREAK));
  assert.deepEqual([error.code, error.places], ["NO_SAFE_MOTION", [{ waypoint: 7 }]]);
  assert.match(
    error.message,
    /the tool leaves the path.* Of 3 attempts, 1 found no free motion and 2 could not be timed/,
  );
});

/** Plans with a transition planner that finds nothing for its first `count` requests. */
async function withFailingTransitions(count, options) {
  const failures = [];
  const plan = async (from, to) => (failures.length < count ? undefined : { planner: "test", positions: [from, to] });
  const hooks = { transitionPlanner: { plan }, onFailure: (failure) => failures.push(failure) };
  const request = { ...ONE_BREAK, options: { ...OPTIONS, ...options } };
  return { outcome: await checkedPlan(request, hooks).catch((error) => error), failures };
}

test("after a transition has failed, the next attempt breaks the path elsewhere", async () => {
  const { outcome, failures } = await withFailingTransitions(2);
  assert.deepEqual(
    failures.map(({ kind, transition }) => [kind, transition]),
    Array(2).fill(["no-transition", "reconfiguration"]),
  );
  const places = [...failures.map(({ waypoint }) => waypoint), outcome.segments[0].lastWaypoint];
  assert.deepEqual([outcome.reconfigurations, new Set(places).size], [1, 3]);
});

test("where every transition fails the error cites the attempts, and a published method makes only one", async () => {
  const { outcome, failures } = await withFailingTransitions(Infinity);
  assert.ok(failures.length > 2);
  assert.equal(outcome.code, "NO_TRANSITION");
  assert.match(outcome.message, new RegExp(`waypoint ${failures[0].waypoint}\\..* ${failures.length} attempts`));
  assert.equal((await withFailingTransitions(Infinity, { method: "iklink" })).failures.length, 1);
});

/** Plans while `spoil` makes the first `count` attempts fail. Gives the plan or the error, and the kinds of the failures. */
async function withSpoiltAttempts(t, count, [prototype, name], spoil) {
  const request = { ...ONE_BREAK, path: arc(0, 1, 20) };
  const kinds = [];
  const real = prototype[name];
  const { mock } = t.mock.method(prototype, name, function (...args) {
    return kinds.length < count ? spoil.call(this) : real.apply(this, args);
  });
  const outcome = await runPlanner(request, { onFailure: ({ kind }) => kinds.push(kind) }).catch((error) => error);
  mock.restore();
  return { outcome, kinds };
}

test("a track that cannot be timed is searched again, and three such failures end in an error", async (t) => {
  function reportFault() {
    this.faults.push({ kind: "path", cause: "the test forbids it", s: 0, row: 0 });
  }
  const failing = (count) => withSpoiltAttempts(t, count, [TimingHost.prototype, "checkpoint"], reportFault);
  const { outcome: plan, kinds } = await failing(2);
  assert.deepEqual([kinds, plan.reconfigurations], [["no-timing", "no-timing"], 0]);
  const { outcome: error } = await failing(3);
  assert.equal(error.code, "NO_SAFE_MOTION");
  assert.match(error.message, /the test forbids it.*All 3 attempts could not be timed/);
});

test("a plan that fails the final check is never returned, and the plan that replaces it tells of the failure", async (t) => {
  const failing = (count) => withSpoiltAttempts(t, count, [PathErrorMeter.prototype, "measure"], () => 0);
  const { outcome: plan, kinds } = await failing(1);
  assert.deepEqual(kinds, ["final-check"]);
  assert.match(plan.warnings.join(), /an earlier attempt did not.*leaves the path.*please report it/);
  const { outcome: error } = await failing(3);
  assert.equal(error.code, "NO_SAFE_MOTION");
  assert.match(error.message, /All 3 attempts failed the final check/);
});

test("a time budget brings further rounds, and only better plans are announced", async () => {
  const plans = [];
  let calls = 0;
  const checkpoint = (stage, spent) => {
    if (stage !== "improving") return;
    assert.ok(spent >= 0 && spent < 1);
    if (++calls === 600) throw new IkLinkError("CANCELLED", "");
  };
  const request = { robot: gantry(3.3), path: arc(-3, 6, 61), options: { ...OPTIONS, timeBudgetS: 600 } };
  const best = await runPlanner(request, { checkpoint, onPlan: (plan) => plans.push(plan) });
  assert.deepEqual([best, calls], [plans.at(-1), 600]);
  assert.ok(plans.slice(1).every((plan, k) => isBetter(plan, plans[k])));
});
