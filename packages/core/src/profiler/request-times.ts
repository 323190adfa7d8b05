import type { RequestState } from '../request/state';
import type { Profile } from '../telemetry/profile';

/** Less than this outside the render is the framework's own work, or the clock's rounding. */
const MIN_REST_MS = 3;
/** A saving of less than this share of a request is not much. */
const MUCH = 0.1;

const CACHE_DATA = 'If it waits for data, wrap the loaders in `cachedData()`.';
const ADD_RULE = 'If visitors can share the page, a rule in `pages` saves the whole request.';

/** The sampled renders of one request so far. */
interface Renders {
  isRuled: boolean;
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
  private readonly open = new WeakMap<RequestState, Renders>();

  addRender(request: RequestState | undefined, renderMs: number, ownMs: number): void {
    // What is rendered after the answer, such as an email, is no part of the request.
    if (!request?.profiled) return;
    const { isRuled, onEnd } = request.profiled;
    const earlier = this.open.get(request);
    if (!earlier && !onEnd(() => this.close(request))) return;
    this.open.set(request, {
      isRuled,
      renderMs: renderMs + (earlier?.renderMs ?? 0),
      ownMs: ownMs + (earlier?.ownMs ?? 0),
    });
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

  private close(request: RequestState): void {
    const renders = this.open.get(request);
    if (!renders) return;
    this.open.delete(request);
    const { all } = this;
    const weight = (this.count += 1) ** 2;
    // The request's clock counts whole milliseconds, and may be set back.
    const requestMs = Math.max(Date.now() - request.time - renders.ownMs, renders.renderMs);
    all.weight += weight;
    all.renderMs += weight * renders.renderMs;
    all.requestMs += weight * requestMs;
    if (!renders.isRuled) all.unruledMs += weight * requestMs;
  }
}
