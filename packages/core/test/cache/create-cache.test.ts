import { createCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { nextSequence } from '../../src/util/sequence';
import { appTag, pathTag } from '../../src/keys/tags';
import { keep } from '../stores/support';

function entry(fields = {}) {
  const defaults = { layer: 'page', name: '/', expiresAt: Infinity, tags: [], bytes: 100 };
  return { ...defaults, sequence: nextSequence(), ...fields };
}

test.each([
  [{ maxBytes: '64mb' }, 'maxBytes'],
  [{ maxbytes: 1 }, 'maxbytes'],
  [{ verify: 2 }, 'verify'],
  [{ syncInterval: 'soon' }, 'syncInterval'],
  [{ store: {}, version: '1' }, 'store'],
  [{ store: { get() {}, set() {}, add() {} } }, 'version'],
  [{ components: { Card: { ttl: 'long' } } }, 'components.Card.ttl'],
  [{ reactContexts: [{ context: {}, name: 'a' }] }, 'reactContexts[0].context'],
])('%j is a set-up error that names %s', (options, name) => {
  expect(() => createCache(options)).toThrow(`\`${name}\``);
});

test('the byte budget holds, and evictions are reported', () => {
  const events = [];
  const cache = createCache({ maxBytes: 10_000, onEvent: (event) => events.push(event) });
  for (let n = 0; n < 100; n++) keep(cache, `k${n}`, entry({ tags: [appTag(`${n}`)] }));

  const { entries, bytes } = cache.stats();
  expect(bytes).toBeLessThanOrEqual(10_000);
  expect(events).toHaveLength(100 - entries);
  expect([...engineOf(cache).tiers.memory.index.keysByTag.keys()]).toHaveLength(entries);
});

test('a path is invalidated in any spelling', async () => {
  const cache = createCache();
  keep(cache, 'a', entry({ tags: [pathTag('/caf%c3%a9?p=2')] }));
  keep(cache, 'b', entry({ tags: [appTag('/café')] }));
  await cache.invalidate({ paths: ['/café'] });
  expect(cache.entries().map(({ tags }) => tags)).toEqual([['/café']]);
});

test('what began before an invalidation is refused, even once the log has forgotten it', async () => {
  const cache = createCache();
  const early = entry({ tags: [appTag('a')] });
  await cache.invalidate({ tags: ['a'] });
  expect(keep(cache, 'k', early)).toBe(false);

  await cache.invalidate({ tags: Array.from({ length: 20_000 }, (_, n) => `other${n}`) });
  expect(keep(cache, 'k', early)).toBe(false);
  expect(keep(cache, 'k', entry({ tags: [appTag('a')] }))).toBe(true);
});
