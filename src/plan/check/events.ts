// Checks a plan's events. Those of the path must all be there, in order and in place. The planner may add events only to
// keep each process off away from the path and at a wait, and to switch it on again afterwards.
import { intervalAt } from "../../base/intervals.js";
import { quote } from "../../base/text.js";
import { toolRequest } from "../../cell/toolRuns.js";
import { kinematicsAt } from "../../kinematics/ownFreedom.js";
import { ProcessState, type ProcessEvent } from "../../path/process.js";
import type { TimedEvent } from "../plan.js";
import { earlyStarts } from "../startUp.js";
import { phasesOf } from "../timeline.js";
import { dueEvents, type DueEvent, type Matched } from "./eventWindows.js";
import type { FaultKind } from "./faults.js";
import { SAME_TIME_S, followsPath, planSpanOf, type Move } from "./moves.js";
import { Playback } from "./playback.js";
import type { Subject } from "./subject.js";

/** At a wait, no joint may be faster than this, in radians or metres a second. It only allows for rounding. */
const STANDING_VELOCITY = 1e-6;

/** The check stops at the first of these, because one misplaced event makes all the later ones look wrong. */
interface EventFault {
  kind: FaultKind;
  timeS: number;
  cause: string;
  waypoint?: number;
}

export function checkEvents(subject: Subject, matched: Matched): void {
  const { path, findings } = subject;
  const events = withoutToolRequest(subject);
  if (!events.length && !path.waypoints.some(({ events }) => events?.length)) return;
  const due = dueEvents(subject, matched);
  if (!due) return;
  const replay = new EventReplay(subject, matched, due);
  const fault = replay.firstFault(events);
  if (!fault) return;
  const { phase } = replay.moveAt(fault.timeS);
  findings.inPhase(fault.kind, phase, fault.timeS - phase.startS, fault.cause, fault.waypoint);
}

/** The plan's events after the wait with which it must begin where the right tool may not be fitted. */
function withoutToolRequest({ plan, path, run, cell, findings }: Subject): readonly TimedEvent[] {
  const { events = [] } = plan;
  const request = toolRequest(path, cell.settings.resumeAt ?? 0, run);
  if (request && events[0]?.added && events[0].timeS === 0 && isSameEvent(events[0], request)) return events.slice(1);
  // Earlier releases did not ask.
  if (request && plan.tool)
    findings.inPhase("event", phasesOf(plan)[0], 0, `the arm does not wait for ${named(request)}`);
  return events;
}

/** Earlier releases gave a process no time when they switched it on again. Their plans are held only to the option. */
export function checkStartUps({ plan, path, kinematics, cell, findings }: Subject): void {
  const startUpS = cell.settings.startUpS ?? (plan.tool ? undefined : 0);
  const events = (plan.events ?? []).filter(({ waypoint }) => waypoint >= 0 && waypoint < path.waypoints.length);
  for (const { phase, point, event, tooEarlyS } of earlyStarts(phasesOf(plan), events, {
    path,
    kinematics,
    startUpS,
  })) {
    const cause = `the tool sets off ${tooEarlyS.toFixed(3)} s before ${named(event)} has had its start-up time`;
    findings.inPhase("process", phase, phase.trajectory.times[point], cause);
  }
}

const isSameEvent = (a: ProcessEvent, b: ProcessEvent): boolean =>
  a.name === b.name && a.value === b.value && a.offBy === b.offBy && Boolean(a.waits) === Boolean(b.waits);

const named = ({ name, value }: ProcessEvent): string => quote(value === undefined ? name : `${name}=${value}`);

/** Goes through a plan's events in order, and keeps track of what the path wants to be on and of what really is. */
class EventReplay {
  readonly #wanted = new ProcessState();
  readonly #actual = new ProcessState();
  readonly #playback: Playback;
  /** When each move begins, and when the last one ends. */
  readonly #boundsS: number[];
  /** The moves in which the tool stands on one waypoint without a dwell, so that no process needs to be on. */
  readonly #idleMoves: Set<Move>;
  #nextDue = 0;
  #nowS = 0;

  constructor(
    private readonly subject: Subject,
    private readonly matched: Matched,
    private readonly due: readonly DueEvent[],
  ) {
    const { moves, pathMoves, dwells } = matched;
    this.#playback = new Playback(subject.kinematics.dof);
    this.#boundsS = [...moves.map((move) => planSpanOf(move)[0]), planSpanOf(moves[moves.length - 1])[1]];
    const idle = pathMoves.filter((pathMove) => pathMove.rows.length === 1 && !dwells.of(pathMove, pathMove.rows[0]));
    this.#idleMoves = new Set(idle.map(({ move }) => move));
    // A resumed plan must bring back what the part of the path before it has left on.
    for (const { events = [] } of subject.path.waypoints.slice(0, subject.cell.settings.resumeAt ?? 0)) {
      for (const event of events) this.#wanted.apply(event);
    }
  }

