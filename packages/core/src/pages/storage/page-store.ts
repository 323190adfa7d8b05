import type { Engine } from '../../cache/engine';
import { tokensOf } from '../http/fields';
import { MAX_SELECTING_NAMES, MAX_VARIANTS } from '../limits';
import type { PageKey } from './page-key';
import {
  createIndex,
  EVERYONE,
  isSameVariant,
  liveVariants,
  mergeNames,
  type VariantIndex,
  type VariantList,
  type Variant,
} from './variant-index';
import { withEvidence, type Found, type Page, type PageEntry, type PageHead } from './page';
import {
  combine,
  isEmpty,
  MAX_PINS,
  needsParameter,
  pinnedNamesOf,
  withCredentialSets,
  type Suspects,
} from './evidence';
import type { Note } from './sharing';
import { pageCodec } from './codec';
import type { Namespace } from '../../cache/namespace';
import type { Reason } from '../../telemetry/reasons';
import { agrees, COLD, differs, marksOf, peersOf, verifyKey } from './key-verification';
import type { EntryMeta } from '../../cache/entry';
import { nextSequence } from '../../util/sequence';
import { detach } from '../../util/strings';
import { INPUT } from '../http/selector';

/** The page as it was stored, or why it was not. */
type Placement = Found | Reason;

/**
 * How a render ended, for the requests that waited for it.
 * - `stored`: they look again.
 * - `lost`: it was aborted, so one of them takes its place.
 * - `purged`: a request that began after the purge takes its place.
 * - `unstorable` and `slow`: each renders for itself.
 */
export type RenderOutcome = 'stored' | 'lost' | 'purged' | 'unstorable' | 'slow';

/** What is known of the render that gave a page. */
export interface RenderFacts {
  inputs: readonly string[];
  suspects: Suspects;
  hadColdData: boolean;
  /** Whether it gave the same answer as a page that is held. */
  agreesWith(page: Page): boolean;
}

/** The audience of a variant that is only evidence, and has no page. */
const NO_ONE = '-';

/** How many other visitors' pages a new one is compared with, for their evidence. */
const MAX_PEERS = 4;

const NO_NAMES: readonly string[] = [];

/** Bodies are stored plain, so `Accept-Encoding` never selects one. */
function selectingNames(vary: string, inputs: readonly string[]): string[] {
  const varied = tokensOf(vary).filter((name) => name !== 'accept-encoding');
  return [...varied, ...inputs.map((input) => INPUT + input)];
}

/** Finds and files pages. One without variants costs a single lookup, under its base key. */
export class PageStore {
  readonly entries: Namespace<PageEntry, RenderOutcome>;

  constructor(readonly engine: Engine) {
    this.entries = engine.namespace('page', pageCodec);
  }

  pageAt(key: string): Page | undefined {
    return this.entries.get(key) as Page | undefined;
  }

  indexOf(pageKey: PageKey): VariantIndex | undefined {
    return this.entries.get(pageKey.indexKey) as VariantIndex | undefined;
  }

  noteAt(key: string): Note['note'] | undefined {
    return (this.entries.get(key) as Note | undefined)?.note;
  }

  /** The names that select the request's page, once one with this `Vary` and these inputs is filed. */
  varyWith(pageKey: PageKey, vary: string, inputs: readonly string[]): string[] {
    return mergeNames(this.varyOf(pageKey), selectingNames(vary, inputs));
  }

  /** Whether visitors with this key have got different pages. */
  isDisputed(pageKey: PageKey): boolean {
    return (this.indexOf(pageKey)?.list.disputedUntil ?? 0) > Date.now();
  }

  varyOf(pageKey: PageKey): readonly string[] {
    return this.indexOf(pageKey)?.list.vary ?? NO_NAMES;
  }

  /** The freshest page in this process that the request may be served. */
  find(pageKey: PageKey, now: number): Found | undefined {
    const plain = this.pageAt(pageKey.base);
    if (plain && plain.lifetime.freshUntil > now && !pageKey.check(plain)) {
      return { key: pageKey.base, page: plain };
    }

    let best: Found | undefined;
    for (const key of pageKey.keysFor(this.varyOf(pageKey))) {
      const page = this.pageAt(key);
      if (!page || page.lifetime.freshUntil <= (best?.page.lifetime.freshUntil ?? -Infinity)) {
        continue;
      }
      const doubt = pageKey.check(page);
      if (doubt) pageKey.doubt = doubt;
      else best = { key, page };
    }
    if (best) best.page.usedAt = nextSequence();
    return best;
  }

  /** Whether a page has been neither purged nor replaced since it was found. */
  holds({ key, page }: Found): boolean {
    return this.entries.peek(key) === page;
  }

  /** Drops a page from both tiers, unless it is gone or replaced already. */
  drop(found: Found): void {
    if (this.holds(found)) this.entries.drop(found.key);
  }

