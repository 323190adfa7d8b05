// The caches of this process that have not been closed.
import { processWide } from '../util/process-wide';
import type { Engine } from './engine';

const open = processWide('open-caches', () => {
  const engines = new Set<WeakRef<Engine>>();
  const collected = new FinalizationRegistry<WeakRef<Engine>>((ref) => engines.delete(ref));
  return { engines, collected, first: undefined as Engine | undefined };
});

/** Call the function that it returns when the cache closes. */
export function noteOpen(engine: Engine): () => void {
  // An app that finds its only cache with `getCache()` may hold no reference to it.
  if (open.engines.size === 0) open.first = engine;
  const ref = new WeakRef(engine);
  open.engines.add(ref);
  open.collected.register(engine, ref);
  return () => {
    open.engines.delete(ref);
    if (open.first === engine) open.first = undefined;
  };
}

export function openEngines(): Engine[] {
  return [...open.engines].flatMap((ref) => ref.deref() ?? []);
}
