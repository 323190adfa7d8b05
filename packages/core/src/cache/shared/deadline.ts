/**
 * A deadline passes in steps. A long render that blocks the event loop so uses up one step, and is
 * not taken for a slow store whose answer has in fact been waiting.
 */
const STEPS = 4;

const TIMEOUT = 'ERR_SSR_CACHE_STORE_TIMEOUT';

export function isTimeout(error: unknown): boolean {
  return (error as { code?: unknown } | undefined)?.code === TIMEOUT;
}

/** Settles as `work` does, or rejects after `ms`. A `background` wait lets the process exit. */
export function withDeadline<T>(work: Promise<T>, ms: number, background = false): Promise<T> {
  return new Promise((resolve, reject) => {
    let steps = 0;
    const timer = setInterval(() => {
      if (++steps < STEPS) return;
      clearInterval(timer);
      const error = new Error(`ssr-cache: the store did not answer within ${ms} ms.`);
      reject(Object.assign(error, { code: TIMEOUT }));
    }, ms / STEPS);
    if (background) timer.unref();
    void work.then(resolve, reject).then(() => clearInterval(timer));
  });
}