  put(pageKey: PageKey, rendered: Page, render: RenderFacts): Placement {
    if (this.engine.purgeHistory.wasPurgedSince(rendered)) return { code: 'invalidated' };
    const known = this.liveListOf(pageKey);
    const own = mergeNames(selectingNames(rendered.head.vary, render.inputs));
    if (own.length > MAX_SELECTING_NAMES) return { code: 'too-many-variants' };
    const merged = mergeNames(known.vary, own);
    const vary = merged.length > MAX_SELECTING_NAMES ? own : merged;
    const page = this.pin(pageKey, rendered, render, vary);
    if ('code' in page) return page;
    if (vary.length === 0 && !pageKey.credentials) return this.putPage(pageKey.base, page);
    if (vary.length > 0 && this.pageAt(pageKey.base)) this.entries.drop(pageKey.base);

    const list: VariantList = { ...known, vary };
    const placement = this.putVariant(pageKey, page, list, render.hadColdData);
    this.putIndex(pageKey, list, page);
    return placement;
  }

  /** Notes that a visitor got an answer that differs from the others under the same key. */
  dispute(pageKey: PageKey, evidence: EntryMeta): void {
    const known = this.liveListOf(pageKey);
    const common = pageKey.keyFor(known.vary, EVERYONE);
    if (this.pageAt(common)) this.entries.drop(common);

    // A dispute that has long to run is not written again for each request.
    if (known.disputedUntil >= (Date.now() + evidence.expiresAt) / 2) return;
    this.putIndex(pageKey, { ...known, disputedUntil: evidence.expiresAt }, evidence);
  }

  /**
   * Compares an answer that is not stored with the pages so far, and keeps it for those to come.
   * With `wouldDo`, a page that agrees with it would have done for its visitor.
   */
  compare(
    pageKey: PageKey,
    { head, inputs, wouldDo }: { head: PageHead; inputs: readonly string[]; wouldDo: boolean },
    evidence: EntryMeta,
  ): void {
    const { variants, disputedUntil } = this.liveListOf(pageKey);
    const vary = this.varyWith(pageKey, head.vary, inputs);
    if (vary.length > MAX_SELECTING_NAMES) return this.dispute(pageKey, evidence);
    const { fingerprint } = head;
    const { expiresAt } = evidence;
    const selector = pageKey.selectorFor(vary);
    // Without marks it opens no page: the next request may be this visitor, with the new cookie.
    const variant: Variant = { selector, audience: NO_ONE, marks: null, fingerprint, expiresAt };
    if (wouldDo) variant.credentialSet = pageKey.credentialSet;

    const peers = variants.filter((each) => each.selector === selector);
    const rivals = peers.filter((peer) => differs(peer, variant));
    if (rivals.length > 0 || variants.length >= MAX_VARIANTS) {
      const end = Math.max(expiresAt, ...rivals.map((rival) => rival.expiresAt));
      return this.dispute(pageKey, { ...evidence, expiresAt: end });
    }
    if (wouldDo) this.admit(pageKey.keyFor(vary, EVERYONE), variant);
    const earlier = peers.find((peer) => peer.audience === NO_ONE);
    if (earlier && earlier.expiresAt >= (Date.now() + expiresAt) / 2) return;
    const others = variants.filter((other) => other !== earlier);
    this.putIndex(pageKey, { vary, variants: [...others, variant], disputedUntil }, evidence);
  }

  /** A copy of the index's list without the variants that have expired, or an empty one. */
  liveListOf(pageKey: PageKey): VariantList {
    const list = this.indexOf(pageKey)?.list;
    const { vary = [], disputedUntil = 0 } = list ?? {};
    return { vary, variants: liveVariants(list, Date.now()), disputedUntil };
  }

  /** Lets a page for everyone be served to the credentials of a render that agrees with it. */
  private admit(key: string, render: Variant): void {
    const page = this.pageAt(key);
    if (!page?.evidence || !agrees(page.head, render)) return;
    const evidence = withCredentialSets([render.credentialSet ?? ''], page.evidence);
    this.entries.put(key, withEvidence(page, evidence));
  }

  /** The pages that answer the same request, or would but for its credentials. */
  neighboursOf(pageKey: PageKey, vary: readonly string[]): Page[] {
    const selector = pageKey.selectorFor(vary);
    const { variants } = this.liveListOf(pageKey);
    const others = variants.filter((variant) => variant.selector === selector).slice(-MAX_PEERS);
    const keys = [
      ...pageKey.keysFor(vary),
      ...others.map((each) => pageKey.keyFor(vary, each.audience)),
    ];
    return [...new Set(keys)].flatMap((key) => this.pageAt(key) ?? []);
  }

