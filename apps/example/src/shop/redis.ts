import { Redis } from 'ioredis';

const COMMAND_TIMEOUT_MS = 2000;

// It is global because Next.js loads a module several times.
const holder = globalThis as { shopRedis?: Redis };

function connect(url: string): Redis {
  const client = new Redis(url, { commandTimeout: COMMAND_TIMEOUT_MS });
  // The shop goes on without Redis, and the client reconnects by itself.
  client.on('error', (error: Error) => console.error(`Redis: ${error.message}`));
  return client;
}

/** The one client of this process, if `REDIS_URL` is set. */
export function shopRedis(url = process.env.REDIS_URL): Redis | undefined {
  return url ? (holder.shopRedis ??= connect(url)) : undefined;
}
