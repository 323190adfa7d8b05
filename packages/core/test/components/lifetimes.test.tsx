import { createElement as h } from 'react';
import { addTags } from '@ssr-cache/core';
import { cached, live } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { forbidConsole, setUp } from './support/harness';

forbidConsole();
afterEach(() => jest.useRealTimers());

const Card = cached(({ id }) => <li>{id}</li>, {
  name: 'Card',
  ttl: '10s',
  tags: ({ id }) => [`product:${id}`],
});
const Grid = cached(() => h('ul', null, <Card id={1} />, <Card id={2} />), {
  name: 'Grid',
  ttl: '1h',
});
const summary = (events) => events.map((event) => `${event.name} ${event.type}`).sort();

test('an outer component goes with the tags and names of those in it', async () => {
  const { cache, render, take } = setUp();
  render(<Grid />);
  render(<Grid />);
  expect(summary(take())).toEqual(['Card miss', 'Card miss', 'Grid hit', 'Grid miss']);

  // The second of these reaches the grid through a card that was a hit.
  for (const tag of ['product:1', 'product:2']) {
    await cache.invalidate({ tags: [tag] });
    render(<Grid />);
    expect(summary(take())).toEqual(['Card hit', 'Card miss', 'Grid miss']);
  }
  await cache.invalidate({ components: ['Card'] });
  expect(cache.entries()).toEqual([]);
});

test('an outer component lives no longer than what it holds', () => {
  jest.useFakeTimers();
  const { render, results } = setUp();
  render(<Card id={1} />);
  for (const step of [6000, 3999, 1]) {
    jest.advanceTimersByTime(step);
    render(<Grid />);
  }
  expect(results('Grid')).toEqual(['miss', 'hit', 'miss']);
});

test('an invalidation during a render wins, and the next result is kept', () => {
  const { cache, take } = setUp();
  const Purge = () => void cache.invalidate({ tags: ['product:1'] });
  renderToString(h('ul', null, <Card id={1} />, <Purge />), { cache });
  renderToString(<Card id={1} />, { cache });
  renderToString(<Card id={1} />, { cache });
  expect(take().map((event) => event.reason ?? event.type)).toEqual(['invalidated', 'miss', 'hit']);
});

test('tags that a component adds while it renders join its entry', async () => {
  const Price = cached(() => <p>{addTags('prices')}</p>, { name: 'Price' });
  const { cache, render, results } = setUp();
  render(<Price />);
  render(<Price />);
  await cache.invalidate({ tags: ['prices'] });
  render(<Price />);
  expect(results()).toEqual(['miss', 'hit', 'miss']);
});

test('the byte budget holds', () => {
  const { cache, render, results } = setUp({ maxBytes: 20_000 });
  for (let id = 0; id < 100; id++) render(<Card id={`${id}`.repeat(100)} />);
  expect(cache.stats().bytes).toBeLessThanOrEqual(20_000);
  expect(results()).toContain('evict');
});

describe('verification', () => {
  test('renders every Nth hit', () => {
    const Plain = jest.fn(() => <p />);
    const Cached = cached(Plain, { name: 'Cached' });
    const { cache, results } = setUp({ verify: 0.25 });
    renderToString(<Cached />, { cache });
    renderToString(
      Array.from({ length: 8 }, (_, key) => <Cached key={key} />),
      { cache },
    );
    expect(Plain).toHaveBeenCalledTimes(3);
    expect(results()).toEqual(['miss', ...new Array(8).fill('hit')]);
  });

  test('drops an entry whose holes have moved', () => {
    let Part = () => 'stored';
    const Cached = cached(() => h('p', null, <Part />), { name: 'Cached' });
    const { render, results } = setUp({ verify: 1 });
    render(<Cached />);
    Part = live(() => 'live');
    render(<Cached />);
    render(<Cached />);
    expect(results()).toEqual(['miss', 'hit', 'miss']);
  });

  test('serves the real markup, says where it differs, and stops caching the component', () => {
    let time = 1;
    const Live = live(() => 'live');
    const Clock = cached(() => h('div', null, <Live />, <time>at {time}</time>), { name: 'Clock' });
    const { cache, render, take } = setUp({ verify: 1 });
    for (time of [1, 2, 3]) render(<Clock />);
    expect(take()).toMatchObject([
      { type: 'miss' },
      { type: 'hit' },
      { type: 'mismatch', name: 'Clock', reason: expect.stringMatching(/1<\/time>.*2<\/time>/) },
      { type: 'bypass', reason: 'mismatch' },
    ]);
    expect(cache.entries()).toEqual([]);
  });

  test('survives any number of unrelated purges, and starts afresh after clear()', async () => {
    let price = 1;
    const Price = cached(() => <p>{price}</p>, { name: 'Price' });
    const { cache, render, results } = setUp({ verify: 1 });
    render(<Price />);
    await cache.invalidate({ tags: Array.from({ length: 20_000 }, (_, n) => `other:${n}`) });
    price = 2;
    render(<Price />);
    expect(results()).toEqual(['miss', 'hit', 'mismatch']);
    await cache.clear();
    render(<Price />);
    render(<Price />);
    expect(results()).toEqual(['miss', 'hit']);
  });
});

describe('a component whose recordings are not repaid', () => {
  const share = (results, type) => results.filter((each) => each === type).length / results.length;
  const cards = (ids) => ids.map((id) => <Card key={id} id={id} />);
  const range = (from, length) => Array.from({ length }, (_, index) => from + index);

  test('stops recording, and starts again when its samples repeat', () => {
    const { render, results } = setUp();
    render(<Card id="hot" />);
    for (let page = 0; page < 20; page++) render(cards(['hot', ...range(page * 50, 50)]));
    for (let page = 20; page < 40; page++) render(cards(range(page * 50, 50)));
    results();
    for (let page = 40; page < 60; page++) render(cards(range(page * 50, 50)));
    expect(share(results(), 'miss')).toBeLessThan(0.01);

    for (let page = 0; page < 400; page++) render(cards(range(-10, 10)));
    expect(share(results().slice(-100), 'hit')).toBe(1);
  });

  test('still records all of a long first page', () => {
    const { render, results } = setUp();
    render(cards(range(0, 1000)));
    results();
    render(cards(range(0, 1000)));
    expect(share(results(), 'hit')).toBe(1);
  });
});
