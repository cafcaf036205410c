// Loads the project's WebAssembly kernels. The build compiles `src/NAME/wasm/` into `dist/NAME/kernel.wasm`.
import { readFileSync } from "node:fs";

export const KERNEL_NAMES = ["kinematics", "collision", "tracking", "motion"] as const;

export type KernelName = (typeof KERNEL_NAMES)[number];

/** A constant that a kernel exports. For a buffer, it is the address in bytes at which the buffer starts. */
export interface KernelConstant {
  readonly value: number;
}

const compiledKernels = new Map<KernelName, WebAssembly.Module>();

/** The path of a kernel's file below `dist`. */
export function kernelFile(name: KernelName): string {
  return `${name}/kernel.wasm`;
}

/**
 * Starts a new instance of a kernel, with a memory of its own, and returns its exports. The caller states their type,
 * which nothing checks. Each kernel is read and compiled only once in a thread.
 *
 * A browser has room for only about a hundred instances at a time, so callers should reuse theirs.
 */
export function instantiateKernel<Exports extends { memory: WebAssembly.Memory }>(
  name: KernelName,
  imports?: WebAssembly.Imports,
): Exports {
  let compiled = compiledKernels.get(name);
  if (!compiled) {
    // This module and the bundles that include it all lie one folder below `dist`, so "../" is `dist` for each of them.
    // In the studio, a stand-in for `readFileSync` serves the same paths from the page.
    compiled = new WebAssembly.Module(readFileSync(new URL(`../${kernelFile(name)}`, import.meta.url)));
    compiledKernels.set(name, compiled);
  }
  return new WebAssembly.Instance(compiled, imports).exports as Exports;
}

/**
 * Typed views of the whole memory of a kernel whose memory can grow. Growth empties every existing view, and any call
 * into such a kernel may cause it. So read a view from here after each call, and do not keep it.
 */
export class KernelMemory {
  readonly #memory: WebAssembly.Memory;
  #doubles = new Float64Array();
  #singles = new Float32Array();
  #words = new Uint32Array();

  constructor({ memory }: { memory: WebAssembly.Memory }) {
    this.#memory = memory;
  }

  get doubles(): Float64Array {
    if (this.#doubles.length === 0) this.#doubles = new Float64Array(this.#memory.buffer);
    return this.#doubles;
  }

  get singles(): Float32Array {
    if (this.#singles.length === 0) this.#singles = new Float32Array(this.#memory.buffer);
    return this.#singles;
  }

  get words(): Uint32Array {
    if (this.#words.length === 0) this.#words = new Uint32Array(this.#memory.buffer);
    return this.#words;
  }
}
