import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Engine } from '../cache/engine';
import type { SharedTier, StoreBudget } from '../cache/shared-tier';
import type { PortableEntry } from '../model/entry';
import { currentScope } from '../request/scope';
import type { ComponentState } from './component-state';
import { keepEntry } from './entry';
import { isOrderSensitive } from './plan';
import { fromData } from './portable';

/** One entry that a component would take from the shared tier. */
export interface Wanted {
  state: ComponentState;
  localKey: string;
  sharedKey: string;
}

/** Gathers what one render's components lack, and fetches it in one call for each pass of React. */
export class SharedLoader {
  private readonly answered = new Set<string>();
  private readonly pending = new Set<Promise<void>>();
  private batch: { wanted: Map<string, Wanted>; done: Promise<void> } | undefined;
  /** Outside a request, each render has its own. */
  private readonly budget: StoreBudget = currentScope() ?? {};

  constructor(
    private readonly engine: Engine,
    private readonly tier: SharedTier,
  ) {}

  /** A promise to suspend on, unless the store has been asked for all of these already. */
  request(all: readonly Wanted[]): Promise<void> | undefined {
    const { storeWaitedMs = 0 } = this.budget;
    if (!this.tier.available || storeWaitedMs >= this.engine.settings.storeTimeoutMs) return;
    const wanted = all.filter(({ sharedKey }) => !this.answered.has(sharedKey));
    if (wanted.length === 0) return;

    this.batch ??= this.startBatch();
    for (const each of wanted) this.batch.wanted.set(each.sharedKey, each);
    return this.batch.done;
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
      .catch((error: unknown) => this.engine.reporter.error(error, 'store-read'))
      .then(() => {
        for (const key of wanted.keys()) this.answered.add(key);
        this.pending.delete(done);
      });
    this.pending.add(done);
    return { wanted, done };
  }

  private async load(wanted: Map<string, Wanted>): Promise<void> {
    this.batch = undefined;
    const entries = await this.tier.load([...wanted.keys()], { budget: this.budget });
    [...wanted.values()].forEach((each, index) => this.keep(each, entries[index]));
  }

  private keep({ state, localKey }: Wanted, entry: PortableEntry | undefined): void {
    const content = entry && fromData(entry.data);
    if (!content) return;
    if ('reads' in content) {
      state.readSets.internNamed(content.reads);
    } else {
      if (isOrderSensitive(content.plan)) state.isOrderSensitive = true;
      keepEntry(this.engine, localKey, entry, content);
    }
  }
}
