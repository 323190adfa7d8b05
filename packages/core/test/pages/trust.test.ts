import { startSite, stopClock, until } from './support';

const COARSE = { ttl: '1m', key: () => 'everyone' };
const as = (cookie) => (cookie ? { cookie } : {});

/** Members see their name. Any other cookie gets the guest's page. */
const nameOf = (req) => /member=(\w+)/.exec(req.headers.cookie)?.[1];
const greet = (req, res) => res.end(nameOf(req) ?? 'guest');

async function visits(site, ...cookies) {
  const seen = [];
  for (const cookie of cookies) seen.push(await site.see('/', as(cookie)));
  return seen;
}

test('under a key that is too coarse, each visitor gets their own page, and then hits', async () => {
  const site = await startSite(greet, COARSE);
  const cookies = ['member=ann', 'member=bob', ''];
  expect(await visits(site, ...cookies)).toEqual(['miss: ann', 'miss: bob', 'miss: guest']);
  expect(await visits(site, ...cookies)).toEqual(['hit: ann', 'hit: bob', 'hit: guest']);
});

test('no credentials count as one set, however often they come', async () => {
  const site = await startSite(greet, COARSE);
  expect(await visits(site, '', '_ga=1', '_ga=2', 'member=ann')).toEqual([
    'miss: guest',
    'miss: guest',
    'hit: guest',
    'miss: ann',
  ]);
});

test.each([
  ['a=1', 'a=2'],
  ['', 'a=2'],
])('equal renders for %j and %j open the page to everyone', async (first, second) => {
  const site = await startSite(greet, COARSE);
  expect(await visits(site, first, second, 'a=3', first)).toEqual([
    'miss: guest',
    'miss: guest',
    'hit: guest',
    'hit: guest',
  ]);
  expect(site.cache.stats().entries).toBe(1);
});

test.each([
  [{ cookie: 'member=ann; tab=1' }, { cookie: 'member=ann; tab=2' }],
  [{ cookie: 'member=ann; tab=1' }, { cookie: 'tab=1; member=ann' }],
  [{ cookie: 'old=ann' }, { cookie: 'new="ann"' }],
  [
    { authorization: 'Bearer ann', cookie: 'a=1' },
    { authorization: 'Bearer ann', cookie: 'a=2' },
  ],
  [{ authorization: 'Bearer ann' }, { cookie: 'token=ann' }],
])('renders that share a value prove nothing: %j, %j', async (first, second) => {
  const site = await startSite(
    (req, res) => res.end(/ann/.test(req.rawHeaders) ? 'ann' : 'guest'),
    COARSE,
  );
  expect([await site.see('/', first), await site.see('/', second)]).toEqual([
    'miss: ann',
    'miss: ann',
  ]);
  expect([await site.see(), await site.see('/', first)]).toEqual(['miss: guest', 'hit: ann']);
});

test('equal renders prove nothing while another is known to differ', async () => {
  const site = await startSite(greet, COARSE);
  await visits(site, 'member=ann', '', 'a=1', 'a=2');
  expect(await visits(site, 'member=bob', 'member=ann')).toEqual(['miss: bob', 'hit: ann']);
});

test('that knowledge lasts as long as either page, and no longer', async () => {
  const clock = stopClock();
  const site = await startSite(greet, COARSE);
  await visits(site, 'member=ann');
  clock.advance(50_000);
  await visits(site, '');
  clock.advance(20_000);
  expect(await visits(site, 'a=1', 'a=2', 'a=3')).toEqual(Array(3).fill('miss: guest'));
  clock.advance(45_000);
  expect(await visits(site, 'a=4', 'a=5')).toEqual(['miss: guest', 'hit: guest']);
});

test('a private page for one visitor is such knowledge', async () => {
  const site = await startSite((req, res) => {
    if (nameOf(req)) res.setHeader('Cache-Control', 'private');
    greet(req, res);
  }, COARSE);
  await visits(site, 'member=ann', '', 'a=1');
  expect(await visits(site, 'member=ann', '')).toEqual(['miss: ann', 'hit: guest']);
});

test('equal bodies with a personal header are not the same page', async () => {
  const site = await startSite(
    (req, res) => res.writeHead(301, { Location: `/${nameOf(req)}` }).end(),
    COARSE,
  );
  await visits(site, 'member=ann', 'member=bob');
  expect((await site.get('/', as('member=cy'))).headers.location).toBe('/cy');
});

test('a purge starts the evidence afresh', async () => {
  let price = 1;
  const site = await startSite((_req, res) => res.end(`${price}`), { ...COARSE, tags: ['price'] });
  await visits(site, 'a=1');
  price = 2;
  await site.cache.invalidate({ tags: ['price'] });
  expect(await visits(site, 'a=2', 'a=3', 'a=4')).toEqual(['miss: 2', 'miss: 2', 'hit: 2']);
});

describe('the refresh of a page that is open to everyone', () => {
  async function refreshedBy(cookie) {
    const clock = stopClock();
    const site = await startSite(greet, { ...COARSE, staleWhileRevalidate: '1h' });
    await visits(site, 'a=1', 'a=2');
    clock.advance(61_000);
    await visits(site, cookie);
    await until(() => site.renders === 3);
    return site;
  }

  test('keeps it open if it gives the same bytes', async () => {
    const site = await refreshedBy('a=3');
    expect(await site.get('/', as('a=4'))).toMatchObject({ outcome: 'hit', headers: { age: '0' } });
  });

  test('closes it if it does not', async () => {
    const site = await refreshedBy('member=ann');
    expect(await visits(site, 'a=1', 'member=ann')).toEqual(['miss: guest', 'hit: ann']);
  });
});

