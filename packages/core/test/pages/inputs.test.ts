// What the app read of a request joins its page's key.
import { parse } from 'node:querystring';
import { inspect } from 'node:util';
import { engineOf } from '@ssr-cache/core/adapter';
import { counting, startSite } from './support';

const TTL = { ttl: '1m' };
const BROWSER = { 'user-agent': 'Firefox', accept: 'text/html', 'x-lang': 'en', dnt: '1' };
const showing = (read) => (req, res) => res.end(`${read(req)}`);

describe('a header that is read by name', () => {
  test.each([
    ['a field', (req) => req.headers['x-lang']],
    ['destructuring', ({ headers: { 'x-lang': lang } }) => lang],
    ['headersDistinct', (req) => req.headersDistinct['x-lang']],
    ['an heir', (req) => Object.create(req.headers)['x-lang']],
  ])('through %s selects the page, and is not sent as Vary', async (_name, read) => {
    const site = await startSite(showing(read));
    const requests = [{}, { 'x-lang': 'fr' }, { 'x-lang': 'FR' }, { 'x-lang': '' }];
    for (const outcome of ['miss', 'hit']) {
      for (const request of requests) {
        const answer = await site.get('/', { ...request, 'x-unread': outcome });
        expect([answer.outcome, answer.text]).toEqual([outcome, `${request['x-lang']}`]);
        expect(answer.headers.vary).toBeUndefined();
      }
    }
  });

  test.each(['content-type', 'content-encoding'])('counts if it is %s', async (name) => {
    const site = await startSite(showing((req) => req.headers[name]));
    for (const outcome of ['miss', 'hit']) {
      expect(await site.see('/', { [name]: 'other' })).toBe(`${outcome}: other`);
      expect(await site.see()).toBe(`${outcome}: undefined`);
    }
  });

  test('keeps the page from being stored if it comes after too many others', async () => {
    const before = (req) => (req.query = parse(req.url.slice('/?'.length)));
    const read = (req) =>
      [Object.keys(parse(req.url)).map((name) => req.query[name]), req.headers['x-lang']][1];
    const site = await startSite(showing(read), TTL, { before });
    async function visits(parameters) {
      const url = `/?${Array.from({ length: parameters }, (_, n) => `p${n}=1`).join('&')}`;
      const see = (lang) => site.see(url, { 'x-lang': lang });
      return [await see('de'), await see('fr'), await see('de')];
    }
    expect(await visits(200)).toEqual(['miss: de', 'miss: fr', 'hit: de']);
    expect(await visits(260)).toEqual(['miss: de', 'miss: fr', 'miss: de']);
    expect(site.reasons()).toContain('too-many-variants');
  });

  test('counts when `in` finds it absent', async () => {
    const site = await startSite(showing((req) => 'x-beta' in req.headers));
    await site.get();
    expect([await site.see('/', { 'x-beta': '1' })]).toEqual(['miss: true']);
  });

  test('counts when earlier middleware reads it, from the first request on', async () => {
    const before = (req) => (req.lang = req.headers['x-lang']);
    const site = await startSite(
      showing((req) => req.lang),
      TTL,
      { before },
    );
    const see = (lang) => site.see('/', { 'x-lang': lang });
    expect([await see('en'), await see('fr'), await see('en')]).toEqual([
      'miss: en',
      'miss: fr',
      'hit: en',
    ]);
  });

  test('counts as it came and as earlier middleware changed it', async () => {
    const before = (req) => {
      req.first = req.headers['x-lang'];
      req.headers['x-lang'] = req.rawHeaders.includes('x-force') ? 'de' : 'en';
    };
    const site = await startSite(
      showing((req) => [req.first, req.headers['x-lang']]),
      TTL,
      { before },
    );
    await site.get('/', { 'x-lang': 'a' });
    expect(await site.see('/', { 'x-lang': 'b' })).toBe('miss: b,en');
    expect(await site.see('/', { 'x-lang': 'a', 'x-force': '1' })).toBe('miss: a,de');
    expect(await site.see('/', { 'x-lang': 'a' })).toBe('hit: a,en');
  });

  test('counts in the middle of a stream', async () => {
    const site = await startSite((req, res) => {
      res.write('<');
      setImmediate(() => res.end(req.headers['x-lang']));
    });
    await site.get('/', { 'x-lang': 'en' });
    expect(await site.see('/', { 'x-lang': 'fr' })).toBe('miss: <fr');
  });

  test('counts when only some values of another lead to it', async () => {
    const read = ({ headers }) => (headers['x-app'] ? headers['x-theme'] : 'web');
    const site = await startSite(showing(read));
    await site.get('/', { 'x-theme': 'dark' });
    await site.get('/', { 'x-app': '1', 'x-theme': 'dark' });
    expect(await site.see('/', { 'x-app': '1', 'x-theme': 'light' })).toBe('miss: light');
    expect(await site.see('/', { 'x-app': '1', 'x-theme': 'dark' })).toBe('hit: dark');
  });
});

