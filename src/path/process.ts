// The events that switch a process while the tool moves, such as a torch, a spindle, a valve or an extruder.

/** Something that happens at a place on the path. */
export interface ProcessEvent {
  /** Such as `M3`. */
  name: string;
  value?: number;
  /** The name of the event that switches this one off. An event has it if it switches a process on or sets its value. */
  offBy?: string;
  /** The arm stands here until the user lets it go on, as at a program stop or a tool change. */
  waits?: boolean;
}

type OnEvent = ProcessEvent & { offBy: string };

/** M62 to M65 switch digital outputs. Their value is the number of the output, and not a setting. */
const OUTPUT_SWITCH = /^M6[2-5]$/;

/** A key for the process that an event switches on. A later event with the same key replaces the earlier one. */
export function processOf({ name, value, offBy }: OnEvent): string {
  if (OUTPUT_SWITCH.test(name)) return `output ${value}`;
  // Mist (M7) and flood coolant (M8) can run together, although M9 switches both off.
  if (name === "M7") return name;
  // Otherwise events with the same off switch replace each other, as the spindle's directions M3 and M4 do.
  return offBy;
}

/** Follows events in their order, to know which processes are on. */
export class ProcessState {
  /** The last event that switched each process on, by process. */
  readonly #on = new Map<string, OnEvent>();

  apply({ name, value, offBy }: ProcessEvent): void {
    if (OUTPUT_SWITCH.test(name)) this.#on.delete(`output ${value}`);
    else this.#on.forEach((on, process) => on.offBy === name && this.#on.delete(process));
    if (offBy === undefined) return;
    const on = value === undefined ? { name, offBy } : { name, value, offBy };
    this.#on.set(processOf(on), on);
  }

  /** Whether the process that an event switches on is on. It is false for an event that switches nothing on. */
  isOn({ name, value, offBy }: ProcessEvent): boolean {
    return offBy !== undefined && this.#on.has(processOf({ name, value, offBy }));
  }

  /** The events that switch off everything that is on. What was switched on first is switched off last. */
  offEvents(): ProcessEvent[] {
    // An event that switches off several processes, as M9 does, is needed only once.
    const events = new Map<string, ProcessEvent>();
    for (const { name, value, offBy } of this.#on.values()) {
      if (OUTPUT_SWITCH.test(name)) events.set(`output ${value}`, { name: offBy, value });
      else events.set(offBy, { name: offBy });
    }
    return [...events.values()].reverse();
  }

  /** The events that switch on everything that is on in this state, except what is already on in `from`. */
  onEvents(from?: ProcessState): OnEvent[] {
    const events = [...this.#on.values()];
    return from ? events.filter((event) => !from.isOn(event)) : events;
  }
}
