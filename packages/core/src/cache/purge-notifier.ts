import { setTimeout as sleep } from 'node:timers/promises';
import type { Reporter } from '../telemetry/reporter';
import type { PurgeNotice } from './invalidation';
import type { Settings } from './options';

/** The longest that `onPurge` is put off for the other processes to poll. */
const MAX_SPREAD_MS = 2000;
const POLL_MARGIN_MS = 100;
/** A longer backlog is passed on as a `clear`. */
const MAX_UNSENT = 1000;

/** Calls `onPurge`. A CDN that is purged before every process is would fetch the old page again. */
export class PurgeNotifier {
  /** The purges that the store did not take. */
  private unsent: PurgeNotice[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly reporter: Reporter,
  ) {}

  async notify(notice: PurgeNotice, stored: Promise<void>): Promise<void> {
    try {
      await stored;
      if (this.settings.store) await this.untilSpread();
    } catch (error) {
      if (this.unsent.push(notice) > MAX_UNSENT) {
        this.unsent = [{ tags: [], paths: [], components: [], all: true, soft: false }];
      }
      throw error;
    } finally {
      // Also if the store is down: here the purge is in force.
      await this.send(notice);
    }
  }

  /** Call it when the store has taken every purge so far. It never rejects. */
  async repeatUnsent(): Promise<void> {
    const notices = this.unsent.splice(0);
    if (notices.length > 0) await this.untilSpread();
    for (const notice of notices) await this.send(notice).catch(() => {});
  }

  /** A failure is an event too: nobody hears the rejection of a purge that a framework makes. */
  private async send(notice: PurgeNotice): Promise<void> {
    try {
      await this.settings.onPurge?.(notice);
    } catch (error) {
      this.reporter.error(error, 'onPurge');
      throw error;
    }
  }

  private untilSpread(): Promise<void> {
    return sleep(Math.min(this.settings.syncIntervalMs, MAX_SPREAD_MS) + POLL_MARGIN_MS);
  }
}
