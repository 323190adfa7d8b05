import { AsyncResource } from 'node:async_hooks';
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { addTags, cachedData, createCache, skipCache } from '@ssr-cache/core';
import { currentScope } from '@ssr-cache/core/adapter';
import { ssrCache } from '@ssr-cache/express';
import { Registry } from 'prom-client';
import { afterTest, ALL, describeEachExpress, startApp } from './support';

const context = (req) => ({ user: req.headers['x-user'] });
const userInScope = () => `${currentScope()?.context?.user}`;

/** Every request goes over one connection. */
function oneConnection() {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  afterTest(() => agent.destroy());
  return agent;
}

describeEachExpress('%s', (_name, express) => {
  test.each([
    ['a body parser', [express.text({ type: () => true }), (_req, res) => res.send(userInScope())]],
    [`the request's events`, [(req, res) => req.on('end', () => res.send(userInScope())).resume()]],
    ['awaits', [async (_req, res) => res.send(await sleep(1).then(userInScope))]],
  ])(
    'the context survives %s, and never reaches the next request on the connection',
    async (_name, handlers) => {
      const outside = [];
      const site = await startApp(express, { context }, (app, ssr) => {
        const spy = (_req, _res, next) => {
          outside.push(currentScope()?.context);
          next();
        };
        app.use(spy, ssr, ...handlers);
      });
      const options = { agent: oneConnection(), method: 'POST', body: 'x'.repeat(90_000) };
      for (const user of ['ann', 'bob', 'cy']) {
        expect((await site.get('/', { 'x-user': user }, options)).text).toBe(user);
      }
      expect(outside).toEqual([undefined, undefined, undefined]);
    },
  );

  test('the context survives a drain', async () => {
    const site = await startApp(express, { context }, (app, ssr) =>
      app.use(ssr, (_req, res) =>
        res.once('drain', () => res.end(userInScope())).write(' '.repeat(500_000)),
      ),
    );
    expect((await site.get('/', { 'x-user': 'ann' })).text.trim()).toBe('ann');
  });

  test('requests that are served at once each keep their own context and tags', async () => {
    const config = { context: async (req) => context(req), pages: [{ path: ALL, ttl: '1m' }] };
    const site = await startApp(express, config, (app, ssr) =>
      app.use(ssr, async (req, res) => {
        await sleep(Number(req.path.slice(1)) % 5);
        addTags(`/${userInScope()}`);
        res.send(userInScope());
      }),
    );
    const users = Array.from({ length: 30 }, (_, index) => `${index}`);
    const answers = await Promise.all(
      users.map((user) => site.get(`/${user}`, { 'x-user': user })),
    );
    expect(answers.map(({ text }) => text)).toEqual(users);
    expect(site.cache.entries().filter(({ path, tags }) => `${tags}` === path)).toHaveLength(30);
  });

  test('a context that fails under no rule is an error event, and the page is served', async () => {
    const failing = { context: () => Promise.reject(new Error('no session store')) };
    const site = await startApp(express, failing, (app, ssr) =>
      app.use(ssr, (_req, res) => res.send(userInScope())),
    );
    expect(await site.get()).toMatchObject({ status: 200, text: 'undefined' });
    expect(site.events).toMatchObject([{ type: 'error', reason: 'context' }]);
  });
});

describeEachExpress('%s: middleware before the cache', (_name, express) => {
  const start = (earlier, config = {}) => {
    let renders = 0;
    return startApp(express, { pages: [{ path: '/', ttl: '1m' }], ...config }, (app, ssr) =>
      app.use(earlier, ssr, (_req, res) => res.send(`${++renders}`)),
    );
  };
  const doing = (work) => async (_req, _res, next) => {
    await sleep(1);
    await work();
    next();
  };
  const tagging = doing(() => addTags('menu'));
  const menu = (cache) => cachedData(() => 'menu', { name: 'menu', tags: ['menu'], cache });

  test.each([
    ['addTags', () => [tagging]],
    ['cached data', (cache) => [doing(menu(cache))]],
    ['addTags behind a cache with no rule', (cache) => [ssrCache({ cache }), tagging]],
  ])('tags the page through %s', async (_way, earlier) => {
    const cache = createCache({ registry: new Registry() });
    const site = await start(earlier(cache), { cache, registry: undefined, onEvent: undefined });
    expect([await site.see(), await site.see()]).toEqual(['miss: 1', 'hit: 1']);
    await cache.invalidate({ tags: ['menu'] });
    expect(await site.see()).toBe('miss: 2');
  });

  test('can skip the cache, for its own request alone', async () => {
    let isDown = true;
    const site = await start(doing(() => isDown && skipCache('down')));
    const options = { agent: oneConnection() };
    const see = () => site.see('/', {}, options);
    expect(await see()).toBe('miss: 1');
    isDown = false;
    expect([await see(), await see()]).toEqual(['miss: 2', 'hit: 2']);
    isDown = true;
    expect(await see()).toBe('miss: 3');
  });
});

describeEachExpress('%s: a pool that its first caller opened', (_name, express) => {
  function createPool() {
    const queue = [];
    let timer;
    afterTest(() => clearInterval(timer));
    return (callback) => {
      queue.push(callback);
      timer ??= setInterval(() => queue.splice(0).forEach((run) => run()), 1);
    };
  }

  test(`does not give that one's context to later callbacks`, async () => {
    const query = createPool();
    const site = await startApp(express, { context }, (app, ssr) =>
      app.use(ssr, (_req, res) => query(() => res.send(userInScope()))),
    );
    const ask = async (user) => (await site.get('/', { 'x-user': user })).text;
    expect([await ask('ann'), await ask('bob')]).toEqual(['ann', 'undefined']);
  });

  test.each([
    ['is stored if it has no tags', (run) => run, () => {}, 'hit', []],
    ['is not if its tags may be lost', (run) => run, () => addTags('a'), 'miss', ['lost-context']],
    [
      'is once the callback is bound',
      (run) => AsyncResource.bind(run),
      () => addTags('a'),
      'hit',
      [],
    ],
  ])('a page that it answers %s', async (_name, bind, work, outcome, reasons) => {
    const query = createPool();
    const site = await startApp(express, { pages: [{ path: '/', ttl: '1m' }] }, (app, ssr) =>
      app.use(ssr, (_req, res) => query(bind(() => res.send(`${work()}`)))),
    );
    for (const path of ['/first', '/']) await site.get(path);
    expect([site.reasons(), await site.outcome()]).toEqual([reasons, outcome]);
  });
});
