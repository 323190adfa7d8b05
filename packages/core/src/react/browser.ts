// For where nothing is cached: in a browser, and in React Server Components.
import type * as server from './cached';

export { CachedFragment } from './cached-fragment';
export { ClientOnly } from './client-only';

export const cached: typeof server.cached = (component) => component;
export const live: typeof server.live = (component) => component;
