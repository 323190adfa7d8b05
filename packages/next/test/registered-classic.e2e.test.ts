// registerSsrCache, with the proxy, fetch, unstable_cache and ISR, under a basePath and with i18n.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createCache } from '@ssr-cache/core';
import { redisStore } from '@ssr-cache/core/redis';
import { Redis } from 'ioredis';
import { describeWith } from '#test/programs';
import { essence, until } from './support/client';
import { cookieOf, Fleet, mainOf } from './support/fleet';
import { NEXT_MAJOR, Project } from './support/project';

jest.setTimeout(60_000);

const CONFIG = {
  basePath: '/shop',
  i18n: { locales: ['en', 'fr'], defaultLocale: 'en' },
  // As the manual says. Next 15 does not know the `module-sync` export that Node loads.
  ...(NEXT_MAJOR < 16 && {
    outputFileTracingIncludes: { '/**': ['../node_modules/lru-cache/**'] },
  }),
};
const bundler = NEXT_MAJOR < 16 ? 'webpack' : 'turbopack';

describeWith('redis-server')('two standalone replicas', () => {
  const fleet = new Fleet(
    new Project(bundler, CONFIG, ['registered/common', 'registered/classic']),
  );
  const { origin } = fleet;
  let a, b, uncached;

  beforeAll(async () => {
    await fleet.start();
    ({ a, b, uncached } = fleet);
  }, 600_000);
  afterAll(() => fleet.stop(), 60_000);

  /** Both replicas hold the page. */
  async function warmBoth(path) {
    await a.warm(path);
    await b.warm(path);
  }

  async function expectBothShow(path, text) {
    expect(await a.text(path)).toBe(text);
    await b.shows(path, text);
  }

  describe('pages', () => {
    test.each(['/data/none-plain', '/old/plain', '/fr/old/plain'])(
      '%s is the uncached page, and is rendered once for both replicas',
      async (path) => {
        const expected = await uncached.get(path);
        expect((await a.get(path)).isHit).toBe(false);
        const reads = origin.readsOf('none-plain');
        const hit = await a.get(path);
        expect([hit.isHit, essence(hit)]).toEqual([true, essence(expected)]);
        await sleep(500);
        expect((await b.get(path)).isHit).toBe(true);
        expect(origin.readsOf('none-plain')).toBe(reads);
      },
    );

    test('redirects and rewrites run before a hit', async () => {
      await a.warm('/data/moved');
      expect((await a.get('/data/moved', { 'x-moved': '1' })).status).toBe(307);
      for (const season of ['winter', 'summer']) {
        expect(mainOf(await a.warm('/featured', { 'x-season': season }))).toBe(`${season} 1`);
      }
    });

    test('a stale page is renewed in the background', async () => {
      await a.warm('/swr/none-swr');
      const text = origin.change('none-swr');
      await sleep(400);
      expect((await a.get('/swr/none-swr')).isHit).toBe(true);
      await a.shows('/swr/none-swr', text);
    });

    test('cached components use the same cache, and there is no /metrics', async () => {
      await a.get('/old/component');
      await a.control();
      await a.get('/old/component?again');
      expect((await a.control()).events).toContainEqual({
        type: 'hit',
        layer: 'component',
        name: 'Title',
      });
      expect((await a.client.send('/../metrics')).status).toBe(404);
    });
  });

  describe('the proxy', () => {
    const as = (user, headers = {}) => ({ cookie: `user=${user}`, ...headers });

    test('runs before each hit, even under trustKey, and its headers are its own each time', async () => {
      const first = await a.warm('/members/a', as('ann'));
      const second = await a.get('/members/a', as('ann'));
      expect([second.isHit, mainOf(second)]).toEqual([true, 'pro']);
      expect(second.headers['x-request-id']).not.toBe(first.headers['x-request-id']);
      expect(await a.get('/members/a')).toMatchObject({ status: 401, body: 'Sign in' });
    });

    test('puts what it adds, and where it rewrites to, into the key', async () => {
      await a.warm('/members/b', as('ann'));
      expect(mainOf(await a.warm('/members/b', as('bob')))).toBe('free');
      expect((await a.get('/members/b', as('eve'))).isHit).toBe(true);
      for (const user of ['bob', 'eve']) {
        expect(mainOf(await a.warm('/members/split', as(user)))).toBe(`${user} 1`);
      }
    });

    test('is not outwitted by visitors who send the very header that it sets', async () => {
      // It has not yet seen the proxy change this header.
      const fresh = await fleet.addReplica();
      await fresh.warm('/members/c', as('ann', { 'x-plan': 'pro' }));
      expect(await fresh.text('/members/c', as('bob', { 'x-plan': 'free' }))).toBe('free');
    });

    test('leaves nothing of one replica in the key', async () => {
      await a.warm('/members/d', as('ann'));
      await sleep(500);
      expect((await b.get('/members/d', as('ann'))).isHit).toBe(true);
    });
  });

  describe('data', () => {
    test.each(['fetch', 'unstable', 'ours'])(
      'through %s is read once for both replicas',
      async (kind) => {
        const id = `${kind}-shared`;
        await a.get(`/unruled/${id}`);
        await sleep(500);
        expect([await a.text(`/unruled/${id}`), await b.text(`/unruled/${id}`)]).toEqual([
          `${id} 1`,
          `${id} 1`,
        ]);
        expect(origin.readsOf(id)).toBe(1);
      },
    );

    const PURGES = {
      revalidateTag: (id) => ({ tag: id }),
      invalidate: (id) => ({ invalidate: { tags: [id] } }),
    };
    describe.each(Object.keys(PURGES))('and its pages go with %s', (name) => {
      test.each(['fetch', 'unstable', 'ours', 'nested', 'fétch'])('through %s', async (kind) => {
        const id = `${kind}-${name}`;
        const path = `/data/${encodeURIComponent(id)}`;
        await warmBoth(path);
        // This page is made from hits on the data.
        await warmBoth(`${path}?second`);
        await a.warm('/data/bystander');
        const text = origin.change(id);
        await a.control(PURGES[name](id));
        await expectBothShow(path, text);
        await expectBothShow(`${path}?second`, text);
        expect((await a.get('/data/bystander')).isHit).toBe(true);
      });
    });

    test.each([
      ['its path', (id) => ({ path: `/data/${id}` })],
      ['its route', () => ({ path: '/data/[id]', type: 'page' })],
      ['its layout', () => ({ path: '/data', type: 'layout' })],
      ['invalidate', (id) => ({ invalidate: { paths: [`/data/${id}`] } })],
    ])('and its page go with a purge of %s', async (name, purge) => {
      const id = `fetch-${name.replace(' ', '-')}`;
      await warmBoth(`/data/${id}`);
      const text = origin.change(id);
      await a.control(purge(id));
      await expectBothShow(`/data/${id}`, text);
    });

    test('gives its lifetime to the page', async () => {
      await a.warm('/data/brief-page');
      await a.shows('/data/brief-page', origin.change('brief-page'));
    });

    (NEXT_MAJOR >= 16 ? test : test.skip)(
      'is served stale once after a soft purge, and no page keeps that',
      async () => {
        await a.warm('/data/fetch-soft');
        const text = origin.change('fetch-soft');
        await a.control({ tag: 'fetch-soft', profile: 'max' });
        expect(await a.text('/data/fetch-soft')).toBe('fetch-soft 1');
        expect(mainOf(await a.warm('/data/fetch-soft'))).toBe(text);
      },
    );

    test('that a purge has overtaken is not stored', async () => {
      const release = origin.hold('fetch-slow');
      const slow = a.text('/unruled/fetch-slow');
      await until(() => origin.readsOf('fetch-slow') > 0);
      const text = origin.change('fetch-slow');
      await a.control({ tag: 'fetch-slow' });
      release();
      expect(await slow).toBe('fetch-slow 1');
      expect(await a.text('/unruled/fetch-slow')).toBe(text);
    });

    test('that is cold does not keep a streamed page from being shared', async () => {
      const release = origin.hold('streamed');
      const cold = a.get('/streamed', { cookie: 'id=0' });
      await until(() => origin.readsOf('streamed') > 0);
      await sleep(600);
      release();
      const answers = [await cold];
      for (let id = 1; id <= 8; id++)
        answers.push(await a.get('/streamed', { cookie: `id=${id}` }));
      expect(answers[0].body).not.toBe(answers[1].body);
      expect(answers.at(-1).isHit).toBe(true);
    });
  });

  describe('ISR', () => {
    test('serves the pages of the build', async () => {
      for (const [path, name] of [
        ['/kept', 'kept'],
        ['/old-isr/built', 'built'],
      ]) {
        const reads = origin.readsOf(name);
        const answer = await b.get(path);
        expect([answer.headers['x-nextjs-cache'], answer.body]).toEqual([
          'HIT',
          (await uncached.get(path)).body,
        ]);
        expect(origin.readsOf(name)).toBe(reads);
      }
    });

    test.each(['/isr/once', '/old-isr/once-old'])(
      'renders %s once for both, and with no visitor’s context',
      async (path) => {
        await a.control();
        await a.get(path, { 'x-user': 'ann' });
        expect((await a.control()).events).not.toContainEqual({ type: 'context', name: 'ann' });
        // Next 15 would take it for stale after a second.
        await sleep(1200);
        expect((await b.get(path)).headers['x-nextjs-cache']).toBe('HIT');
        expect(origin.readsOf(path.split('/').at(-1))).toBe(1);
      },
    );

    test('renews a stale page of the build, which then does not come back', async () => {
      const text = origin.change('brief-built');
      await a.shows('/old-isr/brief-built', text);
      await b.shows('/old-isr/brief-built', text);
    });

    test.each([
      ['the tag of its cachedData', '/isr/tagged', { invalidate: { tags: ['tagged'] } }],
      ['its path, in any locale', '/fr/old-isr/path', { invalidate: { paths: ['/old-isr/path'] } }],
      ['a pattern', '/old-isr/pattern', { invalidate: { paths: ['/old-isr/:id'] } }],
    ])('drops a page on both with %s', async (_name, path, command) => {
      await Promise.all([a.get(path), b.get(path)]);
      const text = origin.change(path.split('/').at(-1));
      await a.control(command);
      await expectBothShow(path, text);
    });

    test('takes res.revalidate() to the other replica', async () => {
      await Promise.all([a, b].map((replica) => replica.get('/old-isr/asked')));
      const text = origin.change('asked');
      await a.post('/api/revalidate', { path: '/shop/old-isr/asked' });
      const reads = origin.readsOf('asked');
      await expectBothShow('/old-isr/asked', text);
      expect(origin.readsOf('asked')).toBe(reads);
    });

    test('lets res.revalidate() purge a page of ours, and no visitor', async () => {
      await warmBoth('/old/asked-ours');
      await a.get('/old/asked-ours', { 'x-prerender-revalidate': 'guess' });
      expect((await a.get('/old/asked-ours')).isHit).toBe(true);
      await a.post('/api/revalidate', { path: '/shop/old/asked-ours' });
      expect((await a.get('/old/asked-ours')).isHit).toBe(false);
    });

    test('does not bring a purged page back on a replica that starts later', async () => {
      expect(await a.text('/static')).toBe('static 1');
      const text = origin.change('static');
      // From a worker, which knows nothing of Next.
      const client = new Redis(`redis://${fleet.redis.address}`);
      const worker = createCache({ store: redisStore(client), version: 'worker' });
      await worker.invalidate({ tags: ['static'] });
      await until(async () => (await client.keys('*purged:*')).length > 0);
      // More than a newcomer reads of the journal.
      for (let count = 0; count < 40; count++)
        await worker.invalidate({ tags: [`other ${count}`] });
      await worker.close();
      client.disconnect();
      await sleep(300);

      const late = await fleet.addReplica();
      expect(await late.text('/static')).toBe(text);
      expect((await late.get('/kept')).headers['x-nextjs-cache']).toBe('HIT');
    });
  });

  describe('a server action', () => {
    test('is seen by its visitor at once, on a replica that has not heard of it', async () => {
      const deaf = await fleet.addReplica({ FIXTURE_SYNC: '1h' });
      await deaf.warm('/data/fetch-action');
      const answer = await fleet.act(a, ['fetch-action', 'saved', { tag: 'fetch-action' }]);
      expect(await deaf.text('/data/fetch-action')).toBe('fetch-action 1');
      expect(await deaf.text('/data/fetch-action', { cookie: cookieOf(answer) })).toBe('saved');
    });

    test('is seen through its redirect(), though it purges nothing', async () => {
      const first = await fleet.act(a, ['cart', 'one hat', { to: '/cart' }]);
      const second = await fleet.act(a, ['cart', 'two hats', { to: '/cart' }]);
      expect(first.body).toContain('one hat');
      expect(second.body).toContain('two hats');
    });
  });

  test('next/image gets its source from a route handler under a rule', async () => {
    const path = '/_next/image?url=/shop/picture&w=64&q=75';
    const expected = await uncached.get(path);
    expect(expected.status).toBe(200);
    expect(essence(await a.get(path))).toEqual(essence(expected));
    const reads = origin.readsOf('picture');
    expect((await a.get(path.replace('64', '128'))).status).toBe(200);
    await a.warm('/picture');
    expect(origin.readsOf('picture')).toBe(reads);
  });

  test.each(['uncached', 'twice', 'loader'])(
    'a page goes with the tag of a fetch that Next does not store: %s',
    async (kind) => {
      const id = `${kind}-tagged`;
      const path = `/data/${id}`;
      await warmBoth(path);
      await a.warm('/data/uncached-bystander');
      const text = origin.change(id);
      await a.control({ tag: id });
      await expectBothShow(path, text);
      expect(await uncached.text(path)).toBe(text);
      expect((await a.get('/data/uncached-bystander')).isHit).toBe(true);
    },
  );

  describe('a path that the build did not find', () => {
    /** Next 15 answers with an expired entry once, while it renders. */
    async function expectFound(path, text) {
      if (NEXT_MAJOR < 16) await a.shows(path, text);
      await expectBothShow(path, text);
    }

    test('stays a 404 with no render', async () => {
      origin.change('late-never');
      const reads = origin.readsOf('late-never');
      const expected = essence(await uncached.get('/stock/late-never'));
      for (const replica of [a, a, b])
        expect(essence(await replica.get('/stock/late-never'))).toEqual(expected);
      expect([expected.status, origin.readsOf('late-never')]).toEqual([404, reads]);
    });

    test('is rendered after a purge', async () => {
      expect((await a.get('/stock/late-purged')).status).toBe(404);
      const text = origin.change('late-purged');
      await a.control({ invalidate: { paths: ['/stock/late-purged'] } });
      await expectFound('/stock/late-purged', text);
    });

    test('does not become a 404 again', async () => {
      const path = '/stock/late-asked';
      const text = origin.change('late-asked');
      for (const replica of [uncached, a])
        await replica.post('/api/revalidate', { path: `/shop${path}` });
      const reads = origin.readsOf('late-asked');
      await expectBothShow(path, text);
      expect(origin.readsOf('late-asked')).toBe(reads);

      for (const replica of [uncached, a]) await replica.control({ path });
      await sleep(300);
      expect(await uncached.text(path)).toBe(text);
      await expectFound(path, text);
    });
  });

  test('an ISR page whose props have toJSON is rendered once', async () => {
    const paths = ['/stock/model', fleet.project.dataUrl('/en/stock/model')];
    await a.get(paths[0]);
    await sleep(500);
    for (const path of paths) {
      const expected = essence(await uncached.get(path));
      for (const replica of [a, b]) expect(essence(await replica.get(path))).toEqual(expected);
    }
    // Once with the cache, and once without.
    expect(origin.readsOf('model')).toBe(2);
  });

  test('next start needs no store', async () => {
    const alone = await fleet.startInPlace('next start');
    await alone.warm('/data/fetch-alone');
    const text = origin.change('fetch-alone');
    await alone.control({ tag: 'fetch-alone' });
    expect(await alone.text('/data/fetch-alone')).toBe(text);
  });

  test('beside withSsrCache, each purge reaches both caches', async () => {
    const both = await fleet.startInPlace('beside');
    for (const purge of [{ tag: 'fetch-both' }, { invalidate: { tags: ['fetch-both'] } }]) {
      for (const path of ['/unruled/fetch-both', '/data/fetch-both']) await both.warm(path);
      const text = origin.change('fetch-both');
      await both.control(purge);
      expect([await both.text('/unruled/fetch-both'), await both.text('/data/fetch-both')]).toEqual(
        [text, text],
      );
    }
  });

  test('an app with its own cache handler is warned once, and served uncached', async () => {
    const own = await fleet.addReplica({}, 'standalone', (distDir) => {
      const file = join(distDir, 'required-server-files.json');
      const files = JSON.parse(readFileSync(file, 'utf8'));
      files.config.cacheHandler = './handler.js';
      writeFileSync(file, JSON.stringify(files));
    });
    for (const text of [origin.change('ours-own'), undefined]) {
      const answer = await own.get('/data/ours-own');
      expect([answer.isHit, mainOf(answer)]).toEqual([false, text ?? 'ours-own 2']);
    }
    await own.control({ invalidate: { tags: ['any'] } });
    expect(origin.readsOf('ours-own')).toBe(2);
    expect(own.client.output.match(/caches nothing, because .* cache handler/g)).toHaveLength(1);
  });

  test('nothing above was an error, or made Next complain', async () => {
    for (const replica of [a, b]) {
      const { events } = await replica.control();
      expect(events.filter(({ type }) => type === 'error')).toEqual([]);
      expect(replica.client.output).not.toMatch(/error|warning/i);
    }
  });

  test('with Redis down, every page is served, also by a replica that starts then', async () => {
    await fleet.redis.kill();
    const late = await fleet.addReplica();
    for (const replica of [a, late]) {
      for (const path of ['/kept', '/isr/down', '/old-isr/down', '/data/fetch-down', '/old/down']) {
        expect([path, await replica.text(path)]).toEqual([path, `${path.split('/').at(-1)} 1`]);
      }
    }
    const text = origin.change('fetch-down');
    await a.control({ tag: 'fetch-down' });
    expect(await a.text('/data/fetch-down')).toBe(text);
  });

  test('in dev mode nothing is cached, and getCache() works', async () => {
    const dev = await fleet.startInPlace('dev', { NODE_ENV: 'development' });
    await dev.get('/data/ours-dev');
    const text = origin.change('ours-dev');
    expect(await dev.text('/data/ours-dev')).toBe(text);
    await dev.control({ invalidate: { tags: ['any'] } });
    expect(dev.client.output).not.toContain('ssr-cache');
  }, 180_000);
});
