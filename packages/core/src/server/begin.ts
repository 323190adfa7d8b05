import { compatHook } from '../cache/compat-hook';
import { engineOf, type Cache } from '../cache/create-cache';
import { mayWrap, passesProbe } from './probe';
import { TreeRender } from '../components/render';
import type { RenderOptions } from '../components/render-options';
import type { RequestContext } from '../keys/context';
import { warnOnce } from '../util/warn';
import { nextSequence } from '../util/sequence';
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

export type BeginOptions = CacheRenderOptions &
  Pick<RenderOptions, 'maxTtlMs' | 'identifierPrefix'>;

/** How a render function drives React. */
type RenderMode = Pick<RenderOptions, 'isStatic' | 'canWait' | 'scout'>;

/** `undefined` when caching is off, and React's own function is all that is needed. */
export function beginRender(
  options: BeginOptions | undefined,
  { isStatic, canWait, scout }: RenderMode,
): TreeRender | undefined {
  compatHook.hasRendered = true;
  const scope = currentScope();
  const given = options?.cache && engineOf(options.cache);
  const engine = given ?? scope?.engine ?? compatHook.defaultEngine;
  if (!engine) {
    const fix = 'Pass { cache: createCache() }, or render behind app.use(ssrCache()).';
    const exception =
      'For a URL that no route matches, React Router runs no middleware, and this is normal.';
    warnOnce(
      'no cache',
      `a render found no cache, so its components just render. ${fix} ${exception}`,
    );
    return undefined;
  }
  const turn = engine.settings.profile > 0 ? Profiler.of(engine).takeTurn() : undefined;
  if (!(engine.enabled || turn) || !mayWrap(!canWait && !scout)) return undefined;
  const caches =
    engine.enabled && passesProbe('components') && (!canWait || passesProbe('streams'));
  const renderOptions: RenderOptions = {
    engine,
    context: options?.context ?? scope?.context,
    sequence: scope?.sequence ?? nextSequence(),
    dependencies: scope?.dependencies,
    bypass: scope?.bypass,
    visitor: scope?.request?.visitor,
    identifierPrefix: options?.identifierPrefix,
    maxTtlMs: options?.maxTtlMs,
    isStatic,
    canWait,
    skipsStore: !passesProbe('fallbacks'),
    scout,
  };
  if (turn && passesProbe('profiler')) return new ProfiledRender(renderOptions, turn, caches);
  return caches ? new TreeRender(renderOptions) : undefined;
}
