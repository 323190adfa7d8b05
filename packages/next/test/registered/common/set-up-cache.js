import { redisStore } from '@ssr-cache/core/redis';
import { registerSsrCache } from '@ssr-cache/next';
import { Redis } from 'ioredis';
import { classes } from './lib/classes';
import { events } from './lib/origin';

const url = process.env.FIXTURE_REDIS_URL;
const everyone = () => 'everyone';

await registerSsrCache({
  store: url ? redisStore(new Redis(url).on('error', () => {})) : undefined,
  storeTimeout: '2s',
  syncInterval: process.env.FIXTURE_SYNC ?? 50,
  classes,
  context: (req) => ({ user: req.headers['x-user'] }),
  onEvent: (event) => events.push({ ...event, error: event.error?.stack }),
  pages: [
    { path: '/members/:page', ttl: '1h', key: everyone, trustKey: true },
    { path: '/cart', ttl: '1h', key: everyone, trustKey: true },
    { path: '/streamed', ttl: '1h', key: everyone },
    { path: '/swr/:id', ttl: 300, staleWhileRevalidate: '1h' },
    { path: /^\/(?!api\/|unruled\/|control)/, ttl: '1h' },
  ],
});
