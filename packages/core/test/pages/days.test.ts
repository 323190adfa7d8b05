// Seeded days of visitors. No miss repeats without a reason, and a dry run foretells the hits.
import { createHash } from 'node:crypto';
import { addTags, cachedData } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import fc from 'fast-check';
import { expectReasons, LONG_TEXT, startSite, stopClock } from './support';

const TTL = { ttl: '5m' };
const FOR_ALL = { ...TTL, key: () => 'all' };
const secretOf = (number) => createHash('sha1').update(`${number}`).digest('hex');
const withSession = (visitor) => ({ cookie: `session=${secretOf(visitor)}` });

const DAY = fc.sample(
  fc.record({ page: fc.nat(3), visitor: fc.nat(39), writes: fc.nat(29).map((n) => n === 0) }),
  { numRuns: 150, seed: Number(process.env.SEED ?? 7), unbiased: true },
);

/** Each has the reason that must come up in it. */
const SITES = {
  guests: [undefined, { rule: TTL }],
  'members under one key': [undefined, { headersOf: withSession }],
  'members who share a cookie value': [
    'unverified: agreed',
    { headersOf: (visitor) => ({ cookie: `agreed=yes; visitor=${secretOf(visitor)}` }) },
  ],
  'members who write': ['own-write: POST /cart', { headersOf: withSession, hasWrites: true }],
  'a key for each member': [
    'new-key',
    { headersOf: withSession, rule: { ...TTL, key: (_context, { req }) => req.headers.cookie } },
  ],
  'a key that is too coarse': ['key-too-coarse', { headersOf: withSession, shows: 'cookie' }],
  'a header with a dozen values': [
    'new-variant: x-region',
    { rule: TTL, headersOf: (visitor) => ({ 'x-region': `${visitor % 12}` }), shows: 'x-region' },
  ],
  'a short lifetime': ['had-expired', { rule: { ttl: '1s' } }],
  'constant purges': ['was-purged', { rule: TTL, purges: true }],
  'too little memory': ['was-evicted', { rule: TTL, config: { maxBytes: 10_000 } }],
  reloads: ['reload', { rule: {}, headersOf: () => ({ 'cache-control': 'no-cache' }) }],
};

async function play(plan, dryRun) {
  const { rule = FOR_ALL, headersOf = () => ({}), shows, hasWrites, purges, config } = plan;
  const clock = stopClock(1_800_000_000_000);
  const bodyOf = ({ url, headers }) => `${url} ${shows && headers[shows]} ${LONG_TEXT}`;
  const app = (req, res) => {
    if (req.method === 'POST') return res.writeHead(303, { Location: '/0' }).end();
    addTags('all');
    res.writeHead(200, { 'Cache-Control': 's-maxage=300' }).end(bodyOf(req));
  };
  const site = await startSite(app, rule, { dryRun, ...config });
  const marks = new Map();
  const visits = [];
  for (const { page, visitor, writes } of DAY) {
    const headers = headersOf(visitor);
    if (hasWrites && writes) {
      const { lines } = await site.get('/cart', headers, { method: 'POST' });
      marks.set(visitor, lines['set-cookie']?.[0].split(';')[0]);
    }
    if (marks.get(visitor)) headers.cookie += `; ${marks.get(visitor)}`;
    if (purges) await site.cache.invalidate({ tags: ['all'] });
    site.events.length = 0;
    const answer = await site.get(`/${page}`, headers);
    expect(answer.text).toBe(bodyOf({ url: `/${page}`, headers }));
    const event = site.events.findLast(({ type }) => /hit|miss$|bypass/.test(type));
    visits.push({ page, ...event, answer });
    clock.advance(2000);
  }
  return { visits, meter: engineOf(site.cache).reporter.meter('page', '/{*path}') };
}

beforeEach(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => jest.restoreAllMocks());

test.each(Object.entries(SITES))('%s', async (_name, [expected, plan]) => {
  const { visits, meter } = await play(plan, false);
  const checkReason = expectReasons();
  const shown = [meter.bypasses, meter.unstored, meter.repeats].flatMap((each) => [...each.keys()]);
  for (const { page, reason, answer } of visits) {
    checkReason(page, answer);
    if (!answer.headers['cache-status'].includes('detail=')) continue;
    expect(shown).toContain(reason.split(':')[0]);
  }
  if (expected) expect(visits.map(({ reason }) => reason)).toContain(expected);
  else expect(meter.hits).toBeGreaterThan(DAY.length * 0.8);

  const dry = await play(plan, true);
  expect(dry.visits.map(({ reason }) => reason === 'dry-run')).toEqual(
    visits.map(({ type }) => type === 'hit'),
  );
  expect(dry.meter.forecast.differed).toBe(0);
});

test('data that keeps missing says why, until it is hit', async () => {
  const site = await startSite((_req, res) => res.end());
  const get = cachedData(() => 'Hat', { name: 'hat', tags: ['hat'], cache: site.cache });
  for (const purges of [true, true, false, true, false]) {
    await get();
    if (purges) await site.cache.invalidate({ tags: ['hat'] });
  }
  const outcomes = site.events.map(({ type, reason }) => reason ?? type);
  expect(outcomes).toEqual(['miss', 'miss', 'was-purged', 'hit', 'miss']);
});
