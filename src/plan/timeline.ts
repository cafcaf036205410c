// A plan's trajectories in the order they run, on one clock.
import type { Trajectory } from "../motion/trajectory.js";
import type { Segment, Transition } from "./plan.js";
import type { StoredSegment } from "./storedPlan.js";

/** A segment or a transition, and when it runs. */
export type Phase<AnySegment extends StoredSegment = Segment> = {
  /** Such as `lead-in`, `segment 0`, `reconfiguration 0`, `travel 1` or `lead-out`. */
  name: string;
  /** The index of the segment that it is, or that comes after it. For the lead-out, the last one's. */
  segmentIndex: number;
  trajectory: Trajectory;
  startS: number;
  endS: number;
} & ({ segment: AnySegment; transition?: undefined } | { segment?: undefined; transition: Transition });

export function phasesOf<AnySegment extends StoredSegment>(plan: {
  leadIn?: Transition;
  segments: AnySegment[];
  transitions: Transition[];
  leadOut?: Transition;
}): Phase<AnySegment>[] {
  const phases: Phase<AnySegment>[] = [];
  let endS = 0;
  const addTransition = (name: string, segmentIndex: number, transition: Transition | undefined): void => {
    if (!transition) return;
    const { trajectory } = transition;
    const startS = endS;
    endS += trajectory.times.at(-1) ?? 0;
    phases.push({ name, segmentIndex, trajectory, startS, endS, transition });
  };
  addTransition("lead-in", 0, plan.leadIn);
  plan.segments.forEach((segment, index) => {
    const { trajectory } = segment;
    const startS = endS;
    endS += trajectory.times.at(-1) ?? 0;
    phases.push({ name: `segment ${index}`, segmentIndex: index, trajectory, startS, endS, segment });
    const transition = plan.transitions.at(index);
    addTransition(`${transition?.kind} ${index}`, index + 1, transition);
  });
  addTransition("lead-out", plan.segments.length - 1, plan.leadOut);
  return phases;
}

/** The numbered tools of a plan in their order, each with the time from which it is fitted. */
export function toolTimesOf(plan: Parameters<typeof phasesOf>[0]): { tool: number; fromS: number }[] {
  const first = plan.segments[0].tool;
  const changes = phasesOf(plan).flatMap(({ transition, trajectory, startS }) =>
    transition?.toolChange
      ? { tool: transition.toolChange.tool, fromS: startS + trajectory.times[transition.toolChange.point] }
      : [],
  );
  return first === undefined ? changes : [{ tool: first, fromS: 0 }, ...changes];
}
