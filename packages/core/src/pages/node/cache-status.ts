import type { ServerResponse } from 'node:http';
import { linesOf } from '../http/fields';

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
export function withEarlierStatuses(res: ServerResponse, status: string): string {
  const earlier = res.getHeader('cache-status');
  return earlier === undefined ? status : [...linesOf(earlier), status].join(', ');
}

export function setCacheStatus(res: ServerResponse, status: string): void {
  res.setHeader('Cache-Status', withEarlierStatuses(res, status));
}