  /** Gives the page the evidence of its own render, and that of the pages which agree with it. */
  private pin(pageKey: PageKey, page: Page, render: RenderFacts, vary: string[]): Page | Reason {
    const own = pageKey.evidenceFor(render.suspects);
    const isPinned = Object.keys(own.pins).length > 0;
    const held = this.neighboursOf(pageKey, vary).filter((each) => isPinned || each.evidence);
    const agreeing = held.filter(render.agreesWith);
    const differing = held.filter((each) => !agreeing.includes(each));

    const isPlain = (each: Page): boolean =>
      each.lifetime.freshUntil > Date.now() && !needsParameter(each.evidence);
    const keepsPlain = pageKey.hasIgnoredQuery && agreeing.length === 0 && differing.some(isPlain);
    if (keepsPlain) return { code: 'ignored-query' };

    // This render may differ because it had nothing to show where those had.
    const shown = [
      ...render.suspects.shown,
      ...differing.flatMap((each) => pinnedNamesOf(each.evidence)),
    ];
    let evidence = shown.length > 0 ? pageKey.evidenceFor({ ...render.suspects, shown }) : own;
    for (const each of agreeing) evidence = combine(evidence, each.evidence);
    if (Object.keys(evidence.pins).length > MAX_PINS) return { code: 'too-many-variants' };
    return isEmpty(evidence) ? page : withEvidence(page, evidence);
  }

  /** Stores the page, and brings `list` up to date. */
  private putVariant(
    pageKey: PageKey,
    page: Page,
    list: VariantList,
    hadColdData: boolean,
  ): Placement {
    const isCold = hadColdData || pageKey.hasIgnoredQuery;
    const variant: Variant = {
      selector: pageKey.selectorFor(list.vary),
      audience: pageKey.audience,
      marks: pageKey.credentials ? marksOf(pageKey.credentials, pageKey.base) : null,
      credentialSet: pageKey.credentials && detach(pageKey.credentialSet),
      fingerprint: (isCold ? COLD : '') + page.head.fingerprint,
      expiresAt: page.expiresAt,
    };
    const sets = pageKey.credentials && this.settleAudience(pageKey, variant, list);
    const opened = sets && withEvidence(page, withCredentialSets(sets, page.evidence));

    const others = list.variants.filter((other) => !isSameVariant(other, variant));
    const placement = this.putPage(pageKey.keyFor(list.vary, variant.audience), opened ?? page);
    if (!('key' in placement)) return placement;
    variant.key = detach(placement.key);
    list.variants = [...this.withRoomForOne(others), variant];
    return placement;
  }

  /** The least recently used variant makes room. One that this process does not hold goes first. */
  private withRoomForOne(variants: Variant[]): Variant[] {
    if (variants.length < MAX_VARIANTS) return variants;
    const usedAt = ({ key }: Variant): number =>
      (key && (this.entries.peek(key) as Page | undefined)?.usedAt) || 0;
    const oldest = variants.reduce((a, b) => (usedAt(b) < usedAt(a) ? b : a));
    if (oldest.key) this.entries.drop(oldest.key, null);
    return variants.filter((variant) => variant !== oldest);
  }

  /**
   * Opens `variant` to everyone if the evidence allows, and drops the pages that it outdates. If it
   * is opened, gives the sets of credentials whose renders have agreed.
   */
  private settleAudience(
    pageKey: PageKey,
    variant: Variant,
    list: VariantList,
  ): string[] | undefined {
    const commonKey = pageKey.keyFor(list.vary, EVERYONE);
    const peers = peersOf(variant, list.variants);
    const evidence = { ...list, peers, common: this.pageAt(commonKey) };
    const { isProven, disputedUntil } = verifyKey(variant, evidence, Date.now());
    list.disputedUntil = disputedUntil;

    const isOutdated = ({ selector, audience }: Variant): boolean =>
      selector === variant.selector && (audience === EVERYONE) !== isProven;
    for (const { audience } of list.variants.filter(isOutdated)) {
      if (audience !== EVERYONE) this.entries.drop(pageKey.keyFor(list.vary, audience));
    }
    const wasCommon = evidence.common || list.variants.some(isOutdated);
    if (!isProven && wasCommon) this.entries.drop(commonKey);
    list.variants = list.variants.filter((other) => !isOutdated(other));
    if (!isProven) return undefined;

    const { common } = evidence;
    const known = common && agrees(common.head, variant) ? common.evidence?.credentialSets : [];
    const agreeing = [...peers.filter((peer) => agrees(peer, variant)), variant];
    const sets = [...(known ?? []), ...agreeing.flatMap((each) => each.credentialSet ?? [])];
    Object.assign(variant, { audience: EVERYONE, marks: null, credentialSet: undefined });
    return sets;
  }

  private putPage(key: string, page: Page): Placement {
    // A slow render must not replace the page of a request that began after it.
    const held = this.pageAt(key);
    if (held && held.sequence > page.sequence && held.lifetime.freshUntil > Date.now())
      return { key, page };
    return this.entries.put(key, page) ?? { key, page };
  }

  private putIndex(pageKey: PageKey, list: VariantList, source: EntryMeta): void {
    const previous = this.indexOf(pageKey);
    const index = createIndex(list, previous ? [source, previous] : [source]);
    this.entries.put(pageKey.indexKey, index);
  }
}
