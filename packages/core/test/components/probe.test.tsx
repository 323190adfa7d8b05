import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterTest, listen, observed, until } from '../pages/support';
import { testOnReact19 } from './support/harness';

let warnings;
beforeEach(() => {
  warnings = [];
  jest.spyOn(console, 'warn').mockImplementation((text) => warnings.push(text));
  // Each fresh copy of React's renderer warns when it meets the context of the one before.
  jest.spyOn(console, 'error').mockImplementation(() => {});
  globalThis[Symbol.for('ssr-cache.warned')] = new Set(['development']);
});
afterEach(() => {
  jest.restoreAllMocks();
  globalThis[Symbol.for('ssr-cache.boundary-traces')].areUnknown = false;
  globalThis[Symbol.for('ssr-cache.probe-failures')].clear();
});

/** A site on a fresh copy of the library, under a React that `change` makes out of the real one. */
async function siteUnder(change, cacheOptions = {}) {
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
  const handler = wrapHandler(app, {
    pages: [{ path: '/', ttl: '1m' }],
    enabled: true,
    ...options,
    ...cacheOptions,
  });
  afterTest(() => handler.cache.close());
  const { cache } = handler;
  function rendersOfTwoStrings() {
    const Plain = jest.fn(() => createElement('p'));
    const page = createElement(cached(Plain, { name: 'Plain' }));
    for (let round = 0; round < 2; round++) expect(renderToString(page, { cache })).toBe('<p></p>');
    return Plain.mock.calls.length;
  }
  return Object.assign(await listen(handler), { cache, events, reasons, rendersOfTwoStrings });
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
  await until(() => warnings.length >= 2);
  expect(warnings.join()).toMatch(/In streams, components are rendered without.*no page is stored/);
  expect(site.rendersOfTwoStrings()).toBe(1);
});

test('ids of an unknown shape give a warning', async () => {
  const site = await siteUnder(rewriting(/id="./g, 'id="~'));
  await site.get();
  expect(warnings).toContainEqual(expect.stringContaining('CachedFragment'));
});

test('where components would differ the profiler still works, and the inspector says so', async () => {
  const site = await siteUnder(rewriting(/<\/q[\da-f]{16}q>/g, ''), { profile: 1 });
  expect(site.rendersOfTwoStrings()).toBe(2);
  expect(site.cache.profile().renders).toBe(2);

  const { createInspector } = require('@ssr-cache/core/adapter');
  const inspector = await listen(createInspector(site.cache, { authorize: () => true }));
  expect(await inspector.see()).toContain('start-up probe. Components are rendered without');
});

testOnReact19(
  'where action keys would differ, strings are cached until one has a form',
  async () => {
    // Stands for a React that makes the key in a way that we do not correct.
    const site = await siteUnder((real) => ({
      renderToString(node, options) {
        const html = real.renderToString(node, options);
        const isWrapped = node.type?.displayName?.includes('ssr-cache');
        return isWrapped ? html.replace('ACTION_KEY" value="', '$&other') : html;
      },
    }));
    expect(site.rendersOfTwoStrings()).toBe(1);
    expect(warnings).toEqual([expect.stringContaining('server action')]);

    const React = require('react');
    const { serverAction } = require('./support/server-action');
    const Form = () =>
      React.createElement('form', { action: React.useActionState(serverAction())[1] });
    const form = React.createElement(Form);
    const html = require('@ssr-cache/core/server').renderToString(form, { cache: site.cache });
    expect(html).toBe(require('react-dom/server').renderToString(form));
    expect(site.rendersOfTwoStrings()).toBe(2);
  },
);
