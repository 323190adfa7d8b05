import type { RequestScope } from '../request/scope';
import type { Profile } from '../telemetry/profile';
import { getOrAdd } from '../util/maps';

/** Less than this outside the render is the framework's own work, or the clock's rounding. */
const MIN_REST_MS = 3;
/** A saving of less than this share of a request is not much. */
const MUCH = 0.1;

const CACHE_DATA = 'If it waits for data, wrap the loaders in `cachedData()`.';
const ADD_RULE = 'If visitors can share the page, a rule in `pages` saves the whole request.';

type Profiled = NonNullable<RequestScope['profiled']>;

/** The sampled renders of one request so far. */
interface Renders {
  renderMs: number;
  /** The profiler's own work, which a request that is not sampled does not wait for. */
  ownMs: number;
}

function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

/** Sets the time of sampled renders against that of their requests, from arrival to last byte. */
export class RequestTimes {
  private count = 0;
  /** Sums in which later requests count for more, as later renders do. */
  private readonly all = { weight: 0, renderMs: 0, requestMs: 0, unruledMs: 0 };
  private readonly open = new WeakMap<Profiled, Renders>();

  addRender(scope: Partial<RequestScope> | undefined, renderMs: number, ownMs: number): void {
    const { profiled, arrivedAt } = scope ?? {};
    const response = profiled?.response.deref();
    // What is rendered after the answer, such as an email, is no part of the request.
    if (!profiled || !response || response.writableEnded || arrivedAt === undefined) return;
    const renders = getOrAdd(this.open, profiled, () => {
      const onEnd = (): void => this.close(profiled, Date.now() - arrivedAt);
      // The first does not wait for a slow client, but HTTP/2 has only the second.
      response.once('prefinish', onEnd).once('finish', onEnd);
      return { renderMs: 0, ownMs: 0 };
    });
    renders.renderMs += renderMs;
    renders.ownMs += ownMs;
  }

  /** `bestSaving` is the share of a render that the best component would save. */
  describe(bestSaving: number): Pick<Profile, 'renderShare' | 'advice'> {
    const { renderMs, requestMs } = this.all;
    if (requestMs === 0) return {};
    const renderShare = renderMs / requestMs;
    const advice = this.advise(1 - renderShare, bestSaving * renderShare);
    return { renderShare, ...(advice && { advice }) };
  }

  /** Both are shares of a request. */
  private advise(rest: number, best: number): string | undefined {
    const { weight, requestMs, unruledMs } = this.all;
    const lacksRule = unruledMs > requestMs / 2;
    const saving = `the best component would save ${percent(best)}`;
    if (rest > Math.max(best, MUCH) && (rest * requestMs) / weight >= MIN_REST_MS) {
      const finding = `${percent(rest)} of a request is spent outside the render, and ${saving}.`;
      return [finding, CACHE_DATA, ...(lacksRule ? [ADD_RULE] : [])].join(' ');
    }
    // No props have had the chance to repeat in a single request.
    if (!lacksRule || best >= MUCH || this.count < 2) return undefined;
    return `Of a whole request, ${saving}. ${ADD_RULE}`;
  }

  private close(profiled: Profiled, elapsedMs: number): void {
    const renders = this.open.get(profiled);
    if (!renders) return;
    this.open.delete(profiled);
    const { all } = this;
    const weight = (this.count += 1) ** 2;
    // The request's clock counts whole milliseconds, and may be set back.
    const requestMs = Math.max(elapsedMs - renders.ownMs, renders.renderMs);
    all.weight += weight;
    all.renderMs += weight * renders.renderMs;
    all.requestMs += weight * requestMs;
    if (!profiled.isRuled) all.unruledMs += weight * requestMs;
  }
}
