import type { Entry, EntryMeta } from '../../cache/entry';
import { detach } from '../../util/strings';
import { MAX_VARIANTS } from '../limits';

/** The audience of a page that any credentials may be served. */
export const EVERYONE = '*';

/** What is remembered of one stored variant. It holds digests, and no header or cookie. */
export interface Variant {
  /** Stands for the values of the headers that `Vary` names. */
  selector: string;
  /** Stands for the credentials that the page was rendered for, or is `EVERYONE`. */
  audience: string;
  /** One digest for each of their values. `null` if there were too many to keep. */
  marks: string[] | null;
  /** Stands for their names. Absent if the render says nothing for others with those names. */
  credentialSet?: string;
  fingerprint: string;
  expiresAt: number;
  /** Where its page is, if this process stored it. The store never gets this. */
  key?: string;
}

/** It is JSON, and is stored as such. */
export interface VariantList {
  /** Every request header that the `Vary` of a variant has named, and every input, sorted. */
  vary: string[];
  variants: Variant[];
  /** Until then, the key is known to cover visitors who get different pages. */
  disputedUntil: number;
}

/** Lists the pages of one URL and key. Only pages that differ by `Vary` or credentials need one. */
export interface VariantIndex extends Entry {
  list: VariantList;
}

const INDEX_OVERHEAD_BYTES = 320;
const VARIANT_BYTES = 280;
const STRING_BYTES = 48;

export function isSameVariant(a: Variant, b: Variant): boolean {
  return a.selector === b.selector && a.audience === b.audience;
}

export function liveVariants(list: VariantList | undefined, now: number): Variant[] {
  return list?.variants.filter((variant) => variant.expiresAt > now) ?? [];
}

export function mergeNames(a: readonly string[] = [], b: readonly string[] = []): string[] {
  return [...new Set([...a, ...b])].sort();
}

/**
 * `sources` are the page and the indexes that the list was made from. The index takes
 * only the tags that they all have, so that it goes when a purge takes all its pages, and no sooner.
 */
export function createIndex(list: VariantList, sources: [EntryMeta, ...EntryMeta[]]): VariantIndex {
  const [first, ...others] = sources;
  const otherTags = others.map((other) => new Set(other.tags));
  let bytes = INDEX_OVERHEAD_BYTES + list.vary.length * STRING_BYTES;
  for (const { marks, key = '', credentialSet = '' } of list.variants) {
    bytes += VARIANT_BYTES + (marks?.length ?? 0) * STRING_BYTES;
    bytes += key.length + credentialSet.length;
  }
  return {
    layer: 'page',
    name: first.name,
    sequence: Math.max(...sources.map((source) => source.sequence)),
    expiresAt: Math.max(list.disputedUntil, ...list.variants.map((each) => each.expiresAt)),
    tags: first.tags.filter((tag) => otherTags.every((tags) => tags.has(tag))),
    bytes,
    bookkeeping: true,
    list: { ...list, vary: list.vary.map(detach) },
  };
}

/** What two processes know between them. */
export function mergeIndexes(ours: VariantIndex, theirs: VariantIndex, now: number): VariantIndex {
  const all = [...liveVariants(ours.list, now), ...liveVariants(theirs.list, now)];
  const variants: Variant[] = [];
  for (const variant of all.sort((a, b) => b.expiresAt - a.expiresAt)) {
    const isKnown = variants.some((newer) => isSameVariant(newer, variant));
    if (!isKnown && variants.length < MAX_VARIANTS) variants.push(variant);
  }
  const vary = mergeNames(ours.list.vary, theirs.list.vary);
  const disputedUntil = Math.max(ours.list.disputedUntil, theirs.list.disputedUntil);
  return createIndex({ vary, variants, disputedUntil }, [ours, theirs]);
}