test('each Vary variant needs its own evidence', async () => {
  const site = await startSite((req, res) => {
    res.setHeader('Vary', 'X-Lang');
    const name = nameOf(req);
    res.end(req.headers['x-lang'] === 'fr' ? name : 'hello');
  }, COARSE);
  const see = (lang, name) => site.see('/', { 'x-lang': lang, cookie: `member=${name}` });
  await see('en', 'ann');
  await see('en', 'bob');
  expect([await see('fr', 'ann'), await see('fr', 'bob'), await see('en', 'cy')]).toEqual([
    'miss: ann',
    'miss: bob',
    'hit: hello',
  ]);
});

test('trustKey serves a page to all who have its key, at once', async () => {
  const site = await startSite(greet, {
    ttl: '1m',
    trustKey: true,
    key: (_context, { req }) => nameOf(req) ?? 'guest',
  });
  expect(await visits(site, 'member=ann; a=1', 'member=ann; a=2', 'a=1', 'a=2')).toEqual([
    'miss: ann',
    'hit: ann',
    'miss: guest',
    'hit: guest',
  ]);
});

describe('a guest’s answer that is not stored', () => {
  const startPaywall = (forGuest) =>
    startSite((req, res) => (nameOf(req) ? res.end('article') : forGuest(res)), COARSE);
  const withSession = (body) => (res) => res.setHeader('Set-Cookie', 'sid=new').end(body);

  describe.each([[['member=ann', '', 'member=bob']], [['', 'member=ann', 'member=bob']]])(
    'in the order %j',
    (cookies) => {
      test.each([
        ['a 403', (res) => res.writeHead(403).end('teaser')],
        ['a 302', (res) => res.writeHead(302, { Location: '/login' }).end('teaser')],
        ['no-store', (res) => res.setHeader('Cache-Control', 'no-store').end('teaser')],
        ['Vary: *', (res) => res.setHeader('Vary', '*').end('teaser')],
        ['another page with a cookie', withSession('teaser')],
      ])('keeps the members’ page closed: %s', async (_name, forGuest) => {
        const site = await startPaywall(forGuest);
        await visits(site, ...cookies);
        expect(await visits(site, '', 'member=bob')).toEqual(['miss: teaser', 'hit: article']);
      });

      test.each([
        ['a 503', (res) => res.writeHead(503).end()],
        ['a 429', (res) => res.writeHead(429).end()],
        ['the same page with a cookie', withSession('article')],
      ])('does not: %s', async (_name, forGuest) => {
        const site = await startPaywall(forGuest);
        await visits(site, ...cookies);
        expect(await visits(site, 'member=cy')).toEqual(['hit: article']);
      });
    },
  );

  test('counts when its URL has an ignored parameter', async () => {
    const site = await startPaywall((res) => res.writeHead(403).end('teaser'));
    await site.get('/?utm_source=mail');
    await visits(site, 'member=ann', 'member=bob');
    expect(await visits(site, '')).toEqual(['miss: teaser']);
  });

  test('opens no page: the next visitor may be that guest', async () => {
    const site = await startPaywall(withSession('article'));
    await visits(site, '', 'member=ann');
    expect(await visits(site, 'member=bob')).toEqual(['miss: article']);
  });
});

describe('a page for everyone', () => {
  const forMembers = (req, res) => {
    res.statusCode = nameOf(req) || req.headers.authorization ? 200 : 401;
    res.end(`${res.statusCode}`);
  };

  test('is not opened to guests by members, however they log in', async () => {
    const site = await startSite(forMembers, COARSE);
    await site.get('/', { authorization: 'Bearer cy' });
    expect(await visits(site, 'member=ann', 'member=bob', '')).toEqual([
      'miss: 200',
      'hit: 200',
      'miss: 401',
    ]);
  });

  test('is not opened to members by guests', async () => {
    const site = await startSite(greet, COARSE);
    expect(await visits(site, '', 'theme=dark', 'theme=light', 'member=ann')).toEqual([
      'miss: guest',
      'miss: guest',
      'hit: guest',
      'miss: ann',
    ]);
  });

  test('takes each new set of cookie names after one render, which says why', async () => {
    const site = await startSite(greet, COARSE);
    await visits(site, 'a=1', 'a=2');
    expect(await visits(site, 'b=3; a=3', 'a=4; b=4', 'a=5')).toEqual([
      'miss: guest',
      'hit: guest',
      'hit: guest',
    ]);
    expect(site.reasons()).toEqual(['new-credentials']);
  });

  const welcome = (req, res) => req.headers.cookie || res.setHeader('Set-Cookie', 'id=new');
  test.each([
    ['hits, if earlier middleware sets it', greet, { before: welcome }, 'hit'],
    ['renders, if the app does', (req, res) => [welcome(req, res), greet(req, res)], {}, 'miss'],
  ])('a guest who is given a cookie %s', async (_name, app, config, outcome) => {
    const site = await startSite(app, COARSE, config);
    await visits(site, 'id=1', 'id=2', '');
    expect(await site.get()).toMatchObject({ outcome, headers: { 'set-cookie': ['id=new'] } });
  });
});
