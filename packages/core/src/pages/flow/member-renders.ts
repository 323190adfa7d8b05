// What a member's render does to the page that members share: it begins it, widens it, or closes it.
import { countStreamed } from '../../react-output/boundaries';
import type { Reason } from '../../telemetry/reasons';
import { compareMember, firstSharing, withWitness } from '../personal/learn';
import {
  digestOfValues,
  GUESTS,
  kindOf,
  marksOf,
  turnedAwayKey,
  type Member,
} from '../personal/members';
import { fitsOutline } from '../personal/range';
import { createPage, type Content, type Found, type Page } from '../storage/page';
import type { RenderFacts } from '../storage/page-store';
import type { Sharing, Witness } from '../storage/sharing';
import { checkGiven, heldFor, noteDifference } from './member-faults';
import { findNewValue, isChecked } from './member-hits';
import { hasIgnoredQuery, type KeyedRequest } from './request';

/** One render, as the page that it would be on its own. */
class MemberRender {
  private readonly witness: Witness;
  /** It streamed while it waited for data, or its URL had an ignored parameter. */
  private readonly isCold: boolean;

  constructor(
    private readonly request: KeyedRequest,
    private readonly member: Member,
    private readonly page: Page,
    private readonly facts: RenderFacts,
  ) {
    const marks = marksOf(member, request.key.base);
    const wasChecked = isChecked(request, member, page.head);
    this.witness = {
      member: member.id,
      marks,
      values: digestOfValues(member),
      time: request.state.time,
      wasChecked,
    };
    this.isCold = hasIgnoredQuery(request) || (facts.hadColdData && countStreamed(page.body) > 0);
  }

  /** Makes it the shared page, with all its values pinned. */
  begin(): Found | Reason {
    const { request, member, page } = this;
    const { members, admission, store } = request.middleware;
    if (!members.admitShape(member, request.key.base)) return { code: 'too-many-variants' };
    admission.pagesOf(request.route.rule).noteStored();
    request.key.doubt ??= { code: 'not-open' };
    // The app's `ETag` may name the member.
    const content = { ...page, head: { ...page.head, etag: '', encodedEtag: '' } };
    const sharing = firstSharing(member, this.witness, this.isCold);
    // That member may have been refused the page, or have come before there was one.
    const { turnedAway } = store.noteAt(turnedAwayKey(request.key.base)) ?? {};
    const isOutsider =
      turnedAway &&
      turnedAway.selector === request.key.selectorFor(turnedAway.vary) &&
      turnedAway.member !== member.id &&
      turnedAway.member !== GUESTS;
    return this.put(content, isOutsider ? { ...sharing, outsiders: [turnedAway.member] } : sharing);
  }

  compareWith(held: Found, sharing: Sharing): Found | Reason {
    const { request, member, page } = this;
    const { values, names } = member;
    const render = { content: page, values, nonces: request.nonces.length };
    const finding = compareMember(held.page, sharing, render, request.middleware.settings.adapter);
    if (finding.kind === 'agrees') return this.agree(held, sharing, finding.content);

    // A stale page is expected to differ from the render that replaces it, and so is one that was written to.
    const { freshUntil, bornAt } = held.page.lifetime;
    const isOutdated = freshUntil <= Date.now() || bornAt <= request.wroteHereAt;
    const isFirstOnly = sharing.witnesses.length === 1;
    if (finding.kind !== 'differs') {
      const startsAgain = isOutdated || (isFirstOnly && finding.kind === 'mentions witness');
      return startsAgain ? this.begin() : { code: 'mentioned', detail: names[finding.field] };
    }
    // A part that is ready in time is sent in its place. The page takes the form with the fewest streamed.
    const moreStreamed = countStreamed(page.body) - countStreamed(held.page.body);
    // Of one member's values, one may have been taken for another that it holds.
    const isMadeAlike = sharing.fields.every(({ range }, field) =>
      fitsOutline(range, values, field),
    );
    const isUnsure = isFirstOnly && (moreStreamed !== 0 || !isMadeAlike);
    if (isOutdated || isUnsure || moreStreamed < 0 || (sharing.isCold && !this.isCold))
      return this.begin();
    if (hasIgnoredQuery(request)) return { code: 'ignored-query' };
    if (this.isCold || moreStreamed > 0) return { code: 'streamed-otherwise' };
    return noteDifference(request, member, held, finding.difference);
  }

  private agree(held: Found, before: Sharing, content: Content): Found | Reason {
    const { request, member, page, witness } = this;
    const { members } = request.middleware;
    const kind = kindOf(page.head);
    const isCheckedNow = (id: string): boolean => members.checkedAt(id, kind) > 0;
    const isCold = before.isCold && this.isCold;
    const sharing = { ...withWitness(before, member.values, witness, isCheckedNow), isCold };
    const stored = this.isNews(held.page, before) ? this.put(content, sharing, held.page) : held;
    if ('code' in stored || sharing.state !== 'open') return stored;

    // A purge of what only this member's render has used may change what their layout shows.
    const beside = (own: Page, other: Page): Page => ({
      ...page,
      tags: own.tags.filter((tag) => !other.tags.includes(tag)),
    });
    members.noteChecked(member.id, kind, witness.time, beside(page, held.page));
    for (const { member: id, time } of before.state === 'open' ? [] : before.witnesses) {
      members.noteChecked(id, kind, time, beside(held.page, page));
    }
    return stored;
  }

  /** Most renders that agree are a member's check, and teach the page nothing. */
  private isNews(held: Page, sharing: Sharing): boolean {
    const { request, member } = this;
    const { freshUntil, bornAt } = held.lifetime;
    if (sharing.state !== 'open' || freshUntil <= Date.now()) return true;
    if (bornAt - held.renderMs <= request.wroteHereAt || request.key.check(held)) return true;
    return findNewValue(request, member, sharing) >= 0;
  }

  /** This render is the latest that gave `content`, so the page takes its tags and lifetime. */
  private put(content: Content, sharing: Sharing, earlier?: Page): Found | Reason {
    const { request, page, facts } = this;
    const sequence = Math.max(page.sequence, earlier?.sequence ?? 0);
    // Until it opens it is each witness's own page, which a purge of what they alone used must reach.
    const kept = sharing.state === 'learning' ? (earlier?.tags ?? []) : [];
    const tags = [...new Set([...kept, ...page.tags])];
    const shared = createPage({ ...page, sequence, tags }, content, { ...page, sharing });
    shared.wasHit = earlier?.wasHit ?? false;
    const agreesWith = (each: Page): boolean => each === earlier;
    return request.middleware.store.put(request.key, shared, { ...facts, agreesWith });
  }
}

export function storeForMembers(
  request: KeyedRequest,
  member: Member,
  page: Page,
  facts: RenderFacts,
): Found | Reason {
  if (request.middleware.engine.purgeHistory.wasPurgedSince(page)) return { code: 'invalidated' };
  const refusal = checkGiven(request, member);
  if (refusal) return refusal;
  request.middleware.members.noteValues(request.route.rule.name, member);
  const render = new MemberRender(request, member, page, facts);
  const held = heldFor(request, page.head.vary, facts.inputs);
  const sharing = held?.page.sharing;
  if (!held || !sharing) return render.begin();
  return sharing.state === 'closed'
    ? { code: 'members-differ' }
    : render.compareWith(held, sharing);
}
