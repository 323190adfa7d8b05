// Stands in for a commerce backend. Replicas share their carts through Redis.
import { Redis } from 'ioredis';

export const CART_SECONDS = 24 * 60 * 60;

/** One product id for each piece. */
export type Cart = number[];

// Global, because Next.js loads a module several times.
const holder = globalThis as { carts?: Map<string, Cart>; cartRedis?: Redis };
const carts = (holder.carts ??= new Map<string, Cart>());

function connect(): Redis | undefined {
  const url = process.env.REDIS_URL;
  if (!url) return undefined;
  holder.cartRedis ??= new Redis(url).on('error', ({ message }: Error) => console.error(message));
  return holder.cartRedis;
}

export async function loadCart(id: string): Promise<Cart | undefined> {
  const redis = connect();
  if (!redis) return carts.get(id);
  const json = await redis.get(`cart:${id}`);
  return json === null ? undefined : (JSON.parse(json) as Cart);
}

export async function saveCart(id: string, cart: Cart): Promise<void> {
  const redis = connect();
  if (redis) await redis.set(`cart:${id}`, JSON.stringify(cart), 'EX', CART_SECONDS);
  else carts.set(id, cart);
}
