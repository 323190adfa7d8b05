import { createCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Registry } from 'prom-client';

export function observed(options = {}) {
  const { registry = new Registry() } = options;
  const cache = createCache({ ...options, registry });
  const { reporter } = engineOf(cache);
  return { cache, registry, reporter, card: reporter.meter('component', 'Card') };
}

/** The sum of the series in a scrape that have this name and hold each of `labels`. */
export function sumOf(text, name, ...labels) {
  const lines = text.split('\n').filter((line) => line.split(/[{ ]/)[0] === name);
  const matching = lines.filter((line) => labels.every((label) => line.includes(label)));
  if (matching.length === 0) return undefined;
  return matching.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

export async function hitsIn(registry) {
  return sumOf(await registry.metrics(), 'ssr_cache_requests_total', 'result="hit"');
}

/** Whether the object behind a WeakRef goes within a few collections. */
export async function isCollected(reference) {
  setFlagsFromString('--expose-gc');
  const gc = runInNewContext('gc');
  for (let attempt = 0; attempt < 10; attempt++) {
    await new Promise((resolve) => setTimeout(resolve, 0));
    gc();
    if (!reference.deref()) return true;
  }
  return false;
}
