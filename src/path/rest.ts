// Records what happens while the tool stands at one waypoint. Every reader adds its dwells and events through these
// two functions, in the order in which they are written, and that order is what `delayS` then expresses.
import type { ProcessEvent } from "./process.js";
import type { Waypoint } from "./toolPath.js";

export type Rest = Pick<Waypoint, "dwellS" | "events">;

/** Makes the rest longer. The events that it has so far come before this dwell. */
export function addDwell(rest: Rest, seconds: number): void {
  if (seconds > 0) rest.dwellS = (rest.dwellS ?? 0) + seconds;
}

/** Adds an event after all the dwells and events that the rest has so far. */
export function addEvent(rest: Rest, event: ProcessEvent): void {
  (rest.events ??= []).push(rest.dwellS ? { ...event, delayS: rest.dwellS } : event);
}
