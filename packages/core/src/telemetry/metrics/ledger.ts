import type { Reporter } from '../reporter';
import { TOTALS, type Observed, type Total, type Family, type Add, type Labels } from './families';
import { getOrAdd } from '../../util/maps';

/** The series of one metric, by their suffix and labels. */
type Series = Map<string, { labels: Labels; value: number; suffix: string | undefined }>;

/** Values that are added under the same labels are summed. */
function addingTo(series: Series): Add {
  return (labels, value, suffix) => {
    const key = JSON.stringify([suffix, labels]);
    getOrAdd(series, key, () => ({ labels, value: 0, suffix })).value += value;
  };
}

interface Account {
  /** Weak, so that a registry never keeps a cache's entries alive. */
  cache: WeakRef<Observed>;
  /** Held until the cache is closed, so that one that is just dropped loses no count. */
  reporter: Reporter | undefined;
  /** The last reading of each series, which is already in the totals. */
  booked: Map<string, number>;
}

/**
 * The counts of all the caches that report to one registry. It books what each cache has counted
 * since the last reading, so totals stand when a cache goes, and can be reset while it stays.
 */
export class Ledger {
  private readonly accounts = new Set<Account>();
  private readonly totals = new Map<string, Series>();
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

  total(metric: Total): Series {
    for (const account of this.accounts) this.book(account, metric);
    return this.totals.get(metric.name) ?? new Map();
  }

  level(metric: Family): Series {
    const series: Series = new Map();
    for (const account of this.accounts) {
      const cache = account.reporter && account.cache.deref();
      if (cache) metric.read(cache, addingTo(series));
    }
    return series;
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
    const add = addingTo(getOrAdd(this.totals, metric.name, () => new Map()));
    metric.read({ reporter }, (labels, value, suffix) => {
      const key = JSON.stringify([metric.name, suffix, labels]);
      const growth = value - (account.booked.get(key) ?? 0);
      account.booked.set(key, value);
      add(labels, growth > 0 ? growth : 0, suffix);
    });
  }
}
