import { markAsOwn } from '../util/own-mark';
import { CachedFragment, FragmentRoot } from './cached-fragment';
import { ClientOnly } from './client-only';

export type { CachedOptions } from '../cache/component-options';
export { cached, live } from './cached';
export { CachedFragment, type CachedFragmentProps } from './cached-fragment';
export { ClientOnly, type ClientOnlyProps } from './client-only';

// Here and not in their own files, so that the mark stays out of the browser.
markAsOwn(CachedFragment, FragmentRoot, ClientOnly);
