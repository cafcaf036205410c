const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Runs `work` with a signal that Ctrl-C aborts, in place of ending the process. Further interrupts change nothing:
 * `npm` and `npx` pass each one on a second time, and a moving arm must be seen to stop.
 */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  for (const name of SIGNALS) process.on(name, abort);
  try {
    return await work(controller.signal);
  } finally {
    // Once interrupted, the process is about to end anyway, and a late repeat must not cut its output short.
    if (!controller.signal.aborted) for (const name of SIGNALS) process.off(name, abort);
  }
}
