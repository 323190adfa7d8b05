import { execFileSync, fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { buildSync } from 'esbuild';

export const ROOT = join(__dirname, '../../../..');
const SOURCE = 'packages/core/src';
const ENTRY_POINTS = ['index', 'react/index', 'server/index', 'stores/redis/index'];

/** A shallow clone or a tarball has no history. */
export function hasCommit(commit) {
  return spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: ROOT }).status === 0;
}

/** Under node_modules, so that what is built there finds React and the dependencies. */
export function makeWorkFolder() {
  const parent = join(ROOT, 'node_modules/.cache');
  mkdirSync(parent, { recursive: true });
  return mkdtempSync(join(parent, 'ssr-cache-releases-'));
}

export function checkOut(commit, folder) {
  const input = execFileSync('git', ['archive', commit, SOURCE], { cwd: ROOT, maxBuffer: 2 ** 26 });
  mkdirSync(folder);
  execFileSync('tar', ['-x', '-C', folder], { input });
}

/** Builds the core package of the tree at `root` as one file. */
export function bundle(root, outfile) {
  const contents = ENTRY_POINTS.map((path) => `export * from './${path}';`).join('\n');
  buildSync({
    stdin: { contents, resolveDir: join(root, SOURCE) },
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    tsconfigRaw: { compilerOptions: { jsx: 'react-jsx' } },
  });
  return outfile;
}

export async function startShop(library, redisUrl, version, settings = {}) {
  const env = { ...process.env, NODE_ENV: 'production', VERSION: version, ...settings };
  const child = fork(join(__dirname, 'shop.js'), [library, redisUrl], { env });
  const [{ port }] = await once(child, 'message');
  return {
    stop: () => child.kill(),
    async run(command, argument = undefined) {
      child.send([command, argument]);
      return (await once(child, 'message'))[0].result;
    },
    async get(path, headers = {}) {
      const target = { host: '127.0.0.1', port, path, agent: false };
      const request = get({ ...target, headers: { host: 'shop.test', ...headers } });
      const [response] = await once(request, 'response');
      const isHit = response.headers['cache-status']?.endsWith('hit') ?? false;
      return { isHit, headers: response.headers, body: await text(response) };
    },
  };
}
