// A 304 from the app confirms a stale page, and brings its headers up to date.
import { linesOf, type Fields, type ResponseHead } from '../http/fields';
import type { Page } from '../storage/page';

/** They describe the stored bytes, which a 304 does not change (RFC 9111 3.2). */
const NOT_UPDATED = /^(content-(length|encoding|range|md5|digest)|etag)$/i;

/** The head that the app would have sent in full: the page's own, updated by those of the 304. */
export function confirmedHead({ head }: Page, baseline: Fields, updates: Fields): ResponseHead {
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

  for (const { name, lines } of updates.values()) {
    if (!NOT_UPDATED.test(name) && lines.join() !== earlier(name).join()) set(name, lines);
  }
  const restated = Object.keys(head.headers).map((name) => name.toLowerCase());
  return {
    status: head.status,
    statusMessage: head.statusMessage,
    fields,
    restated,
    mayBeRestated: head.assumed?.map(([name]) => name),
    form: head.form,
    isUtf8: head.isUtf8,
  };
}
