import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Engine } from '../../cache/engine';
import { scrape } from '../../telemetry/metrics/register';
import { warnOnce } from '../../util/warn';
import type { MetricsOptions } from '../config/options';
import { pathOf } from '../http/target';
import { headersOf, originalUrlOf } from './request';
import { quietly } from '../watch/request-watch';

/** Digests have one length, so the comparison gives away neither the token nor its length. */
function isSameSecret(a: string, b: string): boolean {
  const hash = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(hash(a), hash(b));
}

function hasToken(authorization: string | undefined, token: string): boolean {
  const [, given = ''] = /^Bearer +(.*)$/i.exec(authorization ?? '') ?? [];
  return isSameSecret(given, token);
}

const LOOPBACK_PEER = /^((::ffff:)?127\.[\d.]+|::1)$/;
const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;
const FORWARDING_HEADER = /forward|^via$|^cdn-loop$|-ip$|^x-envoy-|^x-varnish$/;
const SCRAPER = /prometheus|openmetrics|version=0\.0\.4|vmagent|alloy|otel|datadog|telegraf/i;

/** A proxy that adds no header still speaks HTTP/1.0, or passes the visitor's `Host` on, as a rule. */
function isLocal(req: IncomingMessage): boolean {
  const headers = headersOf(req);
  return (
    LOOPBACK_PEER.test(req.socket?.remoteAddress ?? '') &&
    LOOPBACK_HOST.test(String(headers.host ?? headers[':authority'])) &&
    Number(req.httpVersion) >= 1.1 &&
    !Object.keys(headers).some((name) => FORWARDING_HEADER.test(name))
  );
}

function warnIfScrape(req: IncomingMessage, path: string | undefined): void {
  const { accept, 'user-agent': agent } = headersOf(req);
  if (!SCRAPER.test(`${accept} ${agent}`)) return;
  const fix =
    'Set metrics: { token } and give the scraper that token, or metrics: { public: true }.';
  warnOnce('metrics', `a scrape of ${path} came from another machine or through a proxy. ${fix}`);
}

/** Whether the request is the endpoint's. Under a mount, `path` may be the whole path or its rest. */
export function asksForMetrics(req: IncomingMessage, options: MetricsOptions): boolean {
  const { path } = options;
  const isPath = pathOf(req.url ?? '') === path || pathOf(originalUrlOf(req)) === path;
  if (!isPath || (req.method !== 'GET' && req.method !== 'HEAD')) return false;
  return mayAskForMetrics(req, options);
}

/** Without Node's request, nothing says that one was made on this machine. */
export function mayAskForMetrics(
  req: IncomingMessage | undefined,
  options: MetricsOptions,
): boolean {
  if (options.public || options.token !== undefined) return true;
  if (!req) return false;
  if (quietly(() => isLocal(req))) return true;
  warnIfScrape(req, options.path);
  return false;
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

/** The app's own metrics may hold anything, so they go only to those whom `options` name. */
export async function answerMetrics(
  engine: Engine,
  authorization: string | undefined,
  options: MetricsOptions,
): Promise<MetricsAnswer> {
  const { token } = options;
  if (token !== undefined && !hasToken(authorization, token)) {
    const challenge = { 'WWW-Authenticate': 'Bearer' };
    return answerOf(401, 'Send the metrics token as a bearer token.\n', challenge);
  }
  const { registry } = engine.settings;
  try {
    const text = await scrape(registry, options.public || token !== undefined ? 'all' : 'own');
    return answerOf(200, text, { 'Content-Type': registry.contentType });
  } catch (error) {
    engine.reporter.error(error, 'metrics');
    return answerOf(500, 'A metric could not be collected.\n');
  }
}

export async function serveMetrics(
  engine: Engine,
  req: IncomingMessage,
  res: ServerResponse,
  options: MetricsOptions,
): Promise<void> {
  const { status, headers, body } = await answerMetrics(engine, req.headers.authorization, options);
  if (res.headersSent) return;
  res.statusCode = status;
  for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
  res.end(body);
}
