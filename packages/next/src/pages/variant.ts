import type { IncomingHttpHeaders } from 'node:http';
import type { Condition, Site } from '../build/site';
import { cookiesNamed } from '../cookies';
import { acceptLanguage, bots } from '../internals';

/** They choose between HTML, RSC payloads and prefetches. Next removes some from the request. */
const ROUTER_HEADERS = [
  'rsc',
  'next-router-state-tree',
  'next-router-prefetch',
  'next-router-segment-prefetch',
  'next-url',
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

/** Next redirects `/` by these two, and says nothing of it in Vary. */
function localeChoice(headers: IncomingHttpHeaders, { locales }: Site): string {
  let preferred = '';
  try {
    preferred = acceptLanguage(headers['accept-language'], [...locales]);
  } catch {
    // Next, too, ignores a header that it cannot parse.
  }
  return `${preferred};${cookiesNamed('NEXT_LOCALE', headers)}`;
}

function valueOf({ type, key = '' }: Condition, headers: IncomingHttpHeaders): unknown {
  return type === 'cookie' ? cookiesNamed(key, headers) : headers[key.toLowerCase()];
}

interface Request {
  headers: IncomingHttpHeaders;
  pagePath: string;
  /** What the routes of next.config.js that match this request look at. */
  conditions: readonly Condition[];
}

/** All that changes Next's answer to one URL, whether or not Vary names it. */
export function variantOf({ headers, pagePath, conditions }: Request, site: Site): string {
  return JSON.stringify([
    botClass(headers['user-agent'], site),
    site.detectsLocale &&
      (pagePath === '/' || pagePath === '/index') &&
      localeChoice(headers, site),
    destinationOf(headers),
    ...ROUTER_HEADERS.map((name) => headers[name] ?? 0),
    ...conditions.map((condition) => valueOf(condition, headers)),
  ]);
}
