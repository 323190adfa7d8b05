// A visitor who has just saved something may be redirected to another process, which has not heard of
// the purge. Only a cookie gets there in time.
import { setTimeout as sleep } from 'node:timers/promises';
import { randomId } from '../../cache/shared/layout';
import type { Reason } from '../../telemetry/reasons';
import { detach } from '../../util/strings';
import { wait, type Steps } from '../../util/steps';
import type { PageAdapter } from '../adapter';
import { linesOf, valueOf } from '../http/fields';
import { pathOf, SAFE_METHODS } from '../http/target';
import { readMark, timeAt, writeMark, type WriteMark } from '../http/write-mark';
import { OWN_WRITE_MS } from '../limits';
import type { CacheRequest } from './request';

/** The clock of the process that took the write may be ahead by this much. */
const CLOCK_SKEW_MS = 2000;
/** Under a rule without `ttl` the app decides, and a store keeps nothing for longer. */
const UNKNOWN_LIFETIME_MS = 24 * 3600 * 1000;

const MAX_NAME_LENGTH = 100;

/** Any base will do, since only the path counts. */
const BASE = 'http://localhost';
/** Parsing would not change its path, and costs a tenth of a hit. */
const PLAIN_URL = /^(\/[\w-]+)*\/?(?<=.)(\?|$)/;

function pagePathOf(adapter: PageAdapter, url: string, from = '/'): string {
  const resolve = (): string =>
    URL.canParse(url, BASE + from) ? new URL(url, BASE + from).pathname : '';
  const path = PLAIN_URL.test(url) ? pathOf(url) : resolve();
  return adapter.pathOf?.(path) ?? path;
}

/** The paths that a write was sent to, came from and leads to. */
function pathsOf({ middleware, exchange }: CacheRequest): string[] {
  const { url, headers, outgoing } = exchange;
  const { adapter, rules } = middleware.settings;
  // Elsewhere a write voids all of its visitor's pages.
  if (!adapter.showsCredentials && !rules.some((rule) => rule.personal)) return [];
  const targets = [outgoing.getHeader('location'), adapter.redirectOf?.(outgoing)].flatMap(linesOf);
  const urls = [url, ...linesOf(headers.referer), ...targets];
  return urls.map((each) => pagePathOf(adapter, each, url));
}

function markOf({ middleware, exchange }: CacheRequest): WriteMark | undefined {
  return middleware.unsentMarks?.find(exchange) ?? readMark(exchange.headers.cookie);
}

function cookieFor(request: CacheRequest, time: number): string {
  const mark = writeMark(time, pathsOf(request), markOf(request));
  const id = request.middleware.settings.adapter.purgesBeforeAnswering ? `~${randomId()}` : '';
  const lifetimes = request.middleware.settings.rules.map(
    (rule) =>
      (rule.ttl ?? UNKNOWN_LIFETIME_MS) + Math.max(rule.staleWhileRevalidate, rule.staleIfError),
  );
  const seconds = Math.ceil(Math.max(OWN_WRITE_MS, ...lifetimes) / 1000);
  return `${mark}${id}; Max-Age=${seconds}; Path=/; HttpOnly; SameSite=Lax`;
}

/** Asked when the answer's headers are ready. A beacon is no write. */
function isWrite({ middleware, exchange, state, sessionChange }: CacheRequest): boolean {
  const { method, outgoing } = exchange;
  const { ownWrites, adapter } = middleware.settings;
  if (outgoing.statusCode >= 400) return false;
  if (typeof ownWrites === 'function') {
    try {
      return Boolean(ownWrites(exchange.subject));
    } catch (error) {
      middleware.engine.reporter.error(error, 'ownWrites');
      return !SAFE_METHODS.has(method);
    }
  }
  if (state.purges?.count || sessionChange?.() === 'changed') return true;
  if (SAFE_METHODS.has(method)) return false;
  if (outgoing.statusCode >= 300) return true;
  const request = { path: pathOf(exchange.url), headers: exchange.headers };
  return adapter.isAction?.(request, String(outgoing.getHeader('content-type'))) ?? false;
}

