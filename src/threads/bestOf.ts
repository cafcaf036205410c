// Merges the searches that several threads run for one request.
import { EMPTY, catchError, concatWith, defer, filter, map, merge, of, takeWhile, throwError } from "rxjs";
import type { Observable } from "rxjs";
import { toIkLinkError, type ErrorCode } from "../base/errors.js";
import type { Plan } from "../plan/plan.js";
import { isBetter } from "../plan/ranking.js";
import type { PlanEvent } from "./threadMessages.js";

/** A search that fails with one of these codes might succeed from another seed. Any other failure ends all searches. */
const SEED_DEPENDENT: ErrorCode[] = ["UNREACHABLE", "NO_TRANSITION", "NO_SAFE_MOTION", "OVERLOAD"];

/**
 * Passes on each plan that is better than all before it, and the progress of the first search that is still running.
 *
 * The first search has the request's own seed. The stream waits for it to end, so that several threads never give a
 * worse plan than one thread. If it finds no plan, the others go on, and its error is thrown only if they fail too.
 */
export function bestOf(searches: Observable<PlanEvent>[]): Observable<PlanEvent> {
  return defer(() => {
    const states = searches.map((): "running" | "done" | "failed" => "running");
    let best: Plan | undefined;
    let failure: unknown;
    const isNews = (event: PlanEvent, index: number): boolean => {
      if (event.type === "progress") return index === states.indexOf("running");
      if (!isBetter(event.plan, best)) return false;
      best = event.plan;
      return true;
    };
    // Each search ends with an `undefined`, which makes `takeWhile` below look at the states again.
    const followed = searches.map((search, index) => {
      const ended = (state: "done" | "failed") => of(state).pipe(map(() => void (states[index] = state)));
      return search.pipe(
        filter((event) => isNews(event, index)),
        concatWith(ended("done")),
        catchError((thrown: unknown) => {
          if (index === 0 && !SEED_DEPENDENT.includes(toIkLinkError(thrown).code)) throw thrown;
          if (index === 0) failure = thrown;
          return ended("failed");
        }),
      );
    });
    return merge(...followed).pipe(
      takeWhile(() => states[0] === "running" || !states.includes("done")),
      filter((event) => event !== undefined),
      concatWith(defer(() => (best || !failure ? EMPTY : throwError(() => failure)))),
    );
  });
}
