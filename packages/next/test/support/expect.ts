import { essence } from './client';

/** Asks both servers, expects one answer, and gives the cached server's. */
export async function expectSame({ cached, uncached }, path, headers) {
  const [actual, expected] = await Promise.all([cached, uncached].map((s) => s.get(path, headers)));
  expect(essence(actual)).toEqual(essence(expected));
  return actual;
}

export async function expectMissThenHit(site, path, headers) {
  expect((await expectSame(site, path, headers)).isHit).toBe(false);
  const second = await expectSame(site, path, headers);
  expect(second.headers['cache-status']).toMatch(/^ssr-cache; hit/);
  return second;
}

export async function expectNeverHit(site, path, headers) {
  await expectSame(site, path, headers);
  const second = await expectSame(site, path, headers);
  expect(second.isHit).toBe(false);
  return second;
}

export function setOnBoth({ cached, uncached }, set) {
  return Promise.all([cached.control({ set }), uncached.control({ set })]);
}
