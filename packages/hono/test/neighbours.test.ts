// Middleware before the cache runs on a hit, and must do there what it does without the cache.
import { createHash } from 'node:crypto';
import { ssrCache } from '@ssr-cache/hono';
import { loadBundled, loadServer } from '../../../test/servers/load';
import { startApp } from '../../../test/servers/sites';
import { afterTest, LONG_TEXT, stopClock } from '../../core/test/pages/support';
import { listenerOf } from './mount';

const FOR_ALL = { key: () => 'all', trustKey: true };
const GZIP = { 'accept-encoding': 'gzip' };
const [ANN, BOB] = ['ann', 'bob'].map((name) => ({ cookie: `user=${name}`, ...GZIP }));
const showText = (c) => c.html(LONG_TEXT);

async function greet(c, next) {
  await next();
  const cookie = c.req.header('cookie');
  if (cookie) c.res = new Response(`${cookie}${await c.res.text()}`, c.res);
}

describe.each([
  ['hono-4', 'hono-node-server-1'],
  ['hono', '@hono/node-server'],
])('%s', (hono, nodeServer) => {
  function startHono({ before, behind = [], page = showText, rule = FOR_ALL, config }) {
    function mount(app, options) {
      const server = new (loadServer(hono).Hono)();
      const ssr = options && ssrCache({ ...options, app: server });
      server.use(...before, ...(ssr ? [ssr] : []), ...behind).get('*', (c) => app.page(c));
      return { listener: listenerOf(server, nodeServer), cache: ssr?.cache };
    }
    return startApp({ mount }, { page }, rule, config);
  }

  describe('middleware that rewrites the body', () => {
    test('does so for each hit', async () => {
      const site = await startHono({ before: [greet] });
      expect(await site.visits(ANN, BOB, GZIP)).toEqual(['miss', 'hit', 'hit']);
    });

    test('is not cut short by the ETag of a hit that it left alone', async () => {
      const site = await startHono({ before: [greet] });
      await site.get();
      const { headers } = await site.get('/', GZIP);
      const condition = { 'if-none-match': headers.etag };
      expect(headers['content-encoding']).toBe('gzip');
      expect((await site.get('/', condition)).status).toBe(304);
      expect(await site.visits({ ...ANN, ...condition })).toEqual(['hit']);
    });

    test("is given no 304 of the cache's on a miss", async () => {
      const page = (c) => c.html('Hats', 200, { etag: '"1"' });
      const site = await startHono({ before: [greet], page });
      await site.get();
      await site.cache.invalidate({ paths: ['/'] });
      expect(await site.visits({ ...ANN, 'if-none-match': '"1"' })).toEqual(['miss']);
    });

    test('does so for a stale page that stands in for an error', async () => {
      const clock = stopClock();
      const page = jest.fn(showText);
      const rule = { ...FOR_ALL, staleIfError: '1h' };
      const site = await startHono({ before: [greet], page, rule });
      await site.visits(GZIP, GZIP);
      clock.advance(61_000);
      page.mockImplementation((c) => c.text('Sorry', 503));
      expect(await site.see('/', BOB)).toBe(`hit: user=bob${LONG_TEXT}`);
    });
  });

  test.each(['x-signature', 'content-digest'])('%s is worked out of the page', async (name) => {
    async function sign(c, next) {
      await next();
      const hash = createHash('sha1').update(await c.res.clone().text());
      c.res.headers.set(name, hash.digest('hex'));
    }
    const site = await startHono({ before: [sign] });
    expect(await site.visits(ANN, BOB)).toEqual(['miss', 'hit']);
    const coding = (await site.get('/', GZIP)).headers['content-encoding'];
    expect(coding).toBe(name === 'x-signature' ? 'gzip' : undefined);
  });

  test("a page with no Content-Type gets the server's", async () => {
    const site = await startHono({ before: [greet], page: (c) => c.body('Hats', { headers: {} }) });
    expect(await site.visits({}, {})).toEqual(['miss', 'hit']);
  });

  test.each([
    ['with c.get()', (c) => c.get('title'), 'miss'],
    ['in c.var', (c) => c.var.title, 'miss'],
    ['in an object of its own', (c) => c.get('meta').title, 'miss'],
    ['nowhere', (c) => c.get('other'), 'hit'],
  ])("middleware that reads the handler's value %s gets it", async (_how, read, outcome) => {
    async function entitle(c, next) {
      c.set('meta', {});
      await next();
      c.header('x-title', read(c));
    }
    function page(c) {
      c.set('title', (c.get('meta').title = 'Hats'));
      return showText(c);
    }
    const site = await startHono({ before: [entitle], page });
    expect(await site.visits({}, {})).toEqual(['miss', outcome]);
  });

  test('compress() is spared a hit, unless middleware has rewritten that', async () => {
    const spy = jest.spyOn(ReadableStream.prototype, 'pipeThrough');
    afterTest(() => spy.mockRestore());
    const site = await startHono({ before: [loadServer(`${hono}/compress`).compress(), greet] });
    await site.get();
    for (const [visitor, calls] of [
      [GZIP, 0],
      [ANN, 1],
    ]) {
      const { outcome, headers } = await site.get('/', visitor);
      expect([outcome, headers['content-encoding']]).toEqual(['hit', 'gzip']);
      expect(spy).toHaveBeenCalledTimes(calls);
    }
  });

  describe('a header that earlier middleware sets', () => {
    const DENY = { 'x-frame-options': 'DENY', 'content-type': 'text/html' };
    const frames = (c, next) => {
      c.header('x-frame-options', c.req.header('cookie') === ANN.cookie ? 'DENY' : 'SAMEORIGIN');
      return next();
    };

    test.each(
      Object.entries({
        'c.header()': { page: (c) => c.header('x-frame-options', 'DENY') ?? showText(c) },
        'c.html()': { page: (c) => c.html('Hats', 200, { ...DENY }) },
        'c.body()': { page: (c) => c.body('Hats', { headers: { ...DENY } }) },
        'a new Response': { page: () => new Response('Hats', { headers: { ...DENY } }) },
        'c.res.headers': {
          behind: [(c, next) => next().then(() => c.res.headers.set('x-frame-options', 'DENY'))],
        },
      }),
    )("is the page's own if %s sets it to the same value", async (_how, app) => {
      const site = await startHono({ before: [frames], ...app });
      expect(await site.visits(ANN, ANN, BOB, BOB, ANN)).toEqual([
        ...['miss', 'hit'],
        ...['miss', 'hit', 'hit'],
      ]);
    });

    test("prevails over the handler's where Hono lets it", async () => {
      const forBob = (c, next) => {
        if (c.req.header('cookie') === BOB.cookie)
          c.res.headers.set('x-frame-options', 'SAMEORIGIN');
        return next();
      };
      const site = await startHono({
        before: [forBob],
        page: (c) => c.html('Hats', 200, { ...DENY }),
      });
      expect(await site.visits(ANN, ANN, BOB)).toEqual(['miss', 'hit', 'miss']);
    });

    test('reaches no other visitor if the handler copies it', async () => {
      const page = (c) => c.body('Hats', { headers: c.res.headers });
      const site = await startHono({ before: [frames], page });
      expect(await site.visits(ANN, ANN, BOB)).toEqual(['miss', 'hit', 'miss']);
    });
  });

  describe.each(
    Object.entries({
      'hono-sessions': {
        middleware() {
          const { MemoryStore, sessionMiddleware } = loadBundled('hono-sessions');
          return [sessionMiddleware({ store: new MemoryStore(), expireAfterSeconds: 60 })];
        },
        read: async (session) => session.get('views') ?? 0,
        write: async (session, views) => session.set('views', views),
      },
      '@hono/session': {
        middleware() {
          const { useSession, useSessionStorage } = loadBundled('@hono/session');
          return [useSessionStorage(new Map()), useSession({ secret: 'ab'.repeat(32) })];
        },
        read: async (session) => (await session.get())?.views ?? 0,
        write: (session, views) => session.update({ views }),
      },
    }),
  )('with %s', (_name, { middleware, read, write }) => {
    test.each([
      ['reads the session hits', 0, 'hit'],
      ['writes to the session is not stored', 1, 'miss'],
    ])('a page that %s', async (_what, step, outcome) => {
      async function page(c) {
        const session = c.get('session');
        const views = await read(session);
        if (step > 0 || c.req.path === '/count') await write(session, views + step);
        return c.text(c.req.path === '/count' ? `${views}` : 'Hats');
      }
      const rule = { ...FOR_ALL, path: '/' };
      const config = { ownWrites: false };
      const site = await startHono({ before: middleware(), page, rule, config });
      const [cookie] = (await site.get('/count')).headers['set-cookie'][0].split(';');
      await site.get('/', { cookie });
      expect(await site.outcome('/', { cookie })).toBe(outcome);
      expect((await site.get('/count', { cookie })).text).toBe(`${3 * step}`);
    });
  });
});
