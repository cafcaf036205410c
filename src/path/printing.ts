// Tells where a path prints, from the events that switch an extruder.
import type { ToolPath } from "./toolPath.js";

/** The waypoints on the way to which the tool lays down material, in order. */
export function printedSteps({ waypoints }: ToolPath): number[] {
  const steps: number[] = [];
  let isExtruding = false;
  for (const [index, { travel, rapid, events = [] }] of waypoints.entries()) {
    if (isExtruding && !travel && !rapid) steps.push(index);
    for (const { name } of events) if (name === "extrude" || name === "extrude_off") isExtruding = name === "extrude";
  }
  return steps;
}
