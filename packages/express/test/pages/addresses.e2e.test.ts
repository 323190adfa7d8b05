// Who is asking, as far as the connection and the proxies tell.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer, get } from 'node:https';
import { text } from 'node:stream/consumers';
import { wrapHandler } from '@ssr-cache/core';
import { describeWith } from '#test/programs';
import { loadLibrary } from '../../../../test/libraries/load';
import { afterTest, ALL, describeEachExpress, listen, observed, startApp } from './support';

const CONFIG = { pages: [{ path: ALL, ttl: '1m' }] };
const from = (n, headers = {}) => ['/', headers, { localAddress: `127.0.0.${n}` }];

async function see(site, ...requests) {
  const answers = [];
  for (const request of requests) answers.push(await site.see(...request));
  return answers.join(', ');
}

beforeEach(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => jest.restoreAllMocks());

describeEachExpress('%s', (_name, express) => {
  const start = (show, { before = [], ...config } = {}) =>
    startApp(express, { ...CONFIG, ...config }, (app, ssr) =>
      app.set('trust proxy', '127.0.0.1').use([...before, ssr], (req, res) => res.send(show(req))),
    );
  const isStaff = (req) => `${req.ip === '127.0.0.2'}`;

  test('a rate limiter before the cache costs no hit, and counts each', async () => {
    const limiter = loadLibrary('express-rate-limit').rateLimit({ limit: 1, message: 'wait' });
    const site = await start(() => 'page', { before: [limiter] });
    expect(await see(site, from(2), from(3), from(3))).toBe(
      'miss: page, hit: page, undefined: wait',
    );
  });

  test('the host and the scheme do not make the address an input, nor claim it', async () => {
    const where = (req) => `${req.protocol} ${req.hostname}`;
    expect(await see(await start(where), from(2), from(3))).toBe(
      'miss: http shop.test, hit: http shop.test',
    );
    const site = await start(isStaff, { context: (req) => ({ where: where(req) }) });
    expect(await see(site, from(2), from(3), from(2))).toBe('miss: true, miss: false, hit: true');
  });

  test('a peer that is not trusted does not choose the scheme for those that are', async () => {
    const site = await start((req) => req.protocol);
    const secure = { 'x-forwarded-proto': 'https' };
    expect(await see(site, from(2, secure), from(1, secure), from(3, secure))).toBe(
      'miss: http, miss: https, hit: http',
    );
  });

  test('`context` can reduce the address', async () => {
    const site = await start(isStaff, { context: (req) => ({ staff: isStaff(req) }) });
    expect(await see(site, from(2), from(3), from(4))).toBe('miss: true, miss: false, hit: false');
  });

  test('an address that earlier middleware has put on the request is an input', async () => {
    const identify = (req, _res, next) => {
      req.clientIp = req.get('cf-connecting-ip');
      next();
    };
    const site = await start((req) => `${req.clientIp === '192.0.2.1'}`, { before: [identify] });
    const as = (n) => from(1, { 'cf-connecting-ip': `192.0.2.${n}` });
    expect(await see(site, as(1), as(2), as(1))).toBe('miss: true, miss: false, hit: true');
  });

  test('a proxy behind the cache passes each API key on', async () => {
    const api = await listen((req, res) => res.end(`${req.headers['x-api-key']}`));
    const { createProxyMiddleware } = loadLibrary('http-proxy-middleware');
    const proxy = createProxyMiddleware({ target: `http://127.0.0.1:${api.port}` });
    const site = await startApp(express, CONFIG, (app, ssr) => app.use(ssr, proxy));
    const as = (key) => from(1, key ? { 'x-api-key': key } : {});
    expect(await see(site, as(), as('a'), as('b'), as('a'))).toBe(
      'miss: undefined, miss: a, miss: b, hit: a',
    );
  });
});

test('Hono behind `wrapHandler` gives each API key its page', async () => {
  const { Hono } = loadLibrary('hono');
  const { getRequestListener } = loadLibrary('@hono/node-server');
  const app = new Hono().get('/', (c) => c.text(`${c.req.header('x-api-key')}`));
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const site = await listen(wrapHandler(listener, { ...CONFIG, ...observed().options }));
  const as = (key) => from(1, key ? { 'x-api-key': key } : {});
  expect(await see(site, as(), as('a'), as('b'), as('a'))).toBe(
    'miss: undefined, miss: a, miss: b, hit: a',
  );
});

test('headers that a Fetch handler sends on to an API are all inputs', async () => {
  const api = await listen((req, res) => res.end(`${req.headers['x-api-key']}`));
  const app = async (req, res) => {
    const headers = new Headers();
    for (const [name, value] of Object.entries(req.headers)) headers.set(name, value);
    res.end(await (await fetch(`http://127.0.0.1:${api.port}`, { headers })).text());
  };
  const config = { ...CONFIG, framework: 'react-router', ...observed().options };
  const as = (key) => from(1, key ? { 'x-api-key': key } : {});
  expect(await see(await listen(wrapHandler(app, config)), as(), as('a'), as('a'))).toBe(
    'miss: undefined, miss: a, hit: a',
  );
});

describeWith('openssl')('a client’s TLS certificate', () => {
  function identityOf(name) {
    const kind = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes'];
    const args = ['req', '-x509', ...kind, '-keyout', '-', '-subj', `/CN=${name}`];
    const pem = execFileSync('openssl', args, { stdio: 'pipe' });
    return { key: pem, cert: pem };
  }

  test('is a credential', async () => {
    const app = (req, res) => res.end(req.socket.getPeerCertificate().subject?.CN ?? 'guest');
    const pages = [{ path: ALL, ttl: '1m', key: () => 'all' }];
    const handler = wrapHandler(app, { pages, ...observed().options });
    const lenient = { requestCert: true, rejectUnauthorized: false };
    const server = createServer({ ...identityOf('shop'), ...lenient }, handler);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    afterTest(() => server.close());

    const [ann, bob] = ['ann', 'bob'].map(identityOf);
    const answers = [];
    for (const identity of [ann, bob, {}, ann]) {
      const target = { host: '127.0.0.1', port: server.address().port, agent: false };
      const [res] = await once(get({ ...target, ...lenient, ...identity }), 'response');
      answers.push(`${/hit$/.test(res.headers['cache-status'])} ${await text(res)}`);
    }
    expect(answers).toEqual(['false ann', 'false bob', 'false guest', 'true ann']);
  });
});
