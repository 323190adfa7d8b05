import type { IncomingMessage } from 'node:http';
import type { Store } from '@ssr-cache/core';
import { redisStore } from '@ssr-cache/core/redis';
import { shopRedis } from './redis';

const CACHING_LEVELS = ['off', 'components', 'pages'] as const;

export type Caching = (typeof CACHING_LEVELS)[number];

export interface Settings {
  host: string;
  port: number;
  caching: Caching;
  dryRun: boolean;
  profile: number;
  store: Store | undefined;
}

export function readSettings(env = process.env): Settings {
  const caching = CACHING_LEVELS.find((level) => level === (env.CACHING || 'pages'));
  if (!caching) throw new Error(`CACHING must be one of: ${CACHING_LEVELS.join(', ')}.`);
  const redis = shopRedis(env.REDIS_URL);
  return {
    host: env.HOST || '127.0.0.1',
    port: Number(env.PORT || 3000),
    caching,
    dryRun: Boolean(env.DRY_RUN),
    profile: Number(env.PROFILE || 0),
    store: redis && redisStore(redis),
  };
}

/** Who may open the inspector. A real shop would check that the user is staff. */
export function isFromThisMachine({ socket, rawHeaders }: IncomingMessage): boolean {
  const isLoopback = /^(::1|(::ffff:)?127\.[\d.]+)$/.test(socket.remoteAddress ?? '');
  // As they were sent, for Next adds one of them itself.
  return isLoopback && !rawHeaders.some((name) => /^(x-forwarded-for|forwarded)$/i.test(name));
}
