// A GET can be a write too.
import session from 'express-session';
import { mapStore } from '../../../core/test/stores/support';
import { ALL, describeEachExpress, ORDERS, startApp } from './support';

const sessions = () => session({ secret: 'test', resave: false, saveUninitialized: false });
const FOR_ALL = { pages: [{ path: ALL, ttl: '1m', key: () => 'all' }] };
const isMarked = ({ headers }) => /ssr-cache-wrote=/.test(`${headers['set-cookie']}`);

/** A visitor who keeps cookies. With `forgets`, all but the mark of a write. */
function browserOf(site, { forgets = false } = {}) {
  const jar = new Map();
  return async (path) => {
    const answer = await site.get(path, jar.size ? { cookie: [...jar.values()].join('; ') } : {});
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

  test('with a store, writes are marked although no rule has a key', async () => {
    const site = await startApp(express, { store: mapStore(), version: '1' }, (app, ssr) =>
      app.use(ssr, (_req, res) => res.redirect(303, '/')),
    );
    expect(isMarked(await site.get('/', {}, { method: 'POST' }))).toBe(true);
    expect(isMarked(await site.get('/'))).toBe(false);
    await site.cache.close();
  });
});
