import type { IncomingHttpHeaders } from 'node:http';
import type { ResponseView } from '../adapter';
import type { Rule } from '../config/rules';
import {
  directivesOf,
  isDictionary,
  parseDirectives,
  parseHttpDate,
  parseSeconds,
  type Directives,
} from '../http/cache-control';
import { VALIDATION_GRACE_MS } from '../limits';
import type { Lifetime } from '../storage/page';

/** In milliseconds. */
interface Terms {
  age: number;
  ttl: number;
  staleWhileRevalidate: number;
  staleIfError: number;
}

/** RFC 9111 4.2.4 */
const FORBID_STALE = ['must-revalidate', 'proxy-revalidate', 'no-cache'];

/** RFC 9111 4.2.1. Nothing is guessed: a response that does not say is not stored. */
function statedTtl(
  response: ResponseView,
  directives: Directives,
  now: number,
): number | undefined {
  if (directives.has('no-cache')) return 0;
  const maxAge = directives.get('s-maxage') ?? directives.get('max-age');
  if (maxAge !== undefined) return parseSeconds(maxAge) ?? 0;
  const expires = response.header('expires');
  if (expires === undefined || isDictionary(response.header('cdn-cache-control'))) return undefined;
  const date = parseHttpDate(response.header('date')) ?? now;
  return Math.max(0, (parseHttpDate(expires) ?? 0) - date);
}

function statedTerms(response: ResponseView, rule: Rule, now: number): Terms | undefined {
  const directives = directivesOf(response);
  const ttl = statedTtl(response, directives, now);
  if (ttl === undefined) return undefined;

  // RFC 9111 4.2.3. `Date` is in whole seconds. An `Age` that cannot be read makes the page stale.
  const sinceDate = now - (parseHttpDate(response.header('date')) ?? now);
  const statedAge = parseSeconds(response.header('age') ?? '0') ?? ttl;
  const age = Math.max(statedAge, Math.floor(sinceDate / 1000) * 1000);

  const forbidsStale = FORBID_STALE.some((name) => directives.has(name));
  const window = (name: string, fallback: number): number =>
    forbidsStale ? 0 : (parseSeconds(directives.get(name)) ?? fallback);
  return {
    age,
    ttl,
    staleWhileRevalidate: window('stale-while-revalidate', rule.staleWhileRevalidate),
    staleIfError: window('stale-if-error', rule.staleIfError),
  };
}

function validatorsOf(response: ResponseView): Lifetime['validators'] {
  const etag = response.header('etag');
  const lastModified = response.header('last-modified');
  if (response.status !== 200 || !(etag || lastModified)) return null;
  // Not both: some servers let a matching date outweigh a tag that differs.
  return etag ? { 'if-none-match': etag } : { 'if-modified-since': lastModified ?? '' };
}

export function expiryOf(lifetime: Lifetime, now: number): number {
  const { freshUntil, refreshUntil, fallbackUntil, validators } = lifetime;
  const validateUntil = validators ? Math.max(freshUntil, now) + VALIDATION_GRACE_MS : 0;
  return Math.max(refreshUntil, fallbackUntil, validateUntil);
}

/**
 * `undefined` if a page could never be used. `inside` tells of what was rendered into it: the end
 * of its components' shortest lifetime, and whether a 304 from the app could vouch for all of it.
 */
export function determineLifetime(
  response: ResponseView,
  rule: Rule,
  inside: { expiresAt: number; canValidate: boolean },
  now: number,
): Lifetime | undefined {
  const { ttl } = rule;
  const terms = ttl === undefined ? statedTerms(response, rule, now) : { ...rule, ttl, age: 0 };
  if (!terms) return undefined;
  const bornAt = now - terms.age;
  const freshUntil = Math.min(bornAt + terms.ttl, inside.expiresAt);
  const lifetime = {
    bornAt,
    freshUntil,
    refreshUntil: freshUntil + terms.staleWhileRevalidate,
    fallbackUntil: freshUntil + terms.staleIfError,
    validators: ttl === undefined && inside.canValidate ? validatorsOf(response) : null,
  };
  return expiryOf(lifetime, now) > now ? lifetime : undefined;
}

export function hasMaxAge(cacheControl: unknown): boolean {
  if (cacheControl === undefined) return false;
  const directives = parseDirectives(String(cacheControl));
  return ['max-age', 's-maxage'].some((name) => (parseSeconds(directives.get(name)) ?? 0) > 0);
}

/** Whether the client would turn down even a page that has just been stored. */
export function wantsOwnRender(headers: IncomingHttpHeaders): boolean {
  const directives = parseDirectives(headers['cache-control']);
  return directives.has('no-cache') || parseSeconds(directives.get('max-age')) === 0;
}

/** Whether the client asks for a newer page (RFC 9111 5.2.1). Only a rule without `ttl` listens. */
export function wantsNewer(headers: IncomingHttpHeaders, lifetime: Lifetime, now: number): boolean {
  const value = headers['cache-control'];
  if (value === undefined) return false;
  const directives = parseDirectives(value);
  const maxAge = parseSeconds(directives.get('max-age'));
  const minFresh = parseSeconds(directives.get('min-fresh'));
  if (maxAge !== undefined && now - lifetime.bornAt >= maxAge) return true;
  if (minFresh !== undefined && lifetime.freshUntil - now < minFresh) return true;
  return directives.has('no-cache');
}
