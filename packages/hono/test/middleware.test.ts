// What only Hono has. The contract in test/servers covers the rest.
import { Agent } from 'node:http';
import { wrapFetch } from '@ssr-cache/core/fetch';
import { ssrCache } from '@ssr-cache/hono';
import { loadServer } from '../../../test/servers/load';
import { afterTest, ALL, listen, LONG_TEXT, observed } from '../../core/test/pages/support';
import { listenerOf } from './mount';

const { Hono } = loadServer('hono');
const { getConnInfo } = loadServer('@hono/node-server/conninfo');
const PAGES = [{ path: ALL, ttl: '1m' }];
const [DE, FR] = [{ 'accept-language': 'de' }, { 'accept-language': 'fr' }];

/** `before` and `behind` are the handlers on either side of the cache. */
async function startHono(before, behind) {
  const app = new Hono();
  const { options, ...watch } = observed();
  const ssr = ssrCache({ app, pages: PAGES, ...options });
  afterTest(() => ssr.cache.close());
  app.use(...before, ssr).get('/', ...behind);
  return Object.assign(await listen(listenerOf(app)), watch);
}

describe("the client's address", () => {
  const restriction = () =>
    loadServer('hono/ip-restriction').ipRestriction(getConnInfo, { allowList: ['127.0.0.1'] });
  const page = (c) => c.html('Secret');

  async function expectOnlyAllowed(site) {
    // `getConnInfo` reads the client's port too.
    const agent = new Agent({ keepAlive: true });
    const see = () => site.see('/', {}, { agent });
    expect([await see(), await see()]).toEqual(['miss: Secret', 'hit: Secret']);
    expect((await site.get('/', {}, { localAddress: '127.0.0.2' })).status).toBe(403);
  }

  test('is an input of a page with ipRestriction behind the cache', async () => {
    await expectOnlyAllowed(await startHono([], [restriction(), page]));
  });

  test('is one under wrapFetch too', async () => {
    const app = new Hono().get('/', restriction(), page);
    const fetch = wrapFetch(app.fetch, { pages: PAGES, ...observed().options });
    afterTest(() => fetch.cache.close());
    await expectOnlyAllowed(await listen(listenerOf({ fetch })));
  });
});

test.each(
  Object.entries({
    'its bindings': (c) => c.env.incoming.headers['accept-language'],
    'a list of all headers': (c) => c.req.header()['accept-language'],
    'a copy of the request': (c) => new Request(c.req.raw).headers.get('accept-language'),
  }),
)('a read through %s reaches no other visitor', async (_name, read) => {
  jest.spyOn(console, 'warn').mockImplementationOnce(() => {});
  const site = await startHono([], [(c) => c.html(read(c))]);
  const seen = [await site.see('/', DE), await site.see('/', FR), await site.see('/', DE)];
  expect(seen).toEqual(['miss: de', 'miss: fr', 'hit: de']);
});

test('a header that earlier middleware sets on the request is an input', async () => {
  let plan = 'free';
  const setPlan = (c, next) => c.req.raw.headers.set('x-plan', plan) ?? next();
  const site = await startHono([setPlan], [(c) => c.html(c.req.header('x-plan'))]);
  expect([await site.see(), await site.see()]).toEqual(['miss: free', 'hit: free']);
  plan = 'paid';
  expect(await site.see()).toBe('miss: paid');
});

test("a logger's reads after next() split no page", async () => {
  const log = (c, next) => next().then(() => void c.req.header('x-forwarded-for'));
  const site = await startHono([log], [(c) => c.html('Hats')]);
  await site.get('/', { 'x-forwarded-for': '10.0.0.1' });
  expect(await site.see('/', { 'x-forwarded-for': '10.0.0.2' })).toBe('hit: Hats');
});

test.each(['before', 'behind'])('compress() works %s the cache', async (side) => {
  const compress = [loadServer('hono/compress').compress()];
  const page = (c) => c.html(LONG_TEXT);
  const site = await (side === 'before'
    ? startHono(compress, [page])
    : startHono([], [...compress, page]));
  const gzip = { 'accept-encoding': 'gzip' };
  const seen = [await site.see('/', gzip), await site.see('/', gzip), await site.see()];
  expect(seen).toEqual(['miss', 'hit', 'hit'].map((outcome) => `${outcome}: ${LONG_TEXT}`));
});

test('etag(), which reads the whole body first, works before the cache', async () => {
  const site = await startHono([loadServer('hono/etag').etag()], [(c) => c.html('Hats')]);
  expect([await site.see(), await site.see()]).toEqual(['miss: Hats', 'hit: Hats']);
});

test("each hit gets secureHeaders' nonce", async () => {
  const { secureHeaders, NONCE } = loadServer('hono/secure-headers');
  const policy = secureHeaders({ contentSecurityPolicy: { scriptSrc: [NONCE] } });
  const site = await startHono([policy], [(c) => c.html(c.get('secureHeadersNonce'))]);
  const [miss, hit] = [await site.get(), await site.get()];
  expect(hit.outcome).toBe('hit');
  expect(hit.text).not.toBe(miss.text);
  expect(hit.headers['content-security-policy']).toContain(`'nonce-${hit.text}'`);
});

test("a header on Node's own response keeps the page out", async () => {
  const site = await startHono(
    [],
    [(c) => c.env.outgoing.setHeader('x-raw', '1') && c.html('Hats')],
  );
  await site.get();
  expect([(await site.get()).headers['x-raw'], site.reasons()[0]]).toEqual(['1', 'raw-response']);
});

test('an app that is mounted in another bypasses, since the outer one may read unseen', async () => {
  const inner = new Hono();
  const { options, reasons } = observed();
  const ssr = ssrCache({
    app: inner,
    pages: [{ ...PAGES[0], key: () => 1, trustKey: true }],
    ...options,
  });
  afterTest(() => ssr.cache.close());
  inner.use(ssr).get('/', (c) => c.html('Hats'));
  const site = await listen(listenerOf(new Hono().route('/', inner)));
  expect([await site.see(), reasons()]).toEqual(['bypass: Hats', ['unwatched']]);
});

test('no `app` throws at start-up', () => {
  expect(() => ssrCache({ pages: PAGES })).toThrow(/app.*ssrCache\(\{ app/);
});
