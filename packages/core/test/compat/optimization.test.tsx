/** @jsxImportSource @ssr-cache/core/compat */
import { Component } from 'react';
import { ssrCache } from '@ssr-cache/express';
import { componentOptimization } from '@ssr-cache/core/compat';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import express from 'express';
import request from 'supertest';
import { forbidConsole } from '../components/support/harness';
import { classes, idOf } from '../data/orm';
import { optimize, render } from './support';

forbidConsole();
afterEach(() => jest.useRealTimers());

const Card = ({ id }) => <p>Card {id}</p>;
const byId = ({ id }) => id;
const show = (...ids) =>
  ids.forEach((id) =>
    render(
      <div>
        <Card id={id} />
      </div>,
    ),
  );

describe('components', () => {
  test.each([
    ['a function', byId],
    ['cacheKeyGen', { cacheKeyGen: byId }],
    ['cacheAttrs', { cacheAttrs: ['id'] }],
    ['a function that gives an array', ({ id }) => [id, true]],
  ])('are keyed by %s', (_way, config) => {
    const { take } = optimize({ components: Object.freeze({ Card: Object.freeze(config) }) });
    show(0, 1, 0);
    expect(take()).toEqual(['miss Card', 'miss Card', 'hit Card']);
  });

  test.each([byId, { cacheAttrs: ['id'] }])('are keyed on instances of `classes`', (config) => {
    const Card = ({ id }) => <p>{id.toHexString()}</p>;
    const { take } = optimize({ components: { Card: config }, classes });
    for (const id of [1, 2, 1].map(idOf)) render(<Card id={id} />);
    expect(take()).toEqual(['miss Card', 'miss Card', 'hit Card']);
  });

  test('have one entry with no way of keying', () => {
    const { cacheLength } = optimize({ components: { Card: {} } });
    show(1);
    expect(renderToString(<Card id={2} />)).toBe('<p>Card <!-- -->1</p>');
    expect(cacheLength()).toBe(1);
  });

  test.each([false, null, undefined])('skip the cache when the key is %s', (key) => {
    const { take, cacheLength } = optimize({ components: { Card: () => key } });
    show(1, 2);
    expect([take(), cacheLength()]).toEqual([[], 0]);
  });

  test('keep (1, 23) and (12, 3) apart', () => {
    const Pair = ({ a }) => (
      <p>
        {a.b}-{a.c}
      </p>
    );
    const { take } = optimize({ components: { Pair: { cacheAttrs: ['a.b', 'a["c"]'] } } });
    for (const [b, c] of [
      [1, 23],
      [12, 3],
      [12, 4],
      [1, 23],
    ])
      render(<Pair a={{ b, c }} />);
    expect(take()).toEqual(['miss Pair', 'miss Pair', 'miss Pair', 'hit Pair']);
  });

  test.each(['Shown', 'Tile'])('are found by the name %s, and keyed with defaultProps', (name) => {
    class Tile extends Component {
      static displayName = 'Shown';
      static defaultProps = { size: 'small' };
      render = () => <p>{this.props.size}</p>;
    }
    const { take } = optimize({ components: { [name]: ({ size }) => size } });
    render(<Tile />);
    render(<Tile />);
    expect(take()).toEqual([`miss ${name}`, `hit ${name}`]);
  });

  test('configure a cached() component of that name', () => {
    const Cached = cached(Card, { name: 'Card' });
    const { take } = optimize({ components: { Card: byId } });
    for (const unused of [1, 2]) render(<Cached id={1} unused={unused} />);
    expect(take()).toEqual(['miss Card', 'hit Card']);
  });

  const Product = ({ product: { name, sizes, status } }) => (
    <div title={name}>
      {sizes.map((size, index) => (
        <i key={index}>{size}</i>
      ))}
      {status === 'sold' ? 'Sold out' : 'Buy'}
    </div>
  );
  test.each([[['product.name', 'product.sizes']], [['product']]])(
    'fill templateAttrs %j, down to the values in objects and arrays',
    (templateAttrs) => {
      const { take } = optimize({
        components: { Product: { templateAttrs, cacheAttrs: ['product.status'] } },
      });
      const products = [
        { name: 'Hat', sizes: ['S', 'M'], status: 'new' },
        { name: 'A & "B" <i>', sizes: ['<', '&amp;'], status: 'new' },
        { name: 'Cap', sizes: ['S'], status: 'new' },
        { name: 'Cap', sizes: ['S'], status: 'sold' },
      ];
      for (const product of products) render(<Product product={Object.freeze(product)} />);
      expect(take()).toEqual(['miss Product', 'hit Product', 'miss Product', 'miss Product']);
    },
  );

  test.each(['its own', 'the optimization’s'])(
    'get the request context behind a middleware with %s cache',
    async (whose) => {
      let renders = 0;
      const Greeting = ({ name }) => <p>{(renders += 1) && name}</p>;
      const optimization = optimize({ components: { Greeting: (_props, { user }) => user } });
      const cache = whose === 'its own' ? undefined : optimization.cache;
      const app = express()
        .use(ssrCache({ cache, context: (req) => ({ user: req.query.user }) }))
        .get('/', (req, res) => res.send(renderToString(<Greeting name={req.query.user} />)));
      const server = app.listen(0, '127.0.0.1');
      await new Promise((resolve) => server.on('listening', resolve));
      try {
        for (const user of ['Ann', 'Bob', 'Ann'])
          await request(server).get(`/?user=${user}`).expect(`<p>${user}</p>`);
        expect(renders).toBe(2);
        optimization.enable(false);
        await request(server).get('/?user=Ann');
        expect(renders).toBe(3);
      } finally {
        server.close();
      }
    },
  );
});

