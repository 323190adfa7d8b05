import { gzipSync } from 'node:zlib';
import { counting, html, startSite } from './support';

const MAX_PAGE = 8 * 1024 * 1024;

test.each([
  [MAX_PAGE, 'hit'],
  [MAX_PAGE + 1, 'miss'],
])('a page of %i bytes is served whole, and is then a %s', async (size, outcome) => {
  const site = await startSite((_req, res) => {
    res.write(Buffer.alloc(size - 1, 'a'));
    res.end('z');
  });
  expect((await site.get()).raw.length).toBe(size);
  const second = await site.get();
  expect([second.outcome, second.raw.length]).toEqual([outcome, size]);
});

test('the limit holds for the decoded page, and so does maxBytes', async () => {
  const packed = await startSite(
    html(gzipSync(Buffer.alloc(MAX_PAGE + 1)), { 'Content-Encoding': 'gzip' }),
  );
  const cramped = await startSite(html('a'.repeat(20_000)), { ttl: '1m' }, { maxBytes: 10_000 });
  for (const site of [packed, cramped]) {
    await site.get();
    expect([site.reasons(), site.cache.stats().entries]).toEqual([['too-large'], 0]);
  }
});

test.each([
  ['Vary', { ttl: '1m' }, 'x-n'],
  ['credentials', { ttl: '1m', key: () => 1 }, 'cookie'],
])(
  'a URL has 64 variants by %s, and the least recently used makes room',
  async (_name, rule, header) => {
    const site = await startSite(
      (req, res) => res.setHeader('Vary', 'X-N').end(req.headers[header]),
      rule,
    );
    const see = (n) => site.see('/', { [header]: `n=${n}` });
    for (let n = 1; n <= 64; n++) await see(n);
    await see(1);
    await see(65);
    expect(site.cache.stats().entries).toBe(64);
    expect([await see(1), await see(65), await see(2)]).toEqual([
      'hit: n=1',
      'hit: n=65',
      'miss: n=2',
    ]);
  },
);

test('a flood of URLs stays within maxBytes, and a page in use stays', async () => {
  const maxBytes = 40_000;
  const site = await startSite(
    counting({ Vary: 'X-N' }),
    { ttl: '1m', key: () => 1 },
    { maxBytes },
  );
  await site.get('/popular');
  for (let n = 0; n < 100; n++) {
    await site.get(`/flood?${n}${'x'.repeat(500)}`);
    expect(await site.see('/popular')).toBe('hit: 1');
    expect(site.cache.stats().bytes).toBeLessThanOrEqual(maxBytes);
  }
  const evictions = site.events.filter(({ type }) => type === 'evict').length;
  expect(evictions + site.cache.stats().entries).toBe(101);
});
