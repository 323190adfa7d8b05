import type { TierOwner } from './journal/follower';
import type { Journal } from './journal/journal';
import { PROBE_KEY } from './layout';
import { URGENT_PERIOD_MS } from './poller';
import type { StoreClient } from './store-client';

/** The longest that an entry is served while purges cannot reach this process. */
const MAX_UNHEARD_MS = 60_000;
const PROBE_PERIOD_MS = 10_000;
const PROBE_VALUE = Buffer.from('-');

const EMPTIED =
  'ssr-cache: purges cannot pass through the store, so this process emptied its cache.';

/** Empties the in-process tier at intervals, for as long as it may be missing purges. */
export class OutageGuard {
  /** When the outage began, or the tier was last emptied. All times are by `performance.now()`. */
  private unheardSince: number | undefined;
  private probedAt = performance.now();
  takesPurges = true;

  constructor(
    private readonly client: StoreClient,
    private readonly journal: Journal,
    private readonly owner: TierOwner,
  ) {}

  /** Reads the journal, and rejects if that fails. */
  async poll(): Promise<void> {
    try {
      await this.journal.sync();
    } catch (error) {
      this.noteOutage();
      throw error;
    }
    if (this.takesPurges) this.unheardSince = undefined;
    else this.noteOutage();
    if (performance.now() - this.probedAt >= PROBE_PERIOD_MS) void this.probe();
  }

  /** A store that can be read but not changed looks like one where nobody purges. */
  private async probe(): Promise<void> {
    this.probedAt = performance.now();
    try {
      const writing = this.client.set(PROBE_KEY, PROBE_VALUE, PROBE_PERIOD_MS);
      await writing.catch(() => this.client.delete(PROBE_KEY));
      this.takesPurges = true;
    } catch {
      this.takesPurges = false;
    }
  }

  private noteOutage(): void {
    const now = performance.now();
    this.unheardSince ??= now;
    if (now - this.unheardSince < this.allowedMs()) return;
    this.unheardSince = now;
    this.owner.purgeTimes?.noteGap();
    this.owner.applyPurge('all');
    this.owner.reporter.error(new Error(EMPTIED), 'store-sync');
  }

  /** Without an epoch, a purge counts as done though nothing tells of it. So each may have been made. */
  private allowedMs(): number {
    if (!this.journal.records.needsEpoch) return MAX_UNHEARD_MS;
    return Math.min(this.owner.settings.syncIntervalMs - URGENT_PERIOD_MS, MAX_UNHEARD_MS);
  }
}
