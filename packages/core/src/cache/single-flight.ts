import { AsyncResource } from 'node:async_hooks';

export type EndFlight<Outcome> = (outcome: Outcome, order?: 'latest-first') => void;

/** Lets concurrent misses for one key share the work of the first. */
export class SingleFlight<Outcome> {
  private readonly waiters = new Map<string, ((outcome: Outcome) => void)[]>();
  /** A timer that a request starts would keep that request's context alive. */
  private readonly outsideRequests = new AsyncResource('ssr-cache.flight');

  has(key: string): boolean {
    return this.waiters.has(key);
  }

  /** Waits for the work on a key that `has` some. */
  join(key: string): Promise<Outcome> {
    return new Promise((resolve) => this.waiters.get(key)?.push(resolve));
  }

  /** Lets others join until the result is called, or else `timeoutMs` gives them what `late` gives. */
  begin(key: string, timeoutMs: number, late: () => Outcome): EndFlight<Outcome> {
    const waiters: ((outcome: Outcome) => void)[] = [];
    const settle: EndFlight<Outcome> = (outcome, order) => {
      if (this.waiters.get(key) === waiters) this.waiters.delete(key);
      clearTimeout(timer);
      if (order === 'latest-first') waiters.reverse();
      for (const wake of waiters.splice(0)) wake(outcome);
    };
    const timer = this.outsideRequests.runInAsyncScope(() =>
      setTimeout(() => settle(late()), timeoutMs),
    );
    timer.unref();
    this.waiters.set(key, waiters);
    return settle;
  }
}
