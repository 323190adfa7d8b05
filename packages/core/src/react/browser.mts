// For browsers and server components, as an ES module: bundlers can drop what an app does not use.
import type * as server from './cached.js';

export { CachedFragment } from './cached-fragment.js';
export { ClientOnly } from './client-only.js';

// Taking these two from a CommonJS file would bring in the bundler's code for loading one.
export const cached: typeof server.cached = (component) => component;
export const live: typeof server.live = (component) => component;
