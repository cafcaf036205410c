import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { parseArguments } from "#dist/cli/arguments.js";
import { useCellFiles } from "#dist/cli/cell.js";
import { ROOT, scratch } from "./support.js";

const GANTRY = Object.fromEntries(
  ["gantry.urdf", "turn.csv", "cell.scene"].map((name) => [name, readFileSync(join(ROOT, "test/release/0.1.0", name))]),
);
const FLAGS = "--robot gantry.urdf --path turn.csv --scene cell.scene --max-acceleration 5 --retract 0.01";
const cellOf = (lines = "") => `format: iklink-cell/1\nrobot_file: gantry.urdf\npath_file: turn.csv\n${lines}\n`;
const withCell = (t, lines) => scratch(t, { ...GANTRY, "c.yaml": cellOf(lines) });
const motionOf = ({ stdout }) => JSON.parse(stdout).segments;

async function merged(t, lines, flags) {
  const parsed = parseArguments("plan", ["--cell", join(withCell(t, lines).folder, "c.yaml"), ...flags.split(" ")]);
  await useCellFiles(parsed);
  return parsed;
}

test("a saved cell gives the same plan and goal, after its folder has moved and through a link", async (t) => {
  const { iklink, folder, read } = scratch(t, GANTRY);
  for (const name of ["job", "job/cells"]) mkdirSync(join(folder, name));
  for (const name of Object.keys(GANTRY)) renameSync(join(folder, name), join(folder, "job", name));
  const flags = FLAGS.replace(/\w+\.[a-z]+/g, "job/$&");
  const first = await iklink(`plan ${flags} --package parts=job --out - --save-cell job/cells/c.yaml`);
  assert.match(first.stderr, /Saved the cell in job\/cells\/c.yaml\. A cell file never holds --out\./);
  assert.deepEqual(parse(read("job/cells/c.yaml")), {
    format: "iklink-cell/1",
    robot_file: "../gantry.urdf",
    path_file: "../turn.csv",
    scene_file: "../cell.scene",
    packages: { parts: ".." },
    max_acceleration: 5,
    retract_m: 0.01,
  });
  renameSync(join(folder, "job"), join(folder, "moved"));
  symlinkSync("moved/cells/c.yaml", join(folder, "link.yaml"));
  const [again, inspected, goal, goalByFlags] = await Promise.all([
    iklink("plan --cell link.yaml --out -"),
    iklink("inspect --cell moved/cells/c.yaml"),
    iklink("goal --cell link.yaml"),
    iklink(`goal ${flags.replaceAll("job/", "moved/")} --package parts=moved`),
  ]);
  assert.deepEqual(motionOf(again), motionOf(first));
  assert.match(inspected.stdout, /^Robot [^]*^Scene/m);
  assert.deepEqual([goal.status, goal.stdout], [0, goalByFlags.stdout]);
});

test("a flag replaces the file's value, and one that may be repeated adds to it", async (t) => {
  const lines = "seed: 3\nspeed_mps: 0.1\nlocked_joints: {a: 1, b: 2}\nno_break: [[1, 2]]\nwork_objects: [x]";
  const { plan, shell } = await merged(t, lines, "--seed 0 --lock b=5 --no-break 4,6 --no-break 1,2 --work y --path p");
  assert.equal(shell.path, "p");
  assert.equal(JSON.stringify(plan.noBreak), "[[1,2],[4,6]]");
  assert.deepEqual(plan, { ...plan, seed: 0, speedMps: 0.1, lockedJoints: { a: 1, b: 5 }, workObjects: ["y"] });
});

test("--unset leaves out what the file gives, by key or by flag, and a flag goes over its rival", async (t) => {
  const lines = "free_roll: true\nscene_file: s\nlocked_joints: {a: 1}\narm_positions: {a: 0}\nuntimed: true";
  const flags = "--unset free-roll,scene_file --lock b=2 --unset lock --start a=1 --time-step 1";
  const { plan, path, shell } = await merged(t, lines, flags);
  assert.deepEqual(
    [plan, path, shell.scene],
    [{ lockedJoints: { b: 2 }, startPositions: { a: 1 } }, { timeStepS: 1 }, undefined],
  );
  await assert.rejects(merged(t, "", "--unset free_rol"), /Did you mean free_roll\?/);
  await assert.rejects(useCellFiles(parseArguments("plan", ["--unset", "seed"])), /needs --cell/);
});

