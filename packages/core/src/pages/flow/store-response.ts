// Stores the app's answer, or notes what one that is not stored says about the rule's `key`.
import type { EntryMeta } from '../../cache/entry';
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import type { ResponseHead } from '../http/fields';
import { UNSTORABLE_MS } from '../limits';
import { isTransient, viewOf } from '../policy/cacheability';
import { determineLifetime, expiryOf } from '../policy/freshness';
import { createPage, type Content, type Found } from '../storage/page';
import { hasIgnoredQuery, type KeyedRequest } from './request';
import { digest } from '../../keys/key-of';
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
    'ignored-query',
    'next-shell',
  ] as const),
];

function metaOf({ route, scope, dependencies }: KeyedRequest, expiresAt: number): EntryMeta {
  const tags = [...dependencies.tags];
  return { layer: 'page', name: route.rule.name, sequence: scope.sequence, tags, expiresAt };
}

function evidenceOf(request: KeyedRequest): EntryMeta {
  return metaOf(request, Date.now() + Math.max(request.route.rule.ttl ?? 0, UNSTORABLE_MS));
}

interface Answer {
  head: ResponseHead;
  content: Content;
  /** What the app read of the request to make it. */
  inputs: readonly string[];
  renderMs: number;
}

function noteInputs({ route, head, middleware }: KeyedRequest, inputs: readonly string[]): void {
  for (const input of inputs) {
    const value = (): string => digest(inputValueOf(input, head, middleware.settings));
    if (!route.meter.inputs.add(input, value)) continue;
    const problem = `pages under ${route.rule.name} read ${input}, so each of its many values needs its own page`;
    const fix = `To get hits, reduce it to what matters, as in: ${cureFor(input)}`;
    warnOnce(`input ${input}`, `${problem}. ${fix}`);
  }
}

export function storeResponse(
  request: KeyedRequest,
  { head, content, inputs, renderMs }: Answer,
): Found | Reason {
  const { rule, path } = request.route;
  const now = Date.now();
  const { expiresAt } = request.dependencies;
  const canValidate = expiresAt === Infinity && !content.head.hasNonce;
  const lifetime = determineLifetime(viewOf(head, rule), rule, { expiresAt, canValidate }, now);
  if (!lifetime) return { code: expiresAt <= now ? 'expired' : 'no-lifetime' };

  const meta = metaOf(request, expiryOf(lifetime, now));
  const page = createPage(meta, content, { path, lifetime, renderMs });
  const placement = request.middleware.store.put(
    request.key,
    page,
    inputs,
    request.dependencies.hadColdData,
  );
  noteInputs(request, inputs);
  return 'key' in placement ? { key: placement.key, page } : placement;
}

/** An answer that cannot be stored differs from all that can, so those are not for everyone. */
export function noteRefusal(request: KeyedRequest, refusal: Reason): void {
  if (!request.key.credentials || INCONCLUSIVE.includes(refusal.code)) return;
  const status = refusal.code === 'status' ? Number(refusal.detail) : 0;
  // A redirect may only be taking the ignored parameters off.
  const isTidying = hasIgnoredQuery(request) && Math.floor(status / 100) === 3;
  if (isTidying || status === 304 || isTransient(status)) return;
  request.middleware.store.dispute(request.key, evidenceOf(request));
}

/** An answer that only its cookie kept from being stored can be compared with the others. */
export function compareUnstored(
  request: KeyedRequest,
  content: Content | Reason,
  inputs: readonly string[],
): void {
  if ('code' in content) noteRefusal(request, content);
  else request.middleware.store.compare(request.key, content.head, inputs, evidenceOf(request));
}
