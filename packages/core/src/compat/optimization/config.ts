// A react-ssr-optimization config, and what it means to the engine.
import type { ComponentOptions, KeyFunction, Props } from '../../cache/component-options';
import type { RequestContext } from '../../keys/context';
import { isStringArray, setupError } from '../../util/errors';
import type { EventListener } from '../../telemetry/events';
import { resolveClasses } from '../../cache/class-options';
import type { CacheOptions } from '../../cache/options';
import type { Classes } from '../../keys/classes';
import { keyOf } from '../../keys/key-of';
import { warnOnce } from '../../util/warn';

// Declared as a method, so that a function typed for one component's props fits.
interface KeyGenerators {
  generate(props: Props, context: RequestContext): unknown;
}

/** Stands for the props. `false`, `null` or `undefined` skips the cache. */
export type CacheKeyGen = KeyGenerators['generate'];

export interface OptimizedComponent {
  /** With neither this nor `cacheAttrs`, the component has one entry. */
  cacheKeyGen?: CacheKeyGen;
  /** Prop paths that make the key. */
  cacheAttrs?: readonly string[];
  /** Prop paths that are filled into the markup on each hit. */
  templateAttrs?: readonly string[];
}

/** What `length`, `cacheImpl` and `cacheDump` see of an entry. */
export interface CachedMarkup {
  /** Without the parts that are filled in or rendered on each hit. */
  markup: string;
}

export interface LruCacheSettings {
  /** The most that the entries' lengths may add up to. Default: no limit. */
  max?: number;
  /** An entry's lifetime in milliseconds. Default: no limit. */
  maxAge?: number;
  /** Default: 1 for each entry. */
  length?(value: CachedMarkup, key: string): number;
}

/** Decides what is kept. An entry that its `get` does not return is rendered again. */
export interface CacheImpl {
  get(key: string): unknown;
  set(key: string, value: CachedMarkup): unknown;
  reset(): unknown;
}

export interface OptimizationEvent {
  type: 'cache';
  event: 'hit' | 'miss';
  cmpName: string;
  /** A miss's render time in nanoseconds, with `collectLoadTimeStats`. */
  loadTimeNS?: number;
}

export interface OptimizationConfig extends Pick<CacheOptions, 'classes'> {
  /** By name or `displayName`. */
  components?: Record<string, CacheKeyGen | OptimizedComponent>;
  /** A number is `max`. Default: 500 entries, for an hour each. */
  lruCacheSettings?: LruCacheSettings | number;
  /** Takes the place of `lruCacheSettings`. */
  cacheImpl?: CacheImpl;
  /** Starts with caching off. */
  disabled?: boolean;
  eventCallback?(event: OptimizationEvent): unknown;
  collectLoadTimeStats?: boolean;
}

const NS_PER_MS = 1e6;

/** The old library let other options pass, so a config that has one must still start. */
export function warnOfUnknown(options: object, known: readonly string[], prefix = ''): void {
  for (const option of Object.keys(options)) {
    if (known.includes(option)) continue;
    const name = prefix + option;
    warnOnce(`ignored ${name}`, `\`${name}\` is ignored. The options are: ${known.join(', ')}.`);
  }
}

/** The old library took any value for a key. */
function keyFunctionOf(generate: CacheKeyGen, classes: Classes): KeyFunction {
  return (props, context) => {
    const key = generate(props, context);
    if (key === false || key === null || key === undefined || typeof key === 'number') return key;
    if (typeof key === 'string') return `"${key}`;
    const encoded = keyOf(key, classes);
    if (typeof encoded === 'string') return encoded;
    throw new TypeError(`ssr-cache: what cacheKeyGen returned ${encoded.problem}.`);
  };
}

/** Lodash's paths may quote a step: `a["b"]`. */
function pathsOf(paths: unknown, option: string): string[] | undefined {
  if (paths === undefined || paths === null) return undefined;
  if (!isStringArray(paths) || paths.includes('')) {
    throw setupError(option, `must be an array of prop paths, such as ['product.name'].`);
  }
  return paths.map((path) => path.replace(/\[(["'])(.*?)\1\]/g, '.$2'));
}

function optionsOf(
  given: CacheKeyGen | OptimizedComponent,
  where: string,
  classes: Classes,
): ComponentOptions {
  const component = typeof given === 'function' ? { cacheKeyGen: given } : given;
  if (typeof component !== 'object' || component === null) {
    throw setupError(
      where,
      'must be a key function, or { cacheKeyGen, cacheAttrs, templateAttrs }.',
    );
  }
  warnOfUnknown(component, ['cacheKeyGen', 'cacheAttrs', 'templateAttrs'], `${where}.`);
  const { cacheKeyGen, cacheAttrs, templateAttrs }: OptimizedComponent = component;
  if (cacheKeyGen && typeof cacheKeyGen !== 'function') {
    throw setupError(`${where}.cacheKeyGen`, 'must be a function of the props.');
  }
  const keyProps = pathsOf(cacheAttrs, `${where}.cacheAttrs`);
  const templateProps = pathsOf(templateAttrs, `${where}.templateAttrs`);
  const template = templateProps && { templateProps };
  if (cacheKeyGen) return { key: keyFunctionOf(cacheKeyGen, classes), ...template };
  return keyProps?.length ? { keyProps, ...template } : { key: () => '', ...template };
}

export function componentsOf(config: OptimizationConfig): Record<string, ComponentOptions> {
  const components = config.components ?? {};
  const classes = resolveClasses(config.classes);
  if (typeof components !== 'object' || Array.isArray(components)) {
    throw setupError('components', 'must be an object of key functions by component name.');
  }
  return Object.fromEntries(
    Object.entries(components).map(([name, given]) => [
      name,
      optionsOf(given, `components.${name}`, classes),
    ]),
  );
}

export function listenerOf(config: OptimizationConfig): EventListener | undefined {
  const { eventCallback, collectLoadTimeStats } = config;
  if (!eventCallback) return undefined;
  if (typeof eventCallback !== 'function') throw setupError('eventCallback', 'must be a function.');
  return (event) => {
    if ((event.type !== 'hit' && event.type !== 'miss') || event.layer !== 'component') return;
    const translated: OptimizationEvent = { type: 'cache', event: event.type, cmpName: event.name };
    if (collectLoadTimeStats && event.type === 'miss') {
      translated.loadTimeNS = Math.ceil((event.durationMs ?? 0) * NS_PER_MS);
    }
    return eventCallback(translated);
  };
}
