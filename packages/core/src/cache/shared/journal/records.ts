import { decodeRecord, encodeRecord, RECORDS, type Epoch, type Head, type Purge } from './format';
import { EPOCH_KEY, EPOCH_TTL_MS, headKey, PURGE_TTL_MS, purgeKey, randomId } from '../layout';
import type { StoreClient } from '../store-client';

/** One read of the journal. Whatever is missing or unreadable is `undefined`. */
export interface JournalView {
  epoch: Epoch | undefined;
  head: Head | undefined;
  purges: (Purge | undefined)[];
  /** How many of the positions hold something, readable or not, before the first free one. */
  taken: number;
}

/** The keys of a view that holds `count` purges, starting at position `from`. */
export function viewKeys(epoch: string, from: number, count: number): string[] {
  const purges = Array.from({ length: count }, (_, index) => purgeKey(epoch, from + index));
  return [EPOCH_KEY, headKey(epoch), ...purges];
}

export function decodeView([epoch, head, ...purges]: (Buffer | undefined)[]): JournalView {
  const firstFree = purges.indexOf(undefined);
  return {
    epoch: decodeRecord(RECORDS.epoch, epoch),
    head: decodeRecord(RECORDS.head, head),
    purges: purges.map((purge) => decodeRecord(RECORDS.purge, purge)),
    taken: firstFree === -1 ? purges.length : firstFree,
  };
}

/** Reads and writes the journal's records. What they mean is `Follower`'s business. */
export class JournalRecords {
  /** Set when a new epoch is called for, until the journal has been read again. */
  needsEpoch = false;

  constructor(private readonly client: StoreClient) {}

  async view(epoch: string, from: number, count: number): Promise<JournalView> {
    return decodeView(await this.client.get(viewKeys(epoch, from, count)));
  }

  /** The store's epoch, which is made if there is none. */
  async findEpoch(): Promise<Epoch> {
    let [value] = await this.client.get([EPOCH_KEY]);
    if (!value) {
      const epoch = await this.prepareEpoch(0);
      if (await this.client.add(EPOCH_KEY, encodeRecord(epoch), EPOCH_TTL_MS)) return epoch;
      this.retire(epoch.id, { position: 0, id: epoch.id });
      [value] = await this.client.get([EPOCH_KEY]);
    }
    return decodeRecord(RECORDS.epoch, value) ?? this.replaceEpoch();
  }

  async replaceEpoch(): Promise<Epoch> {
    const epoch = await this.prepareEpoch(Date.now());
    await this.client.set(EPOCH_KEY, encodeRecord(epoch), EPOCH_TTL_MS);
    return epoch;
  }

  /** A `clear` that needs no room in the store. It holds until the store takes a new epoch. */
  async deleteEpoch(): Promise<void> {
    // A client that is offline would queue the deletion, and clear the cache long after.
    await this.client.get([EPOCH_KEY]);
    await this.client.delete(EPOCH_KEY);
  }

  /** Says whether the position was free. */
  addPurge(epoch: string, position: number, purge: Purge): Promise<boolean> {
    return this.client.add(purgeKey(epoch, position), encodeRecord(purge), PURGE_TTL_MS);
  }

  setHead(epoch: string, head: Head, ttlMs = EPOCH_TTL_MS): Promise<void> {
    return this.client.set(headKey(epoch), encodeRecord(head), ttlMs);
  }

  /** Lets the head of an epoch that is over expire early. */
  retire(epoch: string, head: Head): void {
    this.setHead(epoch, head, PURGE_TTL_MS).catch(() => {});
  }

  /** The head comes first, so that an epoch without one is sure to have lost it. */
  private async prepareEpoch(at: number): Promise<Epoch> {
    this.needsEpoch = true;
    const id = randomId();
    await this.setHead(id, { position: 0, id });
    return { id, at };
  }
}
