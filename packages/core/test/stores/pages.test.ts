// The store cases for whole pages, through the public API.
import { once } from 'node:events';
import { createServer } from 'node:http';
import request from 'supertest';
import { addTags, wrapHandler } from '@ssr-cache/core';
import { describeWith } from '#test/programs';
import { BACKENDS, useBackend } from './backends';
import { closeCaches, closeLater, QUIET, refuse, tap, until } from './support';

const servers = [];
afterEach(async () => {
  jest.restoreAllMocks();
  await closeCaches();
  servers.splice(0).forEach((server) => server.close());
});

for (const name of ['ioredis', 'redis', 'memcache-client']) {
  const backend = BACKENDS[name];
  describeWith(...backend.programs)(name, () => {
    const running = useBackend(backend);
    let shop;
    let tests = 0;
    beforeEach(() => {
      const store = backend.storeOf(running.client, { prefix: `${++tests}:` });
      shop = { store, price: 1, renders: 0, hold: undefined };
    });

    async function app(req, res) {
      const { price } = shop;
      shop.renders += 1;
      addTags('prices');
      await shop.hold;
      res.end(`${req.url} costs ${price}`);
    }

    async function start(options = {}, rule = {}) {
      const store = tap(shop.store);
      const pages = [{ path: '/*all', ttl: '10s', ...rule }];
      const handler = wrapHandler(app, { ...QUIET, store, pages, ...options });
      const server = createServer(handler).listen(0, '127.0.0.1');
      servers.push(server);
      await once(server, 'listening');
      async function get(path = '/hat', headers = {}) {
        const res = await request(server)
          .get(path)
          .set({ Host: 'shop.test', ...headers });
        return `${/; hit/.test(res.headers['cache-status']) ? 'hit' : 'miss'} ${res.text}`;
      }
      return { get, store, cache: closeLater(handler.cache) };
    }

    /** Whether a process that starts now finds this page in the store. It stores nothing. */
    async function isShared(expected, path = '/hat') {
      const probe = await start();
      probe.store.before = (method) => method !== 'get' && refuse();
      return (await probe.get(path)) === `hit ${expected}`;
    }

    test('a page of one process is a hit in another, and then costs no call', async () => {
      const [a, b] = [await start(), await start()];
      expect(await a.get()).toBe('miss /hat costs 1');
      await a.cache.close();
      expect(await b.get()).toBe('hit /hat costs 1');
      b.store.calls.length = 0;
      expect(await b.get()).toBe('hit /hat costs 1');
      expect([shop.renders, b.store.calls]).toEqual([1, []]);
      expect(await (await start({ version: '2' })).get()).toBe('miss /hat costs 1');
    });

    test.each([
      ['tag', (cache) => cache.invalidate({ tags: ['prices'] })],
      ['path', (cache) => cache.invalidate({ paths: ['/hat'] })],
      ['clear', (cache) => cache.clear()],
    ])('a purge by %s from a later process reaches A and a restarted A', async (_, purge) => {
      const a = await start({ syncInterval: 50 });
      await a.get();
      await until(() => isShared('/hat costs 1'));
      shop.price = 2;
      await purge((await start({ version: '2' })).cache);

      const restarted = await start();
      expect(await restarted.get()).toBe('miss /hat costs 2');
      expect(await restarted.get()).toBe('hit /hat costs 2');
      await until(async () => (await a.get()).endsWith('costs 2'));
    });

    test.each(['the same', 'another'])('a purge in %s process beats a slow render', async (who) => {
      const [a, b] = [await start({ syncInterval: 50 }), await start()];
      let release;
      shop.hold = new Promise((resolve) => (release = resolve));
      const slow = a.get();
      await until(() => shop.renders === 1);
      shop.price = 2;
      await (who === 'another' ? b : a).cache.invalidate({ tags: ['prices'] });
      release();
      expect(await slow).toBe('miss /hat costs 1');

      await until(() => a.cache.stats().entries === 0);
      expect([await a.get(), await a.get()]).toEqual(['miss /hat costs 2', 'hit /hat costs 2']);
      await a.cache.close();
      expect(await b.get()).toBe('hit /hat costs 2');
    });

    test('a render right after another process’s purge is kept and shared', async () => {
      const [a, b] = [await start(), await start()];
      await a.get('/other');
      await b.cache.invalidate({ tags: ['prices'] });
      expect([await a.get(), await a.get()]).toEqual(['miss /hat costs 1', 'hit /hat costs 1']);
      await a.cache.close();
      expect(await b.get()).toBe('hit /hat costs 1');
    });

    test('a page stored for 10 s and first read at 9 s is not fresh at 11 s', async () => {
      const [a, b] = [await start(), await start()];
      const storedAt = Date.now();
      const clock = jest.spyOn(Date, 'now').mockReturnValue(storedAt);
      await a.get();
      await a.cache.close();
      shop.price = 2;
      clock.mockReturnValue(storedAt + 9000);
      expect(await b.get()).toBe('hit /hat costs 1');
      clock.mockReturnValue(storedAt + 11_000);
      expect(await b.get()).toBe('miss /hat costs 2');
    });

    test('no cookie, token or user id reaches the store', async () => {
      const options = { context: () => ({ user: 'secret-ann' }) };
      const rule = { key: ({ user }) => user, tags: ({ user }) => [`user:${user}`] };
      const headers = { Cookie: 'sid=secret-sid', Authorization: 'Bearer secret-token' };
      const [a, b] = [await start(options, rule), await start(options, rule)];
      await a.get('/hat', headers);
      await a.cache.close();
      expect(await b.get('/hat', headers)).toBe('hit /hat costs 1');
      await b.cache.invalidate({ tags: ['user:secret-ann'] });
      expect([...a.store.calls, ...b.store.calls].join()).not.toContain('secret');
    });

    test.each([
      ['never answers', 'pause', 'resume'],
      ['is stopped', 'kill', 'start'],
    ])('pages arrive while the store %s, and sharing resumes', async (_, stop, go) => {
      const events = [];
      const a = await start({ storeTimeout: 200, onEvent: (event) => events.push(event) });
      await running.server[stop]();
      expect(await a.get('/0')).toBe('miss /0 costs 1');
      await until(() => events.some((event) => event.type === 'error'));
      a.store.calls.length = 0;
      for (const path of ['/1', '/2', '/3']) {
        expect(await a.get(path)).toBe(`miss ${path} costs 1`);
        expect(await a.get(path)).toBe(`hit ${path} costs 1`);
      }
      const reads = a.store.calls.filter(([, keys]) => keys[0].startsWith('entry:'));
      expect(reads).toEqual([]);

      await running.server[go]();
      let page = 0;
      await until(async () => {
        const path = `/after-${++page}`;
        await a.get(path);
        return isShared(`${path} costs 1`, path);
      });
    });
  });
}
