import type { RequestState } from '../request/state';
import type { Profile } from '../telemetry/profile';
import { busyNow } from '../util/idle-time';
import type { Collections } from './collections';
import type { Stopwatch } from './stopwatch';

/** A shorter wait is not worth a cache. */
const MIN_WAIT_MS = 3;
/** A saving of less than this share of the CPU time is not much. */
const MUCH = 0.1;

const CACHE_DATA = 'If it waits for data, wrap the loaders in `cachedData()`.';
const ADD_RULE = 'If visitors can share the page, a rule in `pages` saves the whole request.';

/** One sampled render that has ended. */
export interface RenderTimes {
  request: RequestState['profiled'];
  stopwatch: Stopwatch;
  renderMs: number;
  /** The time of the profiler's own work after the render. */
  analysisMs: number;
  weight: number;
}

/** What the best component would save of a render. */
interface Saving {
  savingMs: number;
  savingShare: number;
}

/**
 * Sets the time of renders against all the time in which the event loop is busy. The time from a
 * request's arrival to its answer would not do: under load, most of it goes to other requests. Nor
 * would `process.cpuUsage`, which has other threads in it.
 */
export class RequestTimes {
  /** Since the last sample. The first has nothing to be measured from. */
  private period = { busySince: NaN, requests: 0, sampled: 0 };
  /** These two hold sums in which later samples count for more. */
  private readonly periods = { busyMs: 0, renderMs: 0, requests: 0, sampled: 0 };
  private readonly requests = { weight: 0, waitMs: 0, unruled: 0 };

  constructor(private readonly collections: Collections) {}

  /** Call it for each request that renders. */
  count(isSampled: boolean): void {
    this.period.requests += 1;
    if (isSampled) this.period.sampled += 1;
  }

  add({ request, stopwatch, renderMs, analysisMs, weight }: RenderTimes): void {
    const { period, periods, requests } = this;
    const busyMs = busyNow();
    this.period = { busySince: busyMs, requests: 0, sampled: 0 };
    if (Number.isNaN(period.busySince)) return;

    const profilerMs = stopwatch.elapsedMs - renderMs + analysisMs;
    periods.busyMs += weight * (busyMs - period.busySince - profilerMs);
    periods.renderMs += weight * renderMs;
    periods.requests += weight * period.requests;
    periods.sampled += weight * period.sampled;
    if (!request) return;
    requests.weight += weight;
    requests.waitMs += weight * (stopwatch.idleMs - request.idleMs);
    if (!request.isRuled) requests.unruled += weight;
  }

  describe(
    best: Saving = { savingMs: 0, savingShare: 0 },
  ): Pick<Profile, 'renderShare' | 'advice'> {
    const renderShare = this.renderShare();
    if (this.requests.weight === 0 || Number.isNaN(renderShare)) return {};
    const advice = this.advise(best.savingMs, best.savingShare * renderShare);
    return { renderShare, ...(advice && { advice }) };
  }

  private renderShare(): number {
    const { busyMs, renderMs, requests, sampled } = this.periods;
    const allRendersMs = (this.collections.correction * renderMs * requests) / sampled;
    return allRendersMs / Math.max(busyMs, allRendersMs);
  }

  private advise(savingMs: number, cpuShare: number): string | undefined {
    const { weight, waitMs, unruled } = this.requests;
    const rule = unruled > weight / 2 ? [ADD_RULE] : [];
    const meanWaitMs = waitMs / weight;
    if (meanWaitMs >= MIN_WAIT_MS && meanWaitMs > savingMs) {
      const finding = `A request waits ${Math.round(meanWaitMs)} ms before its page is rendered, which is more than any component would save.`;
      return [finding, CACHE_DATA, ...rule].join(' ');
    }
    if (rule.length === 0 || cpuShare >= MUCH) return undefined;
    return `The best component would save ${Math.round(cpuShare * 100)}% of the CPU time. ${ADD_RULE}`;
  }
}
