import { IkLinkError } from "../base/errors.js";
import type { Checkpoint } from "../base/progress.js";

/** Measures the times that a plan's `stats` give, and ends the planning when the time budget is used up. */
export class PlanningClock {
  readonly #startMs = performance.now();
  #searchStartMs = this.#startMs;
  /** For each count of reconfigurations, how long the search took to its first polished motion with that count. */
  readonly #secondsToCount = new Map<number, number>();
  #budgetS?: number;

  constructor(private readonly hostCheckpoint?: Checkpoint) {}

  /** The checkpoint for all stages. Once the budget counts, it reports how much of that is spent, whatever the stage. */
  readonly checkpoint: Checkpoint = (stage, fraction) => {
    if (this.#budgetS === undefined) return this.hostCheckpoint?.(stage, fraction);
    const spent = this.totalSeconds() / this.#budgetS;
    if (spent >= 1) throw new IkLinkError("CANCELLED", "The time budget is used up.");
    return this.hostCheckpoint?.("improving", spent);
  };

  startSearch(): void {
    this.#searchStartMs = performance.now();
  }

  /** Notes that the search has a motion with this count, and gives the seconds that it took to the first such motion. */
  noteCount(reconfigurations: number): number {
    const seconds = this.#secondsToCount.get(reconfigurations) ?? (performance.now() - this.#searchStartMs) / 1000;
    this.#secondsToCount.set(reconfigurations, seconds);
    return seconds;
  }

  /** Lets the budget count from now on. It is not set at the start, because the first plan is always finished. */
  stopAfter(budgetS: number): void {
    this.#budgetS = budgetS;
    this.checkpoint("improving", 0);
  }

  totalSeconds(): number {
    return (performance.now() - this.#startMs) / 1000;
  }
}
