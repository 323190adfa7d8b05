import { createDecipheriv, createHash } from 'node:crypto';
import stored from './fixtures/stored/format-1.json';
import patternPurge from './fixtures/stored/pattern-purge.json';
import { closeCaches, fleet, keep, mapStore, member } from './support';

afterEach(closeCaches);

// Never make this fixture anew: it is what running fleets hold. A new format gets a file of its own.
describe('a store written in format 1', () => {
  let store;
  beforeEach(async () => {
    store = mapStore();
    for (const [key, value] of Object.entries(stored)) {
      await store.set(
        key,
        Buffer.from(value, key.startsWith('entry:') ? 'base64' : 'utf8'),
        60_000,
      );
    }
  });

  test('gives its entries, but for the one that was purged', async () => {
    const { engine } = member(store, { version: 'build-1' });
    const [page, bare, purged] = await engine.tiers.shared.load(['page', 'bare', 'purged']);
    expect(page).toMatchObject({ data: { status: 200 }, tags: ['t:product:42', 't:café'] });
    expect(page.body.toString()).toBe('<p>Hat</p>');
    expect(bare).toMatchObject({ data: 'no tags', tags: [], expiresAt: Infinity });
    expect(purged).toBeUndefined();
  });

  test('takes a purge at the next position of its journal', async () => {
    await member(store).purge('café');
    const epoch = JSON.parse(stored.epoch).id;
    expect(store.items.has(`purge:${epoch}:2`)).toBe(true);
    const reader = member(store, { version: 'build-1' });
    expect([await reader.get('page'), await reader.get('bare')]).toEqual([undefined, 'no tags']);
  });
});

test('a purge record with `patternTags` ends what is under its pattern, and no more', async () => {
  const store = mapStore();
  const [reader] = await fleet(store, 1);
  const page = { layer: 'page', name: '/', sequence: reader.engine.purgeHistory.generation };
  const entry = (tags) => ({ ...page, expiresAt: Infinity, bytes: 100, tags });
  keep(reader.cache, 'post', entry(['d:/', 'd:/blog/']));
  keep(reader.cache, 'hat', entry(['d:/', 'd:/shop/']));
  expect(reader.cache.stats().entries).toBe(2);

  const epoch = JSON.parse(store.items.get('epoch').value).id;
  const record = Buffer.from(JSON.stringify({ ...patternPurge, after: epoch }));
  await store.set(`purge:${epoch}:1`, record, 60_000);
  await reader.poll();
  expect([...reader.engine.contents.entries()].map(([key]) => key)).toEqual(['hat']);
});

test('what is written today can be read as the manual says', async () => {
  const store = mapStore();
  await member(store, { version: 'v7' }).put('key', 'data', {
    tags: ['x'],
    body: Buffer.from('b'),
  });

  const hash = createHash('sha512').update('2:v7key', 'utf16le').digest();
  const [value] = await store.get([`entry:${hash.subarray(0, 24).toString('base64url')}`]);
  const bodyAt = 36 + value.readUInt32BE(32);
  const decipher = createDecipheriv('aes-256-gcm', hash.subarray(32), value.subarray(4, 16));
  decipher.setAuthTag(value.subarray(16, 32)).setAAD(value.subarray(bodyAt));
  const [proof, fields] = JSON.parse(`${decipher.update(value.subarray(36, bodyAt))}`);
  decipher.final();

  const tagId = createHash('sha256').update('t:x', 'utf16le').digest('base64url').slice(0, 16);
  const [epoch, mark] = await store.get(['epoch', `tag:${tagId}`]);
  expect(`${value.subarray(0, 4)} ${value.subarray(bodyAt)}`).toBe('ssr1 b');
  expect(proof).toEqual({ epoch: JSON.parse(epoch).id, position: 0, marks: [`${mark}`] });
  expect(fields).toMatchObject({ tags: ['t:x'], data: 'data', expiresAt: null, hasBody: true });
});

test('every key is short and expires, and no key, tag or datum is in the clear', async () => {
  const [a] = await fleet(mapStore(), 1);
  await a.cache.clear();
  await a.put('user=secret-ann', { cookie: 'secret-sid' }, { tags: ['secret-user:ann'] });
  await a.cache.invalidate({ tags: ['secret-user:ann'], paths: ['/secret-ann'] });
  a.drop('user=secret-bob');
  await a.flush();

  const writes = a.link.calls.filter(([method]) => method !== 'get');
  expect(new Set(writes.map(([, key]) => key.split(':')[0])).size).toBe(5);
  for (const [, key, value, ttlMs] of writes) {
    expect(key).toMatch(/^[\w:-]{1,64}$/);
    expect(`${key} ${value.toString('latin1')}`).not.toContain('secret');
    expect(Number.isInteger(ttlMs) && ttlMs > 0 && ttlMs <= 30 * 86_400_000).toBe(true);
  }
});

test('a purge costs each process one small read, however many tags it holds', async () => {
  const [a, b] = await fleet(mapStore(), 2);
  for (let n = 0; n < 10_000; n++) a.begin(`${n}`, n, { tags: [`${n}`], share: false })();
  await b.purge('7');
  a.link.calls.length = 0;
  await a.poll();
  expect(a.cache.stats().entries).toBe(9999);
  expect(a.link.calls.map(([, keys]) => keys.length)).toEqual([4]);
});
