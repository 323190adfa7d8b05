// What the page cache does in every server. The oracle is the same app with no cache.
import { randomBytes } from 'node:crypto';
import { addTags, cachedData, getCache, skipCache } from '@ssr-cache/core';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { crowd } from '../../packages/core/test/pages/members';
import { gate, LOCAL, LONG_TEXT, stopClock, until } from '../../packages/core/test/pages/support';
import { INSPECTOR_PATH } from './app';
import { SERVERS, startApp } from './sites';

const [DE, FR] = [{ 'accept-language': 'de' }, { 'accept-language': 'fr' }];
const [ANN, BOB, CY] = ['ann', 'bob', 'cy'].map((name) => ({ cookie: `user=${name}` }));
const FOR_ALL = { key: () => 'all', trustKey: true };
const showing = (body, rest = {}) => ({ page: () => ({ body, ...rest }) });
const newNonce = () => randomBytes(16).toString('hex');
const policyWith = (nonce) => ({ 'content-security-policy': `script-src 'nonce-${nonce}'` });
const scriptWith = (nonce) => `<script nonce="${nonce}"></script>`;

async function outcomesWithOwnNonces(site) {
  const answers = [await site.get(), await site.get(), await site.get()];
  for (const { headers, text } of answers) {
    expect(text).toBe(scriptWith(/nonce-(\w+)/.exec(headers['content-security-policy'])[1]));
  }
  expect(new Set(answers.map(({ text }) => text)).size).toBe(3);
  return answers.map(({ outcome }) => outcome);
}

// The servers log the streams that these tests break.
beforeEach(() => jest.spyOn(console, 'error').mockImplementation(() => {}));
afterEach(() => jest.restoreAllMocks());

