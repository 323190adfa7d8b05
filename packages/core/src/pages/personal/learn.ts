// Compares a member's render with the page that members share, and says what follows from that.
import type { Difference } from '../../telemetry/meter';
import type { PageAdapter } from '../adapter';
import { MAX_COMPRESSED_GAPS } from '../limits';
import { differenceOf, isSameAnswer } from '../policy/compare';
import type { Content } from '../storage/page';
import { isPinned, WITNESSES, type Sharing, type Witness } from '../storage/sharing';
import { widen } from './range';
import { filledWith, findMention, withGapsFor } from './template';
import type { Personal } from './values';

export type Finding =
  /** `content` has gaps for the fields that were pinned until now. */
  | { kind: 'agrees'; content: Content }
  | { kind: 'differs'; difference: Difference }
  /** The page holds a value of this member's, or else of the earlier ones'. So it may be about them. */
  | { kind: 'mentions member' | 'mentions witness'; field: number };

/** `nonces` is how many of earlier middleware's the request has. */
export function compareMember(
  page: Content,
  { fields }: Sharing,
  render: { content: Content; values: readonly string[]; nonces: number },
  adapter: PageAdapter,
): Finding {
  const { content: real, values, nonces } = render;
  const pinned = fields.map(({ range }) => (isPinned(range) ? range.seen[0] : undefined));
  const own = values.map((value, field) => (value === pinned[field] ? undefined : value));
  const unpinned = pinned.map((value, field) => own[field] && value);
  const content = withGapsFor(page, unpinned, nonces);

  const mentioned = findMention(content, own);
  if (mentioned >= 0) return { kind: 'mentions member', field: mentioned };
  const expected = filledWith(content, values, nonces);
  const isSame = isSameAnswer(expected, real, adapter);
  const hasTooManyGaps = content !== page && content.head.gaps.length > MAX_COMPRESSED_GAPS;
  if (isSame && !hasTooManyGaps) return { kind: 'agrees', content };
  // "Ann" is in "Annual" too. There it stays whoever the member is, and so it was no gap.
  const field = isSame ? own.findIndex(Boolean) : findMention(real, unpinned);
  if (field >= 0) return { kind: 'mentions witness', field };
  return { kind: 'differs', difference: differenceOf(expected, real, adapter) };
}

export function firstSharing(
  { names, values, keyed }: Personal,
  witness: Witness,
  isCold: boolean,
): Sharing {
  const fields = names.map((name, field) => ({ name, range: widen(undefined, values, field) }));
  return { state: 'learning', fields, keyed, witnesses: [witness], outsiders: [], isCold };
}

/** After a render that agrees. `isChecked` tells of the members who have been checked since theirs. */
export function withWitness(
  sharing: Sharing,
  values: readonly string[],
  witness: Witness,
  isChecked: (member: string) => boolean,
): Sharing {
  const fields = sharing.fields.map(({ name, range }, field) => ({
    name,
    range: widen(range, values, field),
  }));
  const isUnrelated = ({ marks }: Witness): boolean =>
    !marks.some((mark) => witness.marks.includes(mark));
  const all = [...sharing.witnesses.filter(isUnrelated), witness].slice(-WITNESSES.any);
  const witnesses = all.map((each) => ({
    ...each,
    wasChecked: each.wasChecked || isChecked(each.member),
  }));
  const checked = witnesses.filter(({ wasChecked }) => wasChecked);
  const opens = witnesses.length >= WITNESSES.any || checked.length >= WITNESSES.checked;
  return { ...sharing, fields, witnesses, state: opens ? 'open' : sharing.state };
}
