import type { Native } from "./bindings.js";

/** Bytes in a rosidl string or sequence on a 64-bit machine: pointer, size, capacity. */
export const SEQUENCE_BYTES = 24;

const CHUNK_BYTES = 16_384;
const WORD = 2 ** 32;

function readWord(view: DataView, at: number): number {
  return view.getUint32(at, true) + WORD * view.getUint32(at + 4, true);
}

function writeWord(view: DataView, at: number, value: number): void {
  view.setUint32(at, value % WORD, true);
  view.setUint32(at + 4, Math.floor(value / WORD), true);
}

/**
 * Takes over the elements of the string or sequence at `at`, which the middleware allocated.
 * Each may be taken only once, and one that is never taken leaks.
 */
export function takeSequence(
  native: Native,
  view: DataView,
  at: number,
  stride: number,
): { items: DataView; count: number } {
  const address = readWord(view, at);
  const count = readWord(view, at + 8);
  if (address === 0) return { items: view, count: 0 };
  return { items: new DataView(native.createArrayBufferFromAddress(address.toString(16), count * stride || 1)), count };
}

/** The memory of one outgoing message. Its pointers are good for as long as the arena is referenced. */
export class Arena {
  readonly #native: Native;
  readonly #chunks: Buffer[] = [];
  #view: DataView = new DataView(new ArrayBuffer(0));
  #address = 0;
  #used = 0;

  constructor(native: Native) {
    this.#native = native;
  }

  /** Points the string or sequence at `at` to zeroed room for `capacity` elements, and returns that room. */
  allocate(view: DataView, at: number, stride: number, count: number, capacity = count): [DataView, number] {
    const bytes = Math.ceil((capacity * stride) / 8) * 8;
    if (this.#used + bytes > this.#view.byteLength) this.#grow(bytes);
    const start = this.#used;
    this.#used += bytes;
    writeWord(view, at, capacity === 0 ? 0 : this.#address + start);
    writeWord(view, at + 8, count);
    writeWord(view, at + 16, capacity);
    return [this.#view, start];
  }

  #grow(bytes: number): void {
    const chunk = Buffer.alloc(Math.max(bytes, Math.min(CHUNK_BYTES, 512 * 4 ** this.#chunks.length)));
    this.#chunks.push(chunk);
    this.#address = this.#native.ref.address(chunk, 0);
    this.#view = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
    this.#used = 0;
  }
}
