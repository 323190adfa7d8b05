// What the profiler foresees is set against what the cache then does.
import createEmotionCache from '@emotion/cache';
import { CacheProvider, Global } from '@emotion/react';
import styled from '@emotion/styled';
import { engineOf } from '@ssr-cache/core/adapter';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { createContext, useContext, useId } from 'react';
import * as ReactServer from 'react-dom/server';
import * as Router from 'react-router';
import { ComponentRegistry } from '../../../src/components/key/component-state';
import { asVisitor, times, useVisitor } from '../support/deep';
import { setUp } from '../support/harness';

const { Link, Outlet, useLoaderData, useLocation } = Router;

const REQUESTS = 120;
const LAST_REQUESTS = 20;

// Only components move the clock, so it counts the work that a render has not skipped.
let now = 0;
beforeEach(() => jest.spyOn(performance, 'now').mockImplementation(() => now));
afterEach(() => jest.restoreAllMocks());

function Article({ text }) {
  now += 10;
  return (
    <ul>
      {times(20, (line) => (
        <li key={line}>{text}</li>
      ))}
    </ul>
  );
}

/** `pageOf` takes the component, plain or cached, and the number of the request. */
async function compare(Subject, pageOf) {
  Subject.displayName = 'Subject';
  const profiled = setUp({ profile: 1 }).cache;
  const { cache } = setUp();
  const Cached = cached(Subject, { name: 'Subject', deep: true });
  let savedMs = 0;
  for (let n = 0; n < REQUESTS; n++) {
    const start = now;
    const expected = ReactServer.renderToString(await pageOf(Subject, n));
    const plainMs = now - start;
    expect(renderToString(await pageOf(Cached, n), { cache })).toBe(expected);
    if (n >= REQUESTS - LAST_REQUESTS) savedMs += (2 * plainMs - (now - start)) / LAST_REQUESTS;
    expect(renderToString(await pageOf(Subject, n), { cache: profiled })).toBe(expected);
  }
  const { components } = profiled.profile();
  const advice = components.find(({ name }) => name === 'Subject');
  const live = [...engineOf(cache).reporter.meter('component', 'Subject').holes.values()];
  return { first: components[0].name, advice, promisedMs: advice.savingMs, savedMs, live };
}

/** A layout above one page, each with a loader. */
function routed(Page, load, pathOf = (_n) => '/') {
  return async (Layout, n) => {
    const page = { path: '*', Component: Page, loader: () => load(n) };
    const layout = { Component: Layout, loader: () => `Member ${n}`, children: [page] };
    const { query, dataRoutes } = Router.createStaticHandler([layout]);
    const loaded = await query(new Request(`http://shop.test${pathOf(n)}`));
    const router = Router.createStaticRouter(dataRoutes, loaded);
    return <Router.StaticRouterProvider router={router} context={loaded} hydrate={false} />;
  };
}

describe('a layout that reads loader data', () => {
  const Layout = () => (
    <main title={useLoaderData()}>
      <Outlet />
    </main>
  );
  const Page = () => <Article text={useLoaderData()} />;

  test('promises nothing of pages that are too many for it, and the first advice is inside', async () => {
    const result = await compare(
      Layout,
      routed(Page, (n) => `Text ${n % 40}`),
    );
    expect(result).toMatchObject({ first: 'Article', promisedMs: 0, savedMs: 0 });
  });

  test('promises what a few pages save, and names the readers', async () => {
    const { advice, promisedMs, savedMs, live } = await compare(
      Layout,
      routed(Page, (n) => `Text ${n % 3}`),
    );
    expect(savedMs).toBeCloseTo(10);
    expect(promisedMs).toBeCloseTo(10, 1);
    expect(advice.deep).toBe(true);
    expect(advice.live.map(({ where }) => where)).toEqual(
      expect.arrayContaining(['<Subject>', '<Page>']),
    );
    expect(live).toEqual(expect.arrayContaining(advice.live));
  });
});

test('a reader of the location is keyed on it, and a link from the root is not', async () => {
  const Linked = () => [<Link key="link" to="/hats" />, <Article key="article" text="" />];
  const Located = () => <Article text={useLocation().pathname} />;
  const pageOf = routed(
    () => null,
    () => null,
    (n) => `/${n}`,
  );
  expect(await compare(Linked, pageOf)).toMatchObject({ promisedMs: 10, savedMs: 10 });
  expect(await compare(Located, pageOf)).toMatchObject({ promisedMs: 0, savedMs: 0 });
});

