import {
  concatMap,
  firstValueFrom,
  from,
  ignoreElements,
  interval,
  lastValueFrom,
  merge,
  type Observable,
  repeat,
  takeUntil,
  tap,
  timer,
} from "rxjs";
import { IkLinkError, toIkLinkError } from "../../base/errors.js";
import type { MotionLimits } from "../../motion/trajectory.js";
import type { TimedEvent } from "../../plan/plan.js";
import type { Phase } from "../../plan/timeline.js";
import type { GoalOutcome, GoalProgress } from "../messages/resultMessage.js";
import type { NodeSettings } from "../parameterTable.js";
import { aborts, steadyS, unlessAborted } from "../waiting.js";
import type { Arm } from "./arm.js";
import { toCommand, withStillJoints } from "./command.js";
import type { Controller } from "./controller.js";
import { ControllerGoal } from "./controllerGoal.js";
import { EventFeed, type Place } from "./eventFeed.js";
import { type Move, nameOf } from "./moves.js";
import { MoveWatch } from "./moveWatch.js";

/**
 * How often the arm's progress along the trajectory is updated. A shorter period makes events more prompt, and costs
 * more computation.
 */
const UPDATE_MS = 10;

/** How often faults are looked for, and feedback is given. */
const CHECK_MS = 50;

/** The time between two checks of the cell while the arm moves, and between two reminders that it waits. */
const RECHECK_MS = 500;

/** An arm that has not advanced for this long is paused. */
const PAUSE_S = 0.25;

/**
 * A paused arm counts as moving again once it has advanced by this much of the plan. A lower value would switch the
 * process back on sooner, but noise in the joint states might then do so too.
 */
const GOING_AGAIN_S = 0.01;

/** The real robot, as a goal found it. */
export interface Machine {
  controller: Controller;
  /** The plan's joints. */
  arm: Arm;
  /** Other joints that the plan takes to stand still, and where. */
  held: { arm: Arm; posture: number[] };
  /** Other joints that the controller drives. */
  idle: Arm;
}

export interface ExecutionContext extends Machine {
  settings: NodeSettings;
  /** For the short approach to each move's first point. */
  limits: MotionLimits;
  signal: AbortSignal;
  /** Throws if the cell is no longer the one planned in. */
  confirm: () => Promise<void>;
  report: (progress: GoalProgress) => void;
  /** Told whether the tool is moving along the path. */
  setTracking: (tracking: boolean) => void;
  publish: (event: TimedEvent) => void;
  /** Resolves once the user lets the arm go on from this event. */
  untilContinued: (event: TimedEvent) => Promise<void>;
}

function phaseField({ segment, name }: Phase): GoalProgress["phase"] {
  if (name === "lead-in" || name === "lead-out") return name;
  return segment ? "segment" : "transition";
}

/** A plan being run on the arm. */
export class Execution {
  readonly #moves: Move[];
  readonly #context: ExecutionContext;
  readonly #events: EventFeed;
  readonly #totalS: number;
  readonly #passes: Move["passes"];
  #passed = 0;
  #timeS = 0;
  #waypoint: number;
  #moved = false;
  /** The move that is running, and how many of its events the arm has passed. */
  #current: { move: Move; events: number; watch?: MoveWatch };
  #reported?: { phase: Phase; stage: string; atS: number };

  /** `waypoint` is the last waypoint that was reached before this execution, or -1. */
  constructor(moves: Move[], waypoint: number, context: ExecutionContext) {
    this.#moves = moves;
    this.#context = context;
    this.#waypoint = waypoint;
    this.#events = new EventFeed(context.publish);
    this.#totalS = moves.at(-1)?.trajectory.times.at(-1) ?? 0;
    this.#passes = moves.flatMap(({ passes }) => passes);
    this.#current = { move: moves[0], events: 0 };
  }

