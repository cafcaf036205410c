import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 10;

/** Seconds on a clock that never jumps. */
export const steadyS = (): number => performance.now() / 1000;

/** Settles as `work` does, or rejects with the signal's reason as soon as it is aborted. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason as Error);
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

/** Resolves to whether the condition came true in time. An aborted signal rejects with its reason. */
export async function waitUntil(condition: () => boolean, timeoutS: number, signal?: AbortSignal): Promise<boolean> {
  const deadlineS = steadyS() + timeoutS;
  for (;;) {
    signal?.throwIfAborted();
    if (condition()) return true;
    if (steadyS() >= deadlineS) return false;
    await sleep(POLL_MS);
  }
}
