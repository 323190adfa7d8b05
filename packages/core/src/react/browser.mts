// The browser entry again, as an ES module, from which bundlers can drop what an app does not use.
export { CachedFragment } from './cached-fragment.js';
export { ClientOnly } from './client-only.js';
export { cached, live } from './plain.js';
