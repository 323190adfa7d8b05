import type { RequestContext } from '../../model/context';
import { isStringArray } from '../../model/errors';
import { stamp } from '../../model/stamp';
import { appTag, pathTag } from '../../model/tags';
import { Dependencies } from '../../request/dependencies';
import { parseDirectives } from '../http/cache-control';
import { pathOf, rewrittenUrlOf } from '../http/target';
import { wantsOwnRender } from '../policy/freshness';
import { adopt } from '../storage/adopt';
import { attempt, callInScope, reportFailure } from './app-functions';
import { bypass } from './bypass';
import { noteRefusal } from './evidence';
import { Fill } from './fill';
import type { Land } from './flights';
import { findFor, tryHit } from './hit';
import { renderAnew } from './refresh';
import type { Exchange, Visit } from './visit';
import { isKnownUnstorable, takeOff, waitForOthers } from './waiting';

/** One render shows what `Vary` names, one is of the request's own variant, and one may be lost. */
const MAX_WAITS = 3;

/** Why the answer will not be stored, whatever it is. */
function refusalOfRequest({ req, route, hasIgnoredQuery }: Visit): string | undefined {
  if (req.method === 'HEAD') return 'head';
  if (hasIgnoredQuery) return 'ignored-query';
  if (route.rule.ttl !== undefined) return undefined;
  // RFC 9111 5.2.1.5
  return parseDirectives(req.headers['cache-control']).has('no-store') ? 'no-store' : undefined;
}

/** Express routes `/Shop/` as `/shop`, so a purge of the plain spelling covers the others. */
function pathTagsOf({ req, route, layer }: Visit): string[] {
  const { adapter } = layer.settings;
  const rewritten = pathOf(rewrittenUrlOf(req) ?? '');
  const bare = route.path.replace(/(?<=.)\/$/, '');
  const paths = [route.path, bare, bare.toLowerCase()];
  if (adapter.basePath)
    paths.push(adapter.basePath + route.path, adapter.basePath + bare.replace(/^\/$/, ''));
  if (rewritten) paths.push(adapter.pathOf?.(rewritten) ?? rewritten);
  return paths.map(pathTag);
}

/** Runs the app for the page. `refusal` says why its answer will not be stored, if that is known. */
function render(visit: Visit, land: Land, refusal: string | undefined): unknown {
  const { exchange, route, req } = visit;
  const { tags = [] } = route.rule;
  const fail = (error: unknown): unknown => {
    land('unstorable');
    reportFailure(exchange, error, 'tags');
    return bypass(exchange, route, 'error', 'tags');
  };
  const fill = (own: unknown): unknown => {
    if (!isStringArray(own)) {
      return fail(new TypeError('ssr-cache: `tags` must give an array of strings.'));
    }
    const dependencies = exchange.gathered ?? new Dependencies();
    dependencies.add([...pathTagsOf(visit), ...own.map(appTag)]);
    if (refusal) {
      dependencies.refuse(refusal);
    } else if (dependencies.refusal) {
      noteRefusal(visit, dependencies.refusal, dependencies);
      land('unstorable');
    }
    const isLikelyStored = !dependencies.refusal && !isKnownUnstorable(visit);
    return new Fill(visit, dependencies, land).run(isLikelyStored);
  };
  if (typeof tags !== 'function') return fill(tags);
  const context = exchange.scope.context as RequestContext;
  const call = (): ReturnType<typeof tags> => tags(context, { req, params: route.params });
  return attempt(() => callInScope(exchange, call), fill, fail);
}

function canLead(visit: Visit): boolean {
  return !refusalOfRequest(visit) && !isKnownUnstorable(visit);
}

/** A read of the store brings news of purges. Those made before the request came do not end it. */
function redate({ layer, scope, arrival, hasWaited }: Exchange): void {
  if (!hasWaited && layer.engine.purges.wereAllMadeBefore(arrival)) scope.date = stamp();
}

/** Tries the shared tier, then the app. If `mayLead`, other requests can wait for the result. */
function fetchPage(visit: Visit, mayLead: boolean): unknown {
  const { exchange, layer, isRefresh } = visit;
  const refusal = refusalOfRequest(visit);
  const land = takeOff(visit, mayLead && canLead(visit));
  const loading = isRefresh ? undefined : adopt(layer.shelf, visit.address, exchange.scope);
  if (!loading) return render(visit, land, refusal);
  return loading.then(() => {
    if (tryHit(visit)) return land('stored');
    redate(exchange);
    return render(visit, land, refusal);
  });
}

/**
 * With nothing to wait for, the app runs in this same tick, as it would without the cache.
 * `wasPurged` tells that a purge has ended a render that this request waited for.
 */
function miss(visit: Visit, waitsLeft: number, wasPurged = false): unknown {
  const { exchange, layer } = visit;
  if (waitsLeft === 0) return fetchPage(visit, false);
  let waiting = waitForOthers(visit);
  const isOutdated = wasPurged && layer.engine.purges.hasAnySince(exchange.scope.date);
  if (!waiting && isOutdated && canLead(visit)) {
    renderAnew(visit, takeOff(visit, true));
    waiting = waitForOthers(visit);
  }
  if (!waiting) return fetchPage(visit, true);
  exchange.hasWaited = true;
  return waiting.then((landings) => {
    if (tryHit(visit)) return undefined;
    const isFutile =
      landings.includes('unstorable') || landings.includes('slow') || hasTurnedDown(visit);
    return miss(visit, isFutile ? 0 : waitsLeft - 1, wasPurged || landings.includes('purged'));
  });
}

/** After a miss: whether there is a fresh page, which the client's `Cache-Control` rules out. */
function hasTurnedDown(visit: Visit): boolean {
  const now = Date.now();
  return (findFor(visit, now)?.page.lifetime.freshUntil ?? 0) > now;
}

/** Answers from the cache, or else from the app. It gives what the app gives, if that runs. */
export function serve(visit: Visit): unknown {
  const { exchange, address, route, isRefresh } = visit;
  // `context` or `key` has called `skipCache`.
  const skipped = exchange.gathered?.refusal;
  if (!isRefresh && !skipped && tryHit(visit)) return undefined;
  address.freeze();
  if (skipped) return render(visit, () => {}, skipped.code);
  const isReload = route.rule.ttl === undefined && wantsOwnRender(address.headers);
  return isRefresh || isReload ? fetchPage(visit, true) : miss(visit, MAX_WAITS);
}
