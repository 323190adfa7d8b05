// Calls the app's `context`, `key`, `personal` and `tags`. One that fails sends the request past the cache.
import type { RequestContext } from '../../keys/context';
import { directoryTags, pathTags } from '../../keys/tags';
import { checkedTags } from '../../request/key-and-tags';
import { runInScope, type Scope } from '../../request/scope';
import type { Reason } from '../../telemetry/reasons';
import { wait, type Steps } from '../../util/steps';
import { isThenable } from '../../util/thenable';
import type { PageRequest } from '../config/options';
import { noncesOf } from '../http/nonces';
import { splitPersonal, type Personal } from '../personal/values';
import { purgeablePaths } from '../policy/paths';
import { sharingTagsOf } from './member-faults';
import type { CacheRequest, KeyedRequest, RuledRequest } from './request';

type Calling = NonNullable<Scope['calling']>;

/** `addTags` and `skipCache` reach the request's page from inside `call`. */
function callInScope<T>(
  { exchange, scope, dependencies }: CacheRequest,
  calling: Calling,
  call: () => T,
): T {
  // Also with no rule here: a middleware further in may have one, and take this context.
  const { watch } = exchange;
  if (watch) watch.isCalling = true;
  return runInScope({ ...scope, dependencies, calling }, call);
}

function callWithRequest<T>(
  request: RuledRequest,
  calling: Calling,
  call: (context: RequestContext, request: PageRequest) => T,
): T {
  const { exchange, route, scope } = request;
  const context = scope.context as RequestContext;
  const given = exchange.argumentsFor(route.params) as PageRequest;
  return callInScope(request, calling, () => call(context, given));
}

function failed({ middleware, route }: CacheRequest, error: unknown, name: string): Reason {
  (route?.meter ?? middleware.engine.reporter).error(error, name);
  return { code: 'error', detail: name };
}

export function* loadContext(request: CacheRequest): Steps<Reason | undefined> {
  const { middleware, exchange, scope } = request;
  const { context } = middleware.settings;
  if (!context || !middleware.engine.enabled) return undefined;
  // What the context of a middleware further out has read is not in this one's key.
  exchange.watch?.dropClaims();
  try {
    const result = callInScope(request, 'context', () =>
      context(exchange.subject, exchange.extras),
    );
    request.hasWaited ||= isThenable(result);
    scope.context = yield* wait(result);
    return undefined;
  } catch (error) {
    const reason = failed(request, error, 'context');
    scope.dependencies?.refuse(reason);
    return reason;
  }
}

/** The result of the rule's `key`, with its type before it. */
export function* callKey(request: RuledRequest): Steps<string | Reason> {
  const { key } = request.route.rule;
  try {
    const given = key && callWithRequest(request, 'key', key);
    request.hasWaited ||= isThenable(given);
    const result = yield* wait(given);
    if (result === false || result == null) return { code: 'key' };
    if (typeof result === 'string') return `s${result}`;
    if (typeof result === 'number' && !Number.isNaN(result)) return `n${result}`;
    const kind = typeof result === 'number' ? 'NaN' : `a value of type ${typeof result}`;
    throw new TypeError(`ssr-cache: \`key\` must give a string or a number, not ${kind}.`);
  } catch (error) {
    return failed(request, error, 'key');
  }
}

export function* callPersonal(request: RuledRequest): Steps<Personal | Reason | undefined> {
  const { personal } = request.route.rule;
  if (!personal) return undefined;
  try {
    const given = callWithRequest(request, 'personal', personal);
    request.hasWaited ||= isThenable(given);
    return splitPersonal(yield* wait(given), request.middleware.engine.settings.classes);
  } catch (error) {
    return failed(request, error, 'personal');
  }
}

/** The nonces in earlier middleware's policy, and the one that the `nonce` option gives. */
export function* addOwnNonce(request: RuledRequest): Steps<readonly string[] | Reason> {
  const { middleware, exchange } = request;
  const known = noncesOf(exchange.outgoing);
  try {
    const call = (): unknown => middleware.settings.nonce?.(exchange.subject);
    // Like `tags`, it does not answer for what it reads.
    const given = callInScope(request, 'tags', call);
    request.hasWaited ||= isThenable(given);
    const nonce = yield* wait(given);
    if (nonce == null) return known;
    if (typeof nonce !== 'string') throw new TypeError('ssr-cache: `nonce` must give a string.');
    return known.includes(nonce) ? known : [...known, nonce];
  } catch (error) {
    return failed(request, error, 'nonce');
  }
}

/** Gives the page the tags of its path and its rule. */
export function* declareTags(request: KeyedRequest): Steps<Reason | undefined> {
  const { middleware, route, head } = request;
  const { tags = [] } = route.rule;
  try {
    const own =
      typeof tags === 'function' ? yield* wait(callWithRequest(request, 'tags', tags)) : tags;
    const paths = purgeablePaths(middleware.settings, route.path, head);
    request.dependencies.add([
      ...paths.flatMap(pathTags),
      ...paths.flatMap(directoryTags),
      ...checkedTags(own, route.meter.name),
      ...(request.member ? sharingTagsOf(request) : []),
    ]);
    return undefined;
  } catch (error) {
    return failed(request, error, 'tags');
  }
}
