import { createContext, useContext } from 'react';
import { cached, live } from '@ssr-cache/core/react';
import { renderToStringAsync } from '@ssr-cache/core/server';
import { engineOf } from '@ssr-cache/core/adapter';
import { classes, Decimal, fail, idOf, Money, withDecimal } from '../data/orm';
import { mapStore } from '../stores/support';
import { Body, deepCard, useVisitor } from './support/deep';
import { forbidConsole, setUp } from './support/harness';

const logged = forbidConsole();
const rounding = withDecimal({ encode: (value) => value.toFixed(2) });
const PRICES = ['1.01', '2', '1.01', '2'];

function priceTag(options = {}, cacheOptions = {}) {
  const Price = jest.fn(({ product }) => <b title={product.name}>{`${product.price}`}</b>);
  const Cached = cached(Price, { name: 'Price', ...options });
  const harness = setUp({ classes, ...cacheOptions });
  const nodeOf = (price, name = 'Hat') => <Cached product={{ name, price: Decimal(price) }} />;
  return { ...harness, Price, nodeOf, calls: (...args) => harness.callsIn(nodeOf(...args), Price) };
}

describe('props', () => {
  test.each([{}, { keyProps: ['product.price'] }])('are keyed by value under %j', (options) => {
    const { calls } = priceTag(options);
    expect(PRICES.map((price) => calls(price))).toEqual([1, 1, 0, 0]);
  });

  test.each([
    [undefined, 'is a class instance that `classes` does not list'],
    [withDecimal({ encode: fail }), 'makes `classes.Decimal` throw'],
  ])('that are refused name the option', (classes, problem) => {
    const { calls, take } = priceTag({}, { classes });
    expect([calls(1), calls(1)]).toEqual([1, 1]);
    expect(take()[0].reason).toBe(`unkeyable-prop: product.price ${problem}`);
  });

  test('that `encode` rounds do not get the markup of the round value', () => {
    const { calls } = priceTag({}, { classes: rounding });
    expect(['1.01', '1.01', '1.011'].map((price) => calls(price))).toEqual([1, 0, 1]);
  });

  test('count as the same instance or as two', () => {
    const Compares = jest.fn(({ id, chosen }) => <p>{`${id === chosen}`}</p>);
    const Cached = cached(Compares, { name: 'Compares' });
    const { callsIn } = setUp({ classes });
    const visit = (isOne, id = idOf(1)) =>
      callsIn(<Cached id={id} chosen={isOne ? id : idOf(1)} />, Compares);
    expect([visit(true), visit(false), visit(true), visit(false)]).toEqual([1, 1, 0, 0]);
  });

  test('are a hit in another process', async () => {
    const config = { store: mapStore(), version: '1', storeTimeout: '5s' };
    const { cache, nodeOf, Price } = priceTag({ name: 'SharedPrice' }, config);
    const other = setUp({ classes, ...config });
    const html = await renderToStringAsync(nodeOf(1), { cache });
    await engineOf(cache).flush();
    expect(await renderToStringAsync(nodeOf(1), { cache: other.cache })).toBe(html);
    expect([other.results(), Price.mock.calls.length]).toEqual([['hit'], 1]);
    await Promise.all([cache.close(), other.cache.close()]);
  });
});

test.each([[['product.name']], [['product.name', 'product.price', 'product.price.s']]])(
  'a template of %j fills in text, and keys an instance',
  (templateProps) => {
    const { calls } = priceTag({ templateProps });
    calls(1, 'Hat');
    expect([calls(1, 'Cap'), calls(2, 'Cap') > 0, calls(2, 'Fez')]).toEqual([0, true, 0]);
    expect(logged).toEqual([]);
  },
);

describe('a React context', () => {
  const Cart = createContext(undefined);
  const Total = jest.fn(() => <p>{`${useContext(Cart).total}`}</p>);

  test('is keyed on its instances', () => {
    const Cached = cached(() => <Total />, { name: 'Total' });
    const { callsIn } = setUp({ classes });
    const page = (total) => (
      <Cart.Provider value={{ total: Decimal(total) }}>
        <Cached />
      </Cart.Provider>
    );
    expect(PRICES.map((total) => callsIn(page(total), Total))).toEqual([1, 1, 0, 0]);
  });

  test('is watched on a hit, in case a live part changes it', () => {
    let discount = 0;
    const Discount = live(() => {
      const cart = useContext(Cart);
      if (discount > 0) cart.total = Decimal(10 - discount);
      return <hr />;
    });
    const Summary = () => (
      <div>
        <Discount />
        <Total />
      </div>
    );
    const Cached = cached(Summary, { name: 'Summary' });
    const Page = () => (
      <Cart.Provider value={{ total: Decimal(10) }}>
        <Cached />
      </Cart.Provider>
    );
    const { callsIn } = setUp({ classes });
    expect([callsIn(<Page />, Total), callsIn(<Page />, Total)]).toEqual([1, 0]);
    discount = 3;
    expect(callsIn(<Page />, Total)).toBe(1);
  });
});

describe('under `deep`', () => {
  function bodiesWith(Child, propsFor, visitors, listed = classes) {
    const { visit } = deepCard(() => <Child {...propsFor(useVisitor())} />, { classes: listed });
    return visitors.map((visitor) => visit(visitor));
  }
  const Shown = ({ value }) => <Body text={`${value.parts ?? value}`} />;

  test.each([
    ['an instance', (price) => Decimal(price)],
    ['one inside another', (price) => new Money(Decimal(price), 'EUR')],
  ])('%s counts by value', (_title, make) => {
    expect(bodiesWith(Shown, (price) => ({ value: make(price) }), PRICES)).toEqual([1, 1, 0, 0]);
  });

  test('instances count as the same or as two', () => {
    const Compares = ({ a, b }) => <Body text={`${a === b}`} />;
    const propsFor = (isOne, a = idOf(1)) => ({ a, b: isOne ? a : idOf(1) });
    expect(bodiesWith(Compares, propsFor, [true, false, true, false])).toEqual([1, 1, 0, 0]);
    expect(bodiesWith(Compares, propsFor, [false, true, false, true])).toEqual([1, 1, 0, 0]);
  });

  test.each([
    ['one that `encode` rounds', () => Decimal('1.011')],
    ['its encoded form', () => '1.01'],
    ['one of a clone', () => Decimal.clone({ toExpPos: 0 })('1.01')],
  ])('%s does not pass for a recorded instance', (_title, make) => {
    const propsFor = (isOdd) => ({ value: isOdd ? make() : Decimal('1.01') });
    expect(bodiesWith(Shown, propsFor, [false, false, true], rounding)).toEqual([1, 0, 1]);
    expect(bodiesWith(Shown, propsFor, [true, false], rounding)).toEqual([1, 1]);
  });
});
