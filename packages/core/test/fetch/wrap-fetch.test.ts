// What only a Fetch handler has. The contract in test/servers covers the rest.
import { addTags } from '@ssr-cache/core';
import { wrapFetch } from '@ssr-cache/core/fetch';
import { wrapFetch as wrapStart } from '@ssr-cache/core/tanstack-start';
import { afterTest, ALL, listen, observed, stopClock, until } from '../pages/support';

const [DE, FR] = [{ 'accept-language': 'de' }, { 'accept-language': 'fr' }];
const html = (body, headers = {}) =>
  new Response(body, { headers: { 'content-type': 'text/html', ...headers } });

/** With no server at all: the tests call the handler themselves. */
function siteOf(handler, rule = {}, wrap = wrapFetch, config = {}) {
  const { options, ...watch } = observed();
  const fetch = wrap(handler, {
    pages: [{ path: ALL, ttl: '1m', ...rule }],
    ...options,
    ...config,
  });
  afterTest(() => fetch.cache.close());
  async function see(headers = {}, url = 'http://shop.test/', ...further) {
    const response = await fetch(new Request(url, { headers }), ...further);
    const status = /; (?:fwd=(?:uri-)?)?(\w+)/.exec(response.headers.get('cache-status'))?.[1];
    return `${status}: ${await response.text()}`;
  }
  return { fetch, see, ...watch };
}

test.each(
  Object.entries({
    'new Headers': (request) => new Headers(request.headers),
    'a Map': (request) => new Map(request.headers),
    clone: (request) => request.clone().headers,
    'new Request(request)': (request) => new Request(request).headers,
    'a request for another URL': (request) => new Request('http://api.test/', request).headers,
  }),
)('a read through %s reaches no other visitor', async (_name, copy) => {
  jest.spyOn(console, 'warn').mockImplementationOnce(() => {});
  const site = siteOf((request) => html(copy(request).get('accept-language')));
  const seen = [await site.see(DE), await site.see(FR), await site.see(DE)];
  expect(seen).toEqual(['miss: de', 'miss: fr', 'hit: de']);
});

test('a request that is passed to fetch has all its headers read', async () => {
  const origin = await listen((req, res) => res.end(req.headers['accept-language']));
  const url = `http://127.0.0.1:${origin.port}/`;
  const site = siteOf((request) => fetch(request));
  const seen = [await site.see(DE, url), await site.see(FR, url), await site.see(DE, url)];
  expect(seen).toEqual(['miss: de', 'miss: fr', 'hit: de']);
});

test("the URL's origin is in the key, whatever `Host` says", async () => {
  const site = siteOf((request) => html(request.url));
  for (const url of ['http://a.test/', 'http://b.test/', 'https://b.test/']) {
    const see = () => site.see({ host: 'shop.test' }, url);
    expect([await see(), await see()]).toEqual([`miss: ${url}`, `hit: ${url}`]);
  }
});

test('a refresh with no server gets the same headers and further arguments', async () => {
  const clock = stopClock();
  let price = 1;
  const page = ({ headers }, unit) => html(`${headers.get('accept-language')} ${price} ${unit}`);
  const site = siteOf(page, { staleWhileRevalidate: '1h' });
  await site.see(DE, undefined, 'EUR');
  price = 2;
  clock.advance(61_000);
  expect(await site.see(DE, undefined, 'EUR')).toBe('hit: de 1 EUR');
  await until(async () => (await site.see(DE, undefined, 'EUR')) === 'hit: de 2 EUR');
});

describe('further arguments', () => {
  class Account {
    constructor(readonly plan: string) {}
  }
  const [FREE, PAID] = [new Account('free'), new Account('paid')];

  async function seenWith(accounts, config = {}) {
    const site = siteOf((_request, env) => html(env.account.plan), {}, wrapFetch, config);
    const seen = [];
    for (const account of accounts) {
      seen.push(await site.see({}, undefined, { account }, { waitUntil() {} }));
    }
    return seen.join();
  }

  test('are in the key', async () => {
    const accounts = ['free', 'paid', 'free'].map((plan) => ({ plan }));
    expect(await seenWith(accounts)).toBe('miss: free,miss: paid,hit: free');
  });

  test('that have no key are known by their identity', async () => {
    expect(await seenWith([FREE, FREE, PAID, PAID, FREE, new Account('new')])).toBe(
      'bypass: free,miss: free,bypass: paid,miss: paid,hit: free,bypass: new',
    );
  });

  test('are left to a `context` that reads them', async () => {
    const context = (_request, { args: [env] }) => ({ plan: env.account.plan });
    const accounts = ['free', 'paid', 'free'].map((plan) => new Account(plan));
    expect(await seenWith(accounts, { context })).toBe('miss: free,miss: paid,hit: free');
  });
});

test("the app's own response is left as it is", async () => {
  const moved = Response.redirect('http://shop.test/new', 301);
  const site = siteOf(() => moved);
  expect([await site.see(), await site.see()]).toEqual(['miss: ', 'hit: ']);
  expect([...moved.headers.keys()]).toEqual(['location']);
});

test('the body is pulled only as the client reads, and a cancel reaches it', async () => {
  const source = { pull: jest.fn((out) => out.enqueue(new Uint8Array(1))), cancel: jest.fn() };
  const site = siteOf(() => html(new ReadableStream(source, { highWaterMark: 0 })));
  const reader = (await site.fetch(new Request('http://shop.test/'))).body.getReader();
  await reader.read();
  await reader.cancel('gone');
  expect([source.pull.mock.calls.length, source.cancel.mock.calls]).toEqual([1, [['gone']]]);
  expect(site.reasons()).toEqual(['aborted']);
});

test('a document that ends before its closing tag is not stored', async () => {
  const site = siteOf(() => html('<html><body>half'));
  await site.see();
  expect(site.reasons()).toEqual(['truncated']);
});

test('an error reaches the caller, and the next request does not wait for it', async () => {
  const page = jest.fn(() => html('Hats')).mockRejectedValueOnce(new Error('Gone'));
  const site = siteOf(page);
  await expect(site.see()).rejects.toThrow('Gone');
  expect([site.reasons(), await site.see()]).toEqual([['error'], 'miss: Hats']);
});

test('a page has the tags of a call that it makes to its own handler', async () => {
  const site = siteOf(async ({ url }) => {
    if (url.endsWith('/price')) return addTags('price') ?? html('10');
    return html(await (await site.fetch(new Request(`${url}price`))).text());
  });
  expect([await site.see(), await site.see()]).toEqual(['miss: 10', 'hit: 10']);
  await site.fetch.cache.invalidate({ tags: ['price'] });
  expect(await site.see()).toBe('miss: 10');
});

test('with no server, the metrics are not taken to be asked for on this machine', async () => {
  const site = siteOf(() => html('Hats'), { path: '/' });
  expect(await site.see({}, 'http://localhost/metrics')).toBe('undefined: Hats');
});

test("TanStack Start's server functions match no rule", async () => {
  const site = siteOf(() => html('data'), {}, wrapStart);
  expect(await site.see({}, 'http://shop.test/_serverFn/1')).toBe('undefined: data');
});

test.each([
  ['handler', () => wrapFetch({ fetch() {} })],
  ['nonce', () => wrapFetch(() => html(''), { nonce: 'abc' })],
])('a wrong %s throws at start-up', (option, setUp) => {
  expect(setUp).toThrow(option);
});
