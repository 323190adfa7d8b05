// For an adapter whose framework calls React itself. It is not a public interface.
import type { ReactNode } from 'react';
import type { ContextOption } from '../components/context-keys';
import { jsxRuntime } from '../components/switch';
import { beginRender, type CacheRenderOptions } from './begin';

export type { ContextOption };

export interface AdapterRenderOptions extends CacheRenderOptions {
  /** Added to the cache's own `reactContexts`, which win. Give the same ones for each render. */
  reactContexts?: readonly ContextOption[];
}

export interface AdapterRender {
  /** Adds no array and no id. Components in it may suspend while the shared tier answers. */
  wrap(node: ReactNode): ReactNode;
  /** Takes all that React wrote, once everything is ready, and gives the real markup. */
  finish(html: string): string;
  /** Call it instead of `finish` if the render threw, or before it if nothing may be stored. */
  fail(): void;
}

/**
 * Takes the context, the page and the date from the current request. To withhold them, call it
 * inside `runInScope(undefined, …)` with a `cache`. Gives `undefined` when caching is off.
 */
export function startRender(options: AdapterRenderOptions): AdapterRender | undefined {
  const render = beginRender(options, { canWait: true });
  render?.registry.contextKeys.adopt(options.reactContexts ?? []);
  return render;
}

/** For a mode in which the adapter caches nothing on purpose: compat then does not warn of it. */
export function expectPlainRenders(): void {
  jsxRuntime.hasRendered = true;
}
