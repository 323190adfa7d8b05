import { readFileSync } from 'node:fs';
import { addTags } from '@ssr-cache/core';
import { ssrCache } from '@ssr-cache/express';
import { ALL, describeEachExpress, observed, startApp, stopClock, until, LOCAL } from './support';

const rule = (path, more?) => ({ pages: [{ path, ttl: '1m', ...more }] });

describeEachExpress('%s', (_name, express) => {
  test.each(['/list', '/:section/list'])(
    'one cache on two mounts and two hosts, with the rule %s',
    async (path) => {
      const site = await startApp(express, rule(path), (app, ssr) => {
        const router = express
          .Router()
          .use(ssr)
          .get('/list', (req, res) => res.send(req.hostname + req.baseUrl));
        app.use('/shop', router).use('/blog', router);
      });
      const places = ['a.test', 'b.test'].flatMap((host) => [
        [host, '/shop'],
        [host, '/blog'],
      ]);
      for (const outcome of ['miss', 'hit']) {
        for (const [host, mount] of places)
          expect(await site.see(`${mount}/list`, { host })).toBe(`${outcome}: ${host}${mount}`);
      }
      await site.cache.invalidate({ paths: ['/shop/list'] });
      const outcome = (url) => site.outcome(url, { host: 'a.test' });
      expect([await outcome('/shop/list'), await outcome('/blog/list')]).toEqual(['miss', 'hit']);
      expect((await site.get('/shop/metrics', LOCAL)).text).toContain('ssr_cache_requests_total');
    },
  );

  test('under a mount, a RegExp that excludes a path keeps it out', async () => {
    const site = await startApp(express, rule(/^\/(?!account)/), (app, ssr) => {
      app.use('/shop', ssr, (req, res) => res.send(req.url));
    });
    expect([await site.see('/shop/list'), await site.see('/shop/list')]).toEqual([
      'miss: /list',
      'hit: /list',
    ]);
    expect((await site.get('/shop/account')).headers['cache-status']).toBeUndefined();
  });

  test('a URL that earlier middleware rewrites is in the key, and can be purged', async () => {
    const site = await startApp(express, rule('/'), (app, ssr) => {
      const rewrite = (req, _res, next) => {
        req.url = `/${req.get('x-test')}`;
        next();
      };
      app.use(rewrite, ssr, (req, res) => res.send(req.url));
    });
    const see = (arm) => site.see('/', { 'x-test': arm });
    expect([await see('a'), await see('b'), await see('a')]).toEqual([
      'miss: /a',
      'miss: /b',
      'hit: /a',
    ]);
    await site.cache.invalidate({ paths: ['/a'] });
    expect([await see('a'), await see('b')]).toEqual(['miss: /a', 'hit: /b']);
  });

  test.each([
    ['a HEAD', () => ({}), 'HEAD', 200],
    ['a range', () => ({ range: 'bytes=0-9' }), 'GET', 206],
    ['a matching If-None-Match', (etag) => ({ 'if-none-match': etag }), 'GET', 304],
  ])('after %s, a plain GET gets the whole page', async (_name, headersFor, method, status) => {
    const site = await startApp(express, rule('/'), (app, ssr) =>
      app.use(ssr, (_req, res) => res.sendFile(__filename, { dotfiles: 'allow' })),
    );
    const { etag } = (await site.get('/unruled')).headers;
    expect((await site.get('/', headersFor(etag), { method })).status).toBe(status);
    const page = readFileSync(__filename, 'utf8');
    expect([(await site.get()).text, await site.see()]).toEqual([page, `hit: ${page}`]);
  });

  test(`Express's own 404 is stored, and its 500 is not`, async () => {
    const site = await startApp(express, rule(ALL), (app, ssr) =>
      app.use(ssr).get('/broken', () => JSON.parse('{')),
    );
    for (const path of ['/missing', '/broken']) await site.get(path);
    expect(await site.get('/missing')).toMatchObject({ status: 404, outcome: 'hit' });
    expect(await site.get('/broken')).toMatchObject({ status: 500, outcome: 'miss' });
  });

  test('a refresh passes through the earlier middleware and the mounts', async () => {
    const clock = stopClock();
    let renders = 0;
    const context = (req) => ({ user: req.user });
    const config = {
      context,
      ...rule('/me', { staleWhileRevalidate: '1h', key: ({ user }) => user }),
    };
    const site = await startApp(express, config, (app, ssr) => {
      const authenticate = (req, _res, next) => {
        req.user = req.headers.authorization;
        delete req.headers.authorization;
        setImmediate(next);
      };
      const account = express()
        .use(ssr)
        .get('/me', (req, res) => res.send(`${req.user} ${req.ip} ${++renders}`));
      app.use(authenticate).use('/account', account);
    });
    const see = () => site.see('/account/me', { authorization: 'ann' });
    await see();
    clock.advance(61_000);
    expect(await see()).toBe('hit: ann 127.0.0.1 1');
    await until(async () => (await see()) === 'hit: ann 127.0.0.1 2');
  });

  test.each([
    ['the same middleware', (ssr) => ssr],
    ['another on the same cache', (ssr) => ssrCache({ cache: ssr.cache, ...rule('/') })],
    ['another cache', () => ssrCache({ ...observed().options, ...rule('/') })],
  ])(
    'with %s behind it, a request counts once and its tags reach its page',
    async (_name, inner) => {
      const site = await startApp(express, rule('/'), (app, ssr) =>
        app.use(ssr, inner(ssr), (_req, res) => {
          addTags('inner');
          res.send('page');
        }),
      );
      for (const headers of [{}, {}]) await site.get('/', headers);
      expect(site.events.map(({ type }) => type)).toEqual(['miss', 'hit']);
      expect(site.cache.entries().map(({ tags }) => tags)).toEqual([['inner']]);
    },
  );
});
