// Since version 8, `/_root.data` is the data of a page at `/_root`.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterTest, counting, startSite } from '../pages/support';

/** The app is started in a folder where this version is installed. */
function startWith(version) {
  const folder = mkdtempSync(join(tmpdir(), 'ssr-cache-router-'));
  const installed = join(folder, 'node_modules/react-router');
  mkdirSync(installed, { recursive: true });
  writeFileSync(join(installed, 'package.json'), JSON.stringify({ version }));
  const cwd = jest.spyOn(process, 'cwd').mockReturnValue(folder);
  afterTest(() => {
    cwd.mockRestore();
    rmSync(folder, { recursive: true });
  });
  return startSite(counting(), { path: '/', ttl: '1m' }, { framework: 'react-router' });
}

test.each([
  ['7.18.0', ['hit', 'hit']],
  ['8.0.0', ['hit', undefined]],
])('under %s, a rule for / covers the root’s data alone', async (version, outcomes) => {
  const site = await startWith(version);
  const paths = ['/_.data', '/_root.data'];
  for (const path of paths) await site.get(path);
  expect(await Promise.all(paths.map((path) => site.outcome(path)))).toEqual(outcomes);
});

test.each(['/', '/_root'])('under 7, a purge of %s reaches /_root.data', async (path) => {
  const site = await startWith('7.18.0');
  expect([await site.see('/_root.data'), await site.see('/_root.data')]).toEqual([
    'miss: 1',
    'hit: 1',
  ]);
  await site.cache.invalidate({ paths: [path] });
  expect(await site.see('/_root.data')).toBe('miss: 2');
});
