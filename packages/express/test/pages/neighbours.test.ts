import { randomBytes } from 'node:crypto';
import compression from 'compression';
import session from 'express-session';
import helmet from 'helmet';
import {
  ALL,
  describeEachExpress,
  essence,
  listen,
  LONG_TEXT,
  ORDERS,
  startApp,
  stopClock,
} from './support';

const cookieOf = ({ headers }) => ({ cookie: headers['set-cookie'][0].split(';')[0] });
const sessions = (options) =>
  session({ secret: 'test', resave: false, saveUninitialized: false, ...options });

describeEachExpress('%s', (_name, express) => {
  describe.each(ORDERS)('with the other middleware %s', (order, mount) => {
    const start = (other, rule, route) =>
      startApp(express, { pages: [{ path: ALL, ttl: '1m', ...rule }] }, (app, ssr) =>
        mount(app, other, ssr).use(route),
      );

    test('body parsers cost no hits', async () => {
      const parsers = [express.json(), express.urlencoded({ extended: false })];
      const site = await start(parsers, {}, (_req, res) => res.send('page'));
      expect(await site.see()).toBe('miss: page');
      expect(await site.see('/', { 'content-type': 'application/json' })).toBe('hit: page');
    });

    test.each(['gzip', 'br', 'identity'])(
      'compression: after a miss with %s, each body matches its Content-Encoding',
      async (first) => {
        const site = await start(compression(), {}, (_req, res) => res.send(LONG_TEXT));
        expect(await site.see('/', { 'accept-encoding': first })).toBe(`miss: ${LONG_TEXT}`);
        for (const [request, coding] of [
          [{ 'accept-encoding': 'gzip' }, 'gzip'],
          [{}, undefined],
          [{ 'accept-encoding': 'gzip;q=0' }, undefined],
        ]) {
          const { outcome, text, headers } = await site.get('/', request);
          expect([outcome, text, headers['content-encoding'], headers.vary]).toEqual([
            'hit',
            LONG_TEXT,
            coding,
            'Accept-Encoding',
          ]);
        }
      },
    );

    test('compression: a conditional miss is a 304, and fills', async () => {
      const site = await start(compression(), {}, (_req, res) =>
        res.set('ETag', '"v1"').send(LONG_TEXT),
      );
      const first = await site.get('/', { 'accept-encoding': 'gzip', 'if-none-match': '"v1"' });
      expect([first.status, first.raw.length, await site.see()]).toEqual([
        304,
        0,
        `hit: ${LONG_TEXT}`,
      ]);
    });

    test(`compression: a stale page stands in for Express's error page`, async () => {
      const clock = stopClock();
      let renders = 0;
      const site = await start(
        compression({ threshold: 0 }),
        { staleIfError: '1h' },
        (_req, res, next) => (++renders === 1 ? res.send(LONG_TEXT) : next(new Error('down'))),
      );
      await site.get();
      clock.advance(61_000);
      const { status, text, headers } = await site.get('/', { 'accept-encoding': 'gzip' });
      expect([status, text, headers['content-security-policy'], renders]).toEqual([
        200,
        LONG_TEXT,
        undefined,
        2,
      ]);
    });

    test(`express-session: visitor two gets neither the first one's cookie nor their form token`, async () => {
      const site = await start(sessions(), {}, (req, res) =>
        res.send((req.session.token ??= randomBytes(8).toString('hex'))),
      );
      const [ann, bob] = [await site.get(), await site.get()];
      expect(bob.text).not.toBe(ann.text);
      expect(cookieOf(bob)).not.toEqual(cookieOf(ann));
      expect(site.reasons()).toEqual(Array(2).fill('set-cookie: connect.sid'));
      expect(await site.see('/', cookieOf(ann))).toBe(`bypass: ${ann.text}`);
    });

    test('express-session: under a key that is too coarse, each user hits their own page', async () => {
      const site = await start(sessions(), { key: () => 'all' }, (req, res) => {
        if (req.method === 'POST') req.session.user = req.query.user;
        res.send(`Hello ${req.session.user ?? 'guest'}`);
      });
      const logIn = async (user) =>
        cookieOf(await site.get(`/login?user=${user}`, {}, { method: 'POST' }));
      const visitors = { ann: await logIn('ann'), bob: await logIn('bob'), guest: {} };
      for (const outcome of ['miss', 'hit']) {
        for (const [name, headers] of Object.entries(visitors)) {
          expect(await site.see('/', headers)).toBe(`${outcome}: Hello ${name}`);
        }
      }
    });

    test('helmet: a hit has the headers of the uncached app', async () => {
      const route = (_req, res) => res.send('page');
      const expected = essence(await (await listen(express().use(helmet(), route))).get());
      const site = await start(helmet(), {}, route);
      await site.get();
      const hit = await site.get();
      expect([hit.outcome, essence(hit)]).toEqual(['hit', expected]);
    });

    test('helmet: each answer has a nonce of its own, in its policy and its page', async () => {
      const newNonce = (_req, res) =>
        `'nonce-${(res.locals.nonce = randomBytes(16).toString('base64'))}'`;
      const policy = helmet({ contentSecurityPolicy: { directives: { scriptSrc: [newNonce] } } });
      const site = await start(policy, {}, (_req, res) =>
        res.send(`<script nonce="${res.locals.nonce}"></script>`),
      );
      const first = await site.get();
      const second = await site.get('/', { 'if-none-match': first.headers.etag });
      const [, nonce] = /'nonce-(.+?)'/.exec(second.headers['content-security-policy']);
      expect(second.text).toBe(`<script nonce="${nonce}"></script>`);
      expect(first.text).not.toContain(nonce);
      expect(second.outcome).toBe('hit');
    });
  });

  test('middleware that sets a header in its own res.end still can on a hit', async () => {
    const timer = (_req, res, next) => {
      const { end } = res;
      res.end = (...args) => end.apply(res.set('X-Timed', 'yes'), args);
      next();
    };
    const site = await startApp(express, { pages: [{ path: '/', ttl: '1m' }] }, (app, ssr) =>
      app.use(timer, ssr, (_req, res) => res.send('page')),
    );
    await site.get();
    expect(await site.get()).toMatchObject({
      outcome: 'hit',
      text: 'page',
      headers: { 'x-timed': 'yes', 'content-length': '4' },
    });
  });
});
