import { createContext, useContext, useId } from 'react';
import { cached } from '@ssr-cache/core/react';
import { renderToStaticMarkup, renderToString } from '@ssr-cache/core/server';
import { forbidConsole, setUp, testOnReact19 } from './support/harness';

const logged = forbidConsole();
const Show = ({ value }) => <p>{typeof value}</p>;
const Greeting = createContext('hello');

test('a component with no props that returns null is a hit', () => {
  const Nothing = cached(() => null, { name: 'Nothing' });
  const { render, results } = setUp();
  render(<Nothing />);
  expect(render(<Nothing />)).toBe('');
  expect(results()).toEqual(['miss', 'hit']);
});

test('a hit does not run the component', () => {
  const Card = jest.fn(({ title }) => <h2>{title}</h2>);
  const Cached = cached(Card, { name: 'Card' });
  const { cache } = setUp();
  const pages = [1, 2].map(() => renderToString(<Cached title="Hat" />, { cache }));
  expect(pages).toEqual(['<h2>Hat</h2>', '<h2>Hat</h2>']);
  expect(Card).toHaveBeenCalledTimes(1);
});

test('values that differ in any way have different entries', () => {
  const values = [
    ...[
      1,
      '1',
      1n,
      0,
      -0,
      NaN,
      '',
      null,
      undefined,
      true,
      'true',
      [],
      {},
      new Array(1),
      [undefined],
    ],
    ...[[1, 23], [12, 3], ['a', 'b'], ['a"1:b'], { a: null }, { a: undefined }, { a: 1, b: 2 }],
    ...[{ b: 2, a: 1 }, new Date(1), new Date(2), new Map([[1, 2]]), new Set([[1, 2]]), [[1, 2]]],
    ...['\ud800', '\ud801', 'x'.repeat(5000), `${'x'.repeat(2501)}y${'x'.repeat(2498)}`],
  ];
  const Cached = cached(Show, { name: 'Show' });
  const { render, results } = setUp();
  for (const expected of ['miss', 'hit']) {
    for (const value of values) render(<Cached value={structuredClone(value)} />);
    render(<Cached />);
    expect(results()).toEqual(new Array(values.length + 1).fill(expected));
  }
});

const circular = { list: [] };
circular.list.push(circular);
const wide = Array.from({ length: 30 }).reduce((inner) => [inner, inner], 'leaf');

test.each([
  ['a function', { format() {} }, 'value.format is a function'],
  [
    'a class instance',
    [new URL('http://example.com')],
    'value.0 is a class instance that `classes` does not list',
  ],
  ['an element', <b />, 'value is a React element'],
  ['a cycle', circular, 'value.list.0.list.0.list is circular'],
  ['a proxy', new Proxy({}, {}), 'value is a proxy'],
  [
    'a hidden field',
    [Object.defineProperty({}, 'user', { value: 1 })],
    'value.0 is a proxy or has',
  ],
  ['a symbol field', { [Symbol('user')]: 1 }, 'hidden fields'],
  ['a named field of an array', Object.assign([], { user: 1 }), 'hidden fields'],
  ['a huge string', 'x'.repeat(300_000), 'value is too large'],
  ['a graph that unfolds to a billion leaves', wide, 'is too large'],
])('%s means a bypass that names the prop', (_title, value, reason) => {
  const Cached = cached(Show, { name: 'Show' });
  const { render, take } = setUp();
  render(<Cached value={value} />);
  expect(take()).toMatchObject([{ type: 'bypass', reason: expect.stringContaining(reason) }]);
});

testOnReact19('a ref prop that holds data is keyed by it, and a real ref by presence', () => {
  const Order = cached(({ ref }) => <p>{String(ref.current ?? ref.id ?? ref.length)}</p>, {
    name: 'Order',
  });
  const { render, results } = setUp();
  const data = ['A-1', 'B-22', { id: 1 }, { id: 2 }, { current: 'a' }, { current: 'b' }];
  for (const ref of data) render(<Order ref={ref} />);
  expect(results()).toEqual(data.map(() => 'miss'));
  for (const ref of ['A-1', { current: null }, { current: null }]) render(<Order ref={ref} />);
  expect(results()).toEqual(['hit', 'miss', 'hit']);
});

