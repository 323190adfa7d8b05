// Tells apart cached functions with one name. Two never share an entry in a process, because a second
// copy of a module looks just like a second closure. In the store, a function goes by the least that
// is its alone: its name, then its source text, then the place of its `cachedData` call.
import type { Engine } from '../cache/engine';
import { digest } from '../keys/key-of';
import { callersOf, placeOf, type AnyFunction } from '../request/call-sites';
import type { Duration } from '../util/duration';
import { getOrAdd } from '../util/maps';
import type { Lifetimes } from '../util/option-checks';
import { processWide } from '../util/process-wide';
import { nextSequence } from '../util/sequence';

/** Three for each function. Further functions keep their results in the process. */
const MAX_PREFIXES = 30_000;
const MAX_WRAPPINGS = 100;

export interface DataDefinition extends Omit<Lifetimes, 'ttl'> {
  load: (...args: unknown[]) => unknown;
  name: string;
  key?: AnyFunction;
  tags?: AnyFunction | readonly string[];
  ttl: number | ((value: unknown, args: unknown[]) => Duration);
  engine: Engine | undefined;
}

export interface Naming {
  /** What the function's keys begin with. */
  prefix: string;
  /** Whether another process would take it for the same function. */
  isShared: boolean;
  /** Whether one that looks the same was called before it, so that the app may expect that one's results. */
  followsTwin: boolean;
}

export interface Identity {
  /** A digest of its source text. */
  loader: string;
  /** The prefixes that it may have in the store, shortest first. */
  candidates: string[];
  localPrefix: string;
  /** The last answer of `namingOf`, which holds for one cache until another function is made. */
  known?: { registry: NameRegistry; made: number; naming: Naming };
}

/** The functions of one cache, or those that were given none. */
export interface NameRegistry {
  /** How many functions could have each prefix. None is forgotten: its entries may be in the store. */
  claims: Map<string, number>;
  /** For each place, the first function from there that was called with this cache. */
  firstCalled: Map<string | undefined, string>;
  /** A loader that is wrapped again, with equal options, is the same function. */
  wrappings: WeakMap<AnyFunction, Map<string, Identity>>;
}

function createRegistry(): NameRegistry {
  return { claims: new Map(), firstCalled: new Map(), wrappings: new WeakMap() };
}

const everywhere = processWide('data-names', () => ({ made: 0, registry: createRegistry() }));

export function registryOf(engine: Engine): NameRegistry {
  return engine.part('data names', createRegistry);
}

function sourceTextOf(code: AnyFunction | undefined): string {
  if (!code) return '';
  const text = Function.prototype.toString.call(code);
  return text.endsWith('{ [native code] }') ? code.name : text;
}

function register({ claims }: NameRegistry, name: string, loader: string, place: string): Identity {
  const named = `data\n${name.length}:${name}`;
  const candidates = [named, `${named}/${loader}`, `${named}/${loader}/${digest(place)}`];
  for (const prefix of candidates) {
    if (claims.has(prefix) || claims.size < MAX_PREFIXES) {
      claims.set(prefix, (claims.get(prefix) ?? 0) + 1);
    }
  }
  everywhere.made += 1;
  const isCounted = candidates.every((prefix) => claims.has(prefix));
  const localPrefix = `${named}=${nextSequence()};`;
  return { loader, candidates: isCounted ? candidates : [], localPrefix };
}

/** Call it as the function is made, so that the first call of one already knows of the others. */
export function identify(definition: DataDefinition, entryPoint: AnyFunction): Identity {
  const { load, name, key, tags, engine, ttl, staleWhileRevalidate, staleIfError } = definition;
  const registry = engine ? registryOf(engine) : everywhere.registry;
  const tagging = typeof tags === 'function' ? sourceTextOf(tags) : tags;
  const lifetime = typeof ttl === 'function' ? sourceTextOf(ttl) : ttl;
  const options = [name, sourceTextOf(key), tagging, lifetime, staleWhileRevalidate, staleIfError];
  const wrappings = getOrAdd(registry.wrappings, load, () => new Map<string, Identity>());
  if (wrappings.size >= MAX_WRAPPINGS) wrappings.clear();
  return getOrAdd(wrappings, JSON.stringify(options), () => {
    const loader = digest(`${sourceTextOf(load)}\n${sourceTextOf(key)}`).slice(0, 16);
    const place = callersOf(entryPoint, 1).map(placeOf).join();
    return register(registry, name, loader, place);
  });
}

export function namingOf(identity: Identity, registry: NameRegistry): Naming {
  const { known, candidates, localPrefix } = identity;
  const { made, registry: common } = everywhere;
  if (known?.made === made && known.registry === registry) return known.naming;

  const claimsOn = (prefix: string): number =>
    (registry.claims.get(prefix) ?? 0) + (common.claims.get(prefix) ?? 0);
  const own = candidates.find((prefix) => claimsOn(prefix) === 1);
  const followsTwin =
    getOrAdd(registry.firstCalled, candidates.at(-1), () => localPrefix) !== localPrefix;
  const naming = { prefix: own ?? localPrefix, isShared: own !== undefined, followsTwin };
  identity.known = { registry, made, naming };
  return naming;
}
