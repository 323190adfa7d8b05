import { register } from 'prom-client';
import type { MetricsRegistry } from '../telemetry/metrics/register';
import type { ClassOption, Classes } from '../keys/classes';
import { resolveClasses } from './class-options';
import {
  checkComponentOptions,
  type ComponentOptions,
  type KeyFunction,
  type ReactContextOption,
} from './component-options';
import { parseDuration, type Duration } from '../util/duration';
import { rejectUnknownOptions, setupError } from '../util/errors';
import { hasMethods, isObject } from '../util/guards';
import { checkOptionalBoolean, checkOptionalFunction } from '../util/option-checks';
import type { EventListener } from '../telemetry/events';
import type { Store } from '../stores/store';
import type { PurgeNotice } from './invalidation';

export interface CacheOptions {
  /** Budget of the in-process tier, pages, data and components together. Default: 64 MiB. */
  maxBytes?: number;
  /** A shared tier behind the in-process one. It needs a `version`. */
  store?: Store;
  /** The build's id. Entries of another version are never served. */
  version?: string;
  /** How soon another process's invalidation is seen. Default: `'1s'`. */
  syncInterval?: Duration;
  /** The longest that a request waits for the store. Default: 100 ms. */
  storeTimeout?: Duration;
  /** Options by component name. They override what the component declares. */
  components?: Record<string, ComponentOptions | KeyFunction>;
  /** The `deep` of each component that does not set its own. Default: `false`. */
  deep?: boolean;
  /** React contexts to key on, whose readers would otherwise be rendered on every request. */
  reactContexts?: readonly ReactContextOption[];
  /** Classes whose instances are keyed and stored like plain data, by a name for the store. */
  classes?: Record<string, ClassOption>;
  /** Share of component hits that are rendered again and compared. Default: 0.001. */
  verify?: number;
  /** Share of renders that are profiled to find what to cache next. Default: 0. */
  profile?: number;
  /**
   * `false` renders everything as if the library were absent. Default: `true`, but page rules are
   * off when `NODE_ENV` is `development`.
   */
  enabled?: boolean;
  /**
   * Does all the work of the cache, but serves the real render or load, and compares it with what a
   * hit would have served. Default: `false`.
   */
  dryRun?: boolean;
  /** Where metrics are registered. Default: prom-client's own registry. */
  registry?: MetricsRegistry;
  onEvent?: EventListener;
  /** Passes this process's purges on to a CDN. `invalidate` and `clear` wait for it. */
  onPurge?: (purge: PurgeNotice) => unknown;
}

/** `CacheOptions`, checked and with defaults filled in. */
export interface Settings
  extends Required<Omit<CacheOptions, keyof Resolved | Interval>>, Resolved {}

type Interval = 'syncInterval' | 'storeTimeout';

interface Resolved extends Pick<CacheOptions, 'store' | 'onEvent' | 'onPurge'> {
  syncIntervalMs: number;
  storeTimeoutMs: number;
  /** False in development, unless `enabled: true` was given: an edit must show at once. */
  cachesPages: boolean;
  components: Map<string, ComponentOptions>;
  classes: Classes;
}

export const CACHE_OPTIONS = [
  'classes',
  ...['maxBytes', 'store', 'version', 'syncInterval', 'storeTimeout', 'components', 'deep'],
  ...['reactContexts', 'verify', 'profile', 'enabled', 'dryRun', 'registry', 'onEvent', 'onPurge'],
];

function checkShare(share: number, option: string): number {
  if (typeof share === 'number' && share >= 0 && share <= 1) return share;
  throw setupError(option, 'must be a share from 0 to 1, such as 0.01.');
}

function checkInterval(value: Duration, option: string): number {
  const interval = parseDuration(value, option);
  if (interval > 0 && interval < 2 ** 31) return interval;
  throw setupError(option, `must be more than 0 and less than 24 days, such as '1s'.`);
}

function checkStore({ store, version }: CacheOptions): void {
  if (version !== undefined && typeof version !== 'string') {
    throw setupError('version', `must be a string, such as the build's commit hash.`);
  }
  if (store === undefined) return;
  if (!hasMethods(store, 'get', 'set', 'add')) {
    throw setupError('store', 'needs get, set and add. Pass redisStore(client), not the client.');
  }
  if (!version) {
    throw setupError('version', `is required with a \`store\`. Set it to the build's id.`);
  }
}

function resolveComponents(components: CacheOptions['components'] = {}): Settings['components'] {
  if (!isObject(components) || Array.isArray(components)) {
    throw setupError('components', 'must be an object of options by component name.');
  }
  const resolved: Settings['components'] = new Map();
  for (const [name, value] of Object.entries(components)) {
    const options = typeof value === 'function' ? { key: value } : value;
    if (typeof options !== 'object' || options === null) {
      throw setupError(`components.${name}`, 'must be an options object or a key function.');
    }
    checkComponentOptions(options, `components.${name}.`);
    resolved.set(name, options);
  }
  return resolved;
}

function checkReactContexts(options: readonly ReactContextOption[]): void {
  if (!Array.isArray(options as unknown)) {
    throw setupError('reactContexts', 'must be an array of { context, name, select? }.');
  }
  options.forEach((option, index) => {
    const where = `reactContexts[${index}]`;
    if (!isObject(option?.context) || !('Provider' in option.context)) {
      throw setupError(`${where}.context`, 'must be the object that createContext returned.');
    }
    rejectUnknownOptions(option, ['context', 'name', 'select'], `${where}.`);
    const isTaken = options.findIndex((other) => other.name === option.name) < index;
    if (typeof option.name !== 'string' || !option.name || isTaken) {
      throw setupError(`${where}.name`, 'must be a string that no other context has.');
    }
    checkOptionalFunction(option.select, `${where}.select`, `of the context's value`);
  });
}

export function resolveSettings(options: CacheOptions): Settings {
  rejectUnknownOptions(options, CACHE_OPTIONS);
  const { maxBytes = 64 * 1024 * 1024, reactContexts = [], enabled = true } = options;
  const { deep = false, dryRun = false, registry = register, onEvent, onPurge } = options;
  if (!Number.isSafeInteger(maxBytes) || maxBytes <= 0) {
    throw setupError('maxBytes', 'must be a whole number of bytes, such as 64 * 1024 * 1024.');
  }
  checkOptionalBoolean(enabled, 'enabled');
  checkOptionalBoolean(deep, 'deep');
  checkOptionalBoolean(dryRun, 'dryRun');
  if (!hasMethods(registry, 'registerMetric')) {
    throw setupError('registry', 'must be a prom-client Registry.');
  }
  checkOptionalFunction(onEvent, 'onEvent', 'that takes an event');
  checkOptionalFunction(onPurge, 'onPurge', 'that takes a purge');
  checkStore(options);
  checkReactContexts(reactContexts);
  return {
    maxBytes,
    store: options.store,
    version: options.version ?? '',
    syncIntervalMs: checkInterval(options.syncInterval ?? 1000, 'syncInterval'),
    storeTimeoutMs: checkInterval(options.storeTimeout ?? 100, 'storeTimeout'),
    components: resolveComponents(options.components),
    classes: resolveClasses(options.classes),
    deep,
    reactContexts,
    verify: checkShare(options.verify ?? 0.001, 'verify'),
    profile: checkShare(options.profile ?? 0, 'profile'),
    enabled,
    dryRun,
    cachesPages: options.enabled === true || process.env.NODE_ENV !== 'development',
    registry,
    onEvent,
    onPurge,
  };
}
