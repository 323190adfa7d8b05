import type { Engine } from '../cache/engine';
import { enginesInReach } from '../request/get-cache';
import { currentScope } from '../request/scope';
import type { Reason } from '../telemetry/reasons';
import { warnOnce } from '../util/warn';
import { keyOfCall, tagsOfCall } from './call';
import { DataStore } from './data-store';
import { readInDryRun } from './dry-run';
import { namingOf } from './identity';
import { loadUncached } from './load';
import { createSource, type DataOptions, type Source } from './options';
import { read } from './read';

function engineFor({ engine, name }: Source): Engine | undefined {
  const engines = engine ? [engine] : enginesInReach();
  if (engines.length <= 1) return engines[0];
  const fix = 'Give it the `cache` option, or close the others.';
  warnOnce(`several caches ${name}`, `${name} found several caches, so it just loads. ${fix}`);
  return undefined;
}

function call(source: Source, self: unknown, args: unknown[]): unknown {
  const { load, name } = source;
  const scope = currentScope() ?? {};
  const { context, dependencies, hasNoClock } = scope;
  const engine = hasNoClock ? undefined : engineFor(source);
  if (!engine?.enabled && !dependencies) return Reflect.apply(load, self, args);

  const meter = engine?.enabled ? engine.reporter.meter('data', name) : undefined;
  const bypass = (reason?: Reason): unknown => {
    if (reason) meter?.bypass(reason.code, reason.detail);
    return loadUncached({ source, args, receiver: self, meter }, scope);
  };
  const tags = tagsOfCall({ source, args, context, meter });
  if ('code' in tags) {
    // What is made from data whose tags are unknown could not be purged.
    dependencies?.refuse({ code: 'error', detail: `\`tags\` of ${name}` });
    return bypass(tags);
  }
  dependencies?.add(tags);
  if (!engine || !meter || scope.bypass === 'dry-run') return bypass();
  if (scope.bypass) return bypass({ code: scope.bypass });

  const store = DataStore.of(engine);
  const naming = namingOf(source.identity, store.names);
  const receiver = source.usesReceiver ? self : undefined;
  const key = keyOfCall({ source, args, receiver, naming, context, meter, store });
  if (typeof key !== 'string') return bypass(key);
  const keyed = { source, args, receiver, naming, context, meter, store, key, tags, scope };
  return engine.settings.dryRun ? readInDryRun(keyed) : read(keyed);
}

/**
 * Caches what `load` gives, by its arguments. Each caller gets a value of its own. The page, and any
 * cached function that calls this one, take its tags and lifetime.
 */
export function cachedData<Args extends unknown[], Result, This = unknown>(
  load: (this: This, ...args: Args) => Result,
  options: DataOptions<Args, Awaited<Result>>,
): (this: This, ...args: Args) => Promise<Awaited<Result>> {
  const source = createSource(load, options as DataOptions, cachedData);
  return async function (...args): Promise<Awaited<Result>> {
    return (await call(source, this, args)) as Awaited<Result>;
  };
}
