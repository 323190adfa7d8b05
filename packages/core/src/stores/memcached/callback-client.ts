import { promisify } from 'node:util';
import type { Store } from '../store';
import { checkSize, DEFAULT_MAX_VALUE_BYTES, lifetimeSeconds } from './limits';

type Callback<T> = (error: unknown, result: T) => void;

/** What the store needs of a client of the `memcached` package. */
export interface CallbackClient {
  getMulti(keys: string[], callback: Callback<Record<string, unknown>>): void;
  set(key: string, value: string, lifetime: number, callback: Callback<boolean>): void;
  add(key: string, value: string, lifetime: number, callback: Callback<boolean>): void;
}

/** That package damages binary values, so they travel as base64. */
export function adaptCallbackClient(client: CallbackClient): Store {
  const getMulti = promisify(client.getMulti.bind(client));

  async function write(command: 'set' | 'add', ...args: Parameters<Store['set']>): Promise<void> {
    const [key, value, ttlMs] = args;
    const text = value.toString('base64');
    checkSize(text.length, DEFAULT_MAX_VALUE_BYTES);
    const send = promisify(client[command].bind(client));
    // It answers a server error with `false` and no error.
    if (!(await send(key, text, lifetimeSeconds(ttlMs)))) {
      throw new Error('ssr-cache: Memcached refused a write.');
    }
  }

  return {
    async get(keys) {
      const found = await getMulti(keys);
      return keys.map((key) =>
        key in found ? Buffer.from(String(found[key]), 'base64') : undefined,
      );
    },
    set: (key, value, ttlMs) => write('set', key, value, ttlMs),
    async add(key, value, ttlMs) {
      try {
        await write('add', key, value, ttlMs);
        return true;
      } catch (error) {
        if ((error as { notStored?: boolean } | undefined)?.notStored) return false;
        throw error;
      }
    },
  };
}
