import { AsyncResource } from 'node:async_hooks';
import type { Reporter, StoreOperation } from '../../telemetry/reporter';
import type { Store } from '../../stores/store';
import { isTimeout, withDeadline } from './deadline';

/** The deadline of one call. Requests have their own, which is shorter. */
const CALL_DEADLINE_MS = 1000;
const MAX_KEYS_PER_GET = 1000;
const NO_DELETE = 'ssr-cache: the store has no `delete`.';

/** `slow`: requests skip the store, but background work goes on. `down`: only polls do. */
export type Health = 'up' | 'slow' | 'down';

function toBuffer(value: unknown): Buffer | undefined {
  if (value === null || value === undefined) return undefined;
  if (Buffer.isBuffer(value)) return value;
  if (!ArrayBuffer.isView(value)) return Buffer.from(String(value));
  return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
}

/** Calls the store, with a deadline on every call and a circuit breaker. */
export class StoreClient {
  health: Health = 'up';
  /** When it last came back up, by `performance.now()`. */
  recoveredAt = -Infinity;
  private isClosed = false;
  private lastGetMs = 0;
  /** A socket that a client opens during a request would keep that request's context alive. */
  private readonly outsideRequests = new AsyncResource('ssr-cache.store');

  constructor(
    private readonly store: Store,
    private readonly reporter: Reporter,
    private readonly requestDeadlineMs: number,
  ) {}

  async get(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    const parts = [];
    for (let from = 0; from < keys.length; from += MAX_KEYS_PER_GET) {
      parts.push(this.getSome(keys.slice(from, from + MAX_KEYS_PER_GET)));
    }
    return (await Promise.all(parts)).flat();
  }

  async set(key: string, value: Buffer, ttlMs: number): Promise<void> {
    await this.call(() => this.store.set(key, value, ttlMs));
  }

  add(key: string, value: Buffer, ttlMs: number): Promise<boolean> {
    return this.call(() => this.store.add(key, value, ttlMs));
  }

  /** It rejects if the store has no `delete`. */
  async delete(key: string): Promise<void> {
    await this.call(() => this.store.delete?.(key) ?? Promise.reject(new Error(NO_DELETE)));
  }

  /** Counts and times one operation, and opens the breaker if it fails. */
  async attempt<T>(operation: StoreOperation, work: () => Promise<T>): Promise<T> {
    const start = performance.now();
    try {
      const result = await work();
      this.reporter.storeCall(operation, performance.now() - start);
      return result;
    } catch (error) {
      if (!this.isClosed) {
        this.noteFailure(operation, error);
        this.reporter.storeCall(operation, performance.now() - start, { error });
      }
      throw error;
    }
  }

  /** A poll succeeded. Requests come back only if the two reads of a hit would be in time. */
  recover(): void {
    if (this.health === 'up' || this.isClosed) return;
    this.health = this.isQuick() ? 'up' : 'slow';
    if (this.health === 'up') this.recoveredAt = performance.now();
  }

  /** A request ran out of time over several reads, each of which may have been in time. */
  checkSpeed(): void {
    if (this.health === 'up' && !this.isQuick()) this.health = 'slow';
  }

  close(): void {
    this.isClosed = true;
    this.health = 'down';
  }

  private isQuick(): boolean {
    return 2 * this.lastGetMs <= this.requestDeadlineMs;
  }

  private noteFailure(operation: StoreOperation, error: unknown): void {
    if (operation === 'read') {
      if (this.health === 'up') this.health = 'slow';
    } else if (operation === 'sync' || isTimeout(error)) {
      this.health = 'down';
    }
    // A store that only refuses writes, because it is full, is still worth reading.
  }

  private async getSome(keys: string[]): Promise<(Buffer | undefined)[]> {
    const start = performance.now();
    const values = await this.call(() => this.store.get(keys));
    this.lastGetMs = performance.now() - start;
    if (!Array.isArray(values) || values.length !== keys.length) {
      throw new TypeError(`ssr-cache: a store's \`get\` must give one value for each key.`);
    }
    return Array.from(values, toBuffer);
  }

  private call<T>(work: () => Promise<T>): Promise<T> {
    const run = async (): Promise<T> => {
      if (this.isClosed) throw new Error('ssr-cache: the cache is closed.');
      return work();
    };
    const deadlineMs = Math.max(CALL_DEADLINE_MS, this.requestDeadlineMs);
    return this.outsideRequests.runInAsyncScope(() => withDeadline(run(), deadlineMs, true));
  }
}
