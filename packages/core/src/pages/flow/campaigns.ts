// The answer to a URL with an ignored parameter is not stored, for it may repeat the parameter. A page
// that only campaigns reach would so never be stored at all.
import type { Reason } from '../../telemetry/reasons';
import { parametersOf } from '../http/target';
import { EVERYONE } from '../storage/variant-index';
import { renderPlainUrl } from './refresh';
import { hasIgnoredQuery, type KeyedRequest } from './request';
import { isKnownUnstorable } from './waiting';

/** The request's ignored parameters, as `inputs` would name them. */
function ignoredParametersOf({ head, middleware }: KeyedRequest): string[] {
  const names = parametersOf(head.url).map(({ name }) => name);
  return names.filter(middleware.settings.isIgnoredParameter).map((name) => `?${name}`);
}

/** The second miss fetches the plain URL. */
function noteCampaignMiss(request: KeyedRequest): void {
  const { store, campaigns } = request.middleware;
  const list = store.indexOf(request.key)?.list;
  if (isKnownUnstorable(request) || (list?.disputedUntil ?? 0) > Date.now()) return;
  const key = request.key.keyFor(list?.vary ?? [], EVERYONE);
  if (!campaigns.has(key)) return campaigns.add(key);
  campaigns.delete(key);
  renderPlainUrl(request, key);
}

/**
 * Call it for an answer that nothing else keeps from being stored. One that is no redirect may be
 * stored if each ignored parameter is an input.
 */
export function checkIgnoredQuery(
  request: KeyedRequest,
  status: number,
  inputs: readonly string[],
): Reason | undefined {
  const ignored = hasIgnoredQuery(request) ? ignoredParametersOf(request) : [];
  if (ignored.length === 0) return undefined;
  if (Math.floor(status / 100) === 3) return { code: 'ignored-query' };
  const read = ignored.filter((name) => inputs.includes(name));
  if (read.length === 0) noteCampaignMiss(request);
  return read.length < ignored.length ? { code: 'ignored-query' } : undefined;
}
