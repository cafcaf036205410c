// Compiles `src` into `dist`, skipping whatever is up to date. Types are checked by `tsc`, not here.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { filesBelow, readIfThere, remove, ROOT, writeFile } from "../setup/files.js";
import { SetupError } from "../setup/steps.js";

const SRC = join(ROOT, "src");
const DIST = join(ROOT, "dist");

/**
 * @typedef {object} Target
 * @property {string[]} outputs Relative to `dist`. The first is always written, and written last.
 * @property {string[]} inputs Relative to `src`.
 * @property {() => Promise<void> | void} make
 */

/** @param {string} source @returns {Target} */
function moduleTarget(source) {
  const output = source.replace(/\.ts$/, ".js");
  const make = async () => {
    const { transform } = await import("esbuild");
    const text = readFileSync(join(SRC, source), "utf8");
    const { code } = await transform(text, { loader: "ts", target: "node20", sourcefile: join("src", source) });
    writeFile(join(DIST, output), code);
  };
  return { outputs: [output, source.replace(/\.ts$/, ".d.ts")], inputs: [source], make };
}

/** @param {string} source @returns {Target} */
function assetTarget(source) {
  return {
    outputs: [source],
    inputs: [source],
    make: () => writeFile(join(DIST, source), readFileSync(join(SRC, source))),
  };
}

/** npm never packs a lock file, and `colcon build` of the packed package needs it. So `dist` has a copy. @returns {Target} */
function lockTarget() {
  const [source, output] = [join("..", "package-lock.json"), "lockedPackages.json"];
  return {
    outputs: [output],
    inputs: [source],
    make: () => writeFile(join(DIST, output), readFileSync(join(SRC, source))),
  };
}

/** The AssemblyScript in `src/X/wasm/` becomes `dist/X/kernel.wasm`. @param {string} entry @param {string[]} sources @returns {Target} */
function kernelTarget(entry, sources) {
  const output = join(dirname(entry), "../kernel.wasm");
  const make = async () => {
    const { default: asc } = await import("assemblyscript/asc");
    const flags = [
      "-O3",
      "--noAssert",
      "--uncheckedBehavior",
      "always",
      "--runtime",
      "stub",
      "--enable",
      "simd",
      "--use",
      "abort=",
    ];
    // AS112 warns of v128 in any exported function, also one that only other AssemblyScript calls.
    flags.push("--disableWarning", "112");
    const { error, stderr } = await asc.main([entry, "--baseDir", SRC, "--outFile", "kernel.wasm", ...flags], {
      writeFile: (_, content) => writeFile(join(DIST, output), content),
    });
    if (error) throw new Error(`${join("src", dirname(entry))} does not compile:\n${stderr.toString()}`);
  };
  // One kernel may import from another's folder.
  return { outputs: [output], inputs: sources.filter((source) => isIn("wasm", source)), make };
}

/** What the core and its packages import from Node. A `node.ts` beside a bundle's entry stands in for them all. */
const NODE_MODULES = ["node:crypto", "node:fs", "node:module", "node:path", "events", "fs", "stream", "timers"];

/** @param {string} entry */
function standInsFor(entry) {
  const file = join(SRC, dirname(entry), "node.ts");
  if (!existsSync(file)) return {};
  const alias = Object.fromEntries(NODE_MODULES.map((name) => [name, file]));
  return { alias, define: { "import.meta.url": '"file:///bundle/"' } };
}

/**
 * `src/X/browser/` and all that it imports become `dist/X/browser.js`, and `browser.css` if it imports styles.
 * @param {string} entry @returns {Target}
 */
function bundleTarget(entry) {
  const [script, styles, record] = ["js", "css", "inputs"].map((ending) => `${dirname(entry)}.${ending}`);
  const make = async () => {
    const { build } = await import("esbuild");
    const { outputFiles, metafile } = await build({
      absWorkingDir: SRC,
      entryPoints: [entry],
      outfile: join(DIST, script),
      bundle: true,
      minify: true,
      format: "iife",
      target: "es2022",
      metafile: true,
      write: false,
      legalComments: "eof",
      logLevel: "silent",
      ...standInsFor(entry),
    });
    writeFile(join(DIST, record), Object.keys(metafile.inputs).join("\n"));
    for (const { path, contents } of outputFiles.toReversed()) writeFile(path, contents);
  };
  const bundled = readIfThere(join(DIST, record))?.split("\n") ?? [];
  return { outputs: [script, styles, record], inputs: [entry, ...bundled], make };
}

const COMMAND_FILES = ["js", "bytecode", "inputs", "js.map"].map((ending) => `bundle/command.${ending}`);

/** Bundled with the command and the worker. Every other package is loaded if it is needed. */
const BUNDLED_PACKAGES = ["three", "urdf-loader", "saxes"];

/** @type {import("esbuild").Plugin} urdf-loader is never asked for a mesh, and its loaders of them are most of three. */
const withoutMeshLoaders = {
  name: "without mesh loaders",
  setup(build) {
    const filter = /^three\/examples\/jsm\/loaders\//;
    build.onResolve({ filter }, ({ path }) => ({ path, namespace: "unused" }));
    build.onLoad({ filter, namespace: "unused" }, ({ path }) => ({
      contents: `export const ${basename(path, ".js")} = undefined;`,
    }));
  },
};

/**
 * One script with all that an entry imports, because loading some 150 modules one by one takes longer than most plans.
 * @param {string} entry @param {import("esbuild").BuildOptions} options
 */
