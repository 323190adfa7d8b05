import { currentScope, engineOf, wrapWithAdapter } from '@ssr-cache/core/adapter';
import { mapStore, refuse, tap } from '../stores/support';
import { ALL, counting, html, listen, observed, until } from './support';

async function startWith(adapter, handler = counting(), rule = {}, more = {}) {
  const { options, reasons } = observed();
  let renders = 0;
  const config = { pages: [{ path: ALL, ttl: '1m', ...rule }], ...options, ...more };
  const wrapped = wrapWithAdapter((req, res) => handler(req, res, ++renders), config, adapter);
  return Object.assign(await listen(wrapped), { reasons, cache: wrapped.cache });
}

const fromHeader = { describe: (req) => JSON.parse(req.headers['x-traits'] ?? '{}') };
const having = (traits) => ({ 'x-traits': JSON.stringify(traits) });

test(`rules and purges see the adapter's path, and the key holds the raw one`, async () => {
  const site = await startWith({ pathOf: (path) => path.replace(/^\/fr/, '') }, counting(), {
    path: '/about',
  });
  const both = async () => [await site.see('/about'), await site.see('/fr/about')];
  await both();
  expect(await both()).toEqual(['hit: 1', 'hit: 2']);
  await site.cache.invalidate({ paths: ['/about'] });
  expect(await both()).toEqual(['miss: 3', 'miss: 4']);
});

test.each([
  [{ key: 'bot' }, 'miss', 'miss'],
  [{ bypass: 'draft' }, 'bypass', 'bypass'],
  [{ needsKey: 'middleware' }, 'bypass', 'hit'],
  [{ unruled: true }, undefined, undefined],
])('a request with %j is a %s, and a %s under a key', async (traits, ...expected) => {
  const outcomes = [];
  for (const rule of [{}, { key: () => 1, trustKey: true }]) {
    const site = await startWith(fromHeader, counting(), rule);
    await site.get();
    outcomes.push(await site.outcome('/', having(traits)));
  }
  expect(outcomes).toEqual(expected);
});

test('bypassAll reaches the scope', async () => {
  const site = await startWith(fromHeader, (_req, res) => res.end(currentScope().bypass));
  expect((await site.get('/', having({ unruled: true, bypassAll: 'draft' }))).text).toBe('draft');
});

test(`a framework's default Cache-Control is overruled by a ttl, and still sent`, async () => {
  const adapter = { isDefaultCacheControl: (value) => value === 'private, no-store' };
  const site = await startWith(adapter, (req, res) =>
    res.setHeader('Cache-Control', req.url === '/' ? 'private, no-store' : 'private').end(),
  );
  for (const path of ['/', '/own']) await site.get(path);
  expect(await site.get()).toMatchObject({
    outcome: 'hit',
    headers: { 'cache-control': 'private, no-store' },
  });
  expect(await site.outcome('/own')).toBe('miss');
});

test.each([
  ['passThrough', (response) => response.header('x-own'), 'bypass'],
  ['refuseHead', (response) => response.header('x-own'), 'miss'],
  ['refuseBody', (body) => (body.length > 0 ? 'own' : undefined), 'miss'],
])('%s keeps a response out', async (hook, judge, outcome) => {
  const site = await startWith({ [hook]: judge }, counting({ 'X-Own': 'own' }));
  expect([await site.see(), await site.see()]).toEqual([`${outcome}: 1`, `${outcome}: 2`]);
  expect(site.reasons()).toEqual(['own', 'own']);
});

test.each([
  ['<!--$!--><template data-dgst="ON_PURPOSE"></template>', 'hit'],
  ['<!--$!--><template data-dgst="123"></template>', 'miss'],
  ['<script>$RX("B:0","ON_PURPOSE")</script>', 'hit'],
  ['<script>$RX("B:0","ON_PURPOSE");$RX("B:1")</script>', 'miss'],
])('with harmlessDigests, %s is a %s', async (body, outcome) => {
  const site = await startWith({ harmlessDigests: ['ON_PURPOSE'] }, html(body));
  await site.get();
  expect(await site.outcome()).toBe(outcome);
});

describe('where a write has purged before it answers', () => {
  async function readsAfterWrite(adapter, firstRead?) {
    const store = tap(mapStore());
    const site = await startWith(
      adapter,
      counting({}, 303),
      {},
      { store, version: '1', syncInterval: '1h' },
    );
    await until(() => store.calls.some(([method]) => method === 'set'));
    await engineOf(site.cache).catchUp();
    const { headers } = await site.get('/', {}, { method: 'POST' });
    const cookie = headers['set-cookie'][0].split(';')[0];
    const reads = [];
    for (const before of [firstRead, undefined]) {
      Object.assign(store, { calls: [], before });
      await site.get('/', { cookie });
      reads.push(store.calls.some(([method]) => method === 'get'));
      store.before = undefined;
      await until(() => !engineOf(site.cache).isStoreDown);
    }
    await site.cache.close();
    return reads;
  }

  test('a process looks for its purges once, and elsewhere for each request', async () => {
    expect(await readsAfterWrite({ purgesBeforeAnswering: true })).toEqual([true, false]);
    expect(await readsAfterWrite({})).toEqual([true, true]);
  });

  test('it looks again if the store failed', async () => {
    expect(await readsAfterWrite({ purgesBeforeAnswering: true }, refuse)).toEqual([true, true]);
  });
});
