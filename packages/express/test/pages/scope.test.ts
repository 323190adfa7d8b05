import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { addTags } from '@ssr-cache/core';
import { currentScope } from '@ssr-cache/core/adapter';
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
          outside.push(currentScope());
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
