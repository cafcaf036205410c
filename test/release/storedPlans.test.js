// `iklink check` takes the plans that earlier releases stored. `0.1.0/plan.json` is from commit 2eed890, and
// `iklink-cell-1/program.json`, which has rapids, events and a tool change, is from 05d3bf7. Never edit them to make a test pass.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { MAIN, scratch } from "../cli/support.js";

const fileOf = (name) => fileURLToPath(new URL(name, import.meta.url));

for (const [planFile, cellFile] of [
  ["0.1.0/plan.json", "iklink-cell-1/cell.yaml"],
  ["iklink-cell-1/program.json", "iklink-cell-1/program.yaml"],
]) {
  test(`${planFile} passes the check, fails it once it is changed, and is bad input when cut off`, async (t) => {
    const text = readFileSync(fileOf(planFile), "utf8");
    const changed = JSON.parse(text);
    changed.segments[0].trajectory.positions[2][1] += 0.02;
    const files = { "whole.json": text, "changed.json": JSON.stringify(changed), "cut.json": text.slice(0, 999) };
    const { run } = scratch(t, files);
    const [whole, faulty, cut] = await Promise.all(
      Object.keys(files).map((name) => run(process.execPath, [MAIN, "check", name, "--cell", fileOf(cellFile)])),
    );
    assert.deepEqual([whole.status, faulty.status, cut.status], [0, 1, 2], whole.stderr);
    assert.match(whole.stdout, /passes the check\. It has no digests/);
    assert.match(faulty.stderr, /fault: At [\d.]+ s, in segment 0 near waypoint \d.*, y reaches/);
    assert.match(cut.stderr, /cut\.json.*cut off/);
  });
}
