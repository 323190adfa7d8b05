// Each Redis client has its own way to ask for Buffers. None is imported: they are optional peers.
import type { Store } from '../store';
import { hasMethods } from '../../util/guards';

type Value = Buffer | null;

/** What all clients have in common. */
interface AnyRedis {
  del(key: string): Promise<unknown>;
}

/** The commands that differ between clients. */
interface Commands {
  /** In a cluster, one command cannot read keys of several slots. */
  isCluster: boolean;
  get(key: string): Promise<Value>;
  getMany(keys: string[]): Promise<Value[]>;
  set(key: string, value: Buffer, ttlMs: number, onlyIfAbsent: boolean): Promise<unknown>;
}

interface Ioredis {
  isCluster?: boolean;
  getBuffer(key: string): Promise<Value>;
  mgetBuffer(keys: string[]): Promise<Value[]>;
  set(key: string, value: Buffer, ...options: (string | number)[]): Promise<unknown>;
}

interface NodeRedis {
  withTypeMapping(mapping: Record<number, unknown>): NodeRedis;
  get(key: string): Promise<Value>;
  mGet(keys: string[]): Promise<Value[]>;
  set(key: string, value: Buffer, options: { PX: number; NX?: true }): Promise<unknown>;
}

interface NodeRedis4 extends Pick<NodeRedis, 'set'> {
  sendCommand<T>(...args: unknown[]): Promise<T>;
}

/** The RESP type byte of a bulk string. */
const BLOB_STRING = '$'.charCodeAt(0);

function ioredisCommands(client: Ioredis): Commands {
  return {
    isCluster: client.isCluster === true,
    get: (key) => client.getBuffer(key),
    getMany: (keys) => client.mgetBuffer(keys),
    set: (key, value, ttlMs, onlyIfAbsent) =>
      client.set(key, value, 'PX', ttlMs, ...(onlyIfAbsent ? ['NX'] : [])),
  };
}

function commonCommands(client: NodeRedis | NodeRedis4): Omit<Commands, 'get' | 'getMany'> {
  return {
    isCluster: 'masters' in client,
    set: (key, value, PX, onlyIfAbsent) =>
      client.set(key, value, onlyIfAbsent ? { PX, NX: true } : { PX }),
  };
}

function nodeRedisCommands(client: NodeRedis): Commands {
  const binary = client.withTypeMapping({ [BLOB_STRING]: Buffer });
  return {
    ...commonCommands(client),
    get: (key) => binary.get(key),
    getMany: (keys) => binary.mGet(keys),
  };
}

function nodeRedis4Commands(client: NodeRedis4): Commands {
  const options = { returnBuffers: true };
  return {
    ...commonCommands(client),
    get: (key) => client.sendCommand(key, false, ['GET', key], options),
    getMany: (keys) => client.sendCommand(['MGET', ...keys], options),
  };
}

function commandsOf(client: unknown): Commands | undefined {
  if (hasMethods(client, 'getBuffer', 'mgetBuffer')) return ioredisCommands(client as Ioredis);
  if (hasMethods(client, 'withTypeMapping', 'mGet')) return nodeRedisCommands(client as NodeRedis);
  if (hasMethods(client, 'sendCommand', 'mGet')) return nodeRedis4Commands(client as NodeRedis4);
  return undefined;
}

/** Without a listener, a lost connection ends the process. Failed calls become our own events. */
function surviveErrors(client: unknown): void {
  if (!hasMethods(client, 'on', 'listenerCount')) return;
  const emitter = client as NodeJS.EventEmitter;
  if (emitter.listenerCount('error') === 0) emitter.on('error', () => {});
}

/** A store with no prefix, or `undefined` if this is no Redis client that we know. */
export function adaptRedis(client: unknown): Store | undefined {
  const commands = commandsOf(client);
  if (!commands) return undefined;
  surviveErrors(client);
  const { isCluster, get, getMany, set } = commands;
  return {
    get: (keys) => (isCluster ? Promise.all(keys.map(get)) : getMany(keys)),
    set: (key, value, ttlMs) => set(key, value, Math.ceil(ttlMs), false),
    add: async (key, value, ttlMs) => (await set(key, value, Math.ceil(ttlMs), true)) !== null,
    delete: (key) => (client as AnyRedis).del(key),
  };
}
