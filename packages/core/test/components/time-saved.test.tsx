import { engineOf } from '@ssr-cache/core/adapter';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { setUp } from './support/harness';

// Only the component moves the clock.
let now = 0;
beforeEach(() => jest.spyOn(performance, 'now').mockImplementation(() => now));
afterEach(() => jest.restoreAllMocks());

function measure(uses, costOf, options = { verify: undefined }) {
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
  const { savedMs } = engineOf(cache).reporter.meter('component', 'Card');
  return { savedMs, skipped: uses - renders };
}

test.each([20, 500])('%i uses of a steady component save what it takes', (uses) => {
  const { savedMs, skipped } = measure(uses, () => 4);
  expect(skipped).toBeGreaterThan(uses / 2);
  expect(savedMs).toBeCloseTo(4 * skipped);
});

test('a first render that was slow is corrected by the next', () => {
  const { savedMs, skipped } = measure(500, (render) => (render === 0 ? 80 : 1));
  expect(savedMs).toBeCloseTo(skipped);
});

test('one render alone gives no price, so nothing is claimed', () => {
  expect(measure(500, () => 80, { verify: 0 })).toEqual({ savedMs: 0, skipped: 499 });
});
