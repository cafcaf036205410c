// A plan as the text of each output file, piece by piece. `docs/plans.md` describes them.
import { IkLinkError } from "../base/errors.js";
import { sampleTrajectory, type JointState } from "../motion/spline.js";
import type { ToolPath } from "../path/toolPath.js";
import { reordering } from "../plan/order.js";
import type { Plan, TimedEvent } from "../plan/plan.js";
import { phasesOf, type Phase } from "../plan/timeline.js";

const MAX_CSV_ROWS = 5_000_000;

/** Times that are closer together than this print alike in the CSV, and count as the same. */
const SAME_S = 1e-9;

/** A spreadsheet would run a cell that begins like a formula, so such a name gets an apostrophe. */
function textCell(name: string): string {
  const text = name.replace(/\p{Cc}/gu, " ").replace(/^(?=\s*[-=+@])/, "'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const headerRow = (names: string[]): string => `${names.map(textCell).join(",")}\n`;

/** Rounds a time to the nanosecond, which hides the rounding errors of adding up durations. */
const clock = (timeS: number): number => Number(timeS.toFixed(9));

/**
 * The plan as JSON. Each top-level field has a line of its own, so that a person can find it, and is not indented
 * further.
 */
export function* planJson(plan: Plan): Generator<string, void> {
  const fields = Object.entries(plan).filter(([, value]) => value !== undefined);
  for (const [index, [key, value]] of fields.entries()) {
    yield `${index === 0 ? "{" : ","}\n  "${key}": `;
    if (Array.isArray(value) && value.length > 0) {
      // The segments of a large job are more text than one string can hold.
      for (const [at, item] of value.entries()) yield (at === 0 ? "[" : ",") + JSON.stringify(item);
      yield "]";
    } else yield JSON.stringify(value);
  }
  yield "\n}\n";
}

type Sample = [timeS: number, phase: Phase, state: JointState];

const sampleAt = (timeS: number, phase: Phase): Sample => [
  timeS,
  phase,
  sampleTrajectory(phase.trajectory, timeS - phase.startS),
];

/**
 * Each phase starts on the point where the last one ended, which is given once. An event between two points gets a
 * point of its own on their quintic, which leaves the motion as it is.
 */
function* ownPoints(phases: Phase[], events: TimedEvent[]): Generator<Sample, void> {
  let [next, lastS] = [0, 0];
  for (const phase of phases) {
    const { times, positions, velocities, accelerations } = phase.trajectory;
    for (let point = phase === phases[0] ? 0 : 1; point < times.length; point++) {
      const timeS = phase.startS + times[point];
      for (; next < events.length && events[next].timeS < timeS - SAME_S; next++) {
        if (events[next].timeS > lastS + SAME_S) yield sampleAt((lastS = events[next].timeS), phase);
      }
      const state = { positions: positions[point], velocities: velocities[point], accelerations: accelerations[point] };
      yield [(lastS = timeS), phase, state];
    }
  }
}

/** Every step is one period long, so the last sample may fall just after the end, where the arm rests. */
function* evenSamples(phases: Phase[], periodS: number, steps: number): Generator<Sample, void> {
  for (let step = 0, index = 0; step <= steps; step++) {
    const timeS = step * periodS;
    while (index < phases.length - 1 && timeS > phases[index].endS) index++;
    yield sampleAt(timeS, phases[index]);
  }
}

const eventText = ({ name, value, waits }: TimedEvent): string =>
  `${name}${value === undefined ? "" : `=${value}`}${waits ? " (waits)" : ""}`;

/** The whole timed motion: the plan's own points or, with `periodS`, samples of the controller's spline. */
export function* motionCsv(plan: Plan, periodS?: number): Generator<string, void> {
  const { events } = plan;
  const phases = phasesOf(plan);
  const steps = periodS ? Math.ceil((phases.at(-1)?.endS ?? 0) / periodS) : 0;
  if (steps >= MAX_CSV_ROWS) {
    throw new IkLinkError("TOO_LARGE", `The CSV would have over ${MAX_CSV_ROWS} rows. Give a longer --csv-period.`);
  }
  const named = (suffix: string): string[] => plan.jointNames.map((name) => name + suffix);
  yield headerRow(["time", ...named(""), ...named("_velocity"), ...named("_acceleration"), "part", "events"]);
  let next = 0;
  for (const [timeS, { name }, state] of periodS ? evenSamples(phases, periodS, steps) : ownPoints(phases, events)) {
    const first = next;
    while (next < events.length && events[next].timeS <= timeS + SAME_S) next++;
    const due = next > first ? textCell(events.slice(first, next).map(eventText).join("; ")) : "";
    yield `${[clock(timeS), ...state.positions, ...state.velocities, ...state.accelerations, name, due].join()}\n`;
  }
}

/**
 * The output of the IKLink authors' program: one posture for each waypoint, with a jump at each reconfiguration.
 * Times are the path's own where it has them and is run as written, and otherwise the plan's.
 */
export function* waypointCsv(plan: Plan, path: ToolPath, robotName: string): Generator<string, void> {
  yield headerRow(["time", ...plan.jointNames.map((name) => `${robotName}-${name}`)]);
  const asWritten = !reordering(plan, path.waypoints.length);
  let previous: number | undefined;
  for (const { segment, startS } of phasesOf(plan)) {
    if (!segment) continue;
    for (const [row, waypoint] of segment.waypoints.entries()) {
      if (!Number.isInteger(waypoint) || waypoint === previous) continue;
      previous = waypoint;
      const ownTimeS = asWritten ? path.waypoints[waypoint].timeS : undefined;
      yield `${ownTimeS ?? clock(startS + segment.waypointTimes[row])},${segment.waypointPositions[row].join()}\n`;
    }
  }
}
