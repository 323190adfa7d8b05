// What only Fastify has. The contract in test/servers covers the rest.
import { Readable } from 'node:stream';
import { ssrCache } from '@ssr-cache/fastify';
import { loadServer } from '../../../test/servers/load';
import {
  afterTest,
  ALL,
  listen,
  LONG_TEXT,
  observed,
  stopClock,
} from '../../core/test/pages/support';

const FOR_ALL = { key: () => 'all', trustKey: true };
const ANN = { cookie: 'user=ann' };

/** `before` and `after` set the app up on either side of the plugin. */
async function startFastify({ before, after, rule, ...config }) {
  const app = loadServer('fastify')();
  const { options, ...watch } = observed();
  afterTest(() => app.close());
  await before?.(app);
  await app.register(ssrCache, {
    pages: [{ path: ALL, ttl: '1m', ...rule }],
    ...options,
    ...config,
  });
  await after?.(app);
  await app.ready();
  return Object.assign(await listen(app.routing), watch, { app });
}

async function onlyAnn(request, reply) {
  if (request.headers.cookie !== ANN.cookie) return reply.code(403).send('No');
}

test.each(
  Object.entries({
    "a route's": (app) => void app.get('/', { preHandler: onlyAnn }, () => 'Secret'),
    "a plugin's": (app) =>
      app.register(
        async (inner) => void inner.addHook('preHandler', onlyAnn).get('/', () => 'Secret'),
      ),
  }),
)('a hit comes after %s own guard', async (_name, after) => {
  const site = await startFastify({ after, rule: FOR_ALL });
  const seen = [await site.see('/', ANN), await site.see('/', ANN), await site.see()];
  expect(seen).toEqual(['miss: Secret', 'hit: Secret', 'undefined: No']);
});

describe.each([
  ['at once', {}],
  ['after a wait', { context: async () => ({}) }],
])('a handler that is called %s', (_when, config) => {
  test.each(
    Object.entries({
      'returns an object': [async () => ({ a: 1 }), '{"a":1}'],
      'sends later': [(_request, reply) => void setTimeout(() => reply.send('later'), 5), 'later'],
      'writes to reply.raw': [
        (_request, reply) => void Readable.from(['r', 'aw']).pipe(reply.hijack().raw),
        'raw',
      ],
    }),
  )('and %s is cached', async (_how, [handler, body]) => {
    const site = await startFastify({ after: (app) => void app.get('/', handler), ...config });
    const [miss, hit] = [await site.get(), await site.get()];
    expect([miss.text, hit.text, hit.outcome]).toEqual([body, body, 'hit']);
    expect(hit.headers['content-type']).toBe(miss.headers['content-type']);
  });
});

test("an error goes to Fastify's handler, so a thrown 404 is not covered by a stale page", async () => {
  const clock = stopClock();
  const handler = jest.fn(() => 'Hats');
  const site = await startFastify({
    after: (app) => void app.get('/', handler),
    rule: { staleIfError: '1h' },
  });
  await site.get();
  clock.advance(61_000);
  handler.mockImplementation(() => {
    throw Object.assign(new Error('Sold out'), { statusCode: 404 });
  });
  expect((await site.get()).status).toBe(404);
});

test('hooks change the body once, also those that a later plugin adds to each route', async () => {
  const exclaim = async (_request, _reply, payload) => `${payload}!`;
  const site = await startFastify({
    before: (app) => void app.addHook('onSend', exclaim),
    async after(app) {
      app.addHook('onRoute', (route) => void (route.onSend = exclaim));
      await app.register(loadServer('@fastify/compress'));
      app.get('/', (_request, reply) => reply.type('text/html').send(LONG_TEXT));
    },
  });
  const seen = [];
  for (const coding of ['gzip', 'br', 'identity'])
    seen.push(await site.see('/', { 'accept-encoding': coding }));
  expect(seen).toEqual(['miss', 'hit', 'hit'].map((outcome) => `${outcome}: ${LONG_TEXT}!!`));
});

test("a header from preSerialization is in the page, and so is @fastify/etag's", async () => {
  const site = await startFastify({
    before: (app) => app.register(loadServer('@fastify/etag')),
    after(app) {
      const preSerialization = async (_request, reply, payload) => {
        reply.header('x-count', payload.length);
        return payload;
      };
      app.get('/', { preSerialization }, () => [1, 2]);
    },
  });
  const [miss, hit] = [await site.get(), await site.get()];
  expect([hit.outcome, hit.headers['x-count'], hit.headers.etag]).toEqual([
    'hit',
    '2',
    miss.headers.etag,
  ]);
  expect((await site.get('/', { 'if-none-match': miss.headers.etag })).status).toBe(304);
});

test("a header that the handler sets to an earlier hook's value is the page's own", async () => {
  let frames = 'DENY';
  const site = await startFastify({
    before: (app) =>
      void app.addHook(
        'onRequest',
        async (_request, reply) => void reply.header('x-frame-options', frames),
      ),
    after: (app) =>
      void app.get('/', (_request, reply) => reply.header('x-frame-options', 'DENY').send('Hats')),
  });
  await site.get();
  frames = 'SAMEORIGIN';
  const { outcome, headers } = await site.get();
  expect([outcome, headers['x-frame-options']]).toEqual(['hit', 'DENY']);
});

describe.each([
  ['parameter', (request) => request.query.utm_source, (value) => [`/?utm_source=${value}`]],
  ['cookie', (request) => request.cookies._ga, (value) => ['/', { cookie: `_ga=${value}` }]],
])('an ignored %s', (_name, read, requestWith) => {
  test.each(['the handler', 'an earlier hook'])('that %s reads is an input', async (reader) => {
    const site = await startFastify({
      async before(app) {
        await app.register(loadServer('@fastify/cookie'));
        if (reader === 'the handler') return;
        app.addHook('onRequest', async (request) => void (request.found = read(request)));
      },
      after: (app) => void app.get('/', (request) => `${(request.found ?? read(request)) === 'c'}`),
    });
    const seen = [];
    for (const value of 'abcc') seen.push(await site.see(...requestWith(value)));
    expect(seen).toEqual(['miss: false', 'miss: false', 'miss: true', 'hit: true']);
  });
});

test("each hit gets @fastify/helmet's nonce", async () => {
  const site = await startFastify({
    before: (app) => app.register(loadServer('@fastify/helmet'), { enableCSPNonces: true }),
    after: (app) => void app.get('/', (_request, reply) => reply.cspNonce.script),
  });
  const [miss, hit] = [await site.get(), await site.get()];
  expect(hit.outcome).toBe('hit');
  expect(hit.text).not.toBe(miss.text);
  expect(hit.headers['content-security-policy']).toContain(`'nonce-${hit.text}'`);
});

test('a route that was added before the plugin had loaded bypasses, with a warning', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  afterTest(() => warn.mockRestore());
  const site = await startFastify({ before: (app) => void app.get('/', () => 'Hats') });
  expect([await site.see(), site.reasons()]).toEqual(['bypass: Hats', ['unwrapped-route']]);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('await app.register'));
});

test('an injected request, whose hooks read it unseen, is not stored', async () => {
  const site = await startFastify({ after: (app) => void app.get('/', () => 'Hats') });
  expect((await site.app.inject('/')).headers['cache-status']).toContain('detail=unwatched');
});

test('the metrics need no route', async () => {
  const site = await startFastify({});
  expect((await site.get('/metrics', { host: 'localhost' })).text).toContain('ssr_cache_');
});
