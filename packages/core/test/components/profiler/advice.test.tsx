import { cached, live } from '@ssr-cache/core/react';
import { renderToString, renderToStringAsync } from '@ssr-cache/core/server';
import { cloneElement, createContext, Suspense, useContext, useSyncExternalStore } from 'react';
import { Link, StaticRouter } from 'react-router';
import { deferred, setUp, testOnReact19 } from '../support/harness';

// Only `spend` moves the clock, so every figure here is exact.
let now = 0;
const spend = (ms) => void (now += ms);
beforeEach(() => jest.spyOn(performance, 'now').mockImplementation(() => now));
afterEach(() => jest.restoreAllMocks());

function profileOf(pageFor, { renders = 10, ...options } = {}) {
  const { cache } = setUp({ profile: 1, ...options });
  for (let n = 0; n < renders; n++) renderToString(pageFor(n), { cache });
  const profile = cache.profile();
  const byName = Object.fromEntries(profile.components.map((each) => [each.name, each]));
  return { ...profile, ...byName };
}

function Card({ id }) {
  spend(2);
  return <p>{id}</p>;
}

test('the costly component whose props repeat comes first', () => {
  function Greeting({ user }) {
    spend(12);
    return user;
  }
  const Page = ({ n }) => [
    <Greeting key="g" user={n} />,
    [1, 2, 3, 4].map((id) => <Card key={id} id={id} />),
  ];
  const profile = profileOf((n) => <Page n={n} />);

  expect(profile.renderMs).toBe(20);
  expect(profile.components[0]).toEqual({
    name: 'Card',
    instances: 4,
    renderMs: 8,
    share: 0.4,
    repeatRate: 1,
    live: [],
    savingMs: 8,
    savingShare: 0.4,
    code: `cached(Card, { name: 'Card' })`,
  });
  expect(profile.Page).toMatchObject({ share: 1, repeatRate: 0 });
  expect(profile.Greeting.savingMs).toBe(0);
});

test('props that repeat only within a render promise nothing', () => {
  expect(profileOf((n) => [<Card key="a" id={n} />, <Card key="b" id={n} />]).Card.repeatRate).toBe(
    0,
  );
});

test('the repeat rate holds with far more keys than are kept', () => {
  const ids = (n) =>
    Array.from({ length: 400 }, (_, index) => (index % 4 ? index : `${n} ${index}`));
  const { Card: card } = profileOf((n) => ids(n).map((id) => <Card key={id} id={id} />), {
    renders: 20,
  });
  expect(Math.abs(card.repeatRate - 0.75)).toBeLessThan(0.1);
});

test('a slot is left out of the key and the time, and is named in the code', () => {
  function Layout({ children }) {
    spend(1);
    return (
      <main>
        <Card id="logo" />
        {children}
      </main>
    );
  }
  expect(
    profileOf((n) => (
      <Layout>
        <Card id={n} />
      </Layout>
    )).Layout,
  ).toMatchObject({
    renderMs: 3,
    repeatRate: 1,
    savingMs: 2,
    live: [{ cause: 'slot', where: '<Card>' }],
    code: `cached(Layout, { name: 'Layout', slots: ['children'] })`,
  });
});

describe('contexts', () => {
  const Context = createContext(null);
  function Reader() {
    spend(1);
    useContext(Context);
    return <i />;
  }
  const Box = () => [<Reader key="r" />, <Card key="c" id={1} />];
  const Outer = ({ value }) => (
    <Context.Provider value={value()}>
      <Box />
    </Context.Provider>
  );
  const provided = (value) => (
    <Context.Provider value={value}>
      <Box />
    </Context.Provider>
  );

  test('plain data joins the key', () => {
    expect(profileOf((n) => provided(n)).Box.repeatRate).toBe(0);
    expect(profileOf((n) => provided(n % 2)).Box).toMatchObject({ repeatRate: 1, savingMs: 3 });
  });

  test('any other value leaves its reader live, unless reactContexts keys it', () => {
    const pageFor = () => provided({ translate() {}, locale: 'en' });
    const live = [{ cause: 'context', where: '<Reader>' }];
    expect(profileOf(pageFor).Box).toMatchObject({ live, renderMs: 3, savingMs: 2 });
    const reactContexts = [{ context: Context, name: 'i18n', select: ({ locale }) => locale }];
    expect(profileOf(pageFor, { reactContexts }).Box).toMatchObject({ live: [], savingMs: 3 });
  });

  test('a provider inside the component makes no hole', () => {
    expect(profileOf(() => <Outer value={() => new URL('a:b')} />).Outer.live).toEqual([]);
  });

  test('a value that is written to leaves its reader live', () => {
    const Head = () => void useContext(Context).push('title');
    const { Head: head } = profileOf(() => (
      <Context.Provider value={[]}>
        <Head />
      </Context.Provider>
    ));
    expect(head.live).toMatchObject([{ cause: 'mutated-context', where: '<Head>' }]);
  });
});

