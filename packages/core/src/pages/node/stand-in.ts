// A stale page can stand in for the app's answer: when that is an error, or a 304 that confirms it.
import { linesOf, type Fields, type ResponseHead } from '../http/fields';
import { contentOf } from '../policy/content';
import type { Content, Page } from '../storage/page';
import { replyWith, type Recipient } from './reply';
import { readFields, resetFields, setStatusMessage } from './response';

/** They describe the stored bytes, which a 304 does not change (RFC 9111 3.2). */
const NOT_UPDATED = /^(content-(length|encoding|range|md5|digest)|etag)$/i;

/** Swaps the status and headers that the app has set for a page's, and gives the body to send. */
export function standIn(
  request: Recipient,
  baseline: Fields,
  answer: { content: Content; ageMs: number | undefined; cacheStatus: string },
): Buffer {
  const { res } = request;
  resetFields(res, baseline);
  setStatusMessage(res, '');
  // Removing the app's `Date` has turned Node's own off.
  res.sendDate = true;
  const reply = replyWith(request, answer.content, answer.ageMs, answer.cacheStatus);
  for (const [name, value] of Object.entries(reply.headers)) res.setHeader(name, value);
  res.statusCode = reply.status;
  return reply.body;
}

/** The head that the app would have sent in full: the page's own, updated by the 304 on `res`. */
export function confirmedHead({ res }: Recipient, baseline: Fields, { head }: Page): ResponseHead {
  const fields: Fields = new Map(baseline);
  const set = (name: string, lines: string[]): unknown =>
    fields.set(name.toLowerCase(), { name, lines });
  const earlier = (name: string): string[] => baseline.get(name.toLowerCase())?.lines ?? [];

  for (const name of head.removed) fields.delete(name);
  for (const [name, value] of Object.entries(head.headers)) set(name, linesOf(value));
  for (const [name, lines] of head.appended) set(name, [...earlier(name), ...lines]);
  if (head.vary) set('Vary', [head.vary]);
  set('ETag', [head.etag]);
  // The page's age starts again, from the 304.
  fields.delete('date');

  for (const { name, lines } of readFields(res).values()) {
    if (!NOT_UPDATED.test(name) && lines.join() !== earlier(name).join()) set(name, lines);
  }
  const restated = Object.keys(head.headers).map((name) => name.toLowerCase());
  return {
    status: head.status,
    statusMessage: head.statusMessage,
    fields,
    restated,
    isUtf8: head.isUtf8,
  };
}

export function confirmedContent(head: ResponseHead, baseline: Fields, page: Page): Content {
  return { ...contentOf(head, page.body, { baseline, nonces: [] }), encoded: page.encoded };
}
