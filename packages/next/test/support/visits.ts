import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const sessionOf = (name) => `session=${name}-${'0123456789'.repeat(3)}`;

let prices = 0;

/** Changes what the `reads` fixture shows, and purges nothing. */
export function changePrice({ dir }) {
  writeFileSync(join(dir, 'price.txt'), `${++prices}`);
  return prices;
}

/** Asks as the router of Next 16 does, with its hash in the URL. */
export function askAsRouter(client, path, headers) {
  const names = ['router-prefetch', 'router-segment-prefetch', 'router-state-tree', 'url'];
  const hashed = names.map((name) => headers[`next-${name}`] ?? 0).join();
  const hash = createHash('sha256').update(hashed).digest('base64url').slice(0, 16);
  return client.get(`${path}?_rsc=${hash}`, { rsc: '1', ...headers });
}
