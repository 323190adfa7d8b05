// Real builds and dev servers. The oracle is the same shop with no page cache.
import { describeIf } from '#test/programs';
import { crowd } from '../../packages/core/test/pages/members';
import { afterTest, clientOf, LOCAL, until } from '../../packages/core/test/pages/support';
import { comparable } from './comparable';
import { canRun, NEWER_NODE_ADVICE, Shop } from './shops';

const agent = (version) =>
  `Mozilla/5.0 (X11; Linux; rv:${version}.0) Gecko/20100101 Firefox/${version}.0`;
const BROWSER = { ...LOCAL, accept: 'text/html', 'user-agent': agent(140) };
const [ANN, BOB, CY] = ['ann', 'bob', 'cy'].map((name) => ({ cookie: `user=${name}` }));

/** TanStack Start writes the time into each page, and React Router's dev server a random version. */
const MADE_UP = /,u:\d{13}|"version": "0\.\d+"/g;

function timeless(answer) {
  return comparable({ ...answer, bytes: Buffer.from(answer.text.replace(MADE_UP, '')) });
}

async function clientFor(starting) {
  const server = await starting;
  afterTest(server.stop);
  const client = clientOf(server.port);
  const get = (path, headers?, options?) => client.get(path, { ...BROWSER, ...headers }, options);
  return {
    get,
    stop: server.stop,
    admin: async (query = '') => JSON.parse((await get(`/admin${query}`)).text),
  };
}

/** `start` is called with the environment of a shop. */
async function startPair(start) {
  const site = await clientFor(start({ CACHE: 'on' }));
  const plain = await clientFor(start({}));
  return {
    ...site,
    async visit(path, headers?) {
      const answer = await site.get(path, headers);
      expect(timeless(answer)).toEqual(timeless(await plain.get(path, headers)));
      return answer.outcome;
    },
  };
}

async function componentHits(site) {
  const { text } = await site.get('/metrics');
  return Number(/^ssr_cache_requests_total\{layer="component".*"hit"\} (\d+)$/m.exec(text)?.[1]);
}

for (const name of ['React Router 7', 'React Router 8', 'TanStack Start']) {
  describeIf(canRun(name), NEWER_NODE_ADVICE)(name, () => {
    const isRouter = name.startsWith('React Router');
    let shop;
    beforeAll(() => {
      shop = new Shop(name);
      shop.build();
    }, 180_000);
    afterAll(() => shop.remove());

    test('a build gives hits, shares them between members, and heeds the tags of data and components', async () => {
      const site = await startPair((env) => shop.serve(env));
      const visit = (headers?) => site.visit('/products/1', headers);
      const newer = { 'user-agent': agent(141), 'accept-encoding': 'gzip' };
      expect([await visit(), await visit(newer)]).toEqual(['miss', 'hit']);
      expect(await site.admin()).toEqual({ pages: 1, loads: 1 });
      expect(await visit({ 'user-agent': 'Googlebot' })).toBe('miss');
      expect([await visit(ANN), await visit(BOB), await visit(CY)]).toEqual([
        'miss',
        'miss',
        'hit',
      ]);
      expect(await site.admin()).toEqual({ pages: 4, loads: 1 });
      expect(await componentHits(site)).toBeGreaterThan(0);

      for (const tag of ['cards', 'prices']) {
        await site.admin(`?purge=${tag}`);
        expect([await visit(), await visit()]).toEqual(['miss', 'hit']);
      }
      expect(await site.admin()).toEqual({ pages: 6, loads: 2 });

      if (!isRouter) return;
      const data = () => site.visit('/products/1.data');
      expect([await data(), await data()]).toEqual(['miss', 'hit']);
      const account = (headers?) => site.visit('/account', headers);
      expect([await account(ANN), await account(BOB), await account()]).toEqual([
        'miss',
        'hit',
        undefined,
      ]);
    });

    test('a build refreshes a stale page, and stores a deferred value unless it rejects', async () => {
      const site = await clientFor(shop.serve({ CACHE: 'on' }));
      await site.get('/offers');
      await until(async () => {
        expect((await site.get('/offers')).outcome).toBe('hit');
        return (await site.admin()).pages > 2;
      });

      const outcomes = [];
      for (const path of ['good', 'good', 'fail', 'fail']) {
        const { status, outcome } = await site.get(`/reviews/${path}`);
        outcomes.push(`${status} ${outcome}`);
      }
      expect(outcomes).toEqual(['200 miss', '200 hit', '200 miss', '200 miss']);
      expect((await site.get('/reviews/fail')).headers['cache-status']).toContain('render-error');
    });

    test('members of a build share one page, with their own names filled in', async () => {
      const site = await startPair((env) => shop.serve(env));
      const visit = ({ name }, path = '/hello') =>
        site.visit(path, { cookie: `user=${name}Smith` });
      const members = crowd();
      for (const member of members) await visit(member);
      // Three of them render a second page. A newcomer is checked on the first, and never renders that.
      const outcomes = [];
      for (const member of members.slice(-3)) outcomes.push(await visit(member, '/hello?again'));
      outcomes.push(await visit({ name: 'Vera' }), await visit({ name: 'Vera' }, '/hello?again'));
      expect(outcomes).toEqual(['miss', 'miss', 'miss', 'miss', 'hit']);
    });

    if (!isRouter) {
      test("the client's address, which srvx puts on the request, is an input", async () => {
        const site = await clientFor(shop.serve({ CACHE: 'on' }));
        const seen = [];
        for (const localAddress of ['127.0.0.1', '127.0.0.1', '127.0.0.2']) {
          const { outcome, text } = await site.get('/address', {}, { localAddress });
          seen.push(`${outcome}: ${text}`);
        }
        expect(seen).toEqual(['miss: 127.0.0.1', 'hit: 127.0.0.1', 'miss: 127.0.0.2']);
      });
    }

    test('the dev server renders every page, unless the cache is enabled', async () => {
      const off = await clientFor(shop.develop({ CACHE: 'on' }));
      const rendered = await off.get('/products/1');
      expect(rendered.headers['cache-status']).toContain('detail=dev');
      await off.stop();

      const on = await clientFor(shop.develop({ CACHE: 'on', ENABLED: '1' }));
      const answers = [await on.get('/products/1'), await on.get('/products/1')];
      expect(answers.map(({ outcome }) => outcome)).toEqual(['miss', 'hit']);
      for (const answer of answers) expect(timeless(answer)).toEqual(timeless(rendered));
      expect((await on.admin()).pages).toBe(1);
    }, 180_000);
  });
}
