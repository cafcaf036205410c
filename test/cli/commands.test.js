// The command line as a user runs it, on a gantry with a spindle that turns little more than once.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { joint, urdf } from "../support/urdf.js";
import { MAIN, ROOT, scratch } from "./support.js";

const slide = (name, parent, child, axis) => joint(name, parent, child, { type: "prismatic", axis, xyz: "0 0 0" });
const JOINTS = [
  slide("x", "base", "bridge", "1 0 0"),
  slide("y", "bridge", "carriage", "0 1 0"),
  slide("z", "carriage", "quill", "0 0 1"),
  joint("spindle", "quill", "tool", { axis: "0 0 1", xyz: "0 0 0", limit: { lower: -3.3, upper: 3.3 } }),
];

/** 9 rad of turn, of which the spindle can do 6.6 at a time. */
const ANGLES = Array.from({ length: 13 }, (_, row) => 0.75 * row - 3);
const FILES = {
  "gantry.urdf": urdf(JOINTS),
  "line.csv": "time,x,y,z,qx,qy,qz,qw\n0,0.1,0.2,0.3,0,0,0,1\n1,0.15,0.2,0.3,0,0,0,1\n",
  "far.csv": "# two poses\nx,y,z,qx,qy,qz,qw\n9,0,0,0,0,0,1\n9.1,0,0,0,0,0,1\n",
  "turn.csv": `x,y,z,roll [rad],pitch [rad],yaw [rad]\n${ANGLES.map((yaw) => `0,0,0,0,0,${yaw}`).join("\n")}`,
};
const PLAN = "plan --robot gantry.urdf --no-collision";

test("--help and --version succeed, and no command or a misspelt one is bad input", async (t) => {
  const { iklink } = scratch(t);
  const [help, version, none, misspelt] = await Promise.all(
    ["plan --robt --help --all", "--version", "", "plna"].map((line) => iklink(line)),
  );
  assert.deepEqual([help.status, version.status, none.status, misspelt.status], [0, 0, 2, 2]);
  assert.match(help.stdout, /--max-acceleration RAD_S2/);
  assert.equal(version.stdout.trim(), JSON.parse(readFileSync(join(ROOT, "package.json"))).version);
  assert.match(misspelt.stderr, /Did you mean plan\?/);
});

test("help and the version have their short forms, and serve takes only ROS's arguments", async (t) => {
  const { iklink } = scratch(t);
  const answers = {
    "help goal --all": /^Usage: iklink goal[^]*--padding/,
    "-h plna": /^Usage: iklink COMMAND[^]*\n {2}inspect {2}Shows how/,
    "-V": /^\d+\.\d+/,
    "-v": /^\d+\.\d+/,
    "serve --robot": /^error: Usage: iklink serve .*\[INVALID_OPTION\]\n$/,
  };
  for (const [line, answer] of Object.entries(answers)) {
    const { stdout, stderr } = await iklink(line);
    assert.match(stdout + stderr, answer);
  }
});

