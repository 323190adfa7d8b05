import type { Reporter } from '../reporter';
import { TOTALS, type Level, type Observed, type Total } from './families';
import { Samples } from './samples';
import { getOrAdd } from '../../util/maps';

interface Account {
  /** Weak, so that a registry never keeps a cache's entries alive. */
  cache: WeakRef<Observed>;
  /** Held until the cache is closed, so that one that is just dropped loses no count. */
  reporter: Reporter | undefined;
  /** The last reading of each metric, which is already in the totals. */
  booked: Map<string, Samples>;
}

/**
 * The counts of all the caches that report to one registry. It books what each cache has counted
 * since the last reading, so totals stand when a cache goes, and can be reset while it stays.
 */
export class Ledger {
  private readonly accounts = new Set<Account>();
  private readonly totals = new Map<string, Samples>();
  private readonly collected = new FinalizationRegistry<Account>((account) => {
    this.settle(account);
    this.accounts.delete(account);
  });

  /** The function that it returns says that the cache is closed. */
  open(cache: Observed): () => void {
    const { reporter } = cache;
    const account: Account = { cache: new WeakRef(cache), reporter, booked: new Map() };
    this.accounts.add(account);
    this.collected.register(cache, account);
    return () => this.settle(account);
  }

  total(metric: Total): Samples {
    for (const account of this.accounts) this.book(account, metric);
    return this.totalsOf(metric);
  }

  level(metric: Level): Samples {
    const samples = new Samples();
    for (const account of this.accounts) {
      const cache = account.reporter && account.cache.deref();
      if (cache) metric.read(cache, samples);
    }
    return samples;
  }

  /** Counts from zero again. What the caches themselves hold, for the inspector, is untouched. */
  reset(metric: Total): void {
    this.total(metric);
    this.totals.delete(metric.name);
  }

  private settle(account: Account): void {
    for (const metric of TOTALS) this.book(account, metric);
    account.reporter = undefined;
  }

  private book(account: Account, metric: Total): void {
    // A closed cache still serves the requests that were under way.
    const reporter = account.reporter ?? account.cache.deref()?.reporter;
    if (!reporter) return;
    const reading = new Samples();
    metric.read(reporter, reading);
    this.totalsOf(metric).addGrowth(account.booked.get(metric.name), reading);
    account.booked.set(metric.name, reading);
  }

  private totalsOf({ name }: Total): Samples {
    return getOrAdd(this.totals, name, () => new Samples());
  }
}
