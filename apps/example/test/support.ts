import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from '../build';
import { readBuild } from '../src/server/build';
import { createShop } from '../src/server/shop';

/** Starts shops whose browser code has React's development build, so that faults are reported. */
export function useShops() {
  const running = [];
  let outdir;
  beforeAll(() => {
    outdir = mkdtempSync(join(tmpdir(), 'ssr-cache-example-'));
    build({ outdir, mode: 'development' });
  });
  afterEach(() => Promise.all(running.splice(0).map((stop) => stop())));
  afterAll(() => rmSync(outdir, { recursive: true }));

  return async function startShop(options = {}) {
    const { app, cache } = createShop({ ...options, build: readBuild(outdir) });
    const server = app.listen(0, '127.0.0.1');
    await once(server, 'listening');
    running.push(() => {
      server.close().closeAllConnections();
      return cache.close();
    });
    return { cache, origin: `http://127.0.0.1:${server.address().port}` };
  };
}

/** Components and rules of all the shops in this process count into one registry. */
export async function countHits(origin, name) {
  const metrics = await (await fetch(`${origin}/metrics`)).text();
  const line = metrics.split('\n').find((each) => each.includes(`name="${name}",result="hit"`));
  return Number(line?.split(' ')[1] ?? 0);
}
