import type { RequestContext } from '../../model/context';
import { isStringArray } from '../../model/errors';
import { stamp } from '../../model/stamp';
import { appTag, pathTag } from '../../model/tags';
import { Dependencies } from '../../request/dependencies';
import { parseDirectives } from '../http/cache-control';
import { pathOf, rewrittenUrlOf } from '../http/target';
import { adopt } from '../storage/adopt';
import { attempt, reportFailure } from './app-functions';
import { bypass } from './bypass';
import { Fill } from './fill';
import type { Land } from './flights';
import { tryHit } from './hit';
import type { Visit } from './visit';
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
    const dependencies = new Dependencies();
    dependencies.add([...pathTagsOf(visit), ...own.map(appTag)]);
    if (refusal) dependencies.refuse(refusal);
    return new Fill(visit, dependencies, land).run(!refusal && !isKnownUnstorable(visit));
  };
  if (typeof tags !== 'function') return fill(tags);
  const context = exchange.scope.context as RequestContext;
  return attempt(() => tags(context, { req, params: route.params }), fill, fail);
}

/** Tries the shared tier, then the app. If `mayLead`, other requests can wait for the result. */
function fetchPage(visit: Visit, mayLead: boolean): unknown {
  const { exchange, layer, isRefresh } = visit;
  const refusal = refusalOfRequest(visit);
  const land = takeOff(visit, mayLead && !refusal && !isKnownUnstorable(visit));
  const loading = isRefresh ? undefined : adopt(layer.shelf, visit.address);
  if (!loading) return render(visit, land, refusal);
  return loading.then(() => {
    if (tryHit(visit)) return land('stored');
    // The read has brought news of other processes' purges, which this render comes after.
    if (!exchange.hasWaited) exchange.scope.date = stamp();
    return render(visit, land, refusal);
  });
}

/** With nothing to wait for, the app runs in this same tick, as it would without the cache. */
function miss(visit: Visit, waitsLeft: number): unknown {
  const waiting = waitsLeft > 0 ? waitForOthers(visit) : undefined;
  if (!waiting) return fetchPage(visit, waitsLeft > 0);
  visit.exchange.hasWaited = true;
  return waiting.then((landings) => {
    if (tryHit(visit)) return undefined;
    const isFutile = landings.includes('unstorable') || landings.includes('slow');
    return miss(visit, isFutile ? 0 : waitsLeft - 1);
  });
}

/** Answers from the cache, or else from the app. It gives what the app gives, if that runs. */
export function serve(visit: Visit): unknown {
  if (!visit.isRefresh && tryHit(visit)) return undefined;
  visit.address.freeze();
  return visit.isRefresh ? fetchPage(visit, true) : miss(visit, MAX_WAITS);
}
