// Times in the store, as decimal milliseconds. docs/contributing/formats.md describes their keys.
import { buildTimeKey, purgeTimeKey, TIME_TTL_MS } from './layout';
import type { StoreClient } from './store-client';

function decodeTime(value: Buffer | undefined): number {
  const time = Number(value?.toString());
  return Number.isFinite(time) ? time : 0;
}

/** The times that a store keeps for processes which start later. `undefined` means that it cannot be asked. */
export class TimesInStore {
  constructor(private readonly client: StoreClient) {}

  /** It waits longer than a request's budget: each time is read once, and no render can replace it. */
  async read(ids: readonly string[]): Promise<number[] | undefined> {
    const { client } = this;
    if (client.health !== 'up') return undefined;
    const reading = client.attempt('read', () => client.get(ids.map(purgeTimeKey)));
    return reading.then((values) => values.map(decodeTime)).catch(() => undefined);
  }

  async write(ids: readonly string[], time: number): Promise<void> {
    const value = Buffer.from(String(time));
    await Promise.all(ids.map((id) => this.client.set(purgeTimeKey(id), value, TIME_TTL_MS)));
  }

  /** The earlier of `time` and what the first process of this version gave. It never rejects. */
  async buildTime(version: string, time: number): Promise<number | undefined> {
    const { client } = this;
    if (client.health === 'down') return undefined;
    const key = buildTimeKey(version);
    try {
      await client.add(key, Buffer.from(String(time)), TIME_TTL_MS);
      const [first] = await client.get([key]);
      return Math.min(time, decodeTime(first) || time);
    } catch {
      return undefined;
    }
  }
}