describe('the cache', () => {
  const components = { Card: byId };

  test('can be turned on and off, dumped and reset', () => {
    const { enable, take, cacheDump, cacheLength, cacheReset } = optimize({
      components,
      disabled: true,
    });
    show(1);
    expect(take()).toEqual([]);
    enable(true);
    show(1, 2);
    expect(cacheDump()).toEqual(
      [2, 1].map((id) => ({
        k: expect.stringMatching(/^Card:/),
        v: { markup: `<p>Card <!-- -->${id}</p>` },
        e: expect.any(Number),
      })),
    );
    cacheReset();
    expect([cacheLength(), cacheDump()]).toEqual([0, []]);
    show(1, 1);
    expect(take().slice(-2)).toEqual(['miss Card', 'hit Card']);
  });

  test.each([{ max: 2 }, 2])(
    'with lruCacheSettings %j drops the least recently used',
    (lruCacheSettings) => {
      const { take, cacheLength } = optimize({ components, lruCacheSettings });
      show(1, 2, 1, 3);
      take();
      show(1, 2);
      expect([take(), cacheLength()]).toEqual([['hit Card', 'miss Card'], 2]);
    },
  );

  test('weighs entries with `length`', () => {
    const length = (value) => value.markup.length;
    const { cacheLength } = optimize({ components, lruCacheSettings: { max: 50, length } });
    show(1, 2, 3, 'x'.repeat(50));
    expect(cacheLength()).toBe(2 * '<p>Card <!-- -->1</p>'.length);
  });

  test('forgets after `maxAge`', () => {
    jest.useFakeTimers({ doNotFake: ['performance'] });
    const { take } = optimize({ components, lruCacheSettings: { maxAge: 1000 } });
    for (const step of [0, 900, 200]) {
      jest.advanceTimersByTime(step);
      show(1);
    }
    expect(take()).toEqual(['miss Card', 'hit Card', 'miss Card']);
  });

  test('keeps what `cacheImpl` keeps', () => {
    const map = new Map();
    const cacheImpl = {
      get: (key) => map.get(key),
      set: (key, value) => map.set(key, value),
      reset: () => map.clear(),
    };
    const { take, cacheLength, cacheReset } = optimize({ components, cacheImpl });
    show(1, 1);
    expect([...map.values()]).toEqual([{ markup: '<p>Card <!-- -->1</p>' }]);
    map.clear();
    expect(cacheLength()).toBe(0);
    show(1);
    expect(take()).toEqual(['miss Card', 'hit Card', 'miss Card']);
    cacheReset();
    expect(map.size).toBe(0);
  });

  test('still renders when `cacheImpl` or `length` throws', () => {
    const fail = () => {
      throw new Error('broken');
    };
    for (const broken of [
      { cacheImpl: { get: fail, set: fail, reset: fail } },
      { lruCacheSettings: { length: fail } },
    ]) {
      const { take } = optimize({ components, ...broken });
      show(1, 1);
      expect(take()).toEqual(['miss Card', 'miss Card']);
    }
  });

  test.each([true, false])(
    'with collectLoadTimeStats %s, events have the old shape',
    (collectLoadTimeStats) => {
      const events = [];
      componentOptimization({
        components,
        collectLoadTimeStats,
        eventCallback: (event) => events.push(event),
      });
      show(1, 1);
      const time = collectLoadTimeStats && { loadTimeNS: expect.any(Number) };
      expect(events).toStrictEqual([
        { type: 'cache', event: 'miss', cmpName: 'Card', ...time },
        { type: 'cache', event: 'hit', cmpName: 'Card' },
      ]);
    },
  );

  test.each([
    [undefined, 'componentOptimization'],
    [{ components: { Card: 'id' } }, 'components.Card'],
    [{ components: { Card: { cacheAttrs: 'id' } } }, 'components.Card.cacheAttrs'],
    [{ lruCacheSettings: { max: -1 } }, 'lruCacheSettings.max'],
    [{ cacheImpl: {} }, 'cacheImpl'],
    [{ eventCallback: true }, 'eventCallback'],
  ])('refuses %j', (config, option) => {
    expect(() => componentOptimization(config)).toThrow(`\`${option}\``);
  });
});
