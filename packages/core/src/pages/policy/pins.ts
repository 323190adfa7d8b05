// Some ignored values may have changed a page although no read of them was seen: the app can take
// a parameter from the URL's text, or a cookie from the header's. So the page is pinned to them.
import { COOKIE, PEER_ADDRESS } from '../../telemetry/input-names';
import type { PageSettings } from '../config/settings';
import type { RequestReads } from '../http/reads';
import type { RequestHead } from '../http/target';
import { cookieName, cookiePairsOf } from '../http/credentials';
import type { Suspects } from '../storage/evidence';
import type { Content } from '../storage/page';

/** Escaping changes a value at these, and a list's members lie between them. */
const SEPARATORS = /[,;&<>"'?]|::ffff:|^for=/i;
const SHORTEST_PIECE = 3;
const WORD_CHARACTER = /\w/;
/** What serializers and templates write for a slash. */
const SLASHES = ['/', '\\/', '\\u002F', '\\u002f', '&#x2F;', '&#47;'];
/** The ordinary headers that tell one visitor from another. */
const PERSONAL_HEADER = /^(user-agent|from|cloudfront-viewer-.+)$/;

function holdsWord(text: Buffer, word: string): boolean {
  const isEdge = (at: number): boolean => !WORD_CHARACTER.test(String.fromCharCode(text[at] ?? 0));
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
    if (isEdge(at - 1) && isEdge(at + Buffer.byteLength(word))) return true;
  }
  return false;
}

/** Whether a page's body or headers repeat a value, or a part of it. */
export function shows({ head, body }: Content, value: string): boolean {
  const pieces = value.split(SEPARATORS).map((piece) => piece.trim());
  const telling = pieces.filter((piece) => piece.length >= SHORTEST_PIECE);
  if (telling.length === 0) return false;
  const spellings = telling.flatMap((piece) =>
    SLASHES.map((slash) => piece.replaceAll('/', slash)),
  );
  const words = new Set([...spellings, encodeURIComponent(value)]);
  const headers = Buffer.from(JSON.stringify([head.headers, head.appended]));
  return [...words].some((word) => holdsWord(headers, word) || holdsWord(body, word));
}

/** The path that a visitor came from on another site. This site's own paths are in all its links. */
function foreignPathOf({ referer = '', host }: RequestHead['headers']): string {
  const url = URL.canParse(referer) ? new URL(referer) : undefined;
  return url && url.host !== host ? url.pathname : '';
}

/** The values that middleware before the cache may have read, and that are no inputs for that. */
function valuesLeftToLoggers(
  { before, claimed }: RequestReads,
  { headers, details }: RequestHead,
  settings: PageSettings,
): [input: string, value: string][] {
  const wereCopied = before.timesListed('') + claimed.timesListed('') > 0;
  const wasRead = (name: string): boolean => wereCopied || before.names().has(name);
  const isLeft = (name: string): boolean =>
    PERSONAL_HEADER.test(name) || settings.isIgnoredHeader(name);
  const names = Object.keys(headers).filter((name) => wasRead(name) && isLeft(name));
  const pairs = wasRead('cookie') ? cookiePairsOf(headers.cookie) : [];
  const cookies = pairs.filter((pair) => settings.isIgnoredCookie(cookieName(pair)));
  return [
    [PEER_ADDRESS, details.field(PEER_ADDRESS)],
    ...names.map((name): [string, string] => [name, String(headers[name])]),
    ['referer', names.includes('referer') ? foreignPathOf(headers) : ''],
    ...cookies.map((pair): [string, string] => [
      COOKIE + cookieName(pair),
      pair.slice(pair.indexOf('=') + 1),
    ]),
  ];
}

export const NO_SUSPECTS: Suspects = { hasReadCookies: false, shown: [] };

export function determineSuspects(
  reads: RequestReads,
  content: Content,
  request: { head: RequestHead; settings: PageSettings },
): Suspects {
  const values = valuesLeftToLoggers(reads, request.head, request.settings);
  const shown = values.filter(([, value]) => shows(content, value)).map(([input]) => input);
  return { hasReadCookies: reads.behind.names().has('cookie'), shown };
}
