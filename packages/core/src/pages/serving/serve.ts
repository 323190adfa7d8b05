import type { RequestContext } from '../../model/context';
import { isStringArray } from '../../model/errors';
import { stamp } from '../../model/stamp';
import { appTag, pathTag } from '../../model/tags';
import { Dependencies } from '../../request/dependencies';
import { parseDirectives } from '../http/cache-control';
import { pathOf, rewrittenUrlOf } from '../http/target';
import { adopt } from '../storage/adopt';
import { reportFailure } from './app-functions';
import { bypass } from './bypass';
import { Fill } from './fill';
import { tryHit } from './hit';
import type { Visit } from './visit';

/** One render shows what `Vary` names, one is of the request's own variant, and one may be lost. */
const MAX_WAITS = 3;

function flightKeyOf({ address, layer }: Visit): string {
  return address.keyFor(layer.shelf.varyOf(address));
}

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
  if (rewritten) paths.push(adapter.pathOf?.(rewritten) ?? rewritten);
  return paths.map(pathTag);
}

async function dependenciesOf(visit: Visit): Promise<Dependencies> {
  const { rule, params } = visit.route;
  const context = visit.exchange.scope.context as RequestContext;
  const { tags = [] } = rule;
  const own = typeof tags === 'function' ? await tags(context, { req: visit.req, params }) : tags;
  if (!isStringArray(own)) throw new TypeError('ssr-cache: `tags` must give an array of strings.');
  const dependencies = new Dependencies();
  dependencies.add([...pathTagsOf(visit), ...own.map(appTag)]);
  return dependencies;
}

/** Tries the shared tier, then the app. If `mayLead`, other requests can wait for the result. */
async function fetchPage(visit: Visit, mayLead: boolean): Promise<unknown> {
  const { exchange, layer, route, isRefresh } = visit;
  const key = flightKeyOf(visit);
  const refusal = refusalOfRequest(visit);
  const isLikelyStored = !refusal && !layer.flights.isUnstorable(key);
  const land = layer.flights.start(key, mayLead && isLikelyStored);

  const loading = isRefresh ? undefined : adopt(layer.shelf, visit.address);
  if (loading) {
    await loading;
    if (tryHit(visit)) return land('stored');
    // The read has brought news of other processes' purges, which this render comes after.
    if (!exchange.hasWaited) exchange.scope.date = stamp();
  }
  let dependencies: Dependencies;
  try {
    dependencies = await dependenciesOf(visit);
  } catch (error) {
    land('unstorable');
    reportFailure(exchange, error, 'tags');
    return bypass(exchange, route, 'error', 'tags');
  }
  if (refusal) dependencies.refuse(refusal);
  return new Fill(visit, dependencies, land).run(isLikelyStored);
}

async function miss(visit: Visit): Promise<unknown> {
  const { flights } = visit.layer;
  for (let waits = 0; waits < MAX_WAITS; waits++) {
    const flight = flights.join(flightKeyOf(visit));
    if (!flight) return fetchPage(visit, true);
    visit.exchange.hasWaited = true;
    const landing = await flight;
    if (tryHit(visit)) return undefined;
    if (landing === 'unstorable' || landing === 'slow') break;
  }
  return fetchPage(visit, false);
}

/** Answers from the cache, or else from the app. It gives what the app gives, if that runs. */
export function serve(visit: Visit): unknown {
  if (!visit.isRefresh && tryHit(visit)) return undefined;
  visit.address.freeze();
  return visit.isRefresh ? fetchPage(visit, true) : miss(visit);
}
