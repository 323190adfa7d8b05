import { cachedData, createCache } from '@ssr-cache/core';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { inspector, ssrCache } from '@ssr-cache/express';
import express from 'express';
import { Registry } from 'prom-client';
import { createContext, createElement, useContext } from 'react';
import { createShop, visit, visitEverything } from './shop';
import { serving } from './support';

const serve = serving();
afterEach(() => jest.useRealTimers());

function serveInspector(cache) {
  return serve(express().use('/_cache', inspector(cache, { authorize: () => true })));
}

async function inspect(origin, query = '') {
  const { text: html } = await visit(origin, `/_cache${query}`);
  const words = html.replace(/<(style|svg).*?<\/\1>|<[^>]*>/gs, ' ').replace(/\s+/g, ' ');
  return { html, words };
}

test('it says what each rule and component did, and how to fix what did not hit', async () => {
  const origin = await serve(createShop({ verify: 1, profile: 1 }).app);
  await visitEverything(origin);
  const { words } = await inspect(origin);

  expect(words).toMatch(/\/products\/:id 8 25% [\d.]+ m?s [\d.]+ m?s 2 [\d.]+ KiB/);
  expect(words).toMatch(/Bypassed × 1 cookie: sid [^×]* ignoreCookies/);
  expect(words).toMatch(/Not stored × 1 set-cookie: sid [^×]* saveUninitialized/);
  expect(words).toMatch(/Failed × 2 key The key function threw/);
  expect(words).toMatch(/Bypassed × 2 unkeyable-prop: format is a function [^×]* keyProps/);
  expect(words).toMatch(/Stays live live: &#60;Stock&#62; It is wrapped in live\(\)/);
  expect(words).toMatch(/Clock Differs at character \d+, in the title attribute of time/);
  expect(words).toMatch(/What to cache next .* Banner /);
  expect(words).toMatch(/Stored paths .* \/products\/2 \/products\/:id 1 /);
});

test.each([
  [false, /Set deep: true on the cached component/],
  [true, /It runs on every request, and what it returns is stored/],
])('it names a reader and its context, with deep: %s', async (deep, advice) => {
  const Basket = createContext({ add() {} });
  Basket.displayName = 'Basket';
  const Badge = () => useContext(Basket) && 'new';
  const cache = createCache({ deep, registry: new Registry() });
  renderToString(createElement(cached(Badge, { name: 'Badge' })), { cache });
  const origin = await serveInspector(cache);
  const { words } = await inspect(origin);
  expect(words).toContain('context: &#60;Badge&#62; reads Basket');
  expect(words).toMatch(advice);
  expect(words).not.toContain('reactContexts');
});

test('it lists the inputs of a rule, and the cure for one that costs hits', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const ssr = ssrCache({ pages: [{ path: '/', ttl: '1m' }], registry: new Registry() });
  const app = express().use('/_cache', inspector(ssr.cache, { authorize: () => true }));
  app.use(ssr, (req, res) => res.send(`${req.get('x-country')} ${req.get('user-agent')}`));
  const origin = await serve(app);
  for (let n = 0; n < 20; n++) await fetch(origin, { headers: { 'user-agent': `Browser/${n}` } });
  const { words } = await inspect(origin);
  expect(words).toMatch(/Input x-country The app reads it/);
  expect(words).toMatch(/Input that costs hits user-agent .* context: \(req\) .*isbot/);
  expect(words).not.toContain('Browser/');
  warn.mockRestore();
});

test('it says what each cached function did, and shows no argument', async () => {
  const cache = createCache({ registry: new Registry() });
  const get = cachedData((id) => (id === 'secret' ? { save() {} } : id), { name: 'order', cache });
  for (const id of ['a', 'a', 'a', 'secret']) await get(id);
  const origin = await serveInspector(cache);
  const { words } = await inspect(origin);
  expect(words).toMatch(/order 4 50% .* unstorable-value: result.save is a function .* plain data/);
  expect(words).not.toContain('secret');
});

test('it says that time saved is not measured until there are two misses', async () => {
  const cache = createCache({ registry: new Registry() });
  const get = cachedData((id) => id, { name: 'order', cache });
  const origin = await serveInspector(cache);
  for (const id of ['a', 'a']) await get(id);
  expect((await inspect(origin)).words).toContain('not measured yet');
  await get('b');
  expect((await inspect(origin)).words).not.toContain('not measured yet');
});

test('it shows no body, query, credential or error message', async () => {
  const origin = await serve(createShop({ verify: 1, profile: 1 }).app);
  await visitEverything(origin);
  await visit(origin, '/products/1', { cookie: 'SECRET-with-no-name' });
  expect((await inspect(origin)).html).not.toContain('SECRET');
});

test('a cache that has seen nothing, and is off, says so', async () => {
  const { html, words } = await inspect(await serve(createShop({ enabled: false }).app));
  expect(words).toContain('The cache is off');
  expect(words).toContain('Set profile: 0.01');
  expect(html).not.toMatch(/NaN|undefined|Infinity/);
});

test('the list of paths is bounded, and can be searched', async () => {
  const origin = await serve(createShop({}, 1).app);
  for (let id = 0; id < 120; id++) await visit(origin, `/products/${id}`);
  const paths = async (query) => (await inspect(origin, query)).words.match(/\/products\/\d+/g);
  expect(await paths('')).toHaveLength(100);
  expect(await paths('?find=s%2F0')).toEqual(['/products/0']);
});

