// Where few stored pages are hit, a page is stored when it is asked for again.
import { Agent } from 'node:http';
import { afterTest, html, startSite } from './support';

async function siteAfter(hitEvery, rule = { ttl: '1h' }) {
  const site = await startSite((req, res) => html(req.url)(req, res), rule);
  const agent = new Agent({ keepAlive: true });
  afterTest(() => agent.destroy());
  for (let page = 1; page <= 1000; page++) {
    const views = page % hitEvery === 0 ? 2 : 1;
    for (let view = 0; view < views; view++) await site.get(`/${page}`, {}, { agent });
  }
  const see = async (headers = {}) => {
    const { outcome, text } = await site.get('/new', headers);
    expect(text).toBe('/new');
    return outcome;
  };
  return { site, see };
}

test('one hit in ten pages is enough to store each at once', async () => {
  const { see } = await siteAfter(10);
  expect([await see(), await see()]).toEqual(['miss', 'hit']);
});

test('with fewer, the first request stores nothing, and says why', async () => {
  const { site, see } = await siteAfter(11);
  const stored = site.cache.stats().entries;
  expect([await see(), site.cache.stats().entries]).toEqual(['miss', stored]);
  expect(site.reasons().at(-1)).toBe('first-sight');
  expect([await see(), await see()]).toEqual(['miss', 'hit']);
});

test('under a `key`, another visitor is a second sight', async () => {
  const { see } = await siteAfter(Infinity, { ttl: '1h', key: () => 'all' });
  const outcomes = [];
  for (const id of [1, 2, 3, 4]) outcomes.push(await see({ cookie: `id=${id}` }));
  expect(outcomes).toEqual(['miss', 'miss', 'miss', 'hit']);
});
