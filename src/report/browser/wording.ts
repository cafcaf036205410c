// The page's words for phases and events.
import { quote } from "../../base/text.js";
import { counted, duration } from "../../base/words.js";
import type { TimedEvent } from "../../plan/plan.js";
import type { Phase } from "../content.js";

const NAMES = { reconfiguration: "Reconfiguration", "lead-in": "Lead-in", "lead-out": "Lead-out" };

/** A phase lists this many of its events, and all at which the arm waits. */
const MAX_LISTED = 8;

const number = (value: number): string => String(Number(value.toFixed(2)));
const sentence = (parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(", ");

const waypointSpan = ([first, last]: [number, number]): string =>
  first === last ? `waypoint ${number(first)}` : `waypoints ${number(first)} to ${number(last)}`;

function strokeSpan(names: string[]): string | undefined {
  if (names.length === 0) return undefined;
  const [first, last] = [names[0], names[names.length - 1]];
  return first === last ? `stroke ${quote(first)}` : `strokes ${quote(first)} to ${quote(last)}`;
}

export function phaseName({ kind, segment, waypoints, changesPosture }: Phase): string {
  if (kind === "segment") return `Segment ${segment}`;
  if (kind !== "travel") return NAMES[kind];
  return `${waypoints ? "Rapid" : "Travel"}${changesPosture ? " with a change of posture" : ""}`;
}

export function phaseDetail({ kind, stroke, waypoints, addedSeconds = 0, free }: Phase): string {
  const millimetres = (name: string, lengthM: number) => lengthM > 0 && `${name} ${Math.round(1000 * lengthM)} mm`;
  return sentence([
    stroke !== undefined && `stroke ${quote(stroke)}`,
    waypoints && `${kind.startsWith("lead") ? "rapids over " : ""}${waypointSpan(waypoints)}`,
    addedSeconds >= 0.005 && `slowed by ${duration(addedSeconds)}`,
    ...(free ? [free.planner, millimetres("retract", free.retractM), millimetres("approach", free.approachM)] : []),
  ]);
}

/** Why or where the arm changes posture. */
export function phaseCause({ free }: Phase): string | undefined {
  if (free?.forcedBy) return `Forced at waypoint ${Math.round(free.forcedBy.waypoint)}: ${free.forcedBy.message}`;
  if (free?.newPostureWords) return free.newPostureWords;
  const places = free?.postureChanges.map(number).join(" and ");
  return places && `The tool leaves the rapid at waypoint ${places}, and comes back in another posture.`;
}

/** A fold is a run of phases that the list shows as one row until it is opened. */
export function foldName(phases: Phase[]): string {
  const segments = phases.filter(({ kind }) => kind === "segment").map(({ segment }) => segment);
  return segments.length > 1 ? `Segments ${segments[0]} to ${segments.at(-1)}` : `Segment ${segments[0]}`;
}

export function foldDetail(phases: Phase[], events: TimedEvent[]): string {
  const count = (noun: string, { length }: unknown[]) => length > 0 && counted(length, noun);
  const travels = phases.filter(({ kind }) => kind === "travel");
  const waypoints = phases.flatMap((phase) => phase.waypoints ?? []);
  return sentence([
    strokeSpan(phases.flatMap(({ stroke }) => stroke ?? [])),
    waypointSpan([waypoints[0], waypoints[waypoints.length - 1]]),
    count(
      "rapid",
      travels.filter((phase) => phase.waypoints),
    ),
    count(
      "travel move",
      travels.filter((phase) => !phase.waypoints),
    ),
    count(
      "posture change",
      phases.filter(({ changesPosture }) => changesPosture),
    ),
    count("event", events),
    count(
      "wait",
      events.filter(({ waits }) => waits),
    ),
  ]);
}

/** Such as `Waypoint 3: M6 = 2 (the arm waits), M3 = 9000.` */
export function eventWords(events: TimedEvent[]): string {
  const listed = events.filter(({ waits }, index) => waits || index < MAX_LISTED);
  const words = listed.map(({ name, value, waypoint, waits, added }, index) => {
    const isNewPlace = waypoint !== listed[index - 1]?.waypoint;
    const lead = isNewPlace ? `${index > 0 ? ". " : ""}Waypoint ${number(waypoint)}: ` : ", ";
    const note = waits ? " (the arm waits)" : added ? " (added)" : "";
    return `${lead}${name}${value === undefined ? "" : ` = ${value}`}${note}`;
  });
  const rest = events.length - listed.length;
  return `${words.join("")}.${rest > 0 ? ` And ${rest} more.` : ""}`;
}