test('a rule that covers the inspector does not store it', async () => {
  const { app, cache } = createShop({ pages: [{ path: '/{*all}', ttl: '1m' }] });
  await inspect(await serve(app));
  expect(cache.entries()).toEqual([]);
});

test('the traffic chart has a column for each step with requests, and forgets old ones', async () => {
  jest.useFakeTimers({
    doNotFake: ['nextTick', 'setImmediate', 'queueMicrotask', 'setTimeout', 'clearTimeout', 'Date'],
  });
  const origin = await serve(createShop().app);
  const columns = async () => {
    const [chart] = (await inspect(origin)).html.match(/class="traffic".*?<\/svg>/s);
    return [...chart.matchAll(/class="(\w+)" x="(\d+)"/g)].map(([, result, x]) => `${result} ${x}`);
  };
  await visit(origin, '/products/1');
  jest.advanceTimersByTime(20_000);
  await visit(origin, '/products/1');
  expect(await columns()).toEqual(['miss 27', 'hit 29']);
  jest.advanceTimersByTime(290_000);
  expect(await columns()).toEqual(['hit 0']);
});

test('an inspector that is made when it is first opened shows the traffic before that', async () => {
  const { app, cache } = createShop();
  await visit(await serve(app), '/products/1');
  const late = await serve(express().use(inspector(cache, { authorize: () => true })));
  const [chart] = (await visit(late, '/')).text.match(/class="traffic".*?<\/svg>/s);
  expect(chart).toContain('class="miss"');
});

test.each(['../README.md', '/../README.md', '../package.json', 'none.md', ''])(
  'the manual has no page %j',
  async (path) => {
    const origin = await serve(createShop().app);
    expect((await fetch(`${origin}/_cache?manual=${path}`)).status).toBe(404);
  },
);

/** A site with a rule, a cached function and a cached component, each of which shows `shop.price`. */
async function priceSite(options, path = '/:id') {
  const shop = { price: 'ten' };
  const ssr = ssrCache({ pages: [{ path, ttl: '1m' }], registry: new Registry(), ...options });
  const getPrice = cachedData(() => ({ price: shop.price }), { name: 'price', cache: ssr.cache });
  const Price = cached(() => createElement('b', null, shop.price), { name: 'Price' });
  const app = express()
    .use('/_cache', inspector(ssr.cache, { authorize: () => true }))
    .use(ssr)
    .use(async (_req, res) => (await getPrice(), res.send(renderToString(createElement(Price)))));
  return Object.assign(shop, { origin: await serve(app) });
}

test('after a dry run it says what would hit, be saved and differ, and quotes nothing', async () => {
  const shop = await priceSite({ dryRun: true });
  for (const path of ['/1', '/1', '/2']) await visit(shop.origin, path);
  shop.price = 'twelve';
  for (const path of ['/1', '/1', '/3', '/4']) await visit(shop.origin, path);
  const { words } = await inspect(shop.origin);

  expect(words).toMatch(/This is a dry run.* Would hit .* Would save Would differ/);
  expect(words).toMatch(
    /\/:id 7 42.8% [\d.]+ .?s [\d.]+ .?s 2 4 [\d.]+ KiB Would-be hits 1 would have agreed/,
  );
  expect(words).toMatch(/2 would have differed. After 1 of the differences the next render agreed/);
  expect(words).toMatch(/ price 4 75% .* The latest place was result.price/);
  expect(words).toMatch(/ Price 4 75% .* The latest place was character \d+, in the content of b/);
  expect(words).not.toMatch(/twelve|Bypassed/);
});

test('it marks a rule that never hits, and not the component that does', async () => {
  const shop = await priceSite();
  for (let id = 0; id < 200; id++) await visit(shop.origin, `/${id}`);
  const { words } = await inspect(shop.origin);
  expect(words).toMatch(/\/:id 200 0% [^×]* Costs more than it saves .* take the rule out/);
  expect(words).not.toMatch(/take cached\(\) off/);
});

test.each([
  [1, true],
  [40, false],
])(
  'it marks a component of %i elements only if its hits skip too little',
  async (size, isMarked) => {
    const cache = createCache({ registry: new Registry() });
    const times = (length, make) => Array.from({ length }, (_, key) => make({ key }));
    const Row = cached(() => times(size, (props) => createElement('i', props)), { name: 'Row' });
    for (let render = 0; render < 21; render++) {
      renderToString(
        times(100, (props) => createElement(Row, props)),
        { cache },
      );
    }
    const origin = await serveInspector(cache);
    const { words } = await inspect(origin);
    expect(/Costs more than it saves .* take cached\(\) off/.test(words)).toBe(isMarked);
  },
);

test.each([
  [0, true],
  [500, false],
])(
  'it marks a function whose load takes %i ms only if a copy takes longer',
  async (ms, isMarked) => {
    const cache = createCache({ registry: new Registry() });
    // Only the loader and the reading of a stored value move this clock.
    let [now, step] = [0, 0];
    const clock = jest.spyOn(performance, 'now').mockImplementation(() => (now += step));
    const get = cachedData((id) => ((now += ms), { id }), { name: 'rows', cache });
    for (const id of [1, 2]) await get(id);
    step = 1;
    for (let call = 0; call < 200; call++) await get(1);
    clock.mockRestore();
    const origin = await serveInspector(cache);
    expect(/call the loader itself/.test((await inspect(origin)).words)).toBe(isMarked);
  },
);
