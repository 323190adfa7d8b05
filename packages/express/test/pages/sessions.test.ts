// A GET can be a write too.
import session from 'express-session';
import { mapStore } from '../../../core/test/stores/support';
import { loadLibrary } from '../../../../test/libraries/load';
import { ALL, describeEachExpress, ORDERS, startApp, stopClock } from './support';

const cookieSession = loadLibrary('cookie-session');
const sessions = () => session({ secret: 'test', resave: false, saveUninitialized: false });
const FOR_ALL = { pages: [{ path: ALL, ttl: '1m', key: () => 'all' }] };
const isMarked = ({ headers }) => /ssr-cache-wrote=/.test(`${headers['set-cookie']}`);

/** A visitor who keeps cookies. With `forgets`, all but the mark of a write. */
function browserOf(site, { forgets = false } = {}) {
  const jar = new Map();
  return async (path, options?) => {
    const headers = jar.size ? { cookie: [...jar.values()].join('; ') } : {};
    const answer = await site.get(path, headers, options);
    for (const line of answer.headers['set-cookie'] ?? []) {
      if (!forgets || !line.startsWith('ssr-cache'))
        jar.set(line.split('=')[0], line.split(';')[0]);
    }
    return answer;
  };
}

describeEachExpress('%s', (_name, express) => {
  describe.each(ORDERS)('with sessions %s', (_order, mount) => {
    const start = () =>
      startApp(express, FOR_ALL, (app, ssr) => {
        mount(app, sessions(), ssr);
        app.get('/start', (req, res) => res.send(`${(req.session.views = 0)}`));
        app.get('/hat', (req, res) => res.send([++req.session.views, 'a hat'][1]));
        app.get('/views', (req, res) =>
          res.set('Cache-Control', 'private').json(req.session.views),
        );
        app.get('/reset', (req, res) => res.send(`${(req.session.views = 0)}`));
        app.get('/plain', (_req, res) => res.send('plain'));
      });

    test('a page that changes the session runs each time', async () => {
      const site = await start();
      for (let visitor = 0; visitor < 3; visitor++) {
        const visit = browserOf(site, { forgets: true });
        for (const path of ['/start', '/hat', '/hat']) await visit(path);
        expect((await visit('/views')).text).toBe('2');
      }
      expect(site.reasons()).toContain('write');
    });

    test('so does one that has only assigned values which were there', async () => {
      const site = await start();
      for (const paths of [['/reset'], ['/reset'], ['/hat', '/reset']]) {
        const visit = browserOf(site, { forgets: true });
        for (const path of ['/start', ...paths]) await visit(path);
        expect((await visit('/views')).text).toBe('0');
      }
    });

    test('a HEAD that changes the session is not repeated as a GET', async () => {
      const site = await start();
      const visit = browserOf(site);
      await visit('/start');
      await visit('/hat', { method: 'HEAD' });
      await site.cache.close();
      expect([(await visit('/views')).text, site.arrivals]).toEqual(['1', 3]);
    });

    test('a session in a cookie costs no hits, is not loaded by the cache, and is written to', async () => {
      const site = await startApp(express, FOR_ALL, (app, ssr) => {
        mount(app, cookieSession({ keys: ['test'] }), ssr);
        app.get('/add', (req, res) => res.json((req.session.hats = (req.session.hats ?? 0) + 1)));
        app.get('/cart', (req, res) => res.json(req.session.hats));
        app.get('/plain', (_req, res) => res.send('plain'));
      });
      const forged = await site.get('/plain', { cookie: 'session=e30=; session.sig=old' });
      expect(forged.headers['set-cookie']).toBeUndefined();
      const visit = browserOf(site, { forgets: true });
      const answers = [];
      for (const path of ['/add', '/cart', '/cart', '/add', '/cart']) {
        const { outcome, text } = await visit(path);
        answers.push(`${outcome}: ${text}`);
      }
      expect(answers).toEqual(['miss: 1', 'miss: 1', 'hit: 1', 'miss: 2', 'miss: 2']);
    });

    test('changing a session is a write, and starting or only having one is none', async () => {
      const visit = browserOf(await start());
      const answers = [];
      for (const path of ['/start', '/plain', '/plain', '/hat', '/plain']) {
        const answer = await visit(path);
        answers.push(`${answer.outcome}${isMarked(answer) ? ' marked' : ''}`);
      }
      expect(answers).toEqual(['miss', 'miss', 'hit', 'miss marked', 'bypass']);
    });
  });

  test.each([
    ['`ownWrites` names', { ownWrites: (req) => req.path === '/like' }, () => {}],
    ['purges', {}, (cache) => cache.invalidate({ tags: ['likes'] })],
  ])('a GET that %s is marked, and never a hit', async (_way, config, work) => {
    const site = await startApp(express, { ...FOR_ALL, ...config }, (app, ssr) =>
      app.use(ssr, async (req, res) => {
        if (req.path === '/like') await work(ssr.cache);
        res.send('page');
      }),
    );
    const answers = [];
    for (const path of ['/like', '/like', '/', '/']) answers.push(await site.get(path));
    expect(answers.map((answer) => [answer.outcome, isMarked(answer)])).toEqual([
      ['miss', true],
      ['miss', true],
      ['miss', false],
      ['hit', false],
    ]);
  });

  test('a token that is rotated behind the cache is not spent by a refresh', async () => {
    const clock = stopClock();
    const token = { valid: 1, isDue: false };
    const rule = { path: '/page', ttl: '1s', staleWhileRevalidate: '1m', key: () => 'all' };
    const site = await startApp(express, { pages: [rule] }, (app, ssr) => {
      app.get('/login', (_req, res) => res.cookie('token', 1).send('in'));
      app.use(ssr, (req, res) => {
        if (req.headers.cookie !== `token=${token.valid}`) return res.sendStatus(401);
        if (token.isDue) res.cookie('token', ++token.valid);
        res.send('page');
      });
    });
    const visit = browserOf(site);
    for (const path of ['/login', '/page']) await visit(path);
    expect((await visit('/page')).outcome).toBe('hit');
    clock.advance(1000);
    await visit('/page');
    expect(site.reasons()).toEqual(['no-refresh']);
    clock.advance(1000);
    token.isDue = true;
    await visit('/page');
    await site.cache.close();
    expect((await visit('/account')).status).toBe(200);
  });

  test('with a store, writes are marked although no rule has a key', async () => {
    const site = await startApp(express, { store: mapStore(), version: '1' }, (app, ssr) =>
      app.use(ssr, (_req, res) => res.redirect(303, '/')),
    );
    expect(isMarked(await site.get('/', {}, { method: 'POST' }))).toBe(true);
    expect(isMarked(await site.get('/'))).toBe(false);
    await site.cache.close();
  });
});
