// Pages and their indexes on their way through the shared tier. docs/contributing/formats.md describes
// the format, and test/pages/fixtures holds entries that every release must read.
import * as v from 'valibot';
import type { Encoded, EntryMeta } from '../../cache/entry';
import type { Codec } from '../../cache/namespace';
import { pack, unpack } from '../http/encodings';
import { createPage, makePageStale, withEvidence, type Page, type PageEntry } from './page';
import { createNote, noteSchema, sharingSchema } from './sharing';
import { createIndex } from './variant-index';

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
  v.object({ from: v.literal('personal'), field: count }),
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
  v.object({
    ...pageFields,
    kind: v.literal('page/4'),
    head,
    isPacked: v.boolean(),
    sharing: v.optional(sharingSchema),
    sealedBody: v.optional(v.string()),
  }),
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

const noteData = v.object({ kind: v.literal('note/1'), note: noteSchema });

function encodePage(page: Page): Encoded {
  const { path, renderMs, head, lifetime, evidence, sharing } = page;
  const isPacked = head.isCompressible;
  const body = isPacked ? pack(page.body) : page.body;
  const data = { kind: 'page/4', path, renderMs, head, lifetime, evidence, sharing, isPacked };
  // Only `data` is encrypted, and the body of a shared page holds the values that are pinned.
  return sharing ? { data: { ...data, sealedBody: body.toString('base64') } } : { data, body };
}

function decodePage(
  meta: EntryMeta,
  stored: v.InferOutput<typeof pageData>,
  given: Buffer,
): Page | undefined {
  // A clock that was set back since then would keep it for that much longer.
  if (stored.lifetime.bornAt > Date.now() + MAX_CLOCK_SKEW_MS) return undefined;
  const { isPacked = false, sealedBody = undefined } = stored.kind === 'page/4' ? stored : {};
  const bytes = sealedBody === undefined ? given : Buffer.from(sealedBody, 'base64');
  const body = isPacked ? unpack(bytes) : bytes;
  const page = body && createPage(meta, { head: stored.head, body, encoded: {} }, stored);
  return page && withEvidence(page, stored.evidence);
}

export const pageCodec: Codec<PageEntry> = {
  encode(entry) {
    if ('note' in entry) return { data: { kind: 'note/1', note: entry.note } };
    if (!('list' in entry)) return encodePage(entry);
    const variants = entry.list.variants.map(({ key, ...stored }) => stored);
    return { data: { kind: 'directory/1', ...entry.list, variants } };
  },
  makeStale(entry, now) {
    if ('note' in entry) return false;
    if (!('list' in entry)) return entry.sharing?.state !== 'closed' && makePageStale(entry, now);
    // Its names lead to the stale pages. As after any purge, the evidence starts afresh.
    entry.list = { vary: entry.list.vary, variants: [], disputedUntil: 0 };
    return true;
  },
  decode({ data, body = Buffer.alloc(0), ...meta }) {
    if (v.is(noteData, data)) return createNote(meta, data.note);
    if (v.is(indexData, data)) {
      const { vary, variants, disputedUntil } = data;
      return createIndex({ vary, variants, disputedUntil }, [meta]);
    }
    const { success, output } = v.safeParse(pageData, data);
    return success ? decodePage(meta, output, body) : undefined;
  },
};
