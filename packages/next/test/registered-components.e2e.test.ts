// registerSsrCache with cacheComponents: "use cache" and partial prerendering.
import { setTimeout as sleep } from 'node:timers/promises';
import { describeWith } from '#test/programs';
import { until } from './support/client';
import { cookieOf, Fleet, mainOf } from './support/fleet';
import { NEXT_MAJOR, Project } from './support/project';

jest.setTimeout(60_000);

// Next 15 has it only in canary releases.
(NEXT_MAJOR >= 16 ? describeWith('redis-server') : describe.skip)('two standalone replicas', () => {
  const fixtures = ['registered/common', 'registered/components'];
  const fleet = new Fleet(new Project('turbopack', { cacheComponents: true }, fixtures));
  const { origin } = fleet;
  let a, b, uncached;

  beforeAll(async () => {
    await fleet.start();
    ({ a, b, uncached } = fleet);
  }, 600_000);
  afterAll(() => fleet.stop(), 60_000);

  test.each(['shared', 'remote-shared'])(
    '%s is read once for both, with no visitor’s context',
    async (id) => {
      await a.get(`/unruled/${id}`, { 'x-user': 'ann' });
      await sleep(500);
      expect([await a.text(`/unruled/${id}`), await b.text(`/unruled/${id}`)]).toEqual([
        `${id} 1`,
        `${id} 1`,
      ]);
      expect(origin.readsOf(id)).toBe(1);
      expect((await a.control()).events).not.toContainEqual({ type: 'context', name: 'ann' });
    },
  );

  test.each([
    ['revalidateTag', 'tag', { tag: 'tag' }],
    ['invalidate', 'invalidate', { invalidate: { tags: ['invalidate'] } }],
    ['revalidatePath', 'path', { path: '/data/path' }],
    ['the tag of cachedData inside', 'ours', { invalidate: { tags: ['inner-ours'] } }],
  ])('an entry and its pages go on both with %s', async (_name, id, command) => {
    const paths = [`/data/${id}`, `/data/${id}?second`];
    for (const path of paths) for (const replica of [a, b]) await replica.warm(path);
    const text = origin.change(id === 'ours' ? 'inner-ours' : id);
    await a.control(command);
    for (const path of paths) {
      expect(await a.text(path)).toBe(text);
      await b.shows(path, text);
    }
  });

  test('after a soft purge it is stale once, and no page keeps that', async () => {
    await a.warm('/data/soft');
    const text = origin.change('soft');
    await a.control({ tag: 'soft', profile: 'max' });
    expect(await a.text('/data/soft')).toBe('soft 1');
    expect(mainOf(await a.warm('/data/soft'))).toBe(text);
  });

  test('a page lives no longer than its entry', async () => {
    await a.warm('/data/brief');
    await a.shows('/data/brief', origin.change('brief'));
  });

  test('updateTag is seen by its visitor at once, on a replica that has not heard of it', async () => {
    const deaf = await fleet.addReplica({ FIXTURE_SYNC: '1h' });
    await deaf.warm('/data/action');
    const answer = await fleet.act(a, ['action', 'saved', { tag: 'action' }]);
    expect(await deaf.text('/data/action', { cookie: cookieOf(answer) })).toBe('saved');
  });

  /** Starts one request, and then another that joins its call. `meanwhile` runs between them. */
  async function joinCall(id, meanwhile = async () => {}) {
    // With the shell in memory, each request looks it up for itself.
    await a.warm('/data/any');
    const release = origin.hold(id);
    const leader = a.text(`/data/${id}?leader`);
    await until(() => origin.readsOf(id) > 0);
    await meanwhile();
    const joiner = a.text(`/data/${id}?joiner`);
    await sleep(1000);
    release();
    expect(await Promise.all([leader, joiner])).toEqual([`${id} 1`, `${id} 1`]);
    expect(origin.readsOf(id)).toBe(1);
  }

  test('a request that joins another’s call takes its tags', async () => {
    await joinCall('joined');
    expect((await a.get('/data/joined?joiner')).isHit).toBe(true);
    const text = origin.change('joined');
    await a.control({ tag: 'joined' });
    expect(await a.text('/data/joined?joiner')).toBe(text);
  });

  test('a request that joins a call from before a purge is not stored', async () => {
    await joinCall('overtaken', () => {
      origin.change('overtaken');
      return a.control({ tag: 'overtaken' });
    });
    expect(await a.text('/data/overtaken?joiner')).toBe('overtaken 2');
  });

  test('a page that resumes the shell of the build is stored whole', async () => {
    const reads = origin.readsOf('shell');
    const hit = await a.warm('/shell?q=hats');
    expect(hit.body).toBe((await uncached.get('/shell?q=hats')).body);
    expect(hit.body).toContain('<aside>hats</aside>');
    expect(origin.readsOf('shell')).toBe(reads);
  });

  test('pages that shared one lookup of the shell do not outlive it', async () => {
    const paths = Array.from({ length: 12 }, (_, index) => `/shell?q=${index}`);
    // Its first lookup reads the disk and the store, which leaves the others time to join it.
    const fresh = await fleet.addReplica();
    await fresh.get('/data/any');
    await Promise.all(paths.map((path) => fresh.get(path)));
    const text = origin.change('shell');
    await fresh.control({ tag: 'shell' });
    for (const path of paths) expect(await fresh.text(path)).toBe(text);
    await b.shows('/shell?q=hats', text);
  });

  test('metricsHandler is built as a route handler, and is never prerendered', async () => {
    const replica = await fleet.addReplica({ FIXTURE_METRICS_TOKEN: 'secret' });
    const scrape = (path) => replica.get(path, { authorization: 'Bearer secret' });
    expect((await replica.get('/metrics')).status).toBe(401);
    for (const path of ['/metrics', '/open-metrics']) {
      const before = await scrape(path);
      await replica.warm('/data/counted');
      expect([before.status, before.body]).toEqual([200, expect.stringContaining('ssr_cache_')]);
      expect((await scrape(path)).body).not.toBe(before.body);
    }
  });

  test('nothing above was an error, or made Next complain', async () => {
    for (const replica of [a, b]) {
      const { events } = await replica.control();
      expect(events.filter(({ type }) => type === 'error')).toEqual([]);
      expect(replica.client.output).not.toMatch(/error|warning/i);
    }
  });

  test('with Redis down, pages are served', async () => {
    await fleet.redis.kill();
    expect(await a.text('/data/down')).toBe('down 1');
    expect(await a.text('/shell?q=down')).toBe('shell 2');
  });
});
