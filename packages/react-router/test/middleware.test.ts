// What only React Router's middleware has. test/servers has the contract and the real builds.
import { ssrCache } from '@ssr-cache/react-router';
import { createContext, createSession, RouterContextProvider } from 'react-router';
import { afterTest, ALL, listen, LONG_TEXT, observed } from '../../core/test/pages/support';
import { buildOf, listenerOf } from './mount';

const ANN = { cookie: 'user=ann' };
const onlyAnn = ({ request }) =>
  request.headers.get('cookie') === ANN.cookie ? undefined : new Response('No', { status: 403 });

/** `root` and `nested` give the middleware of the root and of a layout around the page. */
async function startRouter({
  root = (ssr) => [ssr],
  nested,
  loader = () => 'Secret',
  future,
  getLoadContext,
  basename = '/',
}) {
  const { options, ...watch } = observed();
  const pages = [{ path: ALL, ttl: '1m', key: () => 'all', trustKey: true }];
  const ssr = ssrCache({ build: async () => build, pages, ...options });
  afterTest(() => ssr.cache.close());
  const routes = [
    { id: 'layout', module: { default() {}, middleware: nested?.(ssr) } },
    { id: 'page', parentId: 'layout', path: 'hats', module: { default() {}, loader } },
  ];
  const build = { ...buildOf(root(ssr), routes, future), basename };
  return Object.assign(await listen(listenerOf(build, getLoadContext)), watch);
}

async function outcomesOf(site, path) {
  const outcomes = [await site.outcome(path, ANN), await site.outcome(path, ANN)];
  return [...outcomes, (await site.get(path)).status];
}

describe.each(['/hats', '/hats.data', '/hats.data?_routes=page', '/%68ats', '/HATS/'])(
  '%s',
  (path) => {
    test("is no hit where that would skip a nested route's middleware", async () => {
      const site = await startRouter({ nested: () => [onlyAnn] });
      expect(await outcomesOf(site, path)).toEqual(['bypass', 'bypass', 403]);
      expect(site.reasons()[0]).toBe('route-middleware');
    });

    test('is a hit after that middleware, if the route lists the cache', async () => {
      const site = await startRouter({ nested: (ssr) => [onlyAnn, ssr] });
      expect(await outcomesOf(site, path)).toEqual(['miss', 'hit', 403]);
    });
  },
);

test('nested middleware is found under a basename too', async () => {
  const site = await startRouter({ nested: () => [onlyAnn], basename: '/shop' });
  expect(await outcomesOf(site, '/shop/hats')).toEqual(['bypass', 'bypass', 403]);
});

test('middleware before the cache needs `ssr.watch`', async () => {
  const site = await startRouter({ root: (ssr) => [onlyAnn, ssr] });
  expect(await outcomesOf(site, '/hats')).toEqual(['bypass', 'bypass', 403]);
  expect(site.reasons()[0]).toBe('unwatched');
});

test('version 7 needs its flag', async () => {
  const site = await startRouter({ future: {} });
  expect([await site.outcome('/hats.data'), site.reasons()]).toEqual(['bypass', ['router-flag']]);
});

test('a value from getLoadContext reaches no other visitor, and takes no page from one', async () => {
  const country = createContext('nowhere');
  const getLoadContext = ({ headers }) =>
    new RouterContextProvider(
      new Map(headers['x-country'] ? [[country, headers['x-country']]] : []),
    );
  const site = await startRouter({ getLoadContext, loader: ({ context }) => context.get(country) });
  const seen = [];
  for (const headers of [{ 'x-country': 'de' }, {}, {}, { 'x-country': 'fr' }]) {
    const { outcome, text } = await site.get('/hats', headers);
    seen.push(`${outcome === 'hit'} ${JSON.parse(text).page}`);
  }
  expect(seen).toEqual(['false de', 'false nowhere', 'true nowhere', 'false fr']);
});

test.each([
  ['reads the session hits', (session) => session.get('name'), 'hit'],
  ['writes to it is not stored', (session) => session.set('seen', true), 'miss'],
  ['takes a flash message is not stored', (session) => session.get('note'), 'miss'],
])('a page that %s', async (_what, use, outcome) => {
  const current = createContext();
  const loadSession = ({ context }) => {
    context.set(current, createSession({ name: 'Ann' }, 'id'));
    context.get(current).flash('note', 'Saved');
  };
  const site = await startRouter({
    root: (ssr) => [ssr.watch, loadSession, ssr],
    loader: ({ context }) => use(context.get(current)) ?? null,
  });
  await site.get('/hats', ANN);
  expect(await site.outcome('/hats', ANN)).toBe(outcome);
});

test('earlier middleware rewrites each hit', async () => {
  const greet = async ({ request }, next) => {
    const response = await next();
    return new Response(`${request.headers.get('cookie')} ${await response.text()}`, response);
  };
  const site = await startRouter({
    root: (ssr) => [ssr.watch, greet, ssr],
    loader: () => LONG_TEXT,
  });
  const { text } = await site.get('/hats', ANN);
  const seen = await site.see('/hats', { cookie: 'user=bob', 'accept-encoding': 'gzip' });
  expect(seen).toBe(`hit: ${text.replace('ann', 'bob')}`);
});

test('a page whose loader leaves a value for earlier middleware is not stored', async () => {
  const title = createContext('none');
  const entitle = async ({ context }, next) =>
    void (await next()).headers.set('x-title', context.get(title));
  const site = await startRouter({
    root: (ssr) => [ssr.watch, entitle, ssr],
    loader: ({ context }) => context.set(title, 'Hats') ?? null,
  });
  await site.get('/hats');
  const { headers } = await site.get('/hats');
  expect([headers['x-title'], site.reasons()[0]]).toEqual(['Hats', 'left-value']);
});

test('no `build` throws at start-up', () => {
  expect(() => ssrCache({ pages: [] })).toThrow('virtual:react-router/server-build');
});
