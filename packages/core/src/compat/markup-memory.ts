// The in-process tier, with the limits that the older libraries offered on top of its byte budget.
import type { ComponentEntry } from '../components/entry';
import { textsOfPlan } from '../components/plan';
import type { Entry } from '../model/entry';
import { detach } from '../model/strings';
import { Memory } from '../stores/memory';
import type { CachedMarkup, CacheImpl, LruCacheSettings } from './optimization/config';

type MemoryArguments = ConstructorParameters<typeof Memory>;

/** An item of `cacheDump()`, in the form of lru-cache 4. */
export interface DumpedEntry {
  k: string;
  v: CachedMarkup;
  /** When it expires, in milliseconds since the epoch, or 0 for never. */
  e: number;
}

function valueOf(entry: Entry): CachedMarkup {
  const parts = [...textsOfPlan((entry as ComponentEntry).plan)].flat();
  return { markup: parts.filter((part) => typeof part === 'string').join('') };
}

function outerKey(key: string, entry: Entry): string {
  return `${entry.name}:${key}`;
}

/** Pages can share the cache, and keep to the byte budget alone. */
abstract class MarkupMemory extends Memory {
  /** Most recently used first. */
  dump(): DumpedEntry[] {
    return this.held().map(([key, entry]) => ({
      k: outerKey(key, entry),
      v: valueOf(entry),
      e: entry.expiresAt === Infinity ? 0 : entry.expiresAt,
    }));
  }

  totalLength(): number {
    return this.held().length;
  }

  protected held(): [string, Entry][] {
    const now = Date.now();
    return [...this.entries()].filter(
      ([, entry]) => entry.layer === 'component' && entry.expiresAt > now,
    );
  }

  /** A fault in the app's function costs the entry, and never the page. */
  protected guard<T>(option: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.reporter.error(error, option);
      return undefined;
    }
  }
}

export class WeighedMemory extends MarkupMemory {
  private readonly lengths = new Map<string, number>();
  private total = 0;

  constructor(
    private readonly limits: Required<LruCacheSettings>,
    ...args: MemoryArguments
  ) {
    super(...args);
  }

  override set(key: string, entry: Entry, bytes?: number): boolean {
    if (entry.layer !== 'component') return super.set(key, entry, bytes);
    const { max, maxAge, length: measure } = this.limits;
    const length = this.guard('length', () => measure(valueOf(entry), outerKey(key, entry)));
    if (typeof length !== 'number' || !(length >= 0 && length <= max)) return false;

    entry.expiresAt = Math.min(entry.expiresAt, Date.now() + maxAge);
    if (!super.set(key, entry, bytes)) return false;
    this.lengths.set(detach(key), length);
    this.total += length;
    while (this.total > max && this.lengths.size > 1) this.evictOldest();
    return true;
  }

  override totalLength(): number {
    return this.held().reduce((sum, [key]) => sum + (this.lengths.get(key) ?? 0), 0);
  }

  protected override forget(key: string, entry: Entry): void {
    super.forget(key, entry);
    this.total -= this.lengths.get(key) ?? 0;
    this.lengths.delete(key);
  }

  private evictOldest(): void {
    for (const key of this.lru.rkeys()) {
      const entry = this.peek(key);
      if (entry?.layer !== 'component') continue;
      this.delete(key);
      return this.reporter.meter('component', entry.name).evict();
    }
  }
}

/**
 * The app's cache says what is kept, but the entry that is served is always our own: our keys mean
 * nothing to another cache or process, which might share the app's.
 */
export class DelegatingMemory extends MarkupMemory {
  constructor(
    private readonly impl: CacheImpl,
    ...args: MemoryArguments
  ) {
    super(...args);
  }

  override get(key: string): Entry | undefined {
    const entry = super.get(key);
    if (entry?.layer !== 'component' || this.isKept(key, entry)) return entry;
    this.delete(key);
    return undefined;
  }

  override set(key: string, entry: Entry, bytes?: number): boolean {
    if (!super.set(key, entry, bytes)) return false;
    if (entry.layer === 'component') {
      this.guard('cacheImpl', () => this.impl.set(outerKey(key, entry), valueOf(entry)));
    }
    return true;
  }

  override clear(): void {
    super.clear();
    this.guard('cacheImpl', () => this.impl.reset());
  }

  /** Oldest first, so that asking leaves the order of an LRU as it is. */
  protected override held(): [string, Entry][] {
    const oldestFirst = super.held().reverse();
    return oldestFirst.filter(([key, entry]) => this.isKept(key, entry)).reverse();
  }

  private isKept(key: string, entry: Entry): boolean {
    return Boolean(this.guard('cacheImpl', () => this.impl.get(outerKey(key, entry))));
  }
}
