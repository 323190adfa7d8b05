import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import request from 'supertest';
import { withSsrCache } from '@ssr-cache/next';

const NEXT_DEFAULT = 'private, no-cache, no-store, max-age=0, must-revalidate';

/** Answers as Next does for a dynamic page. */
async function renderInNext(_req, res) {
  if (!res.getHeader('Cache-Control')) res.setHeader('Cache-Control', NEXT_DEFAULT);
  res.end('page');
}

test.each([
  [undefined, 'ssr-cache; hit'],
  ['private', 'ssr-cache; fwd=uri-miss; detail=private'],
  [NEXT_DEFAULT, 'ssr-cache; fwd=uri-miss; detail=private'],
])('after earlier middleware has set Cache-Control to %s', async (value, status) => {
  const distDir = mkdtempSync(join(tmpdir(), 'ssr-cache-'));
  const app = {
    server: { server: { distDir, nextConfig: {} } },
    options: { dir: distDir },
    getRequestHandler: () => renderInNext,
  };
  const handler = withSsrCache(app, { pages: [{ path: '/', ttl: '1h' }] });
  rmSync(distDir, { recursive: true });
  const server = createServer((req, res) => {
    if (value) res.setHeader('Cache-Control', value);
    handler(req, res);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  await request(server).get('/');
  const second = await request(server).get('/');
  server.close();
  await handler.cache.close();
  expect(second.headers['cache-status']).toBe(status);
});
