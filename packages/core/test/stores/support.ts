import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { createCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { nextSequence } from '../../src/util/sequence';
import { appTag } from '../../src/keys/tags';

export { sleep };

export async function until(condition, timeoutMs = 15_000) {
  const deadline = performance.now() + timeoutMs;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`Never came true: ${condition}`);
    await sleep(10);
  }
}

/** The least that a user's own store can be. */
export function mapStore() {
  const items = new Map();
  const read = (key) => (items.get(key)?.until > performance.now() ? items.get(key).value : null);
  const write = (key, value, ttlMs) => items.set(key, { value, until: performance.now() + ttlMs });
  return {
    items,
    get: async (keys) => keys.map(read),
    set: async (key, value, ttlMs) => void write(key, value, ttlMs),
    add: async (key, value, ttlMs) => read(key) === null && Boolean(write(key, value, ttlMs)),
  };
}

/** One process's way to a store. `before` may delay or fail a call. */
export function tap(store) {
  const tapped = { calls: [], before: undefined };
  for (const method of ['get', 'set', 'add', ...(store.delete ? ['delete'] : [])]) {
    tapped[method] = async (...args) => {
      tapped.calls.push([method, ...args]);
      await tapped.before?.(method, ...args);
      return store[method](...args);
    };
  }
  return tapped;
}

export const refuse = () => Promise.reject(new Error('connection refused'));
export const hang = () => new Promise(() => {});

/** Holds back the calls that match until `open` is called. */
export function gate(tapped, matches) {
  const state = { isReached: false };
  const opened = new Promise((resolve) => (state.open = resolve));
  tapped.before = (...call) => {
    if (!matches(...call)) return undefined;
    state.isReached = true;
    return opened;
  };
  return state;
}

const caches = [];
export const closeCaches = () => Promise.all(caches.splice(0).map((cache) => cache.close()));

export function closeLater(cache) {
  caches.push(cache);
  return cache;
}

/** Polls only when told to, and is patient with a loaded machine. */
export const QUIET = { version: '1', syncInterval: '1h', storeTimeout: '5s' };

/** A namespace whose entries hold their `data` and `body` as they are. */
function namespaceOf(cache) {
  const encode = ({ data, body }) => ({ data, body });
  return engineOf(cache).namespace('page', {
    encode,
    decode: (entry) => ({ ...entry, bytes: 100 }),
  });
}

/** Stores in the cache's own process, and says whether it could. */
export const keep = (cache, key, entry) => !namespaceOf(cache).keep(key, entry);

/** A cache, driven as the page and component layers drive it. It stands for one process. */
export function member(store, options = {}) {
  const events = [];
  const link = tap(store);
  const onEvent = (event) => events.push(event);
  const cache = closeLater(createCache({ ...QUIET, store: link, onEvent, ...options }));
  const engine = engineOf(cache);
  const tier = engine.tiers.shared;
  const entries = namespaceOf(cache);

  const self = {
    cache,
    engine,
    events,
    link,
    poll: () => tier.journal.sync(),
    flush: () => tier.writer.flush(),
    purge: (...tags) => cache.invalidate({ tags }),
    local: (key) => entries.get(key)?.data,
    drop: (key) => entries.drop(key),
    /** Starts a render. The function that it returns ends it, and says whether it was kept. */
    begin(key, data, { tags = [], ttl = Infinity, share = true, body } = {}) {
      const sequence = nextSequence();
      return () => {
        const meta = { layer: 'page', name: '/', sequence, expiresAt: Date.now() + ttl };
        const entry = { ...meta, tags: tags.map(appTag), data, body, bytes: 100 };
        return !entries.put(key, entry, share ? key : null);
      };
    },
    async put(key, data, options) {
      const isKept = self.begin(key, data, options)();
      await self.flush();
      return isKept;
    },
    /** Reads this process's tier, then the shared one. */
    async get(key) {
      if (self.local(key) !== undefined) return self.local(key);
      const [entry] = await entries.load([key]);
      return entry && keep(cache, key, entry) ? entry.data : undefined;
    },
  };
  return self;
}

/** Members that have had their first answer from the store. */
export async function fleet(store, count, options) {
  const members = [];
  while (members.length < count) {
    members.push(member(store, options));
    await members.at(-1).poll();
  }
  return members;
}

/** Where docs/contributing/formats.md says that the entry for a layer's key lies. */
export function storeKeyOf(version, key) {
  const hash = createHash('sha512').update(`${version.length}:${version}${key}`, 'utf16le');
  return `entry:${hash.digest().toString('base64url', 0, 24)}`;
}

export const entryKeysIn = (store) =>
  [...store.items.keys()].filter((key) => key.startsWith('entry:'));
