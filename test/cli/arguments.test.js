import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { parseArguments } from "#dist/cli/arguments.js";
import { COMMANDS, FLAGS, flagsOf } from "#dist/cli/commands.js";
import { commandHelp } from "#dist/cli/help.js";
import { ProgressBar } from "#dist/cli/terminal.js";
import { PAGE, optionReference } from "../../scripts/optionReference.js";

const parse = (line, command = "plan") => parseArguments(command, line.split(" "));

test("each flag lands in its own options, with negative numbers and dashes as values", () => {
  const line =
    "--robot=a=b.urdf --path - --place -0.5,0,0,0,0,-1e-1 --columns -,x,y,z --no-collision --seed 1 --seed 2 " +
    "--lock a=-1,b=2 --lock c=3 --allow-contact torch,part --no-break 1,5 --no-break 7,9 --xacro-arg type:=ur5";
  assert.deepEqual(parse(line), {
    shell: { robot: "a=b.urdf", path: "-", xacroArgs: { type: "ur5" } },
    path: { columns: ["-", "x", "y", "z"] },
    plan: {
      placement: [-0.5, 0, 0, 0, 0, -0.1],
      ignoreCollisions: true,
      seed: 2,
      lockedJoints: { a: -1, b: 2, c: 3 },
      allowedContacts: [["torch", "part"]],
      noBreak: [
        [1, 5],
        [7, 9],
      ],
    },
  });
});

test("home is joint values that add up, or a name", () => {
  assert.deepEqual(parse("--home ready --home a=-1,b=2 --home c=3").plan, { home: { a: -1, b: 2, c: 3 } });
  assert.deepEqual(parse("--home a=1 --home ready").plan, { home: "ready" });
  assert.throws(() => parse("--home 0,1.57,0"), /--home takes JOINT=VALUE/);
});

test("a file may be named twice, and assignments and lists of keys add up", () => {
  assert.deepEqual(parse("--scene a --scene a --package p=1 --package q=2 --unset a,b --unset c").shell, {
    scene: "a",
    packages: { p: "1", q: "2" },
    unset: ["a", "b", "c"],
  });
  assert.deepEqual(parse("--columns a --columns b --orientation 1,2,3").path, {
    columns: ["b"],
    orientation: [1, 2, 3],
  });
});

test("each command takes the flags of its own sections", () => {
  const taken = (name) =>
    ["cell", "out", "quiet", "csv", "execute", "node"].filter((flag) =>
      COMMANDS[name].takes(FLAGS.find((declared) => declared.flag === flag)),
    );
  assert.deepEqual(Object.fromEntries(Object.keys(COMMANDS).map((name) => [name, taken(name).join(" ")])), {
    plan: "cell out quiet csv",
    check: "cell quiet",
    inspect: "cell",
    studio: "cell out quiet",
    serve: "",
    send: "cell out quiet csv execute node",
    goal: "cell execute",
  });
});

test("the help fits 100 columns, with meanings aligned and defaults and repeats told", () => {
  const help = commandHelp("plan", true);
  const [, ...sections] = help.split("\nInput:\n");
  for (const line of sections.join().split("\n")) {
    assert.ok(line.length <= 100, line);
    if (line.startsWith(" ")) assert.match(line, /^(?: {32}\S| {2}--.{27} \S| {2}--\S+ \S+$)/);
  }
  assert.match(help, /^Usage: iklink plan --robot[^]*--seed N [^]*Default: 0\.[^]*Exit status: 0/);
  assert.match(help.replace(/\s+/g, " "), /--no-break \S+ [^-]* May be repeated\./);
  assert.doesNotMatch(help, /Default: (false|undefined)|undefined/);
  assert.match(commandHelp("serve"), /Runs the ROS 2 node\.\n\nIts parameters are listed/);
});

test("a joint may be called __proto__", () => {
  assert.deepEqual(Object.entries(parse("--lock __proto__=1 --lock b=2").plan.lockedJoints), [
    ["__proto__", 1],
    ["b", 2],
  ]);
});

