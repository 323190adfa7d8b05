// For an adapter whose framework calls React itself. It is not a public interface.
import type { TreeRender } from '../components/render';
import type { ContextOption } from '../components/key/context-keys';
import { compatHook } from '../cache/compat-hook';
import { beginRender, type CacheRenderOptions } from './begin';

export type { ContextOption };

export interface AdapterRenderOptions extends CacheRenderOptions {
  /** Added to the cache's own `reactContexts`, which win. Give the same ones for each render. */
  reactContexts?: readonly ContextOption[];
}

/** Components in what it wraps may suspend while the shared tier answers. */
export type AdapterRender = Pick<TreeRender, 'wrap' | 'finish' | 'fail'>;

/**
 * Takes the context and the page from the current request. To withhold them, call it
 * inside `runInScope(undefined, …)` with a `cache`. Gives `undefined` when caching is off.
 */
export function startRender(options: AdapterRenderOptions): AdapterRender | undefined {
  const render = beginRender(options, { canWait: true });
  render?.registry.contextKeys.register(options.reactContexts ?? []);
  return render;
}

/** For a mode in which the adapter caches nothing on purpose: compat then does not warn of it. */
export function expectPlainRenders(): void {
  compatHook.hasRendered = true;
}
