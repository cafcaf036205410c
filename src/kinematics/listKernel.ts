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
  /** Reading a constant of the kernel is slow, so each is read once. */
  readonly #addresses = new Map<Name, number>();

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

  #addressOf(name: Name): number {
    let address = this.#addresses.get(name);
    if (address === undefined) this.#addresses.set(name, (address = this.wasm[name].value));
    return address;
  }

  /** Resizes a list, and returns it for the caller to fill. */
  resized(list: Name, length: number): Float64Array {
    return this.#view(this.wasm.resizeList(this.#addressOf(list), length), length);
  }

  put(list: Name, values: ArrayLike<number>): void {
    const data = this.wasm.resizeList(this.#addressOf(list), values.length);
    this.#doubles.set(values, data / Float64Array.BYTES_PER_ELEMENT);
  }

  list(list: Name): Float64Array {
    const address = this.#addressOf(list);
    return this.#view(this.wasm.dataOfList(address), this.wasm.lengthOfList(address));
  }

  /** A buffer of fixed size, as opposed to a list. */
  buffer(name: Name, length: number): Float64Array {
    return this.#view(this.#addressOf(name), length);
  }

  /** Copies numbers from a buffer, starting with its element `first`, until `target` is full. */
  read(name: Name, first: number, target: number[]): void {
    const doubles = this.#doubles;
    const start = this.#addressOf(name) / Float64Array.BYTES_PER_ELEMENT + first;
    for (let i = 0; i < target.length; i++) target[i] = doubles[start + i];
  }

  #view(address: number, length: number): Float64Array {
    const start = address / Float64Array.BYTES_PER_ELEMENT;
    return this.#doubles.subarray(start, start + length);
  }
}
