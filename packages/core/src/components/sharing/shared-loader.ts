import { setImmediate as nextTurn } from 'node:timers/promises';
import type { StoreBudget } from '../../cache/shared/shared-tier';
import { currentScope } from '../../request/scope';
import type { ComponentEntry, ContextList } from '../plan/entry';
import type { ComponentRegistry, ComponentState } from '../key/component-state';
import type { Instance, Keyed } from '../key/instance';
import { memoryKeyOf, type Lookup } from '../key/lookup';
import { sharedKeyOf } from './shared-keys';
import { noteOrder, StoreListing } from './store-listing';

/** One entry that a component would take from the shared tier. */
interface Wanted {
  state: ComponentState;
  memoryKey: string;
}

/** Gathers what one render's components lack, and fetches it in one call for each pass of React. */
export class SharedLoader {
  private readonly answered = new Set<string>();
  private readonly pending = new Set<Promise<void>>();
  private batch: { wanted: Map<string, Wanted>; done: Promise<void> } | undefined;
  private isPrepared = false;
  /** Outside a request, each render has its own. */
  private readonly budget: StoreBudget = currentScope()?.request?.budget ?? {};
  private readonly listing: StoreListing;

  constructor(private readonly registry: ComponentRegistry) {
    this.listing = registry.engine.part('store listing', () => new StoreListing(registry));
  }

  /** A promise to suspend on before anything is rendered, if the listing lacks a component. */
  prepare(): Promise<void> | undefined {
    if (this.isPrepared || !this.registry.entries.namespace.canLoad(this.budget)) return undefined;
    this.isPrepared = true;
    return this.listing.update(this.budget);
  }

  mayWaitFor({ isOrderSensitive, needsDeep, definition, options }: ComponentState): boolean {
    if (needsDeep) return false;
    if (isOrderSensitive !== undefined) return !isOrderSensitive;
    // Compat learns of its components only while they render, too late to ask.
    return definition.madeFrom !== undefined || this.listing.has(options.name);
  }

  /** A promise to suspend on, unless the store has been asked under each of its keys already. */
  request(instance: Instance & Keyed, storeKey: string, lookup: Lookup): Promise<void> | undefined {
    const { state, key } = instance;
    state.readSets.intern([]);
    if (!this.registry.entries.namespace.canLoad(this.budget)) return undefined;
    let done: Promise<void> | undefined;
    for (const set of state.readSets.all) {
      const scope = set.named && lookup.scopeOf(set, instance, instance);
      const sharedKey = scope && sharedKeyOf(state, scope, storeKey);
      if (!sharedKey || this.answered.has(sharedKey)) continue;
      this.batch ??= this.startBatch();
      this.batch.wanted.set(sharedKey, { state, memoryKey: memoryKeyOf(state, scope, key) });
      done = this.batch.done;
    }
    return done;
  }

  get isWaiting(): boolean {
    return this.pending.size > 0;
  }

  /** Resolves when no component waits for the store, and React has resumed those that did. */
  async settled(): Promise<void> {
    do {
      await Promise.all(this.pending);
      // React schedules its next pass when a promise resolves. The second turn is certain to follow.
      await nextTurn();
      await nextTurn();
    } while (this.isWaiting);
  }

  private startBatch(): NonNullable<SharedLoader['batch']> {
    const wanted = new Map<string, Wanted>();
    // React's pass is synchronous, so it has asked for everything when this runs.
    const done = Promise.resolve()
      .then(() => this.load(wanted))
      .catch((error: unknown) => this.registry.engine.reporter.error(error, 'store-read'))
      .then(() => {
        for (const key of wanted.keys()) this.answered.add(key);
        this.pending.delete(done);
      });
    this.pending.add(done);
    return { wanted, done };
  }

  private async load(wanted: Map<string, Wanted>): Promise<void> {
    this.batch = undefined;
    const { namespace } = this.registry.entries;
    const entries = await namespace.load([...wanted.keys()], { budget: this.budget });
    [...wanted.values()].forEach((each, index) => this.keep(each, entries[index]));
  }

  private keep({ state, memoryKey }: Wanted, entry?: ComponentEntry | ContextList): void {
    if (!entry) return;
    if ('reads' in entry) {
      state.readSets.internNamed(entry.reads);
    } else {
      noteOrder(state, entry.plan);
      // Its own time may be from before the clock was set back.
      entry.expiresAt = Math.min(entry.expiresAt, state.expiry());
      this.registry.entries.put(memoryKey, entry);
    }
  }
}
