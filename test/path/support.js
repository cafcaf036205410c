import assert from "node:assert/strict";
import { IkLinkError } from "#dist/base/errors.js";
import { angleBetween } from "#dist/base/pose.js";
import { readPath } from "#dist/path/readPath.js";
import { randomPose } from "../support/chains.js";

export const pick = (random, choices) => choices[Math.floor(random() * choices.length)];

export const waypointsOf = async (content, options) => (await readPath(content, options)).path.waypoints;

export function randomWaypoints(random, count) {
  return Array.from({ length: count }, (_, row) => ({ ...randomPose(random, 1.5), timeS: row / 8 }));
}

export function assertNear(actual, expected, tolerance = 1e-12, label = "") {
  const near =
    actual.length === expected.length && actual.every((value, at) => Math.abs(value - expected[at]) <= tolerance);
  assert.ok(near, `${label} ${actual} is not ${expected}`);
}

export function assertSamePoses(actual, expected, tolerance = 1e-9, label = "") {
  assert.equal(actual.length, expected.length, label);
  expected.forEach(({ positionM, orientation, timeS }, row) => {
    assertNear(actual[row].positionM, positionM, tolerance, label);
    assert.ok(angleBetween(actual[row].orientation, orientation) <= tolerance, `${label} orientation ${row}`);
    assert.equal(actual[row].timeS === undefined, timeS === undefined, `${label} time ${row}`);
    assertNear([actual[row].timeS ?? 0], [timeS ?? 0], tolerance, label);
  });
}

export function assertRefused(content, message, options, code = "INVALID_PATH") {
  return assert.rejects(readPath(content, options), { name: "IkLinkError", code, message });
}

/** The text with one character dropped, doubled or replaced. */
export function mutated(random, text) {
  const at = Math.floor(random() * text.length);
  const others = [...`,;.-+ \t\n"#%()[]{}:*&exXG09\0é`];
  return text.slice(0, at) + pick(random, ["", text[at].repeat(2), pick(random, others)]) + text.slice(at + 1);
}

/** The waypoints of damaged text, checked to be well formed, or nothing if it is properly refused. */
export async function readDamaged(text, options) {
  try {
    const waypoints = await waypointsOf(text, options);
    assert.ok(waypoints.length > 0, text);
    for (const { positionM, orientation, timeS = 0, speedMps = 1 } of waypoints) {
      assert.ok([...positionM, timeS, speedMps].every(Number.isFinite), text);
      assertNear([Math.hypot(...orientation)], [1], 1e-12, text);
    }
    return waypoints;
  } catch (error) {
    if (error instanceof IkLinkError) return undefined;
    throw error;
  }
}