test("a component that reads a handler's own field runs each time", () => {
  const Link = ({ onClick }) => <a href={onClick.href} />;
  const Stored = jest.fn(() => <p>stored</p>);
  const Row = cached(
    (props) => (
      <div>
        <Link {...props} />
        <Stored />
      </div>
    ),
    { name: 'Row' },
  );
  const { render, results } = setUp();
  for (const href of ['/a', '/b']) render(<Row onClick={Object.assign(() => {}, { href })} />);
  expect(results()).toEqual(['miss', 'hit']);
  expect(Stored).toHaveBeenCalledTimes(3);
});

test('verification notices a handler that a helper compares by identity', () => {
  const cancel = () => 'cancelled';
  const cancels = (handler) => handler === cancel;
  const Button = cached(({ onClick }) => (cancels(onClick) ? <span /> : <button />), {
    name: 'Button',
  });
  const { cache, render, results } = setUp({ verify: 1 });
  render(<Button onClick={() => {}} />);
  render(<Button onClick={cancel} />);
  expect(results()).toContain('mismatch');
  expect(cache.stats().entries).toBe(0);
});

test.each([0, 20])('verification finds a change deep inside, after %i that found none', (count) => {
  const Theme = createContext('light');
  let price = 1;
  const Price = () => <b className={useContext(Theme)}>{price}</b>;
  const Inner = cached(() => <i>inner</i>, { name: 'Inner' });
  const Card = cached(
    () => (
      <p>
        text
        <Inner />
        <Price />
      </p>
    ),
    { name: 'Card' },
  );
  const { render, results } = setUp({ verify: 1 });
  for (let hit = 0; hit <= count; hit++) render(<Card />);
  expect(results('Card')).toEqual(['miss', ...Array(count).fill('hit')]);
  price = 2;
  render(<Card />);
  expect(results('Card')).toEqual(['hit', 'mismatch']);
});

test.each([
  ['reads a context', () => <p>{useContext(Greeting)}</p>],
  ['returns text', () => 'text'],
  ['returns two elements', () => [<p key="a">same</p>, <p key="b" />]],
  ['takes an id', () => <p id={useId()}>same</p>],
])('a late verification drops the entry of a root that now %s', (_, later) => {
  let body = () => <p>same</p>;
  const Card = cached(() => body(), { name: 'Card' });
  const { cache, render } = setUp({ verify: 1 });
  for (let hit = 0; hit <= 10; hit++) render(<Card />);
  expect(cache.stats().entries).toBe(1);
  body = later;
  render(<Card />);
  expect(cache.stats().entries).toBe(0);
});

test('handlers are keyed by presence', () => {
  const Button = cached(({ onClick }) => <button disabled={!onClick} />, { name: 'Button' });
  const { render, results } = setUp();
  for (const onClick of [() => 1, () => 2, undefined]) render(<Button onClick={onClick} />);
  expect(results()).toEqual(['miss', 'hit', 'miss']);
});

test('a key of undefined skips the cache, and a key of 0 does not', () => {
  const User = cached(({ name }) => <p>{name}</p>, { name: 'User', key: (props) => props.id });
  const { render, results } = setUp();
  render(<User name="Ann" />);
  render(<User name="Bob" />);
  render(<User name="Eve" id={0} />);
  render(<User name="Eve" id={0} />);
  render(<User name="Joe" id="0" />);
  expect(results()).toEqual(['bypass', 'bypass', 'miss', 'hit', 'miss']);
});

test('keyProps leave the other props out', () => {
  const Stock = cached(({ product }) => <p>{String(product?.stock)}</p>, {
    name: 'Stock',
    keyProps: ['product.stock'],
  });
  const { render, results } = setUp();
  render(<Stock product={{ stock: 1, views: 1 }} track={() => {}} />);
  render(<Stock product={{ stock: 1, views: 2 }} />);
  render(<Stock product={{ stock: null }} />);
  render(<Stock />);
  expect(results()).toEqual(['miss', 'hit', 'miss', 'miss']);
});

test('a key takes the request context, and skips the cache where there is none', () => {
  const Hello = cached(({ name }) => <p>{name}</p>, {
    name: 'Hello',
    key: (_props, { user }) => user?.id ?? 'guest',
  });
  const { render, take } = setUp();
  render(<Hello name="Ann" />, { context: { user: { id: 1 } } });
  render(<Hello name="Bob" />, { context: { user: { id: 2 } } });
  render(<Hello name="Ann" />, { context: { user: { id: 1 } } });
  render(<Hello name="Eve" />);
  expect(take().map((event) => event.reason ?? event.type)).toEqual([
    'miss',
    'miss',
    'hit',
    'no-context',
  ]);
});

