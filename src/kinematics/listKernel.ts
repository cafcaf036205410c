// What the tracking and motion kernels have in common. Each includes the kinematics in doubles, and takes and returns whole
// tracks in the growing lists of `wasm/list.ts`.
import { KernelMemory, type KernelConstant } from "../base/wasmKernel.js";
import { JointSpace } from "./jointSpace.js";
import { writeArm, type ArmExports } from "./kernelModule.js";
import type { Kinematics } from "./kinematics.js";
import { TableOwner } from "./tableOwner.js";

export interface ListExports extends ArmExports {
  resizeList(list: number, length: number): number;
  dataOfList(list: number): number;
  lengthOfList(list: number): number;
}

/** A kernel's memory never shrinks, so one that has grown past this is dropped. A higher bound saves starting new ones. */
const MAX_KEPT_BYTES = 2 ** 25;

/**
 * A kernel holds one piece of work at a time, so it must not be kept across an `await`. The arrays that it returns are views
 * of its memory, which any call into it may overwrite or empty. Copy what must last.
 */
export abstract class ListKernel<Name extends string, Exports> {
  abstract readonly wasm: Exports & ListExports & Record<Name, KernelConstant>;
  readonly #tables = new TableOwner();
  #memory?: KernelMemory;

  get isOvergrown(): boolean {
    return this.#doubles.byteLength > MAX_KEPT_BYTES;
  }

  /** Sets the kernel up for an arm, unless it holds that one already. */
  holding(kinematics: Kinematics): this {
    if (!this.#tables.changesTo(kinematics)) return this;
    writeArm(kinematics, this.wasm);
    this.putArm(kinematics, new JointSpace(kinematics.chain, kinematics.tolerance));
    return this;
  }

  /** Writes whatever else this kernel needs to know of an arm. */
  protected abstract putArm(kinematics: Kinematics, space: JointSpace): void;

  get #doubles(): Float64Array {
    this.#memory ??= new KernelMemory(this.wasm);
    return this.#memory.doubles;
  }

  /** Resizes a list, and returns it for the caller to fill. */
  resized(list: Name, length: number): Float64Array {
    this.wasm.resizeList(this.wasm[list].value, length);
    return this.list(list);
  }

  put(list: Name, values: ArrayLike<number>): void {
    this.resized(list, values.length).set(values);
  }

  list(list: Name): Float64Array {
    const { value } = this.wasm[list];
    const start = this.wasm.dataOfList(value) / Float64Array.BYTES_PER_ELEMENT;
    return this.#doubles.subarray(start, start + this.wasm.lengthOfList(value));
  }

  /** A buffer of fixed size, as opposed to a list. */
  buffer(name: Name, length: number): Float64Array {
    const start = this.wasm[name].value / Float64Array.BYTES_PER_ELEMENT;
    return this.#doubles.subarray(start, start + length);
  }
}
