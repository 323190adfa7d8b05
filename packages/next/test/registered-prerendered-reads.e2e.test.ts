// Under `cacheComponents` a page reads its request in more places, and Next has answers of its own.
import { until } from './support/client';
import { NEXT_MAJOR, Project } from './support/project';
import { askAsRouter, changePrice, sessionOf } from './support/visits';

(NEXT_MAJOR >= 16 ? describe : describe.skip)('under a rule with no key', () => {
  const config = { cacheComponents: true, partialPrefetching: true };
  const project = new Project('turbopack', config, ['reads/common', 'reads/components']);
  let site;

  beforeAll(async () => {
    project.create();
    await project.build();
    site = await project.start('next start');
  }, 600_000);
  afterAll(() => project.remove(), 60_000);

  const prefetching = { 'next-router-prefetch': '2' };
  test.each([
    ['a shell that is resumed', (headers) => site.get('/resumed', headers)],
    ['"use cache: private"', (headers) => site.get('/private', headers)],
    [
      'a runtime prefetch',
      (headers) => askAsRouter(site, '/resumed', { ...prefetching, ...headers }),
    ],
  ])('a read in %s is seen', async (_place, ask) => {
    const seen = [];
    for (const [name, team] of Object.entries({
      ann: 'red',
      bob: 'red',
      cat: 'red',
      dan: 'blue',
    })) {
      const { isHit, body } = await ask({ cookie: `${sessionOf(name)}; team=${team}` });
      seen.push([isHit, /team (\w+)/.exec(body)?.[1]]);
    }
    expect(seen).toEqual([
      [false, 'red'],
      [false, 'red'],
      [true, 'red'],
      [false, 'blue'],
    ]);
  });

  test('a prefetch from Next’s own cache is stored, and a purge reaches it', async () => {
    const headers = {
      'next-router-prefetch': '1',
      'next-router-segment-prefetch': '/static/__PAGE__',
      cookie: sessionOf('ann'),
    };
    const prefetch = () => askAsRouter(site, '/static', headers);
    for (let round = 0; round < 3; round++) {
      const price = `price ${changePrice(project)}`;
      await site.post('/purge', {});
      // Next purges after it has answered.
      await until(async () => (await prefetch()).body.includes(price), 10_000);
      // They share one lookup of Next's, which gives its tags to only one of them.
      await Promise.all([1, 2, 3, 4].map(prefetch));
      const { isHit, body } = await prefetch();
      expect([isHit, body.includes(price)]).toEqual([true, true]);
    }
  });
});
