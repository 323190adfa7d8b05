import type { Engine } from '../../cache/engine';
import { tokensOf } from '../http/fields';
import { MAX_VARIANTS } from '../limits';
import type { Address } from './address';
import {
  createDirectory,
  EVERYONE,
  isSameVariant,
  liveVariants,
  mergeNames,
  type Directory,
  type Listing,
  type Variant,
} from './directory';
import type { Found, Page, PageHead } from './page';
import { exportDirectory, exportPage } from './portable';
import { marksOf, peersOf, weigh } from './trust';
import type { EntryMeta } from '../../model/entry';

/** The key that a page was stored under, or the code of the reason why it was not. */
export type Placement = { key: string } | { refusal: string };

/** The audience of a variant that is only evidence, and has no page. */
const NO_ONE = '-';

const NO_NAMES: readonly string[] = [];

/** Bodies are stored plain, so `Accept-Encoding` never selects one. */
function varyNamesOf(head: PageHead): string[] {
  return tokensOf(head.vary).filter((name) => name !== 'accept-encoding');
}

/** Finds and files pages. One without variants costs a single lookup, under its base key. */
export class Shelf {
  constructor(readonly engine: Engine) {}

  pageAt(key: string): Page | undefined {
    return this.engine.memory.get(key) as Page | undefined;
  }

  directoryOf(address: Address): Directory | undefined {
    return this.engine.memory.get(address.directoryKey) as Directory | undefined;
  }

  varyOf(address: Address): readonly string[] {
    return this.directoryOf(address)?.listing.vary ?? NO_NAMES;
  }

  /** The freshest page in this process that the request may be served. */
  find(address: Address, now: number): Found | undefined {
    const plain = this.pageAt(address.base);
    if (plain && plain.lifetime.freshUntil > now) return { key: address.base, page: plain };

    let best: Found | undefined;
    for (const key of address.keysFor(this.varyOf(address))) {
      const page = this.pageAt(key);
      if (page && page.lifetime.freshUntil > (best?.page.lifetime.freshUntil ?? -Infinity)) {
        best = { key, page };
      }
    }
    return best;
  }

  /** Whether a page has been neither purged nor replaced since it was found. */
  holds({ key, page }: Found): boolean {
    return this.engine.memory.peek(key) === page;
  }

  put(address: Address, page: Page): Placement {
    if (this.engine.purges.overtook(page)) return { refusal: 'invalidated' };
    const directory = this.directoryOf(address);
    const vary = mergeNames(directory?.listing.vary, varyNamesOf(page.head));
    if (vary.length === 0 && !address.credentials) return this.keep(address.base, page);
    if (vary.length > 0 && this.pageAt(address.base)) this.engine.drop(address.base);

    const listing: Listing = {
      vary,
      variants: liveVariants(directory?.listing, Date.now()),
      disputedUntil: directory?.listing.disputedUntil ?? 0,
    };
    const placement = this.putVariant(address, page, listing);
    this.keepDirectory(address, listing, page);
    return placement;
  }

  /** Notes that a visitor got an answer that differs from the others under the same key. */
  dispute(address: Address, evidence: EntryMeta): void {
    const known = this.directoryOf(address)?.listing;
    const vary = known?.vary ?? [];
    const common = address.keyFor(vary, EVERYONE);
    if (this.pageAt(common)) this.engine.drop(common);

    // A dispute that has long to run is not written again for each request.
    const now = Date.now();
    if (known && known.disputedUntil >= (now + evidence.expiresAt) / 2) return;
    const listing = { vary, variants: liveVariants(known, now), disputedUntil: evidence.expiresAt };
    this.keepDirectory(address, listing, evidence);
  }