test.each(['key', 'tags'])(
  'a %s function that throws is an event, and the page renders',
  (option) => {
    const error = new Error('broken');
    const fail = () => {
      throw error;
    };
    const Cached = cached(Show, { name: 'Show', [option]: fail });
    const { render, take, cache } = setUp();
    render(<Cached />);
    expect(take()).toMatchObject([{ type: 'error', error }, { type: 'bypass' }]);
    expect(cache.stats().entries).toBe(0);
  },
);

test('the cache overrides what a component declares', () => {
  const Cached = cached(Show, { name: 'Show', keyProps: ['value'] });
  const { render, results } = setUp({ components: { Show: (props) => typeof props.value } });
  render(<Cached value={1} />);
  render(<Cached value={2} />);
  expect(results()).toEqual(['miss', 'hit']);
});

test('static markup and markup for hydration are kept apart', () => {
  const Pair = cached(({ n }) => <p>a{n}</p>, { name: 'Pair', key: () => 1 });
  const { render, cache, results } = setUp();
  for (let round = 0; round < 2; round++) {
    expect(render(<Pair n={1} />)).toBe('<p>a<!-- -->1</p>');
    expect(renderToStaticMarkup(<Pair n={1} />, { cache })).toBe('<p>a1</p>');
  }
  expect(results()).toEqual(['miss', 'miss', 'hit', 'hit']);
});

test('two components with one name never share markup', () => {
  const [A, B] = ['a', 'b'].map((text) => cached(() => <p>{text}</p>, { name: 'Same' }));
  const { render, results } = setUp();
  for (const Each of [A, B, A, B]) render(<Each />);
  expect(results()).toEqual(['miss', 'miss', 'hit', 'hit']);
});

test('a context with plain data joins the key by itself', () => {
  const Settings = createContext({ language: 'en' });
  const Greeting = cached(() => <p>{useContext(Settings).language}</p>, { name: 'Greeting' });
  const { render, results } = setUp();
  for (const language of ['en', 'fr', 'en']) {
    render(
      <Settings.Provider value={{ language }}>
        <Greeting />
      </Settings.Provider>,
    );
  }
  expect(results()).toEqual(['miss', 'miss', 'hit']);
});

test('an inline script has only its own request’s nonce', () => {
  const Nonce = createContext('');
  const Script = cached(() => <script nonce={useContext(Nonce)}>1</script>, { name: 'Script' });
  const { render, results } = setUp();
  const page = (nonce) => (
    <Nonce.Provider value={nonce}>
      <Script />
    </Nonce.Provider>
  );
  render(page('one'));
  expect(render(page('two'))).not.toContain('one');
  render(page('one'));
  expect(results()).toEqual(['miss', 'miss', 'hit']);
});

test('props that the component changes are not stored', () => {
  const Collect = cached(({ seen }) => <p>{seen.push('me')}</p>, { name: 'Collect' });
  const { cache, take } = setUp();
  for (const seen of [[], []]) {
    renderToString(<Collect seen={seen} />, { cache });
    expect(seen).toEqual(['me']);
  }
  expect(take()).toMatchObject([{ reason: 'props-changed' }, { reason: 'props-changed' }]);
});

test('outside production, a component that never hits warns once, with the reason', () => {
  const Cached = cached(Show, { name: 'NeverHits' });
  const { render } = setUp();
  for (let round = 0; round < 60; round++) render(<Cached value={() => {}} />);
  const warning = expect.stringMatching(/NeverHits has never .* value is a function/);
  expect(logged.splice(0)).toEqual(globalThis.REACT_BUILD === 'production' ? [] : [warning]);
});

test.each([
  [() => cached(Show), '`name`'],
  [() => cached(<Show />, { name: 'Show' }), 'takes a component'],
  [() => cached(Show, { name: 'Show', ttl: 'soon' }), '`Show.ttl`'],
  [() => cached(Show, { name: 'Show', slot: ['children'] }), '`Show.slot`'],
])('set-up mistake %# throws', (mistake, message) => {
  expect(mistake).toThrow(message);
});

test('a render without a cache just renders, and warns once', () => {
  const Cached = cached(Show, { name: 'Show' });
  const pages = [1, 2].map(() => renderToString(<Cached value={1} />));
  expect(pages).toEqual(['<p>number</p>', '<p>number</p>']);
  expect(logged.splice(0)).toEqual([expect.stringContaining('createCache()')]);
});
