// The requests that the cache makes itself, after a HEAD and for a stale page.
import { once } from 'node:events';
import { IncomingMessage, ServerResponse } from 'node:http';
import * as https from 'node:https';
import { text } from 'node:stream/consumers';
import { wrapHandler } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { mapStore, QUIET, refuse, tap } from '../stores/support';
import { afterTest, counting, listen, observed, startSite, stopClock, until } from './support';

const STALE_SOON = { path: '/', ttl: '1s', staleWhileRevalidate: '1h' };

describe('a page that only HEAD requests reach', () => {
  const HEAD = { method: 'HEAD' };

  test('is stored by a GET in the background', async () => {
    const site = await startSite((req, res) => res.end(req.method));
    expect(await site.outcome('/', {}, HEAD)).toBe('miss');
    await until(() => site.cache.stats().entries === 1);
    expect(await site.outcome('/', {}, HEAD)).toBe('hit');
    expect([await site.see(), site.renders]).toEqual(['hit: GET', 2]);
  });

  test.each([
    ['it is private', counting({ 'Cache-Control': 'private' })],
    ['it sets a cookie', counting({ 'Set-Cookie': 'token=2' })],
  ])('is not asked for again if %s', async (_name, app) => {
    const site = await startSite(app);
    await site.get('/', {}, HEAD);
    await site.cache.close();
    expect(site.renders).toBe(1);
  });
});

describe('a refresh', () => {
  test(`is made of the server's own classes`, async () => {
    class Request extends IncomingMessage {
      kind = () => 'own';
    }
    class Response extends ServerResponse {
      html = (body) => this.end(body);
    }
    const clock = stopClock();
    let renders = 0;
    const app = (req, res) => res.html(`${req.kind()} ${++renders}`);
    const handler = wrapHandler(app, { pages: [STALE_SOON], ...observed().options });
    const site = await listen(handler, { IncomingMessage: Request, ServerResponse: Response });
    await site.get();
    clock.advance(2000);
    await until(async () => (await site.see()) === 'hit: own 2');
  });

  test('can ask a TLS socket what the visitor’s would say', async () => {
    const clock = stopClock();
    const [psk, tls] = [
      Buffer.from('a key for this test'),
      { ciphers: 'PSK+HIGH', maxVersion: 'TLSv1.2' },
    ];
    let renders = 0;
    const app = ({ socket }, res) =>
      res.end(
        `${++renders} ${socket.getProtocol()} ${JSON.stringify(socket.getPeerCertificate())}`,
      );
    const handler = wrapHandler(app, { pages: [STALE_SOON], ...observed().options });
    const server = https.createServer({ ...tls, pskCallback: () => psk }, handler);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    afterTest(() => server.close().closeAllConnections());
    const client = {
      ...tls,
      pskCallback: () => ({ psk, identity: 'test' }),
      checkServerIdentity() {},
    };
    const target = {
      host: '127.0.0.1',
      port: server.address().port,
      agent: new https.Agent(client),
    };
    const get = async () => text((await once(https.get(target), 'response'))[0]);

    expect(await get()).toBe('1 TLSv1.2 {}');
    clock.advance(2000);
    await until(async () => (await get()) === '2 TLSv1.2 {}');
  });

  test.each([408, 429, 503])('that meets a %i leaves the page', async (status) => {
    const clock = stopClock();
    const app = (_req, res, render) => res.writeHead(render > 1 ? status : 200).end(`${render}`);
    const site = await startSite(app, STALE_SOON);
    await site.get();
    clock.advance(2000);
    while (site.renders < 4) expect(await site.see()).toBe('hit: 1');
  });

  test('that finds a page withdrawn keeps it gone while the store refuses writes', async () => {
    const clock = stopClock();
    const [items, app] = [
      mapStore(),
      (_req, res, render) => res.writeHead(render > 1 ? 403 : 200).end(),
    ];
    const store = tap(items);
    const site = await startSite(app, STALE_SOON, { ...QUIET, store, syncInterval: 20 });
    await site.get();
    await engineOf(site.cache).flush();
    store.before = (method) => method !== 'get' && refuse();
    clock.advance(2000);
    await until(async () => (await site.get()).status === 403);
    await until(() => site.reasons().includes('store-write'));
    for (let count = 0; count < 5; count++) expect((await site.get()).status).toBe(403);

    store.before = undefined;
    const other = await startSite(counting({}, 403), STALE_SOON, { ...QUIET, store: items });
    await until(() => [...items.items.values()].some(({ value }) => `${value}` === '-'));
    expect((await other.get()).status).toBe(403);
  });
});
