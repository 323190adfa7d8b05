// Pages and their indexes on their way through the shared tier. docs/formats.md describes the format,
// and test/pages/fixtures holds entries that every release must read.
import * as v from 'valibot';
import type { Codec } from '../../cache/namespace';
import { createPage, makePageStale, withEvidence, type Page } from './page';
import { createIndex, type VariantIndex } from './variant-index';

const MAX_CLOCK_SKEW_MS = 10_000;

const time = v.pipe(v.number(), v.finite());
const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const matching = (pattern: RegExp): v.GenericSchema<string> => v.pipe(v.string(), v.regex(pattern));

// Node throws on a header that HTTP does not allow, and a stored cookie is never replayed.
const headerName = matching(/^(?!set-cookie$)[\w!#$%&'*+.^`|~-]+$/i);
const headerText = matching(/^[\t -~\x80-\xff]*$/);
const textWithNonces = matching(/^(?:[\t -~\x80-\xff]|\0\d+\0)*$/);

const swap = v.union([
  v.object({ from: v.picklist(['response', 'request']), header: headerName }),
  v.object({ from: v.literal('random'), length: v.pipe(count, v.maxValue(1024)) }),
]);

const pageData = v.object({
  kind: v.picklist(['page/1', 'page/2', 'page/3']),
  path: v.string(),
  renderMs: time,
  head: v.object({
    status: v.pipe(count, v.minValue(200), v.maxValue(999)),
    statusMessage: headerText,
    headers: v.record(headerName, v.union([textWithNonces, v.array(textWithNonces)])),
    appended: v.array(v.tuple([headerName, v.array(textWithNonces)])),
    removed: v.array(headerName),
    vary: headerText,
    etag: headerText,
    encodedEtag: headerText,
    lastModified: headerText,
    compressible: v.boolean(),
    statesLength: v.boolean(),
    isUtf8: v.optional(v.boolean()),
    hasNonce: v.boolean(),
    gaps: v.array(v.tuple([count, count])),
    compressibleWithGaps: v.optional(v.boolean()),
    swaps: v.optional(v.array(swap)),
    fingerprint: v.string(),
  }),
  evidence: v.optional(
    v.object({
      pins: v.record(v.string(), v.string()),
      hasReadCookies: v.boolean(),
      leastSets: v.array(v.array(v.string())),
      credentialSets: v.optional(v.array(v.string())),
    }),
  ),
  lifetime: v.object({
    bornAt: time,
    freshUntil: time,
    refreshUntil: time,
    fallbackUntil: time,
    validators: v.nullable(v.record(matching(/^if-[a-z-]+$/), headerText)),
  }),
});

const indexData = v.object({
  kind: v.literal('directory/1'),
  vary: v.array(v.string()),
  disputedUntil: time,
  variants: v.array(
    v.object({
      selector: v.string(),
      audience: v.string(),
      marks: v.nullable(v.array(v.string())),
      credentialSet: v.optional(v.string()),
      fingerprint: v.string(),
      expiresAt: time,
    }),
  ),
});

/** A release that knows nothing of swaps, or of evidence, must take a page with them for a miss. */
function kindOf({ head, evidence }: Pick<Page, 'head'> & Partial<Pick<Page, 'evidence'>>): string {
  if (evidence) return 'page/3';
  return head.swaps ? 'page/2' : 'page/1';
}

export const pageCodec: Codec<Page | VariantIndex> = {
  encode(entry) {
    if ('list' in entry) {
      const variants = entry.list.variants.map(({ key, ...stored }) => stored);
      return { data: { kind: 'directory/1', ...entry.list, variants } };
    }
    const { path, renderMs, head, lifetime, evidence, body } = entry;
    return { data: { kind: kindOf(entry), path, renderMs, head, lifetime, evidence }, body };
  },
  makeStale(entry, now) {
    if (!('list' in entry)) return makePageStale(entry, now);
    // Its names lead to the stale pages. As after any purge, the evidence starts afresh.
    entry.list = { vary: entry.list.vary, variants: [], disputedUntil: 0 };
    return true;
  },
  decode({ data, body = Buffer.alloc(0), ...meta }) {
    if (v.is(pageData, data)) {
      if (data.kind !== kindOf(data)) return undefined;
      // A clock that was set back since then would keep it for that much longer.
      if (data.lifetime.bornAt > Date.now() + MAX_CLOCK_SKEW_MS) return undefined;
      const page = createPage(meta, { head: data.head, body, encoded: {} }, data);
      return withEvidence(page, data.evidence);
    }
    if (!v.is(indexData, data)) return undefined;
    const { vary, variants, disputedUntil } = data;
    return createIndex({ vary, variants, disputedUntil }, [meta]);
  },
};
