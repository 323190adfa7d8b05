// Lets caches and renders call into /compat without importing it.
import { processWide } from '../util/process-wide';
import type { Engine } from './engine';

interface RenderHooks {
  /** Gives what to render in place of a render's root. */
  begin(root: never): unknown;
  end(hasSucceeded: boolean): void;
}

interface CompatHook {
  /** The names in `components` of any cache: the JSX runtime meets elements before a render does. */
  configuredNames: Set<string>;
  /** The cache of the latest `componentOptimization()`, for renders that are given none. */
  defaultEngine?: Engine;
  /** Set by the JSX runtime when it loads, by React's version: Next runs two in one process. */
  renderHooks: Record<string, RenderHooks | undefined>;
  /** Whether any of our render functions has been called, with caching on or off. */
  hasRendered?: boolean;
}

export const compatHook = processWide<CompatHook>('compat', () => ({
  configuredNames: new Set(),
  renderHooks: {},
}));
