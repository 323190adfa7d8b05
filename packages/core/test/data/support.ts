import { cachedData, createCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { afterTest, observed } from '../pages/support';

export * from '../pages/support';

/** A cache, and `load` cached in it. `load` is also told which run this is. */
export function setUp(load, options = {}, cacheOptions = {}) {
  const { options: watching, ...watch } = observed();
  const cache = createCache({ ...watching, ...cacheOptions });
  afterTest(() => cache.close());
  const data = { ...watch, cache, registry: watching.registry, loads: 0 };
  const counted = (...args) => load(++data.loads, ...args);
  return Object.assign(data, { get: cachedData(counted, { name: 'test', cache, ...options }) });
}

let versions = 0;

/** Two processes on one store. `settle` waits for the writes of both. */
export async function setUpPair(stores, load, options = {}, ownOptions = []) {
  const config = { version: `${++versions}`, syncInterval: '1h', storeTimeout: '5s' };
  const pair = stores.map((store, at) =>
    setUp(load, options, { ...config, store, ...ownOptions[at] }),
  );
  const engines = pair.map(({ cache }) => engineOf(cache));
  for (const engine of engines) await engine.catchUp();
  async function settle() {
    for (const engine of engines) await engine.flush();
    for (const engine of engines) await engine.catchUp();
  }
  return { a: pair[0], b: pair[1], settle };
}
