// What a `cachedData` loader may do under Next, and still be shared.
import { setTimeout as sleep } from 'node:timers/promises';
import { describeWith } from '#test/programs';
import { essence } from './support/client';
import { Fleet, mainOf } from './support/fleet';
import { NEXT_MAJOR, Project } from './support/project';

const CONFIG =
  NEXT_MAJOR < 16 ? { outputFileTracingIncludes: { '/**': ['../node_modules/lru-cache/**'] } } : {};
const bundler = NEXT_MAJOR < 16 ? 'webpack' : 'turbopack';
const PLACES = {
  page: '/unruled/',
  route: '/api/route/',
  props: '/unruled/old/',
  api: '/api/old?id=',
};

const as = (user) => ({ cookie: `user=${user}`, 'x-user': user });

describeWith('redis-server')('loaders on two replicas', () => {
  const fleet = new Fleet(
    new Project(bundler, { ...CONFIG, serverExternalPackages: ['bson'] }, [
      'registered/common',
      'registered/loaders',
    ]),
  );
  beforeAll(() => fleet.start(), 600_000);
  afterAll(() => fleet.stop(), 60_000);

  async function dataEvents(replica) {
    const { events } = await replica.control();
    return events.filter(({ layer, name }) => layer === 'data' && !name.startsWith('next-'));
  }

  describe.each(Object.entries(PLACES))('in a %s', (place, path) => {
    test.each(['clock', 'fetch'])('one that uses the %s loads once for both', async (kind) => {
      const { a, b, uncached, origin } = fleet;
      const id = `${kind}-${place}`;
      const expected = await uncached.text(path + id);
      await dataEvents(a);
      expect(await a.text(path + id, as('ann'))).toBe(expected);
      expect(await a.text(path + id, as('bob'))).toBe(expected);
      const events = await dataEvents(a);
      expect(events.map(({ type, reason }) => reason ?? type)).toEqual(['miss', 'hit']);
      await sleep(300);
      expect(await b.text(path + id, as('cat'))).toBe(expected);
      expect(origin.readsOf(id)).toBe(2);
    });
  });

  test.each([
    ['ObjectId', ['miss', 'hit']],
    ['Decimal', Array(2).fill(expect.stringContaining('`classes` does not list'))],
  ])('one that gives a %s is stored only if the class is loaded once', async (type, outcomes) => {
    const { a, uncached } = fleet;
    const path = `/api/rows?type=${type}`;
    const expected = await uncached.text(path);
    await dataEvents(a);
    expect([await a.text(path), await a.text(path)]).toEqual([expected, expected]);
    expect((await dataEvents(a)).map(({ type, reason }) => reason ?? type)).toEqual(outcomes);
  });

  test('one that uses unstable_cache is stored', async () => {
    const { a, uncached } = fleet;
    const expected = await uncached.text('/unruled/unstable');
    await dataEvents(a);
    for (const user of ['ann', 'bob'])
      expect(await a.text('/unruled/unstable', as(user))).toBe(expected);
    expect((await dataEvents(a)).map(({ type }) => type)).toEqual(['miss', 'hit']);
  });

  test.each([
    ['/unruled/cookie', 'reads-request'],
    ['/unruled/header', 'reads-request'],
    ['/unruled/nested', 'reads-request'],
    ['/unruled/session', 'async-storage'],
    ['/api/route/cookie-route', 'reads-request'],
    ['/api/route/header-route', 'reads-request'],
  ])('%s gives each visitor their own', async (path, code) => {
    const { a, b } = fleet;
    const users = ['ann', 'bob', 'cat'];
    expect(await Promise.all(users.map((user) => a.text(path, as(user))))).toEqual(users);
    expect([await a.text(path, as('dan')), await b.text(path, as('eve'))]).toEqual(['dan', 'eve']);
    expect((await dataEvents(a)).at(-1).reason).toMatch(code);
  });

  test('the empty cookies of a static page do not reach a visitor', async () => {
    const { a } = fleet;
    expect(await a.text('/forced/cookie-forced', as('ann'))).toBe('guest');
    expect(await a.text('/unruled/cookie-forced', as('ann'))).toBe('ann');
  });

  // They are in this build because under a `basePath` Next itself answers 404.
  describe('behind a route that takes only the paths of the build', () => {
    test.each(['/docs/behind', '/guides/after'])('%s is stored', async (path) => {
      const { a, uncached, origin } = fleet;
      const name = path.split('/').at(-1);
      const expected = await uncached.get(path);
      expect(mainOf(expected)).toBe(`${name} 1`);
      await a.get(path);
      const hit = await a.get(path);
      expect([hit.isHit, essence(hit)]).toEqual([true, essence(expected)]);
      expect(origin.readsOf(name)).toBe(2);
    });

    test('HTML, RSC payloads and data are kept apart', async () => {
      const { a, uncached } = fleet;
      const host = { host: 'shop.test' };
      const kindsOf = async ({ client }) => {
        const answers = [
          await client.get('/docs/kinds', host),
          await client.getRsc('/docs/kinds', host),
          await client.get('/guides/kinds', host),
          await client.get(fleet.project.dataUrl('/guides/kinds'), host),
        ];
        return answers.map(({ status, headers }) => [status, headers['content-type']]);
      };
      const expected = await kindsOf(uncached);
      expect([await kindsOf(a), await kindsOf(a)]).toEqual([expected, expected]);
    });

    test.each([
      ['/docs/built', 'hit'],
      ['/guides/built', 'next-isr'],
    ])('%s is still the page of the build', async (path, outcome) => {
      const { a, uncached } = fleet;
      await a.get(path);
      const answer = await a.get(path);
      expect(essence(answer)).toEqual(essence(await uncached.get(path)));
      expect(answer.headers['cache-status']).toContain(outcome);
    });
  });

  describe.each(['get', 'getRsc'])('a stream in another order on each replica: %s', (method) => {
    const ask = ({ client }, id, user) =>
      client[method](`/streamed?id=${id}`, { host: 'shop.test', cookie: `id=${user}` });

    async function renderInOrder(replica, id, user, sides) {
      const releases = sides.map((side) => fleet.origin.hold(`${side}-${id}`));
      const answer = ask(replica, id, user);
      for (const release of releases) await sleep(500).then(release);
      const { body } = await answer;
      // For the store.
      await sleep(300);
      return body;
    }

    beforeAll(() => Promise.all([fleet.a, fleet.b].map((each) => ask(each, 'load', 'any'))));

    test('is one page', async () => {
      const { a, b, origin } = fleet;
      const id = `same-${method}`;
      const first = await renderInOrder(a, id, 'ann', ['left', 'right']);
      const second = await renderInOrder(b, id, 'bob', ['right', 'left']);
      const leftIsFirst = (body) => body.indexOf(`left-${id} 1`) < body.indexOf(`right-${id} 1`);
      expect([first, second].map(leftIsFirst)).toEqual([true, false]);
      const third = await ask(b, id, 'eve');
      expect([third.isHit, third.body, origin.readsOf(`left-${id}`)]).toEqual([true, second, 2]);
    });

    test('is two pages if a part differs', async () => {
      const { a, b, origin } = fleet;
      const id = `other-${method}`;
      await renderInOrder(a, id, 'ann', ['left', 'right']);
      origin.change(`left-${id}`);
      await renderInOrder(b, id, 'bob', ['right', 'left']);
      expect((await ask(b, id, 'eve')).isHit).toBe(false);
    });
  });
});
