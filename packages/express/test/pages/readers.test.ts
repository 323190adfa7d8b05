// Real middleware that reads the request, mounted before the cache.
import { Writable } from 'node:stream';
import { cachedData, wrapHandler } from '@ssr-cache/core';
import { ssrCache } from '@ssr-cache/express';
import cookieParser from 'cookie-parser';
import cors from 'cors';
import express5 from 'express';
import express4 from 'express-4';
import session from 'express-session';
import i18next from 'i18next';
import { handle, LanguageDetector } from 'i18next-http-middleware';
import morgan from 'morgan';
import pinoHttp from 'pino-http';
import { ALL, describeEachExpress, essence, listen, observed, startApp, until } from './support';

const BROWSER = { 'user-agent': 'Firefox', accept: 'text/html', 'accept-language': 'en', dnt: '1' };
const OTHER = {
  ...BROWSER,
  'user-agent': 'Chrome',
  referer: 'https://search.test/',
  cookie: '_ga=2',
};

const onExpress = (express) => (reader, route, config) =>
  express().use(reader, ssrCache(config), route);
const onNode = (reader, route, config) => {
  const handler = wrapHandler(route, config);
  return (req, res) => reader(req, res, () => handler(req, res));
};

function logStream() {
  const lines = [];
  const write = (line, _encoding, done) => done(void lines.push(`${line}`));
  return { lines, stream: new Writable({ write }) };
}

describe.each([
  ['Express 4', onExpress(express4)],
  ['Express 5', onExpress(express5)],
  ['wrapHandler', onNode],
])('%s', (_name, mount) => {
  /** Each answer is checked against the same app with the cache off. Gives the outcomes. */
  async function visit(reader, show, requests, rule = {}) {
    const route = (req, res) => res.end(`${show(req)}`);
    const start = (enabled) =>
      listen(
        mount(reader, route, {
          pages: [{ path: ALL, ttl: '1m', ...rule }],
          enabled,
          ...observed().options,
        }),
      );
    const [site, plain] = [await start(true), await start(false)];
    const outcomes = [];
    for (const request of requests) {
      const answer = await site.get('/', request);
      expect(essence(answer)).toEqual(essence(await plain.get('/', request)));
      outcomes.push(answer.outcome);
    }
    return outcomes.join(' ');
  }

  test('morgan costs no hit, and logs what it would have', async () => {
    const { lines, stream } = logStream();
    expect(await visit(morgan('combined', { stream }), () => 'page', [BROWSER, OTHER])).toBe(
      'miss hit',
    );
    await until(() => lines.length === 4);
    expect(lines.filter((line) => line.includes('"https://search.test/" "Chrome"'))).toHaveLength(
      2,
    );
  });

  test.each([[undefined], [['req.headers.cookie', 'req.headers.authorization']]])(
    'pino-http with redact %j costs no hit, and logs what it would have',
    async (redact) => {
      const { lines, stream } = logStream();
      expect(await visit(pinoHttp({ redact }, stream), () => 'page', [BROWSER, OTHER])).toBe(
        'miss hit',
      );
      await until(() => lines.length === 4);
      const logged = lines.map((line) => JSON.parse(line).req.headers);
      const cookie = redact ? '[Redacted]' : OTHER.cookie;
      expect(logged.filter(({ referer }) => referer)).toEqual(
        Array(2).fill({ ...OTHER, cookie, host: 'shop.test', connection: 'close' }),
      );
    },
  );

  test('cookie-parser makes consent an input, and analytics none', async () => {
    const consent = { ...BROWSER, cookie: 'CookieConsent=yes' };
    const show = (req) => req.cookies.CookieConsent;
    expect(await visit(cookieParser(), show, [BROWSER, OTHER, consent, consent])).toBe(
      'miss hit miss hit',
    );
  });

  test('express-session leaves guests one page', async () => {
    const sessions = session({ secret: 'test', resave: false, saveUninitialized: false });
    const show = (req) => req.session.user ?? 'guest';
    expect(await visit(sessions, show, [BROWSER, OTHER])).toBe('miss hit');
  });

  test('cors answers each origin', async () => {
    const from = (origin) => ({ ...BROWSER, origin });
    const requests = [
      from('https://a.test'),
      from('https://b.test'),
      BROWSER,
      from('https://a.test'),
    ];
    expect(await visit(cors({ origin: true }), () => 'page', requests)).toBe('miss miss miss hit');
  });

  test('i18next gives each language its page', async () => {
    const translator = i18next.createInstance().use(LanguageDetector);
    await translator.init({
      fallbackLng: 'en',
      resources: { en: { translation: { hi: 'Hello' } }, fr: { translation: { hi: 'Salut' } } },
    });
    const french = { ...BROWSER, 'accept-language': 'fr' };
    const requests = [BROWSER, french, OTHER, french];
    expect(await visit(handle(translator), (req) => req.t('hi'), requests)).toBe(
      'miss miss hit hit',
    );
  });
});

describeEachExpress('%s', (_name, express) => {
  const start = (route) =>
    startApp(express, { pages: [{ path: ALL, ttl: '1m' }] }, (app, ssr) => app.use(ssr, route));

  test('req.get and req.accepts are reads', async () => {
    const site = await start((req, res) =>
      res.send(`${req.get('X-Country')} ${req.acceptsLanguages('en', 'fr')}`),
    );
    await site.get('/', BROWSER);
    expect(await site.see('/', { ...BROWSER, 'x-country': 'DE' })).toBe('miss: DE en');
    expect(await site.see('/', { ...BROWSER, 'accept-language': 'fr' })).toBe('miss: undefined fr');
    expect(await site.see('/', OTHER)).toBe('hit: undefined en');
  });

  test('an ignored parameter is an input once it is read through req.query', async () => {
    const site = await start((req, res) => res.send(`${req.query.utm_source}`));
    await site.get();
    expect(await site.see('/?utm_source=mail')).toBe('miss: mail');
    expect(await site.see('/?utm_source=mail')).toBe('hit: mail');
    expect(await site.see('/?gclid=1')).toBe('miss: undefined');
    expect(await site.see('/?gclid=2')).toBe('hit: undefined');
    expect(await site.see('/?gclid=2&utm_source=1')).toBe('miss: 1');
  });

  test('req.query is still plain data, as an argument and in a result', async () => {
    const search = cachedData((query) => ({ query }), { name: 'search' });
    const site = await start(async ({ query }, res) => res.json(await search(query)));
    expect([await site.see('/a?q=1'), await site.see('/b?q=1')]).toEqual(
      Array(2).fill('miss: {"query":{"q":"1"}}'),
    );
    expect(site.events).toContainEqual({ type: 'hit', layer: 'data', name: 'search' });
  });

  test('req.query is what it would have been', async () => {
    const route = (req, res) =>
      res.json([req.query, Object.keys(req.query), req.query.b, 'c' in req.query]);
    const path = '/?a=1&a=2&b[x]=3&__proto__=4&constructor=5';
    const plain = await (await listen(express().use(route))).get(path, {}, { method: 'POST' });
    expect(await (await start(route)).see(path)).toBe(`miss: ${plain.text}`);
  });
});
