import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { RequestHead } from '#core/adapter';
import type { Site } from '../build/site';
import { bots } from '../internals';

/** They choose between HTML, RSC payloads and prefetches, as `Next-Url` may. Next removes some from the request. */
const ROUTER_HEADERS = [
  'rsc',
  'next-router-state-tree',
  'next-router-prefetch',
  'next-router-segment-prefetch',
  'x-nextjs-data',
];

const MAX_USER_AGENT_LENGTH = 1024;
const PAGE_DESTINATIONS = new Set(['document', 'empty', 'iframe', 'frame']);

/** Next tells an image or a script that a page is missing in plain text, and not with the 404 page. */
function destinationOf(headers: IncomingHttpHeaders): string {
  const destination = String(headers['sec-fetch-dest'] ?? '');
  return PAGE_DESTINATIONS.has(destination) ? '' : destination;
}

/** Bots wait for the whole page, and some get their metadata in `head`. */
function botClass(userAgent: string | undefined, { htmlLimitedBots }: Site): string {
  if (!userAgent) return '';
  // Next 15.0 and 15.1 know one kind of bot only.
  const kind = bots.getBotType ? bots.getBotType(userAgent) : bots.isBot(userAgent) && 'bot';
  // Newer versions take one that is too long for no bot's, whatever it says.
  const lengths = [userAgent.length, Buffer.byteLength(userAgent)];
  const excess = '!'.repeat(lengths.filter((length) => length > MAX_USER_AGENT_LENGTH).length);
  return `${kind || ''}${htmlLimitedBots?.test(userAgent) ? '+' : ''}${excess}`;
}

/** What changes Next's answer to one route, whether or not Vary names it. */
export function variantOf({ headers }: { headers: IncomingHttpHeaders }, site: Site): string {
  const values = ROUTER_HEADERS.map((name) => headers[name] ?? 0);
  return JSON.stringify([botClass(headers['user-agent'], site), destinationOf(headers), ...values]);
}

/** Next's router puts a hash of these in the URL of each of its requests, for CDNs that ignore `Vary`. */
export const HASH_PARAMETER = '_rsc';
const HASHED_HEADERS = [
  'next-router-prefetch',
  'next-router-segment-prefetch',
  'next-router-state-tree',
  'next-url',
];
const HASH_BYTES = 12;
/** Next leaves any other value out of its hash. */
const PREFETCH_KIND = /^[0-3]$/;

/** Next redirects a request with a wrong hash. That of an older Next counts as wrong, and so stays in the key. */
export function hasRightHash({ headers, url }: RequestHead): boolean {
  if (headers.rsc !== '1') return false;
  const [given, ...others] = new URLSearchParams(url.slice(url.indexOf('?'))).getAll(
    HASH_PARAMETER,
  );
  const values = HASHED_HEADERS.map((name) => String(headers[name] ?? 0));
  const isHashed = PREFETCH_KIND.test(`${values[0]}`) && values.some((value) => value !== '0');
  if (!isHashed || others.length > 0) return false;
  const hash = createHash('sha256').update(values.join()).digest();
  return hash.toString('base64url', 0, HASH_BYTES) === given;
}
