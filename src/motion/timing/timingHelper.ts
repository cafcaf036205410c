// What a second thread needs in order to help with timing a long job, and what it does there. The core cannot start a
// thread, so a host does that: see `threads/timingThread.ts`.
//
// The planner's thread takes the spans from the first on, and the helper takes them from the last on, until they meet.
import { Dynamics } from "../../dynamics/dynamics.js";
import { Kinematics } from "../../kinematics/kinematics.js";
import { numbersOf } from "../../tracking/postures.js";
import { sliceTrack, type Track } from "../../tracking/problem.js";
import type { MotionLimits, Slowdown, Trajectory } from "../trajectory.js";
import { timeTrack, type TimedTrack } from "./timeTrack.js";

/** Some rows of a track, both ends included, that are timed by themselves from rest to rest. */
export interface Span {
  firstRow: number;
  lastRow: number;
}

/** All that timing needs apart from the obstacles, as plain data that can be sent to another thread. */
export interface TimingWork extends Pick<Kinematics, "chain" | "tolerance"> {
  track: Track;
  spans: readonly Span[];
  limits: Omit<MotionLimits, "dynamics">;
  /** The bodies of the loaded arm. They are absent without a payload. */
  bodies?: Dynamics["bodies"];
}

/** The spans that the helper has timed. As lists of lists, they would take longer to receive than to compute. */
export interface HelpedSpans {
  /** For each span, the time of each row, and then for each point its time, positions, velocities and accelerations. */
  numbers: Float64Array<ArrayBuffer>;
  /** By the index of a span: where its numbers begin and end, and its slowdowns. A span that has failed is missing. */
  byIndex: Map<number, { start: number; end: number; slowdowns: Slowdown[] }>;
}

/** The planner's side of a helping thread. */
export interface TimingHelper {
  /** Takes the next span from the start for the calling thread. It returns false once the helper has taken all the rest. */
  claimNext(): boolean;
  /** Waits for the helper to finish, and calls `checkpoint` meanwhile. */
  results(checkpoint: () => void): Promise<HelpedSpans>;
  stop(): void;
}

/** The helper's side. It times one span after another, from the last on, for as long as `claimNext` lets it. */
export function helpWithTiming(work: TimingWork, claimNext: () => boolean): HelpedSpans {
  const { track, spans, chain, tolerance, bodies } = work;
  const workspace = { kinematics: new Kinematics(chain, tolerance), checkpoint: () => undefined };
  const limits = { ...work.limits, dynamics: bodies && new Dynamics(bodies, chain.joints.length) };
  const numbers: number[] = [];
  const byIndex: HelpedSpans["byIndex"] = new Map();
  for (let index = spans.length - 1; claimNext(); index--) {
    const timed = timeTrack(sliceTrack(track, spans[index].firstRow, spans[index].lastRow), workspace, limits);
    if ("failed" in timed) continue;
    const { times, positions, velocities, accelerations } = timed.trajectory;
    const start = numbers.length;
    timed.rowTimesS.forEach((timeS) => numbers.push(timeS));
    times.forEach((timeS, point) =>
      numbers.push(timeS, ...positions[point], ...velocities[point], ...accelerations[point]),
    );
    byIndex.set(index, { start, end: numbers.length, slowdowns: timed.slowdowns });
  }
  return { numbers: new Float64Array(numbers), byIndex };
}

/** One span as `timeTrack` gave it to the helper, if the helper has it. `rows` are that span's rows. */
export function helpedSpan({ numbers, byIndex }: HelpedSpans, index: number, rows: Track): TimedTrack | undefined {
  const span = byIndex.get(index);
  if (!span) return undefined;
  const dof = rows.positions.length / rows.timesS.length;
  const firstPointAt = span.start + rows.timesS.length;
  const pointsAt: number[] = [];
  for (let at = firstPointAt; at < span.end; at += 1 + 3 * dof) pointsAt.push(at);
  const trajectory: Trajectory = {
    times: pointsAt.map((at) => numbers[at]),
    positions: pointsAt.map((at) => numbersOf(numbers, at + 1, dof)),
    velocities: pointsAt.map((at) => numbersOf(numbers, at + 1 + dof, dof)),
    accelerations: pointsAt.map((at) => numbersOf(numbers, at + 1 + 2 * dof, dof)),
  };
  return { trajectory, rowTimesS: numbers.slice(span.start, firstPointAt), slowdowns: span.slowdowns };
}
