import { LRUCache } from 'lru-cache';
import type { Reporter } from '../../../telemetry/reporter';
import type { Settings } from '../../options';
import type { PurgeLog } from '../../purge-log';
import { EpochHistory } from './history';
import type { Epoch, Head, Purge } from './format';
import type { JournalRecords } from './records';
import type { PurgedIds, PurgeTimes } from '../../purge-times';
import { PURGE_TTL_MS, randomId } from '../layout';

/** Purges asked for in a poll. Each further read asks for more, while there are more. */
const FIRST_READ = 2;
const READ_GROWTH = 4;
const LONGEST_READ = 512;
/** Purges up to the head that a newcomer reads: they may not have changed their versions yet. */
const LOOK_BACK = 32;
/** A first read that takes longer says too little about what came before this cache was made. */
const PROMPT_START_MS = 1000;
const MAX_PAST_EPOCHS = 100;

/** The cache that a shared tier serves. Its in-process tier must obey the journal. */
export interface TierOwner {
  readonly settings: Settings;
  readonly reporter: Reporter;
  readonly purges: PurgeLog;
  /** Present if the cache keeps them. */
  purgeTimes?: PurgeTimes;
  applyPurge(tagIds: readonly string[] | 'all', isSoft?: boolean): void;
  /** After each poll that leaves no purge unsent. */
  onPurgesSent(): unknown;
}

/**
 * Reads the journal and applies it here. No clock dates a purge: it counts from the moment it is
 * read. When purges may have been lost, a new epoch ends every entry. Make one call at a time.
 */
export class Follower {
  /** `undefined` until the store has first answered. */
  history: EpochHistory | undefined;
  /** Signs this cache's own purges, which were applied here when they were made. */
  readonly id = randomId();
  private readonly created = { wall: Date.now(), steady: performance.now() };
  private lastReadAt = 0;
  private laggingHead: string | undefined;
  /** Epochs that are over. One that shows up again was restored from an old snapshot. */
  private readonly pastEpochs = new LRUCache<string, true>({ max: MAX_PAST_EPOCHS });

  constructor(
    private readonly store: JournalRecords,
    private readonly local: TierOwner,
  ) {}

  async catchUp(): Promise<EpochHistory> {
    const history = await (this.history ? this.readOn(this.history) : this.join());
    this.store.needsEpoch = false;
    this.lastReadAt = performance.now();
    return history;
  }

  async startOver(): Promise<EpochHistory> {
    this.leaveEpoch();
    const { id } = await this.store.replaceEpoch();
    if (this.history) this.store.retire(this.history.epoch, this.history.last);
    this.local.applyPurge('all');
    return (this.history = new EpochHistory(id, { position: 0, id }));
  }

  /** Local entries go at once, since the store may be unable to take a new epoch. */
  private leaveEpoch(): void {
    if (!this.history || this.pastEpochs.has(this.history.epoch)) return;
    this.pastEpochs.set(this.history.epoch, true);
    this.recordTime('all', Date.now());
    this.local.applyPurge('all');
  }

  private async readOn(history: EpochHistory): Promise<EpochHistory> {
    // The keys of one read may be on several servers. Only a head from an earlier read proves a gap.
    let promised = 0;
    for (let count = FIRST_READ; ; count = Math.min(count * READ_GROWTH, LONGEST_READ)) {
      const from = history.last.position + 1;
      const { epoch, head, purges, taken } = await this.store.view(history.epoch, from, count);
      if (epoch?.id !== history.epoch) {
        this.leaveEpoch();
        return this.join(epoch);
      }
      if (!head || !this.apply(history, purges.slice(0, taken))) return this.startOver();
      if (taken === count) continue;
      if (history.last.position < promised) return this.bridgeGap(epoch);
      if (head.position <= history.last.position) return this.checkHead(history, head);
      promised = head.position;
    }
  }

  /** Says whether the purges could be read and carry on from the last one. */
  private apply(history: EpochHistory, purges: (Purge | undefined)[]): boolean {
    for (const purge of purges) {
      if (purge?.after !== history.last.id) return false;
      history.note(history.last.position + 1, purge);
      if (purge.by === this.id) continue;
      this.local.purges.noteForeign(purge.at);
      this.recordTime(purge.tags, purge.at);
      this.local.applyPurge(purge.tags, purge.soft);
    }
    return true;
  }

  /** The process that purged may keep no times, as a worker does not. */
  private recordTime(ids: PurgedIds, time: number): void {
    this.local.purgeTimes?.record(ids, Math.min(time, Date.now())).catch(() => {});
  }

  /** Purges that expired while this process was away were not lost to the others. */
  private bridgeGap(epoch: Epoch): Promise<EpochHistory> {
    const wasAway = performance.now() - this.lastReadAt > PURGE_TTL_MS / 2;
    this.lastReadAt = performance.now();
    return wasAway ? this.join(epoch) : this.startOver();
  }

  /** A head lags when its writers race, but also when the store went back to an old snapshot. */
  private async checkHead(history: EpochHistory, head: Head): Promise<EpochHistory> {
    const { epoch, last } = history;
    if (!history.includes(head)) return this.startOver();
    if (head.position === last.position) return history;

    const { purges } = await this.store.view(epoch, last.position, 1);
    if (purges[0]?.id !== last.id) return this.startOver();
    if (this.laggingHead === head.id) this.store.setHead(epoch, last).catch(() => {});
    this.laggingHead = head.id;
    return history;
  }

  /** Takes up an epoch at its head. */
  private async join(known?: Epoch): Promise<EpochHistory> {
    const epoch = known ?? (await this.store.findEpoch());
    const { head, taken } = await this.store.view(epoch.id, 1, 1);
    if (!head || this.pastEpochs.has(epoch.id)) return this.startOver();
    const isPrompt = !this.history && performance.now() - this.created.steady <= PROMPT_START_MS;

    const history = new EpochHistory(epoch.id, head);
    const recent = await this.lookBack(history);
    for (const { at } of [epoch, ...recent]) this.local.purges.noteForeign(at);
    this.local.purgeTimes?.noteGap();
    for (const { tags, at } of recent) this.local.purgeTimes?.note(tags, Math.min(at, Date.now()));
    // What a prompt first read finds came before the first request, unless its own time says not.
    const isNews = ({ at }: Epoch | Purge): boolean => at > this.created.wall;
    if (!isPrompt || isNews(epoch) || (recent.length === LOOK_BACK && recent.every(isNews))) {
      this.local.applyPurge('all');
    } else {
      this.local.applyPurge(recent.filter(isNews).flatMap((purge) => purge.tags));
    }
    this.history = history;
    return head.position === 0 && taken === 0 ? history : this.readOn(history);
  }

  private async lookBack(history: EpochHistory): Promise<Purge[]> {
    const count = Math.min(LOOK_BACK, history.last.position);
    if (count === 0) return [];
    const from = history.last.position - count + 1;
    const { purges } = await this.store.view(history.epoch, from, count);
    purges.forEach((purge, index) => purge && history.note(from + index, purge));
    return purges.filter((purge) => purge !== undefined);
  }
}
