// The request that a refresh makes, and how it ends.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { wrapHandler } from '@ssr-cache/core';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterTest, clientOf, observed, counting, startSite, stopClock, until } from './support';

const RULE = { ttl: '1s', staleWhileRevalidate: '1h' };

afterEach(() => jest.useRealTimers());

test('an app may fill the buffer and pipe afterwards', async () => {
  const clock = stopClock();
  const top = 'x'.repeat(100_000);
  const site = await startSite(async (_req, res, render) => {
    res.write(top);
    await sleep(5);
    Readable.from([top, `${render}`]).pipe(res);
  }, RULE);
  await site.get();
  clock.advance(2000);
  await until(async () => (await site.see()) === `hit: ${top}${top}2`);
  expect(site.renders).toBe(2);
});

describe('behind code that rewrites the URL', () => {
  const before = (req) => {
    [, req.language, req.url = '/lost'] = /^\/(en|fr)(\/.*)/.exec(req.url) ?? [];
  };
  const page = (req, res, render) => res.end(`${req.language} ${req.url} ${render}`);

  test('a refresh asks for what the client did', async () => {
    const clock = stopClock();
    const site = await startSite(page, { ...RULE, trustKey: true }, { before });
    await site.get('/fr/hats');
    clock.advance(2000);
    await site.get('/fr/hats?utm_source=mail');
    await until(() => site.renders === 2);
    expect(await site.see('/fr/hats')).toBe('hit: fr /hats 2');
  });

  test('two URLs that become one are two pages', async () => {
    const site = await startSite(page, RULE, { before });
    await site.get('/fr/hats');
    expect(await site.see('/en/hats')).toBe('miss: en /hats 2');
  });
});

test('a refresh that hangs is abandoned after 30 s, and the next request tries again', async () => {
  const clock = stopClock();
  let hung;
  const site = await startSite((req, res, render) => {
    if (render === 2) hung = res;
    else counting()(req, res, render);
  }, RULE);
  await site.get();
  clock.advance(2000);
  jest.useFakeTimers({
    doNotFake: ['Date', 'performance', 'nextTick', 'setImmediate', 'queueMicrotask'],
  });
  await site.get();
  await until(() => hung);

  jest.advanceTimersByTime(29_999);
  expect([await site.see(), hung.destroyed, site.renders]).toEqual(['hit: 1', false, 2]);
  jest.advanceTimersByTime(1);
  await until(() => hung.destroyed);
  expect(await site.see()).toBe('hit: 1');
  await until(() => site.renders === 3);
  expect(await site.see()).toBe('hit: 3');
});

describe('a request whose answer replaces a token', () => {
  const inHook = (res, work) => {
    const { writeHead } = res;
    res.writeHead = (...args) => [work(), writeHead.apply(res, args)][1];
  };

  test.each([
    ['at once', (_res, work) => work()],
    ['from a hook', inHook],
  ])('%s is not repeated, and the next visitor refreshes the page', async (_name, when) => {
    const clock = stopClock();
    const spent = [];
    const before = (req, res) => {
      if (!req.headers.cookie) return;
      spent.push(req.headers.cookie);
      when(res, () => res.setHeader('Set-Cookie', 'token=2'));
    };
    const rule = { ...RULE, key: () => 'all', trustKey: true };
    const site = await startSite((_req, res, render) => res.end(`${render}`), rule, { before });
    await site.get();
    clock.advance(2000);
    expect(await site.see('/', { cookie: 'token=1' })).toBe('hit: 1');
    await until(async () => (await site.see()) === 'hit: 2');
    expect(spent).toEqual(['token=1']);
  });
});

test('a refresh leaves a list of connections, and `close` waits for it', async () => {
  const clock = stopClock();
  let ended = 0;
  const slow = (_req, res) => setTimeout(() => res.end(`${++ended}`), 30);
  const handler = wrapHandler(slow, { pages: [{ path: '/', ...RULE }], ...observed().options });
  const server = createServer(handler);
  const sockets = new Set();
  server.on('connection', (socket) => socket.once('close', () => sockets.delete(socket)));
  server.on('request', ({ socket }) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => server.close());

  const site = clientOf(server.address().port);
  await site.get();
  clock.advance(2000);
  expect(await site.see()).toBe('hit: 1');
  await handler.cache.close();
  expect(ended).toBe(2);
  await until(() => sockets.size === 0);
});
