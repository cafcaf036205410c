// `node rehearse.js SCRIPT OUTPUT`: plans once with the bundled command, and saves V8's bytecode of the functions that this ran.
// That loads sooner than the bytecode of them all would. The plan itself is of no interest, even if it fails.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import v8 from "node:v8";
import { Script } from "node:vm";
import { remove, ROOT, writeFile } from "../setup/files.js";

const [file, output] = process.argv.slice(2);
const [pathFile, planFile] = ["csv", "json"].map((ending) => `${output}.${process.pid}.${ending}.draft`);

// A wheel that is turned too far for the wrist, so that there is a reconfiguration to plan.
const rows = Array.from({ length: 120 }, (_, row) => {
  const halfRad = -0.08 * row;
  return [
    row / 4,
    0.6 + 0.1 * Math.cos(2 * halfRad),
    0.1 * Math.sin(2 * halfRad),
    0.2,
    Math.cos(halfRad),
    Math.sin(halfRad),
    0,
    0,
  ];
});
writeFileSync(pathFile, ["time,x,y,z,qx,qy,qz,qw", ...rows].join("\n"));
const robot = join(ROOT, "config/robots/sawyer");
const flags = {
  robot: `${robot}.urdf`,
  srdf: `${robot}.srdf`,
  base: "base",
  tip: "right_hand",
  path: pathFile,
  "path-format": "table",
  out: planFile,
};
process.argv.splice(2, Infinity, "plan", ...Object.entries(flags).flatMap(([flag, value]) => [`--${flag}`, value]));

// Bytecode is taken only by a process that has the flags with which it was saved.
v8.setFlagsFromString = () => undefined;
// The bytecode keeps the name that stack traces give to the script, so it must be the one that `cli/main.ts` uses.
const script = new Script(readFileSync(file, "latin1"), { filename: "bundle/command.js" });
process.on("exit", () => {
  [pathFile, planFile].forEach(remove);
  writeFile(output, script.createCachedData());
});
script.runInThisContext()(createRequire(file), pathToFileURL(file).href);
