export { CachedFragment } from './cached-fragment';
export { ClientOnly } from './client-only';
export { cached, live } from './plain';