const COPIES = [
  ['a spread', (req) => ({ ...req.headers })],
  ['a log line', (req) => JSON.stringify(req.headers)],
  ['an inspection', (req) => inspect(req.headers)],
  ['a structured clone', (req) => structuredClone(req.headers)],
  ['a list of names', (req) => Object.keys(req.headers)],
  ['the raw lines', (req) => req.rawHeaders.join()],
  ['the distinct headers', (req) => ({ ...req.headersDistinct })],
];
const IGNORED_READS = [
  ['the forwarded address', (req) => req.headers['x-forwarded-for']],
  ['the peer’s address', (req) => req.socket.remoteAddress],
  ['Referer', (req) => req.headers.referer],
  ['Forwarded', (req) => req.headers.forwarded],
  ['Accept-Encoding', (req) => req.headers['accept-encoding']],
];
const visitor = (n) => [
  '/',
  {
    ...BROWSER,
    'user-agent': `Browser/${n}`,
    'x-forwarded-for': `192.0.2.${n}`,
    forwarded: `for=192.0.2.${n}`,
    referer: `/from/${n}`,
    'accept-encoding': `coding${n}`,
  },
  { localAddress: `127.0.0.${n}` },
];

describe('behind the cache', () => {
  beforeEach(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));
  afterEach(() => jest.restoreAllMocks());
  const start = (read, rule = TTL, config = {}) =>
    startSite(
      (req, res, render) => {
        read(req, res);
        res.setHeader('Cache-Control', 'max-age=60').end(`${render}`);
      },
      rule,
      config,
    );
  async function visits(site, ...numbers) {
    const answers = [];
    for (const n of numbers) answers.push(await site.see(...visitor(n)));
    return answers.join(', ');
  }

  test.each([...COPIES, ...IGNORED_READS])('%s selects the page', async (_name, read) => {
    for (const rule of [TTL, {}]) {
      expect(await visits(await start(read, rule), 1, 2, 1, 2)).toBe(
        'miss: 1, miss: 2, hit: 1, hit: 2',
      );
    }
  });

  test.each([
    ['all-headers', COPIES[0][1]],
    ['ignored-input: x-forwarded-for', IGNORED_READS[0][1]],
    ['ignored-input: req.socket.remoteAddress', IGNORED_READS[1][1]],
  ])('such a miss says %s', async (reason, read) => {
    const site = await start(read);
    await visits(site, 1);
    const { headers } = await site.get(...visitor(2));
    expect(headers['cache-status']).toContain(`detail=${reason.split(':')[0]}`);
    expect(site.reasons()).toEqual([reason, reason]);
  });

  test('a copy is named at once, with its cure', async () => {
    globalThis[Symbol.for('ssr-cache.warned')]?.clear();
    await visits(await start(COPIES[0][1]), 1, 2);
    expect(console.warn).toHaveBeenCalledTimes(1);
    expect(console.warn).toHaveBeenCalledWith(expect.stringMatching(/all headers.*trustKey/));
  });

  test.each(IGNORED_READS)('%s can be claimed', async (_name, read) => {
    const site = await start(read, TTL, { context: (req) => ({ has: Boolean(read(req)) }) });
    expect(await visits(site, 1, 2)).toBe('miss: 1, hit: 1');
  });

  test.each([
    ['a read after the end', (req, res) => res.on('finish', () => ({ ...req.headers }))],
    ['a read of a condition', (req) => req.headers['if-none-match']],
  ])('%s is no input', async (_name, read) => {
    expect(await visits(await start(read), 1, 2)).toBe('miss: 1, hit: 1');
  });

  test.each([
    ['in', (name) => (req) => name in req.headers],
    ['Object.hasOwn', (name) => (req) => Object.hasOwn(req.headers, name)],
  ])('%s is a read, whether the header is there or not', async (_name, has) => {
    for (const name of ['hx-request', 'referer']) {
      for (const order of [
        [true, false],
        [false, true],
      ]) {
        const site = await startSite(showing(has(name)));
        for (const outcome of ['miss', 'hit']) {
          for (const isThere of order) {
            const headers = isThere ? { [name]: '1' } : {};
            expect(await site.see('/', headers)).toBe(`${outcome}: ${isThere}`);
          }
        }
      }
    }
  });
});

