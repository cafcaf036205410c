import { ProcessState, type ProcessEvent } from "../../path/process.js";
import type { TimedEvent } from "../../plan/plan.js";
import type { Events } from "../../program/eventSequence.js";

/**
 * Writes down a plan's events. It knows which processes the path wants to be on, and which really are. The two differ
 * while the tool is off the path or waits, and the log adds the events that switch from one state to the other.
 */
export class EventLog {
  readonly events: TimedEvent[] = [];
  #wanted = new ProcessState();
  readonly #actual = new ProcessState();
  #isSuspended = true;

  /** `pastEvents` have happened before the plan begins. What they leave on is switched on when the tool starts to move. */
  constructor(pastEvents: readonly ProcessEvent[]) {
    for (const event of pastEvents) this.#wanted.apply(event);
  }

  /** Logs one of the path's events. If the tool is off the path, a process that the event switches on stays off for now. */
  add(event: ProcessEvent, waypoint: number, timeS: number, isOnPath = true): void {
    if (event.waits) this.suspend(waypoint, timeS);
    this.#wanted.apply(event);
    if (isOnPath || event.offBy === undefined) this.#write(event, waypoint, timeS);
  }

  /** Logs the events of waypoints that the tool does not visit, all at one time. */
  addAll(events: Events | undefined, timeS: number, isOnPath = true): void {
    for (const [waypoint, sequence] of events ?? []) {
      for (const step of sequence) if ("event" in step) this.add(step.event, waypoint, timeS, isOnPath);
    }
  }

  /** From now on the path wants just these processes to be on, whatever came before. Call it while all is switched off. */
  want(processesOn: readonly ProcessEvent[]): void {
    this.#wanted = new ProcessState();
    for (const event of processesOn) this.#wanted.apply(event);
  }

  /** Switches off every process that is on. */
  suspend(waypoint: number, timeS: number): void {
    for (const event of this.#actual.offEvents()) this.#write({ ...event, added: true }, waypoint, timeS);
    this.#isSuspended = true;
  }

  /** Switches on again what the path wants to be on. */
  resume(waypoint: number, timeS: number): void {
    if (!this.#isSuspended) return;
    for (const event of this.#wanted.onEvents(this.#actual)) this.#write({ ...event, added: true }, waypoint, timeS);
    this.#isSuspended = false;
  }

  #write(event: Omit<TimedEvent, "waypoint" | "timeS">, waypoint: number, timeS: number): void {
    this.#actual.apply(event);
    // Rounding must not put an event before the one that it follows.
    const placed = { waypoint, timeS: Math.max(timeS, this.events.at(-1)?.timeS ?? 0) };
    // A spread would give each event a hidden class of its own in V8, which slows down all the code that reads them.
    this.events.push(Object.assign({}, event, placed));
  }
}
