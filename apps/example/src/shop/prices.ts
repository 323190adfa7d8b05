// The prices that visitors have changed. A cache must not outlive its source, or reach processes
// that have another one. So when the cache is in Redis, these are too.
import { skipCache } from '@ssr-cache/core';
import type { Product } from './product';
import { shopRedis } from './redis';

const REDIS_KEY = 'kiln:prices';

// Cents by product id. With Redis, it is what this process last read there.
const holder = globalThis as { shopPrices?: Record<string, string> };

async function readPrices(): Promise<Record<string, string>> {
  const redis = shopRedis();
  try {
    if (redis?.status === 'reconnecting') throw new Error('Redis is down.');
    if (redis) holder.shopPrices = await redis.hgetall(REDIS_KEY);
  } catch {
    skipCache('the prices may be out of date');
  }
  return holder.shopPrices ?? {};
}

export async function withPrices(products: Product[]): Promise<Product[]> {
  const prices = await readPrices();
  return products.map((product) => ({
    ...product,
    price: Number(prices[product.id] ?? product.price),
  }));
}

/** It rejects if Redis does not take the price. */
export async function savePrice(id: number, cents: number): Promise<void> {
  const redis = shopRedis();
  // The client would keep the command, and send it long after the visitor was told that it failed.
  if (redis && redis.status !== 'ready') throw new Error('Redis is down.');
  await redis?.hset(REDIS_KEY, id, cents);
  holder.shopPrices = { ...holder.shopPrices, [id]: String(cents) };
}
