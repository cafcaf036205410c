import { Worker } from "node:worker_threads";
import { Observable, Subscription, fromEvent, type Subscriber } from "rxjs";
import { toIkLinkError } from "../base/errors.js";
import type { TransitionPlanner } from "../motion/transitionPlanner.js";
import type { PlanRequest } from "../cell/request.js";
import { cancelled, fromFailure, toFailure, type FromWorker, type PlanEvent, type ToWorker } from "./threadMessages.js";

/** One worker thread, started when first needed, that runs requests in turn. Idle, it keeps no process alive. */
export class PlannerWorker {
  #worker: Worker | undefined;
  #isClosed = false;
  #idle: Promise<void> = Promise.resolve();

  /** Unsubscribing stops the work at its next checkpoint. */
  run(request: PlanRequest, transitionPlanner: TransitionPlanner | undefined): Observable<PlanEvent> {
    return new Observable((subscriber) => {
      this.#idle = this.#idle
        .then(() => (subscriber.closed ? undefined : this.#serve(request, transitionPlanner, subscriber)))
        .then(
          () => subscriber.complete(),
          (thrown: unknown) => subscriber.error(toIkLinkError(thrown)),
        );
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }

  #start(): Worker {
    // The host's own flags, such as --eval or --test, are not the planner's.
    const worker = new Worker(new URL("../threads/worker.js", import.meta.url), { execArgv: [] });
    return worker.once("exit", () => {
      if (this.#worker === worker) this.#worker = undefined;
    });
  }

  #serve(
    request: PlanRequest,
    planner: TransitionPlanner | undefined,
    subscriber: Subscriber<PlanEvent>,
  ): Promise<void> {
    if (this.#isClosed) throw cancelled();
    const worker = (this.#worker ??= this.#start());
    const send = (message: ToWorker): void => worker.postMessage(message);
    const stop = new Int32Array(new SharedArrayBuffer(4));
    let isWaiting = false;
    const answer = (message: Omit<ToWorker & { type: "route" }, "type">): void => {
      if (isWaiting) send({ type: "route", ...message });
      isWaiting = false;
    };
    const interrupt = (): void => {
      Atomics.store(stop, 0, 1);
      answer({ failure: toFailure(cancelled()) });
    };
    const events = new Subscription();
    const ended = new Promise<void>((resolve, reject) => {
      const onMessage = (message: FromWorker): void => {
        if (message.type === "end") return message.failure ? reject(fromFailure(message.failure)) : resolve();
        if (message.type !== "route-wanted") return subscriber.next(message);
        isWaiting = true;
        if (subscriber.closed) return interrupt();
        Promise.resolve()
          .then(() => planner?.plan(message.from, message.to, message.keepOut))
          .then((route) => answer({ route }))
          .catch((thrown: unknown) => answer({ failure: toFailure(thrown) }));
      };
      events.add(fromEvent(worker, "message").subscribe((message) => onMessage(message as FromWorker)));
      events.add(fromEvent(worker, "error").subscribe(reject));
      events.add(fromEvent(worker, "exit").subscribe(() => reject(cancelled())));
      worker.ref();
      send({ type: "start", request, stop, outsidePlanner: planner && { orEmbedded: planner.orEmbedded } });
    });
    subscriber.add(interrupt);
    return ended.finally(() => {
      events.unsubscribe();
      // One that is being closed must keep the process alive until it has gone.
      if (this.#worker === worker) worker.unref();
    });
  }
}
