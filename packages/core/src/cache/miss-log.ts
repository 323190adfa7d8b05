// A first miss needs no reason. One that keeps coming back does, even though each result is stored.
import { LRUCache } from 'lru-cache';
import { compact } from '../keys/key-of';
import type { MissCode, Reason } from '../telemetry/reasons';
import { nextSequence } from '../util/sequence';
import { detach } from '../util/strings';
import type { EntryMeta } from './entry';
import type { PurgeLog } from './purge-log';

/** Key verification takes two misses, and so does an entry that is purged once before it is used. */
const ORDINARY_MISSES = 2;
const MAX_CHARACTERS = 400_000;
const RECORD_CHARACTERS = 200;

/** What a miss asks for. `subject` is what a user would call the same thing, such as a URL. */
export interface Wanted {
  subject: string;
  /** Equal for two misses only if one entry would do for both. */
  variant: string;
  /** That of the miss's start. */
  sequence: number;
}

interface Streak extends Pick<EntryMeta, 'sequence' | 'tags' | 'expiresAt'> {
  variant: string;
  misses: number;
  /** A sequence number. A miss that began before it could not have had the entry. */
  storedAt: number;
}

function sizeOf({ tags, variant }: Streak, subject: string): number {
  const own = RECORD_CHARACTERS + subject.length + variant.length;
  return tags.reduce((size, tag) => size + tag.length, own);
}

/** The entries that were stored lately and have not been hit. */
export class MissLog {
  private readonly streaks = new LRUCache<string, Streak>({
    maxSize: MAX_CHARACTERS,
    sizeCalculation: sizeOf,
  });

  constructor(private readonly purges: PurgeLog) {}

  /** Why the entry of the last miss was of no use to this one, once misses have come to repeat. */
  explain({ subject, variant, sequence }: Wanted): Reason | undefined {
    const last = this.streaks.get(compact(subject));
    if (!last || last.misses < ORDINARY_MISSES || last.storedAt > sequence) return undefined;
    return { code: last.variant === compact(variant) ? this.fateOf(last) : 'new-key' };
  }

  /** `expiresAt` is when the entry can no longer be a hit. It gives what `explain` gave until now. */
  noteStored(wanted: Wanted, tags: readonly string[], expiresAt: number): Reason | undefined {
    const { sequence } = wanted;
    const subject = detach(compact(wanted.subject));
    const variant = detach(compact(wanted.variant));
    const reason = this.explain({ subject, variant, sequence });
    const last = this.streaks.get(subject);
    const misses = last ? last.misses + Number(last.storedAt < sequence) : 1;
    const storedAt = nextSequence();
    this.streaks.set(subject, { variant, sequence, storedAt, tags, expiresAt, misses });
    return reason;
  }

  /** An entry's first hit is enough to call it for. */
  noteHit(subject: string): void {
    this.streaks.delete(compact(subject));
  }

  private fateOf(streak: Streak): MissCode {
    if (this.purges.wasPurgedSince(streak)) return 'was-purged';
    return streak.expiresAt <= Date.now() ? 'had-expired' : 'was-evicted';
  }
}