test("--quiet leaves the warnings, and a path's own times are said to come before --speed", async (t) => {
  const { iklink } = scratch(t, FILES);
  const { stdout, stderr } = await iklink(`${PLAN} --path line.csv --speed 0.1 --quiet --csv /dev/stdout`);
  assert.match(stdout, /^time,/);
  assert.match(stderr, /^warning: The path's own times or feeds come before --speed.*\n(warning: .*\n)+$/);
});

test("a goal carries each of the cell's files, with or without the robot", async (t) => {
  const files = { "r.srdf": "<robot/>", "l.yaml": "joint_limits: {x: {}}", "c.scene": "cell\n.\n" };
  const { iklink, folder } = scratch(t, { ...FILES, ...files });
  for (const robot of ["", "--robot gantry.urdf"]) {
    const { stdout, stderr } = await iklink(
      `goal --path line.csv --srdf r.srdf --joint-limits l.yaml --scene c.scene --package p=. --execute ${robot}`,
    );
    const goal = parse(stdout);
    for (const text of Object.values(files)) assert.ok(Object.values(goal).includes(text), text + stderr);
    assert.ok(goal.execute && goal.packages[0] === `p=${realpathSync(folder)}`);
    assert.equal(goal.robot_description, robot ? FILES["gantry.urdf"] : undefined);
  }
});

test("a plan is written in every form, and the summary says what forced its reconfiguration", async (t) => {
  const { iklink, read } = scratch(t, FILES);
  const { status, stdout, stderr } = await iklink(
    `${PLAN} --path turn.csv --out p.json --csv m.csv --waypoint-csv w.csv`,
  );
  assert.equal(status, 0, stderr);
  const plan = JSON.parse(read("p.json"));
  assert.deepEqual(
    [plan.format, plan.jointNames, plan.reconfigurations],
    ["iklink-plan/1", ["x", "y", "z", "spindle"], 1],
  );
  assert.match(stdout, /^1 reconfiguration.*\n {2}At waypoint .*spindle/);
  assert.match(stdout, /Collisions were NOT checked/);
  assert.match(stderr, /^warning: No acceleration limit/);
  const lastRow = read("m.csv").trimEnd().split("\n").at(-1);
  assert.ok(Math.abs(parseFloat(lastRow) - plan.summary.cycleSeconds) < 1e-6);
  const rows = read("w.csv").trimEnd().split("\n");
  assert.equal(rows.shift(), "time,test-x,test-y,test-z,test-spindle");
  assert.equal(rows.length, ANGLES.length);
  rows.forEach((row, at) => assert.ok(Math.cos(Number(row.split(",")[4]) - ANGLES[at]) > Math.cos(0.01)));
});

test("a spreadsheet's file, piped in, gives the plan of its clean twin, piped out", async (t) => {
  const { iklink } = scratch(t, FILES);
  const twin =
    "Seam\r\nQW;QX;QY;QZ;X [mm];Y [mm];Z [mm];Time [ms]\r\n-1;0;0;0;100,0;200;300;0\r\n1;0;0;0;150;200;300;1000\r\n";
  const runs = await Promise.all([
    iklink(`${PLAN} --path line.csv --out -`),
    iklink(`${PLAN} --path - --out -`, { input: Buffer.from(`\uFEFF${twin}`, "utf16le") }),
  ]);
  const [clean, piped] = runs.map(({ stdout }) => ({ ...JSON.parse(stdout), stats: undefined }));
  assert.deepEqual(piped, clean);
  assert.match(runs[0].stderr, /0 reconfigurations/);
});

test("a path with no plan exits with 1, names its line, gets a report and leaves the older plan", async (t) => {
  const { iklink, read } = scratch(t, { ...FILES, "p.json": "older" });
  const { status, stderr } = await iklink(`${PLAN} --path far.csv --out p.json --report r.html`);
  assert.equal(status, 1, stderr);
  assert.match(stderr, /Waypoint 0 is on line 3 .*\[UNREACHABLE\]/);
  assert.equal(read("p.json"), "older");
  assert.match(read("r.html"), /^<!doctype html>/i);
});

test("a file that cannot be read replaces an older report with one that says so", async (t) => {
  const { iklink, read } = scratch(t, { ...FILES, "bad.csv": "x,y,z,qx,qy,qz,qw\n0,0,0,0,0,0,0\n", "r.html": "older" });
  assert.equal((await iklink(`${PLAN} --path bad.csv --report r.html`)).status, 2);
  assert.match(read("r.html"), /^<!doctype html>/i);
});

test("bad input and outputs that cannot or must not be written exit with 2, before any planning", async (t) => {
  const { iklink, read, folder } = scratch(t, FILES);
  symlinkSync("far.csv", join(folder, "link.csv"));
  const mistakes = {
    "": /--path is missing/,
    "--path absent.csv": /"absent.csv" does not exist/,
    "--path far.csv --speed -1": /--speed/,
    "--path far.csv --out absent/p.json": /its folder does not exist/,
    "--path far.csv --csv-period 1": /--csv-period needs --csv/,
    "--path far.csv --out .": /it is a folder/,
    "--path far.csv --csv link.csv": /--csv would overwrite "link.csv", which is also --path/,
    "--path far.csv --out p --report ./p": /which is also --out/,
  };
  for (const [line, message] of Object.entries(mistakes)) {
    const { status, stdout, stderr } = await iklink(`${PLAN} ${line}`);
    assert.deepEqual([status, stdout], [2, ""], line);
    assert.match(stderr, message);
  }
  assert.equal(read("far.csv"), FILES["far.csv"]);
  assert.equal(readdirSync(folder).length, Object.keys(FILES).length + 1);
});

test("Ctrl-C under a time budget keeps the best plan so far", async (t) => {
  const { folder, read } = scratch(t, {
    ...FILES,
    // Standard error poses as a terminal, so that the bar tells when there is a plan.
    "terminal.mjs": "Object.assign(process.stderr, { isTTY: true, columns: 200 });",
  });
  const words = `--import ./terminal.mjs MAIN ${PLAN} --path turn.csv --time-budget 600 --threads 1 --out p.json`.split(
    " ",
  );
  const env = { ...process.env, TERM: "xterm" };
  const child = spawn(process.execPath, words.with(2, MAIN), {
    cwd: folder,
    env,
    signal: t.signal,
    killSignal: "SIGKILL",
  });
  let interrupted = false;
  child.stderr.on("data", (text) => (interrupted ||= String(text).includes("so far") && child.kill("SIGINT")));
  assert.deepEqual(await once(child, "close"), [0, null]);
  assert.ok(interrupted);
  assert.equal(JSON.parse(read("p.json")).reconfigurations, 1);
});

test("inspect shows chains, limits, missing meshes and the path, with no terminal codes from names", async (t) => {
  const mesh = '<collision><geometry><mesh filename="package://absent/tool.stl"/></geometry></collision>';
  const robot = urdf(JOINTS, { tool: mesh }).replace('"test"', '"a\u009b2Jb"');
  const { iklink } = scratch(t, { "gantry.urdf": robot, "cut.nc": "G20 G0 X1 Y0 Z0\nG1 X2 F60" });
  const { status, stdout, stderr } = await iklink("inspect gantry.urdf cut.nc");
  assert.equal(status, 0, stderr);
  for (const expected of [
    /Robot a\uFFFD2Jb/,
    /--base base --tip tool +4 joints/,
    /spindle +revolute +-3.3 to 3.3 rad +1 rad\/s +1 rad\/s² \(assumed\)/,
    /1 missing.*--package.*\n +package:\/\/absent\/tool.stl/,
    /G-code \[in\]/,
    /The tool moves 0.0254 m/,
    /tool z along \(0, 0, -1\)/,
  ]) {
    assert.match(stdout, expected);
  }
});

test("goal prints YAML that holds the path and options, and reads back as the same path", async (t) => {
  const { iklink } = scratch(t, FILES);
  const { stdout, stderr } = await iklink("goal --path line.csv --tip tool --free-roll --length-unit cm");
  const goal = parse(stdout);
  assert.deepEqual([goal.tip_link, goal.free_roll, goal.path.poses[1].pose.position.x], ["tool", true, 0.0015], stderr);
  const inspected = await iklink("inspect --path -", { input: stdout });
  assert.match(inspected.stdout, /2 waypoints[^]*Timed: 1 s/, inspected.stderr);
});