test("inspect tells bare files apart by their names", () => {
  const { shell } = parse("arm.urdf.xacro arm.srdf cell.scene weld.nc", "inspect");
  assert.deepEqual(shell, { robot: "arm.urdf.xacro", srdf: "arm.srdf", scene: "cell.scene", path: "weld.nc" });
});

const MISTAKES = {
  "--robt a": /Did you mean --robot\?/,
  "--no_collisions": /Did you mean --no-collision\?/,
  "--output a": /Did you mean --out\?/,
  "-seed 1": /Did you mean --seed\?/,
  "--zzzzzz": /"--zzzzzz"\. `iklink plan --help --all`/,
  "--execute": /plan does not take --execute/,
  "--out --quiet": /--out needs a value/,
  "--speed 0,1": /--speed takes a number, not "0,1"/,
  "--speed=": /--speed takes a number/,
  "--tcp 0,0,0.1": /X,Y,Z,ROLL,PITCH,YAW/,
  "--tcp 0,0,0,0,0,0 1": /"1" follows no option/,
  "--free-roll=false": /takes no value/,
  "--method best": /one of auto, iklink/,
  "--package here": /NAME=DIR/,
  "--csv-period 0": /from 0.0001/,
  "--csv-period 61": /to 60/,
  "--scene=": /takes a file/,
  "--tip=": /takes LINK/,
  "--lock a=b": /takes .*, not "a=b"/,
  "--allow-contact a": /--allow-contact takes/,
  "--allow-contact a,": /--allow-contact takes/,
  "--tool a --tool b": /given twice/,
};
for (const [line, message] of Object.entries(MISTAKES)) {
  test(`"${line}" is refused with its remedy`, () =>
    assert.throws(() => parse(line), { code: "INVALID_OPTION", message }));
}

test("no two options share a flag, and the help has every word of each", () => {
  assert.equal(new Set(FLAGS.map(({ flag, name }) => flag ?? name)).size, FLAGS.length);
  const help = commandHelp("send", true).replace(/\s+/g, " ");
  for (const { flag, meaning } of flagsOf("send")) {
    assert.ok(help.includes(`--${flag} `) && help.includes(meaning), flag);
  }
});

test("the short help has a dozen options that the command takes, and says where the rest are", () => {
  for (const [name, { first }] of Object.entries(COMMANDS).filter(([name]) => name !== "serve")) {
    const shown = [...commandHelp(name).matchAll(/^ {2}--(\S+)/gm)].map(([, flag]) => flag);
    assert.deepEqual(shown, first.split(" "), name);
    assert.ok(shown.length <= 12 && commandHelp(name).split("\n").length <= 32, name);
    const more = flagsOf(name).length - shown.length;
    assert.ok(commandHelp(name).includes(`\`iklink ${name} --help --all\` lists ${more} more`), name);
  }
});

test("docs/options.md is current (run `node scripts/optionReference.js` if not)", async () => {
  assert.equal(readFileSync(PAGE, "utf8"), await optionReference());
});

test("the progress bar shows only on a terminal, after a while, and leaves nothing behind", (t) => {
  t.mock.timers.enable({ apis: ["Date"] });
  const { TERM } = process.env;
  process.env.TERM = "xterm";
  t.after(() => (process.env.TERM = TERM ?? ""));
  const drawnOn = (isTTY) => {
    const writes = [];
    const bar = new ProgressBar(true, { isTTY, columns: 80, write: (text) => writes.push(text) });
    bar.show("preparing", 0);
    t.mock.timers.tick(1000);
    bar.show("tracking", 0.5);
    bar.show("tracking", 0.6);
    bar.clear();
    return writes;
  };
  assert.deepEqual(drawnOn(false), []);
  assert.deepEqual(drawnOn(true), ["\r[############------------]  50% tracking\x1b[K", "\r\x1b[K"]);
});