test("a cell never moves the arm, and never checks or plans less in silence", async (t) => {
  const { iklink, read } = withCell(t, "ignore_collisions: true\nresume_at: 1\nallowed_contacts: [[a, b]]");
  const [quiet, refused, sent, meant, unset] = await Promise.all([
    iklink("goal --cell c.yaml"),
    iklink("goal --cell c.yaml --execute"),
    iklink("send --cell c.yaml --execute --quiet --path none.csv"),
    iklink("goal --cell c.yaml --execute --no-collision --save-cell saved.yaml"),
    iklink("goal --cell c.yaml --unset no-collision,resume_at"),
  ]);
  assert.match(quiet.stderr, /warning: .* turns collision checks off[^]*warning: .* waypoints before 1/);
  for (const { status, stdout, stderr } of [refused, sent]) {
    assert.deepEqual([status, stdout], [2, ""]);
    assert.match(stderr, /To move the arm without them, give --no-collision/);
  }
  assert.deepEqual([parse(meant.stdout).execute, parse(quiet.stdout).execute ?? false], [true, false]);
  assert.match(meant.stderr, /lets these touch: "a and b"[^]*never holds --execute/);
  assert.doesNotMatch(read("saved.yaml"), /execute/);
  assert.deepEqual([unset.stderr, parse(unset.stdout).ignore_collisions], ["", undefined]);
});

test("a cell saved with --find-place holds the place that was found, and a search is never executed", async (t) => {
  const { iklink, read } = withCell(t, "placement: [0, 0, 3, 0, 0, 0] # guessed\nfind_place: [0, 0, 3, 0]");
  assert.match((await iklink("goal --cell c.yaml --execute")).stderr, /error: .* has find_place/);
  const found = await iklink("plan --cell c.yaml --save-cell c.yaml --out -");
  const { placement, find_place: search } = parse(read("c.yaml"));
  assert.deepEqual([placement, search], [JSON.parse(found.stdout).placement, undefined]);
  assert.ok(placement[2] < 3);
  assert.match(read("c.yaml"), /# guessed/);
  assert.deepEqual(motionOf(await iklink("plan --cell c.yaml --out -")), motionOf(found));
});

test("a cell without a plan is saved, and a path from standard input is left out with a warning", async (t) => {
  const { iklink, read } = scratch(t, GANTRY);
  const line = "plan --robot gantry.urdf --path - --place 9,0,0,0,0,0 --save-cell c.yaml";
  const { status, stderr } = await iklink(line, { input: GANTRY["turn.csv"] });
  assert.equal(status, 1);
  assert.match(stderr, /warning: --path is read from a stream/);
  assert.deepEqual(Object.keys(parse(read("c.yaml"))), ["format", "robot_file", "placement"]);
  assert.match((await iklink("plan --cell c.yaml")).stderr, /--path is missing, and the cell file gives no path_file/);
});

test("a mistake costs neither the cell file nor an input", async (t) => {
  const { iklink, read, folder } = withCell(t);
  const mistakes = {
    "--out c.yaml": /--out would overwrite "c.yaml", which is also --cell/,
    "--save-cell c.yaml --report c.yaml": /also --save-cell/,
    "--save-cell turn.csv": /--save-cell would overwrite "turn.csv", which is also --path/,
    "--save-cell c.yaml --speed 99": /--speed/,
    "--save-cell c.yaml --scene typo.scene": /"typo.scene" of --scene does not exist/,
    "--save-cell -": /no ordinary file/,
  };
  for (const [flags, message] of Object.entries(mistakes)) {
    const { status, stderr } = await iklink(`plan --cell c.yaml ${flags}`);
    assert.equal(status, 2, flags);
    assert.match(stderr, message);
  }
  assert.deepEqual([read("c.yaml"), read("turn.csv")], [cellOf(), String(GANTRY["turn.csv"])]);
  assert.ok(!existsSync(join(folder, "-")));
});

test("allowed contacts in a cell file are spoken of only where the arm is to move", async (t) => {
  const { iklink } = withCell(t, "allowed_contacts: [[a, b]]");
  const { status, stderr } = await iklink("goal --cell c.yaml");
  assert.deepEqual([status, stderr], [0, ""]);
});

test("--home replaces the cell file's home and its start, and --arm-at keeps the file's home", async (t) => {
  const stored = "home: {a: 1, b: 2}\narm_positions: {a: 0, b: 0}";
  assert.deepEqual((await merged(t, stored, "--home ready")).plan, { home: "ready" });
  assert.deepEqual((await merged(t, "home: ready", "--arm-at a=3")).plan, { home: "ready", armPositions: { a: 3 } });
});

test("the summary of a cycle says how long the way home takes", async (t) => {
  const { stdout } = await scratch(t, GANTRY).iklink(`plan ${FLAGS} --home x=0.1,y=0,z=0,spindle=2`);
  assert.match(stdout, /with a lead-in of [\d.]+ s and [\d.]+ s from the last stroke to home\./);
});
