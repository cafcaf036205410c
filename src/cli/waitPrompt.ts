import { createInterface, type Interface } from "node:readline";
import type { TimedEvent } from "../plan/plan.js";
import { continueCommand, describeEvent } from "../ros/messages/eventMessage.js";
import { print } from "./terminal.js";

/** Says that the arm waits, and lets Enter on a terminal release it. Lines from a pipe or a file release nothing. */
export class WaitPrompt {
  readonly #node: string;
  readonly #lines?: Interface;
  #goOn?: () => Promise<boolean>;

  /** It reads the terminal from now on. Otherwise an Enter that was pressed earlier would release the next wait at once. */
  constructor(node = "iklink") {
    this.#node = node.replace(/^\/?/, "/");
    if (!process.stdin.isTTY) return;
    this.#lines = createInterface({ input: process.stdin, terminal: false }).on("line", () => void this.#goOn?.());
  }

  ask(event: TimedEvent, goOn: () => Promise<boolean>): void {
    this.#goOn = goOn;
    const remedy = this.#lines
      ? "Press Enter to let it go on, or Ctrl-C to cancel."
      : `To let it go on: ${continueCommand(this.#node)}`;
    print(`The arm waits for ${describeEvent(event)}. ${remedy}`, process.stderr);
  }

  close(): void {
    this.#lines?.close();
  }
}
