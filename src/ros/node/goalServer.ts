import { setImmediate as nextTurn } from "node:timers/promises";
import { IkLinkError, toIkLinkError } from "../../base/errors.js";
import { sentences } from "../../base/notice.js";
import { stackTraceOf } from "../../files/stackTrace.js";
import { type GoalMessage, TRACK_PATH } from "../goalMessage.js";
import { toNotice } from "../messages/noticeMessage.js";
import { NO_PLAN } from "../messages/planMessage.js";
import {
  type FeedbackMessage,
  type GoalOutcome,
  type ResultMessage,
  toResultMessage,
  toRunResultMessage,
  toTextFields,
} from "../messages/resultMessage.js";
import { EXECUTE_PLAN, type RunMessage } from "../messages/runMessage.js";
import { serveAction } from "../rcl/actionServer.js";
import type { ServerGoalHandle } from "../rcl/bindings.js";
import type { RosNode } from "../rcl/rosNode.js";
import { unlessAborted } from "../waiting.js";
import { describeOutcome, describeRunOutcome } from "./outcomeText.js";

/** Goals that only plan wait their turn, up to this many. */
const MAX_GOALS = 16;

/** Results are kept until they expire. To bound the memory that they take, only this many of the latest keep their plans. */
const KEPT_PLANS = 4;

export interface GoalChannel {
  /** Aborted, with a `CANCELLED` error as its reason, on a cancel and on shutdown. */
  signal: AbortSignal;
  feedback: (message: FeedbackMessage) => void;
}

export interface GoalWork {
  trackPath(goal: GoalMessage, channel: GoalChannel): Promise<GoalOutcome>;
  executePlan(goal: RunMessage, channel: GoalChannel): Promise<GoalOutcome>;
}

type Handle = ServerGoalHandle<unknown, FeedbackMessage>;

/** A goal of either action. */
interface Task {
  executes: boolean;
  run(channel: GoalChannel): Promise<GoalOutcome>;
  /** Where the job stands if the goal ends before the arm has moved. */
  unmoved: Pick<GoalOutcome, "lastWaypointReached" | "resumeTimeS">;
  toResult(outcome: GoalOutcome): ResultMessage;
}

interface LiveGoal {
  executes: boolean;
  stop: AbortController;
  done: Promise<unknown>;
}

function trackPathTask(goal: GoalMessage, work: GoalWork): Task {
  const options = { anyOrder: goal.any_order, allowReverse: goal.allow_reverse, startAnywhere: goal.start_anywhere };
  const asked = { waypointCount: goal.path.poses.length, options };
  return {
    executes: goal.execute,
    run: (channel) => work.trackPath(goal, channel),
    unmoved: { lastWaypointReached: goal.resume_at > 0 ? goal.resume_at : -1 },
    toResult: (outcome) => toResultMessage(outcome, describeOutcome(outcome, asked)),
  };
}

function executePlanTask(goal: RunMessage, work: GoalWork): Task {
  return {
    executes: !goal.check_only,
    run: (channel) => work.executePlan(goal, channel),
    unmoved: { lastWaypointReached: -1, resumeTimeS: goal.resume_time_s },
    toResult: (outcome) => toRunResultMessage(outcome, describeRunOutcome(outcome)),
  };
}

/** The node's two actions, which share one goal at a time. Every goal is accepted, because only a result can carry a reason. */
export class GoalServer {
  readonly #node: RosNode;
  readonly #live = new Map<Handle, LiveGoal>();
  readonly #withPlans: ResultMessage[] = [];
  #closing?: IkLinkError;

