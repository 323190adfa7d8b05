// `onSend` hooks run on a hit, and must do there what they do without the cache.
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import zlib from 'node:zlib';
import { ssrCache } from '@ssr-cache/fastify';
import { loadServer } from '../../../test/servers/load';
import { startApp } from '../../../test/servers/sites';
import { LONG_TEXT, stopClock } from '../../core/test/pages/support';

const FOR_ALL = { key: () => 'all', trustKey: true };
const GZIP = { 'accept-encoding': 'gzip' };
const [ANN, BOB] = ['ann', 'bob'].map((name) => ({ cookie: `user=${name}`, ...GZIP }));
const sendText = (_request, reply) => reply.type('text/html').send(LONG_TEXT);
const onSend = (hook) => (app) => void app.addHook('onSend', hook);

function startFastify(setUp, page = sendText, rule = FOR_ALL, config = {}) {
  async function mount(app, options) {
    const server = loadServer('fastify')();
    await setUp(server);
    if (options) await server.register(ssrCache, options);
    await server.get('/', (request, reply) => app.page([request, reply])).ready();
    return { listener: server.routing, cache: server.ssrCache };
  }
  return startApp({ mount }, { page: (args) => page(...args) }, rule, config);
}

const greet = async (request, _reply, payload) => `${request.headers.cookie}${payload}`;

describe.each(
  Object.entries({
    'a string': () => LONG_TEXT,
    'a Buffer': () => Buffer.from(LONG_TEXT),
    'a stream': () => Readable.from([LONG_TEXT, '.'], { objectMode: false }),
    'a web stream': () => new Response(LONG_TEXT).body,
    'a Response': () => new Response(LONG_TEXT, { status: 404, headers: { 'x-made': 'here' } }),
    'an object': () => ({ text: LONG_TEXT }),
    nothing: () => undefined,
  }),
)('a handler that sends %s', (_form, bodyOf) => {
  const page = (_request, reply) => reply.send(bodyOf());

  test('hits with no hook', async () => {
    const site = await startFastify(() => {}, page);
    expect([await site.visits(ANN, BOB, {}), site.renders]).toEqual([['miss', 'hit', 'hit'], 1]);
  });

  test('hits with a hook that signs the body', async () => {
    async function sign(_request, reply, payload) {
      const stream = payload?.body ?? payload;
      const isStream = stream?.[Symbol.asyncIterator] !== undefined;
      const body = isStream ? await text(stream) : payload;
      const hash = createHash('sha1').update(body ?? '');
      reply.header('x-signature', `${payload?.constructor.name} ${hash.digest('hex')}`);
      return payload?.body ? new Response(body, payload) : body;
    }
    const site = await startFastify(onSend(sign), page);
    expect([await site.visits(ANN, BOB, {}), site.renders]).toEqual([['miss', 'hit', 'hit'], 1]);
  });
});

test('a hook rewrites each hit for its own visitor, who gets no ETag of the stored page', async () => {
  const site = await startFastify(onSend(greet));
  expect(await site.visits(ANN, BOB)).toEqual(['miss', 'hit']);
  expect((await site.get('/', BOB)).headers.etag).toBeUndefined();
});

test('a body that the hooks leave alone is compressed by the cache, and answers a condition', async () => {
  const site = await startFastify(
    onSend(async (_request, reply) => void reply.header('vary', 'a')),
  );
  await site.get();
  const { headers, text: body } = await site.get('/', GZIP);
  expect([headers['content-encoding'], headers.vary]).toEqual(['gzip', 'a, Accept-Encoding']);
  expect(body).toBe(LONG_TEXT);
  expect((await site.get('/', { 'if-none-match': headers.etag })).status).toBe(304);
});

test('@fastify/compress is spared a hit, unless a hook has rewritten that', async () => {
  const compressors = { createGzip: jest.fn(zlib.createGzip), gzipSync: jest.fn(zlib.gzipSync) };
  const calls = () => Object.values(compressors).flatMap(({ mock }) => mock.calls).length;
  const site = await startFastify(async (app) => {
    app.addHook('onSend', async (...args) => (args[0].headers.cookie ? greet(...args) : args[2]));
    await app.register(loadServer('@fastify/compress'), { zlib: compressors });
  });
  await site.get();
  for (const [visitor, expected] of [
    [GZIP, 0],
    [ANN, 1],
  ]) {
    const { outcome, headers } = await site.get('/', visitor);
    expect([outcome, headers['content-encoding'], calls()]).toEqual(['hit', 'gzip', expected]);
  }
});