describe('deep', () => {
  const Basket = createContext(undefined);
  Basket.displayName = 'Basket';
  function Tile({ children }) {
    spend(1);
    useContext(Basket);
    return children;
  }
  const inBasket = (node) => () => <Basket.Provider value={{ add() {} }}>{node}</Basket.Provider>;

  test('is advised where it saves what lies beneath a reader, and the context is named', () => {
    const Offer = () => (
      <Tile>
        <Card id={1} />
      </Tile>
    );
    expect(profileOf(inBasket(<Offer />)).Offer).toMatchObject({
      deep: true,
      savingMs: 2,
      live: [{ cause: 'context', where: '<Tile>', context: 'Basket' }],
      code: `cached(Offer, { name: 'Offer', deep: true })`,
    });
  });

  test('is advised for a link, which then is not live', () => {
    const Anchor = () => spend(1) ?? <Link to="/hats" />;
    const { Anchor: advice } = profileOf(() => (
      <StaticRouter location="/">
        <Anchor />
      </StaticRouter>
    ));
    expect(advice).toMatchObject({ deep: true, live: [] });
  });

  test('is not advised where it would add nothing', () => {
    const Offer = () => [<Card key="card" id={1} />, <Tile key="tile" />];
    expect(profileOf(inBasket(<Offer />)).Offer.code).toBe(`cached(Offer, { name: 'Offer' })`);
  });
});

function expectCause(cause, Subject, props = {}) {
  const causes = ({ live }) => live.map((hole) => hole.cause);
  Subject.displayName = 'Subject';
  expect(causes(profileOf(() => <Subject {...props} />).Subject)).toEqual([cause]);
}

const Live = live(Card);
const Store = () =>
  useSyncExternalStore(
    () => {},
    () => 1,
    () => 1,
  );

test.each([
  [
    'live',
    () => (
      <p>
        <Live />
      </p>
    ),
  ],
  [
    'external-store',
    () => (
      <p>
        <Store />
      </p>
    ),
  ],
  [
    'suspense',
    () => (
      <Suspense>
        <Card />
      </Suspense>
    ),
  ],
  ['option', () => <option>a</option>],
  ['reads-slot', ({ children }) => cloneElement(children), { children: <i /> }],
])('%s is foreseen as a hole', (cause, Subject, ...[props]) => expectCause(cause, Subject, props));

testOnReact19('a hoisted tag is foreseen as a hole', () =>
  expectCause('hoisted', () => <title>a</title>),
);

test('props that cannot be keyed are named, without their data', () => {
  const { Card: card } = profileOf(() => <Card users={{ 'ann@example.com': new URL('a:b') }} />);
  expect(card).toMatchObject({
    unkeyable: 'something in users is a class instance that `classes` does not list',
    repeatRate: 0,
    code: expect.stringContaining('key: (props) =>'),
  });
});

test('what is cached or live gets no advice, but what is in its slots does', () => {
  const Inside = () => <Card id={1} />;
  const Frame = cached(
    ({ children }) => (
      <div>
        <Inside />
        {children}
      </div>
    ),
    { name: 'Frame', slots: ['children'] },
  );
  const Slotted = () => <Live id={2} />;
  const pageFor = () => (
    <Frame>
      <Slotted />
    </Frame>
  );
  expect(profileOf(pageFor).components.map(({ name }) => name)).toEqual(['Slotted']);
  expect(profileOf(pageFor, { enabled: false }).Inside.savingMs).toBe(2);
});

test('a recursive component is counted once', () => {
  function Tree({ depth }) {
    spend(1);
    return depth > 0 && <Tree depth={depth - 1} />;
  }
  expect(profileOf(() => <Tree depth={4} />).Tree).toMatchObject({ instances: 1, share: 1 });
});

test('time spent waiting for data is not render time', async () => {
  const { cache } = setUp({ profile: 1 });
  const data = deferred();
  function Late() {
    setImmediate(() => data.resolve(spend(500)));
    data.read();
    return <Card id={1} />;
  }
  await renderToStringAsync(
    <Suspense>
      <Late />
    </Suspense>,
    { cache },
  );
  const { renderMs, components } = cache.profile();
  expect(renderMs).toBe(2);
  expect(components.find(({ name }) => name === 'Late').live[0].cause).toBe('suspends');
});

test.each([
  ['styled.div', `cached(Component, { name: 'styled.div' })`],
  [`it's`, `cached(Component, { name: "it's" })`],
])('the code for a component named %s is valid', (displayName, code) => {
  const Named = Object.assign(() => null, { displayName });
  expect(profileOf(() => <Named />)[displayName].code).toBe(code);
});
