#!/usr/bin/env node
// Starts the bundle that the build makes of `run.ts`. Node 12 must be able to read this module and what it imports.
import { createRequire } from "module";
import { nodeNeed } from "../base/nodeVersion.js";

const need = nodeNeed(["serve", "send"].includes(process.argv[2]) ? "ros" : "planning");
if (need) {
  console.error(`error: ${need}`);
  process.exit(1);
}

// `require` starts faster than `import` here, because importing one of Node's modules also loads all its lazy parts.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync } = require("fs") as typeof import("fs");
const { Script } = require("vm") as typeof import("vm");

const [script, bytecode] = ["js", "bytecode"].map((ending) => new URL(`../bundle/command.${ending}`, import.meta.url));
// Another version of Node than the one that built it ignores the bytecode.
const options = {
  filename: "bundle/command.js",
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
};
const command = new Script(readFileSync(script, "latin1"), options).runInThisContext() as (
  require: unknown,
  url: string,
) => void;
command(require, script.href);