async function bundleForNode(entry, options) {
  const { build } = await import("esbuild");
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const packages = Object.keys({ ...dependencies, ...optionalDependencies });
  const { outputFiles, metafile } = await build({
    ...options,
    absWorkingDir: SRC,
    entryPoints: [entry],
    bundle: true,
    platform: "node",
    target: "node20",
    external: packages.filter((name) => !BUNDLED_PACKAGES.includes(name)),
    // Only its sources come in files small enough to leave the unused ones out.
    alias: { three: join(ROOT, "node_modules/three/src/Three.Core.js") },
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [withoutMeshLoaders],
    metafile: true,
    write: false,
    logLevel: "silent",
  });
  const inputs = Object.keys(metafile.inputs).filter((input) => !input.startsWith("unused:"));
  // A source map, if one was asked for, comes before the script.
  const [text, map] = outputFiles.map((file) => file.text).toReversed();
  return { text, map, inputs: inputs.join("\n") };
}

/** @param {string} entry @param {string} record The list of what was last bundled with it. */
const bundledWith = (entry, record) => [entry, ...(readIfThere(join(DIST, record))?.split("\n") ?? [])];

/** @param {string} entry @returns {Target} */
function workerTarget(entry) {
  const [script, record, types] = ["js", "inputs", "d.ts"].map((ending) => entry.replace(/ts$/, ending));
  const make = async () => {
    const { text, inputs } = await bundleForNode(entry, { format: "esm" });
    writeFile(join(DIST, record), inputs);
    writeFile(join(DIST, script), text);
  };
  return { outputs: [script, record, types], inputs: bundledWith(entry, record), make };
}

/**
 * `cli/main.ts` runs this with its bytecode. It lies one folder below `dist`, as every module that finds a file by its
 * own URL does.
 * @param {string} entry @returns {Target}
 */
function commandTarget(entry) {
  const [script, bytecode, record, sourceMap] = COMMAND_FILES;
  const make = async () => {
    const { text, map, inputs } = await bundleForNode(entry, {
      format: "cjs",
      // With short names the command starts some 5 ms sooner. `files/stackTrace.ts` needs the map to undo them.
      minify: true,
      sourcemap: "external",
      sourcesContent: false,
      outfile: join(DIST, script),
      supported: { "dynamic-import": false },
      define: { "import.meta.url": "bundleUrl" },
      banner: { js: '(function (require, bundleUrl) { "use strict";' },
      footer: { js: "})" },
    });
    // V8 tells one script's bytecode from another's only by the script's length, so an old one must never be left.
    remove(join(DIST, bytecode));
    writeFile(join(DIST, record), inputs);
    writeFile(join(DIST, sourceMap), map);
    // Text in ASCII is read several times faster. esbuild escapes all but what stands in regular expressions.
    const escaped = (/** @type {string} */ unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    writeFile(join(DIST, script), text.replace(/[^\0-\x7f]/g, escaped));
  };
  return { outputs: COMMAND_FILES, inputs: bundledWith(entry, record), make };
}

/** It comes last, for it runs the command. Without it, the command only starts a little later. */
function saveBytecode() {
  const [script, bytecode] = COMMAND_FILES.map((file) => join(DIST, file));
  if (!existsSync(script) || existsSync(bytecode)) return;
  spawnSync(process.execPath, [join(ROOT, "scripts/build/rehearse.js"), script, bytecode], { stdio: "ignore" });
}

/** @param {"wasm" | "browser"} folder @param {string} source */
function isIn(folder, source) {
  return source.split(sep).includes(folder);
}

/** @param {string[]} sources @returns {Target[]} */
function targetsOf(sources) {
  return sources.flatMap((source) => {
    const isEntry = basename(source) === "index.ts";
    if (isIn("wasm", source))
      return isEntry && basename(dirname(source)) === "wasm" ? kernelTarget(source, sources) : [];
    if (isIn("browser", source)) return isEntry && basename(dirname(source)) === "browser" ? bundleTarget(source) : [];
    if (source.endsWith(".d.ts")) return [];
    if (source === join("cli", "run.ts")) return commandTarget(source);
    if (["worker.ts", "timingWorker.ts"].some((name) => source === join("threads", name))) return workerTarget(source);
    return source.endsWith(".ts") ? moduleTarget(source) : assetTarget(source);
  });
}

/** @param {string} file */
const changedMs = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs;

/** @param {Target} target */
function isStale({ outputs, inputs }) {
  const builtMs = changedMs(join(DIST, outputs[0])) ?? -Infinity;
  return inputs.some((input) => (changedMs(join(SRC, input)) ?? Infinity) >= builtMs);
}

/** Brings `dist` up to date. A source that does not compile keeps no other from being built. */
export async function compile() {
  // Listed first, so that the output of a source added meanwhile is never taken for a leftover.
  const built = filesBelow(DIST).filter((file) => !file.endsWith(".draft"));
  const targets = [...targetsOf(filesBelow(SRC)), lockTarget()];
  const wanted = new Set(targets.flatMap(({ outputs }) => outputs));
  for (const leftover of built.filter((file) => !wanted.has(file))) remove(join(DIST, leftover));
  const outcomes = await Promise.allSettled(targets.filter(isStale).map(async ({ make }) => make()));
  const faults = outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [outcome.reason.message] : []));
  if (faults.length > 0) throw new SetupError(faults.join("\n"));
  saveBytecode();
}
