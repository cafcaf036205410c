// Sets V8 up for a process that makes one plan and ends.
import { statSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import type { Arguments } from "./arguments.js";

/** A path file of up to this size, which is some 3,000 poses, counts as a short job. */
const MAX_SHORT_BYTES = 300_000;

/**
 * A short job ends before the optimising compiler or incremental garbage collection has repaid its cost, so these flags hold
 * both back. Each function gets its simple machine code as soon as it is warm, and a young heap that grows sooner needs
 * fewer collections. The flags are for Node 20 only: later versions optimise more cheaply, and do not know the first one.
 */
const SHORT_JOB_FLAGS = [
  "--interrupt-budget=500000",
  "--no-turbo-inlining",
  "--no-baseline-batch-compilation",
  "--no-incremental-marking",
  "--semi-space-growth-factor=4",
];

/**
 * For other jobs. If only small functions are inlined, optimised code is ready sooner and runs as fast. A young heap that
 * grows at once needs fewer collections, and an old heap that grows in moderate steps holds less garbage.
 */
const LONG_JOB_FLAGS = [
  "--max-inlined-bytecode-size=40",
  "--no-turbo-inline-array-builtins",
  "--semi-space-growth-factor=16",
  "--heap-growing-percent=40",
];

/**
 * Call it before any file is parsed: V8 crashes if such a flag changes while it optimises a function or marks the heap.
 * But call it after the imports, since a changed flag voids Node's cache of its own code.
 */
export function tuneFor({ shell, plan }: Arguments): void {
  // Node loads these on first use, which must come before the flags void its code cache.
  performance.now();
  void crypto.subtle.digest("SHA-256", new Uint8Array());
  const isShort = bytesOf(shell.path) <= MAX_SHORT_BYTES && !plan.timeBudgetS && !plan.findPlace;
  for (const flag of isShort && process.versions.v8.startsWith("11.") ? SHORT_JOB_FLAGS : LONG_JOB_FLAGS)
    setFlagsFromString(flag);
}

/** A pipe, or a file that cannot be read, counts as large. The path's reader reports what is wrong with it. */
function bytesOf(file = ""): number {
  try {
    const stats = statSync(file);
    return stats.isFile() ? stats.size : Infinity;
  } catch {
    return Infinity;
  }
}
