// Renders that no visitor waits for, or that stand in for one whose own would be out of date.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { runInScope } from '../../request/scope';
import { nextSequence } from '../../util/sequence';
import { credentialsOf } from '../http/credentials';
import { linesOf } from '../http/fields';
import { withoutParameters } from '../http/target';
import { MAX_REFRESHES } from '../limits';
import { loadShared } from '../storage/load-shared';
import type { Found } from '../storage/page';
import type { RenderOutcome } from '../storage/page-store';
import { factsOf, type KeyedRequest } from './request';
import { findNewCredential, isTransient } from '../policy/cacheability';

function prepareRequest({ exchange, middleware }: KeyedRequest): () => Promise<number | undefined> {
  const { isIgnoredParameter } = middleware.settings;
  return exchange.prepareRepeat((url) => withoutParameters(url, isIgnoredParameter));
}

async function renew(request: KeyedRequest, stale: Found): Promise<void> {
  const { store } = request.middleware;
  const send = prepareRequest(request);
  // The visitor's answer goes out first. Another process may have done the work already.
  await nextTurn();
  if (store.entries.canLoad()) await loadShared(store, request.key, []);
  const now = Date.now();
  if ((store.find(request.key, now)?.page.lifetime.freshUntil ?? 0) > now) return;
  const sequence = nextSequence();
  const status = await send();
  // A soft purge has voided the render, and left the page to be served until the next.
  if (store.engine.purgeHistory.wasPurgedSince({ sequence, tags: stale.page.tags })) return;
  // The app answered, and not with this page: it is gone, private or moved to another key.
  if (status !== undefined && !isTransient(status)) store.drop(stale);
}

async function replace(request: KeyedRequest): Promise<RenderOutcome> {
  const { store, engine } = request.middleware;
  const send = prepareRequest(request);
  // The other waiters take their places first.
  await nextTurn();
  const sequence = nextSequence();
  await send();
  const now = Date.now();
  if ((store.find(request.key, now)?.page.lifetime.refreshUntil ?? 0) > now) return 'stored';
  return engine.purgeHistory.hasAnySince(sequence) ? 'purged' : 'slow';
}

/** An answer that sets a cookie may have spent a token, which must not be sent a second time. */
function mayRepeat(request: KeyedRequest): boolean {
  const lines = linesOf(request.exchange.outgoing.getHeader('set-cookie'));
  return findNewCredential(lines, factsOf(request)) === undefined;
}

/** Code that has not run for this request yet may replace one, and a background answer would lose that. */
export function holdsCookies({ head, middleware }: KeyedRequest): boolean {
  return credentialsOf(head, middleware.settings.isIgnoredCookie).cookies.length > 0;
}

/** For a request that is still to be answered. Sessions set their cookie from a hook. */
function maySetCookieLater(request: KeyedRequest): boolean {
  const { exchange, route } = request;
  const readsCookies = route.meter.inputs.counts().some(([input]) => input === 'cookie');
  return (exchange.hasHooks || readsCookies) && holdsCookies(request);
}

/** Runs `work` outside the visitor's request, unless it is under way or too much else is. */
function inBackground(request: KeyedRequest, key: string, work: () => Promise<void>): boolean {
  const { refreshing, engine } = request.middleware;
  if (refreshing.has(key) || refreshing.size >= MAX_REFRESHES || !mayRepeat(request)) return false;
  const run = async (): Promise<void> => {
    refreshing.add(key);
    await work().catch((error: unknown) => request.route.meter.error(error, 'refresh'));
    refreshing.delete(key);
  };
  return runInScope(undefined, () => engine.startInBackground(run));
}

/**
 * Renders a page for requests that are older than its purge. Earlier middleware may have read the
 * old data for them, so only a new request can give a page that may be kept.
 */
export function renderAnew(request: KeyedRequest, settle: (outcome: RenderOutcome) => void): void {
  // Only the first outcome counts.
  const work = (): Promise<void> =>
    replace(request)
      .then(settle)
      .finally(() => settle('slow'));
  const hasStarted =
    !maySetCookieLater(request) && inBackground(request, `${nextSequence()}`, work);
  if (!hasStarted) settle('slow');
}

/** Renders the page that a HEAD has asked about. Call it once that one's headers have gone out. */
export function renderForHead(request: KeyedRequest, key: string): void {
  inBackground(request, key, async () => void (await replace(request)));
}

/** Renders a stale page again in the background, once it is known which cookies its hit sets. */
export function refresh(request: KeyedRequest, stale: Found): void {
  const start = (): unknown => inBackground(request, stale.key, () => renew(request, stale));
  request.exchange.onHead(() => {}, start);
}
