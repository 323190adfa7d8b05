// Whether a page that members share may be filled in for this one.
import type { Reason } from '../../telemetry/reasons';
import { digestOfValues, kindOf, type Member } from '../personal/members';
import { covers } from '../personal/range';
import { findMention, isInHeader } from '../personal/template';
import type { Page, PageHead } from '../storage/page';
import { isPinned, progressOf, type Sharing } from '../storage/sharing';
import type { KeyedRequest } from './request';

const NOT_ASCII = /[^ -~]/;

/** Whether a render of theirs has agreed with an open page of this kind, since their last write. */
export function isChecked(request: KeyedRequest, { id }: Member, head: PageHead): boolean {
  const { members, settings } = request.middleware;
  const kind = kindOf(head);
  if (members.checkedAt(id, kind) > request.wroteAt) return true;
  const holdsLayout = kind === 'data' && settings.adapter.holdsLayout?.(request.head.url);
  return Boolean(holdsLayout) && members.checkedAt(id, 'document') > request.wroteAt;
}

/** The first field whose value is unlike those that the page has been rendered with, or -1. */
export function findNewValue(request: KeyedRequest, member: Member, { fields }: Sharing): number {
  const { members } = request.middleware;
  return fields.findIndex(({ name, range }, field) => {
    const hasMany = members.hasManyValues(request.route.rule.name, name);
    return !covers(range, member.values, field, hasMany);
  });
}

/** Even before a page is open, it is what a witness got, as a page of their own would be. */
function isOwnRender(
  { wroteAt, route }: KeyedRequest,
  member: Member,
  { witnesses }: Sharing,
): boolean {
  const since = Math.max(wroteAt, Date.now() - (route.rule.ttl ?? 0));
  const own = witnesses.filter((each) => each.member === member.id && each.time > since);
  return own.length > 0 && own.some(({ values }) => values === digestOfValues(member));
}

export function checkMember(request: KeyedRequest, member: Member, page: Page): Reason | undefined {
  const { sharing, head } = page;
  const { values, names } = member;
  if (!sharing || sharing.state === 'closed' || sharing.outsiders.includes(member.id)) {
    return { code: 'members-differ' };
  }
  if (sharing.state === 'learning') {
    if (!isOwnRender(request, member, sharing))
      return { code: 'not-open', detail: progressOf(sharing) };
  } else if (!isChecked(request, member, head)) {
    return { code: 'new-member' };
  }
  const unlike = findNewValue(request, member, sharing);
  if (unlike >= 0) return { code: 'new-value', detail: names[unlike] };
  const own = sharing.fields.map(({ range }, field) =>
    isPinned(range) ? undefined : values[field],
  );
  const mentioned = findMention(page, own);
  if (mentioned >= 0) return { code: 'mentioned', detail: names[mentioned] };
  // Servers disagree on how such a character is written in a header.
  const isWide = (value: string | undefined, field: number): boolean =>
    NOT_ASCII.test(value ?? '') && isInHeader(head, field, request.nonces.length);
  const wide = own.findIndex(isWide);
  return wide < 0 ? undefined : { code: 'unsafe-value', detail: names[wide] };
}
