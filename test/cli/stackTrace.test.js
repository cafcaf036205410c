import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { MAIN, ROOT, scratch } from "./support.js";

test("the stack trace of an internal error points to the line of the source that failed", async (t) => {
  const { run } = scratch(t, {
    "fault.cjs": 'Math.hypot = () => { throw new Error("planted fault"); };',
    "line.csv": "x,y,z,qx,qy,qz,qw\n0.4,0,0.3,1,0,0,0\n0.4,0.1,0.3,1,0,0,0\n",
  });
  const robot = ["--robot", join(ROOT, "config/robots/ur5.urdf"), "--base", "base_link", "--tip", "tool0"];
  const { stderr } = await run(process.execPath, ["-r", "./fault.cjs", MAIN, "plan", ...robot, "--path", "line.csv"]);
  assert.match(stderr, /^error: planted fault \[INTERNAL_ERROR\]/m);
  const [, file, line] = /^ +at (src\/\S+\.ts):(\d+)$/m.exec(stderr);
  assert.match(readFileSync(join(ROOT, file), "utf8").split("\n")[line - 1], /Math\.hypot/);
});
