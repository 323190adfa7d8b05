// Stores the app's answer, or notes what one that is not stored says about the rule's `key`.
import type { EntryMeta } from '../../cache/entry';
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import type { ResponseHead } from '../http/fields';
import { UNSTORABLE_MS } from '../limits';
import { isTransient, responseViewOf } from '../policy/cacheability';
import { determineLifetime, expiryOf } from '../policy/freshness';
import { isSameAnswer } from '../policy/compare';
import { createPage, type Content, type Found, type Page } from '../storage/page';
import type { RenderFacts } from '../storage/page-store';
import { hasIgnoredQuery, type KeyedRequest } from './request';
import { heldFor, noteDifference, noteTurnedAway } from './member-faults';
import { storeForMembers } from './member-renders';
import { checkWorth } from './shared-by-inputs';
import { digest } from '../../keys/key-of';
import { ALL_HEADERS } from '../../telemetry/input-names';
import { cureFor } from '../../telemetry/inputs';
import { warnOnce } from '../../util/warn';
import { inputValueOf } from '../http/selector';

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
  ...(['mentioned', 'members-differ', 'access-check'] as const),
];

function metaOf({ route, scope, dependencies }: KeyedRequest, expiresAt: number): EntryMeta {
  const tags = [...dependencies.tags];
  return { layer: 'page', name: route.rule.name, sequence: scope.sequence, tags, expiresAt };
}

function disputeMetaOf(request: KeyedRequest): EntryMeta {
  return metaOf(request, Date.now() + Math.max(request.route.rule.ttl ?? 0, UNSTORABLE_MS));
}

/** The app's answer, as a page would hold it. */
export interface Rendered extends Pick<RenderFacts, 'inputs' | 'suspects'> {
  head: ResponseHead;
  content: Content;
}

function noteInputs({ route, head, middleware }: KeyedRequest, inputs: readonly string[]): void {
  for (const input of inputs) {
    const value = (): string => digest(inputValueOf(input, head, middleware.settings));
    if (!route.meter.inputs.add(input, value) && input !== ALL_HEADERS) continue;
    const problem = `pages under ${route.rule.name} read ${input}, so each of its many values needs its own page`;
    const fix = `To get hits, read only what matters, as in: ${cureFor(input)}`;
    warnOnce(`input ${input}`, `${problem}. ${fix}`);
  }
}

export function storePage(
  request: KeyedRequest,
  { head, content, inputs, suspects }: Rendered,
  renderMs: number,
): Found | Reason {
  const refusal = checkWorth(request, inputs);
  if (refusal) return refusal;
  const { member } = request;
  const { store, settings, admission } = request.middleware;
  const { rule, path } = request.route;
  const now = Date.now();
  const { expiresAt } = request.dependencies;
  const canValidate = expiresAt === Infinity && !content.head.hasGaps;
  const lifetime = determineLifetime(
    responseViewOf(head, rule),
    rule,
    { expiresAt, canValidate },
    now,
  );
  if (!lifetime) return { code: expiresAt <= now ? 'expired' : 'no-lifetime' };

  const meta = metaOf(request, expiryOf(lifetime, now));
  const page = createPage(meta, content, { path, lifetime, renderMs });
  const { hadColdData } = request.dependencies;
  const agreesWith = (held: Page): boolean => isSameAnswer(held, page, settings.adapter);
  const facts = { inputs, suspects, hadColdData, agreesWith };
  noteInputs(request, inputs);
  if (member) return storeForMembers(request, member, page, facts);
  if (request.purpose === 'visit') admission.pagesOf(rule).noteStored();
  return store.put(request.key, page, facts);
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
  if (key.credentials) middleware.store.dispute(key, disputeMetaOf(request));
  // A status is judged by `noteStatus`, once the inputs are known.
  const held = member && !status ? heldFor(request) : undefined;
  const place = `the reason ${refusal.code}, which kept one member's page out`;
  if (member && held) noteDifference(request, member, held, { excerpts: place, place });
}

/** Call it when the answer to a member is over. */
export function noteStatus(request: KeyedRequest, status: number, inputsOf: () => string[]): void {
  if (!request.member || status === 200 || !isTelling(request, status)) return;
  const meta = metaOf(request, Date.now() + (request.route.rule.ttl ?? 0));
  noteTurnedAway(request, request.member, inputsOf(), meta);
}

/** An answer that only its cookie kept from being stored can be compared with the others. */
export function compareUnstored(request: KeyedRequest, rendered: Rendered | Reason): void {
  if ('code' in rendered) return noteRefusal(request, rendered);
  const { head, content, inputs } = rendered;
  // On a hit, earlier middleware sets its cookie all the same.
  const wouldDo = !head.appsCookies?.length && !request.sessionChange?.();
  const answer = { head: content.head, inputs, wouldDo };
  request.middleware.store.compare(request.key, answer, disputeMetaOf(request));
}
