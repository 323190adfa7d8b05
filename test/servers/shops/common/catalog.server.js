// What both shops show. `counts` says how much work was done.
import { gzipSync } from 'node:zlib';
import { cachedData } from 'ssr-cache';

export const counts = { pages: 0, loads: 0 };
let price = 10;

export const loadProduct = cachedData(
  async (id) => {
    counts.loads += 1;
    return { id, price, text: 'Wool, linen and cotton. '.repeat(100) };
  },
  { name: 'product', ttl: '1h', tags: ['prices'] },
);

export function raisePrices() {
  price += 1;
}

const READY = gzipSync(`<html><body>${'Wool, linen and cotton. '.repeat(100)}</body></html>`);

/** The floor of the benchmark: no look-up, no ETag, no negotiation. */
export function readyResponse() {
  const headers = {
    'content-type': 'text/html',
    'content-encoding': 'gzip',
    'content-length': `${READY.length}`,
  };
  return new Response(READY, { headers });
}
