// The middleware of srvx runs around `wrapFetch`, where the cache does not see it.
import { wrapFetch } from '@ssr-cache/core/fetch';
import { LONG_TEXT } from '../../packages/core/test/pages/support';
import { HTML } from './app';
import { loadBundled } from './load';
import { startApp } from './sites';

const { FastResponse, serve } = loadBundled('srvx/node');
const html = (body) => new Response(body, { headers: HTML });
const [DE, FR] = ['de', 'fr'].map((language) => ({ accept: '*/*', 'accept-language': language }));

function startSrvx(page, ...middleware) {
  function mount(app, config) {
    const fetch = config ? wrapFetch(app.page, config) : app.page;
    const options = { manual: true, silent: true, gracefulShutdown: false, trustProxy: true };
    return { listener: serve({ fetch, middleware, ...options }).node.handler, cache: fetch.cache };
  }
  return startApp({ mount }, { page });
}

test.each(
  Object.entries({
    'a field': [(request, value) => (request.language = value), (request) => request.language],
    'the context': [
      (request, value) => (request.context = { value }),
      (request) => request.context.value,
    ],
    'a header': [
      (request, value) => request.headers.set('x-language', value),
      (request) => request.headers.get('x-language'),
    ],
  }),
)('what middleware puts in %s of the request selects the page', async (_where, [put, take]) => {
  const detect = (request, next) => {
    put(request, request.headers.get('accept-language'));
    return next();
  };
  const site = await startSrvx((request) => html(take(request)), detect);
  expect(await site.visits(DE, FR, DE)).toEqual(['miss', 'miss', 'hit']);
});

test("the client's address is an input, although middleware has read it first", async () => {
  const site = await startSrvx(
    (request) => html(request.ip),
    (request, next) => request.ip && next(),
  );
  const [one, two] = ['10.0.0.1', '10.0.0.2'].map((address) => ({ 'x-forwarded-for': address }));
  expect(await site.visits(one, two, one)).toEqual(['miss', 'miss', 'hit']);
});

test('middleware that reads a hit as text gets the page', async () => {
  async function exclaim(_request, next) {
    const response = await next();
    return new Response(`${await response.text()}!`, response);
  }
  const site = await startSrvx(() => html(LONG_TEXT), exclaim);
  expect(await site.visits({}, { 'accept-encoding': 'gzip' }, {})).toEqual(['miss', 'hit', 'hit']);
});

test('text in a FastResponse keeps its type', async () => {
  const site = await startSrvx(() => new FastResponse('<b>Hats</b>'));
  for (const outcome of ['miss', 'hit']) {
    expect(await site.get()).toMatchObject({
      outcome,
      headers: { 'content-type': expect.stringMatching(/^text\/plain/) },
    });
  }
});

test('a header that is sent twice is in the key as the app sees it', async () => {
  const site = await startSrvx(({ headers }) => html(headers.get('user-agent')));
  const [once, twice] = ['a', ['a', 'b']].map((agent) => ({ ...DE, 'user-agent': agent }));
  expect(await site.visits(once, twice, once)).toEqual(['miss', 'miss', 'hit']);
});