describe.each(SERVERS)('%s', (_name, server) => {
  const start = (app, rule?, config?) => startApp(server, app, rule, config);

  describe('hits', () => {
    test('repeat the status, the headers and the body', async () => {
      const site = await start(showing('Gone', { status: 410, headers: { 'x-made': 'here' } }));
      expect(await site.visits({}, {}, {})).toEqual(['miss', 'hit', 'hit']);
      expect(site.renders).toBe(1);
    });

    test.each(['br', 'gzip', 'identity'])('come as %s for those who ask', async (coding) => {
      const site = await start(showing(LONG_TEXT));
      const headers = { 'accept-encoding': coding };
      expect(await site.visits({}, headers)).toEqual(['miss', 'hit']);
      expect((await site.get('/', headers)).headers['content-encoding'] ?? 'identity').toBe(coding);
    });

    test('answer a HEAD and a condition', async () => {
      const site = await start(showing('Hats'));
      await site.get();
      const head = await site.get('/', {}, { method: 'HEAD' });
      expect([head.outcome, head.text, head.headers['content-length']]).toEqual(['hit', '', '4']);
      const again = await site.get('/', { 'if-none-match': head.headers.etag });
      expect([again.status, again.outcome, site.renders]).toEqual([304, 'hit', 1]);
    });

    test('are given to all who waited for one render', async () => {
      const { open, opened } = gate();
      const site = await start({ page: () => opened.then(() => ({ body: 'Hats' })) });
      const answers = Promise.all([site.see(), site.see(), site.see()]);
      await until(() => site.arrivals === 3 && site.renders > 0);
      open();
      expect((await answers).sort()).toEqual(['hit: Hats', 'hit: Hats', 'miss: Hats']);
    });

    test('are not given where no rule matches', async () => {
      const site = await start(showing('Hats'), { path: '/hats' });
      expect([...(await site.visits({}, {})), site.renders]).toEqual([undefined, undefined, 2]);
    });
  });

  describe('misses', () => {
    test('stream, and a read on the way is an input', async () => {
      const { open, opened } = gate();
      async function* body(visit) {
        yield 'in ';
        await opened;
        yield visit.header('accept-language');
      }
      const site = await start({ page: (visit) => ({ body: body(visit) }) });
      const first = await site.get('/', DE, { onResponse: (res) => res.once('data', open) });
      expect(first.text).toBe('in de');
      expect(await site.visits(FR, DE, FR)).toEqual(['miss', 'hit', 'hit']);
    });

    test('store the page of a visitor who gets a 304', async () => {
      const page = ({ header }) =>
        header('if-none-match') ? { status: 304 } : { body: 'Hats', headers: { etag: '"1"' } };
      const site = await start({ page });
      await site.get();
      await site.cache.invalidate({ paths: ['/'] });
      expect((await site.get('/', { 'if-none-match': '"1"' })).status).toBe(304);
      expect(await site.visits({})).toEqual(['hit']);
    });

    test('render a GET in the background for a HEAD', async () => {
      const site = await start({ page: ({ method }) => ({ body: method }) });
      await site.get('/', {}, { method: 'HEAD' });
      await until(() => site.cache.entries().length > 0);
      expect(await site.visits({})).toEqual(['hit']);
    });

    test.each([
      ['set-cookie', showing('Hats', { headers: { 'set-cookie': 'id=1' } })],
      ['private', showing('Hats', { headers: { 'cache-control': 'private' } })],
      ['status', showing('Sorry', { status: 503 })],
      ['render-error', showing('<!--$!--><template></template>wait<!--/$-->')],
      ['skip-cache', { page: () => skipCache('a sale') ?? { body: 'Hats' } }],
    ])('are not stored, and say %s', async (reason, app) => {
      const site = await start(app);
      expect(await site.visits({}, {})).toEqual(['miss', 'miss']);
      expect(site.reasons().map((text) => text.split(':')[0])).toEqual([reason, reason]);
    });

    test('are not stored if their stream breaks', async () => {
      const { open, opened } = gate();
      async function* body() {
        yield 'half';
        await opened;
        throw new Error('The database has gone.');
      }
      const site = await start({ page: () => ({ body: body() }) });
      await site.get('/', {}, { onResponse: open }).catch(() => {});
      await until(() => site.reasons().length > 0);
      expect(site.cache.entries()).toEqual([]);
    });

    test('are not stored if their client leaves', async () => {
      const { open, opened } = gate();
      async function* body() {
        yield 'half';
        await opened;
      }
      const site = await start({ page: () => ({ body: body() }) });
      site.get('/', {}, { onResponse: (res) => res.destroy() }).catch(() => {});
      await until(() => site.reasons().length > 0);
      open();
      expect([site.reasons(), site.cache.entries()]).toEqual([['aborted'], []]);
    });
  });

  describe('keys', () => {
    test('hold a header that the page reads, present or not, and no other', async () => {
      const site = await start({
        page: ({ header }) => ({ body: `${header('accept-language')}` }),
      });
      const outcomes = await site.visits({}, FR, { 'x-other': '1' }, { ...FR, 'x-other': '2' });
      expect(outcomes).toEqual(['miss', 'miss', 'hit', 'hit']);
    });

    test('hold the host', async () => {
      const site = await start({ page: ({ header }) => ({ body: header('host') }) });
      expect(await site.visits({}, { host: 'other.test' }, {})).toEqual(['miss', 'miss', 'hit']);
    });

    test('hold what `context` makes of a Fetch request, in place of the header', async () => {
      const isBot = (agent) => /bot/.test(agent);
      const context = (_subject, { request }) => ({
        bot: isBot(request.headers.get('user-agent')),
      });
      const page = ({ header }) => ({ body: `${isBot(header('user-agent'))}` });
      const site = await start({ page }, {}, { context });
      const agents = ['one', 'two', 'a bot'].map((agent) => ({ 'user-agent': agent }));
      expect(await site.visits(...agents)).toEqual(['miss', 'hit', 'miss']);
    });

    test('are needed for a request with a cookie', async () => {
      const site = await start({ page: ({ header }) => ({ body: `${header('cookie')}` }) });
      expect(await site.visits({}, ANN, {})).toEqual(['miss', 'bypass', 'hit']);
    });

    test('share a page once two members have been given the same', async () => {
      const context = (subject) => ({ isMember: !!server.visitOf(subject).header('cookie') });
      const key = ({ isMember }, { params }) => `${isMember} ${params.path}`;
      const site = await start(showing('For members'), { key }, { context });
      expect(await site.visits(ANN, ANN, BOB, CY)).toEqual(['miss', 'hit', 'miss', 'hit']);
    });

    test('that are too coarse never mix members up', async () => {
      const site = await start(
        { page: ({ header }) => ({ body: header('cookie') }) },
        { key: () => 1 },
      );
      expect(await site.visits(ANN, BOB, CY)).toEqual(['miss', 'miss', 'miss']);
    });

    test('that throw become an event, and the page still renders', async () => {
      const site = await start(showing('Hats'), { key: () => JSON.parse('{') });
      expect(await site.visits({})).toEqual(['bypass']);
      expect(site.events.map(({ type }) => type)).toContain('error');
    });
  });

  test('members share one page, with their own names filled in', async () => {
    const nameOf = ({ header }) => header('cookie').slice('user='.length);
    const page = (visit) => ({ body: `<p>Hello, ${nameOf(visit)}</p>${LONG_TEXT}` });
    const context = (subject) => ({ name: nameOf(server.visitOf(subject)) });
    const rule = { key: () => 'member', personal: ({ name }) => ({ name }) };
    const site = await start({ page }, rule, { context, verify: 0 });
    const members = crowd().map(({ name }) => ({
      cookie: `user=${name}`,
      'accept-encoding': 'gzip',
    }));
    await site.visits(...members);
    await site.visits(...members);
    const { renders } = site;
    expect(await site.visits(members[0], members[1])).toEqual(['hit', 'hit']);
    expect([site.renders, site.cache.entries().filter(({ path }) => path).length]).toEqual([
      renders,
      1,
    ]);
  });

  test('a dry run serves each render, sets no cookie, and says what would have differed', async () => {
    let price = 10;
    const page = ({ method }) =>
      method === 'POST' ? { status: 303, headers: { location: '/' } } : { body: `${price} euros` };
    const site = await start({ page }, {}, { dryRun: true });
    expect(await site.visits({}, {})).toEqual(['miss', 'bypass']);
    price = 12;
    expect([await site.visits({}, {}), site.renders]).toEqual([['bypass', 'bypass'], 4]);
    const quote = expect.stringMatching(/10 euros.*12 euros/);
    await until(() => site.reasons().length === 4);
    expect(site.reasons()).toEqual(['dry-run', quote, 'dry-run', 'dry-run']);
    const { headers } = await site.get('/', {}, { method: 'POST' });
    expect(headers['set-cookie']).toBeUndefined();
  });

  describe('a stale page', () => {
    test('is served at once, and refreshed once with the same inputs', async () => {
      const clock = stopClock();
      let price = 1;
      const page = ({ method, header }) => ({
        body: `${method} ${header('accept-language')} ${price}`,
      });
      const site = await start({ page }, { staleWhileRevalidate: '1h' });
      await site.get('/', DE);
      price = 2;
      clock.advance(61_000);
      expect(await site.see('/', DE)).toBe('hit: GET de 1');
      await until(async () => (await site.see('/', DE)) === 'hit: GET de 2');
      expect(site.renders).toBe(2);
    });

    test.each([
      ['answers 503', () => ({ status: 503, body: 'Sorry', headers: { 'x-fault': '1' } })],
      ['throws', () => Promise.reject(new Error('The database has gone.'))],
    ])('stands in when the app %s', async (_how, fail) => {
      const clock = stopClock();
      const app = showing('Hats');
      const site = await start(app, { staleIfError: '1h' });
      await site.get();
      app.page = fail;
      clock.advance(61_000);
      const { status, text, headers } = await site.get();
      expect([status, text, headers['x-fault'], site.renders]).toEqual([200, 'Hats', undefined, 2]);
    });

    test("is confirmed by the app's 304", async () => {
      const headers = { etag: '"1"', 'cache-control': 'no-cache' };
      const page = ({ header }) => ({
        headers,
        ...(header('if-none-match') ? { status: 304 } : { body: 'Hats' }),
      });
      const site = await start({ page }, { ttl: undefined });
      expect(await site.visits({}, {})).toEqual(['miss', 'confirmed']);
    });
  });

  describe('purges', () => {
    test('reach a page through its data and its components, which are cached too', async () => {
      const calls = { loads: 0, cards: 0 };
      const loadPrice = cachedData(async () => 10 + 0 * ++calls.loads, {
        name: 'price',
        ttl: '1m',
        tags: ['price'],
      });
      const Card = cached(({ price }) => <b>{price + 0 * ++calls.cards}</b>, {
        name: 'Card',
        tags: ['card'],
      });
      const page = async () => ({ body: renderToString(<Card price={await loadPrice()} />) });
      const site = await start({ page }, {}, { verify: 0 });
      const seen = [await site.see(), await site.see()];
      await site.cache.invalidate({ tags: ['price'] });
      seen.push(await site.see());
      expect(calls).toEqual({ loads: 2, cards: 1 });
      await site.cache.invalidate({ tags: ['card'] });
      seen.push(await site.see());
      expect(calls).toEqual({ loads: 2, cards: 2 });
      expect(seen).toEqual(
        ['miss', 'hit', 'miss', 'miss'].map((outcome) => `${outcome}: <b>10</b>`),
      );
    });

    test('void a render that is under way', async () => {
      const { open, opened } = gate();
      const page = () => addTags('price') ?? opened.then(() => ({ body: 'Old' }));
      const site = await start({ page });
      const first = site.get();
      await until(() => site.renders === 1);
      await site.cache.invalidate({ tags: ['price'] });
      open();
      await first;
      expect(await site.outcome()).toBe('miss');
    });

    test('mark the visitor who wrote, who then skips the cache', async () => {
      const page = async ({ method }) => {
        if (method === 'POST') await getCache().invalidate({ tags: ['other'] });
        return { body: 'Hats' };
      };
      const site = await start({ page }, FOR_ALL);
      await site.get();
      const { headers } = await site.get('/', {}, { method: 'POST' });
      const cookie = headers['set-cookie'][0].split(';')[0];
      expect([await site.outcome('/', { cookie }), await site.outcome()]).toEqual([
        'bypass',
        'hit',
      ]);
    });

    test("are possible at a CDN, which is told a page's tags", async () => {
      const site = await start(showing('Hats'), { tags: ['hats'] }, { tagHeader: 'Surrogate-Key' });
      for (const { headers } of [await site.get(), await site.get()])
        expect(headers['surrogate-key']).toBe('hats');
    });
  });

  test("each hit gets its own nonce in the page's policy", async () => {
    const page = (_visit, nonce = newNonce()) => ({
      body: scriptWith(nonce),
      headers: policyWith(nonce),
    });
    expect(await outcomesWithOwnNonces(await start({ page }))).toEqual(['miss', 'hit', 'hit']);
  });

  test('the metrics count a hit, for this machine only', async () => {
    const site = await start(showing('Hats'), { path: '/' });
    await site.visits({}, {});
    expect((await site.get('/metrics', LOCAL)).text).toMatch(
      /^ssr_cache_requests_total\{layer="page".*"hit"\} 1$/m,
    );
    expect((await site.get('/metrics', { ...LOCAL, via: 'a proxy' })).text).toBe('Hats');
  });

  test('the inspector shows a rule and purges its page, for those who may', async () => {
    const site = await start(showing('Hats'), { path: '/hats' });
    const admin = { 'x-admin': '1', origin: 'http://shop.test' };
    await site.get('/hats');
    expect((await site.get(INSPECTOR_PATH)).status).toBe(403);
    expect((await site.get(INSPECTOR_PATH, admin)).text).toContain('/hats');
    const form = { ...admin, 'content-type': 'application/x-www-form-urlencoded' };
    const { status, headers } = await site.get(INSPECTOR_PATH, form, {
      method: 'POST',
      body: 'path=/hats',
    });
    expect([status, await site.outcome('/hats')]).toEqual([303, 'miss']);
    expect(headers.location).toMatch(/\?purged=1$/);
  });

  if (!server.hasMiddleware) return;

  describe('earlier middleware', () => {
    test('turns a visitor away from a page that is stored', async () => {
      const before = ({ header }) =>
        header('cookie') === ANN.cookie ? undefined : { status: 403 };
      const site = await start({ before, ...showing('Secret') }, FOR_ALL);
      expect(await site.visits(ANN, ANN, BOB)).toEqual(['miss', 'hit', undefined]);
    });

    test('makes an input of a header that it reads', async () => {
      const before = (visit) => void (visit.locals.language = visit.header('accept-language'));
      const site = await start({ before, page: ({ locals }) => ({ body: locals.language }) });
      expect(await site.visits(DE, FR, DE, FR)).toEqual(['miss', 'miss', 'hit', 'hit']);
    });

    test.each(['before', 'after'])(
      'keeps what it sets %s the page to its own request',
      async (when) => {
        const own = ({ header }) => (header('cookie') === ANN.cookie ? { 'x-user': 'ann' } : {});
        const middleware = when === 'after' ? own : (visit) => ({ headers: own(visit) });
        const site = await start({ [when]: middleware, ...showing('Hats') }, FOR_ALL);
        expect(await site.visits(ANN, BOB, ANN)).toEqual(['miss', 'hit', 'hit']);
      },
    );

    test('keeps a page out with a late cookie, and sets that on a hit too', async () => {
      const after = ({ header }) => (header('cookie') ? {} : { 'set-cookie': 'user=new' });
      const site = await start({ after, ...showing('Hats') }, FOR_ALL);
      expect(await site.visits({}, ANN, {})).toEqual(['miss', 'miss', 'hit']);
    });

    test('runs for a refresh', async () => {
      const clock = stopClock();
      let sale = 'none';
      const before = ({ locals }) => void (locals.sale = sale);
      const site = await start(
        { before, page: ({ locals }) => ({ body: locals.sale }) },
        { staleWhileRevalidate: '1h' },
      );
      await site.get();
      sale = 'summer';
      clock.advance(61_000);
      await until(async () => (await site.see()) === 'hit: summer');
      expect(site.renders).toBe(2);
    });

    test('has its late nonce in no other page, and in hits with the `nonce` option', async () => {
      const app = {
        before: ({ locals }) => void (locals.nonce = newNonce()),
        after: ({ locals }) => policyWith(locals.nonce),
        page: ({ locals }) => ({ body: scriptWith(locals.nonce) }),
      };
      expect(await outcomesWithOwnNonces(await start(app))).toEqual(['miss', 'miss', 'miss']);
      const nonce = (subject) => server.visitOf(subject).locals.nonce;
      expect(await outcomesWithOwnNonces(await start(app, {}, { nonce }))).toEqual([
        'miss',
        'hit',
        'hit',
      ]);
    });

    if (server.setsHeadersLate) return;

    test('has its early nonce in each hit', async () => {
      const site = await start({
        before: ({ locals }) => ({ headers: policyWith((locals.nonce = newNonce())) }),
        page: ({ locals }) => ({ body: scriptWith(locals.nonce) }),
      });
      expect(await outcomesWithOwnNonces(site)).toEqual(['miss', 'hit', 'hit']);
    });
  });
});
