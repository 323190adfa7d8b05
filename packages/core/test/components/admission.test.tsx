import { createContext, createElement as h, useContext } from 'react';
import { cached } from '@ssr-cache/core/react';
import { renderToString, renderToStringAsync } from '@ssr-cache/core/server';
import { mapStore } from '../stores/support';
import { setUp } from './support/harness';

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const rows = times(12, (key) => <i key={key} />);
const count = (results, type) => results.filter((each) => each === type).length;

function seededRandom(seed = 7) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

test('10,000 equally likely keys are mostly hits', () => {
  const Card = cached(({ id }) => <p>{id}</p>, { name: 'Card', key: ({ id }) => id });
  const { render, results } = setUp();
  const random = seededRandom();
  for (let page = 0; page < 1000; page++) {
    render(times(50, (key) => <Card key={key} id={Math.floor(random() * 10_000)} />));
  }
  expect(count(results(), 'hit') / 50_000).toBeGreaterThan(0.6);
});

test('a key that repeats only within a render earns no recording', () => {
  const Card = cached(({ id }) => <p>{id}</p>, { name: 'Card' });
  const { render, results } = setUp();
  const twice = (page) => times(20, (key) => <Card key={key} id={page * 10 + (key % 10)} />);
  for (let page = 0; page < 100; page++) render(twice(page));
  expect(count(results(), 'miss')).toBe(300);
});

test('a component that is never stored stops being recorded', () => {
  const Card = cached(({ list }) => <p>{list.push(1)}</p>, { name: 'Card' });
  const { cache, results } = setUp();
  for (let page = 0; page < 2000; page++) renderToString(<Card list={[]} />, { cache });
  expect(count(results(), 'miss')).toBeLessThan(650);
});

test('a context whose value never repeats makes its reader live, and the rest a hit', () => {
  const Nonce = createContext('');
  let renders = 0;
  const Reader = () => <b>{useContext(Nonce)}</b>;
  const Rows = () => (renders += 1) && rows;
  const Card = cached(() => h('p', null, <Reader />, <Rows />), { name: 'Card' });
  const { cache, render, results } = setUp();
  const page = (n) => <Nonce.Provider value={`nonce ${n}`}>{<Card />}</Nonce.Provider>;
  for (let n = 0; n < 100; n++) render(page(n));
  expect(count(results(), 'miss')).toBeLessThan(20);
  renders = 0;
  renderToString(page(100), { cache });
  expect(renders).toBe(0);
});

describe('a large value that many cards share', () => {
  const Card = ({ id, shared }) => h('li', null, id, shared.messages.m1, rows);
  const page = (Item, length, messages) =>
    times(length, (id) => <Item key={id} id={id} shared={{ messages }} />);
  function dictionary(text = 'Some text') {
    const messages = Object.fromEntries(times(3000, (n) => [`m${n}`, `${text} ${n}`]));
    const seen = { reads: 0 };
    const get = () => (seen.reads += 1) && 'last';
    return [Object.defineProperty(messages, 'last', { get, enumerable: true }), seen];
  }

  test('is keyed once in a render, and kept in no entry', () => {
    const Cached = cached(Card, { name: 'Card' });
    const { cache, render, results } = setUp();
    render(page(Cached, 200, dictionary()[0]));
    expect(cache.stats().bytes).toBeLessThan(200 * 3000);

    const [messages, seen] = dictionary();
    render(page(Cached, 200, messages));
    expect([seen.reads, count(results(), 'hit')]).toEqual([1, 200]);
    render(page(Cached, 200, dictionary('Other text')[0]));
    expect(count(results(), 'hit')).toBe(0);
  });

  test('has the same key in the store as one that is not shared', async () => {
    const Cached = cached(Card, { name: 'Card' });
    const options = { store: mapStore(), version: '1', storeTimeout: '5s' };
    const [a, b] = [setUp(options), setUp(options)];
    a.render(page(Cached, 3, dictionary()[0]));
    await a.cache.close();
    await renderToStringAsync(page(Cached, 1, dictionary()[0]), { cache: b.cache });
    await b.cache.close();
    expect(b.results()).toEqual(['hit']);
  });

  test('is keyed anew for each card once a render has changed it', () => {
    const Cached = cached(Card, { name: 'Card' });
    const { cache } = setUp();
    for (let round = 0; round < 3; round++) {
      const [messages] = dictionary();
      const Change = () => void (messages.m1 = `changed ${round}`);
      const [first, second] = page(Cached, 2, messages);
      expect(renderToString([first, <Change key="c" />, second], { cache })).toContain(
        `changed ${round}`,
      );
    }
  });

  test('stops being keyed if that costs more than the hits save', () => {
    const Cached = cached(Card, { name: 'Card' });
    const { cache } = setUp();
    const [messages, seen] = dictionary();
    for (let round = 0; round < 400; round++) renderToString(page(Cached, 2, messages), { cache });
    expect(seen.reads).toBeLessThan(150);
  });
});
