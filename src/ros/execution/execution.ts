import {
  bufferCount,
  concatMap,
  filter,
  firstValueFrom,
  from,
  fromEvent,
  interval,
  lastValueFrom,
  map,
  merge,
} from "rxjs";
import { IkLinkError, toIkLinkError } from "../../base/errors.js";
import type { MotionLimits } from "../../motion/trajectory.js";
import type { GoalOutcome, GoalProgress } from "../messages/resultMessage.js";
import type { NodeSettings } from "../parameterTable.js";
import { steadyS, unlessAborted } from "../waiting.js";
import type { Arm } from "./arm.js";
import type { Controller } from "./controller.js";
import { ControllerRun } from "./controllerRun.js";
import { MoveProgress } from "./moveProgress.js";
import { type Move, toCommand, withStillJoints } from "./moves.js";

const TICK_MS = 50;

/** A fault must last this many ticks, so that messages held up by a stall of this process are read first. */
const FAULT_TICKS = 3;

/** An arm that has not advanced for this long is paused. */
const PAUSE_S = 0.25;

/** How long the result waits for a joint state from after the stop, to tell where the arm got to. */
const LAST_LOOK_S = 0.1;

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
  /** For the short approach to each trajectory's first point. */
  limits: MotionLimits;
  signal: AbortSignal;
  /** Throws if the next trajectory must not be sent. */
  confirm: () => Promise<void>;
  report: (progress: GoalProgress) => void;
  /** Told whether the tool is moving along the path. */
  setTracking: (tracking: boolean) => void;
}

/** One run of a plan on the arm. */
export class Execution {
  readonly #moves: Move[];
  readonly #context: ExecutionContext;
  readonly #totalS: number;
  #doneS = 0;
  #waypoint: number;
  #current?: { run: ControllerRun; progress: MoveProgress };

  /** `waypoint` is the last one reached before this run, or -1. */
  constructor(moves: Move[], waypoint: number, context: ExecutionContext) {
    this.#moves = moves;
    this.#context = context;
    this.#waypoint = waypoint;
    this.#totalS = moves.reduce((sum, { trajectory }) => sum + (trajectory.times.at(-1) ?? 0), 0);
  }

  /** Sends the moves in turn. Whatever goes wrong, it stops the controller, sends nothing more, and resolves. */
  async run(): Promise<GoalOutcome> {
    try {
      await lastValueFrom(from(this.#moves).pipe(concatMap((move) => this.#runMove(move))));
      return { lastWaypointReached: this.#waypoint, moved: true, stopUnconfirmed: false };
    } catch (thrown) {
      return this.#stop(toIkLinkError(thrown));
    }
  }

  async #runMove(move: Move): Promise<void> {
    const { controller, arm, held, idle, settings, limits, signal } = this.#context;
    const { positions } = move.trajectory;
    this.#report(move, "settling", 0);
    await unlessAborted(this.#context.confirm(), signal);
    const [stillAt] = await Promise.all([
      idle.measure(signal),
      held.arm.settleAt(held.posture, "the posture that its other joints had during planning", signal),
    ]);
    const measured = await arm.settleAt(positions[0], `the start of ${move.name}`, signal);
    const command = withStillJoints(toCommand(move.trajectory, arm.joints, measured, limits), stillAt);
    const names = [...arm.joints, ...idle.joints].map(({ name }) => name);
    signal.throwIfAborted();
    if (!controller.isAvailable()) {
      throw new IkLinkError("CONTROLLER_FAULT", `The controller ${controller.name} died before ${move.name}.`);
    }
    const progress = new MoveProgress(move, arm.joints, measured);
    const run = new ControllerRun(controller, command, names, move.name, settings);
    this.#current = { run, progress };
    await this.#watch(move, run, progress);
    await this.#arrive(move, progress, measured);
  }

  /** Resolves when the controller reports success, and rejects on a cancel or the first fault. */
  async #watch(move: Move, run: ControllerRun, progress: MoveProgress): Promise<void> {
    const { arm, signal, setTracking } = this.#context;
    let advancedS = -Infinity;
    const tick = (): IkLinkError | undefined => {
      const fault = this.#faultOf(run);
      if (!fault && progress.update(arm.posture(), run.timeS)) advancedS = steadyS();
      const moving = !fault && steadyS() - advancedS < PAUSE_S;
      this.#waypoint = progress.waypoint ?? this.#waypoint;
      setTracking(moving && move.phase === "segment");
      this.#report(move, moving ? "moving" : advancedS > 0 ? "paused" : "settling", progress.timeS);
      return fault;
    };
    const faults = interval(TICK_MS).pipe(
      map(tick),
      bufferCount(FAULT_TICKS, 1),
      filter((lately) => lately.every(Boolean)),
      map((lately) => lately.at(-1)),
    );
    const cancelled = fromEvent(signal, "abort").pipe(map(() => toIkLinkError(signal.reason)));
    const ended = from(run.ended).pipe(map(() => run.endingFault()));
    const fault = await firstValueFrom(merge(faults, cancelled, ended)).finally(() => setTracking(false));
    if (fault) throw fault;
  }

  #faultOf(run: ControllerRun): IkLinkError | undefined {
    const stale = this.#context.arm.staleness();
    // Joint states come from the controller's own process, so when both fall silent the cause lies there.
    if (stale && run.silentForS > this.#context.settings.joint_state_timeout_s / 2) return run.silence();
    return run.fault() ?? stale;
  }

  /** With its default tolerances, a controller reports success wherever the arm is. */
  async #arrive(move: Move, progress: MoveProgress, start: number[]): Promise<void> {
    const { arm, signal } = this.#context;
    const { positions } = move.trajectory;
    progress.update(await arm.settleAt(positions[positions.length - 1], `the end of ${move.name}`, signal), Infinity);
    if (!progress.hasMoved && positions.some((posture) => arm.departure(posture, start))) {
      throw new IkLinkError("OFF_POSITION", `The controller reports ${move.name} as done, but the arm never moved.`);
    }
    progress.finish();
    this.#waypoint = progress.waypoint ?? this.#waypoint;
    this.#report(move, "settling", progress.durationS);
    this.#doneS += progress.durationS;
  }

  async #stop(error: IkLinkError): Promise<GoalOutcome> {
    if (!this.#current) return { error, lastWaypointReached: this.#waypoint, moved: false, stopUnconfirmed: false };
    const { arm } = this.#context;
    const { run, progress } = this.#current;
    const { failure } = run;
    const stopped = await run.stop();
    if (await arm.refresh(LAST_LOOK_S)) progress.update(arm.posture(), run.timeS + run.silentForS);
    return {
      error,
      lastWaypointReached: progress.waypoint ?? this.#waypoint,
      moved: true,
      stopUnconfirmed: !stopped,
      controllerResult: failure && { code: failure.error_code, message: failure.error_string },
    };
  }

  #report({ phase, segment }: Move, stage: string, timeS: number): void {
    const progress = Math.min(1, (this.#doneS + timeS) / this.#totalS);
    this.#context.report({ phase, stage, progress, segment, waypoint: this.#waypoint });
  }
}
