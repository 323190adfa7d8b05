import type { OutgoingHttpHeader } from 'node:http';
import { linesOf, type OutgoingHead } from './fields';

// RFC 9211
export const HIT = 'ssr-cache; hit';
const MISS = 'ssr-cache; fwd=uri-miss';
export const CONFIRMED = 'ssr-cache; fwd=stale; fwd-status=304';

export function missStatus(code: string | undefined): string {
  return code === undefined ? MISS : `${MISS}; detail=${code}`;
}

export function bypassStatus(code: string): string {
  return `ssr-cache; fwd=bypass; detail=${code}`;
}

/** `status` after those of any caches nearer to the app. */
export function withEarlierStatuses(
  earlier: OutgoingHttpHeader | undefined,
  status: string,
): string {
  return earlier === undefined ? status : [...linesOf(earlier), status].join(', ');
}

export function setCacheStatus(outgoing: OutgoingHead, status: string): void {
  const earlier = outgoing.getHeader('cache-status');
  outgoing.setHeader('Cache-Status', withEarlierStatuses(earlier, status));
}