test('a sampled render may clone the location', async () => {
  const Cloning = () => structuredClone(useLocation()).pathname;
  const page = await routed(
    () => null,
    () => null,
  )(Cloning, 0);
  expect(setUp({ profile: 1 }).render(page)).toBe('/');
});

test('a framework’s context counts with the fields that are read of it', () => {
  const context = createContext(null);
  const { cache, render } = setUp({ profile: 1 });
  const { contextKeys } = ComponentRegistry.of(engineOf(cache));
  contextKeys.register([{ context, name: 'router', byFields: true }]);
  const Locale = () => useContext(context).locale;
  const Path = () => useContext(context).path;
  for (let n = 0; n < 5; n++) {
    render(
      <context.Provider value={{ locale: 'en', path: `/${n}`, push() {} }}>
        <Locale />
        <Path />
      </context.Provider>,
    );
  }
  const rates = cache.profile().components.map(({ name, repeatRate }) => [name, repeatRate]);
  expect(Object.fromEntries(rates)).toEqual({ Locale: 1, Path: 0 });
});

test.each([
  ['is unused', true, (_id) => undefined],
  ['is in the markup', undefined, (id) => `field-${id}`],
])('where an id %s, deep is advised: %s', async (_title, deep, attributeOf) => {
  const Field = () => (
    <div id={attributeOf(useId())}>
      <Article text="" />
    </div>
  );
  const { advice, promisedMs, savedMs } = await compare(Field, (Subject) => <Subject />);
  expect([advice.deep, promisedMs, savedMs]).toEqual([deep, 10, 10]);
});

describe('beneath a reader', () => {
  const visited = (Subject, n) => asVisitor(`Visitor ${n}`, <Subject />);
  const Nest = ({ levels }) =>
    levels > 0 ? (
      <div>
        <Nest levels={levels - 1} />
      </div>
    ) : (
      <Article text="" />
    );

  test.each([
    ['the same props', 10, () => <Article text="same" />],
    ['a handler', 10, () => <Article text="same" onPick={() => now} />],
    ['the visitor’s own text', 0, (visitor) => <Article text={visitor} />],
    ['a class instance', 0, () => <Article text="same" source={new URL('a:b')} />],
    ['a function that is no handler', 0, () => <Article text="same" format={String} />],
    ['a tree too deep to trace', 0, () => <Nest levels={60} />],
    [
      'a style sheet of its own',
      0,
      () => (
        <CacheProvider value={createEmotionCache({ key: 'own' })}>
          <Article text="same" />
        </CacheProvider>
      ),
    ],
  ])('with %s, %i ms are promised and saved', async (_title, ms, show) => {
    const { promisedMs, savedMs } = await compare(
      () => <section>{show(useVisitor())}</section>,
      visited,
    );
    expect(promisedMs).toBeCloseTo(ms, 1);
    expect(savedMs).toBeCloseTo(ms);
  });

  test('a styled element that must run is named with the component that holds it', async () => {
    const Frame = styled.div({ margin: 0 });
    const Teaser = () => (
      <Frame title={useVisitor()} source={new URL('a:b')}>
        <Article text="same" />
      </Frame>
    );
    const { advice, live } = await compare(() => <Teaser />, visited);
    const note = { cause: 'props', where: '<Styled(div)> in <Teaser>' };
    expect(advice.live).toContainEqual(note);
    expect(live).toContainEqual(note);
    expect(live.map(({ where }) => where)).not.toContain('<Styled(div)>');
  });
});

function namesIn(node) {
  const { cache } = setUp({ profile: 1 });
  for (let n = 0; n < 3; n++) renderToString(node, { cache });
  return cache.profile().components.map(({ name }) => name);
}

test('a component that only adds CSS is not advised', () => {
  const Reset = () => <Global styles={{ body: { margin: 0 } }} />;
  const page = (
    <CacheProvider value={createEmotionCache({ key: 'css' })}>
      <Reset />
      <Article text="" />
    </CacheProvider>
  );
  expect(namesIn(page)).toEqual(['Article']);
});

test('a component that is cached in one place is not advised for another', () => {
  const Cached = cached(Article, { name: 'Article' });
  const Page = () => [<Article key="plain" text="" />, <Cached key="cached" text="" />];
  expect(namesIn(<Page />)).toEqual(['Page']);
});
