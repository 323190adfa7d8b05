// What an answer that is not stored says about the rule's `key`.
import type { EntryMeta } from '../../cache/entry';
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import { textOf, type ResponseHead } from '../http/fields';
import { UNSTORABLE_MS } from '../limits';
import { isTransient } from '../policy/cacheability';
import { differenceBy, reportDispute, withOtherPages } from './disputes';
import { heldFor, noteDifference, noteTurnedAway } from './member-faults';
import { hasIgnoredQuery, type KeyedRequest } from './request';
import { metaOf, type Rendered } from './store';

/** With these the answer may be the same as everyone's, or the fault may be gone in a moment. */
const INCONCLUSIVE: readonly ReasonCode[] = [
  ...(['set-cookie', 'conditional', 'too-many-variants', 'invalidated', 'disabled'] as const),
  ...([
    'aborted',
    'error',
    'render-error',
    'truncated',
    'busy',
    'expired',
    'request-id',
    'hashed',
    'lost-context',
    'ignored-query',
    'next-shell',
  ] as const),
  // These say how a member's render compared, which has been acted on.
  ...(['mentioned', 'streamed-otherwise', 'members-differ', 'access-check'] as const),
];

/** React Router sends the redirect of a `.data` request as a 202. */
const TURNS_AWAY = new Set([401, 403, 404, 202, 301, 302, 303, 307, 308]);

function disputeMetaOf(request: KeyedRequest): EntryMeta {
  return metaOf(request, Date.now() + Math.max(request.route.rule.ttl ?? 0, UNSTORABLE_MS));
}

function isTelling(request: KeyedRequest, status: number): boolean {
  // A redirect may only be taking the ignored parameters off.
  const isTidying = hasIgnoredQuery(request) && Math.floor(status / 100) === 3;
  return !isTidying && status !== 304 && !isTransient(status);
}

/** An answer that cannot be stored differs from all that can, so those are not for everyone. */
export function noteRefusal(request: KeyedRequest, refusal: Reason): void {
  const { member, key, middleware } = request;
  const status = refusal.code === 'status' ? Number(refusal.detail) : 0;
  if (INCONCLUSIVE.includes(refusal.code) || !isTelling(request, status)) return;
  if (key.credentials) {
    const { store } = middleware;
    const isNews = !store.isDisputed(key) && store.neighboursOf(key, store.varyOf(key)).length > 0;
    if (isNews) reportDispute(request, differenceBy(refusal));
    store.dispute(key, disputeMetaOf(request));
  }
  // A status is judged by `checkForAccessCheck`, once the inputs are known.
  const held = member && !status ? heldFor(request) : undefined;
  if (member && held) noteDifference(request, member, held, differenceBy(refusal));
}

/** Call it when the answer to a member is over. If it turned them away, their rule may stop. */
export function checkForAccessCheck(
  request: KeyedRequest,
  { status, fields }: ResponseHead,
  inputsOf: () => readonly string[],
): void {
  const { member, route } = request;
  // The parameter may be what was refused, and a redirect to the same URL only renews a token.
  const isRenewal = textOf(fields, 'location') === request.head.url;
  if (!member || !TURNS_AWAY.has(status) || hasIgnoredQuery(request) || isRenewal) return;
  const meta = metaOf(request, Date.now() + (route.rule.ttl ?? 0));
  noteTurnedAway(request, member, { status, inputs: inputsOf() }, meta);
}

/** An answer that only its cookie kept from being stored can be compared with the others. */
export function compareUnstored(request: KeyedRequest, rendered: Rendered | Reason): void {
  if ('code' in rendered) return noteRefusal(request, rendered);
  const { head, content, inputs } = rendered;
  // On a hit, earlier middleware sets its cookie all the same.
  const wouldDo = !head.appsCookies?.length && !request.sessionChange?.();
  const answer = { head: content.head, inputs, wouldDo };
  const { key, middleware } = request;
  withOtherPages(request, rendered, () =>
    middleware.store.compare(key, answer, disputeMetaOf(request)),
  );
}
