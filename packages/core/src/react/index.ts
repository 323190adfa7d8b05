export type { CachedOptions } from '../cache/component-options';
export { cached, live } from './cached';
export { CachedFragment, type CachedFragmentProps } from './cached-fragment';
export { ClientOnly, type ClientOnlyProps } from './client-only';
