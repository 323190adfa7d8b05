import type { Engine } from '../cache/engine';
import { enginesInReach } from '../request/get-cache';
import { currentScope, runInScope } from '../request/scope';
import type { Reason } from '../telemetry/reasons';
import { warnOnce } from '../util/warn';
import { determineKey, determineTags } from './app-functions';
import { DataStore } from './data-store';
import { createSource, type DataOptions, type Source } from './options';
import { read } from './read';

function engineFor({ engine, name }: Source): Engine | undefined {
  const engines = engine ? [engine] : enginesInReach();
  if (engines.length <= 1) return engines[0];
  const fix = 'Give it the `cache` option, or close the others.';
  warnOnce(`several caches ${name}`, `${name} found several caches, so it just loads. ${fix}`);
  return undefined;
}

function call(source: Source, args: unknown[]): unknown {
  const { load, name, ttl } = source;
  const scope = currentScope() ?? {};
  const { context, dependencies, bypassComponents, hasNoClock } = scope;
  const engine = hasNoClock ? undefined : engineFor(source);
  if (!engine?.enabled && !dependencies) return load(...args);

  const meter = engine?.enabled ? engine.reporter.meter('data', name) : undefined;
  const bypass = (reason?: Reason): unknown => {
    if (reason) meter?.bypass(reason.code, reason.detail);
    if (!hasNoClock) dependencies?.add([], Date.now() + ttl);
    return runInScope({ ...scope, context: undefined }, () => load(...args));
  };
  const given = { source, args, context, meter };
  const tags = determineTags(given);
  if ('code' in tags) {
    // What is made from data whose tags are unknown could not be purged.
    dependencies?.refuse({ code: 'error', detail: `\`tags\` of ${name}` });
    return bypass(tags);
  }
  dependencies?.add(tags);
  if (!engine || !meter) return bypass();
  const key = bypassComponents ? { code: bypassComponents } : determineKey(given);
  if (typeof key !== 'string') return bypass(key);
  return read({ source, args, context, meter, store: DataStore.of(engine), key, tags, scope });
}

/**
 * Caches what `load` gives, by its arguments. Each caller gets a value of its own. The page, and any
 * cached function that calls this one, take its tags and lifetime.
 */
export function cachedData<Args extends unknown[], Result>(
  load: (...args: Args) => Result,
  options: DataOptions<Args>,
): (...args: Args) => Promise<Awaited<Result>> {
  const source = createSource(load, options as DataOptions);
  return async (...args): Promise<Awaited<Result>> => (await call(source, args)) as Awaited<Result>;
}
