import { engineOf, type Cache } from '../cache/create-cache';
import type { Engine } from '../cache/engine';
import { reactPassesProbe } from '../components/probe';
import { Render } from '../components/render';
import type { RenderOptions } from '../components/render-options';
import { jsxRuntime } from '../components/switch';
import type { RequestContext } from '../model/context';
import { setupError } from '../model/errors';
import { processWide } from '../model/process-wide';
import { stamp } from '../model/stamp';
import { ProfiledRender } from '../profiler/profiled-render';
import { Profiler } from '../profiler/profiler';
import { currentScope } from '../request/scope';

/** What our render functions take besides React's options. */
export interface CacheRenderOptions {
  /** Default: the cache of the middleware that the request came through. */
  cache?: Cache;
  /** For `key` and `tags` functions. Default: the request's. */
  context?: RequestContext;
}

export interface BeginOptions extends CacheRenderOptions, Pick<RenderOptions, 'maxTtlMs'> {
  identifierPrefix?: string;
}

/** How a render function drives React. */
export interface Manner extends Pick<RenderOptions, 'scout'> {
  isStatic?: boolean;
  canWait?: boolean;
}

/** The cache to use when neither the options nor the request give one. */
export const fallback = processWide<{ engine?: Engine }>('fallback-cache', () => ({}));

/** `undefined` when caching is off, and React's own function is all that is needed. */
export function beginRender(options: BeginOptions | undefined, manner: Manner): Render | undefined {
  jsxRuntime.hasRendered = true;
  const scope = currentScope();
  const engine = options?.cache ? engineOf(options.cache) : (scope?.engine ?? fallback.engine);
  if (!engine) {
    throw setupError(
      'cache',
      'was not found. Pass { cache: createCache() }, or render behind app.use(ssrCache()).',
    );
  }
  const isSampled = engine.settings.profile > 0 && Profiler.of(engine).takesTurn();
  if (!(engine.enabled || isSampled) || !reactPassesProbe()) return undefined;
  return new (isSampled ? ProfiledRender : Render)({
    engine,
    context: options?.context ?? scope?.context,
    date: scope?.date ?? stamp(),
    page: scope?.page,
    bypass: scope?.bypassComponents,
    isStatic: manner.isStatic,
    canWait: manner.canWait,
    identifierPrefix: options?.identifierPrefix,
    maxTtlMs: options?.maxTtlMs,
    scout: manner.scout,
  });
}