  constructor(node: RosNode, resultTimeoutS: number, work: GoalWork) {
    this.#node = node;
    const shared = { cancel: (handle: Handle) => this.#cancel(handle), resultTimeoutS };
    serveAction<GoalMessage, FeedbackMessage>(node, TRACK_PATH, `${node.name}/track_path`, {
      ...shared,
      execute: (handle) => this.#accept(handle, trackPathTask(handle.request.take(), work)),
    });
    serveAction<RunMessage, FeedbackMessage>(node, EXECUTE_PLAN, `${node.name}/execute_plan`, {
      ...shared,
      execute: (handle) => this.#accept(handle, executePlanTask(handle.request.take(), work)),
    });
  }

  /** Stops every goal, refuses new ones, and resolves once all have ended. */
  async close(cause: string): Promise<void> {
    this.#closing ??= new IkLinkError("CANCELLED", cause);
    for (const { stop } of this.#live.values()) stop.abort(this.#closing);
    await Promise.all([...this.#live.values()].map(({ done }) => done));
  }

  /** Stops a goal that moves the arm, or is about to. Goals that only plan go on. */
  stopMotion(cause: string): void {
    for (const { executes, stop } of this.#live.values()) if (executes) stop.abort(new IkLinkError("CANCELLED", cause));
  }

  #accept(handle: Handle, task: Task): Promise<ResultMessage> {
    const stop = new AbortController();
    const refusal = this.#closing ?? this.#busyFor(task);
    const earlier = Promise.all([...this.#live.values()].map(({ done }) => done));
    const feedback = (message: FeedbackMessage): void => {
      if (!handle.isCancelRequested) handle.publishFeedback(message);
    };
    const run = async (): Promise<GoalOutcome> => {
      if (refusal) throw refusal;
      await unlessAborted(earlier, stop.signal);
      return task.run({ signal: stop.signal, feedback });
    };
    const done = run()
      .catch((thrown: unknown) => ({
        ...task.unmoved,
        moved: false,
        stopUnconfirmed: false,
        error: toIkLinkError(thrown),
      }))
      // A goal becomes CANCELING only after the cancel callback has returned, and must not end before that.
      .then((outcome) => nextTurn(outcome))
      .then((outcome) => this.#end(handle, outcome, task.toResult(outcome)));
    if (!refusal) this.#live.set(handle, { executes: task.executes, stop, done });
    return done;
  }

  /**
   * The error for a goal that may not wait its turn. A goal that moves the arm never waits, because the arm would then
   * move at a time that its sender did not choose. No goal waits behind such a one either.
   */
  #busyFor(task: Task): IkLinkError | undefined {
    const busy = (cause: string): IkLinkError =>
      new IkLinkError("BUSY", `The node is ${cause}. Wait for the result, or cancel, and send this goal again.`);
    const others = [...this.#live.values()].filter(({ stop }) => !stop.signal.aborted);
    if (others.some(({ executes }) => executes)) return busy("executing another goal");
    if (task.executes && others.length > 0) return busy("planning another goal");
    return others.length >= MAX_GOALS ? busy(`working through ${others.length} other goals`) : undefined;
  }

  #cancel(handle: Handle): boolean {
    const goal = this.#live.get(handle);
    goal?.stop.abort(new IkLinkError("CANCELLED", "The goal was cancelled."));
    return goal !== undefined;
  }

  #end(handle: Handle, outcome: GoalOutcome, result: ResultMessage): ResultMessage {
    this.#live.delete(handle);
    const { error } = outcome;
    const { log } = this.#node;
    const { message } = result;
    if (!error) handle.succeed();
    else if (error.code === "CANCELLED" && handle.isCancelRequested) handle.canceled();
    else handle.abort();
    if (!error || (error.code === "CANCELLED" && !outcome.stopUnconfirmed)) log.info(message);
    else log.error(`${error.code}: ${message}${error.cause instanceof Error ? `\n${stackTraceOf(error.cause)}` : ""}`);
    return this.#keep(result);
  }

  #keep(result: ResultMessage): ResultMessage {
    if (result.segments) this.#withPlans.push(result);
    for (const old of this.#withPlans.splice(0, this.#withPlans.length - KEPT_PLANS)) {
      const note = `The node keeps only its last ${KEPT_PLANS} plans, and this one is gone.`;
      Object.assign(old, NO_PLAN, toTextFields(sentences(toNotice(old), note)));
    }
    return result;
  }
}
