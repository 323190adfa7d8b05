import { engineOf } from '@ssr-cache/core/adapter';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { setUp } from './support/harness';

// Only the component moves the clock.
let now = 0;
beforeEach(() => jest.spyOn(performance, 'now').mockImplementation(() => now));
afterEach(() => jest.restoreAllMocks());

function savedMs(uses, costOf, options = { verify: undefined }) {
  let renders = 0;
  const Card = cached(
    () => {
      now += costOf(renders++);
      return <p>text</p>;
    },
    { name: 'Card' },
  );
  const { cache } = setUp(options);
  for (let use = 0; use < uses; use++) renderToString(<Card />, { cache });
  return engineOf(cache).reporter.meter('component', 'Card').savedMs;
}

test.each([20, 500])('%i uses of a steady component save what it takes', (uses) => {
  expect(savedMs(uses, () => 4) / (4 * uses)).toBeGreaterThan(0.9);
  expect(savedMs(uses, () => 4) / (4 * uses)).toBeLessThan(1);
});

test('a first render that was slow is corrected by the next', () => {
  expect(savedMs(500, (render) => (render === 0 ? 80 : 1))).toBeCloseTo(498);
});

test('with nothing to confirm it, one render claims little', () => {
  expect(savedMs(500, () => 80, { verify: 0 })).toBe(250);
});
