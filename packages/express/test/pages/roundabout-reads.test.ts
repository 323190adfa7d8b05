// Reads that take an unusual way to the request. In each, the last visitor needs a page of their own.
import { Agent } from 'node:http';
import { parse } from 'node:url';
import { skipCache } from '@ssr-cache/core';
import compression from 'compression';
import cookieParser from 'cookie-parser';
import { sign } from 'cookie-signature';
import { loadLibrary } from '../../../../test/libraries/load';
import { afterTest, describeEachExpress, listen, startApp } from './support';

const serialize = loadLibrary('serialize-javascript');
/** As an API client keeps it, before any cache is set up. */
const keptFetch = fetch;

const first = (work) => (req, _res, next) => (work(req), next());
const each = (name, values) => values.map((value) => ['/', { [name]: value }]);
const signed = (name) => `_ga=${encodeURIComponent(`s:${sign(name, 'secret')}`)}`;
const addresses = each('x-real-ip', ['10.0.0.1', '10.0.0.2', '10.0.0.3']);
const referers = each('referer', ['https://mail.test/inbox/alice', 'https://mail.test/inbox/bob']);
const keepsReferer = first((req) => (req.came = req.get('referer')));

/** It runs each callback outside the scope of whoever gave it. */
function openPool() {
  const queue = [];
  const timer = setInterval(() => queue.splice(0).forEach((work) => work()), 1);
  afterTest(() => clearInterval(timer));
  return (work) => new Promise((resolve) => queue.push(() => resolve(work())));
}

function fetchRequestOf(req) {
  const headers = new Headers();
  for (const [name, value] of Object.entries(req.headers)) headers.append(name, value);
  return new Request('http://shop.test/', { headers });
}

const CASES = Object.entries({
  'an address that is redefined on a kept connection': {
    before: first((req) =>
      Object.defineProperty(req.socket, 'remoteAddress', {
        value: req.get('x-real-ip'),
        configurable: true,
      }),
    ),
    page: (req) => req.socket.remoteAddress.replaceAll('.', '-'),
    visits: addresses,
  },
  'an address that cannot be redefined': {
    before: first((req) => Object.defineProperty(req, 'ip', { value: req.get('x-real-ip') })),
    page: (req) => req.ip.replaceAll('.', '-'),
    visits: addresses,
  },
  'an address through an heir or a proxy of the request': {
    before: first((req) => (req.clientIp = req.get('x-real-ip'))),
    page: (req) => [Object.create(req), new Proxy(req, {})].map((it) => it.clientIp.at(-1)).join(),
    visits: addresses,
  },
  'a Referer that is shown with escapes': {
    before: keepsReferer,
    page: (req) => serialize(req.came),
    visits: each('referer', ['http://shop.test/alice', 'http://shop.test/bob']),
  },
  'the path of another site’s Referer': {
    before: keepsReferer,
    page: (req) => new URL(req.came).pathname,
    visits: referers,
  },
  'a postcode in an earlier copy of the headers': {
    before: first((req) => (req.copy = { ...req.headers })),
    page: (req) => req.copy['cloudfront-viewer-postal-code'],
    visits: each('cloudfront-viewer-postal-code', ['10115', '80331']),
  },
  'a signed cookie that is ignored': {
    before: cookieParser('secret'),
    page: (req) => req.signedCookies._ga,
    visits: each('cookie', [signed('alice'), signed('bob')]),
  },
  'a copy of the cookies': {
    behind: cookieParser('secret'),
    page: (req) => `${{ ...req.cookies }._ga % 2}`,
    visits: each('cookie', ['_ga=102', '_ga=104', '_ga=105']),
  },
  'Accept-Encoding, beside compression': {
    behind: compression({ threshold: 0 }),
    page: (req) => `app.js${req.get('accept-encoding') === 'br' ? '.br' : ''}`,
    visits: each('accept-encoding', ['br', 'gzip']),
  },
  'an ignored word with an escape': {
    page: (req) => `${parse(req.url, true).query.utm_campaign === 'black friday'}`,
    visits: ['spring%20sale', 'new%20year', 'black%20friday'].map((it) => [`/?utm_campaign=${it}`]),
  },
  'two ignored words together': {
    page: (req) => `${req.url.endsWith('mail&utm_campaign=sale')}`,
    visits: ['mail&utm_campaign=news', 'ads&utm_campaign=sale', 'mail&utm_campaign=sale'].map(
      (rest) => [`/?utm_source=${rest}`],
    ),
  },
  'a query that is an instance with private fields': {
    before: first((req) => {
      const value = new (class {
        #page = req.query.page;
        number() {
          return this.#page;
        }
      })();
      Object.defineProperty(req, 'query', { value, writable: true });
    }),
    page: (req) => req.query.number(),
    visits: [['/?page=1'], ['/?page=2']],
  },
  'a Fetch request in a pool’s callback': {
    framework: 'react-router',
    page(req, { inPool }) {
      const request = fetchRequestOf(req);
      return inPool(() => request.headers.get('x-api-key'));
    },
    visits: each('x-api-key', ['alice', 'bob']),
  },
  'a Fetch request’s headers, sent on by a `fetch` that was kept earlier': {
    framework: 'react-router',
    page: async (req, { api }) => (await keptFetch(new Request(api, fetchRequestOf(req)))).text(),
    visits: each('x-api-key', ['alice', 'bob']),
  },
});

describeEachExpress('%s', (_name, express) => {
  test.each(CASES)('%s', async (_way, { before = [], behind = [], page, visits, framework }) => {
    const echo = await listen((req, res) => res.end(req.headers['x-api-key']));
    const tools = { inPool: openPool(), api: `http://127.0.0.1:${echo.port}/` };
    async function play(isCached) {
      const config = { framework, pages: [{ path: '/', ttl: '1m' }] };
      const site = await startApp(express, config, (app, ssr) =>
        app.use('/', before, isCached ? ssr : [], behind, async (req, res) =>
          res.send(await page(req, tools)),
        ),
      );
      const agent = new Agent({ keepAlive: true, maxSockets: 1 });
      afterTest(() => agent.destroy());
      const answers = [];
      for (const [path, headers] of [...visits, visits.at(-1)]) {
        answers.push(await site.get(path, headers, { agent }));
      }
      return answers;
    }
    const plain = await play(false);
    const cached = await play(true);
    expect(plain.at(-1).text).not.toBe(plain[0].text);
    expect(cached.map(({ text }) => text)).toEqual(plain.map(({ text }) => text));
    expect(cached.at(-1).outcome).toBe('hit');
  });

  test('`skipCache` in a pool’s callback keeps the page out, although the app answers later', async () => {
    const inPool = openPool();
    let renders = 0;
    const site = await startApp(express, { pages: [{ path: '/', ttl: '1m' }] }, (app, ssr) =>
      app.use(ssr, async (_req, res) => {
        if (renders === 0) await inPool(() => skipCache('live'));
        res.send(`${++renders}`);
      }),
    );
    const answers = [await site.see('/'), await site.see('/'), await site.see('/')];
    expect(answers).toEqual(['miss: 1', 'miss: 2', 'hit: 2']);
    expect(site.reasons()).toEqual(['lost-context']);
  });
});
