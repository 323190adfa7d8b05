// What an answer that is not stored tells the net under a key.
import type { EntryMeta } from '../../model/entry';
import type { Dependencies } from '../../request/dependencies';
import { UNSTORABLE_MS } from '../limits';
import type { Refusal } from '../policy/refusals';
import type { PageHead } from '../storage/page';
import type { Visit } from './visit';

/** With these the answer may be the same as everyone's, or the fault may be gone in a moment. */
const INCONCLUSIVE = new Set([
  ...['set-cookie', 'conditional', 'too-many-variants', 'invalidated', 'disabled'],
  ...['aborted', 'error', 'render-error', 'truncated'],
]);
const INCONCLUSIVE_STATUS = /^(304|408|429|5\d\d)$/;

function metaOf({ route, exchange }: Visit, dependencies: Dependencies): EntryMeta {
  return {
    layer: 'page',
    name: route.rule.name,
    date: exchange.scope.date,
    tags: [...dependencies.tags],
    expiresAt: Date.now() + Math.max(route.rule.ttl ?? 0, UNSTORABLE_MS),
  };
}

/** An answer that cannot be stored differs from all that can, so those are not for everyone. */
export function noteRefusal(visit: Visit, refusal: Refusal, dependencies: Dependencies): void {
  const { address, layer, hasIgnoredQuery } = visit;
  if (!address.credentials || INCONCLUSIVE.has(refusal.code)) return;
  const status = refusal.code === 'status' ? (refusal.detail ?? '') : '';
  // A redirect may only be taking the ignored parameters off.
  if (INCONCLUSIVE_STATUS.test(status) || (hasIgnoredQuery && status.startsWith('3'))) return;
  layer.shelf.dispute(address, metaOf(visit, dependencies));
}

/** An answer that only its cookie kept from being stored can be compared with the others. */
export function noteUnstored(visit: Visit, head: PageHead, dependencies: Dependencies): void {
  visit.layer.shelf.compare(visit.address, head, metaOf(visit, dependencies));
}
