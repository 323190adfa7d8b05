import { PerformanceObserver, type PerformanceEntry } from 'node:perf_hooks';
import { busyNow } from '../util/idle-time';

/** A collection is reported a turn or two of the event loop later. */
const RECENT_RENDERS = 64;

/**
 * V8 collects garbage between requests if it gets the chance, and under load in the middle of renders.
 * So that time is left out of both sides of the renders' share.
 */
export class Collections {
  private readonly busySince = busyNow();
  private readonly recent: { start: number; end: number }[] = [];
  private rendersMs = 0;
  private allMs = 0;
  private inRendersMs = 0;

  constructor() {
    observe(new WeakRef(this));
  }

  /** What to multiply the renders' share by. */
  get correction(): number {
    const busyMs = busyNow() - this.busySince;
    const ratio = (1 - this.inRendersMs / this.rendersMs) / (1 - this.allMs / busyMs);
    return ratio > 0 ? ratio : 1;
  }

  noteRender(start: number, end: number): void {
    this.rendersMs += end - start;
    if (this.recent.push({ start, end }) > RECENT_RENDERS) this.recent.shift();
  }

  noteCollection({ startTime, duration }: Pick<PerformanceEntry, 'startTime' | 'duration'>): void {
    this.allMs += duration;
    const isInRender = this.recent.some(({ start, end }) => start <= startTime && startTime < end);
    if (isInRender) this.inRendersMs += duration;
  }
}

/** The observer does not keep the cache alive. */
function observe(collections: WeakRef<Collections>): void {
  const observer = new PerformanceObserver((list) => {
    const alive = collections.deref();
    if (!alive) return observer.disconnect();
    for (const entry of list.getEntries()) alive.noteCollection(entry);
  });
  observer.observe({ entryTypes: ['gc'] });
}
