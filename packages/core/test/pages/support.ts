import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import zlib from 'node:zlib';
import { wrapHandler } from '@ssr-cache/core';
import { Registry } from 'prom-client';

const DECODERS = {
  gzip: zlib.gunzipSync,
  br: zlib.brotliDecompressSync,
  deflate: zlib.inflateSync,
};
const OUTCOMES = {
  hit: /; hit$/,
  miss: /fwd=uri-miss/,
  confirmed: /fwd=stale/,
  bypass: /fwd=bypass/,
};

/** Long enough to be compressed. */
export const LONG_TEXT = '<p>Hats, scarves and gloves for every season.</p>'.repeat(100);
export const ALL = '/{*path}';
/** The `Host` of a request that is made on this machine. */
export const LOCAL = { host: 'localhost' };

const cleanups = [];
export async function cleanUp() {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}
export const afterTest = (cleanup) => cleanups.push(cleanup);
afterEach(cleanUp);

export async function until(condition) {
  const deadline = performance.now() + 15_000;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`Never came true: ${condition}`);
    await sleep(2);
  }
}

export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** Stops `Date.now()` until the test ends. Timers still run. */
export function stopClock(start = Math.floor(Date.now() / 1000) * 1000) {
  const realNow = Date.now;
  let now = start;
  Date.now = () => now;
  afterTest(() => (Date.now = realNow));
  return { advance: (ms) => (now += ms) };
}

function outcomeOf(cacheStatus = '') {
  return Object.keys(OUTCOMES).find((outcome) => OUTCOMES[outcome].test(cacheStatus));
}

/** Sends exactly the given headers. Every server is `shop.test`, so that two make a fleet. */
function send(port, path, headers = {}, { body, onResponse, onRequest, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const target = { host: '127.0.0.1', port, path, agent: false, ...options };
    const req = request({ ...target, headers: { host: 'shop.test', ...headers } }, (res) => {
      const chunks = [];
      onResponse?.(res);
      res.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
      res.on('end', () => {
        const raw = Buffer.concat(chunks);
        const decode = raw.length > 0 && DECODERS[res.headers['content-encoding']];
        const bytes = decode ? decode(raw) : raw;
        const { statusCode: status, statusMessage, headersDistinct: lines } = res;
        const outcome = outcomeOf(res.headers['cache-status']);
        const text = bytes.toString();
        resolve({ status, statusMessage, headers: res.headers, lines, raw, bytes, text, outcome });
      });
    });
    onRequest?.(req);
    req.on('error', reject).end(body);
  });
}

export function clientOf(port) {
  const get = (path = '/', headers?, options?) => send(port, path, headers, options);
  return {
    port,
    get,
    outcome: async (...args) => (await get(...args)).outcome,
    /** The outcome and the body, such as `'hit: Hello'`. */
    async see(...args) {
      const { outcome, text } = await get(...args);
      return `${outcome}: ${text}`;
    },
  };
}

export async function listen(listener, serverOptions = {}) {
  const site = { arrivals: 0 };
  const server = createServer(serverOptions, (req, res) => {
    site.arrivals += 1;
    listener(req, res);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => server.close().closeAllConnections());
  return Object.assign(site, clientOf(server.address().port));
}

/** Options that keep one test's metrics and events apart from the next's. */
export function observed() {
  const events = [];
  return {
    events,
    reasons: () => events.flatMap((event) => event.reason ?? []),
    options: { registry: new Registry(), onEvent: (event) => events.push(event) },
  };
}

/** `handler` behind one rule for every path. Its third argument counts the renders. */
export async function startSite(handler, rule = { ttl: '1m' }, { before, ...config } = {}) {
  const { options, ...watch } = observed();
  const pages = [{ path: ALL, ...rule }];
  const counted = (req, res) => handler(req, res, ++site.renders);
  const wrapped = wrapHandler(counted, { pages, enabled: true, ...options, ...config });
  afterTest(() => wrapped.cache.close());
  const server = await listen((req, res) => {
    before?.(req, res);
    return wrapped(req, res);
  });
  const site = Object.assign(server, watch, { renders: 0, cache: wrapped.cache });
  return site;
}

/** A handler whose body is the number of the render. */
export function counting(headers = {}, status = 200) {
  return (_req, res, render) => res.writeHead(status, headers).end(`${render}`);
}

export function html(body, headers = {}) {
  return (_req, res) => res.writeHead(200, { 'Content-Type': 'text/html', ...headers }).end(body);
}

const OF_THE_EXCHANGE = /^(age|cache-status|date|etag|content-length|transfer-encoding)$/;

/** What must not depend on whether there is a cache. */
export function essence({ status, statusMessage, lines, bytes }) {
  const headers = Object.entries(lines).filter(([name]) => !OF_THE_EXCHANGE.test(name));
  return {
    status,
    statusMessage,
    headers: Object.fromEntries(headers),
    body: bytes.toString('hex'),
  };
}

/** Gives a function that is shown each answer in turn. It fails at a URL's third miss with no reason and no hit between. */
export function expectReasons() {
  const unexplained = new Map();
  return (url, { outcome, headers }) => {
    if (outcome === 'hit') unexplained.delete(url);
    if (outcome !== 'miss' || headers['cache-status'].includes('detail=')) return;
    unexplained.set(url, (unexplained.get(url) ?? 0) + 1);
    if (unexplained.get(url) > 2) throw new Error(`${url} keeps missing, and gives no reason.`);
  };
}
