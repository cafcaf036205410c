// The processes that a plan's events switch, each as a value against time.
import { intervalAt } from "../../base/intervals.js";
import { ProcessState } from "../../path/process.js";
import type { Player } from "./player.js";

/** At most this many processes get a plot. The events of any others appear only in the sequence. */
const MAX_PLOTTED = 6;

export interface Process {
  /** The name of the event that switches it on. */
  name: string;
  timesS: Float64Array;
  /** The event's value while the process is on, or 1 if the event has none. 0 while it is off. */
  samples: Float32Array;
  reading: () => string;
}

export function processesOf(player: Player): Process[] {
  const { events } = player.motion;
  const names = [...new Set(events.flatMap(({ name, offBy }) => (offBy === undefined ? [] : name)))];
  return names.slice(0, MAX_PLOTTED).map((name) => {
    const state = new ProcessState();
    const changes = [{ timeS: 0, level: 0, words: "off" }];
    for (const event of events) {
      state.apply(event);
      const on = state.onEvents().find((other) => other.name === name);
      const words = on ? String(on.value ?? "on") : "off";
      if (words === changes[changes.length - 1].words) continue;
      changes.push({ timeS: event.timeS, level: on ? on.value || 1 : 0, words });
    }
    changes.push({ ...changes[changes.length - 1], timeS: player.durationS });
    const timesS = Float64Array.from(changes, ({ timeS }) => timeS);
    const reading = () => changes[intervalAt(timesS, player.timeS)].words;
    return { name, timesS, samples: Float32Array.from(changes, ({ level }) => level), reading };
  });
}
