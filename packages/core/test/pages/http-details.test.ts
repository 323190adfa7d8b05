// Places where HTTP, Node or a clock is not as simple as it looks.
import { once } from 'node:events';
import { IncomingMessage, ServerResponse } from 'node:http';
import * as https from 'node:https';
import { text } from 'node:stream/consumers';
import { addTags, wrapHandler } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { mapStore, QUIET, refuse, tap } from '../stores/support';
import {
  afterTest,
  counting,
  html,
  listen,
  observed,
  startSite,
  stopClock,
  until,
} from './support';

const twice = async (site, ...args) => [await site.outcome(...args), await site.outcome(...args)];
const STALE_SOON = { path: '/', ttl: '1s', staleWhileRevalidate: '1h' };

test('a request for another protocol passes through', async () => {
  const site = await startSite(counting());
  await site.get();
  expect(await site.see('/', { connection: 'upgrade', upgrade: 'websocket' })).toBe('bypass: 2');
  expect(site.reasons()).toEqual(['upgrade']);
});

test.each([
  ['a string', (res) => res.end('moved')],
  ['a Buffer', (res) => res.end(Buffer.from('moved'))],
  ['chunks', (res) => res.write('mo') && res.end('ved')],
  ['a string of a stated length', (res) => res.setHeader('Content-Length', 5).end('moved')],
])('headers that are not ASCII keep their bytes with %s for a body', async (_title, send) => {
  const before = (_req, res) => res.setHeader('X-Earlier', 'naïve');
  const app = (_req, res) => send(res.setHeader('Location', '/café'));
  const plain = await listen((req, res) => app(req, before(req, res)));
  const { location, 'x-earlier': earlier } = (await plain.get()).headers;
  const site = await startSite(app, undefined, { before });
  for (const outcome of ['miss', 'hit']) {
    expect(await site.get()).toMatchObject({
      outcome,
      text: 'moved',
      headers: { location, 'x-earlier': earlier },
    });
  }
});

test('a client finds a hit fresh until its Expires', async () => {
  const clock = stopClock();
  const site = await startSite(
    counting({ Expires: new Date(Date.now() + 60_000).toUTCString() }),
    {},
  );
  await site.get();
  clock.advance(20_000);
  const { expires, date, age } = (await site.get()).headers;
  expect((Date.parse(expires) - Date.parse(date)) / 1000 - Number(age)).toBe(40);
});

test.each([
  ['Thu, 18 Aug 2050 02:01:18 GMT', 'hit'],
  ['Thursday, 18-Aug-44 02:01:18 GMT', 'hit'],
  ['Mon Aug  8 02:01:18 2050', 'hit'],
  ['Thu, 18 Aug 50 02:01:18 GMT', 'miss'],
  ['Thu 18 Aug 2050 02:01:18 GMT', 'miss'],
  ['Thu, 18-Aug-2050 02:01:18 GMT', 'miss'],
  ['Thu, 18  Aug  2050 02:01:18 GMT', 'miss'],
  ['Thu, 31 Feb 2050 02:01:18 GMT', 'miss'],
  ['Thu, 18 Aug 2050 02:01:18 GMT, Thu, 18 Aug 2050 02:01:18 GMT', 'miss'],
])('with Expires: %s, the second request is a %s', async (Expires, outcome) => {
  expect(await twice(await startSite(counting({ Expires }), {}))).toEqual(['miss', outcome]);
});

test.each([
  ['max-age=60', 'no-store', {}, 'hit'],
  ['max-age=0', 'max-age=60', {}, 'miss'],
  ['must-revalidate', 'max-age=60', {}, 'miss'],
  ['max-age="60"', 'no-store', {}, 'miss'],
  ['max-age=0, &&&', 'max-age=60', {}, 'hit'],
  ['private', 'max-age=60', {}, 'miss'],
  ['private', 'max-age=60', { ttl: '1m' }, 'miss'],
  ['no-cache', 'max-age=60', { ttl: '1m' }, 'miss'],
])(
  'CDN-Cache-Control: %s over %s under %j gives a %s',
  async (targeted, general, rule, outcome) => {
    const headers = { 'CDN-Cache-Control': targeted, 'Cache-Control': general };
    expect(await twice(await startSite(counting(headers), rule))).toEqual(['miss', outcome]);
  },
);

test.each([
  ['in this process', {}],
  ['in the store', { ...QUIET, store: mapStore() }],
])('a clock that is set back lengthens no lifetime %s', async (_title, config) => {
  const clock = stopClock();
  const site = await startSite(counting(), undefined, config);
  expect(await twice(site)).toEqual(['miss', 'hit']);
  await engineOf(site.cache).flush();
  clock.advance(-3_600_000 + 61_000);
  expect(await twice(site)).toEqual(['miss', 'hit']);
});

test.each([
  ['<p>In mining, set nonce = 1 and hash again</p>', 'hit'],
  ['<p title="set nonce = 1">Use &#x27;nonce-abc&#x27; in the policy</p>', 'hit'],
  ['<script>{"text":"set nonce = 1"}</script>', 'hit'],
  ['<script data-a="a > b" nonce=abc></script>', 'miss'],
  ['<script>var nonce = "r4nd0m+value"</script>', 'miss'],
  ['<meta content="script-src &#x27;nonce-abc&#x27;">', 'miss'],
])('%s is a %s the second time', async (body, outcome) => {
  expect(await twice(await startSite(html(body)))).toEqual(['miss', outcome]);
});

test('addTags takes arrays too', async () => {
  const site = await startSite((_req, res) => res.end(addTags(['a', 'b'], 'c')));
  await site.get();
  expect(site.cache.entries()[0].tags).toEqual(['a', 'b', 'c']);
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
