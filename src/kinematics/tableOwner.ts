/**
 * Remembers whose tables, such as a chain and its limits, are in one part of a WebAssembly instance that many arms share.
 * Writing them before every call would take longer than most calls do.
 */
export class TableOwner {
  #owner?: object;

  /** Makes an object the owner. Returns true if it was not, and so must now write its tables. */
  changesTo(owner: object): boolean {
    if (this.#owner === owner) return false;
    this.#owner = owner;
    return true;
  }
}
