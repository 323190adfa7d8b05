import { randomBytes, randomUUID } from 'node:crypto';
import { describeWith } from '#test/programs';
import { BACKENDS, useBackend } from './backends';
import { closeCaches, fleet, member, until } from './support';

const DAY = 86_400_000;

for (const [name, backend] of Object.entries(BACKENDS)) {
  describeWith(...backend.programs)(name, () => {
    const running = useBackend(backend);
    let store, key;
    beforeEach(() => {
      ({ store } = running);
      key = randomUUID();
    });
    afterEach(closeCaches);

    test('gives back any bytes, in the order of the keys', async () => {
      const values = [randomBytes(200_000), Buffer.from('\r\nEND\r\n\\n\0'), Buffer.from('-')];
      await Promise.all(values.map((value, n) => store.set(`${key}:${n}`, value, 60_000)));
      const found = await store.get([2, 'none', 0, 1, 2].map((n) => `${key}:${n}`));
      expect(found.map((value) => value?.toString('hex'))).toEqual(
        [2, 'none', 0, 1, 2].map((n) => values[n]?.toString('hex')),
      );
      expect(await store.get([])).toEqual([]);
    });

    if (!['a Map', 'memcached'].includes(name)) {
      test('deletes a key, whether it is there or not', async () => {
        await store.set(key, Buffer.from('x'), 60_000);
        await store.delete(key);
        await store.delete(key);
        expect((await store.get([key]))[0] ?? undefined).toBeUndefined();
      });
    }

    test('of many adds at once, one wins', async () => {
      const add = (n) => store.add(key, Buffer.from(`${n}`), 60_000);
      const results = await Promise.all([0, 1, 2, 3, 4, 5].map(add));
      expect(results.toSorted()).toEqual([false, false, false, false, false, true]);
      expect(`${await store.get([key])}`).toBe(`${results.indexOf(true)}`);
    });

    test('an entry of one process is a hit in another, but not in another version', async () => {
      const [a, b] = await fleet(store, 2);
      const body = randomBytes(5000);
      await a.put(key, { text: 'é\ud800' }, { tags: ['x'], body });
      const [entry] = await b.engine.tiers.shared.load([key]);
      expect(entry).toMatchObject({ data: { text: 'é\ud800' }, tags: ['t:x'] });
      expect([entry.expiresAt, entry.body.equals(body)]).toEqual([Infinity, true]);
      expect(await member(store, { version: '2' }).get(key)).toBeUndefined();
      expect([...a.events, ...b.events]).toEqual([]);
    });

    test('48 entries with their own tags cost two reads', async () => {
      const [a, b] = await fleet(store, 2);
      const keys = Array.from({ length: 48 }, (_, n) => `${key}${n}`);
      keys.forEach((card) => a.begin(card, card, { tags: [card, 'cards'] })());
      await a.flush();
      b.link.calls.length = 0;
      expect((await b.engine.tiers.shared.load(keys)).map((entry) => entry.data)).toEqual(keys);
      expect(b.link.calls.map(([method]) => method)).toEqual(['get', 'get']);
    });

    test('a purge by a later process of another version reaches A, and a restarted A', async () => {
      const [a] = await fleet(store, 1, { syncInterval: 50 });
      await a.put(key, 'old', { tags: [key] });
      await a.put(`${key}:other`, 'stays', { tags: ['other'] });
      await member(store, { version: '2' }).purge(key);

      const restarted = member(store);
      expect(await restarted.get(key)).toBeUndefined();
      expect(await restarted.get(`${key}:other`)).toBe('stays');
      await until(() => a.local(key) === undefined);
      expect(await a.get(key)).toBeUndefined();
      expect(a.local(`${key}:other`)).toBe('stays');
    });

    test('purges that race are all heard, and spare other entries', async () => {
      const [listener, ...purgers] = await fleet(store, 5);
      const tags = Array.from({ length: 20 }, (_, n) => `${key}${n}`);
      for (const tag of [...tags, 'spared']) listener.put(tag, 1, { tags: [tag], share: false });
      await Promise.all(tags.map((tag, n) => purgers[n % 4].purge(tag)));
      await listener.poll();
      expect(listener.cache.entries().map((entry) => entry.tags)).toEqual([['spared']]);
    });

    test('clear reaches both tiers of every process, and sharing goes on', async () => {
      const [a, b] = await fleet(store, 2);
      await a.put(key, 'old');
      await b.cache.clear();
      expect(await b.get(key)).toBeUndefined();
      await b.put(`${key}:new`, 'new');
      expect(await a.get(`${key}:new`)).toBe('new');
      expect(await a.get(key)).toBeUndefined();
    });

    test('lifetimes of 500 ms, 1,500 ms and 40 days hit at once and end on time', async () => {
      const [a, b] = await fleet(store, 2);
      const ttls = [500, 1500, 40 * DAY];
      const start = Date.now();
      const clock = jest.spyOn(Date, 'now').mockReturnValue(start);
      try {
        for (const ttl of ttls) {
          await a.put(`${key}${ttl}`, ttl, { ttl });
          expect(await b.get(`${key}${ttl}`)).toBe(ttl);
        }
        const alive = async (reader, elapsed) => {
          clock.mockReturnValue(start + elapsed);
          return (await Promise.all(ttls.map((ttl) => reader.get(`${key}${ttl}`)))).filter(Boolean);
        };
        expect(await alive(b, 499)).toEqual(ttls);
        expect(await alive(b, 500)).toEqual(ttls.slice(1));
        expect(await alive(b, 1500)).toEqual(ttls.slice(2));
        expect(await alive(b, 40 * DAY)).toEqual([]);
      } finally {
        clock.mockRestore();
      }
    });

    test('the store itself lets a short-lived key go, and keeps one of 30 days', async () => {
      await store.set(key, Buffer.from('x'), 300);
      await store.add(`${key}:month`, Buffer.from('x'), 30 * DAY);
      await until(async () => !(await store.get([key]))[0]);
      expect(`${await store.get([`${key}:month`])}`).toBe('x');
    });

    test('long keys with spaces that differ only at the end stay apart', async () => {
      const [a, b] = await fleet(store, 2);
      const long = (end) => `${'a b\r\n'.repeat(80)}${end}`;
      await a.put(long(1), 'one', { tags: [long('tag')] });
      await a.put(long(2), 'two');
      await a.put(key, 'later');
      const found = await Promise.all([long(1), long(2), key].map(b.get));
      expect(found).toEqual(['one', 'two', 'later']);
    });

    test('an entry of 3 MB does no harm to those beside it', async () => {
      const [a, b] = await fleet(store, 2);
      a.begin(`${key}:large`, 'large', { body: randomBytes(3_000_000) })();
      await a.put(key, 'small');
      await until(async () => (await b.get(key)) === 'small');
      expect(a.engine.tiers.shared.available).toBe(true);
      expect(await b.get(`${key}:large`)).toBe(name.includes('memcache') ? undefined : 'large');
    });
  });
}
