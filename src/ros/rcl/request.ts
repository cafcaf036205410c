// One request to a service, with its time limit.

/** A request that is safe to repeat is sent again after this long, then after twice as long, and so on. */
const FIRST_REPEAT_S = 1;

export interface RequestOptions {
  timeoutS: number;
  /**
   * A server that was killed stays in the graph until its lease runs out. A request to its successor that is sent
   * before the two have found each other is lost without a sign, so one that changes nothing is worth repeating.
   */
  repeatable: boolean;
  signal?: AbortSignal;
}

/**
 * Resolves to the first answer, or to `undefined` if there is none in time. An aborted signal rejects with its reason.
 * `send` gets a signal that tells it when no answer is wanted any more.
 */
export async function firstAnswer<Response>(
  send: (over: AbortSignal) => Promise<Response>,
  { timeoutS, repeatable, signal }: RequestOptions,
): Promise<Response | undefined> {
  signal?.throwIfAborted();
  const over = new AbortController();
  const timers: NodeJS.Timeout[] = [];
  try {
    return await new Promise((resolve, reject) => {
      const attempt = (): void => void send(over.signal).then(resolve, reject);
      signal?.addEventListener("abort", () => reject(signal.reason as Error), { signal: over.signal });
      timers.push(setTimeout(() => resolve(undefined), 1000 * timeoutS));
      for (let afterS = FIRST_REPEAT_S; repeatable && afterS < timeoutS; afterS *= 2) {
        timers.push(setTimeout(attempt, 1000 * afterS));
      }
      attempt();
    });
  } finally {
    timers.forEach(clearTimeout);
    over.abort();
  }
}
