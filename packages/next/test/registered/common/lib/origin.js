import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { cachedData } from '@ssr-cache/core';

export const events = (globalThis.fixtureEvents ??= []);

export const urlOf = (name) => `${process.env.FIXTURE_ORIGIN}/${encodeURIComponent(name)}`;

/** Asks the test's own server, in a way that Next does not see. */
export const read = (name) =>
  new Promise((resolve, reject) => {
    get(urlOf(name), (response) => resolve(text(response))).on('error', reject);
  });

export const readCached = cachedData(read, { name: 'read', tags: ([name]) => [name] });

/** Shows whose request context it was given, if any. */
export const whoAsks = cachedData(() => 'loaded', {
  name: 'who',
  key: (_args, { user }) => events.push({ type: 'context', name: user }) && 'key',
});
