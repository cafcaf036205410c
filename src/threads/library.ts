// The library's `plan` and `planStream`, which plan in a worker thread.
import { defer, filter, finalize, lastValueFrom, throwError, type Observable } from "rxjs";
import { IkLinkError, toIkLinkError } from "../base/errors.js";
import { nodeNeed } from "../base/nodeVersion.js";
import { checkScene } from "../cell/checkScene.js";
import type { Plan } from "../plan/plan.js";
import { PlannerThread, type PlanEvent, type StreamOptions } from "./plannerThread.js";
import type { PlanRequest } from "../cell/request.js";

// A Node that is too old can load the library, but would then fail with an obscure error. So it is refused here.
const need = nodeNeed("planning");
if (need) throw new Error(need);

/** The thread that the last call used, kept warm for the next. Calls that overlap each start their own. */
let spare: PlannerThread | undefined;

/**
 * Plans in a worker thread, and streams progress and plans. There is one plan or, with the option `timeBudgetS`, a series
 * of ever better ones. The request is copied at once. Work starts on subscription and stops on unsubscription. Failures
 * are `IkLinkError`s.
 */
export function planStream(request: PlanRequest, { signal }: StreamOptions = {}): Observable<PlanEvent> {
  let copy: PlanRequest;
  try {
    copy = structuredClone(request);
  } catch (thrown) {
    const cause = toIkLinkError(thrown).message.slice(0, 200);
    return throwError(() => new IkLinkError("INVALID_OPTION", `The request must be plain data: ${cause}`));
  }
  return defer(() => {
    checkScene({ ...copy }.scene);
    const thread = spare ?? new PlannerThread();
    spare = undefined;
    return thread.plan(copy, { signal }).pipe(
      finalize(() => {
        void spare?.close();
        spare = thread;
      }),
    );
  });
}

/** Plans in a worker thread, and resolves to the best plan. Rejects with an `IkLinkError`. */
export async function plan(request: PlanRequest, options: StreamOptions = {}): Promise<Plan> {
  const last = await lastValueFrom(planStream(request, options).pipe(filter((event) => event.type === "plan")));
  return last.plan;
}
