import { describeWith } from '#test/programs';
import { spawnSync } from 'node:child_process';
import { keep } from '../stores/support';
import { nextSequence } from '../../src/util/sequence';
import { hitsIn, observed, sumOf } from './support';

/** A cache to which everything has happened. */
async function busyCache() {
  const { cache, registry, reporter, card } = observed({ maxBytes: 5000 });
  card.hit(1500);
  card.hit(500, 'stale');
  for (const durationMs of [0.5, 4, 5000]) card.miss(durationMs);
  card.miss(undefined, 'too-large', 'a detail');
  card.bypass('no-key', 'a detail');
  card.bypass('unkeyable-prop');
  card.mismatch({ excerpts: 'a detail', place: 'a place' });
  card.error(new Error('a detail'), 'key');
  reporter.error(new Error('a detail'), 'context');
  reporter.storeCall('read', 2);
  reporter.storeCall('read', 100, { error: new Error('a detail') });
  await cache.invalidate({ tags: ['a', 'b'], paths: ['/a'] });
  for (let n = 0; n < 10; n++) {
    const entry = { layer: 'page', name: '/', expiresAt: Infinity, tags: [], bytes: 1000 };
    keep(cache, `k${n}`, { ...entry, sequence: nextSequence() });
  }
  return { cache, registry, reporter };
}

test.each([
  ['requests_total', ['result="hit"'], 1],
  ['requests_total', ['result="stale"'], 1],
  ['requests_total', ['result="miss"'], 4],
  ['requests_total', ['result="bypass"'], 2],
  ['bypasses_total', ['reason="no-key"'], 1],
  ['unstored_total', ['reason="too-large"'], 1],
  ['render_duration_seconds_bucket', ['"Card"', 'le="0.001"'], 1],
  ['render_duration_seconds_bucket', ['"Card"', 'le="0.1"'], 2],
  ['render_duration_seconds_bucket', ['"Card"', 'le="+Inf"'], 3],
  ['render_duration_seconds_sum', [], 5.0045],
  ['render_saved_seconds_total', [], 2],
  ['invalidations_total', ['kind="tag"'], 2],
  ['invalidations_total', ['kind="path"'], 1],
  ['mismatches_total', [], 1],
  ['errors_total', ['"Card"'], 1],
  ['errors_total', ['layer="cache"'], 1],
  ['store_duration_seconds_count', ['operation="read"'], 2],
  ['store_errors_total', [], 1],
  ['store_unavailable', [], 0],
])('ssr_cache_%s %j is %d', async (name, labels, expected) => {
  const { registry } = await busyCache();
  expect(sumOf(await registry.metrics(), `ssr_cache_${name}`, ...labels)).toBeCloseTo(expected, 6);
});

test('sizes agree with stats(), and no detail reaches a label', async () => {
  const { cache, registry } = await busyCache();
  const text = await registry.metrics();
  const { entries, bytes } = cache.stats();
  expect(sumOf(text, 'ssr_cache_entries')).toBe(entries);
  expect(sumOf(text, 'ssr_cache_bytes')).toBe(bytes);
  expect(sumOf(text, 'ssr_cache_evictions_total')).toBe(10 - entries);
  expect(text).not.toContain('a detail');
});

test('names past the limit share one label, and are still counted', async () => {
  const { registry, reporter } = observed();
  for (let n = 0; n < 700; n++) reporter.meter('component', `Card${n}`).hit(0);
  const names = new Set((await registry.metrics()).match(/layer="component",name="[^"]*"/g));
  expect(names.size).toBe(501);
  expect(await hitsIn(registry)).toBe(700);
});

describeWith('promtool')('promtool check metrics', () => {
  test('accepts every metric, whatever the names hold', async () => {
    const { registry, reporter } = await busyCache();
    for (const name of ['a"b', 'a\\', 'a\nb', 'a\r} 1', 'ü\ud800']) reporter.meter('page', name);
    const input = await registry.metrics();
    const { status, stderr } = spawnSync('promtool', ['check', 'metrics'], { input });
    expect([status, String(stderr)]).toEqual([0, '']);
  });
});

test('names past the limit share one meter', async () => {
  const { registry, reporter } = observed();
  for (let n = 0; n < 600; n++) reporter.meter('data', `product ${n}`).hit(1);
  expect(reporter.meters().filter(({ layer }) => layer === 'data')).toHaveLength(501);
  const text = await registry.metrics();
  expect(sumOf(text, 'ssr_cache_requests_total', 'name="(other)"')).toBe(100);
  expect(await hitsIn(registry)).toBe(600);
});
