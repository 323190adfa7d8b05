import type { Wanted } from '../../cache/miss-log';
import {
  ALL_COOKIES,
  ALL_HEADERS,
  COOKIE,
  describeInput,
  FIELD,
  UNUSUAL_HEADERS,
} from '../../telemetry/input-names';
import { MANY_VALUES } from '../../telemetry/inputs';
import type { Reason } from '../../telemetry/reasons';
import { cookieName } from '../http/credentials';
import { INPUT, inputsAmong, isUnusualIn } from '../http/selector';
import { withoutParameters } from '../http/target';
import { stakeOf } from '../policy/stakes';
import { marksOf } from '../storage/key-verification';
import { EVERYONE, type Variant } from '../storage/variant-index';
import type { KeyedRequest } from './request';

const MAX_DETAIL_LENGTH = 80;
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
  if (unusual.length > 0)
    return { code: 'unusual-header', detail: unusual.join().slice(0, MAX_DETAIL_LENGTH) };

  const isCookie = (input: string): boolean => input === ALL_COOKIES || input.startsWith(COOKIE);
  const isVisitorsOwn = (input: string): boolean =>
    (isCookie(input) && stakeOf([input], head, settings) !== 'none') ||
    ADDRESS.test(input) ||
    settings.isIgnoredHeader(input);
  const own = inputs.find(isVisitorsOwn);
  if (own !== undefined) return { code: 'ignored-input', detail: describeInput(own) };

  const splits = ([input, count]: [string, number]): boolean =>
    count >= MANY_VALUES && inputs.includes(input);
  const [input] = route.meter.inputs.counts().find(splits) ?? [];
  return input === undefined ? undefined : { code: 'many-values', detail: describeInput(input) };
}

export function wantedBy({ route, head, key, middleware, state }: KeyedRequest): Wanted {
  const url = withoutParameters(head.url, middleware.settings.isIgnoredParameter);
  return {
    subject: `page\n${route.rule.name}\n${url}`,
    variant: key.base,
    sequence: state.sequence,
  };
}

/** Visitors with a value in common may be one person, so their renders prove nothing. */
function cookieInCommon({ key }: KeyedRequest, peers: Variant[]): string | undefined {
  if (!key.credentials) return undefined;
  const marks = marksOf(key.credentials, key.base) ?? [];
  const at = marks.findIndex((mark) => peers.every((peer) => peer.marks?.includes(mark)));
  const cookie = key.credentials.cookies[at];
  return cookie && cookieName(cookie).slice(0, MAX_DETAIL_LENGTH);
}

/** Why the last misses for this URL have left no page for the request. Ask before it is rendered. */
export function whyMissedAgain(request: KeyedRequest): Reason | undefined {
  const { key, middleware } = request;
  // It has waited for any render that was under way.
  const reason = middleware.engine.misses.explain({ ...wantedBy(request), sequence: Infinity });
  if (reason?.code !== 'was-evicted') return reason;
  const { vary, variants } = middleware.store.liveListOf(key);
  const selector = key.selectorFor(vary);
  const alike = variants.filter((each) => each.selector === selector);
  if (alike.some(({ audience }) => audience === key.audience || audience === EVERYONE))
    return reason;
  if (alike.length > 0) return { code: 'unverified', detail: cookieInCommon(request, alike) };
  const names = vary.map((name) => describeInput(name.replace(INPUT, ''))).join(', ');
  return names ? { code: 'new-variant', detail: names.slice(0, MAX_DETAIL_LENGTH) } : reason;
}

/** Why this request missed or the next visitor will, although its page is stored. */
export function whyNotShared(request: KeyedRequest): Reason | undefined {
  const { key, middleware } = request;
  const { store } = middleware;
  if (key.credentials && store.isDisputed(key)) return { code: 'key-too-coarse' };
  return key.doubt ?? checkInputs(request, inputsAmong(store.varyOf(key))) ?? request.whyAgain;
}
