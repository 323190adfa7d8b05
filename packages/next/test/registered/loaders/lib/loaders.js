import { cachedData } from '@ssr-cache/core';
import { read, urlOf } from './origin';

/** With all that Next patches. The module is loaded once for each router. */
export const readPlain = cachedData(
  async (name) => {
    const startedAt = Date.now() + new Date().getTime() + Math.random();
    await new Promise((resolve) => setImmediate(resolve));
    console.debug('loading', name, startedAt, crypto.randomUUID());
    return name.startsWith('fetch') ? (await fetch(urlOf(name))).text() : read(name);
  },
  { name: 'plain' },
);