  /**
   * Sends the moves in turn. On any fault it switches the process off, stops the controller, sends nothing more, and
   * resolves to an outcome with the error.
   */
  async run(): Promise<GoalOutcome> {
    try {
      await lastValueFrom(from(this.#moves).pipe(concatMap((move) => this.#runMove(move))));
      return { lastWaypointReached: this.#waypoint, moved: true, stopUnconfirmed: false };
    } catch (thrown) {
      return this.#stop(toIkLinkError(thrown));
    }
  }

  async #runMove(move: Move): Promise<void> {
    const { arm, idle, signal } = this.#context;
    const { phases, trajectory, wait } = move;
    const [first, last] = [phases[0], phases[phases.length - 1]];
    this.#current = { move, events: 0 };
    this.#report(first, "settling");
    const [stillAt] = await Promise.all([idle.measure(signal), this.#checkCell()]);
    const midway = trajectory.times[0] > first.startS;
    const start = midway ? `its stop in ${nameOf(first)}` : `the start of ${nameOf(first)}`;
    const measured = await arm.settleAt(trajectory.positions[0], start, signal);
    if (trajectory.times.length > 1) await this.#follow(move, this.#send(move, measured, stillAt));
    this.#current.watch = undefined;
    this.#advance(Math.max(trajectory.times[trajectory.times.length - 1], move.passes.at(-1)?.timeS ?? 0));
    this.#publishUpTo(Infinity);
    // A process that was switched off for a pause comes back on only after the move's last events. Otherwise a torch
    // that those events put out would be lit again for a moment.
    this.#events.switchOn(this.#place());
    if (wait) await this.#wait(wait, last);
    else this.#report(last, "settling", true);
  }

  async #checkCell(): Promise<void> {
    const { confirm, held, signal } = this.#context;
    await unlessAborted(confirm(), signal);
    await held.arm.settleAt(held.posture, "the posture that its other joints had during planning", signal);
  }

  /**
   * Checks the cell during a move. If the arm's own joint states are stale too, the fault is left to `MoveWatch`, which
   * can tell a dead controller from a stall of this process.
   */
  async #recheckCell(): Promise<void> {
    await this.#checkCell().catch((thrown: unknown) => {
      if (toIkLinkError(thrown).code !== "JOINT_STATES_UNAVAILABLE" || !this.#context.arm.staleness()) throw thrown;
    });
  }

  #send(move: Move, measured: number[], stillAt: number[]): MoveWatch {
    const { controller, arm, idle, settings, limits, signal } = this.#context;
    const command = withStillJoints(toCommand(move.trajectory, arm.joints, measured, limits), stillAt);
    const names = [...arm.joints, ...idle.joints].map(({ name }) => name);
    signal.throwIfAborted();
    if (!controller.isAvailable()) {
      const cause = `The controller ${controller.name} died before ${nameOf(move.phases[0])}.`;
      throw new IkLinkError("CONTROLLER_FAULT", cause);
    }
    const goal = new ControllerGoal(controller, command, names, move.trajectory.times[0], settings);
    return (this.#current.watch = new MoveWatch(move, goal, arm, settings));
  }

  /** Resolves once the arm is at the move's end, and rejects on a cancel or the first fault. */
  async #follow(move: Move, watch: MoveWatch): Promise<void> {
    const { signal, setTracking } = this.#context;
    let fault: ReturnType<MoveWatch["fault"]>;
    const updates = interval(UPDATE_MS).pipe(tap(() => this.#update(watch, fault === undefined)));
    const checks = interval(CHECK_MS).pipe(
      tap(() => {
        fault = watch.fault();
        if (fault?.lasts) throw fault.error;
      }),
    );
    const rechecks: Observable<unknown> = timer(RECHECK_MS).pipe(
      concatMap(() => this.#recheckCell()),
      repeat(),
    );
    const arrival = from(watch.goal.ended).pipe(concatMap(() => this.#arrive(move, watch)));
    const guards = merge(updates, checks, rechecks, aborts(signal)).pipe(ignoreElements());
    await firstValueFrom(merge(guards, arrival)).finally(() => setTracking(false));
    this.#moved = true;
  }

  #update(watch: MoveWatch, isHealthy: boolean): void {
    const { settings, setTracking } = this.#context;
    watch.update();
    this.#advance(watch.timeS);
    const offAtS = this.#events.offAt?.timeS;
    if (watch.stalledS >= settings.pause_off_s) this.#events.switchOff(this.#place());
    else if (offAtS !== undefined && watch.timeS > offAtS + GOING_AGAIN_S) this.#events.switchOn(this.#place());
    if (!this.#events.offAt) this.#publishUpTo(watch.timeS);
    const { phase } = watch;
    const begun = watch.timeS > this.#current.move.trajectory.times[0];
    const moving = begun && isHealthy && watch.stalledS < PAUSE_S;
    setTracking(moving && phase.segment !== undefined);
    this.#report(phase, moving ? "moving" : begun && !watch.goal.ending ? "paused" : "settling");
  }

  /**
   * Checks that the arm has reached the move's end. With its default tolerances, a controller reports success wherever
   * the arm is.
   */
  async #arrive({ trajectory: { positions }, phases, wait }: Move, watch: MoveWatch): Promise<void> {
    const { arm, signal } = this.#context;
    const fault = watch.goal.endingFault(nameOf(watch.phase));
    if (fault) throw fault;
    const last = nameOf(phases[phases.length - 1]);
    await arm.settleAt(positions[positions.length - 1], wait ? `its stop in ${last}` : `the end of ${last}`, signal);
    watch.update();
    if (watch.hasMoved || !positions.some((posture) => arm.departure(posture, arm.posture()))) return;
    throw new IkLinkError("OFF_POSITION", `The controller reports ${last} as done, but the arm never moved.`);
  }

  async #wait(event: TimedEvent, phase: Phase): Promise<void> {
    // Listen before publishing the event, because a subscriber may let the arm go on at once.
    const continued = this.#context.untilContinued(event);
    this.#pass(event);
    const reminders = timer(0, RECHECK_MS).pipe(tap(() => this.#report(phase, "waiting", true)));
    await lastValueFrom(reminders.pipe(takeUntil(continued)), { defaultValue: 0 });
  }

  async #stop(error: IkLinkError): Promise<GoalOutcome> {
    this.#events.switchOff(this.#place());
    const { watch } = this.#current;
    const failure = watch?.goal.failure;
    const stopped = watch ? await this.#brake(watch) : true;
    return {
      error,
      lastWaypointReached: this.#waypoint,
      moved: this.#moved || (watch !== undefined && watch.goal.ending?.status !== "rejected"),
      stopUnconfirmed: !stopped,
      controllerResult: failure && { code: failure.error_code, message: failure.error_string },
      switchedOffAt: this.#events.offAt?.waypoint,
    };
  }

  /** A controller confirms a cancel before it brakes, so the arm is followed until it stands. */
  async #brake(watch: MoveWatch): Promise<boolean> {
    if (watch.goal.ending?.status === "rejected") return true;
    const updates = interval(UPDATE_MS).subscribe(() => watch.updateWhileStopping());
    const stopped = (await watch.goal.stop()) && !(await this.#context.arm.keepsMoving());
    updates.unsubscribe();
    watch.updateWhileStopping();
    this.#advance(watch.timeS);
    return stopped;
  }

  #advance(timeS: number): void {
    this.#timeS = Math.max(this.#timeS, timeS);
    while (this.#passes[this.#passed]?.timeS <= timeS) this.#waypoint = this.#passes[this.#passed++].waypoint;
  }

  #publishUpTo(timeS: number): void {
    const current = this.#current;
    const { events } = current.move;
    while (events[current.events]?.timeS <= timeS) this.#pass(events[current.events++]);
  }

  /**
   * Publishes an event. A waypoint with a dwell counts as passed only at the dwell's end, but an event there shows that
   * the arm has reached it.
   */
  #pass(event: TimedEvent): void {
    if (!event.added && event.waypoint === this.#passes[this.#passed]?.waypoint) this.#waypoint = event.waypoint;
    this.#events.pass(event);
  }

  #place(): Place {
    return { waypoint: this.#waypoint, timeS: this.#timeS };
  }

  /** Gives feedback on each change of phase or stage, and at a steady rate in between. */
  #report(phase: Phase, stage: string, always = false): void {
    const before = this.#reported;
    if (!always && before?.phase === phase && before.stage === stage && steadyS() - before.atS < CHECK_MS / 1000)
      return;
    this.#reported = { phase, stage, atS: steadyS() };
    this.#context.report({
      phase: phaseField(phase),
      stage,
      progress: this.#totalS > 0 ? Math.min(1, this.#timeS / this.#totalS) : 1,
      segment: phase.segmentIndex,
      waypoint: this.#waypoint,
      ...(stage === "waiting" && { waitingAt: this.#current.move.wait }),
    });
  }
}
