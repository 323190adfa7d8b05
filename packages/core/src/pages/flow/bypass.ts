import type { Reason } from '../../telemetry/reasons';
import { linesOf } from '../http/fields';
import { SAFE_METHODS, type RequestHead } from '../http/target';
import { bypassStatus, setCacheStatus } from '../http/cache-status';
import { ownPaths } from '../policy/paths';
import { watchForWrite } from './own-writes';
import { runApp, type RuledRequest } from './request';
import { runInScope } from '../../request/scope';

/** RFC 9111 4.4 */
function purgeChanged({ middleware, exchange, route }: RuledRequest, head: RequestHead): void {
  const { outgoing } = exchange;
  if (outgoing.statusCode >= 400) return;
  const locations = ['location', 'content-location'].flatMap((name) =>
    linesOf(outgoing.getHeader(name)),
  );
  const paths = [...new Set([route.path, ...ownPaths(middleware.settings, locations, head)])];
  // Outside the request, for this is no sign that it was a write: any beacon comes here.
  const purged = runInScope(undefined, () => middleware.engine.purge({ paths, isImplicit: true }));
  purged.catch((error: unknown) => route.meter.error(error, 'invalidate'));
}

/** Sends a request under a rule to the app as it is, and says why. */
export function bypass(request: RuledRequest, { code, detail }: Reason): unknown {
  const { exchange, route } = request;
  const head = exchange.readHead();
  if (request.purpose !== 'refresh') route.meter.bypass(code, detail);
  watchForWrite(request);
  exchange.onHead(() => {
    setCacheStatus(exchange.outgoing, bypassStatus(code));
    if (route.rule.ttl === undefined && !SAFE_METHODS.has(head.method)) purgeChanged(request, head);
  });
  return runApp(request);
}
