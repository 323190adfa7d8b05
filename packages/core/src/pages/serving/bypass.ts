import { pathTag } from '../../model/tags';
import { linesOf } from '../http/fields';
import { onHead } from '../http/tap';
import { originalUrlOf } from '../http/target';
import { bypassStatus, setCacheStatus } from './cache-status';
import { runApp } from './run-app';
import type { Exchange, Route } from './visit';

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE']);

/** The paths on this host that `Location` and `Content-Location` name. */
function locationsOf({ req, res, layer }: Exchange, url: string): string[] {
  const base = `http://${req.headers.host}${url}`;
  if (!URL.canParse(base)) return [];
  const hosts = [new URL(base).host, req.headers['x-forwarded-host']];
  return [res.getHeader('location'), res.getHeader('content-location')]
    .flatMap(linesOf)
    .filter((location) => URL.canParse(location, base))
    .map((location) => new URL(location, base))
    .filter(({ host }) => hosts.includes(host))
    .map(({ pathname }) => layer.settings.adapter.pathOf?.(pathname) ?? pathname);
}

/** RFC 9111 4.4 */
function invalidateChanged(exchange: Exchange, route: Route, url: string): void {
  if (exchange.res.statusCode >= 400) return;
  const { engine } = exchange.layer;
  const tags = [...new Set([route.path, ...locationsOf(exchange, url)].map(pathTag))];
  engine.reporter.invalidations.path += tags.length;
  engine.invalidate(tags).catch((error: unknown) => route.meter.error(error, 'invalidate'));
}

/** Sends a request under a rule to the app as it is, and says why. */
export function bypass(exchange: Exchange, route: Route, code: string, detail?: string): unknown {
  const { req, res } = exchange;
  const url = originalUrlOf(req);
  const invalidates = route.rule.ttl === undefined && !SAFE_METHODS.has(req.method ?? '');
  if (!exchange.isRefresh) route.meter.bypass(code, detail);
  onHead(res, () => {
    setCacheStatus(res, bypassStatus(code));
    if (invalidates) invalidateChanged(exchange, route, url);
  });
  return runApp(exchange);
}
