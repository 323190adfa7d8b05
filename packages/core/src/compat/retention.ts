// The limits that the older libraries offered, on top of the byte budget. Pages keep to that alone.
import type { Entry } from '../cache/entry';
import type { Retention } from '../cache/memory';
import type { ComponentEntry } from '../components/plan/entry';
import { stepsOf, textsOf } from '../components/plan/steps';
import { Engine } from '../cache/engine';
import type { Settings } from '../cache/options';
import type { CachedMarkup, CacheImpl, LruCacheSettings } from './optimization/config';

/** An item of `cacheDump()`, in the form of lru-cache 4. */
export interface DumpedEntry {
  k: string;
  v: CachedMarkup;
  /** When it expires, in milliseconds since the epoch, or 0 for never. */
  e: number;
}

function valueOf(entry: Entry): CachedMarkup {
  const parts = stepsOf((entry as ComponentEntry).plan)
    .flatMap(textsOf)
    .flat();
  return { markup: parts.filter((part) => typeof part === 'string').join('') };
}

function outerKey(key: string, entry: Entry): string {
  return `${entry.name}:${key}`;
}

export abstract class CompatRetention implements Retention {
  private engine!: Engine;

  abstract added(key: string, entry: Entry): string[];
  abstract keeps(key: string, entry: Entry): boolean;

  createEngine(settings: Settings): Engine {
    return (this.engine = new Engine(settings, this));
  }

  /** Most recently used first. */
  dump(): DumpedEntry[] {
    return this.held().map(([key, entry]) => ({
      k: outerKey(key, entry),
      v: valueOf(entry),
      e: entry.expiresAt === Infinity ? 0 : entry.expiresAt,
    }));
  }

  totalLength(): number {
    return this.held().reduce((sum, [key]) => sum + this.lengthOf(key), 0);
  }

  protected lengthOf(_key: string): number {
    return 1;
  }

  /** A fault in the app's function costs the entry, and never the page. */
  protected guard<T>(option: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.engine.reporter.error(error, option);
      return undefined;
    }
  }

  /** Asks oldest first, which leaves the order of an LRU as it is. */
  private held(): [string, Entry][] {
    const now = Date.now();
    const isHeld = ([key, entry]: [string, Entry]): boolean =>
      entry.layer === 'component' && entry.expiresAt > now && this.keeps(key, entry);
    return [...this.engine.contents.entries()].reverse().filter(isHeld).reverse();
  }
}

export class LengthLimit extends CompatRetention {
  /** Least recently used first. */
  private readonly lengths = new Map<string, { key: string; length: number }>();
  private total = 0;
  /** Of the entry that was admitted last. */
  private nextLength = 0;

  constructor(private readonly limits: Required<LruCacheSettings>) {
    super();
  }

  admits(key: string, entry: Entry): boolean {
    const { max, maxAge, length: measure } = this.limits;
    const length = this.guard('length', () => measure(valueOf(entry), outerKey(key, entry)));
    if (typeof length !== 'number' || !(length >= 0 && length <= max)) return false;
    entry.expiresAt = Math.min(entry.expiresAt, Date.now() + maxAge);
    this.nextLength = length;
    return true;
  }

  added(key: string): string[] {
    this.lengths.set(key, { key, length: this.nextLength });
    this.total += this.nextLength;
    const evicted: string[] = [];
    let excess = this.total - this.limits.max;
    for (const oldest of this.lengths.values()) {
      if (excess <= 0 || oldest.key === key) break;
      evicted.push(oldest.key);
      excess -= oldest.length;
    }
    return evicted;
  }

  keeps(key: string): boolean {
    const known = this.lengths.get(key);
    if (known && this.lengths.delete(key)) this.lengths.set(known.key, known);
    return true;
  }

  removed(key: string): void {
    this.total -= this.lengthOf(key);
    this.lengths.delete(key);
  }

  protected override lengthOf(key: string): number {
    return this.lengths.get(key)?.length ?? 0;
  }
}

/**
 * The app's cache says what is kept, but the entry that is served is always our own: our keys mean
 * nothing to another cache or process, which might share the app's.
 */
export class DelegatedRetention extends CompatRetention {
  constructor(private readonly impl: CacheImpl) {
    super();
  }

  added(key: string, entry: Entry): string[] {
    this.guard('cacheImpl', () => this.impl.set(outerKey(key, entry), valueOf(entry)));
    return [];
  }

  keeps(key: string, entry: Entry): boolean {
    return Boolean(this.guard('cacheImpl', () => this.impl.get(outerKey(key, entry))));
  }

  cleared(): void {
    this.guard('cacheImpl', () => this.impl.reset());
  }
}