describe('before the cache', () => {
  test.each([...COPIES, ...IGNORED_READS])('%s costs no hit', async (_name, before) => {
    const site = await startSite(counting(), TTL, { before });
    await site.get(...visitor(1));
    expect(await site.see(...visitor(2))).toBe('hit: 1');
  });

  test.each(COPIES)('%s makes inputs of the unusual headers', async (_name, before) => {
    const site = await startSite(counting(), TTL, { before });
    const see = (key) => site.see('/', key ? { 'x-api-key': key } : {});
    expect([await see(), await see('a'), await see('b'), await see('a'), await see()]).toEqual([
      'miss: 1',
      'miss: 2',
      'miss: 3',
      'hit: 2',
      'hit: 1',
    ]);
    expect(site.reasons()).toEqual(Array(2).fill('unusual-header: x-api-key'));
  });

  test('a read by name next to a copy still counts', async () => {
    const before = (req) => (req.dnt = [{ ...req.headers }, req.headers.dnt][1]);
    const site = await startSite(
      showing((req) => req.dnt),
      TTL,
      { before },
    );
    await site.get('/', BROWSER);
    expect(await site.see('/', { ...BROWSER, dnt: '0' })).toBe('miss: 0');
    expect(await site.see('/', { ...BROWSER, 'user-agent': 'Chrome' })).toBe('hit: 1');
  });
});

describe('a claim', () => {
  const isBot = (req) => req.headers['user-agent'].includes('bot');
  const visits = async (site) => {
    const answers = [];
    for (const agent of ['Firefox', 'Chrome', 'a bot', 'another bot']) {
      answers.push(await site.see('/', { 'user-agent': agent }));
    }
    return answers;
  };

  test.each([
    ['context', TTL, { context: (req) => ({ bot: isBot(req) }) }],
    ['an async context', TTL, { context: async (req) => ({ bot: isBot(await req) }) }],
    ['key', { ...TTL, key: (_context, { req }) => `${isBot(req)}` }, {}],
  ])('by %s gives the hits back', async (_name, rule, config) => {
    const site = await startSite(showing(isBot), rule, config);
    expect(await visits(site)).toEqual(['miss: false', 'hit: false', 'miss: true', 'hit: true']);
  });

  test('is not made by `tags`', async () => {
    const tags = (_context, { req }) => [`${isBot(req)}`];
    const site = await startSite(showing(isBot), { ...TTL, tags });
    expect(await visits(site)).toEqual(['miss: false', 'miss: false', 'miss: true', 'miss: true']);
  });

  test('is needless under `trustKey`, which needs no `key`', async () => {
    const site = await startSite((req, res) => res.end(typeof isBot(req)), {
      ...TTL,
      trustKey: true,
    });
    await visits(site);
    expect(site.renders).toBe(1);
  });
});

test('an input with many values is named once, with its cure', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const site = await startSite(showing((req) => req.headers['user-agent'].length));
  for (let n = 0; n < 40; n++) await site.get('/', { 'user-agent': `Browser/${n}` });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/user-agent.*context: \(req\) =>/)]]);
  warn.mockRestore();
});

describe('cookies', () => {
  test.each(['AWSALB=1', '__cf_bm=1', 'ajs_anonymous_id=1', 'OptanonConsent=1'])(
    '%s is no credential',
    async (cookie) => {
      const site = await startSite(counting());
      await site.get();
      expect(await site.see('/', { cookie })).toBe('hit: 1');
    },
  );

  test('consent selects a page that has read the cookies', async () => {
    const site = await startSite(showing((req) => /CookieConsent=yes/.test(req.headers.cookie)));
    await site.get('/', { cookie: '_ga=1; CookieConsent=yes' });
    expect(await site.see('/', { cookie: '_ga=1' })).toBe('miss: false');
    expect(await site.see('/', { cookie: 'CookieConsent=yes; _ga=2' })).toBe('miss: true');
    expect(await site.see('/', { cookie: 'CookieConsent=yes; _ga=3' })).toBe('hit: true');
  });

  test('consent is a credential where reads are not watched', async () => {
    const site = await startSite(counting(), { ...TTL, trustKey: true });
    expect(await site.outcome('/', { cookie: 'CookieConsent=yes' })).toBe('bypass');
  });
});

test('the headers of a Response are no inputs', async () => {
  const app = (req, res) => {
    const { headers } = new Response('Hats', { headers: { vary: 'x-a', 'server-timing': 'db' } });
    const language = new Headers({ host: req.headers.host }).get('accept-language');
    res.end(`${headers.get('vary')} ${headers.has('server-timing')} ${language}`);
  };
  const site = await startSite(app, { ttl: '1m' }, { framework: 'react-router' });
  await site.get();
  const { inputs } = engineOf(site.cache).reporter.meter('page', '/{*path}');
  expect(inputs.counts()).toEqual([['accept-language', 1]]);
});
