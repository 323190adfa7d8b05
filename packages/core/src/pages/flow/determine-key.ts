import { compact, keyOf } from '../../keys/key-of';
import type { Reason } from '../../telemetry/reasons';
import type { Steps } from '../../util/steps';
import { cookieName, credentialsOf, NO_CREDENTIALS, type Credentials } from '../http/credentials';
import { areWellFormed, noncesOf } from '../http/nonces';
import { siteOf, withoutParameters } from '../http/target';
import { memberOf } from '../personal/members';
import { checkRequest } from '../policy/cacheability';
import { PageKey } from '../storage/page-key';
import { addOwnNonce, callKey, callPersonal } from './app-functions';
import type { KeyedRequest, RuledRequest } from './request';
import { isRecent, ownWrite } from './own-writes';

/** In place of the rule's key. No page that was stored without its inputs can have it. */
const SHARED_BY_INPUTS = 'i';

/** Under a rule without `key`, the whole context is the key, and credentials rule the cache out. */
function keyOfContext(request: RuledRequest, credentials: Credentials): string | Reason {
  const { scope, traits, middleware } = request;
  const [cookie] = credentials.cookies;
  if (credentials.authorization !== undefined) return { code: 'authorization' };
  if (cookie !== undefined) return { code: 'cookie', detail: cookieName(cookie).slice(0, 40) };
  if (traits?.needsKey) return { code: traits.needsKey };
  const { classes } = middleware.engine.settings;
  const key = scope.context === undefined ? '' : keyOf(scope.context, classes);
  if (typeof key === 'string') return `c${key}`;
  return { code: 'unkeyable-context', detail: key.describe('context') };
}

/** Works out which page a request under a rule asks for, or why the cache cannot tell. */
export function* determineKey(request: RuledRequest): Steps<KeyedRequest | Reason> {
  const { middleware, exchange, route, traits, isWatched } = request;
  const { outgoing, state } = exchange;
  const { settings } = middleware;
  const { isIgnoredParameter } = settings;
  const { rule } = route;
  const head = exchange.readHead();
  const code = checkRequest(head) ?? traits?.bypass ?? exchange.whyBypass?.();
  if (code) return { code };
  if (!middleware.engine.settings.cachesPages) return { code: 'dev' };
  if (isWatched && rule.ttl !== undefined) head.visibleCredentials = traits?.visibleCredentials;
  // The context reaches a page through no input.
  const isShared = head.visibleCredentials !== undefined && !rule.key && !settings.context;
  if (!isShared && isRecent(request.wroteAt)) return ownWrite(request);
  if (route.isAmbiguous) return { code: 'ambiguous-path' };
  // Earlier middleware has begun an answer of its own, which a page would overwrite.
  if (outgoing.headersSent || outgoing.statusCode !== 200) return { code: 'earlier-answer' };

  // Where reads are watched, a consent cookie counts only for a page that has read the cookies.
  const isNoCredential = (name: string): boolean =>
    settings.isIgnoredCookie(name) || (isWatched && settings.isConsentCookie(name));
  const readCredentials = (): Credentials => credentialsOf(head, isNoCredential);
  const ownWithoutKey = (): string | Reason =>
    isShared ? SHARED_BY_INPUTS : keyOfContext(request, readCredentials());
  const own = rule.key ? yield* callKey(request) : ownWithoutKey();
  if (typeof own !== 'string') return own;
  const personal = rule.personal && (yield* callPersonal(request));
  if (personal && 'code' in personal) return personal;
  const credentials = rule.key && !rule.trustKey ? readCredentials() : undefined;
  const nonces = settings.nonce ? yield* addOwnNonce(request) : noncesOf(outgoing);
  if ('code' in nonces) return nonces;
  if (!areWellFormed(nonces)) return { code: 'nonce' };

  const url = withoutParameters(head.url, isIgnoredParameter);
  const isLeftOut = (name: string): boolean =>
    isIgnoredParameter(name) || name === traits?.redundantParameter;
  const keyed = traits?.redundantParameter ? withoutParameters(url, isLeftOut) : url;
  let rewritten = withoutParameters(head.rewrittenUrl, isLeftOut);
  // Outside a router, nothing but the arrival remembers a URL that was rewritten.
  if (state.url !== head.url) rewritten += `\r${withoutParameters(state.url, isLeftOut)}`;
  const unwatched = isWatched ? undefined : traits?.keyIfUnwatched?.();
  const extra = (traits?.key ?? '') + (unwatched ?? '');
  // No URL or header holds a line feed. The parts that may are preceded by their lengths.
  const address =
    `page\n${rule.name}\n${siteOf(head)}\n${keyed}\n${rewritten}\n${nonces.length}` +
    `${credentials ? '?' : '!'}${extra.length}:${extra}${own.length}:${own}`;
  // Guests who bring no string have nothing to fill in, and need no check.
  const isMember =
    personal && credentials && (personal.values.length > 0 || credentials !== NO_CREDENTIALS);
  const member = isMember ? memberOf(personal, credentials, address) : undefined;
  const base = compact(personal ? `${address}${member ? '+' : '-'}${personal.shape}` : address);
  const trust = {
    credentials: member ? undefined : credentials,
    isTrusted: rule.trustKey,
    hasIgnoredQuery: url !== head.url,
  };
  request.key = new PageKey(base, head, trust, settings);
  request.head = head;
  request.member = member;
  request.isSharedByInputs = isShared;
  request.nonces = nonces;
  return request as KeyedRequest;
}
