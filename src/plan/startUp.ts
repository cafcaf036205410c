// A process needs time after it is switched on, as a spindle does to reach its speed. This finds where a plan would let
// the tool work too soon. The planner makes the arm rest there, and the final check reports any such place that is left.
import { intervalAt } from "../base/intervals.js";
import { angleBetween, distanceBetween } from "../base/pose.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import { ProcessState } from "../path/process.js";
import { wholePathOf } from "../path/reducedPath.js";
import type { ToolPath } from "../path/toolPath.js";
import { SAME_TIME_S, isAtRest } from "./check/moves.js";
import type { TimedEvent } from "./plan.js";
import type { StoredSegment } from "./storedPlan.js";
import type { Phase } from "./timeline.js";

/** A point of a segment from which the tool sets off before a process is ready. */
export interface EarlyStart {
  phase: Phase<StoredSegment>;
  point: number;
  event: TimedEvent;
  tooEarlyS: number;
}

interface Inputs {
  path: ToolPath;
  kinematics: Kinematics;
  /** Without it, a process that the planner switches on again gets the dwell that followed the path's own switching on. */
  startUpS?: number;
}

/**
 * The places at which the tool sets off before a process is ready. A process that the path switches on while the tool is
 * moving along a stroke is not among them, since the arm does not stop there.
 */
export function earlyStarts(
  phases: readonly Phase<StoredSegment>[],
  events: readonly TimedEvent[],
  inputs: Inputs,
): EarlyStart[] {
  const { path, kinematics, startUpS } = inputs;
  // Only the option, or an event that the planner has added, can ask for a start-up time.
  if (!startUpS && !events.some(({ added }) => added)) return [];
  const startsS = [...phases.map(({ startS }) => startS), Infinity];
  const dwells = new DwellsAfterSwitchingOn(wholePathOf(path));
  const state = new ProcessState();
  const found: EarlyStart[] = [];
  /** The processes that are on, and have yet to be followed by a motion along a stroke. */
  let starting: { event: TimedEvent; readyS: number; setOff: NonNullable<ReturnType<typeof nextSetOff>> }[] = [];
  const passTime = (untilS: number): void => {
    for (const { event, readyS, setOff } of starting.filter(({ setOff }) => setOff.timeS < untilS - SAME_TIME_S)) {
      if (readyS > setOff.timeS + SAME_TIME_S) found.push({ ...setOff, event, tooEarlyS: readyS - setOff.timeS });
    }
    starting = starting.filter(({ setOff }) => setOff.timeS >= untilS - SAME_TIME_S);
  };
  for (const event of events) {
    passTime(event.timeS);
    const wasOn = state.isOn(event);
    state.apply(event);
    starting = starting.filter((one) => state.isOn(one.event));
    if (wasOn || event.offBy === undefined) continue;
    const neededS = startUpS ?? (event.added ? dwells.of(event) : 0);
    const setOff =
      neededS > 0 && nextSetOff(phases, intervalAt(startsS, event.timeS + SAME_TIME_S), event.timeS, kinematics);
    if (setOff) starting.push({ event, readyS: event.timeS + neededS, setOff });
  }
  passTime(Infinity);
  return found;
}

/** The last point at rest before the tool next moves along a stroke. There is none if it is doing so at that time already. */
function nextSetOff(phases: readonly Phase<StoredSegment>[], first: number, fromS: number, kinematics: Kinematics) {
  const { positionM, rotationRad } = kinematics.tolerance;
  for (let index = first; index < phases.length; index++) {
    const phase = phases[index];
    if (!phase.segment) continue;
    const { trajectory, startS } = phase;
    const firstPoint = intervalAt(trajectory.times, fromS - startS + SAME_TIME_S);
    const standing = kinematics.toolPose(trajectory.positions[firstPoint]);
    let restPoint: number | undefined;
    for (let point = firstPoint; point < trajectory.times.length; point++) {
      const pose = kinematics.toolPose(trajectory.positions[point]);
      const movedM = distanceBetween(standing.positionM, pose.positionM);
      if (movedM > positionM || angleBetween(pose.orientation, standing.orientation) > rotationRad) {
        const timeS = startS + trajectory.times[restPoint ?? 0];
        return restPoint !== undefined && timeS >= fromS - SAME_TIME_S ? { phase, point: restPoint, timeS } : undefined;
      }
      if (isAtRest(trajectory, point)) restPoint = point;
    }
  }
  return undefined;
}

/** For each process and waypoint, the dwell that the path had after it last switched that process on. */
export class DwellsAfterSwitchingOn {
  /** By the event that switches a process off: the waypoints at which it is switched on, and the dwell after each. */
  #switchings?: Map<string | undefined, { waypoints: number[]; dwellsS: number[] }>;

  constructor(private readonly path: ToolPath) {}

  of({ offBy, waypoint }: TimedEvent): number {
    const { waypoints = [], dwellsS = [] } = (this.#switchings ??= this.#findSwitchings()).get(offBy) ?? {};
    if (!(waypoints[0] <= waypoint)) return 0;
    return dwellsS[
      waypoint >= waypoints[waypoints.length - 1] ? waypoints.length - 1 : intervalAt(waypoints, waypoint)
    ];
  }

  #findSwitchings(): Map<string | undefined, { waypoints: number[]; dwellsS: number[] }> {
    const state = new ProcessState();
    const switchings = new Map<string | undefined, { waypoints: number[]; dwellsS: number[] }>();
    for (const [waypoint, { events = [], dwellS = 0 }] of this.path.waypoints.entries()) {
      for (const event of events) {
        if (!state.isOn(event)) {
          const own = switchings.get(event.offBy) ?? { waypoints: [], dwellsS: [] };
          own.waypoints.push(waypoint);
          own.dwellsS.push(Math.max(0, dwellS - (event.delayS ?? 0)));
          switchings.set(event.offBy, own);
        }
        state.apply(event);
      }
    }
    return switchings;
  }
}
