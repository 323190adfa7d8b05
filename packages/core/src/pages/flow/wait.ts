// Which renders a miss waits for, and which it lets others wait for.
import type { ReasonCode } from '../../telemetry/reasons';
import { wait, type Steps } from '../../util/steps';
import { MAX_WAIT_MS } from '../limits';
import type { RenderOutcome } from '../storage/page-store';
import { EVERYONE } from '../storage/variant-index';
import { renderAnew } from './background';
import { findPage, lookUp, type Hit } from './look-up';
import { hasIgnoredQuery, type KeyedRequest } from './request';

/** Tells the requests that wait for a render how it ended. */
export type Settle = (outcome: RenderOutcome, code?: ReasonCode) => void;

/** One render shows what `Vary` names, one is of the request's own variant, and one may be lost. */
const MAX_WAITS = 3;
/** Two unrelated renders can open a page to everyone, so a third visitor waits for their result. */
const TRIALS = ['\n#trial 1', '\n#trial 2'];

export function flightKeyOf({ key, middleware }: KeyedRequest): string {
  return key.keyFor(middleware.store.varyOf(key));
}

/** None if the key is trusted, or if trials have been held and did not open the page. */
function trialKeysOf({ key, middleware }: KeyedRequest): string[] {
  if (!key.credentials) return [];
  const { vary, variants } = middleware.store.liveListOf(key);
  const selector = key.selectorFor(vary);
  const held = variants.filter((variant) => variant.selector === selector);
  if (held.length >= TRIALS.length || middleware.store.isDisputed(key)) return [];
  const keys = TRIALS.map((trial) => key.keyFor(vary, EVERYONE) + trial);
  return keys.some((each) => middleware.unstorable.has(each)) ? [] : keys;
}

export function isKnownUnstorable(request: KeyedRequest): boolean {
  return request.middleware.unstorable.has(flightKeyOf(request));
}

export function isLikelyStored(request: KeyedRequest): boolean {
  return !request.dependencies.refusal && !hasIgnoredQuery(request) && !isKnownUnstorable(request);
}

/** Announces this request's render. If `mayLead` and it is likely to be stored, others can wait. */
export function beginFlight(request: KeyedRequest, mayLead: boolean): Settle {
  const { store, unstorable } = request.middleware;
  const { flights } = store.entries;
  const leads = mayLead && isLikelyStored(request);
  const trial = leads ? trialKeysOf(request).find((key) => !flights.has(key)) : undefined;
  const keys = trial === undefined ? [flightKeyOf(request)] : [flightKeyOf(request), trial];
  const led = leads ? keys.filter((key) => !flights.has(key)) : [];
  const settles = led.map((key) =>
    flights.begin(key, MAX_WAIT_MS, () => {
      unstorable.add(key);
      return 'slow';
    }),
  );
  // Until a render is stored, there is no sign that queueing would pay again.
  if (!hasIgnoredQuery(request) && isKnownUnstorable(request)) unstorable.add(keys[0] as string);
  return (outcome, code) => {
    for (const key of keys) {
      if (outcome === 'unstorable') unstorable.add(key, code);
      if (outcome === 'stored') unstorable.delete(key);
    }
    // After a purge, the latest request has the best chance of having begun after it.
    for (const settle of settles)
      settle(outcome, outcome === 'purged' ? 'latest-first' : undefined);
  };
}

/** The renders under way that may give this request its page. */
export function flightsFor(request: KeyedRequest): string[] {
  const { flights } = request.middleware.store.entries;
  const own = flightKeyOf(request);
  const keys = flights.has(own) ? [own] : trialKeysOf(request);
  return keys.every((key) => flights.has(key)) ? keys : [];
}

function joinFlights(request: KeyedRequest): Promise<RenderOutcome[]> | undefined {
  const { flights } = request.middleware.store.entries;
  const keys = flightsFor(request);
  return keys.length > 0 ? Promise.all(keys.map((key) => flights.join(key))) : undefined;
}

/** After a miss: whether there is a fresh page, which the client's `Cache-Control` rules out. */
function refusesFreshPage(request: KeyedRequest): boolean {
  const now = Date.now();
  return (findPage(request, now)?.page.lifetime.freshUntil ?? 0) > now;
}

/** Waits until the request is a hit, or is to render: as the `leader` of others, or `alone`. */
export function* waitForOthers(request: KeyedRequest): Steps<Hit | 'leader' | 'alone'> {
  const { engine, unstorable } = request.middleware;
  let purges = 0;
  for (let waits = 0; waits < MAX_WAITS; waits++) {
    let joined = joinFlights(request);
    const isOutdated = purges > 0 && engine.purgeHistory.hasAnySince(request.scope.sequence);
    if (!joined && isOutdated && isLikelyStored(request)) {
      renderAnew(request, beginFlight(request, true));
      joined = joinFlights(request);
    }
    if (!joined) return 'leader';

    request.hasWaited = true;
    const outcomes = yield* wait(joined);
    const hit = lookUp(request);
    if (hit) return hit;
    if (outcomes.includes('unstorable') || outcomes.includes('slow')) break;
    if (refusesFreshPage(request)) break;
    purges += Number(outcomes.includes('purged'));
  }
  // It is purged faster than it is rendered.
  if (purges === MAX_WAITS) unstorable.add(flightKeyOf(request));
  return 'alone';
}
