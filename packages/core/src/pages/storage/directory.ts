import type { Entry, EntryMeta } from '../../model/entry';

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
  fingerprint: string;
  expiresAt: number;
}

/** It is JSON, and is stored as such. */
export interface Listing {
  /** Every request header that the `Vary` of a variant has named, sorted. */
  vary: string[];
  variants: Variant[];
  /** Until then, the key is known to cover visitors who get different pages. */
  disputedUntil: number;
}

/** Lists the pages of one URL and key. Only pages that differ by `Vary` or credentials need one. */
export interface Directory extends Entry {
  listing: Listing;
}

const DIRECTORY_OVERHEAD_BYTES = 320;
const VARIANT_BYTES = 280;
const STRING_BYTES = 48;

export function isSameVariant(a: Variant, b: Variant): boolean {
  return a.selector === b.selector && a.audience === b.audience;
}

export function liveVariants(listing: Listing | undefined, now: number): Variant[] {
  return listing?.variants.filter((variant) => variant.expiresAt > now) ?? [];
}

export function mergeNames(a: readonly string[] = [], b: readonly string[] = []): string[] {
  return [...new Set([...a, ...b])].sort();
}

/**
 * `sources` are the page and the directories that the listing was made from. The directory takes
 * only the tags that they all have, so that it goes when a purge takes all its pages, and no sooner.
 */
export function createDirectory(listing: Listing, sources: [EntryMeta, ...EntryMeta[]]): Directory {
  const [first, ...others] = sources;
  const otherTags = others.map((other) => new Set(other.tags));
  let bytes = DIRECTORY_OVERHEAD_BYTES + listing.vary.length * STRING_BYTES;
  for (const { marks } of listing.variants)
    bytes += VARIANT_BYTES + (marks?.length ?? 0) * STRING_BYTES;
  return {
    layer: 'page',
    name: first.name,
    date: Math.max(...sources.map((source) => source.date)),
    expiresAt: Math.max(listing.disputedUntil, ...listing.variants.map((each) => each.expiresAt)),
    tags: first.tags.filter((tag) => otherTags.every((tags) => tags.has(tag))),
    bytes,
    bookkeeping: true,
    listing: structuredClone(listing),
  };
}

/** What two processes know between them. */
export function mergeDirectories(ours: Directory, theirs: Directory, now: number): Directory {
  const all = [...liveVariants(ours.listing, now), ...liveVariants(theirs.listing, now)];
  const variants: Variant[] = [];
  for (const variant of all.sort((a, b) => b.expiresAt - a.expiresAt)) {
    if (!variants.some((newer) => isSameVariant(newer, variant))) variants.push(variant);
  }
  const vary = mergeNames(ours.listing.vary, theirs.listing.vary);
  const disputedUntil = Math.max(ours.listing.disputedUntil, theirs.listing.disputedUntil);
  return createDirectory({ vary, variants, disputedUntil }, [ours, theirs]);
}