function markIfWrite(request: CacheRequest): void {
  const { middleware, exchange, state, dependencies } = request;
  const { method, outgoing } = exchange;
  const { engine } = middleware;
  const purges = (state.purges = { count: 0, pending: new Set<Promise<void>>() });
  const untilStored = (): Promise<unknown> | undefined => {
    if (purges.pending.size === 0) return undefined;
    return Promise.race([Promise.all(purges.pending), sleep(engine.settings.storeTimeoutMs)]);
  };
  const { unsentMarks } = middleware;
  let cookie: string | undefined;
  const mark = (): void => {
    const mayPurge = purges.count > 0 || !SAFE_METHODS.has(method);
    if (engine.settings.store && mayPurge) exchange.hold(untilStored);
    if (!isWrite(request)) return;
    // A hit would skip the write.
    dependencies.refuse({ code: 'write' });
    const time = Date.now();
    middleware.writes.set(
      time,
      detach(`${method} ${pathOf(exchange.url)}`.slice(0, MAX_NAME_LENGTH)),
    );
    cookie = cookieFor(request, time);
    if (unsentMarks) return;
    outgoing.setHeader(
      'Set-Cookie',
      valueOf([...linesOf(outgoing.getHeader('set-cookie')), cookie]),
    );
  };
  exchange.onHead(mark, unsentMarks && (() => cookie && unsentMarks.keep(exchange, cookie)));
}

/** Call it before the app runs. It notes whether that writes, and marks the answer if so. */
export function watchForWrite(request: CacheRequest): void {
  const { middleware, exchange, route, state, purpose } = request;
  // Where there are `purges`, a middleware further out is seeing to it.
  const marks = middleware.settings.ownWrites && middleware.engine.enabled && !state.purges;
  if (marks || route)
    request.sessionChange = exchange.watchSession(state.capturedFor !== undefined);
  if (marks && purpose !== 'refresh') markIfWrite(request);
}

export function isRecent(wroteAt: number): boolean {
  return wroteAt > 0 && Date.now() - wroteAt < OWN_WRITE_MS;
}

/** It names the request that counted as the write, if this process took that. */
export function ownWrite({ middleware, wroteAt }: CacheRequest): Reason {
  return { code: 'own-write', detail: middleware.writes.get(wroteAt) };
}

/** Notes when the visitor last wrote. Gives whether this process may not have heard of that write's purges. */
export function noteOwnWrites(request: CacheRequest): boolean {
  const { middleware, exchange, state, route } = request;
  const { engine, settings, heardWrites } = middleware;
  if (!settings.ownWrites || !engine.enabled) return false;
  const mark = markOf(request);
  if (mark && mark.time <= Date.now() + CLOCK_SKEW_MS) {
    request.wroteAt = mark.time;
    request.writeId = mark.id;
    if (route && mark.places.length > 0) {
      request.wroteHereAt = timeAt(mark, pagePathOf(settings.adapter, exchange.url));
    }
  }
  if (request.traits?.followsWrite) {
    request.wroteAt = request.wroteHereAt = Date.now();
    request.writeId = undefined;
  }
  if (request.wroteAt > 0) request.scope.wantsFresh = state.hasWritten = true;
  if (!isRecent(request.wroteAt) || !engine.settings.store) return false;
  return request.writeId === undefined || !heardWrites.has(request.writeId);
}

/** Brings this process up to date, before anything is read for a visitor who has just written. */
export function* catchUp(request: CacheRequest): Steps<void> {
  const { middleware, state, writeId } = request;
  request.hasWaited = true;
  const isUpToDate = yield* wait(middleware.engine.catchUpWithin(state.budget));
  if (isUpToDate && writeId) middleware.heardWrites.set(detach(writeId), true);
}