test('a stale page that stands in for an error goes through the hooks', async () => {
  const clock = stopClock();
  const page = jest.fn(sendText);
  const site = await startFastify(onSend(greet), page, { ...FOR_ALL, staleIfError: '1h' });
  await site.get('/', ANN);
  clock.advance(61_000);
  page.mockRejectedValue(new Error('The database has gone.'));
  expect(await site.see('/', BOB)).toBe(`hit: user=bob${LONG_TEXT}`);
});

test('a hook that fails on a hit gives the usual error', async () => {
  const site = await startFastify(
    onSend(async (request, reply) => {
      if (request.headers.cookie === BOB.cookie && reply.statusCode === 200) throw new Error('No');
    }),
  );
  await site.get('/', ANN);
  const { status, text: body } = await site.get('/', BOB);
  expect([status, JSON.parse(body).message]).toEqual([500, 'No']);
});

test.each([
  ['on the request', (request) => request.title, 'miss'],
  ['in its locals', (_request, reply) => reply.locals.title, 'miss'],
  ['nowhere', (request) => request.other, 'hit'],
])("a hook that reads the handler's value %s gets it", async (_where, read, outcome) => {
  function setUp(app) {
    app.addHook('onRequest', async (_request, reply) => void (reply.locals = {}));
    app.addHook('onSend', async (request, reply, payload) => `${read(request, reply)} ${payload}`);
  }
  const page = (request, reply) => (request.title = reply.locals.title = 'Hats');
  const site = await startFastify(setUp, page);
  expect(await site.visits({}, {})).toEqual(['miss', outcome]);
});

test('a header that is not ASCII keeps its bytes', async () => {
  const page = (request, reply) => sendText(request, reply.header('x-name', 'café'));
  const site = await startFastify(() => {}, page);
  expect(await site.visits(GZIP, GZIP)).toEqual(['miss', 'hit']);
});

test('no hook runs for the hit of a handler that took the response over', async () => {
  const stamp = onSend(async (_request, reply) => void reply.header('x-hooked', '1'));
  const site = await startFastify(stamp, (_request, reply) => void reply.hijack().raw.end('Raw'));
  expect(await site.visits({}, {})).toEqual(['miss', 'hit']);
});

test("what a hook adds to the not-found handler's answer is not stored", async () => {
  const site = await startFastify(onSend(greet), (_request, reply) => reply.callNotFound());
  expect(await site.visits(ANN, BOB)).toEqual(['miss', 'miss']);
});

describe('with @fastify/session', () => {
  async function startShop(page) {
    const setUp = async (app) => {
      await app.register(loadServer('@fastify/cookie'));
      const options = { secret: 's'.repeat(32), cookie: { secure: false } };
      await app.register(loadServer('@fastify/session'), options);
      app.get('/count', (request) => `${request.session.views}`);
    };
    const site = await startFastify(setUp, page, { ...FOR_ALL, path: '/' }, { ownWrites: false });
    const [cookie] = (await site.get('/count')).headers['set-cookie'][0].split(';');
    const twice = async () => [
      await site.outcome('/', { cookie }),
      await site.outcome('/', { cookie }),
    ];
    return { site, cookie, twice };
  }

  test('a page that reads it hits, and the cookie is still renewed', async () => {
    const { site, cookie, twice } = await startShop((request) => `${request.session.views}`);
    expect(await twice()).toEqual(['miss', 'hit']);
    expect((await site.get('/', { cookie })).headers['set-cookie'][0]).toContain(cookie);
  });

  test('a page that writes to it is not stored', async () => {
    const { site, cookie, twice } = await startShop(({ session }) => {
      session.views = (session.views ?? 0) + 1;
      return 'Hats';
    });
    expect([await twice(), site.reasons()[0]]).toEqual([['miss', 'miss'], 'write']);
    expect((await site.get('/count', { cookie })).text).toBe('2');
  });

  test('a page that renews a cookie itself is not stored', async () => {
    const { twice } = await startShop((request, reply) =>
      reply.setCookie('sessionId', request.cookies.sessionId, { maxAge: 9 }).send('Hats'),
    );
    expect(await twice()).toEqual(['miss', 'miss']);
  });
});
