import type { KeyResult, RequestContext } from '../../model/context';
import { compact, keyOf } from '../../model/keys';
import { cookieName, credentialsOf, type Credentials } from '../http/credentials';
import { areSwappable, noncesOf } from '../http/nonces';
import { originalUrlOf, rewrittenUrlOf, siteOf, withoutParameters } from '../http/target';
import { bypassOfRequest } from '../policy/refusals';
import { Address } from '../storage/address';
import { attempt, callInScope, reportFailure } from './app-functions';
import { bypass } from './bypass';
import { serve } from './serve';
import type { Exchange, Route } from './visit';

/** `variant` comes from the rule's `key` or the context. `credentials` guard an untrusted key. */
function visit(
  exchange: Exchange,
  route: Route,
  variant: string,
  credentials?: Credentials,
): unknown {
  const { layer, req, res, traits, arrival, isRefresh } = exchange;
  const nonces = noncesOf(res);
  if (!areSwappable(nonces)) return bypass(exchange, route, 'nonce');

  const { isIgnoredParameter } = layer.settings;
  const sent = originalUrlOf(req);
  const url = withoutParameters(sent, isIgnoredParameter);
  let rewritten = withoutParameters(rewrittenUrlOf(req) ?? '', isIgnoredParameter);
  // Outside a router, nothing but the arrival remembers a URL that was rewritten.
  if (arrival.url !== sent) rewritten += `\r${withoutParameters(arrival.url, isIgnoredParameter)}`;
  const extra = traits?.key ?? '';
  // No URL or header holds a line feed. The parts that may are preceded by their lengths.
  const base = compact(
    `page\n${route.rule.name}\n${siteOf(req)}\n${url}\n${rewritten}\n${nonces.length}` +
      `${credentials ? '?' : '!'}${extra.length}:${extra}${variant.length}:${variant}`,
  );
  const address = new Address(base, req.headers, credentials);
  const hasIgnoredQuery = url !== sent;
  return serve({
    exchange,
    layer,
    req,
    res,
    isRefresh,
    route,
    address,
    url,
    hasIgnoredQuery,
    nonces,
  });
}

function admitByContext(exchange: Exchange, route: Route): unknown {
  const { req, layer, scope, traits } = exchange;
  const { cookies, authorization } = credentialsOf(req.headers, layer.settings.isIgnoredCookie);
  const [cookie] = cookies;
  if (authorization !== undefined) return bypass(exchange, route, 'authorization');
  if (cookie !== undefined)
    return bypass(exchange, route, 'cookie', cookieName(cookie).slice(0, 40));
  if (traits?.needsKey) return bypass(exchange, route, traits.needsKey);

  const key = scope.context === undefined ? '' : keyOf(scope.context);
  if (typeof key === 'string') return visit(exchange, route, `c${key}`);
  return bypass(exchange, route, 'unkeyable-context', key.describe('context'));
}

function admitByKey(
  exchange: Exchange,
  route: Route,
  key: NonNullable<Route['rule']['key']>,
): unknown {
  const { req, layer, scope } = exchange;
  const fail = (error: unknown): unknown => {
    reportFailure(exchange, error, 'key');
    return bypass(exchange, route, 'error', 'key');
  };
  const proceed = (result: KeyResult): unknown => {
    if (result === false || result == null) return bypass(exchange, route, 'key');
    if (typeof result !== 'string' && (typeof result !== 'number' || Number.isNaN(result))) {
      const kind = typeof result === 'number' ? 'NaN' : `a value of type ${typeof result}`;
      return fail(new TypeError(`ssr-cache: \`key\` must give a string or a number, not ${kind}.`));
    }
    const variant = (typeof result === 'string' ? 's' : 'n') + result;
    if (route.rule.trustKey) return visit(exchange, route, variant);
    return visit(
      exchange,
      route,
      variant,
      credentialsOf(req.headers, layer.settings.isIgnoredCookie),
    );
  };
  const context = scope.context as RequestContext;
  const call = (): ReturnType<typeof key> => key(context, { req, params: route.params });
  return attempt(() => callInScope(exchange, call), proceed, fail);
}

/** Works out which page a request under a rule asks for, or why the cache cannot tell. */
export function admit(exchange: Exchange, route: Route): unknown {
  const reason = bypassOfRequest(exchange.req) ?? exchange.traits?.bypass;
  if (reason) return bypass(exchange, route, reason);
  // Earlier middleware has begun an answer of its own, which a page would overwrite.
  const { headersSent, statusCode } = exchange.res;
  if (headersSent || statusCode !== 200) return bypass(exchange, route, 'earlier-answer');
  const { key } = route.rule;
  return key ? admitByKey(exchange, route, key) : admitByContext(exchange, route);
}
