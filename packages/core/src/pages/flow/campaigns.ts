// The answer to a URL with an ignored parameter is not stored, for it may repeat the parameter. A page
// that only campaigns reach would so never be stored at all.
import { parametersOf } from '../http/target';
import { EVERYONE } from '../storage/variant-index';
import { renderPlainUrl } from './refresh';
import type { KeyedRequest } from './request';
import { isKnownUnstorable } from './waiting';

/** The request's ignored parameters, as `inputs` would name them. */
export function ignoredParametersOf({ head, middleware }: KeyedRequest): string[] {
  const names = parametersOf(head.url).map(({ name }) => name);
  return names.filter(middleware.settings.isIgnoredParameter).map((name) => `?${name}`);
}

/** Call it for a miss that nothing else kept from being stored. The second fetches the plain URL. */
export function noteCampaignMiss(request: KeyedRequest): void {
  const { store, campaigns } = request.middleware;
  const list = store.indexOf(request.key)?.list;
  if (isKnownUnstorable(request) || (list?.disputedUntil ?? 0) > Date.now()) return;
  const key = request.key.keyFor(list?.vary ?? [], EVERYONE);
  if (!campaigns.has(key)) return campaigns.add(key);
  campaigns.delete(key);
  renderPlainUrl(request, key);
}
