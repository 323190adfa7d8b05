import type { Reason } from '../../telemetry/reasons';
import { EVERYONE } from '../storage/variant-index';
import type { KeyedRequest } from './request';

/** While a key is being verified, one visitor's page is of use to the next. */
function isFirstSight({ middleware, key }: KeyedRequest): boolean {
  const { store, admission } = middleware;
  const audience = store.isDisputed(key) ? key.audience : EVERYONE;
  return admission.isFirstSight(key.keyFor(store.varyOf(key), audience));
}

/** Why the answer to a miss will not be stored, whatever it is. It then needs no wait and no copy. */
export function foreseeRefusal(request: KeyedRequest): Reason | undefined {
  const { middleware, route, key, member, purpose } = request;
  if (member && middleware.members.isStopped(route.rule.name)) return { code: 'access-check' };
  if (key.doubt?.code === 'members-differ') return key.doubt;
  const isChoosy = purpose === 'visit' && middleware.admission.pagesOf(route.rule).areSeldomHit;
  return isChoosy && isFirstSight(request) ? { code: 'first-sight' } : undefined;
}
