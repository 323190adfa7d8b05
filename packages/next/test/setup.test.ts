import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import request from 'supertest';
import { getCache, metricsHandler, withSsrCache } from '@ssr-cache/next';
import { withDocumentCache } from '@ssr-cache/next/document';

const Document = () => null;

test('mistakes in set-up name their fix', () => {
  const unprepared = {
    get server() {
      throw new Error('prepare() must be called before performing this operation');
    },
  };
  expect(() => withSsrCache(unprepared)).toThrow('await app.prepare()');
  expect(() => withDocumentCache(undefined)).toThrow('pages/_document');
  expect(() => withDocumentCache(Document, { maxbytes: 1 })).toThrow('`maxbytes` is not an option');
  expect(() => getCache().stats()).toThrow('withDocumentCache');
  expect(() => metricsHandler({ token: undefined })(new Request('http://shop.test'))).toThrow(
    '`token`',
  );
});

test('withDocumentCache makes the cache at once, and leaves the document as it was', async () => {
  withDocumentCache(Document, { maxBytes: 1000, metrics: { token: 'secret' } });
  expect(getCache().stats().maxBytes).toBe(1000);
  expect(Document.getInitialProps).toBeUndefined();

  const ask = (headers) => metricsHandler()(new Request('http://shop.test', { headers }));
  expect((await ask({})).status).toBe(401);
  expect((await ask({ authorization: 'Bearer secret' })).status).toBe(200);
  await getCache().close();
});

test('a custom server does not open the metrics that the app has put behind a token', async () => {
  const distDir = mkdtempSync(join(tmpdir(), 'ssr-cache-'));
  writeFileSync(join(distDir, 'routes-manifest.json'), '{"staticRoutes":[{"page":"/metrics"}]}');
  withDocumentCache(Document, { metrics: { token: 'secret' } });
  const app = {
    server: { server: { distDir, nextConfig: {} } },
    options: { dir: distDir },
    getRequestHandler: () => metricsHandler(),
  };
  const handler = withSsrCache(app);
  rmSync(distDir, { recursive: true });

  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const ask = (token) => request(server).get('/metrics').auth(token, { type: 'bearer' });
  const statuses = [(await ask('wrong')).status, (await ask('secret')).status];
  server.close();
  await handler.cache.close();
  expect(statuses).toEqual([401, 200]);
});