  moveAt(timeS: number): Move {
    return this.matched.moves[intervalAt(this.#boundsS, timeS)];
  }

  firstFault(events: readonly TimedEvent[]): EventFault | undefined {
    const endS = this.#boundsS[this.#boundsS.length - 1];
    for (const [index, event] of events.entries()) {
      if (index % 256 === 0) this.subject.checkpoint();
      const { timeS, waypoint } = event;
      if (!(timeS >= this.#nowS && timeS <= endS + SAME_TIME_S)) {
        const cause = `the time of the event ${named(event)} is out of order, or outside the plan`;
        return { kind: "event", timeS: this.#nowS, cause, waypoint };
      }
      const fault = this.#runUntil(timeS) ?? (event.added ? this.#faultOfAdded(event) : this.#faultOfOwn(event));
      if (fault) return fault;
      this.#actual.apply(event);
    }
    const fault = this.#runUntil(endS);
    if (fault) return fault;
    this.#putOff(() => true);
    if (this.#nextDue < this.due.length) return missing(this.due[this.#nextDue]);
    const [left] = this.#actual.onEvents();
    return left && { kind: "process", timeS: endS, cause: `${named(left)} is still on at the end of the plan` };
  }

  /** Passes over the events that the plan may put off, for as long as they meet a condition. */
  #putOff(isMeant: (due: DueEvent) => boolean): void {
    while (this.due[this.#nextDue]?.mayBePutOff && isMeant(this.due[this.#nextDue])) {
      this.#wanted.apply(this.due[this.#nextDue++].event);
    }
  }

  /** Lets time pass with no event. Each process must be as the path wants it along the path, and off everywhere else. */
  #runUntil(untilS: number): EventFault | undefined {
    const { moves } = this.matched;
    const fromS = this.#nowS;
    this.#nowS = untilS;
    for (let index = intervalAt(this.#boundsS, fromS); index < moves.length && this.#boundsS[index] < untilS; index++) {
      const timeS = Math.max(fromS, this.#boundsS[index]);
      if (Math.min(untilS, this.#boundsS[index + 1]) - timeS <= SAME_TIME_S) continue;
      const on = this.#actual.onEvents();
      if (!followsPath(moves[index])) {
        if (on.length === 0) continue;
        return { kind: "process", timeS, cause: `${named(on[0])} is on while the tool is away from the path` };
      }
      this.#putOff(({ latestS }) => latestS <= timeS + SAME_TIME_S);
      const wanted = this.#wanted.onEvents();
      const unwanted = on.find((event) => !wanted.some((other) => isSameEvent(event, other)));
      if (unwanted) return { kind: "process", timeS, cause: `${named(unwanted)} is on where the path has it off` };
      const lacking = wanted.find((event) => !on.some((other) => isSameEvent(event, other)));
      if (!lacking || this.#idleMoves.has(moves[index])) continue;
      return { kind: "process", timeS, cause: `${named(lacking)} is off where the path has it on` };
    }
    return undefined;
  }

  #faultOfAdded(event: TimedEvent): EventFault | undefined {
    const { timeS } = event;
    if (this.#actual.offEvents().some((off) => isSameEvent(off, event))) return undefined;
    this.#putOff(({ latestS }) => latestS <= timeS + SAME_TIME_S);
    if (!this.#wanted.onEvents().some((on) => isSameEvent(on, event))) {
      const cause = `the added event ${named(event)} neither switches a process off nor restores one that the path has on`;
      return { kind: "event", timeS, cause };
    }
    if ([timeS - SAME_TIME_S, timeS + SAME_TIME_S].some((nearS) => followsPath(this.moveAt(nearS)))) return undefined;
    return { kind: "process", timeS, cause: `${named(event)} is switched on while the tool is away from the path` };
  }

  #faultOfOwn(event: TimedEvent): EventFault | undefined {
    const { timeS, waypoint } = event;
    const isThisOne = (due: DueEvent): boolean => due.waypoint === waypoint && isSameEvent(due.event, event);
    this.#putOff((due) => !isThisOne(due));
    const due = this.due.at(this.#nextDue);
    if (!due || !isThisOne(due)) {
      if (due && due.latestS <= timeS + SAME_TIME_S) return missing(due);
      const next = due ? `, which is ${due.event.waits ? "a wait for " : ""}${named(due.event)}` : "";
      return { kind: "event", timeS, cause: `the event ${named(event)} is not the path's next one${next}`, waypoint };
    }
    this.#nextDue++;
    this.#wanted.apply(event);

    const { phase } = this.moveAt(timeS);
    const isInTime = timeS >= due.earliestS - SAME_TIME_S && timeS <= due.latestS + SAME_TIME_S;
    const posture = this.#playback.postureAt(phase.trajectory, timeS - phase.startS);
    const { required } = this.matched;
    const isOnPose =
      due.row === undefined ||
      kinematicsAt(this.subject, required.waypointAt(due.row)).misfit(posture, required.poses, due.row) <= 1;
    if (!isInTime || !isOnPose) {
      const offS = Math.max(timeS - due.latestS, due.earliestS - timeS).toFixed(3);
      const when = isInTime ? "while the tool is away" : `${timeS > due.latestS ? "late" : "early"}, by ${offS} s`;
      return { kind: "event", timeS, cause: `the event ${named(event)} comes ${when}`, waypoint };
    }
    if (!event.waits) return undefined;
    const velocities = this.#playback.velocitiesAt(phase.trajectory, timeS - phase.startS);
    if (velocities.some((velocity) => Math.abs(velocity) > STANDING_VELOCITY)) {
      return { kind: "event", timeS, cause: `the arm is not at rest when it must wait for ${named(event)}`, waypoint };
    }
    const [on] = this.#actual.onEvents();
    return (
      on && { kind: "process", timeS, cause: `${named(on)} is on while the arm waits for ${named(event)}`, waypoint }
    );
  }
}

function missing({ event, waypoint, latestS }: DueEvent): EventFault {
  return { kind: "event", timeS: latestS, cause: `the path's event ${named(event)} is missing`, waypoint };
}
