import { IkLinkError } from "../../base/errors.js";
import { messageOf, type Text } from "../../base/notice.js";

/** What `inspect` has found wrong or doubtful so far, each thing once. */
export class Findings {
  readonly warnings = new Set<string>();
  readonly #faults = new Map<string, IkLinkError>();

  get faults(): IkLinkError[] {
    return [...this.#faults.values()];
  }

  add(fault: IkLinkError): void {
    this.#faults.set(fault.message, fault);
  }

  warn(warnings: Iterable<Text> = []): void {
    for (const warning of warnings) this.warnings.add(messageOf(warning));
  }

  /** Tries each of `ways` in turn, and returns the first result. Each `IkLinkError` on the way is kept as a fault. */
  async attempt<T>(...ways: (() => T | Promise<T>)[]): Promise<T | undefined> {
    for (const way of ways) {
      try {
        return await way();
      } catch (thrown) {
        if (!(thrown instanceof IkLinkError)) throw thrown;
        this.add(thrown);
      }
    }
    return undefined;
  }
}
