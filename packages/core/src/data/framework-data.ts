// The entries of a framework's own caches, kept as data. The framework loads them and decides when
// to; it only asks us to get and to set.
import type { Engine } from '../cache/engine';
import type { PurgeTimes } from '../cache/purge-times';
import { compact, Unkeyable } from '../keys/key-of';
import { currentScope } from '../request/scope';
import type { RequestState } from '../request/state';
import { Meter } from '../telemetry/meter';
import type { Reason } from '../telemetry/reasons';
import { getOrAdd } from '../util/maps';
import { nextSequence } from '../util/sequence';
import { DataStore } from './data-store';
import { createDataEntry, type DataEntry } from './entry';
import { restore, takeSnapshot } from './value';

/** Of one request. Its further writes are dated by its arrival. */
const MAX_LOOKUPS = 1000;

/** A moment, in the order of this process's purges and by the clock. */
export interface Moment {
  sequence: number;
  time: number;
}

export interface Held<T> {
  value: T;
  /** When the work on it began. */
  time: number;
  tags: readonly string[];
  /** A soft purge brings this forward. */
  freshUntil: number;
}

export interface HeldTerms {
  tags: readonly string[];
  freshUntil: number;
  /** For how long after that it may still be given out. */
  staleMs: number;
}

export function momentNow(): Moment {
  return { sequence: nextSequence(), time: Date.now() };
}

export class FrameworkData<T> {
  readonly meter: Meter;
  private readonly store: DataStore;
  private readonly purgeTimes: PurgeTimes;
  /** For each request, when it first asked for each key. */
  private readonly lookups = new WeakMap<RequestState, Map<string, Moment>>();

  constructor(
    private readonly engine: Engine,
    private readonly name: string,
  ) {
    // The framework serves these with us or without, so a dry run has nothing to say of them.
    this.meter = engine.settings.dryRun
      ? new Meter('data', name)
      : engine.reporter.meter('data', name);
    this.store = DataStore.of(engine);
    this.purgeTimes = engine.keepPurgeTimes();
  }

  /** A purge of one of `readerTags` since the entry was made ends it too. It never rejects. */
  async get(key: string, readerTags: readonly string[] = []): Promise<Held<T> | undefined> {
    try {
      const entry = this.engine.enabled ? await this.find(this.keyOf(key)) : undefined;
      this.noteLookup(key);
      if (!entry) return undefined;
      const [time, value] = restore(entry.snapshot) as [number, T];
      const others = readerTags.filter((tag) => !entry.tags.includes(tag));
      const wasPurged = others.length > 0 && (await this.purgeTimes.wasPurgedSince(others, time));
      return wasPurged === false
        ? { value, time, tags: entry.tags, freshUntil: entry.freshUntil }
        : undefined;
    } catch (error) {
      this.meter.error(error, 'store');
      return undefined;
    }
  }

  /** What this process holds, fresh or not. */
  peek(key: string): T | undefined {
    const entry = this.store.entries.peek(this.keyOf(key));
    return entry && (restore(entry.snapshot) as [number, T])[1];
  }

  /** When this request began to make the value for `key`. A purge since then voids it. */
  startOf(key: string): Moment {
    const { request, sequence } = currentScope() ?? {};
    if (!request || !sequence) return momentNow();
    return this.lookups.get(request)?.get(key) ?? { sequence, time: request.time };
  }

  /** Stores in both tiers, and counts the miss that led to it. */
  set(key: string, value: T, lifetime: HeldTerms, start = this.startOf(key)): Reason | undefined {
    const loadMs = Math.max(0, Date.now() - start.time);
    const entry = this.entryOf(value, lifetime, start);
    const refusal = 'code' in entry ? entry : this.store.put(this.keyOf(key), entry);
    this.meter.miss(loadMs, refusal?.code, refusal?.detail);
    return refusal;
  }

  /** For what every process has for itself. */
  keep(key: string, value: T, lifetime: HeldTerms): void {
    const entry = this.entryOf(value, lifetime, this.startOf(key));
    if (!('code' in entry)) this.store.entries.keep(this.keyOf(key), entry);
  }

  noteHit(freshUntil: number): void {
    this.meter.hit(0, freshUntil > Date.now() ? 'hit' : 'stale');
  }

  private keyOf(key: string): string {
    return compact(`framework\n${this.name}\n${key}`);
  }

  /** Another process may have renewed what is stale here. */
  private async find(key: string): Promise<DataEntry | undefined> {
    const { entries } = this.store;
    const budget = currentScope()?.request?.budget;
    const local = entries.get(key);
    if ((local && local.freshUntil > Date.now()) || !entries.canLoad(budget)) return local;
    await this.store.fetch(key, budget);
    return entries.get(key);
  }

  private noteLookup(key: string): void {
    const request = currentScope()?.request;
    const lookups = request && getOrAdd(this.lookups, request, () => new Map());
    if (lookups && lookups.size < MAX_LOOKUPS) getOrAdd(lookups, key, momentNow);
  }

  private entryOf(
    value: T,
    { tags, freshUntil, staleMs }: HeldTerms,
    start: Moment,
  ): DataEntry | Reason {
    const snapshot = takeSnapshot([start.time, value], this.store.classes);
    if (snapshot instanceof Unkeyable)
      return { code: 'unstorable-value', detail: snapshot.problem };
    const meta = { name: this.name, sequence: start.sequence, tags: [...new Set(tags)] };
    const staleWhileRevalidate = Math.max(0, staleMs);
    return createDataEntry(meta, {
      snapshot,
      freshUntil,
      staleWhileRevalidate,
      staleIfError: 0,
      loadMs: 0,
    });
  }
}
