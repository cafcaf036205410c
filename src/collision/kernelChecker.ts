// Implements `CollisionChecker` with the WebAssembly kernel.
import { IkLinkError } from "../base/errors.js";
import type { CollisionChecker, Contact } from "./checker.js";
import type { CollisionKernel } from "./kernel.js";

/** Two bodies that the kernel checks against each other. */
export interface KernelPair {
  address: number;
  /** For each joint, the most that a unit of its motion changes the pair's distance. */
  motionBoundsM: readonly number[];
  /** The path sets this pair's distance, whatever the posture is. So `clearanceM` leaves it out. */
  isSetByPath?: boolean;
}

/** A list of pairs in the kernel's memory. */
interface PairList {
  address: number;
  count: number;
}

/** `screen` hands the kernel this many postures in one call. More would save few calls, and take more memory. */
const BATCH_ROWS = 256;

/** A checker over some of a kernel's pairs. The kernel reports a contact as two indices into `names`. */
export class KernelChecker implements CollisionChecker {
  readonly motionBoundsM: readonly number[];
  readonly #kernel: CollisionKernel;
  readonly #names: readonly string[];
  readonly #dof: number;
  readonly #pairs: PairList;
  readonly #pairsForClearance: PairList;
  /** The address of the buffer for `screen`: the postures in singles, then a byte for each result. 0 until first used. */
  readonly #batch: { address: number };
  #beads = 0;

  /** Given another checker in place of a list of pairs, it shares that one's pairs and buffer. */
  constructor(
    kernel: CollisionKernel,
    pairs: readonly KernelPair[] | KernelChecker,
    names: readonly string[],
    dof: number,
  ) {
    this.#kernel = kernel;
    this.#names = names;
    this.#dof = dof;
    if (pairs instanceof KernelChecker) {
      this.motionBoundsM = pairs.motionBoundsM;
      this.#pairs = pairs.#pairs;
      this.#pairsForClearance = pairs.#pairsForClearance;
      this.#batch = pairs.#batch;
      return;
    }
    this.motionBoundsM = Array.from({ length: dof }, (_, joint) =>
      pairs.reduce((most, { motionBoundsM }) => Math.max(most, motionBoundsM[joint] ?? 0), 0),
    );
    const listOf = (some: readonly KernelPair[]): PairList => ({
      address: kernel.putWords(some.map(({ address }) => address)),
      count: some.length,
    });
    this.#pairs = listOf(pairs);
    this.#pairsForClearance = listOf(pairs.filter(({ isSetByPath }) => !isSetByPath));
    this.#batch = { address: 0 };
  }

  /** The same checker for the time at which so many beads of a print have been laid. */
  withBeads(beads: number): KernelChecker {
    if (beads === this.#beads) return this;
    const checker = new KernelChecker(this.#kernel, this, this.#names, this.#dof);
    checker.#beads = beads;
    return checker;
  }

  contactAt(posture: ArrayLike<number>, marginM: number): Contact | undefined {
    this.#put(posture, this.#kernel.from);
    return this.#kernel.wasm.touchesAt(this.#pairs.address, this.#pairs.count, marginM) ? this.#contact() : undefined;
  }

  contactBetween(from: ArrayLike<number>, to: ArrayLike<number>, marginM: number): Contact | undefined {
    this.#put(from, this.#kernel.from);
    this.#put(to, this.#kernel.to);
    return this.#kernel.wasm.touchesBetween(this.#pairs.address, this.#pairs.count, marginM, this.#dof)
      ? this.#contact()
      : undefined;
  }

  screen(postures: Float32Array, count: number, marginM: number, free: Uint8Array): void {
    const { wasm } = this.#kernel;
    const dof = this.#dof;
    wasm.setBeadCount(this.#beads);
    const batch = (this.#batch.address ||= wasm.allocate(BATCH_ROWS * (4 * dof + 1)));
    const verdicts = batch + BATCH_ROWS * 4 * dof;
    for (let first = 0; first < count; first += BATCH_ROWS) {
      const rows = Math.min(BATCH_ROWS, count - first);
      this.#kernel.memory.singles.set(postures.subarray(first * dof, (first + rows) * dof), batch >>> 2);
      wasm.screen(this.#pairs.address, this.#pairs.count, marginM, dof, batch, rows, verdicts);
      free.set(new Uint8Array(wasm.memory.buffer, verdicts >>> 0, rows), first);
    }
  }

  clearanceM(posture: ArrayLike<number>, capM: number): number {
    this.#put(posture, this.#kernel.from);
    const { address, count } = this.#pairsForClearance;
    const clearanceM = this.#kernel.wasm.clearanceAt(address, count, capM);
    return clearanceM === Math.fround(capM) ? capM : clearanceM;
  }

  #put(posture: ArrayLike<number>, at: number): void {
    this.#kernel.wasm.setBeadCount(this.#beads);
    const doubles = this.#kernel.memory.doubles;
    for (let joint = 0; joint < this.#dof; joint++) {
      if (!Number.isFinite(posture[joint])) {
        throw new IkLinkError("INTERNAL_ERROR", `A posture to check for collisions holds ${posture[joint]}.`);
      }
      doubles[at + joint] = posture[joint];
    }
  }

  #contact(): Contact {
    const { wasm } = this.#kernel;
    return [this.#names[wasm.contactOwner(false)], this.#names[wasm.contactOwner(true)]];
  }
}
