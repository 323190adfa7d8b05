// What a purge did, on its way from the POST to the page that follows. It goes in a cookie: a link
// cannot set one, the first answer takes it away, and any process behind a balancer can read it.
import type { IncomingMessage, ServerResponse } from 'node:http';
import * as v from 'valibot';
import type { Invalidation } from '../cache/invalidation';
import { shorten } from './format';
import { PURGE_FIELDS } from './purge';
import { typedPathOf } from './search';

const COOKIE = 'ssr-cache-purged';
const ATTRIBUTES = 'HttpOnly; SameSite=Strict';
const LIFETIME_SECONDS = 60;
// Together they keep the cookie under the 4 KiB that browsers take, whatever the characters.
const MAX_TARGETS = 3;
const MAX_NAME_LENGTH = 120;

const COUNT = v.pipe(v.number(), v.safeInteger());
const TARGET = v.object({
  field: v.picklist(PURGE_FIELDS),
  // One more for the ellipsis.
  name: v.pipe(v.string(), v.maxLength(MAX_NAME_LENGTH + 1)),
});
const RECEIPT = v.object({
  /** The first few. */
  targets: v.pipe(v.array(TARGET), v.maxLength(MAX_TARGETS)),
  /** How many more there were. */
  others: COUNT,
  /** How many entries left the process that took the purge. */
  removed: COUNT,
});

export type Target = v.InferOutput<typeof TARGET>;
export type Receipt = v.InferOutput<typeof RECEIPT>;

export function receiptOf(what: Invalidation, removed: number): Receipt {
  const { tags = [], paths = [], components = [] } = what;
  const all = [
    ...tags.map((name): Target => ({ field: 'tag', name })),
    ...paths.map((name): Target => ({ field: 'path', name: typedPathOf(name) })),
    ...components.map((name): Target => ({ field: 'component', name })),
  ];
  const targets = all
    .slice(0, MAX_TARGETS)
    .map(({ field, name }) => ({ field, name: shorten(name, MAX_NAME_LENGTH) }));
  return { targets, others: all.length - targets.length, removed };
}

function parse(encoded: string): Receipt | undefined {
  try {
    return v.parse(RECEIPT, JSON.parse(Buffer.from(encoded, 'base64url').toString()));
  } catch {
    return undefined;
  }
}

function setCookie(res: ServerResponse, value: string, seconds: number): void {
  res.appendHeader('Set-Cookie', `${COOKIE}=${value}; Max-Age=${seconds}; ${ATTRIBUTES}`);
}

export function sendReceipt(res: ServerResponse, receipt: Receipt): void {
  setCookie(res, Buffer.from(JSON.stringify(receipt)).toString('base64url'), LIFETIME_SECONDS);
}

/** Gives it once. */
export function takeReceipt(req: IncomingMessage, res: ServerResponse): Receipt | undefined {
  const encoded = new RegExp(`(?:^|; *)${COOKIE}=([\\w-]+)`).exec(req.headers.cookie ?? '')?.[1];
  if (encoded === undefined) return undefined;
  setCookie(res, '', 0);
  return parse(encoded);
}
