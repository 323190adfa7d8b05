// These run the built package in a process of its own, which must end by itself.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describeWith } from '#test/programs';
import { startMemcached, startRedis } from '#test/store-servers';

async function serveAndClose(...args) {
  const script = join(__dirname, 'fixtures/serve-and-close.js');
  const node = ['--expose-gc', script, ...args];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, node, { timeout: 25_000 });
  return { ...JSON.parse(stdout), stderr };
}

const CLEAN = { hits: 500, contexts: 1000, alive: 0, stderr: '' };

for (const [kind, program, start] of [
  ['redis', 'redis-server', startRedis],
  ['memcached', 'memcached', startMemcached],
]) {
  describeWith(program)(kind, () => {
    test('contexts can be collected, and close lets the process exit', async () => {
      const server = await start();
      try {
        expect(await serveAndClose(kind, server.address)).toEqual(CLEAN);
      } finally {
        await server.stop();
      }
    });
  });
}

test('so it is with a store that never answers', async () => {
  expect(await serveAndClose('silent')).toEqual(CLEAN);
});