  /** Weighs an answer that is not stored against the pages so far, and keeps it for those to come. */
  compare(address: Address, head: PageHead, evidence: EntryMeta): void {
    const now = Date.now();
    const known = this.directoryOf(address)?.listing;
    const vary = mergeNames(known?.vary, varyNamesOf(head));
    const { fingerprint } = head;
    const { expiresAt } = evidence;
    const selector = address.selectorFor(vary);
    // Without marks it opens no page: the next request may be this visitor, with the new cookie.
    const variant: Variant = { selector, audience: NO_ONE, marks: null, fingerprint, expiresAt };

    const variants = liveVariants(known, now);
    const peers = variants.filter((each) => each.selector === selector);
    const rivals = peers.filter((peer) => peer.fingerprint !== fingerprint);
    if (rivals.length > 0 || variants.length >= MAX_VARIANTS) {
      const end = Math.max(expiresAt, ...rivals.map((rival) => rival.expiresAt));
      return this.dispute(address, { ...evidence, expiresAt: end });
    }
    const earlier = peers.find((peer) => peer.audience === NO_ONE);
    if (earlier && earlier.expiresAt >= (now + expiresAt) / 2) return;
    const others = variants.filter((other) => other !== earlier);
    const disputedUntil = known?.disputedUntil ?? 0;
    this.keepDirectory(address, { vary, variants: [...others, variant], disputedUntil }, evidence);
  }

  /** Stores the page, and brings `listing` up to date. */
  private putVariant(address: Address, page: Page, listing: Listing): Placement {
    const variant: Variant = {
      selector: address.selectorFor(listing.vary),
      audience: address.audience,
      marks: address.credentials ? marksOf(address.credentials, address.base) : null,
      fingerprint: page.head.fingerprint,
      expiresAt: page.expiresAt,
    };
    if (address.credentials) this.settleAudience(address, variant, listing);

    const others = listing.variants.filter((other) => !isSameVariant(other, variant));
    if (others.length >= MAX_VARIANTS) return { refusal: 'too-many-variants' };
    const placement = this.keep(address.keyFor(listing.vary, variant.audience), page);
    if ('key' in placement) listing.variants = [...others, variant];
    return placement;
  }

  /** Opens `variant` to everyone if the evidence allows, and drops the pages that it outdates. */
  private settleAudience(address: Address, variant: Variant, listing: Listing): void {
    const commonKey = address.keyFor(listing.vary, EVERYONE);
    const peers = peersOf(variant, listing.variants);
    const evidence = {
      peers,
      common: this.pageAt(commonKey),
      disputedUntil: listing.disputedUntil,
    };
    const { isProven, disputedUntil } = weigh(variant, evidence, Date.now());
    listing.disputedUntil = disputedUntil;

    const isOutdated = ({ selector, audience }: Variant): boolean =>
      selector === variant.selector && (audience === EVERYONE) !== isProven;
    for (const { audience } of listing.variants.filter(isOutdated)) {
      if (audience !== EVERYONE) this.engine.drop(address.keyFor(listing.vary, audience));
    }
    const wasCommon = evidence.common || listing.variants.some(isOutdated);
    if (!isProven && wasCommon) this.engine.drop(commonKey);
    listing.variants = listing.variants.filter((other) => !isOutdated(other));
    if (isProven) Object.assign(variant, { audience: EVERYONE, marks: null });
  }

  private keep(key: string, page: Page): Placement {
    // A slow render must not replace the page of a request that began after it.
    const held = this.pageAt(key);
    if (held && held.date > page.date && held.lifetime.freshUntil > Date.now()) return { key };
    if (!this.engine.enabled) return { refusal: 'disabled' };
    if (!this.engine.keep(key, page)) return { refusal: 'too-large' };
    this.engine.shared?.save(key, exportPage(page));
    return { key };
  }

  private keepDirectory(address: Address, listing: Listing, source: EntryMeta): void {
    const previous = this.directoryOf(address);
    const directory = createDirectory(listing, previous ? [source, previous] : [source]);
    if (this.engine.keep(address.directoryKey, directory)) {
      this.engine.shared?.save(address.directoryKey, exportDirectory(directory));
    }
  }
}
