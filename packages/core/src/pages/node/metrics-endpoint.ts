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

function hasToken(authorization: string | undefined, token: string): boolean {
  const [, given = ''] = /^Bearer +(.*)$/i.exec(authorization ?? '') ?? [];
  return isSameSecret(given, token);
}

/** Under a mount, `path` may be the whole path or the rest of it. */
export function asksForMetrics(req: IncomingMessage, path: string | undefined): boolean {
  const isPath = pathOf(req.url ?? '') === path || pathOf(originalUrlOf(req)) === path;
  return isPath && (req.method === 'GET' || req.method === 'HEAD');
}

interface MetricsAnswer {
  status: number;
  headers: Record<string, string>;
  body: string;
}

function answerOf(status: number, body: string, headers?: MetricsAnswer['headers']): MetricsAnswer {
  const defaults = { 'Content-Type': 'text/plain', 'Cache-Control': 'no-store' };
  return { status, headers: { ...defaults, ...headers }, body };
}

/** All the metrics of the cache's registry. With a `token`, only for its bearer. */
export async function answerMetrics(
  engine: Engine,
  authorization: string | undefined,
  token: string | undefined,
): Promise<MetricsAnswer> {
  if (token !== undefined && !hasToken(authorization, token)) {
    const challenge = { 'WWW-Authenticate': 'Bearer' };
    return answerOf(401, 'Send the metrics token as a bearer token.\n', challenge);
  }
  const { registry } = engine.settings;
  try {
    return answerOf(200, await scrape(registry), { 'Content-Type': registry.contentType });
  } catch (error) {
    engine.reporter.error(error, 'metrics');
    return answerOf(500, 'A metric could not be collected.\n');
  }
}

export async function serveMetrics(
  engine: Engine,
  req: IncomingMessage,
  res: ServerResponse,
  token: string | undefined,
): Promise<void> {
  const { status, headers, body } = await answerMetrics(engine, req.headers.authorization, token);
  if (res.headersSent) return;
  res.statusCode = status;
  for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
  res.end(body);
}
