import { ssrCache } from '@ssr-cache/express';
import express5 from 'express';
import express4 from 'express-4';
import { listen, observed } from '../../../core/test/pages/support';

export * from '../../../core/test/pages/support';

export const describeEachExpress = describe.each([
  ['Express 4', express4],
  ['Express 5', express5],
]);

/** `build` mounts the middleware and the routes. */
export async function startApp(express, config, build) {
  const { options, ...watch } = observed();
  const ssr = ssrCache({ ...options, ...config });
  // In this environment Express logs no errors.
  const app = express().set('env', 'test');
  build(app, ssr);
  return Object.assign(await listen(app), watch, { cache: ssr.cache });
}

/** For `describe.each`: mounts other middleware on either side of the cache. */
export const ORDERS = [
  ['before the cache', (app, other, ssr) => app.use(other, ssr)],
  ['after the cache', (app, other, ssr) => app.use(ssr, other)],
];
