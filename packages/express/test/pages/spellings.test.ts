// However a path is spelt, it gets no laxer rule than the page that a real router takes it for, and
// a purge of that page reaches it.
import express5 from 'express';
import express4 from 'express-4';
import fc from 'fast-check';
import { parseUrl } from 'next/dist/shared/lib/router/utils/parse-url';
import { ssrCache } from '@ssr-cache/express';
import { listen, observed } from '../../../core/test/pages/support';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 200) };
const PERSONAL = ['/account', '/account/orders', '/users/me', '/users/@me', '/users/zoé'];
const PUBLIC = ['/shop', '/shop/hats', '/users/bob', '/users/é'];

const shared = { ttl: '1h', key: () => 'all', trustKey: true };
const everything = { path: '/{*path}', ...shared };
const RULE_SETS = {
  patterns: [...PERSONAL.map((path) => ({ path, key: () => false })), everything],
  'a RegExp': [
    { path: /^\/(account(\/orders)?|users\/(@?me|zoé|zo%C3%A9))$/, key: () => false },
    everything,
  ],
  'an exclusion': [
    { path: /^\/(?!account$|account\/orders$|users\/(@?me|zoé|zo%C3%A9)$)/, ...shared },
  ],
};

function onExpress(express) {
  return (answer) => {
    const under = (base, child) =>
      express
        .Router()
        .get('/', (req, res) => answer(base, req, res))
        .get(child, (req, res) => answer(base + child, req, res));
    return express
      .Router()
      .use('/account', under('/account', '/orders'))
      .use('/shop', under('/shop', '/hats'))
      .get('/users/:id', (req, res) => answer(`/users/${req.params.id}`, req, res));
  };
}

/** Next redirects repeated and trailing slashes, and routes the rest by what its parser gives. */
const onNextParser = (answer) => (req, res) =>
  answer(decodeURIComponent(parseUrl(req.url).pathname), req, res);

const escaped = (character) => Buffer.from(character).toString('hex').replace(/../g, '%$&');

function spellingsOfCharacter(character) {
  const plain = encodeURI(character);
  const others =
    character === '/'
      ? ['//', '/./', '/x/../', '/%2e/', '/x/%2E%2e/', '\\', '%2F']
      : [encodeURI(character.toUpperCase()), escaped(character), escaped(character).toUpperCase()];
  return fc.oneof({ weight: 10, arbitrary: fc.constant(plain) }, fc.constantFrom(...others));
}

const spelling = fc.constantFrom(...PERSONAL, ...PUBLIC).chain((path) => {
  const ending = fc.constantFrom('', '', '/', '//', '/.', '/x/..');
  return fc
    .tuple(...[...path.slice(1)].map(spellingsOfCharacter), ending)
    .map((parts) => `/${parts.join('')}`);
});

describe.each([
  ['Express 4', express4, onExpress(express4)],
  ['Express 5', express5, onExpress(express5)],
  [`Next's parser`, express5, onNextParser],
])('on %s', (_router, express, createRoutes) => {
  test.each(Object.entries(RULE_SETS))('with %s', async (_title, pages) => {
    let version = 0;
    const routes = createRoutes((page, req, res) =>
      res.json({ page, version, user: PERSONAL.includes(page) ? req.headers.cookie : undefined }),
    );
    const notFound = (_req, res) => res.status(400).json({});
    const ssr = ssrCache({ pages, ...observed().options });
    const [plain, cached] = [
      await listen(express().use(routes, notFound)),
      await listen(express().use(ssr, routes, notFound)),
    ];

    let hits = 0;
    async function compare(url, cookie) {
      const [expected, actual] = [
        await plain.get(url, { cookie }),
        await cached.get(url, { cookie }),
      ];
      expect(actual.text).toBe(expected.text);
      hits += Number(actual.outcome === 'hit');
      return JSON.parse(expected.text).page;
    }
    const property = fc.asyncProperty(spelling, async (url) => {
      await ssr.cache.clear();
      const page = await compare(url, 'user=ann');
      await compare(url, 'user=bob');
      if (page === undefined) return;
      version += 1;
      await ssr.cache.invalidate({ paths: [page] });
      await compare(url, 'user=bob');
    });
    await fc.assert(property, RUNS);
    expect(hits).toBeGreaterThan(RUNS.numRuns / 20);
  });
});

test.each(['/shop/', '/SHOP', '//shop', '/x/../shop'])(
  'a purge of %s covers /shop',
  async (path) => {
    const ssr = ssrCache({ pages: [everything], ...observed().options });
    const site = await listen(express5().use(ssr, (_req, res) => res.end()));
    expect([await site.outcome('/shop'), await site.outcome('/shop')]).toEqual(['miss', 'hit']);
    await ssr.cache.invalidate({ paths: [path] });
    expect(await site.outcome('/shop')).toBe('miss');
  },
);
