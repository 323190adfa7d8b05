import {
  ALL_COOKIES,
  ALL_HEADERS,
  COOKIE,
  FIELD,
  UNUSUAL_HEADERS,
} from '../../telemetry/input-names';
import { MANY_VALUES } from '../../telemetry/inputs';
import type { Reason } from '../../telemetry/reasons';
import { inputsAmong, isUnusualIn } from '../http/selector';
import type { KeyedRequest } from './request';

const ADDRESS = new RegExp(`^${FIELD}(socket\\.remote|ip$|clientIp$)`);

/** Why one of a page's inputs gives most visitors a page of their own. */
function checkInputs(
  { head, middleware, route }: KeyedRequest,
  inputs: string[],
): Reason | undefined {
  const { settings } = middleware;
  if (inputs.includes(ALL_HEADERS)) return { code: 'all-headers' };
  const isCopied = inputs.includes(UNUSUAL_HEADERS);
  const unusual = isCopied ? Object.keys(head.headers).filter(isUnusualIn(head, settings)) : [];
  if (unusual.length > 0) return { code: 'unusual-header', detail: unusual.join().slice(0, 80) };

  const isVisitorsOwn = (input: string): boolean =>
    input === ALL_COOKIES ||
    input.startsWith(COOKIE) ||
    ADDRESS.test(input) ||
    settings.isIgnoredHeader(input);
  const own = inputs.find(isVisitorsOwn);
  if (own !== undefined) return { code: 'ignored-input', detail: own };

  const splits = ([input, count]: [string, number]): boolean =>
    count >= MANY_VALUES && inputs.includes(input);
  const [input] = route.meter.inputs.counts().find(splits) ?? [];
  return input === undefined ? undefined : { code: 'many-values', detail: input };
}

/** Why this request missed or the next visitor will, although its page is stored. */
export function whyNotShared(request: KeyedRequest): Reason | undefined {
  const { key, middleware } = request;
  const list = middleware.store.indexOf(key)?.list;
  if (key.credentials && list && list.disputedUntil > Date.now()) return { code: 'key-too-coarse' };
  return key.doubt ?? checkInputs(request, inputsAmong(list?.vary ?? []));
}
