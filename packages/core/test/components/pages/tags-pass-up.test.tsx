// Whatever becomes of component caching, a purge of a component reaches the page that holds it.
import * as ReactServer from 'react-dom/server';
import { createCache } from '@ssr-cache/core';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { startSite, stopClock } from '../../pages/support';

async function shop(render, options = {}) {
  const Price = cached(({ price }) => <b>{price}</b>, {
    name: 'Price',
    tags: ['price'],
    ...options,
  });
  return startSite((_req, res, price) => res.end(render(<Price price={price} />)));
}

const CASES = [
  [`React's own function renders`, ReactServer.renderToString],
  ['its cache is off', (node) => renderToString(node, { cache: createCache({ enabled: false }) })],
  ['its key skips the cache', renderToString, { key: () => false }],
  ['its tags read an absent context', renderToString, { tags: (_, { id }) => ['price', `${id}`] }],
];

describe.each(CASES)('when %s', (_title, render, options = {}) => {
  test.each([{ tags: ['price'] }, { components: ['Price'] }])(
    '%j purges the page',
    async (what) => {
      const site = await shop(render, options);
      expect([await site.see(), await site.see()]).toEqual(['miss: <b>1</b>', 'hit: <b>1</b>']);
      await site.cache.invalidate(what);
      expect(await site.see()).toBe('miss: <b>2</b>');
    },
  );

  test('the page ends with its ttl', async () => {
    const clock = stopClock();
    const site = await shop(render, { ...options, ttl: '10s' });
    expect([await site.outcome(), await site.outcome()]).toEqual(['miss', 'hit']);
    clock.advance(10_000);
    expect(await site.see()).toBe('miss: <b>2</b>');
  });
});

test('a page is not stored if the tags of a component in it cannot be known', async () => {
  const site = await shop(renderToString, { tags: (_, { user }) => [user.id] });
  expect([await site.see(), await site.see()]).toEqual(['miss: <b>1</b>', 'miss: <b>2</b>']);
  expect(site.reasons()).toContain('error: `tags` of Price');
});
