import { setImmediate as nextTurn } from 'node:timers/promises';
import { beginRequest } from '../../request/arrival';
import { runInScope } from '../../request/scope';
import { nextSequence } from '../../util/sequence';
import { credentialsOf } from '../http/credentials';
import { linesOf } from '../http/fields';
import { withoutParameters } from '../http/target';
import { MAX_REFRESHES, REFRESH_TIMEOUT_MS } from '../limits';
import { onHead } from '../node/tap';
import { announceConnection, createBackgroundRequest, serverOf } from '../node/background-request';
import { loadShared } from '../storage/load-shared';
import type { Found } from '../storage/page';
import type { RenderOutcome } from '../storage/page-store';
import { factsOf, refreshes, type KeyedRequest } from './request';
import { findNewCredential, isTransient } from '../policy/cacheability';

/**
 * Readies the visitor's request to be sent through the whole app again, authentication included.
 * The function that it returns sends it, and gives the status of the answer if there was one.
 */
function prepareRequest(request: KeyedRequest): () => Promise<number | undefined> {
  const { req: model, middleware, arrival } = request;
  const server = serverOf(model);
  // From the server, it also meets whatever rewrote its URL.
  const { isIgnoredParameter } = middleware.settings;
  const url = server ? withoutParameters(arrival.url, isIgnoredParameter) : request.url;
  const { req, res } = createBackgroundRequest(model, url, arrival);
  refreshes.add(req);
  return async () => {
    const { socket } = req;
    const closed = new Promise((resolve) => socket.once('close', resolve));
    const timer = setTimeout(() => socket.destroy(), REFRESH_TIMEOUT_MS).unref();
    try {
      if (server) announceConnection(server, socket);
      beginRequest(req);
      const sent = server ? server.emit('request', req, res) : middleware.dispatch(req, res, model);
      await Promise.race([closed, Promise.resolve(sent).then(() => closed)]);
      return res.writableEnded ? res.statusCode : undefined;
    } finally {
      clearTimeout(timer);
      socket.destroy();
    }
  };
}

async function renew(request: KeyedRequest, stale: Found): Promise<void> {
  const { store } = request.middleware;
  const send = prepareRequest(request);
  // The visitor's answer goes out first. Another process may have done the work already.
  await nextTurn();
  if (store.entries.canLoad()) await loadShared(store, request.key);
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
  const lines = linesOf(request.res.getHeader('set-cookie'));
  return findNewCredential(lines, factsOf(request)) === undefined;
}

/** Code that has not run for this request yet may replace one, and a background answer would lose that. */
export function holdsCookies({ head, middleware }: KeyedRequest): boolean {
  return credentialsOf(head, middleware.settings.isIgnoredCookie).cookies.length > 0;
}

/** For a request that is still to be answered. Sessions set their cookie from a hook. */
function maySetCookieLater(request: KeyedRequest): boolean {
  const { res, route } = request;
  const hasHook = Object.hasOwn(res, 'writeHead') || Object.hasOwn(res, 'end');
  const readsCookies = route.meter.inputs.counts().some(([input]) => input === 'cookie');
  return (hasHook || readsCookies) && holdsCookies(request);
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
  onHead(request.res, () => {}, start);
}
