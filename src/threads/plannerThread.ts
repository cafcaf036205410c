// Runs each request in one worker thread or, under a time budget, in several.
import { availableParallelism } from "node:os";
import { EMPTY, NEVER, concatWith, defer, fromEvent, takeUntil, tap, throwError, type Observable } from "rxjs";
import type { TransitionPlanner } from "../motion/transitionPlanner.js";
import { bestOf } from "./bestOf.js";
import { PlannerWorker } from "./plannerWorker.js";
import type { PlanRequest } from "../cell/request.js";
import { resolveOptions } from "../options/settings.js";
import { cancelled, type PlanEvent } from "./threadMessages.js";

export type { PlanEvent };

export interface StreamOptions {
  /** Stops the work and keeps the best plan so far. With none yet, the outcome is the error `CANCELLED`. */
  signal?: AbortSignal;
}

/** More threads try more seeds, but each holds its own copy of the robot and the scene. */
const MAX_DEFAULT_THREADS = 8;

/** How far apart the threads' seeds are. It is large so that requests with neighbouring seeds share no search. */
const SEED_SPACING = 2 ** 24;

/**
 * Plans off the calling thread. The workers stay between requests, and keep the robot that they last prepared.
 *
 * Without a time budget, the search is over before a second thread could start, so only one is used. With a budget,
 * each thread searches from a seed of its own, and the best plan of any thread is passed on.
 */
export class PlannerThread {
  readonly #workers: PlannerWorker[] = [];

  /** Unsubscribing cancels the work. */
  plan(
    request: PlanRequest,
    options: StreamOptions & { transitionPlanner?: TransitionPlanner } = {},
  ): Observable<PlanEvent> {
    const { signal, transitionPlanner } = options;
    return defer(() => {
      if (signal?.aborted) throw cancelled();
      const given = (request as Partial<PlanRequest> | undefined)?.options;
      const { timeBudgetS, seed, threads } = resolveOptions(given);
      const count = timeBudgetS > 0 ? (threads ?? Math.min(MAX_DEFAULT_THREADS, availableParallelism())) : 1;
      const searches = Array.from({ length: count }, (_, index) => {
        const options = { ...given, seed: (seed + index * SEED_SPACING) % 2 ** 32 };
        return (this.#workers[index] ??= new PlannerWorker()).run({ ...request, options }, transitionPlanner);
      });
      let hasPlan = false;
      return bestOf(searches).pipe(
        tap(({ type }) => (hasPlan ||= type === "plan")),
        takeUntil(signal ? fromEvent(signal, "abort") : NEVER),
        concatWith(defer(() => (hasPlan ? EMPTY : throwError(cancelled)))),
      );
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.close()));
  }
}
