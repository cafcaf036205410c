// Collects the faults of one plan, and gives each its time, its phase and its place on the path.
import { intervalAt } from "../../base/intervals.js";
import type { Place } from "../../base/notice.js";
import type { StoredSegment } from "../storedPlan.js";
import type { Phase } from "../timeline.js";
import type { FaultKind, PlanFault } from "./faults.js";
import { SAME_TIME_S } from "./moves.js";

/** One mistake often shows in every stroke of a job. More faults of a kind than this would only hide the other kinds. */
const MOST_OF_A_KIND = 5;

export class Findings {
  readonly #faults: PlanFault[] = [];
  readonly #counts = new Map<FaultKind, number>();
  /** The times at which the tool passes waypoints, on the plan's clock, and the input's number for each. */
  readonly #passed = { timesS: [] as number[], waypoints: [] as number[] };

  /** Those of the whole plan come first, and the others follow in the order of their times. */
  get faults(): PlanFault[] {
    const placed = this.#faults.map((fault) => ({ ...fault, place: this.#placeOf(fault) }));
    return placed.sort((a, b) => (a.timeS ?? -1) - (b.timeS ?? -1));
  }

  /** Whether further faults of a kind would be dropped, so that looking for them is wasted work. */
  hasEnough(kind: FaultKind): boolean {
    return (this.#counts.get(kind) ?? 0) >= MOST_OF_A_KIND;
  }

  /** Adds a fault of the plan as a whole. */
  ofPlan(kind: FaultKind, cause: string): void {
    this.#add({ kind, place: {}, cause });
  }

  /** Adds a fault at a time on the phase's own clock. Without `waypoint`, its place is found from that time. */
  inPhase(kind: FaultKind, phase: Phase<StoredSegment>, timeS: number, cause: string, waypoint?: number): void {
    const place = waypoint === undefined ? {} : { waypoint: Math.round(waypoint) };
    this.#add({ kind, timeS: phase.startS + timeS, phase: phase.name, place, cause });
  }

  /** Notes that the tool passes a waypoint at a time on the plan's clock. Calls must come in the order of time. */
  notePassing(waypoint: number, timeS: number): void {
    this.#passed.timesS.push(timeS);
    this.#passed.waypoints.push(waypoint);
  }

  #add(fault: PlanFault): void {
    if (this.hasEnough(fault.kind)) return;
    this.#counts.set(fault.kind, (this.#counts.get(fault.kind) ?? 0) + 1);
    this.#faults.push(fault);
  }

  /** The first waypoint that the tool has yet to reach at the fault's time, or the last of all. */
  #placeOf({ place, timeS }: PlanFault): Place {
    const { timesS, waypoints } = this.#passed;
    if (place.waypoint !== undefined || timeS === undefined || timesS.length === 0) return place;
    const before = intervalAt(timesS, timeS);
    const next = timeS <= timesS[before] + SAME_TIME_S ? before : Math.min(before + 1, timesS.length - 1);
    return { waypoint: Math.round(waypoints[next]) };
  }
}
