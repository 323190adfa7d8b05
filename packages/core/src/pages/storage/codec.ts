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
const textWithGaps = matching(/^(?:[\t -~\x80-\xff]|\0\d+\0)*$/);

const gapSource = v.union([
  v.object({ from: v.picklist(['response', 'request']), header: headerName }),
  v.object({ from: v.literal('random'), length: v.pipe(count, v.maxValue(1024)) }),
]);

const headFields = {
  status: v.pipe(count, v.minValue(200), v.maxValue(999)),
  statusMessage: headerText,
  headers: v.record(headerName, v.union([textWithGaps, v.array(textWithGaps)])),
  appended: v.array(v.tuple([headerName, v.array(textWithGaps)])),
  removed: v.array(headerName),
  vary: headerText,
  etag: headerText,
  encodedEtag: headerText,
  lastModified: headerText,
  statesLength: v.boolean(),
  isUtf8: v.optional(v.boolean()),
  gaps: v.array(v.tuple([count, count])),
  fingerprint: v.string(),
};

const head = v.object({
  ...headFields,
  isCompressible: v.boolean(),
  hasGaps: v.boolean(),
  sources: v.array(gapSource),
});

/** That of the kinds `page/1` to `page/3`. */
const earlierHead = v.pipe(
  v.object({
    ...headFields,
    compressible: v.boolean(),
    compressibleWithGaps: v.optional(v.boolean(), false),
    hasNonce: v.boolean(),
    swaps: v.optional(v.array(gapSource), []),
  }),
  v.transform(({ compressible, compressibleWithGaps, hasNonce, swaps, ...rest }) => ({
    ...rest,
    isCompressible: compressible || compressibleWithGaps,
    hasGaps: hasNonce,
    sources: swaps,
  })),
);

const pageFields = {
  path: v.string(),
  renderMs: time,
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
};

const pageData = v.variant('kind', [
  v.object({ ...pageFields, kind: v.literal('page/4'), head }),
  v.object({ ...pageFields, kind: v.picklist(['page/1', 'page/2', 'page/3']), head: earlierHead }),
]);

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

export const pageCodec: Codec<Page | VariantIndex> = {
  encode(entry) {
    if ('list' in entry) {
      const variants = entry.list.variants.map(({ key, ...stored }) => stored);
      return { data: { kind: 'directory/1', ...entry.list, variants } };
    }
    const { path, renderMs, head, lifetime, evidence, body } = entry;
    return { data: { kind: 'page/4', path, renderMs, head, lifetime, evidence }, body };
  },
  makeStale(entry, now) {
    if (!('list' in entry)) return makePageStale(entry, now);
    // Its names lead to the stale pages. As after any purge, the evidence starts afresh.
    entry.list = { vary: entry.list.vary, variants: [], disputedUntil: 0 };
    return true;
  },
  decode({ data, body = Buffer.alloc(0), ...meta }) {
    const { success, output: stored } = v.safeParse(pageData, data);
    if (success) {
      // A clock that was set back since then would keep it for that much longer.
      if (stored.lifetime.bornAt > Date.now() + MAX_CLOCK_SKEW_MS) return undefined;
      const page = createPage(meta, { head: stored.head, body, encoded: {} }, stored);
      return withEvidence(page, stored.evidence);
    }
    if (!v.is(indexData, data)) return undefined;
    const { vary, variants, disputedUntil } = data;
    return createIndex({ vary, variants, disputedUntil }, [meta]);
  },
};
