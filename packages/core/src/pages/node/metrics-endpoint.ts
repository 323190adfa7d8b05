import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Engine } from '../../cache/engine';
import { scrape } from '../../telemetry/metrics/register';
import { pathOf } from '../http/target';
import { originalUrlOf } from './request';

/** Digests have one length, so the comparison gives away neither the token nor its length. */
function isSameSecret(a: string, b: string): boolean {
  const hash = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(hash(a), hash(b));
}

function hasToken(req: IncomingMessage, token: string): boolean {
  const [, given = ''] = /^Bearer +(.*)$/i.exec(req.headers.authorization ?? '') ?? [];
  return isSameSecret(given, token);
}

/** Under a mount, `path` may be the whole path or the rest of it. */
export function asksForMetrics(req: IncomingMessage, path: string | undefined): boolean {
  const isPath = pathOf(req.url ?? '') === path || pathOf(originalUrlOf(req)) === path;
  return isPath && (req.method === 'GET' || req.method === 'HEAD');
}

/** Answers with all the metrics of the cache's registry. With a `token`, only to its bearer. */
export async function serveMetrics(
  engine: Engine,
  req: IncomingMessage,
  res: ServerResponse,
  token?: string,
): Promise<void> {
  const send = (status: number, type: string, body: string): void => {
    if (res.headersSent) return;
    res.statusCode = status;
    res.setHeader('Content-Type', type);
    res.setHeader('Cache-Control', 'no-store');
    res.end(body);
  };
  if (token !== undefined && !hasToken(req, token)) {
    res.setHeader('WWW-Authenticate', 'Bearer');
    return send(401, 'text/plain', 'Send the metrics token as a bearer token.\n');
  }
  const { registry } = engine.settings;
  try {
    send(200, registry.contentType, await scrape(registry));
  } catch (error) {
    engine.reporter.error(error, 'metrics');
    send(500, 'text/plain', 'A metric could not be collected.\n');
  }
}
