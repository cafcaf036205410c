// A service request's repeats and time limit, on a mock clock.
import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { test } from "node:test";
import { firstAnswer } from "#dist/ros/rcl/request.js";

/** Starts a request to a server that answers only when the test says so. */
function ask(t, options) {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const sent = [];
  const send = (over) => new Promise((answer) => sent.push({ answer, over }));
  const pass = (seconds) => t.mock.timers.tick(1000 * seconds);
  return { sent, pass, answered: firstAnswer(send, { timeoutS: 10, repeatable: true, ...options }) };
}

test("a lost request that changes nothing is sent again, until any of them is answered", async (t) => {
  const { signal } = new AbortController();
  const { sent, pass, answered } = ask(t, { signal });
  pass(2);
  sent[1].answer("scene");
  assert.equal(await answered, "scene");
  pass(20);
  assert.deepEqual(
    sent.map(({ over }) => over.aborted),
    [true, true, true],
  );
  assert.deepEqual(getEventListeners(signal, "abort"), []);
});

test("any other request is sent once, and silence ends it without an answer", async (t) => {
  const { sent, pass, answered } = ask(t, { repeatable: false });
  pass(10);
  assert.deepEqual([await answered, sent.length], [undefined, 1]);
});

test("a cancel ends the wait with its reason", async (t) => {
  const stop = new AbortController();
  const { sent, pass, answered } = ask(t, { signal: stop.signal });
  stop.abort(new Error("cancelled"));
  await assert.rejects(answered, /cancelled/);
  pass(20);
  assert.equal(sent.length, 1);
});
