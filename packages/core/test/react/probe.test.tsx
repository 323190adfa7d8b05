import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterTest, listen, observed, until } from '../pages/support';

let warnings;
beforeEach(() => {
  warnings = [];
  jest.spyOn(console, 'warn').mockImplementation((text) => warnings.push(text));
  globalThis[Symbol.for('ssr-cache.warned')] = new Set(['development']);
});
afterEach(() => {
  jest.restoreAllMocks();
  globalThis[Symbol.for('ssr-cache.boundary-traces')].areUnknown = false;
});

/** A site on a fresh copy of the library, under a React that `change` makes out of the real one. */
async function siteUnder(change) {
  jest.resetModules();
  jest.doMock('react-dom/server', () => {
    const real = jest.requireActual('react-dom/server');
    return { ...real, ...change(real) };
  });
  const { createElement } = require('react');
  const { wrapHandler } = require('@ssr-cache/core');
  const { cached } = require('@ssr-cache/core/react');
  const { renderToString } = require('@ssr-cache/core/server');
  const Price = cached(({ n }) => createElement('b', null, n), { name: 'Price', tags: ['price'] });
  const { options, events, reasons } = observed();
  let n = 0;
  const app = (_req, res) => res.end(renderToString(createElement(Price, { n: ++n })));
  const handler = wrapHandler(app, { pages: [{ path: '/', ttl: '1m' }], ...options });
  afterTest(() => handler.cache.close());
  return Object.assign(await listen(handler), { cache: handler.cache, events, reasons });
}

const rewriting = (pattern, text) => (real) => ({
  renderToString: (...args) => real.renderToString(...args).replace(pattern, text),
});

test('the installed React passes every probe', async () => {
  const site = await siteUnder(() => ({}));
  expect([await site.outcome(), await site.outcome()]).toEqual(['miss', 'hit']);
  for (let turn = 0; turn < 10; turn++) await nextTurn();
  expect(warnings).toEqual([]);
});

test('where components would differ they just render, and pages keep their tags', async () => {
  const site = await siteUnder(rewriting(/<\/q[\da-f]{16}q>/g, ''));
  expect([await site.see(), await site.see()]).toEqual(['miss: <b>1</b>', 'hit: <b>1</b>']);
  await site.cache.invalidate({ tags: ['price'] });
  expect(await site.see()).toBe('miss: <b>2</b>');
  expect(site.events.filter(({ layer }) => layer === 'component')).toEqual([]);
  expect(warnings).toEqual([expect.stringContaining('Components are rendered without')]);
});

test('where a failed boundary would go unnoticed, no page is stored', async () => {
  const site = await siteUnder(rewriting('<!--$!-->', '<!--failed-->'));
  expect([await site.see(), await site.see()]).toEqual(['miss: <b>1</b>', 'miss: <b>2</b>']);
  expect(site.reasons()).toContain('unknown-react');
});

test('a stream is probed too', async () => {
  const site = await siteUnder((real) => ({
    renderToPipeableStream: (_node, options) => real.renderToPipeableStream('other', options),
  }));
  await site.get();
  await until(() => warnings.length === 2);
  expect(warnings.join()).toMatch(/Components are rendered without.*no page is stored/);
});

test('ids of an unknown shape give a warning', async () => {
  const site = await siteUnder(rewriting(/id="./g, 'id="~'));
  await site.get();
  expect(warnings).toContainEqual(expect.stringContaining('CachedFragment'));
});
