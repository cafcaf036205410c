// A plan as the text of each output file, piece by piece. `docs/formats.md` describes them.
import { IkLinkError } from "../base/errors.js";
import { sampleTrajectory, type JointState } from "../motion/spline.js";
import type { Trajectory } from "../motion/trajectory.js";
import type { ToolPath } from "../path/toolPath.js";
import { reordering, waypointsOf } from "../plan/order.js";
import type { Plan, Segment } from "../plan/plan.js";

const MAX_CSV_ROWS = 5_000_000;

/** One trajectory of a plan, on the clock of the whole run. */
interface Part {
  /** Such as `segment 0` or `reconfiguration 0`. */
  name: string;
  trajectory: Trajectory;
  startS: number;
  endS: number;
  segment?: Segment;
}

function partsOf({ leadIn, segments, transitions }: Plan): Part[] {
  const parts: Part[] = [];
  const add = (name: string, trajectory: Trajectory, segment?: Segment): void => {
    const startS = parts.at(-1)?.endS ?? 0;
    parts.push({ name, trajectory, startS, endS: startS + (trajectory.times.at(-1) ?? 0), segment });
  };
  if (leadIn) add("lead-in", leadIn.trajectory);
  segments.forEach((segment, index) => {
    add(`segment ${index}`, segment.trajectory, segment);
    if (transitions[index]) add(`${transitions[index].kind} ${index}`, transitions[index].trajectory);
  });
  return parts;
}

/** A spreadsheet would run a cell that begins like a formula, so such a name gets an apostrophe. */
function textCell(name: string): string {
  const text = name.replace(/\p{Cc}/gu, " ").replace(/^(?=\s*[-=+@])/, "'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const headerRow = (names: string[]): string => `${names.map(textCell).join(",")}\n`;

/** To the nanosecond, which hides the rounding of the sums. */
const clock = (timeS: number): number => Number(timeS.toFixed(9));

/** One line for each field, so that a person can find them, and no padding within the long ones. */
export function* planJson(plan: Plan): Generator<string, void> {
  const fields = Object.entries(plan).filter(([, value]) => value !== undefined);
  for (const [index, [key, value]] of fields.entries()) {
    yield `${index === 0 ? "{" : ","}\n  "${key}": ${JSON.stringify(value)}`;
  }
  yield "\n}\n";
}

type Sample = [timeS: number, part: Part, state: JointState];

/** Each part starts on the point where the last one ended, which is given once. */
function* ownPoints(parts: Part[]): Generator<Sample, void> {
  for (const part of parts) {
    const { times, positions, velocities, accelerations } = part.trajectory;
    for (let point = part === parts[0] ? 0 : 1; point < times.length; point++) {
      const state = { positions: positions[point], velocities: velocities[point], accelerations: accelerations[point] };
      yield [part.startS + times[point], part, state];
    }
  }
}

/** Every step is one period long, so the last sample may fall just after the end, where the arm rests. */
function* evenSamples(parts: Part[], periodS: number): Generator<Sample, void> {
  const steps = Math.ceil((parts.at(-1)?.endS ?? 0) / periodS);
  if (steps >= MAX_CSV_ROWS) {
    throw new IkLinkError("TOO_LARGE", `The CSV would have over ${MAX_CSV_ROWS} rows. Give a longer --csv-period.`);
  }
  for (let step = 0, index = 0; step <= steps; step++) {
    const timeS = step * periodS;
    while (index < parts.length - 1 && timeS > parts[index].endS) index++;
    yield [timeS, parts[index], sampleTrajectory(parts[index].trajectory, timeS - parts[index].startS)];
  }
}

/** The whole timed motion: the plan's own points or, with `periodS`, samples of the controller's spline. */
export function* motionCsv(plan: Plan, periodS?: number): Generator<string, void> {
  const named = (suffix: string): string[] => plan.jointNames.map((name) => name + suffix);
  yield headerRow(["time", ...named(""), ...named("_velocity"), ...named("_acceleration"), "part"]);
  const parts = partsOf(plan);
  for (const [timeS, { name }, state] of periodS ? evenSamples(parts, periodS) : ownPoints(parts)) {
    yield `${[clock(timeS), ...state.positions, ...state.velocities, ...state.accelerations, name].join()}\n`;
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
  for (const { segment, startS } of partsOf(plan)) {
    if (!segment) continue;
    for (const [row, waypoint] of waypointsOf(segment).entries()) {
      if (!Number.isInteger(waypoint) || waypoint === previous) continue;
      previous = waypoint;
      const ownTimeS = asWritten ? path.waypoints[waypoint].timeS : undefined;
      yield `${ownTimeS ?? clock(startS + segment.waypointTimes[row])},${segment.waypointPositions[row].join()}\n`;
    }
  }
}
