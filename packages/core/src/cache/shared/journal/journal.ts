import { Follower, type TierOwner } from './follower';
import type { EpochHistory } from './history';
import { decodeView, JournalRecords, viewKeys } from './records';
import { randomId } from '../layout';
import type { StoreClient } from '../store-client';
import { SerialQueue } from '../../../util/serial-queue';

const MAX_APPEND_ATTEMPTS = 1000;

function isCurrent(history: EpochHistory, probe: (Buffer | undefined)[]): boolean {
  const { epoch, head, taken } = decodeView(probe);
  return epoch?.id === history.epoch && head?.id === history.last.id && taken === 0;
}

/**
 * The fleet's purges, in one order. Each takes the next position with `add`, so that none is lost
 * in a race, and names the one before it, so that a gap or a fork shows.
 */
export class Journal {
  readonly records: JournalRecords;
  private readonly follower: Follower;
  private readonly queue = new SerialQueue();

  constructor(
    private readonly client: StoreClient,
    local: TierOwner,
  ) {
    this.records = new JournalRecords(client);
    this.follower = new Follower(this.records, local);
  }

  /** `undefined` until the store has first answered. */
  get history(): EpochHistory | undefined {
    return this.follower.history;
  }

  /** Once this resolves, every purge that was in the store at the call has been applied here. */
  sync(): Promise<EpochHistory> {
    return this.queue.share(() => this.client.attempt('sync', () => this.follower.catchUp()));
  }

  /** Waits for the first read, if it is under way. It never rejects. */
  async started(): Promise<void> {
    if (!this.history) await this.queue.idle();
  }

  /** Keys to add to another read, which then doubles as a poll. `follow` takes their values. */
  probeKeys(): string[] {
    const { history } = this;
    return history ? viewKeys(history.epoch, history.last.position + 1, 1) : [];
  }

  /** Catches up, unless a probe shows that there is no need. */
  async follow(probe: (Buffer | undefined)[]): Promise<void> {
    if (probe.length === 0) await this.started();
    else if (!this.history || !isCurrent(this.history, probe)) await this.sync();
  }

  /** Adds a purge of these tag ids. Then move the head to it. */
  async append(tags: string[], isSoft: boolean): Promise<EpochHistory> {
    // A turn for each attempt, so that a contested position holds up no read.
    for (let attempt = 0; attempt < MAX_APPEND_ATTEMPTS; attempt++) {
      const history = await this.queue.run(() => this.tryAppend(tags, isSoft));
      if (history) return history;
    }
    throw new Error(`ssr-cache: the store's \`add\` keeps answering that the key is taken.`);
  }

  async clear(): Promise<void> {
    await this.queue.run(() => this.follower.startOver());
  }

  private async tryAppend(tags: string[], isSoft: boolean): Promise<EpochHistory | undefined> {
    const history = await this.follower.catchUp();
    const { epoch, last } = history;
    const purge = {
      id: randomId(),
      after: last.id,
      by: this.follower.id,
      at: Date.now(),
      tags,
      soft: isSoft || undefined,
    };
    if (!(await this.records.addPurge(epoch, last.position + 1, purge))) return undefined;
    history.note(last.position + 1, purge);
    return history;
  }
}
