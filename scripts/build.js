// Compiles `src` into `dist`, skipping whatever is up to date. Types are checked by `tsc`, not here.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { transform } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const sources = readdirSync(join(root, "src"), { recursive: true })
  .filter((name) => name.endsWith(".ts") && !name.endsWith(".d.ts"))
  .map((name) => join(root, "src", name));
const inDist = (source) => join(root, "dist", source.slice(join(root, "src").length));
const isWasmSource = (source) => dirname(source).endsWith("wasm");

function isStale(output, inputs) {
  return !existsSync(output) || inputs.some((input) => statSync(input).mtimeMs >= statSync(output).mtimeMs);
}

function writeAtomically(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.${process.pid}`, content, { mode: content.slice(0, 2) === "#!" ? 0o755 : 0o644 });
  renameSync(`${file}.${process.pid}`, file);
}

async function compileTypeScript(source) {
  const output = inDist(source).replace(/\.ts$/, ".js");
  if (!isStale(output, [source])) return;
  const { code } = await transform(readFileSync(source, "utf8"), {
    loader: "ts",
    target: "node20",
    sourcefile: source,
  });
  writeAtomically(output, code);
}

/** The AssemblyScript in `src/X/wasm/` becomes `dist/X/kernel.wasm`. */
async function compileKernel(entry) {
  const folder = dirname(entry);
  const output = join(inDist(dirname(folder)), "kernel.wasm");
  const inputs = sources.filter(isWasmSource);
  if (!isStale(output, inputs)) return;
  const { default: asc } = await import("assemblyscript/asc");
  const flags = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd", "--use", "abort="];
  const { error, stderr } = await asc.main([entry, "--outFile", "kernel.wasm", ...flags], {
    writeFile: (_, content) => writeAtomically(output, content),
  });
  if (error) throw new Error(`${folder} does not compile:\n${stderr}`);
}

const outcomes = await Promise.allSettled([
  ...sources.filter((source) => !isWasmSource(source)).map(compileTypeScript),
  ...sources.filter((source) => isWasmSource(source) && source.endsWith("index.ts")).map(compileKernel),
]);
for (const outcome of outcomes.filter(({ status }) => status === "rejected")) {
  console.error(outcome.reason.message);
  process.exitCode = 1;
}
